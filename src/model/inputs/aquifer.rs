//! The aquifer's layer on one mesh, and the terms that depend on the head.

use super::lone_well::LoneWell;
use super::trend::Sight;
use crate::flow::{Aquifer, Law, Layer, Term};
use crate::mesh::Mesh;
use crate::problem::stresses::{Footprint, Origin, SideLaw, Supply};
use crate::problem::{Problem, Well};
use std::sync::Arc;

pub struct AquiferGeometry {
    datum: f64,
    layers: Arc<[Layer]>,
    /// See [`Aquifer::walled`].
    walled: Arc<[(usize, [bool; 3])]>,
    /// For each well and a unit rate: how far its potential is below that of its cells, for k = 1.
    cones: Vec<f64>,
}

/// The mean depth of the water on level 0, where the highest given head would leave any.
pub fn typical_thickness(problem: &Problem, mesh: &Mesh) -> f64 {
    let Some(aquifer) = &problem.flow.aquifer else { return 1.0 };
    let highest = problem.flow.given_heads().fold(f64::NEG_INFINITY, f64::max);
    let [bottoms, tops] = [&aquifer.bottom, &aquifer.top].map(|of| of.on_cells(mesh));
    let mean_below = |table: f64| {
        let cells = bottoms.iter().zip(&tops).zip(aquifer.unconfined_cells(mesh));
        let depths = cells
            .map(|((bottom, &top), is_open)| (if is_open { top.min(table) } else { top }) - bottom);
        let wet = Vec::from_iter(depths.filter(|&depth| depth > 0.0));
        (!wet.is_empty()).then(|| wet.iter().sum::<f64>() / wet.len() as f64)
    };
    mean_below(highest).or_else(|| mean_below(f64::INFINITY)).unwrap_or(1.0)
}

impl AquiferGeometry {
    /// `None` for a plane of unit thickness without exchanges.
    pub fn new(problem: &Problem, mesh: &Mesh, typical: f64, sight: &Sight) -> Option<Self> {
        let datum = problem.flow.given_heads().reduce(f64::min)?;
        let walled = || {
            let open = mesh.triangles().map(|of| sight.open_sides(&of, of.centroid()).0);
            open.enumerate().filter(|(_, open)| open.contains(&false)).collect()
        };
        let Some(aquifer) = &problem.flow.aquifer else {
            let layers = || vec![Layer::confined(1.0); mesh.cell_count()].into();
            let plane = || Self { datum, layers: layers(), walled: walled(), cones: Vec::new() };
            return problem.flow.has_an_aquifer().then(plane);
        };
        let [bottoms, tops] = [&aquifer.bottom, &aquifer.top].map(|of| of.on_cells(mesh));
        let layer = |((bottom, top), is_unconfined): ((f64, f64), bool)| {
            // Two rasters' means may cross by rounding.
            let thickness = (top - bottom).max(1e-9 * typical);
            match is_unconfined {
                true => Layer::unconfined(bottom - datum, thickness, typical),
                false => Layer::confined(thickness),
            }
        };
        let cells = bottoms.into_iter().zip(tops).zip(aquifer.unconfined_cells(mesh));
        let cone = |well: &Well| {
            let radius = well.radius.filter(|_| well.rate < 0.0 && aquifer.has_a_water_table())?;
            let alone = LoneWell::solve(well, mesh, &problem.permeability).ok()?;
            Some(alone.depth_of_cone(mesh, radius).max(0.0) / -well.rate)
        };
        let cones = problem.flow.wells.iter().map(|well| cone(well).unwrap_or(0.0)).collect();
        Some(Self { datum, layers: cells.map(layer).collect(), walled: walled(), cones })
    }

    /// Lets what the `supplies` take from a water table fade, and lists all their laws in turn.
    pub fn with_terms(&self, mesh: &Mesh, supplies: &mut [Supply]) -> Aquifer {
        let (layers, walled) = (Arc::clone(&self.layers), Arc::clone(&self.walled));
        let mut aquifer = Aquifer { datum: self.datum, layers, terms: Vec::new(), walled };
        let mut cones = self.cones.iter();
        for Supply { origin, cells, laws, .. } in supplies {
            let depth = (*origin == Origin::Well).then(|| cones.next()).flatten().unwrap_or(&0.0);
            let cone = -depth * cells.iter().map(|(_, water)| water).sum::<f64>();
            for (place, &(cell, water)) in cells.iter().enumerate() {
                if water < 0.0 && !self.layers[cell].is_confined() {
                    let shares = aquifer.shares(cell).into_iter().enumerate();
                    laws.extend(shares.filter(|(_, share)| *share > 0.0).map(|(side, share)| {
                        SideLaw { place, side, law: Law::Shortfall { rate: -water * share, cone } }
                    }));
                }
            }
            let outlet = match *origin {
                Origin::Exchange(number) => Some(mesh.boundary_names.len() + number),
                Origin::Well | Origin::Recharge => None,
            };
            aquifer.terms.extend(laws.iter().map(|&SideLaw { place, side, law }| Term {
                cell: cells[place].0,
                side,
                law: law.above(self.datum),
                outlet,
            }));
        }
        aquifer
    }
}

/// Keeps each exchange on its own side of the walls. Where a wall cuts a piece off from all sides
/// of its cell, that piece goes, unless its exchange has no other.
pub fn within_walls(mut footprint: Footprint, mesh: &Mesh, sight: &Sight) -> Footprint {
    for contacts in &mut footprint.contacts {
        let mut reaching = Vec::new();
        for contact in contacts.iter_mut() {
            let triangle = mesh.triangle(contact.piece.cell);
            let (open, is_behind) = sight.open_sides(&triangle, triangle.at(contact.piece.at));
            contact.open_sides = open;
            reaching.extend((!is_behind).then_some(*contact));
        }
        if !reaching.is_empty() {
            *contacts = reaching;
        }
    }
    footprint
}

/// The supplies, with the water that their laws have `supplied`.
pub fn with_supplied(supplies: &[Supply], supplied: &[f64]) -> Vec<Supply> {
    let mut supplied = supplied.iter();
    let settle = |supply: &Supply| {
        let mut cells = supply.cells.clone();
        supply.laws.iter().zip(&mut supplied).for_each(|(law, water)| cells[law.place].1 += water);
        Supply { cells, laws: Vec::new(), ..*supply }
    };
    supplies.iter().map(settle).collect()
}
