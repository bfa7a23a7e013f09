//! A V-cycle with Gauss–Seidel smoothing, for any sparse matrix.

use super::{Nodes, PreconditionedSystem, Sparse, ruge_stuben};
use crate::error::{Error, Result};
use nalgebra::{Cholesky, DVectorViewMut, Dyn};

/// At most this many unknowns are solved directly.
const COARSEST_SIZE: usize = 40;

/// For each sweep before the coarse correction and each after it, whether it runs backwards.
pub type Sweeps = [&'static [bool]; 2];
/// Twice forwards and then twice backwards, so that the cycle is symmetric.
const MIRRORED: Sweeps = [&[false; 2], &[true; 2]];

pub struct Multigrid {
    levels: Vec<Level>,
    coarsest: Cholesky<f64, Dyn>,
}

pub struct Level {
    matrix: Sparse,
    inverse_diagonal: Vec<f64>,
    sweeps: Sweeps,
    prolongation: Sparse,
    /// The restriction's transpose, if it is not the prolongation.
    pub restriction: Option<Sparse>,
    /// Unknowns that take a Jacobi step before the coarse correction, as in a block elimination.
    pub eliminated: Vec<usize>,
    coarse_b: Vec<f64>,
    coarse_x: Vec<f64>,
}

impl Level {
    pub fn new(matrix: Sparse, prolongation: Sparse, sweeps: Sweeps) -> Self {
        let rows = 0..matrix.row_count();
        Self {
            inverse_diagonal: rows.map(|row| 1.0 / matrix.diagonal_entry(row)).collect(),
            coarse_b: vec![0.0; prolongation.column_count()],
            coarse_x: vec![0.0; prolongation.column_count()],
            restriction: None,
            eliminated: Vec::new(),
            matrix,
            prolongation,
            sweeps,
        }
    }

    /// The change in one unknown that solves its equation.
    #[inline]
    fn relaxation(&self, row: usize, b: &[f64], x: &[f64]) -> f64 {
        self.inverse_diagonal[row] * (b[row] - self.matrix.row_times(row, x))
    }

    fn smooth(&self, sweeps: &[bool], b: &[f64], x: &mut [f64]) {
        for &backwards in sweeps {
            for row in (0..b.len()).map(|k| if backwards { b.len() - 1 - k } else { k }) {
                x[row] += self.relaxation(row, b, x);
            }
        }
    }
}

impl Multigrid {
    /// Coarsens once by `first_prolongation` if there is one, then by Ruge–Stüben.
    pub fn new(matrix: Sparse, mut first_prolongation: Option<Sparse>) -> Result<Self> {
        let mut next = |matrix: &Sparse| {
            first_prolongation.take().unwrap_or_else(|| ruge_stuben::prolongation(matrix))
        };
        Self::galerkin(matrix, MIRRORED, &mut next)
    }

    /// For a matrix on a grid, which is halved from level to level.
    pub fn on_grid(
        matrix: Sparse,
        mut nodes: Nodes,
        prolongation: fn(Nodes, &Sparse) -> Sparse,
    ) -> Result<Self> {
        Self::galerkin(matrix, MIRRORED, &mut |matrix| {
            let coarser = nodes.coarser();
            prolongation(std::mem::replace(&mut nodes, coarser), matrix)
        })
    }

    /// `prolongation` is asked for each level's, from the finest down.
    pub fn galerkin(
        mut matrix: Sparse,
        sweeps: Sweeps,
        prolongation: &mut dyn FnMut(&Sparse) -> Sparse,
    ) -> Result<Self> {
        let mut levels = Vec::new();
        while levels.is_empty() || matrix.row_count() > COARSEST_SIZE {
            let prolongation = prolongation(&matrix);
            let coarse = matrix.galerkin_product(&prolongation);
            levels.push(Level::new(std::mem::replace(&mut matrix, coarse), prolongation, sweeps));
        }
        Self::from_levels(levels, &matrix)
    }

    /// There is at least one level, and the matrix below the last is symmetric.
    pub fn from_levels(levels: Vec<Level>, coarsest: &Sparse) -> Result<Self> {
        let singular = || Error::failure("the coarsest matrix is singular to working precision");
        Ok(Self { levels, coarsest: coarsest.to_dense().cholesky().ok_or_else(singular)? })
    }

    /// One cycle that improves `x`. `watch` sees it after each of the finest level's three steps.
    pub fn cycle(&mut self, b: &[f64], x: &mut [f64], watch: &mut dyn FnMut(&[f64])) {
        v_cycle(&mut self.levels, &self.coarsest, b, x, watch);
    }
}

impl PreconditionedSystem for Multigrid {
    fn apply(&mut self, x: &[f64], y: &mut [f64]) {
        self.levels[0].matrix.apply(x, y);
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        z.fill(0.0);
        self.cycle(r, z, &mut |_| {});
    }
}

fn v_cycle(
    levels: &mut [Level],
    coarsest: &Cholesky<f64, Dyn>,
    b: &[f64],
    x: &mut [f64],
    watch: &mut dyn FnMut(&[f64]),
) {
    let Some((level, coarser)) = levels.split_first_mut() else {
        x.copy_from_slice(b);
        return coarsest.solve_mut(&mut DVectorViewMut::from_slice(x, b.len()));
    };
    level.smooth(level.sweeps[0], b, x);
    let steps: Vec<f64> = level.eliminated.iter().map(|&row| level.relaxation(row, b, x)).collect();
    level.eliminated.iter().zip(steps).for_each(|(&row, step)| x[row] += step);
    watch(x);

    let Level { matrix, prolongation, restriction, coarse_b, coarse_x, .. } = level;
    let restriction = restriction.as_ref().unwrap_or(prolongation);
    coarse_b.fill(0.0);
    for (row, b) in b.iter().enumerate() {
        let r = b - matrix.row_times(row, x);
        restriction.row(row).for_each(|(column, weight)| coarse_b[column] += weight * r);
    }
    coarse_x.fill(0.0);
    v_cycle(coarser, coarsest, coarse_b, coarse_x, &mut |_| {});
    (0..b.len()).for_each(|row| x[row] += prolongation.row_times(row, coarse_x));
    watch(x);

    level.smooth(level.sweeps[1], b, x);
    watch(x);
}
