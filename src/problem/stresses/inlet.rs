//! An entry of `transport.boundary`: what the water that enters there carries.

use super::loads::{Footprint, Loads};
use super::release::{Current, Emitter, Release, Trial, spread_point};
use super::stress::{Entry, Fields, Named, Stress, allow, read_window};
use crate::error::Result;
use crate::flow::Place;
use crate::input::{ANY, COORDINATE, Dimension, Reader, shown};
use crate::mesh::{BoundarySide, Mesh, Point};
use crate::phrase::{Phrase, phrase};
use crate::problem::domain::boundary_number;
use crate::transport::{Basis, Inlet, InletCondition};

pub const FIELDS: Fields = &[
    ("concentration", Dimension::Concentration),
    ("window", Dimension::Time),
    ("x", Dimension::Length),
    ("y", Dimension::Length),
    ("held", Dimension::None),
];

pub fn read(json: &Reader) -> InletCondition {
    allow(json, FIELDS);
    let [x, y] =
        ["x", "y"].map(|axis| json.field(axis).optional(|extent| extent.interval(COORDINATE)));
    let window = read_window(json);
    let held = json.field("held").or(false, |flag| flag.flag());
    InletCondition { concentration: json.field("concentration").number(ANY), window, x, y, held }
}

fn path(name: &str) -> String {
    format!("transport.boundary.{}", shown(name))
}

impl Stress for Named<'_, InletCondition> {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        boundary_number(mesh, self.0, &path(self.0)).map(drop)
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        Some((self.1.concentration, Entry::ThroughBoundary))
    }

    fn footprint(&self, mesh: &Mesh, basis: &Basis) -> Footprint {
        let (named, strength) =
            (Footprint::on_boundary(mesh, self.0), Footprint::strength_for(self.1.concentration));
        let planned = InletCondition { concentration: strength, ..*self.1 };
        let trace = |&k: &usize| {
            let BoundarySide { cell, side, .. } = mesh.boundary[k];
            planned.on_side(mesh.triangle(cell).side(side), basis)
        };
        Footprint { traces: named.sides.iter().map(trace).collect(), strength, ..named }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        loads.inlets.resize(loads.conditions.len(), Inlet::default());
        for (&side, trace) in footprint.sides.iter().zip(&footprint.traces) {
            loads.inlets[side] = trace.times(self.1.concentration / footprint.strength);
        }
    }

    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>> {
        let (&Self(name, condition), mesh) = (self, trial.mesh);
        let covered: Vec<_> = condition.covered_sides(mesh, name).collect();
        let length = |(side, share): &(BoundarySide, f64)| {
            share * mesh.triangle(side.cell).side_length(side.side)
        };
        let (size, [opens, closes]) =
            (covered.iter().map(length).sum(), trial.open_during(condition.window));
        let release = move |Current { flow, storage, .. }: Current, numbers: &[usize]| {
            // Each side, with the water that enters up to and with it.
            let (mut sides, mut total) = (Vec::new(), 0.0);
            for &(BoundarySide { cell, side, .. }, share) in &covered {
                total += share * (-flow.flux[cell][side]).max(0.0);
                if condition.held && closes > opens {
                    let pores = trial.capacity * storage.get(cell).unwrap_or(&1.0);
                    let face = share * mesh.triangle(cell).side_length(side);
                    total += pores * face * trial.diffusion_length / (closes - opens);
                }
                sides.push((cell, side, total));
            }
            let start = |[u, along, when]: [f64; 3]| {
                let (cell, side, _) =
                    sides[sides.partition_point(|side| side.2 <= u * total).min(sides.len() - 1)];
                (Place::on_side(cell, side, along), opens + when * (closes - opens))
            };
            let mass = condition.concentration * total * (closes - opens);
            let points = numbers.iter().filter(|_| mass != 0.0).map(|&k| spread_point(k));
            Release { starts: points.map(start).collect(), mass, size }
        };
        let name = phrase!("inlet", "the inlet on {side}", side = shown(name));
        Some(trial.inflow(name, condition.window, Box::new(release)))
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, mesh: &Mesh, loads: &Loads, end_time: f64) -> Option<(String, Phrase)> {
        let Self(name, condition) = *self;
        let sides = Footprint::on_boundary(mesh, name).sides;
        let takes_water = sides.first().is_some_and(|&side| loads.may_take_water(side));
        let why = if !(takes_water || condition.held) {
            phrase!("no-water-enters", "flow.boundary lets no water in there")
        } else if !condition.covered_sides(mesh, name).any(|(_, share)| share > 0.0) {
            phrase!("misses-boundary", "its x and y miss that boundary")
        } else if condition.window.is_some_and(|[start, _]| start >= end_time) {
            phrase!("window-opens-late", "its window opens at or after the end time")
        } else {
            return None;
        };
        Some((path(name), why))
    }
}
