//! ln k = a fixed trend + σ·(a unit Gaussian field). The field is averaged over the cell.

use super::boreholes;
use super::trend::{CellTrends, Trend};
use crate::error::Result;
use crate::field::{CellAverages, Measurements, missed_conductivity};
use crate::flow::Tensor;
use crate::mesh::{Grid, Mesh};
use crate::model::noise::RandomField;
use crate::phrase::Phrase;
use crate::problem::{Problem, Soil};
use crate::simd::{BUNDLE, Bundle};
use std::sync::{Arc, OnceLock};

pub struct SoilModel {
    pub trend: Trend,
    pub random: Option<RandomField>,
    borehole_warnings: OnceLock<Vec<Phrase>>,
    /// The typical size of a cell on level 0.
    pub spacing: [f64; 2],
    /// The soil's own Kₓ and Kᵧ, if the levels are upscaled.
    upscaled: Option<[f64; 2]>,
}

impl SoilModel {
    pub fn new(problem: &Problem, mesh: &Mesh) -> Result<Self> {
        let (trend, grid) =
            (Trend::new(problem, mesh)?, mesh.grid.unwrap_or_else(|| background_grid(mesh)));
        let mut random = None;
        if let Soil::Lognormal(soil) = &problem.permeability.soil {
            let measurements = boreholes::measurements(soil, &trend, mesh)?;
            if trend.deviations.iter().any(|&sigma| sigma > 0.0) {
                random = Some(RandomField::new(soil, grid, measurements));
            }
        }
        let (permeability, spacing) = (&problem.permeability, grid.pixel_size());
        let is_asked = matches!(&permeability.soil, Soil::Lognormal(soil) if soil.upscaling);
        let upscaled = (is_asked && permeability.allows_upscaling(&problem.domain))
            .then(|| [0, 1].map(|k| permeability.tensor().0[k][k]));
        Ok(Self { trend, random, borehole_warnings: OnceLock::new(), spacing, upscaled })
    }

    pub fn is_upscaled(&self) -> bool {
        self.upscaled.is_some()
    }

    /// The factors on κ along x and along y that make up for what a level misses of the field.
    pub fn upscaling(&self, level: u32) -> Option<[f64; 2]> {
        let (random, variance) = (self.random.as_ref()?, self.trend.deviations[0].powi(2));
        let pixel = random.grid.refined(level).pixel_size();
        let missed = missed_conductivity(&random.correlation, pixel, self.upscaled?);
        Some(missed.map(|missed| libm::exp(variance * missed)))
    }

    /// How many cells of level 0 span the soil's smallest feature, along the worse axis.
    pub fn cells_per_feature(&self) -> f64 {
        let feature = self
            .random
            .as_ref()
            .map(|random| random.covariance.scales())
            .or(self.trend.pixels.as_ref().map(|pixels| pixels.grid.pixel_size()))
            .unwrap_or([f64::INFINITY; 2]);
        (feature[0] / self.spacing[0]).min(feature[1] / self.spacing[1])
    }

    /// With κ/k for each cell, if that varies.
    pub fn on_mesh(&self, mesh: &Mesh, level: u32) -> (SoilPlan, Vec<Tensor>) {
        let CellTrends { means, deviations, tensors } = self.trend.on_mesh(mesh, level);
        let averages =
            self.random.as_ref().map(|random| CellAverages::new(&random.grid.refined(level), mesh));
        (SoilPlan { means, deviations, averages }, tensors)
    }

    /// The standard deviation of ln k at each cell's centroid, given the boreholes.
    pub fn uncertainty(&self, mesh: &Mesh, plan: &SoilPlan) -> Vec<f64> {
        let left = |at| {
            self.random.as_ref().and_then(|random| {
                Some(random.measurements.as_ref()?.variance(&random.correlation, at))
            })
        };
        let cells = mesh.triangles().zip(plan.deviations.iter().cycle());
        cells
            .map(|(triangle, sigma)| sigma * left(triangle.centroid()).unwrap_or(1.0).sqrt())
            .collect()
    }

    pub fn borehole_warnings(&self, problem: &Problem, mesh: &Mesh) -> Vec<Phrase> {
        let (Soil::Lognormal(soil), Some(random)) = (&problem.permeability.soil, &self.random)
        else {
            return Vec::new();
        };
        let check = |given: &Arc<Measurements>| {
            boreholes::contradictions(soil, mesh.bounds(), &given.all, &random.correlation)
        };
        let check_all = || random.measurements.as_ref().map(check).unwrap_or_default();
        self.borehole_warnings.get_or_init(check_all).clone()
    }
}

/// About one pixel for two cells, in powers of two since the embedding pads to those anyway.
fn background_grid(mesh: &Mesh) -> Grid {
    let (bounds, spacing) = (mesh.bounds(), (2.0 * mesh.area() / mesh.cell_count() as f64).sqrt());
    Grid {
        bounds,
        shape: bounds
            .size()
            .map(|size| ((0.9 * size / spacing).clamp(1.0, 4096.0) as usize).next_power_of_two()),
    }
}

/// The soil on one mesh.
pub struct SoilPlan {
    /// The mean of ln k and σ, for each cell or one value for all.
    means: Vec<f64>,
    deviations: Vec<f64>,
    averages: Option<CellAverages>,
}

impl SoilPlan {
    /// Whether two cells differ in the mean of ln k or in its σ.
    pub fn jumps(&self, a: usize, b: usize) -> bool {
        [&self.means, &self.deviations].iter().any(|of| of[a % of.len()] != of[b % of.len()])
    }

    /// The largest σ.
    pub fn deviation(&self) -> f64 {
        self.deviations.iter().copied().fold(0.0, f64::max)
    }

    /// Turns gradients by each cell's ln k into gradients by the unit field's pixels.
    pub fn pull_back(&self, by_cell: &[Bundle], by_pixel: &mut [Bundle]) {
        by_pixel.fill([0.0; BUNDLE]);
        let Some(averages) = &self.averages else { return };
        averages.for_each_share(by_cell.len(), |cell, pixel, share| {
            let factor = share * self.deviations.get(cell).unwrap_or(&self.deviations[0]);
            let (sums, terms) = (&mut by_pixel[pixel], &by_cell[cell]);
            (0..BUNDLE).for_each(|lane| sums[lane] += factor * terms[lane]);
        });
    }

    pub fn permeability(&self, field: Option<&[f64]>, k: &mut [f64]) {
        match (self.averages.as_ref().zip(field), &self.means[..], &self.deviations[..]) {
            (Some((averages, field)), &[mean], &[sigma]) => {
                return averages.apply(field, k, |z| libm::exp(mean + sigma * z));
            }
            (Some((averages, field)), ..) => averages.apply(field, k, |z| z),
            (None, ..) => k.fill(0.0),
        }
        let laws = self.means.iter().cycle().zip(self.deviations.iter().cycle());
        k.iter_mut().zip(laws).for_each(|(k, (mean, sigma))| *k = libm::exp(mean + sigma * *k));
    }
}
