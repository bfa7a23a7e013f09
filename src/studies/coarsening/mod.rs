//! What a coarse grid should know about fine soil. Equation numbers here and in the upscaling and
//! multigrid studies are those of J. Eberhard's dissertation (Heidelberg, 2003).

mod averages;
mod bilinear;
mod cell_problem;
mod medium;
#[cfg(test)]
mod tests;

pub use averages::Average;
pub use bilinear::{Squares, unknowns_between};
pub use cell_problem::{CellBoundary, Correctors, Grained, coarse_grain, flux};
pub use medium::{MEDIUM_SETTINGS, Medium};
