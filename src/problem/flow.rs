//! The `flow` field.

use super::domain::{boundary_number, check_inside};
use super::transport::read_window;
use crate::error::{Error, Result};
use crate::flow::Condition;
use crate::input::{ANY, COORDINATE, LENGTH, POSITIVE, Reader, shown};
use crate::mesh::{BoundarySide, Bounds, Mesh, Point, difference, length};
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

/// A point source of water, or with a negative rate a sink.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Well {
    pub at: Point,
    /// Water per unit time.
    pub rate: f64,
    /// The head at the well is the mean over a circle of this radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// Of the water that it adds; clean if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub concentration: Option<f64>,
    /// From when until when that water is polluted; always, if left out. The flow is steady.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[f64; 2]>,
}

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

impl Recharge {
    /// As far as it is within the mesh's own.
    pub fn bounds(&self, mesh: &Mesh) -> Bounds {
        let mut bounds = mesh.bounds();
        for (axis, range) in [self.x, self.y].into_iter().enumerate() {
            let Some([low, high]) = range else { continue };
            (bounds.min[axis], bounds.max[axis]) =
                (bounds.min[axis].max(low), bounds.max[axis].min(high));
        }
        bounds
    }

    /// Each cell that it falls on, with the area that it covers there.
    pub fn areas(&self, mesh: &Mesh) -> Vec<(usize, f64)> {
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
}

impl FlowSetup {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&["boundary", "source", "wells", "recharge", "tolerance"]);
        let rain =
            [("top".into(), Condition::Inflow(1.0)), ("bottom".into(), Condition::Head(0.0))];
        Self {
            boundary: json.field("boundary").or(rain.into(), |map| map.map(read_condition)),
            source: json.field("source").or(0.0, |source| source.number(ANY)),
            wells: json.field("wells").or(Vec::new(), |wells| wells.list(0..=100, read_well)),
            recharge: json.field("recharge").or(Vec::new(), |all| all.list(0..=100, read_recharge)),
            tolerance: json.field("tolerance").or(1e-8, |tolerance| tolerance.number(1e-16..=0.1)),
        }
    }

    /// One condition for each side on the mesh's boundary.
    pub fn conditions(&self, mesh: &Mesh) -> Vec<Condition> {
        let named = |name: usize| self.boundary.get(&mesh.boundary_names[name]).copied();
        mesh.boundary
            .iter()
            .map(|side| side.name.and_then(named).unwrap_or(Condition::Inflow(0.0)))
            .collect()
    }

    /// The rate of the source, of each well and of each recharge.
    pub fn rates(&self) -> Vec<f64> {
        let mut rates = vec![self.source];
        self.wells.iter().for_each(|well| rates.push(well.rate));
        self.recharge.iter().for_each(|area| rates.push(area.rate));
        rates
    }

    /// Whether nothing drives the water in any part of the mesh.
    pub fn is_still(&self, mesh: &Mesh) -> bool {
        let (parts, mut heads) = (mesh.parts(), vec![None; mesh.cell_count()]);
        let is_calm = |(side, condition): (&BoundarySide, Condition)| match condition {
            Condition::Head(head) | Condition::Leaky { head, .. } => {
                *heads[parts[side.cell]].get_or_insert(head) == head
            }
            Condition::Inflow(density) => density == 0.0,
        };
        self.rates().iter().all(|&rate| rate == 0.0)
            && mesh.boundary.iter().zip(self.conditions(mesh)).all(is_calm)
    }

    pub(super) fn check(&self, mesh: &Mesh) -> Result<()> {
        for name in self.boundary.keys() {
            boundary_number(mesh, name, &format!("flow.boundary.{}", shown(name)))?;
        }
        for (k, well) in self.wells.iter().enumerate() {
            check_inside(mesh, well.at, &format!("flow.wells[{k}].at"))?;
            if well.radius.is_some_and(|radius| radius >= mesh.distance_to_boundary(well.at)) {
                let field = format!("flow.wells[{k}].radius");
                return Err(Error::in_field(&field, "reaches the boundary of the domain"));
            }
        }
        if let Some(k) = self.recharge.iter().position(|area| area.areas(mesh).is_empty()) {
            return Err(Error::in_field(&format!("flow.recharge[{k}]"), "lies outside the domain"));
        }
        let sides = mesh.boundary.iter().zip(self.conditions(mesh));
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

fn read_well(json: &Reader) -> Well {
    json.allow(&["at", "rate", "radius", "concentration", "window"]);
    Well {
        at: json.field("at").pair(COORDINATE),
        rate: json.field("rate").number(ANY),
        radius: json.field("radius").optional(|radius| radius.number(LENGTH)),
        concentration: json.field("concentration").optional(|value| value.number(ANY)),
        window: read_window(json),
    }
}

fn read_recharge(json: &Reader) -> Recharge {
    json.allow(&["x", "y", "rate", "concentration", "window"]);
    let extent = |axis| json.field(axis).optional(|extent| extent.interval(COORDINATE));
    Recharge {
        x: extent("x"),
        y: extent("y"),
        rate: json.field("rate").number(ANY),
        concentration: json.field("concentration").optional(|value| value.number(ANY)),
        window: read_window(json),
    }
}

fn read_condition(json: &Reader) -> Condition {
    json.allow(&["head", "inflow", "conductance"]);
    let conductance = json.field("conductance").optional(|value| value.number(POSITIVE));
    match ["head", "inflow"].map(|key| json.field(key).optional(|value| value.number(ANY))) {
        [Some(head), None] => conductance
            .map_or(Condition::Head(head), |conductance| Condition::Leaky { head, conductance }),
        [None, Some(inflow)] => {
            if conductance.is_some() {
                json.field("conductance").complain(&"goes with a head, not with an inflow");
            }
            Condition::Inflow(inflow)
        }
        _ => {
            json.complain(&"needs either a head or an inflow");
            Condition::Head(0.0)
        }
    }
}
