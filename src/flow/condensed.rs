//! The hybrid system on the pixels of a grid, with the multipliers on the legs eliminated.
//!
//! For a diagonal κ the two legs of a right triangle do not couple. A leg's flux is
//! F = s/3 + (λ_diagonal − λ_leg)/R, with the resistance R = 1/a_leg,leg. Eliminating λ_leg puts
//! the resistances on its two sides in series, and leaves a five-point system for the diagonals'
//! multipliers: a third of the unknowns, the same solution and the same residual.

use super::{Condition, Flow, FlowProblem, Tensor};
use crate::error::Result;
use crate::linalg::{
    ConjugateGradients, FivePoint, FivePointMultigrid, Multigrid, Nodes, de_zeeuw,
};
use crate::mesh::{Grid, Mask, Mesh, PixelCells};

/// The cycles from the cheapest to the most robust. Each gets a trial of so many iterations, and
/// goes on while its pace would finish within the second number, which costs about a solve with the
/// next.
const CYCLES: [(Cycle, u32, u32); 3] =
    [(Cycle::Geometric, 50, 250), (Cycle::DeZeeuw, 15, 60), (Cycle::RugeStuben, 1000, 1000)];
/// The side of a cell that is normal to each axis, and the diagonal.
pub const LEG: [usize; 2] = [0, 2];
pub const DIAGONAL: usize = 1;

/// Channels and barriers defeat fixed transfers between grids. De Zeeuw's follow the soil, and
/// Ruge–Stüben's coarse points do too.
#[derive(Clone, Copy, PartialEq)]
enum Cycle {
    Geometric,
    DeZeeuw,
    RugeStuben,
}

pub struct CondensedSolver {
    multigrid: FivePointMultigrid,
    pixels: PixelCells,
    is_whole: bool,
    iteration: ConjugateGradients,
    /// The place in [`CYCLES`] that this realisation has needed so far.
    cycle: usize,
    /// k·R for the leg normal to each axis.
    shape_factor: [f64; 2],
    /// The same for each cell, if the cells have tensors of their own.
    shape_factors: Vec<[f64; 2]>,
    datum: f64,
    outer_legs: Vec<OuterLeg>,
    inverse_k: Vec<f64>,
    load: Vec<f64>,
    multipliers: Vec<f64>,
}

struct OuterLeg {
    cell: usize,
    axis: usize,
    /// Where the cell's diagonal is in the system.
    unknown: usize,
    length: f64,
    /// Its place in [`Mesh::boundary`].
    boundary: usize,
}

/// The leg between a pixel and the next one along an axis.
#[derive(Clone, Copy)]
struct InnerLeg {
    axis: usize,
    cells: [usize; 2],
    unknowns: [usize; 2],
}

impl CondensedSolver {
    pub fn new(mesh: &Mesh, grid: &Grid, problem: &FlowProblem) -> Self {
        let h = grid.pixel_size();
        let of = |tensor: &Tensor| [0, 1].map(|k| h[k] / (2.0 * h[1 - k] * tensor.0[k][k]));
        let shape_factor = of(&problem.anisotropy);
        let ([nx, ny], mask) = (grid.shape, mesh.mask.as_ref());
        let matrix =
            FivePoint::zero(grid.shape, mask.map_or_else(|| vec![0..nx; ny], Mask::row_extents));
        let multigrid = FivePointMultigrid::new(matrix, shape_factor.map(f64::recip));
        let outer_legs = mesh.boundary.iter().enumerate().map(|(boundary, side)| {
            let ([i, j], axis) = (mesh.pixel_of(grid, side.cell), side.side / 2);
            let unknown = multigrid.matrix.index(i, j);
            OuterLeg { cell: side.cell, axis, unknown, length: h[1 - axis], boundary }
        });
        Self {
            outer_legs: outer_legs.collect(),
            pixels: PixelCells::new(grid.shape, mask),
            is_whole: mask.is_none(),
            iteration: ConjugateGradients::default(),
            cycle: 0,
            shape_factor,
            shape_factors: problem.tensors.iter().map(of).collect(),
            datum: 0.0,
            inverse_k: vec![0.0; mesh.cell_count()],
            load: vec![0.0; multigrid.matrix.len()],
            multipliers: vec![0.0; multigrid.matrix.len()],
            multigrid,
        }
    }

    pub fn solve(&mut self, problem: &FlowProblem, k: &[f64], flow: &mut Flow) -> Result<()> {
        self.inverse_k.iter_mut().zip(k).for_each(|(inverse, k)| *inverse = 1.0 / k);
        self.datum = problem.datum();
        self.assemble(problem);
        self.multigrid.update();
        self.cycle = 0;
        flow.iterations = self.iterate_by_turns(problem.tolerance)?;
        self.recover::<true>(problem, flow);
        Ok(())
    }

    /// The flow that carries away what the pixels of `flow` gain by error.
    pub fn correction(
        &mut self,
        problem: &FlowProblem,
        flow: &Flow,
        tolerance: f64,
    ) -> Result<Flow> {
        let (matrix, mut correction) = (&self.multigrid.matrix, Flow::zero(flow.flux.len()));
        let surplus =
            |cell: usize| problem.source(cell) - flow.flux[cell][LEG[0]] - flow.flux[cell][LEG[1]];
        for (j, row) in matrix.rows.iter().enumerate() {
            for (i, lower) in row.clone().filter_map(|i| Some((i, self.pixels.lower(i, j)?))) {
                self.load[matrix.index(i, j)] = surplus(lower) + surplus(lower + 1);
            }
        }
        correction.iterations = self.iterate_by_turns(tolerance)?;
        self.recover::<false>(problem, &mut correction);
        Ok(correction)
    }

    /// Returns the iterations of all the cycles that were tried.
    fn iterate_by_turns(&mut self, tolerance: f64) -> Result<u32> {
        let mut iterations = 0;
        loop {
            let (cycle, trial, most) = CYCLES[self.cycle];
            (self.iteration.patience, self.iteration.iterations) = (Some(trial), 0);
            let outcome = self.iterate(cycle, tolerance, most);
            iterations += self.iteration.iterations;
            let has_overflowed = || !self.inverse_k.iter().all(|inverse| inverse.is_normal());
            if outcome.is_ok() || self.cycle + 1 == CYCLES.len() || has_overflowed() {
                return outcome.map(|()| iterations);
            }
            // De Zeeuw's transfers need every point of the grid.
            self.cycle = if self.is_whole { self.cycle + 1 } else { CYCLES.len() - 1 };
        }
    }

    fn iterate(&mut self, cycle: Cycle, tolerance: f64, most: u32) -> Result<()> {
        if cycle == Cycle::Geometric {
            let Self { multigrid, iteration, load, multipliers, .. } = self;
            return iteration.solve(multigrid, load, multipliers, tolerance, most).map(drop);
        }
        let (matrix, places) = self.multigrid.matrix.to_sparse();
        let load: Vec<f64> = places.iter().map(|&place| self.load[place]).collect();
        let nodes = Nodes(self.multigrid.matrix.shape);
        let mut multigrid = if cycle == Cycle::DeZeeuw && places.len() == nodes.count() {
            Multigrid::on_grid(matrix, nodes, |nodes, matrix| {
                nodes.operator_dependent(matrix, de_zeeuw)
            })?
        } else {
            Multigrid::new(matrix, None)?
        };
        let mut solution = load.clone();
        self.iteration.solve(&mut multigrid, &load, &mut solution, tolerance, most)?;
        self.multipliers.fill(0.0);
        places.into_iter().zip(solution).for_each(|(place, value)| self.multipliers[place] = value);
        Ok(())
    }

    /// `None` unless every pixel is active.
    pub fn system(&self) -> Option<super::System> {
        let (matrix, places) = self.is_whole.then(|| self.multigrid.matrix.to_sparse())?;
        Some((matrix, crate::linalg::gather(&self.load, &places), self.multigrid.matrix.shape))
    }

    /// The legs on the east and north of a pixel that are not on the boundary.
    #[inline(always)]
    fn inner_legs(&self, i: usize, j: usize, lower: usize) -> [Option<InnerLeg>; 2] {
        let matrix = &self.multigrid.matrix;
        let here = matrix.index(i, j);
        let east = self.pixels.lower(i + 1, j).map(|next| InnerLeg {
            axis: 0,
            cells: [lower, next + 1],
            unknowns: [here, matrix.index(i + 1, j)],
        });
        let north = self.pixels.lower(i, j + 1).map(|next| InnerLeg {
            axis: 1,
            cells: [lower + 1, next],
            unknowns: [here, matrix.index(i, j + 1)],
        });
        [east, north]
    }

    #[inline(always)]
    fn resistance(&self, cell: usize, axis: usize) -> f64 {
        self.shape_factors.get(cell).unwrap_or(&self.shape_factor)[axis] * self.inverse_k[cell]
    }

    /// R·s/3: the head that a cell's source adds to its diagonal's, as seen from a leg.
    #[inline(always)]
    fn source_head(&self, problem: &FlowProblem, cell: usize, axis: usize) -> f64 {
        self.resistance(cell, axis) * problem.source(cell) / 3.0
    }

    /// An outer leg's flux is transmissibility·λ_diagonal + offset.
    #[inline(always)]
    fn outer_law(&self, problem: &FlowProblem, leg: &OuterLeg) -> (f64, f64) {
        match problem.conditions[leg.boundary] {
            Condition::Inflow(density) => (0.0, -density * leg.length),
            Condition::Head(head) => {
                let transmissibility = 1.0 / self.resistance(leg.cell, leg.axis);
                (
                    transmissibility,
                    problem.source(leg.cell) / 3.0 - transmissibility * (head - self.datum),
                )
            }
            // The bed is one more resistance in series.
            Condition::Leaky { head, conductance } => {
                let bed = 1.0 / (conductance * leg.length);
                let transmissibility = 1.0 / (self.resistance(leg.cell, leg.axis) + bed);
                let mound = self.source_head(problem, leg.cell, leg.axis);
                (transmissibility, transmissibility * (mound - (head - self.datum)))
            }
        }
    }

    /// Each pixel's row says that the flux out through its four legs is its source.
    fn assemble(&mut self, problem: &FlowProblem) {
        let has_sources = !problem.sources.is_empty();
        self.load.fill(0.0);
        for j in 0..self.multigrid.matrix.shape[1] {
            for i in self.multigrid.matrix.rows[j].clone() {
                let Some(lower) = self.pixels.lower(i, j) else { continue };
                for leg in self.inner_legs(i, j, lower) {
                    let Some(InnerLeg { axis, cells: [a, b], unknowns: [from, to] }) = leg else {
                        continue;
                    };
                    let transmissibility =
                        1.0 / (self.resistance(a, axis) + self.resistance(b, axis));
                    self.multigrid.matrix.transmissibilities[axis][from] = transmissibility;
                    if has_sources {
                        let offset = transmissibility
                            * (self.source_head(problem, a, axis)
                                - self.source_head(problem, b, axis));
                        self.load[from] -= offset;
                        self.load[to] += offset;
                    }
                }
                if has_sources {
                    self.load[self.multigrid.matrix.index(i, j)] +=
                        problem.source(lower) + problem.source(lower + 1);
                }
            }
        }
        self.outer_legs.iter().for_each(|leg| {
            self.multigrid.matrix.boundary_transmissibilities[leg.axis][leg.unknown] = 0.0
        });
        for leg in &self.outer_legs {
            let (transmissibility, offset) = self.outer_law(problem, leg);
            self.multigrid.matrix.boundary_transmissibilities[leg.axis][leg.unknown] +=
                transmissibility;
            self.load[leg.unknown] -= offset;
        }
    }

    /// A correction is not `DRIVEN`: it has no sources, inflows or fixed heads of its own.
    fn recover<const DRIVEN: bool>(&self, problem: &FlowProblem, flow: &mut Flow) {
        let (matrix, lambda) = (&self.multigrid.matrix, &self.multipliers);
        let has_sources = DRIVEN && !problem.sources.is_empty();
        let given = |value: f64| if DRIVEN { value } else { 0.0 };
        for leg in &self.outer_legs {
            let (transmissibility, offset) = self.outer_law(problem, leg);
            flow.flux[leg.cell][LEG[leg.axis]] =
                transmissibility * lambda[leg.unknown] + given(offset);
        }
        for (j, row) in matrix.rows.iter().enumerate() {
            for i in row.clone() {
                let Some(lower) = self.pixels.lower(i, j) else { continue };
                for leg in self.inner_legs(i, j, lower) {
                    let Some(InnerLeg { axis, cells: [a, b], unknowns: [from, to] }) = leg else {
                        continue;
                    };
                    let mut drop = lambda[from] - lambda[to];
                    if has_sources {
                        drop +=
                            self.source_head(problem, a, axis) - self.source_head(problem, b, axis);
                    }
                    let flux = matrix.transmissibilities[axis][from] * drop;
                    (flow.flux[a][LEG[axis]], flow.flux[b][LEG[axis]]) = (flux, -flux);
                }
                // All four legs are known now. The diagonal's flux balances the two cells equally.
                let mut surplus = [0.0; 2];
                for (cell, surplus) in [lower, lower + 1].into_iter().zip(&mut surplus) {
                    let source = given(problem.source(cell));
                    let legs = [flow.flux[cell][LEG[0]], flow.flux[cell][LEG[1]]];
                    *surplus = source - legs[0] - legs[1];
                    let drop = |axis: usize| {
                        self.resistance(cell, axis) * (legs[axis] - source * (1.0 / 3.0))
                    };
                    flow.mean_multiplier[cell] = given(self.datum) + lambda[matrix.index(i, j)]
                        - (drop(0) + drop(1)) * (1.0 / 3.0);
                }
                let across = 0.5 * (surplus[0] - surplus[1]);
                (flow.flux[lower][DIAGONAL], flow.flux[lower + 1][DIAGONAL]) = (across, -across);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::tests::{CLOSED, problem, solved};
    use crate::mesh::tests::unit_grid;
    use crate::testing::{assert_all_close, normals};

    #[test]
    fn each_cycle_needs_fewer_iterations_than_the_last_and_takes_over_when_that_is_too_slow() {
        // Even and odd sides, since a grid's last nodes then coarsen differently.
        for (shape, roughness, winner) in
            [([48, 40], 1.0, 0), ([96, 80], 5.0, 1), ([75, 93], 5.0, 1)]
        {
            let (grid, blocks) = (unit_grid(shape[0], shape[1]), normals(1, 2500));
            let (mesh, sides) = (
                Mesh::rectangle(grid),
                [Condition::Head(1.0), Condition::Head(0.0), CLOSED, CLOSED],
            );
            let problem =
                FlowProblem { tolerance: 1e-10, ..problem(&mesh, sides, Tensor::IDENTITY) };
            let block = |pixel: usize| blocks[pixel / shape[0] / 3 * 50 + pixel % shape[0] / 3];
            let k: Vec<f64> =
                (0..mesh.cell_count()).map(|cell| (roughness * block(cell / 2)).exp()).collect();

            let (mut solver, mut flow) =
                (CondensedSolver::new(&mesh, &grid, &problem), solved(&mesh, &problem, &k));
            solver.solve(&problem, &k, &mut flow).unwrap();
            solver.iteration.patience = None;
            let alone = CYCLES.map(|(cycle, ..)| {
                solver.iterate(cycle, problem.tolerance, 5000).unwrap();
                solver.iteration.iterations
            });
            assert!(alone[0] > alone[1] && (winner == 0 || alone[1] > alone[2]), "{alone:?}");
            let wasted = flow.iterations - alone[winner];
            assert!(
                if winner == 0 { wasted == 0 } else { (50..alone[0]).contains(&wasted) },
                "{alone:?}, {wasted}"
            );
            let plain = solved(&Mesh { grid: None, ..mesh.clone() }, &problem, &k);
            assert_all_close(flow.flux.as_flattened(), plain.flux.as_flattened(), 1e-5);
        }
    }
}
