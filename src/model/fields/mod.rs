//! The third step of a sample: from its inputs to heads, fluxes, paths and concentrations.

mod course;
mod solved;
mod solver;
mod tracking;

pub use solved::Fields;
pub use solver::Solver;
