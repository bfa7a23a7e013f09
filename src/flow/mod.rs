//! Darcy flow, q = −κ∇u and div q = f, by hybridised lowest-order Raviart–Thomas elements.
//!
//! The flux is an RT0 function and the head a constant on each cell, and a multiplier λ on each
//! edge (the head there) makes the normal flux continuous. Eliminating the cell's own unknowns
//! leaves the flux out through side i as
//!
//! Fᵢ = s/3 − Σⱼ aᵢⱼ·λⱼ, with aᵢⱼ = nᵢ·κ·nⱼ / |K|,
//!
//! where s is the cell's source and nᵢ the outward normal, as long as the side. Asking that the two
//! fluxes through each edge cancel gives the Crouzeix–Raviart system for λ.
//!
//! In an [`aquifer`] of the thickness b, κ becomes b·κ and q the discharge per unit width.

mod adjoint;
mod aquifer;
mod auxiliary;
mod balance;
mod condensed;
mod edges;
mod hybrid;
mod paths;
mod solution;
mod star;
mod tensor;
#[cfg(test)]
pub mod tests;

pub use adjoint::{AdjointPlan, AdjointSolver, Functional};
pub use aquifer::{Aquifer, Law, Layer, Term};
pub use balance::Demands;
pub use paths::{Path, Place, path};
pub use solution::{Flow, side_shapes};
pub use star::Star;
pub use tensor::Tensor;

use crate::error::{Error, Result};
use crate::mesh::{Grid, Mesh, difference, dot};
use aquifer::{AquiferPlan, AquiferSolver};
use balance::Balance;
use condensed::CondensedSolver;
use edges::EdgeSystem;
use hybrid::HybridSolver;
use serde::Serialize;
use std::borrow::Cow;
use std::sync::Arc;

/// Each correction gains up to eight digits, so a few reach the limit of the arithmetic.
const MAX_CORRECTIONS: usize = 5;
const TIGHTEST_CORRECTION: f64 = 1e-8;
/// A correction aims this far below what is needed, since it stops on another norm.
const CORRECTION_MARGIN: f64 = 0.01;

/// What holds on a side of the boundary.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Head(f64),
    /// The flux density −q·n; zero closes the side.
    Inflow(f64),
    /// A river or a lake behind a bed that resists the flow: q·n = conductance·(u − head).
    #[serde(untagged)]
    Leaky {
        head: f64,
        conductance: f64,
    },
}

impl Condition {
    /// The head that anchors the flow here, directly or through a bed.
    pub fn head(&self) -> Option<f64> {
        match *self {
            Self::Head(head) | Self::Leaky { head, .. } => Some(head),
            Self::Inflow(_) => None,
        }
    }
}

/// Everything about the flow on one mesh but the permeability k, with κ = k·`anisotropy`.
pub struct FlowProblem {
    /// One for each side in [`Mesh::boundary`].
    pub conditions: Vec<Condition>,
    /// ∫f over each cell, or empty if there is no source.
    pub sources: Vec<f64>,
    pub anisotropy: Tensor,
    /// In place of `anisotropy`, one for each cell; or empty. On a rectangle they are diagonal if
    /// it is.
    pub tensors: Arc<[Tensor]>,
    /// The relative residual at which the iteration stops.
    pub tolerance: f64,
    pub demands: Demands,
    /// `None` for a plane of unit thickness without exchanges.
    pub aquifer: Option<Aquifer>,
}

impl FlowProblem {
    /// k·b for each cell, where the aquifer is full.
    fn transmissivities<'a>(&self, k: &'a [f64]) -> Cow<'a, [f64]> {
        let of =
            |aquifer: &Aquifer| aquifer.layers.iter().zip(k).map(|(of, k)| of.most * k).collect();
        self.aquifer.as_ref().map_or(Cow::Borrowed(k), of)
    }

    /// The head at which a cell has this discharge potential.
    pub fn head_of(&self, cell: usize, potential: f64) -> f64 {
        self.aquifer.as_ref().map_or(potential, |of| of.datum + of.layers[cell].head(potential))
    }

    /// The derivative of that.
    pub fn slope_of_head(&self, cell: usize, potential: f64) -> f64 {
        self.aquifer.as_ref().map_or(1.0, |of| of.layers[cell].slope_of_head(potential))
    }

    /// If its equations are not linear, or it has exchanges.
    pub fn nonlinear_aquifer(&self) -> Option<&Aquifer> {
        self.aquifer.as_ref().filter(|aquifer| !aquifer.is_linear())
    }

    #[inline]
    fn tensor(&self, cell: usize) -> Tensor {
        self.tensors.get(cell).copied().unwrap_or(self.anisotropy)
    }

    #[inline]
    fn source(&self, cell: usize) -> f64 {
        self.sources.get(cell).copied().unwrap_or(0.0)
    }

    /// By how much a cell's source lifts its head above its multipliers, for k = 1.
    pub fn mound(&self, mesh: &Mesh, cell: usize) -> f64 {
        let (triangle, resistance) = (mesh.triangle(cell), self.tensor(cell).inverse());
        let arms = triangle.0.map(|corner| difference(corner, triangle.centroid()));
        let inertia: f64 = arms.iter().map(|&arm| dot(arm, resistance.times(arm))).sum();
        self.source(cell) * inertia / (48.0 * triangle.area())
    }

    /// The lowest fixed head. The solvers measure from it, so that heads of 1001 and 1000 are
    /// solved as accurately as 1 and 0.
    fn datum(&self) -> f64 {
        self.conditions.iter().filter_map(Condition::head).fold(f64::INFINITY, f64::min)
    }
}

/// A five-point matrix, its load, and its points along x and y.
pub type System = (crate::linalg::Sparse, Vec<f64>, [usize; 2]);

/// One thread's solver for one mesh, with its latest solution.
pub struct FlowSolver {
    method: Method,
    pub flow: Flow,
}

enum Method {
    Linear(LinearSolver),
    Aquifer(Box<AquiferSolver>),
}

enum LinearSolver {
    General(Box<HybridSolver>),
    Rectangle(Box<CondensedSolver>),
}

/// What the solvers of all threads share for one mesh. It serves every problem with the same
/// tensors, and fixed heads on the same sides.
pub enum FlowPlan {
    General(Arc<EdgeSystem>),
    Rectangle(Grid),
    Aquifer(Arc<AquiferPlan>),
}

/// The grid on which the system condenses to five points, if it does.
pub fn five_point_grid(mesh: &Mesh, anisotropy: Tensor) -> Option<Grid> {
    mesh.grid.filter(|_| anisotropy.is_diagonal())
}

impl FlowPlan {
    pub fn new(mesh: &Mesh, problem: &FlowProblem) -> Self {
        if let Some(aquifer) = problem.nonlinear_aquifer() {
            return Self::Aquifer(Arc::new(AquiferPlan::new(mesh, problem, aquifer)));
        }
        five_point_grid(mesh, problem.anisotropy).map_or_else(
            || Self::General(Arc::new(EdgeSystem::new(mesh, problem))),
            Self::Rectangle,
        )
    }

    pub fn solver(&self, mesh: &Mesh, problem: &FlowProblem) -> FlowSolver {
        let method = match self {
            Self::General(system) => Method::Linear(LinearSolver::General(Box::new(
                HybridSolver::new(mesh, Arc::clone(system)),
            ))),
            Self::Rectangle(grid) => Method::Linear(LinearSolver::Rectangle(Box::new(
                CondensedSolver::new(mesh, grid, problem),
            ))),
            Self::Aquifer(plan) => Method::Aquifer(Box::new(AquiferSolver::new(plan))),
        };
        FlowSolver { method, flow: Flow::zero(mesh.cell_count()) }
    }

    /// Lets every nonlinear solve start from the heads in a typical soil `k`, if that has any.
    pub fn start_from(&self, mesh: &Mesh, problem: &FlowProblem, k: impl FnOnce() -> Vec<f64>) {
        if let Self::Aquifer(_) = self {
            let mut solver = self.solver(mesh, problem);
            if let (Ok(()), Method::Aquifer(solved)) =
                (solver.solve(mesh, problem, &k()), &solver.method)
            {
                solved.share_as_start();
            }
        }
    }
}

impl FlowSolver {
    pub fn five_point_system(&self) -> Option<System> {
        let Method::Linear(LinearSolver::Rectangle(solver)) = &self.method else { return None };
        solver.system()
    }

    /// Solves for the permeability `k` of each cell.
    pub fn solve(&mut self, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> Result<()> {
        self.solve_near(mesh, problem, k, false)
    }

    /// If the soil `is_near` the latest one, a nonlinear solve starts from that one's heads. The
    /// last digits then depend on it.
    pub fn solve_near(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        is_near: bool,
    ) -> Result<()> {
        let Self { method, flow } = self;
        let outcome = match (method, &problem.aquifer) {
            (Method::Aquifer(solver), Some(aquifer)) => {
                solver.solve((mesh, problem, k), aquifer, is_near, flow)
            }
            (Method::Aquifer(_), None) => unreachable!("the solver was planned for an aquifer"),
            (Method::Linear(solver), _) => {
                solver.solve(mesh, problem, &problem.transmissivities(k), flow)
            }
        };
        outcome.map_err(|cause| {
            let least = k.iter().copied().fold(f64::INFINITY, f64::min);
            let most = k.iter().copied().fold(0.0, f64::max);
            Error::failure(format!(
                "the flow solve failed ({cause}) for permeabilities from {least:.1e} to {most:.1e}"
            ))
        })
    }
}

impl LinearSolver {
    /// Iterative refinement. The corrections are added to the fluxes and not to the heads, whose
    /// rounding can be larger than the drop across a cell of gravel.
    fn solve(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        flow: &mut Flow,
    ) -> Result<()> {
        match self {
            Self::General(solver) => solver.solve(mesh, problem, k, flow),
            Self::Rectangle(solver) => solver.solve(problem, k, flow)?,
        }
        let mut balance = Balance::of(flow, mesh, problem);
        for _ in 0..MAX_CORRECTIONS {
            let Some(shortfall) = balance.shortfall(flow, mesh, problem, k) else { break };
            let tolerance = (CORRECTION_MARGIN * shortfall).max(TIGHTEST_CORRECTION);
            flow.add(&match self {
                Self::General(solver) => solver.correction(mesh, problem, tolerance),
                Self::Rectangle(solver) => solver.correction(problem, flow, tolerance)?,
            });
            balance = Balance::of(flow, mesh, problem);
        }
        balance.is_usable().then_some(()).ok_or_else(|| Error::failure("the fluxes do not balance"))
    }
}
