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
pub struct Cut {
    pub cell: usize,
    pub side: usize,
    /// On the way between the two cells' centres.
    pub stretches: Vec<Stretch>,
}

/// A part of that way which lies in a wall.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub length: f64,
    /// The wall's width, and its factor on the permeability.
    pub width: f64,
    pub factor: f64,
    /// The share of its cell that walls fill.
    pub fill: f64,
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
        let Self { cell, side, ref stretches } = *self;
        let Advection { mesh, flux, .. } = advection;
        let (water, width) = (flux[cell][side].abs(), mesh.triangle(cell).side_length(side));
        let [longitudinal, transverse] = dispersion.dispersivity;
        // A cell at the wall is slowed, or is a dead corner. So the fastest within two sides
        // stands for the soil.
        let speed = |cell: usize| {
            let triangle = mesh.triangle(cell);
            let arms = triangle.0.map(|corner| difference(triangle.centroid(), corner));
            0.5 * length([0, 1].map(|k| (0..3).map(|i| flux[cell][i] * arms[i][k]).sum()))
                / triangle.area()
        };
        let other = mesh.across[cell][side].get().map_or(cell, |(other, _)| other);
        let beside =
            |cell: usize| mesh.across[cell].into_iter().filter_map(|across| Some(across.get()?.0));
        let around = [cell, other].into_iter().flat_map(beside).flat_map(beside);
        let whole = around.map(|cell| width * speed(cell)).fold(water, f64::max);
        // n·φD·n times the side's width, where so much water would cross it head-on.
        let in_flow = |whole: f64| {
            let normal = if water > 0.0 { water * water / whole.max(water) } else { 0.0 };
            dispersion.diffusion_in(cell) * width
                + transverse * (whole.max(water) - normal)
                + longitudinal * normal
        };
        let (soil, passage) =
            (in_flow(whole), stretches.iter().map(|stretch| stretch.length).sum::<f64>());
        if soil == 0.0 {
            return 0.0;
        }
        let added = |&Stretch { length, width: thickness, factor, fill }: &Stretch| {
            // An oblique wall takes the same water through less of its face.
            let crossing = longitudinal * water * (passage / thickness).max(1.0);
            let wall = (dispersion.diffusion_in(cell) * width + crossing).max(factor * soil);
            let cell = in_flow(whole * (1.0 - fill * (1.0 - factor)));
            length * (1.0 / wall - 1.0 / soil - (1.0 / cell - 1.0 / soil).max(0.0) / fill)
        };
        let resistance =
            stretches.iter().map(added).sum::<f64>().max(width / (TIGHTEST_COUPLING * soil));
        if water > 0.0 { water / libm::expm1(water * resistance) } else { 1.0 / resistance }
    }
}
