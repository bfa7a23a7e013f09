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

mod adjoint;
mod auxiliary;
mod balance;
mod condensed;
mod edges;
mod hybrid;
mod paths;
mod star;
mod tensor;
#[cfg(test)]
pub mod tests;

pub use adjoint::{AdjointPlan, AdjointSolver, Functional};
pub use balance::Demands;
pub use paths::{Path, Place, path};
pub use star::Star;
pub use tensor::Tensor;

use crate::error::{Error, Result};
use crate::linalg::combine;
use crate::mesh::{Grid, Mesh, Point, difference, dot, length};
use balance::Balance;
use condensed::CondensedSolver;
use edges::EdgeSystem;
use hybrid::HybridSolver;
use serde::Serialize;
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
}

impl FlowProblem {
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

/// The solution for one permeability.
pub struct Flow {
    /// ∫q·n out through each side of each cell. Neighbours hold exact opposites, so transport
    /// conserves mass whatever the solver's tolerance.
    pub flux: Vec<[f64; 3]>,
    /// The mean of each cell's three multipliers.
    mean_multiplier: Vec<f64>,
    pub iterations: u32,
}

impl Flow {
    fn zero(cells: usize) -> Self {
        Self { flux: vec![[0.0; 3]; cells], mean_multiplier: vec![0.0; cells], iterations: 0 }
    }

    fn add(&mut self, other: &Self) {
        combine(1.0, self.flux.as_flattened_mut(), 1.0, other.flux.as_flattened());
        combine(1.0, &mut self.mean_multiplier, 1.0, &other.mean_multiplier);
        self.iterations += other.iterations;
    }

    /// The mean of q over a cell, from q(x) = Σ Fᵢ·(x − xᵢ) / 2|K|.
    pub fn velocity(&self, mesh: &Mesh, cell: usize) -> Point {
        let triangle = mesh.triangle(cell);
        let arms = triangle.0.map(|corner| difference(triangle.centroid(), corner));
        let moment = |k: usize| (0..3).map(|i| self.flux[cell][i] * arms[i][k]).sum::<f64>();
        [0, 1].map(|k| moment(k) / (2.0 * triangle.area()))
    }

    /// The mean of |q| over the domain.
    pub fn mean_speed(&self, mesh: &Mesh) -> f64 {
        let carried = |cell| mesh.triangle(cell).area() * length(self.velocity(mesh, cell));
        (0..mesh.cell_count()).map(carried).sum::<f64>() / mesh.area()
    }

    /// The cell's head, continued to `point` with the gradient −κ⁻¹q. At the centroid this is the
    /// mixed method's own piecewise constant head.
    pub fn head(
        &self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        cell: usize,
        at: Point,
    ) -> f64 {
        let triangle = mesh.triangle(cell);
        let resistance = problem.tensor(cell).inverse();
        let offset = difference(at, triangle.centroid());
        let drop = dot(resistance.times(self.velocity(mesh, cell)), offset);
        self.mean_multiplier[cell] + (problem.mound(mesh, cell) - drop) / k[cell]
    }

    /// ∫q·n over a named boundary, outward positive.
    pub fn discharge(&self, mesh: &Mesh, name: usize) -> f64 {
        let sides = mesh.boundary.iter().filter(|side| side.name == Some(name));
        sides.fold(0.0, |sum, side| sum + self.flux[side.cell][side.side])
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
    General(Box<HybridSolver>),
    Rectangle(Box<CondensedSolver>),
}

/// What the solvers of all threads share for one mesh. It serves every problem with the same
/// tensors, and fixed heads on the same sides.
pub enum FlowPlan {
    General(Arc<EdgeSystem>),
    Rectangle(Grid),
}

/// The grid on which the system condenses to five points, if it does.
pub fn five_point_grid(mesh: &Mesh, anisotropy: Tensor) -> Option<Grid> {
    mesh.grid.filter(|_| anisotropy.is_diagonal())
}

impl FlowPlan {
    pub fn new(mesh: &Mesh, problem: &FlowProblem) -> Self {
        five_point_grid(mesh, problem.anisotropy).map_or_else(
            || Self::General(Arc::new(EdgeSystem::new(mesh, problem))),
            Self::Rectangle,
        )
    }

    pub fn solver(&self, mesh: &Mesh, problem: &FlowProblem) -> FlowSolver {
        let method = match self {
            Self::General(system) => {
                Method::General(Box::new(HybridSolver::new(mesh, Arc::clone(system))))
            }
            Self::Rectangle(grid) => {
                Method::Rectangle(Box::new(CondensedSolver::new(mesh, grid, problem)))
            }
        };
        FlowSolver { method, flow: Flow::zero(mesh.cell_count()) }
    }
}

impl FlowSolver {
    pub fn five_point_system(&self) -> Option<System> {
        let Method::Rectangle(solver) = &self.method else { return None };
        solver.system()
    }

    /// Solves for the permeability `k` of each cell.
    pub fn solve(&mut self, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> Result<()> {
        self.solve_and_correct(mesh, problem, k).map_err(|cause| {
            let least = k.iter().copied().fold(f64::INFINITY, f64::min);
            let most = k.iter().copied().fold(0.0, f64::max);
            Error::failure(format!(
                "the flow solve failed ({cause}) for permeabilities from {least:.1e} to {most:.1e}"
            ))
        })
    }

    /// Iterative refinement. The corrections are added to the fluxes and not to the heads, whose
    /// rounding can be larger than the drop across a cell of gravel.
    fn solve_and_correct(&mut self, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> Result<()> {
        let Self { method, flow } = self;
        match method {
            Method::General(solver) => solver.solve(mesh, problem, k, flow),
            Method::Rectangle(solver) => solver.solve(problem, k, flow)?,
        }
        let mut balance = Balance::of(flow, mesh, problem);
        for _ in 0..MAX_CORRECTIONS {
            let Some(shortfall) = balance.shortfall(flow, mesh, problem, k) else { break };
            let tolerance = (CORRECTION_MARGIN * shortfall).max(TIGHTEST_CORRECTION);
            flow.add(&match method {
                Method::General(solver) => solver.correction(mesh, problem, tolerance),
                Method::Rectangle(solver) => solver.correction(problem, flow, tolerance)?,
            });
            balance = Balance::of(flow, mesh, problem);
        }
        balance.is_usable().then_some(()).ok_or_else(|| Error::failure("the fluxes do not balance"))
    }
}
