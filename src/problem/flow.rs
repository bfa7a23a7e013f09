//! The `flow` field.

use super::stresses::recharge::{self, Recharge};
use super::stresses::uniform_source::{self, UniformSource};
use super::stresses::well::{self, Well};
use super::stresses::{Loads, Named, Numbered, Stress, side};
use crate::error::{Error, Result};
use crate::flow::Condition;
use crate::input::Reader;
use crate::mesh::{Mesh, Point};
use crate::transport::Basis;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FlowSetup {
    /// A boundary that is not named is closed.
    pub boundary: BTreeMap<String, Condition>,
    /// The water added per unit area and time, everywhere; negative for a sink.
    pub source: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub wells: Vec<Well>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub recharge: Vec<Recharge>,
    /// The relative residual at which the solver stops.
    pub tolerance: f64,
}

impl FlowSetup {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&["boundary", "source", "wells", "recharge", "tolerance"]);
        let rain =
            [("top".into(), Condition::Inflow(1.0)), ("bottom".into(), Condition::Head(0.0))];
        Self {
            boundary: json.field("boundary").or(rain.into(), |map| map.map(side::read)),
            source: uniform_source::read(json),
            wells: json.field("wells").or(Vec::new(), |wells| wells.list(0..=100, well::read)),
            recharge: json
                .field("recharge")
                .or(Vec::new(), |all| all.list(0..=100, recharge::read)),
            tolerance: json.field("tolerance").or(1e-8, |tolerance| tolerance.number(1e-16..=0.1)),
        }
    }

    pub fn stresses(&self) -> Vec<Box<dyn Stress + '_>> {
        let mut all: Vec<Box<dyn Stress>> = Vec::new();
        all.extend(self.boundary.iter().map(|(name, side)| Box::new(Named(name, side)) as _));
        all.extend((self.source != 0.0).then(|| Box::new(UniformSource(self.source)) as _));
        all.extend((0..).zip(&self.wells).map(|(k, well)| Box::new(Numbered(k, well)) as _));
        all.extend((0..).zip(&self.recharge).map(|(k, area)| Box::new(Numbered(k, area)) as _));
        all
    }

    /// The number of a well without a radius that works just there, where the head is infinite.
    pub fn point_well_at(&self, at: Point) -> Option<usize> {
        self.wells.iter().position(|well| well.rate != 0.0 && well.distance_to(at) == 0.0)
    }

    /// Of the stated values, on a mesh for which nothing is planned.
    pub fn loads(&self, mesh: &Mesh) -> Loads {
        let (mut loads, basis) = (Loads::none(mesh), Basis::new(0));
        for stress in self.stresses() {
            stress.load(&stress.footprint(mesh, &basis), &mut loads);
        }
        loads
    }

    pub(super) fn check(&self, mesh: &Mesh) -> Result<()> {
        self.stresses().iter().try_for_each(|stress| stress.check(mesh))?;
        let sides = mesh.boundary.iter().zip(self.loads(mesh).conditions);
        let anchored: Vec<usize> =
            sides.filter(|(_, c)| c.head().is_some()).map(|(side, _)| side.cell).collect();
        let why = match mesh.cell_cut_off_from(anchored.iter().copied()) {
            None => return Ok(()),
            Some(_) if anchored.is_empty() => {
                "no boundary has a head, so the flow is not determined".into()
            }
            Some(cell) => {
                let [x, y] = mesh.triangle(cell).centroid().map(|x| x as f32);
                format!(
                    "the part of the mesh with triangle {cell} touches no boundary with a head; \
                     it is at ({x}, {y})"
                )
            }
        };
        Err(Error::in_field("flow.boundary", why))
    }
}
