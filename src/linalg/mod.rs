//! Solvers for sparse systems. All but [`NodalLu`] need them symmetric and positive definite.

mod anderson;
mod assembly;
mod banded;
mod bundle_products;
mod cholesky;
mod conjugate_gradients;
mod dissection;
mod five_point;
mod five_point_multigrid;
mod frontal;
mod multigrid;
mod nodal_lu;
mod nodes;
mod ruge_stuben;
mod sparse;
#[cfg(test)]
mod tests;

pub use anderson::Anderson;
pub use assembly::{Entry, gather, scatter};
pub use banded::Banded;
pub use bundle_products::bundle_products;
pub use cholesky::Cholesky;
pub use conjugate_gradients::{ConjugateGradients, PreconditionedSystem, combine, dot};
pub use five_point::{BLACK, FivePoint, RED};
pub use five_point_multigrid::{FivePointMultigrid, Ground};
pub use frontal::{FrontalPlan, FrontalScratch, Network};
pub use multigrid::{Level, Multigrid, Sweeps};
pub use nodal_lu::{NodalLu, NodalPlan};
pub use nodes::{Nodes, Stencil, de_zeeuw};
pub use ruge_stuben::prolongation as ruge_stuben_prolongation;
pub use sparse::Sparse;
