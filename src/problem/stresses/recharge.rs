//! Recharge over a box: an entry of `flow.recharge`.

use super::loads::{Footprint, Loads, Supply, idle_in_supply, injected};
use super::release::{Emitter, Trial};
use super::stress::{Entry, Fields, Numbered, Stress, allow, read_window};
use crate::error::{Error, Result};
use crate::input::{ANY, COORDINATE, Dimension, Reader};
use crate::mesh::{Bounds, Mesh, Point};
use crate::phrase::Phrase;
use crate::transport::Basis;
use serde::Serialize;

pub const FIELDS: Fields = &[
    ("x", Dimension::Length),
    ("y", Dimension::Length),
    ("rate", Dimension::Speed),
    ("concentration", Dimension::Concentration),
    ("window", Dimension::Time),
];

/// Water that is added over a box, or with a negative rate taken from it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Recharge {
    /// The box's range of x; everywhere, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[f64; 2]>,
    /// Its range of y, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<[f64; 2]>,
    /// Water per unit area and time.
    pub rate: f64,
    /// As a well's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub concentration: Option<f64>,
    /// As a well's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[f64; 2]>,
}

pub fn read(json: &Reader) -> Recharge {
    allow(json, FIELDS);
    let extent = |axis| json.field(axis).optional(|extent| extent.interval(COORDINATE));
    Recharge {
        x: extent("x"),
        y: extent("y"),
        rate: json.field("rate").number(ANY),
        concentration: json.field("concentration").optional(|value| value.number(ANY)),
        window: read_window(json),
    }
}

impl Recharge {
    /// As far as it is within the mesh's own.
    fn bounds(&self, mesh: &Mesh) -> Bounds {
        let mut bounds = mesh.bounds();
        for (axis, range) in [self.x, self.y].into_iter().enumerate() {
            let Some([low, high]) = range else { continue };
            (bounds.min[axis], bounds.max[axis]) =
                (bounds.min[axis].max(low), bounds.max[axis].min(high));
        }
        bounds
    }

    /// Each cell that it falls on, with the area that it covers there.
    fn areas(&self, mesh: &Mesh) -> Vec<(usize, f64)> {
        let (bounds, mut areas) = (self.bounds(mesh), Vec::new());
        for (cell, triangle) in mesh.triangles().enumerate() {
            let is_near = bounds.meets(&Bounds::around(&triangle.0));
            let share = if is_near { triangle.clip(&bounds).share() } else { 0.0 };
            if share > 0.0 {
                areas.push((cell, share * triangle.area()));
            }
        }
        areas
    }

    fn supply(&self, areas: &[(usize, f64)]) -> Supply {
        let Self { rate, concentration, window, .. } = *self;
        let cells = areas.iter().map(|&(cell, area)| (cell, area * rate)).collect();
        Supply { is_well: false, rate, concentration, window, cells }
    }
}

fn path(number: usize) -> String {
    format!("flow.recharge[{number}]")
}

impl Stress for Numbered<'_, Recharge> {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        match self.1.areas(mesh).is_empty() {
            true => Err(Error::in_field(&path(self.0), "lies outside the domain")),
            false => Ok(()),
        }
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        Some((injected(self.1.rate, self.1.concentration)?, Entry::Inside))
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        Footprint { cells: self.1.areas(mesh), ..Footprint::default() }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        loads.supplies.push(self.1.supply(&footprint.cells));
    }

    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>> {
        self.pollutant()?;
        let [width, height] = self.1.bounds(trial.mesh).size();
        Some(trial.supply(path(self.0), self.1.supply(&self.1.areas(trial.mesh)), move |_| {
            width.min(height)
        }))
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, end_time: f64) -> Option<(String, Phrase)> {
        idle_in_supply(&path(self.0), (self.1.rate, self.1.concentration, self.1.window), end_time)
    }
}
