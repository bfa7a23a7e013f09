//! Sparse Cholesky in the order of nested dissection: the last resort where multigrid stalls.

use super::{PreconditionedSystem, Sparse};
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Point};
use nalgebra::DMatrixViewMut;
use nalgebra_sparse::{CooMatrix, CscMatrix, factorization::CscCholesky};

/// Parts of at most so many unknowns are not cut further.
const SMALLEST_PART: usize = 16;

/// As a preconditioner, so that the iteration removes the factors' rounding error.
pub struct Direct {
    matrix: Sparse,
    /// The unknown at each place of the factor.
    order: Vec<usize>,
    factor: CscCholesky<f64>,
}

impl Direct {
    /// `points` says where each unknown lies.
    pub fn new(matrix: Sparse, points: &[Point]) -> Result<Self> {
        let count = points.len();
        let mut order: Vec<usize> = (0..count).collect();
        dissect(&matrix, points, &mut order, &mut vec![false; count]);
        let mut place = vec![0; count];
        order.iter().enumerate().for_each(|(k, &unknown)| place[unknown] = k);
        let mut entries = CooMatrix::new(count, count);
        for row in 0..count {
            matrix
                .row(row)
                .for_each(|(column, value)| entries.push(place[row], place[column], value));
        }
        let factor = CscCholesky::factor(&CscMatrix::from(&entries))
            .map_err(|_| Error::failure("the matrix is singular to working precision"))?;
        Ok(Self { matrix, order, factor })
    }
}

/// Halves a part along its longer axis, and puts the unknowns that join the halves last.
fn dissect(matrix: &Sparse, points: &[Point], part: &mut [usize], is_first_half: &mut [bool]) {
    if part.len() <= SMALLEST_PART {
        return;
    }
    let size = Bounds::around(&part.iter().map(|&k| points[k]).collect::<Vec<_>>()).size();
    let (axis, middle) = (usize::from(size[1] > size[0]), part.len() / 2);
    part.select_nth_unstable_by(middle, |&a, &b| {
        points[a][axis].total_cmp(&points[b][axis]).then(a.cmp(&b))
    });
    let (first, second) = part.split_at_mut(middle);
    first.iter().for_each(|&k| is_first_half[k] = true);
    let joins = |&k: &usize| matrix.row(k).any(|(other, _)| is_first_half[other]);
    second.sort_by_cached_key(joins);
    let inner = second.partition_point(|k| !joins(k));
    first.iter().for_each(|&k| is_first_half[k] = false);
    dissect(matrix, points, first, is_first_half);
    dissect(matrix, points, &mut second[..inner], is_first_half);
}

impl PreconditionedSystem for Direct {
    fn apply(&mut self, x: &[f64], y: &mut [f64]) {
        self.matrix.apply(x, y);
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        let mut ordered: Vec<f64> = self.order.iter().map(|&unknown| r[unknown]).collect();
        self.factor.solve_mut(DMatrixViewMut::from_slice(&mut ordered, r.len(), 1));
        self.order.iter().zip(ordered).for_each(|(&unknown, value)| z[unknown] = value);
    }
}
