//! Flow with a water table, and with exchanges whose water depends on the head.
//!
//! A cell has one bottom and one top, so b·∇u = ∇Φ in it, with the discharge potential Φ = ∫b du.
//! The mixed method is applied to Φ, and the head is what neighbours share:
//!
//! Fᵢ = s/3 − Σⱼ aᵢⱼ·Φ(λⱼ).
//!
//! On a flat bottom that is as accurate as for a confined aquifer. Every flux rises with the head
//! upstream and falls with that downstream, even where water spills over a step in the bottom, so
//! on a mesh without obtuse angles there is at most one solution.
//!
//! The Crouzeix–Raviart mass matrix is diagonal, so an exchange is a [`Term`] on single edges.

mod adjoint;
mod condensed;
mod edgewise;
mod equations;
mod jacobian;
mod law;
mod plan;
mod solver;
#[cfg(test)]
mod tests;

pub use adjoint::AquiferAdjoint;
pub use law::{Law, Layer};
pub use plan::AquiferPlan;
pub use solver::AquiferSolver;

use std::sync::Arc;

/// What a [`FlowProblem`](super::FlowProblem) has beyond a plane of unit thickness.
pub struct Aquifer {
    /// The layers and the terms count their heights from here, which keeps the heads' digits.
    pub datum: f64,
    /// One for each cell.
    pub layers: Arc<[Layer]>,
    pub terms: Vec<Term>,
    /// The cells that a thin wall parts from some of their sides, in order, each with the others.
    /// Those alone get its source.
    pub walled: Arc<[(usize, [bool; 3])]>,
}

/// Water that enters a cell at one of its sides.
#[derive(Clone, Copy)]
pub struct Term {
    pub cell: usize,
    pub side: usize,
    pub law: Law,
    /// Whose discharge it is. The exchanges are numbered after the mesh's boundaries.
    pub outlet: Option<usize>,
}

impl Aquifer {
    /// Whether the thickness is just a factor on the permeability.
    pub fn is_linear(&self) -> bool {
        self.terms.is_empty()
            && self.walled.is_empty()
            && self.layers.iter().all(Layer::is_confined)
    }

    /// The sides' shares of a cell's source.
    pub fn shares(&self, cell: usize) -> [f64; 3] {
        let found = self.walled.binary_search_by_key(&cell, |of| of.0);
        let open = found.map_or([true; 3], |place| self.walled[place].1).map(f64::from);
        open.map(|side| side / open.iter().sum::<f64>())
    }

    /// For each side of each walled cell: the cell, the side, and its share beyond a third.
    fn further_shares(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let sides = self.walled.iter().flat_map(|&(cell, _)| (0..3).map(move |side| (cell, side)));
        sides.map(|(cell, side)| (cell, side, self.shares(cell)[side] - 1.0 / 3.0))
    }
}
