//! Walls that are thinner than a cell.
//!
//! The concentration may jump across the sides on which the flow has such a wall. Through a layer
//! of the dispersive resistance R, the water F then carries the steady flux
//!
//! F·ρ_upwind + G·[ρ],  G = |F| / (e^(|F|·R) − 1).
//!
//! The cells have a resistance of their own where the wall is, so R is what the wall adds to that.

use super::Dispersion;
use super::weak_form::Matrix;
use crate::mesh::{difference, length};
use crate::transport::Advection;

/// G is at most so many times a side's own conductance, which leaves no jump to speak of.
const TIGHTEST_COUPLING: f64 = 1e4;

/// A cell's side with a wall on it. The cell across has a cut of its own.
#[derive(Clone, Copy)]
pub struct Cut {
    pub cell: usize,
    pub side: usize,
    /// The wall's extent on the way between the cells' centres.
    pub passage: f64,
    /// The same along the wall's own normal.
    pub thickness: f64,
    /// The wall's factor on the permeability.
    pub factor: f64,
}

impl Cut {
    /// τ·A for one end of the side, in the unknowns at that end, at the other end, and across the
    /// wall. It holds what the water takes out of the cell, and a quarter of G.
    pub fn matrix(&self, advection: Advection, dispersion: &Dispersion) -> Matrix {
        let carried = dispersion.tau * advection.flux[self.cell][self.side].max(0.0) / 6.0;
        let coupling = 0.25 * dispersion.tau * self.conductance(advection, dispersion);
        let lost = [2.0 * carried + coupling, carried, -coupling];
        [lost, [0.0; 3], lost.map(|entry| -entry)]
    }

    /// G. In the wall, water that crosses it disperses along its way, and the rest is slower by the
    /// factor.
    fn conductance(&self, advection: Advection, dispersion: &Dispersion) -> f64 {
        let Self { cell, side, passage, thickness, factor } = *self;
        let Advection { mesh, flux, .. } = advection;
        let (water, width) = (flux[cell][side].abs(), mesh.triangle(cell).side_length(side));
        let [longitudinal, transverse] = dispersion.dispersivity;
        // n·φD·n times the side's width, from a cell's mean flow.
        let of_cell = |cell: usize| {
            let triangle = mesh.triangle(cell);
            let arms = triangle.0.map(|corner| difference(triangle.centroid(), corner));
            let sum = [0, 1].map(|k| (0..3).map(|i| flux[cell][i] * arms[i][k]).sum());
            let whole = (0.5 * width * length(sum) / triangle.area()).max(water);
            let normal = if water > 0.0 { water * water / whole } else { 0.0 };
            dispersion.diffusion * width + transverse * (whole - normal) + longitudinal * normal
        };
        let other = mesh.across[cell][side].get().map_or(cell, |(other, _)| other);
        let soil = of_cell(cell).min(of_cell(other));
        let wall = (dispersion.diffusion * width + longitudinal * water * passage / thickness)
            .max(factor * soil);
        if wall == 0.0 {
            return 0.0;
        }
        let least = width / (TIGHTEST_COUPLING * wall.max(soil));
        let resistance = (passage * (1.0 / wall - 1.0 / soil)).max(least);
        if water > 0.0 { water / libm::expm1(water * resistance) } else { 1.0 / resistance }
    }
}
