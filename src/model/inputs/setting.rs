//! What all levels are planned from.

use super::aquifer::typical_thickness;
use super::soil::SoilModel;
use crate::error::Result;
use crate::flow::Demands;
use crate::mesh::{Bounds, Grid, Mesh};
use crate::model::noise::FieldSampler;
use crate::problem::{Problem, Site};
use std::sync::Arc;

/// A problem on its mesh of level 0, with any uncertain inputs at their typical values.
#[derive(Clone)]
pub struct Setting {
    pub problem: Problem,
    pub mesh: Arc<Mesh>,
    pub soil: Arc<SoilModel>,
    /// The typical saturated thickness.
    pub thickness: f64,
}

impl Setting {
    pub fn new(problem: Problem) -> Result<Self> {
        let problem = problem.typical();
        let mesh = Arc::new(problem.domain.mesh()?);
        let soil = Arc::new(SoilModel::new(&problem, &mesh)?);
        Ok(Self { thickness: typical_thickness(&problem, &mesh), problem, mesh, soil })
    }

    /// `None` if nothing is random.
    pub fn sampler(&self, level: u32) -> Option<FieldSampler> {
        let of_soil = self.soil.random.as_ref().map(|random| random.sampler(level));
        let mut sampler = of_soil.unwrap_or_default().with_inputs(self.problem.uncertain.len());
        sampler.errors.resize(self.problem.measurements.len(), 0.0);
        self.is_random().then_some(sampler)
    }

    /// Along x and y, on this level. A soil that is not random has none.
    pub fn pixels(&self, level: u32) -> [usize; 2] {
        self.soil.random.as_ref().map_or([0; 2], |random| random.grid.refined(level).shape)
    }

    pub fn has_random_soil(&self) -> bool {
        self.soil.random.is_some()
    }

    /// The uncertain inputs, and the random soil as one.
    pub fn factors(&self) -> usize {
        self.problem.uncertain.len() + usize::from(self.has_random_soil())
    }

    /// Whether samples differ, by their soil or by their inputs.
    pub fn is_random(&self) -> bool {
        self.has_random_soil() || !self.problem.uncertain.is_empty()
    }
}

/// What the outputs need of a sample, beyond its flow.
#[derive(Clone, Default)]
pub struct Needs {
    pub demands: Demands,
    pub transport: bool,
    /// Whether the sweep may hold back the plume's faintest tails.
    pub cutoff: bool,
    /// Each place where the concentration is recorded, once.
    pub sites: Vec<Site>,
    /// Whether the concentration is averaged over pixels.
    pub pixel_means: bool,
    /// Whether the paths of the water are followed.
    pub tracking: bool,
    /// Whether they are followed back from a well, and from how many points forward.
    pub backward_paths: bool,
    pub forward_paths: usize,
    /// Whether the water that each supply has really given is read.
    pub supplies: bool,
    /// What the maps cover; the mesh's bounding box if `None`.
    pub window: Option<Bounds>,
}

impl Needs {
    /// The pixels of a map of this shape.
    pub fn map_grid(&self, mesh: &Mesh, shape: [usize; 2]) -> Grid {
        Grid { bounds: self.window.unwrap_or_else(|| mesh.bounds()), shape }
    }

    /// Whether anything depends on how fast the water moves.
    pub fn reads_speeds(&self) -> bool {
        self.transport || self.tracking
    }
}
