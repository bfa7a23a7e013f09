//! Solvers for sparse symmetric positive definite systems.

#[cfg(feature = "studies")]
mod assembly;
#[cfg(feature = "studies")]
mod banded;
mod conjugate_gradients;
mod direct;
mod five_point;
mod five_point_multigrid;
mod multigrid;
mod nodes;
mod ruge_stuben;
mod sparse;
#[cfg(test)]
mod tests;

pub use conjugate_gradients::{ConjugateGradients, PreconditionedSystem, combine, dot};
pub use direct::Direct;
pub use five_point::{BLACK, FivePoint, RED};
pub use five_point_multigrid::FivePointMultigrid;
pub use multigrid::Multigrid;
pub use nodes::{Nodes, de_zeeuw};
pub use sparse::Sparse;
#[cfg(feature = "studies")]
pub use {
    assembly::{Entry, gather, scatter},
    banded::Banded,
    multigrid::{Level, Sweeps},
    nodes::Stencil,
    ruge_stuben::prolongation as ruge_stuben_prolongation,
};
