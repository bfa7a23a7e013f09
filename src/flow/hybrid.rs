//! The system for the edge multipliers on any mesh. Its first coarse space is the continuous
//! piecewise linear functions on the same mesh; algebraic multigrid goes on from there.

use super::{Condition, Flow, FlowProblem};
use crate::error::Result;
use crate::linalg::{ConjugateGradients, Direct, Multigrid, Sparse};
use crate::mesh::{Mesh, dot};

/// Multigrid gets a trial of so many iterations, and goes on while its pace would finish within the
/// second number. Cells that are extremely anisotropic stall it, and a direct solve then takes
/// over.
const TRIAL_ITERATIONS: u32 = 50;
const MAX_ITERATIONS: u32 = 200;

pub struct HybridSolver {
    /// For each side of each cell, its place in `multipliers`: the unknowns, then the fixed heads.
    slots: Vec<[u32; 3]>,
    /// For each unknown, a cell and side that it lies on.
    owners: Vec<(u32, u8)>,
    multipliers: Vec<f64>,
    /// The water that enters through each unknown's edge.
    inflow: Vec<f64>,
    /// The water that gathers on each unknown's edge by error, in all that has been solved for.
    residual: Vec<f64>,
    from_vertices: Sparse,
    /// Whether multigrid has failed on this realisation.
    has_stalled: bool,
    iteration: ConjugateGradients,
}

impl HybridSolver {
    pub fn new(mesh: &Mesh, problem: &FlowProblem) -> Self {
        let mut slots = vec![[0; 3]; mesh.cell_count()];
        let (mut owners, mut inflow, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, side) in (0..mesh.cell_count()).flat_map(|cell| (0..3).map(move |i| (cell, i))) {
            let entering = match mesh.across[cell][side].get() {
                Some((other, facing)) if other < cell => {
                    slots[cell][side] = slots[other][facing];
                    continue;
                }
                Some(_) => 0.0,
                None => match problem.conditions[mesh.boundary_index(cell, side)] {
                    Condition::Inflow(density) => density * mesh.triangle(cell).side_length(side),
                    Condition::Head(head) => {
                        fixed.push((cell, side, head));
                        continue;
                    }
                },
            };
            slots[cell][side] = owners.len() as u32;
            owners.push((cell as u32, side as u8));
            inflow.push(entering);
        }
        let (mut multipliers, datum) = (vec![0.0; owners.len()], problem.datum());
        for &(cell, side, head) in &fixed {
            slots[cell][side] = multipliers.len() as u32;
            multipliers.push(head - datum);
        }
        let from_vertices = midpoint_interpolation(mesh, &owners, &fixed);
        Self {
            slots,
            owners,
            multipliers,
            residual: inflow.clone(),
            inflow,
            from_vertices,
            has_stalled: false,
            iteration: Default::default(),
        }
    }

    pub fn solve(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        flow: &mut Flow,
    ) -> Result<()> {
        self.has_stalled = false;
        flow.iterations = self.iterate(mesh, problem, k, None, problem.tolerance)?;
        self.residual.copy_from_slice(&self.inflow);
        self.recover(mesh, problem, k, true, flow);
        Ok(())
    }

    /// The flow that carries the residual away.
    pub fn correction(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        tolerance: f64,
    ) -> Result<Flow> {
        let mut correction = Flow::zero(mesh.cell_count());
        correction.iterations =
            self.iterate(mesh, problem, k, Some(self.residual.clone()), tolerance)?;
        self.recover(mesh, problem, k, false, &mut correction);
        Ok(correction)
    }

    /// Solves for the problem's own load, or for another.
    fn iterate(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        other_load: Option<Vec<f64>>,
        tolerance: f64,
    ) -> Result<u32> {
        let (mut matrix, own_load) = self.assemble(mesh, problem, k);
        let load = other_load.unwrap_or(own_load);
        (self.iteration.patience, self.iteration.iterations) = (Some(TRIAL_ITERATIONS), 0);
        if !self.has_stalled {
            let unknowns = &mut self.multipliers[..load.len()];
            let outcome = Multigrid::new(matrix, Some(self.from_vertices.clone())).and_then(
                |mut multigrid| {
                    self.iteration.solve(&mut multigrid, &load, unknowns, tolerance, MAX_ITERATIONS)
                },
            );
            if outcome.is_ok() {
                return outcome;
            }
            (self.has_stalled, (matrix, _)) = (true, self.assemble(mesh, problem, k));
        }
        let midpoint =
            |&(cell, side): &(u32, u8)| mesh.triangle(cell as usize).midpoint(side.into());
        let mut direct =
            Direct::new(matrix, &self.owners.iter().map(midpoint).collect::<Vec<_>>())?;
        let (wasted, unknowns) = (self.iteration.iterations, &mut self.multipliers[..load.len()]);
        Ok(wasted
            + self.iteration.solve(&mut direct, &load, unknowns, tolerance, MAX_ITERATIONS)?)
    }

    /// Row e says that the fluxes into edge e, from its cells and from outside, sum to zero.
    fn assemble(&self, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> (Sparse, Vec<f64>) {
        let mut matrix = Sparse::with_columns(self.owners.len());
        let (mut load, mut row) = (self.inflow.clone(), Vec::new());
        for (edge, &(cell, side)) in self.owners.iter().enumerate() {
            let (cell, side) = (cell as usize, side as usize);
            row.push((edge, 0.0));
            for (cell, i) in [(cell, side)].into_iter().chain(mesh.across[cell][side].get()) {
                let a = stiffness_row(mesh, problem, k, cell, i);
                row[0].1 += a[i];
                load[edge] += problem.source(cell) / 3.0;
                for j in [(i + 1) % 3, (i + 2) % 3] {
                    match self.slots[cell][j] as usize {
                        slot if slot < self.owners.len() => row.push((slot, a[j])),
                        slot => load[edge] -= a[j] * self.multipliers[slot],
                    }
                }
            }
            matrix.push_row(row.drain(..));
        }
        (matrix, load)
    }

    /// A correction is not `driven`: it has no sources, inflows or fixed heads of its own.
    fn recover(
        &mut self,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
        driven: bool,
        flow: &mut Flow,
    ) {
        let given = |value: f64| if driven { value } else { 0.0 };
        let known =
            if driven { &self.multipliers[..] } else { &self.multipliers[..self.owners.len()] };
        let datum = given(problem.datum());
        for (cell, slots) in self.slots.iter().enumerate() {
            let lambda = slots.map(|slot| known.get(slot as usize).copied().unwrap_or(0.0));
            flow.mean_multiplier[cell] = datum + lambda.iter().sum::<f64>() / 3.0;
            flow.flux[cell] = [0, 1, 2].map(|i| {
                let a = stiffness_row(mesh, problem, k, cell, i);
                let by_heads: f64 = (0..3).map(|j| a[j] * (lambda[i] - lambda[j])).sum();
                given(problem.source(cell)) / 3.0 + by_heads
            });
        }
        for (edge, &(cell, side)) in self.owners.iter().enumerate() {
            let (cell, side) = (cell as usize, side as usize);
            let own = flow.flux[cell][side];
            flow.flux[cell][side] = match mesh.across[cell][side].get() {
                Some((other, facing)) => {
                    let theirs = flow.flux[other][facing];
                    self.residual[edge] += own + theirs;
                    flow.flux[other][facing] = 0.5 * (theirs - own);
                    0.5 * (own - theirs)
                }
                None => {
                    self.residual[edge] += own;
                    -given(self.inflow[edge])
                }
            };
        }
    }
}

/// aᵢⱼ = nᵢ·κ·nⱼ / |K| for the three j.
#[inline]
fn stiffness_row(mesh: &Mesh, problem: &FlowProblem, k: &[f64], cell: usize, i: usize) -> [f64; 3] {
    let triangle = mesh.triangle(cell);
    let (conormal, scale) =
        (problem.tensor(cell).times(triangle.normal(i)), k[cell] / triangle.area());
    [0, 1, 2].map(|j| scale * dot(conormal, triangle.normal(j)))
}

/// Takes a continuous piecewise linear function that vanishes on the fixed sides to its values at
/// the midpoints of the unknown edges.
fn midpoint_interpolation(
    mesh: &Mesh,
    owners: &[(u32, u8)],
    fixed: &[(usize, usize, f64)],
) -> Sparse {
    let ends = |cell: usize, side: usize| [1, 2].map(|k| mesh.cells[cell][(side + k) % 3] as usize);
    let mut free = vec![false; mesh.vertices.len()];
    mesh.cells.iter().flatten().for_each(|&vertex| free[vertex as usize] = true);
    fixed
        .iter()
        .flat_map(|&(cell, side, _)| ends(cell, side))
        .for_each(|vertex| free[vertex] = false);
    let mut numbers = 0..;
    let columns: Vec<Option<usize>> =
        free.iter().map(|&free| if free { numbers.next() } else { None }).collect();
    let mut interpolation = Sparse::with_columns(numbers.start);
    for &(cell, side) in owners {
        let ends = ends(cell as usize, side as usize).into_iter();
        interpolation.push_row(ends.filter_map(|vertex| Some((columns[vertex]?, 0.5))));
    }
    interpolation
}
