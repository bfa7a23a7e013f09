//! What the paths of the water need beside the fluxes.

use crate::mesh::Mesh;
use crate::problem::stresses::{Origin, Supply, water};

pub struct Drainage {
    pub porosity: f64,
    /// Each cell's factor on that, with its thickness; or empty.
    pub storage: Vec<f64>,
    /// That of the whole domain, at unit porosity.
    pub volume: f64,
    /// For each cell, the rate at which wells and exchanges take its water, and that at which other
    /// water is added; both at unit porosity, or empty.
    pub pumping: Vec<f64>,
    pub dilution: Vec<f64>,
    /// The cells of each well, with the water that it takes from them.
    pub wells: Vec<Vec<(usize, f64)>>,
    /// All that the exchanges give and take.
    pub exchanged: f64,
}

/// Each cell's area times its `storage`, if there is any.
pub fn volumes(mesh: &Mesh, storage: &[f64]) -> impl Iterator<Item = f64> {
    mesh.triangles().enumerate().map(|(cell, of)| of.area() * storage.get(cell).unwrap_or(&1.0))
}

pub fn stored_volume(mesh: &Mesh, storage: &[f64]) -> f64 {
    volumes(mesh, storage).sum()
}

impl Drainage {
    pub fn new(mesh: &Mesh, porosity: f64, storage: &[f64], supplies: &[Supply]) -> Self {
        let outlets = || supplies.iter().filter(|supply| supply.origin != Origin::Recharge);
        let mut pumping = water(outlets(), mesh, |rate| (-rate).max(0.0));
        let mut dilution = water(supplies, mesh, |rate| rate);
        for (cell, (added, volume)) in dilution.iter_mut().zip(volumes(mesh, storage)).enumerate() {
            *added = (*added + pumping.get(cell).unwrap_or(&0.0)) / volume;
            pumping.get_mut(cell).into_iter().for_each(|pumped| *pumped /= volume);
        }
        let (wells, exchanges): (Vec<_>, Vec<_>) =
            outlets().partition(|of| of.origin == Origin::Well);
        let taken =
            |well: &Supply| well.cells.iter().map(|&(cell, water)| (cell, -water)).collect();
        Self {
            porosity,
            storage: storage.into(),
            volume: stored_volume(mesh, storage),
            pumping,
            dilution,
            wells: wells.into_iter().map(taken).collect(),
            exchanged: exchanges.iter().flat_map(|of| &of.cells).map(|of| of.1.abs()).sum(),
        }
    }

    #[inline(always)]
    pub fn storage_in(&self, cell: usize) -> f64 {
        self.storage.get(cell).copied().unwrap_or(1.0)
    }
}
