//! The Cholesky factor of a dense matrix, packed row by row.

use super::{combine, dot};

/// So many rows stay in the cache while each earlier row is read once for all of them.
const BLOCK: usize = 16;
/// Shorter rows are quicker without vectors.
const SHORT: usize = 32;

pub struct Cholesky {
    size: usize,
    entries: Vec<f64>,
}

fn row_start(i: usize) -> usize {
    i * (i + 1) / 2
}

#[inline]
fn product(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < SHORT { a.iter().zip(b).map(|(a, b)| a * b).sum() } else { dot(a, b) }
}

impl Cholesky {
    /// Of the matrix with `entry(i, j)` for j ≤ i. No pivot falls below `least`, which must be
    /// positive, so rounding cannot stop it.
    pub fn new(size: usize, entry: &dyn Fn(usize, usize) -> f64, least: f64) -> Self {
        let mut entries = Vec::with_capacity(row_start(size));
        (0..size).for_each(|i| entries.extend((0..=i).map(|j| entry(i, j))));
        for first in (0..size).step_by(BLOCK) {
            let end = size.min(first + BLOCK);
            for j in 0..end {
                for i in first.max(j)..end {
                    let (own, other) = (row_start(i), row_start(j));
                    let rest = entries[own + j]
                        - product(&entries[own..own + j], &entries[other..other + j]);
                    entries[own + j] =
                        if i == j { rest.max(least).sqrt() } else { rest / entries[other + j] };
                }
            }
        }
        Self { size, entries }
    }

    pub fn pivot(&self, i: usize) -> f64 {
        self.entries[row_start(i) + i]
    }

    /// x = L⁻¹·x
    pub fn forward(&self, x: &mut [f64]) {
        for i in 0..self.size {
            x[i] = (x[i] - product(&self.entries[row_start(i)..][..i], &x[..i])) / self.pivot(i);
        }
    }

    /// x = (L·Lᵀ)⁻¹·x
    pub fn solve(&self, x: &mut [f64]) {
        self.forward(x);
        self.backward(x);
    }

    /// x = L⁻ᵀ·x
    pub fn backward(&self, x: &mut [f64]) {
        for i in (0..self.size).rev() {
            x[i] /= self.pivot(i);
            let weight = -x[i];
            combine(1.0, &mut x[..i], weight, &self.entries[row_start(i)..][..i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_all_close, normals};
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn it_solves_as_the_plain_factorisation_does() {
        for size in [1, 16, 53] {
            let root = DMatrix::from_vec(size, 2 * size, normals(1, 2 * size * size));
            let (matrix, mut x) = (&root * root.transpose(), normals(2, size));
            let plain = matrix.clone().cholesky().unwrap().solve(&DVector::from_vec(x.clone()));
            Cholesky::new(size, &|i, j| matrix[(i, j)], 1e-30).solve(&mut x);
            assert_all_close(&x, plain.as_slice(), 1e-12);
        }
    }
}
