//! Multigrid for the edge multipliers on any mesh. Its first coarse space is the continuous
//! piecewise linear functions on the same mesh; algebraic multigrid goes on from there.

use super::edges::{EdgeLoads, EdgeSystem, links};
use crate::error::Result;
use crate::linalg::{ConjugateGradients, Multigrid, Sparse};
use crate::mesh::Mesh;

/// Multigrid gets a trial of so many iterations, and goes on while its pace would finish within the
/// second number. Cells that are extremely anisotropic stall it.
const TRIAL_ITERATIONS: u32 = 50;
const MAX_ITERATIONS: u32 = 200;

pub struct AuxiliaryMultigrid {
    from_vertices: Sparse,
    pub iteration: ConjugateGradients,
}

impl AuxiliaryMultigrid {
    pub fn new(mesh: &Mesh, system: &EdgeSystem) -> Self {
        Self { from_vertices: midpoint_interpolation(mesh, system), iteration: Default::default() }
    }

    pub fn solve(
        &mut self,
        matrix: Sparse,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
    ) -> Result<()> {
        (self.iteration.patience, self.iteration.iterations) = (Some(TRIAL_ITERATIONS), 0);
        let mut multigrid = Multigrid::new(matrix, Some(self.from_vertices.clone()))?;
        self.iteration.solve(&mut multigrid, b, x, tolerance, MAX_ITERATIONS).map(drop)
    }
}

/// Row e says that the fluxes into edge e, from its cells and from outside, sum to zero.
pub fn assemble(
    mesh: &Mesh,
    system: &EdgeSystem,
    loads: &EdgeLoads,
    transmissibilities: &[[f64; 3]],
) -> Sparse {
    let (mut matrix, mut row) = (Sparse::with_columns(system.owners.len()), Vec::new());
    for (edge, &(cell, side)) in system.owners.iter().enumerate() {
        let (cell, side) = (cell as usize, side as usize);
        row.push((edge, loads.leak(edge)));
        for (cell, side) in [(cell, side)].into_iter().chain(mesh.across[cell][side].get()) {
            for (other, link) in links(side) {
                row[0].1 += transmissibilities[cell][link];
                row.push((system.slots[cell][other] as usize, -transmissibilities[cell][link]));
            }
        }
        matrix.push_row(row.drain(..).filter(|&(slot, _)| slot < system.owners.len()));
    }
    matrix
}

/// Takes a continuous piecewise linear function that vanishes on the fixed sides to its values at
/// the midpoints of the unknown edges.
fn midpoint_interpolation(mesh: &Mesh, EdgeSystem { owners, fixed, .. }: &EdgeSystem) -> Sparse {
    let ends = |cell: usize, side: usize| [1, 2].map(|k| mesh.cells[cell][(side + k) % 3] as usize);
    let mut free = vec![false; mesh.vertices.len()];
    mesh.cells.iter().flatten().for_each(|&vertex| free[vertex as usize] = true);
    fixed
        .iter()
        .flat_map(|edge| ends(edge.cell, edge.side))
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
