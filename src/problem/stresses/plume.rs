//! `transport.initial`: the pollutant that is there at the start.

use super::loads::{Footprint, Loads};
use super::release::{Current, Emitter, Release, Trial, spread_point};
use super::stress::{Entry, Fields, Stress};
use crate::error::{Error, Result};
use crate::flow::Place;
use crate::input::{ANY, COORDINATE, Dimension, LENGTH, Reader};
use crate::mesh::{Bounds, Mesh, Point};
use crate::phrase::{Phrase, phrase};
use crate::transport::{Basis, Initial};

/// Of all its shapes.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads them"))]
pub const FIELDS: Fields = &[
    ("x", Dimension::Length),
    ("y", Dimension::Length),
    ("center", Dimension::Length),
    ("radius", Dimension::Length),
    ("width", Dimension::Length),
    ("value", Dimension::Concentration),
];
/// A Gaussian fills 2% of its tiles, and a domain may hold little of those.
const MOST_TRIES: usize = 100_000;

pub fn read(json: &Reader) -> Initial {
    let kinds = [
        ("box", &["x", "y", "value"][..]),
        ("cosine-hat", &["center", "radius", "value"]),
        ("gaussian", &["center", "width", "value"]),
        ("clean", &[]),
    ];
    let (kind, inherit) = json.kind("kind", &kinds);
    let value = json.field("value").or(1.0, |value| value.number(ANY));
    let center = || json.field("center").pair(COORDINATE);
    let extent = |axis, preset| {
        json.field(axis).inherited(inherit, preset, |extent| extent.interval(COORDINATE))
    };
    match kind {
        "clean" => Initial::Clean,
        "cosine-hat" => Initial::CosineHat {
            center: center(),
            radius: json.field("radius").number(LENGTH),
            value,
        },
        "gaussian" => {
            Initial::Gaussian { center: center(), width: json.field("width").number(LENGTH), value }
        }
        _ => Initial::Box {
            x: extent("x", [0.3125, 0.6875]),
            y: extent("y", [0.875, 0.9375]),
            value,
        },
    }
}

impl Stress for Initial {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        let Some(tiles) = self.tiles() else { return Ok(()) };
        if mesh.triangles().all(|triangle| tiles.overlaps(triangle).next().is_none()) {
            let why = "lies outside the domain; move it, or use {\"kind\": \"clean\"}";
            return Err(Error::in_field("transport.initial", why));
        }
        Ok(())
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        Some((self.peak(), Entry::AtTheStart))
    }

    fn footprint(&self, mesh: &Mesh, basis: &Basis) -> Footprint {
        let strength = Footprint::strength_for(self.peak());
        Footprint {
            nodal: self.with_peak(strength).project(mesh, basis),
            strength,
            ..Footprint::default()
        }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        let factor = self.peak() / footprint.strength;
        loads.initial = footprint.nodal.iter().map(|value| factor * value).collect();
    }

    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>> {
        let places = places_in_plume(self, trial.mesh, trial.particles);
        let cells = trial.coarsest.triangles().zip(self.project(trial.coarsest, &Basis::new(0)));
        let initial_mass = cells.map(|(cell, mean)| trial.capacity * cell.area() * mean).sum();
        let release = move |Current { storage, .. }: Current, numbers: &[usize]| {
            let starts = numbers.iter().filter_map(|&k| Some((*places.get(k)?, 0.0))).collect();
            let beyond_one =
                places.iter().map(|at| storage.get(at.cell).map_or(0.0, |of| of - 1.0));
            let mass = initial_mass * beyond_one.sum::<f64>() / places.len().max(1) as f64;
            Release { starts, mass, size: self.size() }
        };
        Some(Emitter {
            name: phrase!("plume", "the plume"),
            has_edges: self.has_edges(),
            window: None,
            initial_mass,
            release: Box::new(release),
        })
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, _: f64) -> Option<(String, Phrase)> {
        None
    }
}

/// Spread in proportion to the concentration, by rejection.
fn places_in_plume(initial: &Initial, mesh: &Mesh, count: usize) -> Vec<Place> {
    let Some(tiles) = initial.tiles().filter(|_| initial.peak() != 0.0) else { return Vec::new() };
    let domain = mesh.bounds();
    let min = [0, 1].map(|axis| tiles.bounds.min[axis].max(domain.min[axis]));
    let bounds =
        Bounds { min, max: [0, 1].map(|axis| tiles.bounds.max[axis].min(domain.max[axis])) };
    let near: Vec<usize> = (0..mesh.cell_count())
        .filter(|&cell| bounds.meets(&Bounds::around(&mesh.triangle(cell).0)))
        .collect();
    let locate = |point: Point| {
        let &cell = near.iter().find(|&&cell| mesh.triangle(cell).contains(point))?;
        Some(Place::at(mesh, cell, point))
    };
    let accept = |[u, v, height]: [f64; 3]| {
        let point = [min[0] + u * bounds.size()[0], min[1] + v * bounds.size()[1]];
        (height < initial.shape(point)).then_some(point)
    };
    let points = (0..MOST_TRIES).map(spread_point).filter_map(accept);
    points.take(4 * count).filter_map(locate).take(count).collect()
}
