//! A well: an entry of `flow.wells`. The mesh spreads it over a few cells around its point.

use super::loads::{Footprint, Loads, Origin, Supply, idle_in_supply, injected};
use super::release::{Emitter, Trial};
use super::stress::{Entry, Fields, Numbered, Stress, allow, read_window};
use crate::error::{Error, Result};
use crate::input::{ANY, COORDINATE, Dimension, LENGTH, Reader};
use crate::mesh::{Bounds, Mesh, Overlay, Point, difference, length};
use crate::phrase::{Phrase, phrase};
use crate::problem::MAX_NAME_CHARS;
use crate::problem::domain::check_inside;
use crate::transport::Basis;
use serde::Serialize;

pub const MAX_WELLS: usize = 1000;

pub const FIELDS: Fields = &[
    ("name", Dimension::None),
    ("at", Dimension::Length),
    ("rate", Dimension::Discharge),
    ("radius", Dimension::Length),
    ("size", Dimension::Length),
    ("angle", Dimension::None),
    ("concentration", Dimension::Concentration),
    ("window", Dimension::Time),
];

/// A point source of water, or with a negative rate a sink.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Well {
    /// A label for the picture and for a GIS. Other fields refer to a well by its number.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    pub at: Point,
    /// Water per unit time.
    pub rate: f64,
    /// The head at the well is the mean over a circle of this radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// In place of a point: the width and height of a box around it that shares the rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<[f64; 2]>,
    /// That box is turned anticlockwise by so many degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub angle: Option<f64>,
    /// Of the water that it adds; clean if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub concentration: Option<f64>,
    /// From when until when that water is polluted; always, if left out. The flow is steady.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[f64; 2]>,
}

pub fn read(json: &Reader) -> Well {
    allow(json, FIELDS);
    let has = |key| json.field(key).is_given();
    if has("size") && has("radius") {
        json.field("size").complain(&"cannot go with a radius, which is that of a point");
    } else if has("angle") && !has("size") {
        json.field("angle").complain(&"goes with a size");
    }
    Well {
        name: json.field("name").or(String::new(), |name| name.text(MAX_NAME_CHARS)),
        at: json.field("at").pair(COORDINATE),
        rate: json.field("rate").number(ANY),
        radius: json.field("radius").optional(|radius| radius.number(LENGTH)),
        size: json.field("size").optional(|size| size.pair(LENGTH)),
        angle: json.field("angle").optional(|angle| angle.number(-360.0..=360.0)),
        concentration: json.field("concentration").optional(|value| value.number(ANY)),
        window: read_window(json),
    }
}

impl Well {
    /// The radius, if the point is within it.
    pub fn radius_around(&self, point: Point) -> Option<f64> {
        self.radius.filter(|&radius| length(difference(point, self.at)) < radius)
    }

    /// A point within the radius counts as on the rim.
    pub fn distance_to(&self, point: Point) -> f64 {
        length(difference(point, self.at)).max(self.radius.unwrap_or(0.0))
    }

    /// Whether it works at a point, and so has a cone.
    pub fn has_a_cone(&self) -> bool {
        self.rate != 0.0 && self.size.is_none()
    }

    /// Its cells, each with its share of the rate.
    pub fn shares(&self, mesh: &Mesh) -> Vec<(usize, f64)> {
        let Some([width, height]) = self.size else { return mesh.shares_around(self.at) };
        let (sin, cos) = libm::sincos(self.angle.unwrap_or(0.0).to_radians());
        let unturned = Bounds { min: [-width, -height], max: [width, height] }.corners();
        let turned = |&[x, y]: &Point| {
            [self.at[0] + 0.5 * (cos * x - sin * y), self.at[1] + 0.5 * (sin * x + cos * y)]
        };
        let pieces = Overlay::scan(mesh, &Vec::from_iter(unturned.iter().map(turned)));
        let area: f64 = pieces.iter().map(|piece| piece.area).sum();
        match pieces.is_empty() {
            true => mesh.shares_around(self.at),
            false => pieces.iter().map(|piece| (piece.cell, piece.area / area)).collect(),
        }
    }

    fn supply(&self, footprint: &Footprint) -> Supply {
        let Self { rate, concentration, window, .. } = *self;
        let cells = footprint.cells.iter().map(|&(cell, share)| (cell, share * rate)).collect();
        Supply { origin: Origin::Well, concentration, window, cells, laws: Vec::new() }
    }
}

fn path(number: usize) -> String {
    format!("flow.wells[{number}]")
}

impl Stress for Numbered<'_, Well> {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        let Self(number, well) = *self;
        check_inside(mesh, well.at, &format!("{}.at", path(number)))?;
        if well.radius.is_some_and(|radius| radius >= mesh.distance_to_boundary(well.at)) {
            let field = format!("{}.radius", path(number));
            return Err(Error::in_field(&field, "reaches the boundary of the domain"));
        }
        Ok(())
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        Some((injected(self.1.rate, self.1.concentration)?, Entry::Inside))
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        Footprint { cells: self.1.shares(mesh), ..Footprint::default() }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        loads.supplies.push(self.1.supply(footprint));
    }

    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>> {
        self.pollutant()?;
        let supply = self.1.supply(&self.footprint(trial.mesh, &Basis::new(0)));
        // The width of the stream that it feeds.
        Some(
            trial.supply(path(self.0), supply, move |flow| {
                self.1.rate / flow.mean_speed(trial.mesh)
            }),
        )
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        self.1.size.is_none().then(|| (phrase!("well", "flow.wells[{k}]", k = self.0), self.1.at))
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, end_time: f64) -> Option<(String, Phrase)> {
        idle_in_supply(&path(self.0), (self.1.rate, self.1.concentration, self.1.window), end_time)
    }
}
