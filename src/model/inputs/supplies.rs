//! The water that is added and taken inside the domain, cell by cell.

use crate::mesh::Mesh;
use crate::problem::FlowSetup;
use crate::transport::Injection;

/// A well, or an area of recharge.
pub struct Supply {
    /// Its place in the scenario.
    pub name: String,
    pub rate: f64,
    pub concentration: Option<f64>,
    pub window: Option<[f64; 2]>,
    /// The water that each of its cells gets.
    pub cells: Vec<(usize, f64)>,
}

impl Supply {
    /// The wells, and then the recharge.
    pub fn all(flow: &FlowSetup, mesh: &Mesh) -> Vec<Self> {
        let mut supplies = Vec::new();
        for (k, well) in flow.wells.iter().enumerate() {
            let (name, shared) = (format!("flow.wells[{k}]"), mesh.cells_at(well.at));
            let cells =
                shared.iter().map(|&cell| (cell, well.rate / shared.len() as f64)).collect();
            supplies.push(Self {
                name,
                rate: well.rate,
                concentration: well.concentration,
                window: well.window,
                cells,
            });
        }
        for (k, area) in flow.recharge.iter().enumerate() {
            let (name, mut cells) = (format!("flow.recharge[{k}]"), area.areas(mesh));
            cells.iter_mut().for_each(|(_, water)| *water *= area.rate);
            supplies.push(Self {
                name,
                rate: area.rate,
                concentration: area.concentration,
                window: area.window,
                cells,
            });
        }
        supplies
    }

    pub fn is_polluted(&self) -> bool {
        self.rate > 0.0 && self.concentration.is_some_and(|concentration| concentration != 0.0)
    }
}

/// The water that each cell gets, with each supply's as it is `counted`; empty if there is none.
pub fn water(source: f64, supplies: &[Supply], mesh: &Mesh, counted: fn(f64) -> f64) -> Vec<f64> {
    let count = if source == 0.0 && supplies.is_empty() { 0 } else { mesh.cell_count() };
    let mut sums: Vec<f64> =
        (0..count).map(|cell| counted(source) * mesh.triangle(cell).area()).collect();
    for supply in supplies {
        supply.cells.iter().for_each(|&(cell, water)| sums[cell] += counted(water));
    }
    sums
}

/// Sorted by cell.
pub fn injections(supplies: &[Supply]) -> Vec<Injection> {
    let mut injections = Vec::new();
    for supply in supplies.iter().filter(|supply| supply.is_polluted()) {
        let (concentration, window) =
            (supply.concentration.unwrap_or(0.0), supply.window.unwrap_or([0.0, f64::INFINITY]));
        supply.cells.iter().for_each(|&(cell, water)| {
            injections.push(Injection { cell, water, concentration, window })
        });
    }
    injections.sort_by_key(|injection| injection.cell);
    injections
}
