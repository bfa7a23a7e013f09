//! Recharge over a box: an entry of `flow.recharge`.

use super::loads::{Footprint, Loads, Origin, Supply, idle_in_supply, injected};
use super::release::{Emitter, Trial};
use super::stress::{Entry, Fields, Numbered, Stress, allow, read_window};
use crate::error::{Error, Result};
use crate::input::{ANY, COORDINATE, Dimension, Reader};
use crate::mesh::{Bounds, Mesh, Point};
use crate::phrase::Phrase;
use crate::problem::Distributed;
use crate::transport::Basis;
use serde::Serialize;

pub const FIELDS: Fields = &[
    ("x", Dimension::Length),
    ("y", Dimension::Length),
    ("rate", Dimension::Speed),
    ("pattern", Dimension::None),
    ("concentration", Dimension::Concentration),
    ("window", Dimension::Time),
];

/// Water that is added over a box, or with a negative rate taken from it.
#[derive(Clone, Debug, PartialEq, Serialize)]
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
    /// Multiplies the rate from place to place. A raster that is given as the rate becomes this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<Distributed>,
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
    let (rate, pattern) =
        Distributed::read_scaled((&json.field("rate"), ANY), (&json.field("pattern"), ANY));
    Recharge {
        x: extent("x"),
        y: extent("y"),
        rate,
        pattern,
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
        Supply { origin: Origin::Recharge, concentration, window, cells, laws: Vec::new() }
    }

    /// The same, with each area multiplied by the pattern.
    fn weighted_areas(&self, mesh: &Mesh) -> Vec<(usize, f64)> {
        let mut areas = self.areas(mesh);
        if let Some(factors) = self.pattern.as_ref().map(|pattern| pattern.on_cells(mesh)) {
            areas.iter_mut().for_each(|(cell, area)| *area *= factors[*cell]);
        }
        areas
    }

    /// The largest, with its sign.
    pub fn highest_rate(&self) -> f64 {
        let of = |pattern: &Distributed| pattern.values().map(|by| by * self.rate).reduce(f64::max);
        self.pattern.as_ref().and_then(of).unwrap_or(self.rate)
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
        Some((injected(self.1.highest_rate(), self.1.concentration)?, Entry::Inside))
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        Footprint { cells: self.1.weighted_areas(mesh), ..Footprint::default() }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        loads.supplies.push(self.1.supply(&footprint.cells));
    }

    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>> {
        self.pollutant()?;
        let [width, height] = self.1.bounds(trial.mesh).size();
        Some(trial.supply(
            path(self.0),
            self.1.supply(&self.1.weighted_areas(trial.mesh)),
            move |_| width.min(height),
        ))
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, end_time: f64) -> Option<(String, Phrase)> {
        let Recharge { concentration, window, .. } = *self.1;
        idle_in_supply(&path(self.0), (self.1.highest_rate(), concentration, window), end_time)
    }
}
