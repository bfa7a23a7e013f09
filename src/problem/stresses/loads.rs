//! Where stresses act on one mesh, and what they add up to in one sample.

use crate::flow::{Condition, Law};
use crate::mesh::{BoundarySide, Mesh, Piece};
use crate::phrase::{Phrase, phrase};
use crate::transport::{Injection, Inlet};

/// The geometry of one stress. Each kind fills in the parts that it needs.
#[derive(Default)]
pub struct Footprint {
    /// Cells, each with the area that is covered, or with its share of a point.
    pub cells: Vec<(usize, f64)>,
    /// Places in [`Mesh::boundary`].
    pub sides: Vec<usize>,
    /// A concentration's projection on each of those sides, or on all cells.
    pub traces: Vec<Inlet>,
    pub nodal: Vec<f64>,
    /// That concentration, which is not zero.
    pub strength: f64,
    /// Of each exchange of one name.
    pub contacts: Vec<Vec<Contact>>,
}

#[derive(Clone, Copy)]
pub struct Contact {
    pub piece: Piece,
    /// See [`Exchange::station`](super::exchange::Exchange::station).
    pub station: f64,
    /// Those of its cell that no wall parts it from.
    pub open_sides: [bool; 3],
}

impl Footprint {
    pub fn on_boundary(mesh: &Mesh, name: &str) -> Self {
        let is_named = |&k: &usize| {
            mesh.boundary[k].name.is_some_and(|number| mesh.boundary_names[number] == name)
        };
        Self { sides: (0..mesh.boundary.len()).filter(is_named).collect(), ..Self::default() }
    }

    /// The `strength` for a stated concentration. That itself needs no scaling, and so no rounding.
    pub fn strength_for(concentration: f64) -> f64 {
        if concentration == 0.0 { 1.0 } else { concentration }
    }
}

#[derive(Clone)]
pub struct Loads {
    /// One for each side in [`Mesh::boundary`].
    pub conditions: Vec<Condition>,
    pub supplies: Vec<Supply>,
    /// Likewise for each side, or empty if all entering water is clean.
    pub inlets: Vec<Inlet>,
    /// The nodal values of the initial concentration.
    pub initial: Vec<f64>,
}

/// Water that is added or taken inside the domain.
#[derive(Clone)]
pub struct Supply {
    pub origin: Origin,
    pub concentration: Option<f64>,
    pub window: Option<[f64; 2]>,
    /// The water that each of its cells gets.
    pub cells: Vec<(usize, f64)>,
    /// What they get beyond that, depending on the head.
    pub laws: Vec<SideLaw>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Well,
    Recharge,
    /// With the number of its name.
    Exchange(usize),
}

#[derive(Clone, Copy)]
pub struct SideLaw {
    /// Among the supply's cells.
    pub place: usize,
    pub side: usize,
    pub law: Law,
}

impl Loads {
    /// With every side closed.
    pub fn none(mesh: &Mesh) -> Self {
        let conditions = vec![Condition::Inflow(0.0); mesh.boundary.len()];
        Self { conditions, supplies: Vec::new(), inlets: Vec::new(), initial: Vec::new() }
    }

    /// Sorted by cell.
    pub fn injections(&self) -> Vec<Injection> {
        let mut injections = Vec::new();
        for Supply { concentration, window, cells, .. } in &self.supplies {
            let Some(concentration) = injected(1.0, *concentration) else { continue };
            let window = window.unwrap_or([0.0, f64::INFINITY]);
            let injection = |&(cell, water): &_| Injection { cell, water, concentration, window };
            injections.extend(cells.iter().filter(|(_, water)| *water > 0.0).map(injection));
        }
        injections.sort_by_key(|injection| injection.cell);
        injections
    }

    pub fn add_water(&self) -> bool {
        self.supplies.iter().flat_map(|supply| &supply.cells).any(|(_, water)| *water > 0.0)
    }

    /// Whether nothing drives the water in any part of the mesh.
    pub fn are_still(&self, mesh: &Mesh) -> bool {
        let (parts, mut heads) = (mesh.parts(), vec![None; mesh.cell_count()]);
        let is_calm = |(side, &condition): (&BoundarySide, &Condition)| match condition {
            Condition::Head(head) | Condition::Leaky { head, .. } => {
                *heads[parts[side.cell]].get_or_insert(head) == head
            }
            Condition::Inflow(density) => density == 0.0,
        };
        self.supplies.iter().all(|of| of.laws.is_empty() && of.cells.iter().all(|of| of.1 == 0.0))
            && mesh.boundary.iter().zip(&self.conditions).all(is_calm)
    }

    /// By the maximum principle, water enters at the lowest head only if something draws it in.
    pub fn may_take_water(&self, side: usize) -> bool {
        match self.conditions[side] {
            Condition::Inflow(density) => density > 0.0,
            Condition::Head(head) | Condition::Leaky { head, .. } => {
                let draws = |other: &Condition| match *other {
                    Condition::Head(other) | Condition::Leaky { head: other, .. } => other < head,
                    Condition::Inflow(density) => density < 0.0,
                };
                let takes =
                    |of: &Supply| !of.laws.is_empty() || of.cells.iter().any(|of| of.1 < 0.0);
                self.supplies.iter().any(takes) || self.conditions.iter().any(draws)
            }
        }
    }
}

/// The water that each cell gets, with each supply's as it is `counted`; empty if there is none.
pub fn water<'a>(
    supplies: impl IntoIterator<Item = &'a Supply>,
    mesh: &Mesh,
    counted: fn(f64) -> f64,
) -> Vec<f64> {
    let mut sums = Vec::new();
    for supply in supplies {
        sums.resize(mesh.cell_count(), 0.0);
        supply.cells.iter().for_each(|&(cell, water)| sums[cell] += counted(water));
    }
    sums
}

/// The concentration that a supply adds, if it adds any.
pub fn injected(rate: f64, concentration: Option<f64>) -> Option<f64> {
    concentration.filter(|&concentration| rate > 0.0 && concentration != 0.0)
}

/// Which field of the supply at `path` has no effect, and why.
pub fn idle_in_supply(
    path: &str,
    (rate, concentration, window): (f64, Option<f64>, Option<[f64; 2]>),
    end_time: f64,
) -> Option<(String, Phrase)> {
    let (key, why) = match (concentration, window) {
        (None, Some(_)) => (
            "window",
            phrase!("window-without-pollutant", "it times a concentration, and the flow is steady"),
        ),
        (Some(_), _) if rate <= 0.0 => {
            ("concentration", phrase!("no-water-added", "no water is added there"))
        }
        (Some(_), Some([opens, _])) if opens >= end_time => {
            ("window", phrase!("opens-late", "it opens at or after the end time"))
        }
        (Some(_), _) | (None, None) => return None,
    };
    Some((format!("{path}.{key}"), why))
}
