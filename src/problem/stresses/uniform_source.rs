//! `flow.source`: clean water that is added everywhere, or water that is taken everywhere.

use super::loads::{Footprint, Loads, Origin, Supply};
use super::release::{Emitter, Trial};
use super::stress::{Entry, Fields, Stress};
use crate::error::Result;
use crate::input::{ANY, Dimension, Reader};
use crate::mesh::{Mesh, Point};
use crate::phrase::Phrase;
use crate::transport::Basis;

#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads them"))]
pub const FIELDS: Fields = &[("source", Dimension::Speed)];

/// Per unit area and time.
pub struct UniformSource(pub f64);

/// From the field `flow`.
pub fn read(flow: &Reader) -> f64 {
    flow.field("source").or(0.0, |source| source.number(ANY))
}

impl Stress for UniformSource {
    fn check(&self, _: &Mesh) -> Result<()> {
        Ok(())
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        None
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        Footprint {
            cells: mesh.triangles().map(|cell| cell.area()).enumerate().collect(),
            ..Footprint::default()
        }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        let cells = footprint.cells.iter().map(|&(cell, area)| (cell, self.0 * area)).collect();
        loads.supplies.push(Supply {
            origin: Origin::Recharge,
            concentration: None,
            window: None,
            cells,
            laws: Vec::new(),
        });
    }

    fn emitter<'a>(&'a self, _: Trial<'a>) -> Option<Emitter<'a>> {
        None
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, _: f64) -> Option<(String, Phrase)> {
        None
    }
}
