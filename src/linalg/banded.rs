//! Cholesky's factorisation within a band: the direct solver for small grids numbered row by row.

use super::Entry;
use crate::error::{Error, Result};
use crate::simd::vectorised;

/// Row i of the lower factor holds columns i − `width` to i, with the diagonal inverted.
pub struct Banded {
    width: usize,
    rows: Vec<f64>,
}

impl Banded {
    /// Factorises the sum of the entries. Those above the diagonal are not read.
    pub fn new(size: usize, entries: impl Iterator<Item = Entry> + Clone) -> Result<Self> {
        let lower = entries.filter(|(i, j, _)| j <= i);
        let width = lower.clone().fold(0, |width, (i, j, _)| width.max(i - j));
        let mut rows = vec![0.0; size * (width + 1)];
        lower.for_each(|(i, j, value)| rows[(i + 1) * width + j] += value);
        vectorised!(_ => for i in 0..size {
            let (above, row) = rows[..(i + 1) * (width + 1)].split_at_mut(i * (width + 1));
            for k in width.saturating_sub(i)..width {
                let other = &above[(i + k - width) * (width + 1)..][..=width];
                row[k] = (row[k] - short_dot(&row[..k], &other[width - k..width])) * other[width];
            }
            row[width] = 1.0 / (row[width] - short_dot(&row[..width], &row[..width])).sqrt();
        });
        // A pivot that is not positive spoils every later one that depends on it.
        if rows.chunks(width + 1).all(|row| row[width].is_normal()) {
            Ok(Self { width, rows })
        } else {
            Err(Error::failure("a matrix is not positive definite to working precision"))
        }
    }

    /// Row i's first column, its entries left of the diagonal, and the inverse of its diagonal.
    #[inline(always)]
    fn row(&self, i: usize) -> (usize, &[f64], f64) {
        let (first, row) = (i.saturating_sub(self.width), &self.rows[i * (self.width + 1)..]);
        (first, &row[self.width - (i - first)..self.width], row[self.width])
    }

    /// x = A⁻¹·x
    pub fn solve(&self, x: &mut [f64]) {
        vectorised!(_ => for i in 0..x.len() {
            let (first, row, inverse) = self.row(i);
            x[i] = (x[i] - short_dot(row, &x[first..i])) * inverse;
        });
        self.substitute_back(x.as_chunks_mut::<1>().0);
    }

    /// [`Self::solve`] for several vectors side by side, which fills the vector registers.
    pub fn solve_lanes<const LANES: usize>(&self, x: &mut [[f64; LANES]]) {
        vectorised!(_ => for i in 0..x.len() {
            let ((first, row, inverse), mut rest) = (self.row(i), x[i]);
            for (entry, known) in row.iter().zip(&x[first..i]) {
                (0..LANES).for_each(|lane| rest[lane] -= entry * known[lane]);
            }
            x[i] = rest.map(|value| value * inverse);
        });
        self.substitute_back(x);
    }

    fn substitute_back<const LANES: usize>(&self, x: &mut [[f64; LANES]]) {
        vectorised!(_ => for i in (0..x.len()).rev() {
            let (first, row, inverse) = self.row(i);
            let known = x[i].map(|value| value * inverse);
            x[i] = known;
            for (entry, rest) in row.iter().zip(&mut x[first..i]) {
                (0..LANES).for_each(|lane| rest[lane] -= entry * known[lane]);
            }
        });
    }
}

/// For rows too short to pay for a call of [`super::dot`].
#[inline(always)]
fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Sparse;
    use crate::testing::{assert_all_close, normals};

    #[test]
    fn both_solves_agree_with_a_dense_one_and_an_indefinite_matrix_is_refused() {
        let (size, values) = (40, normals(1, 40 * 9));
        let band = (0..size).flat_map(|i| (i.max(9) - 9..i).map(move |j| (i, j)));
        let off = band.zip(values).flat_map(|((i, j), value)| [(i, j, value), (j, i, value)]);
        let with = |diagonal| {
            Sparse::from_entries(size, off.clone().chain((0..size).map(|i| (i, i, diagonal))))
        };
        let (matrix, b) = (with(12.0), normals(2, size));
        let expected = matrix.to_dense().lu().solve(&nalgebra::DVector::from(b.clone())).unwrap();
        let factor = Banded::new(size, matrix.entries()).unwrap();
        let (mut x, mut lanes) = (b.clone(), b.iter().map(|&b| [1.0, b]).collect::<Vec<_>>());
        factor.solve(&mut x);
        factor.solve_lanes(&mut lanes);
        assert_all_close(&x, expected.as_slice(), 1e-13);
        assert_all_close(&lanes.iter().map(|pair| pair[1]).collect::<Vec<_>>(), &x, 1e-13);
        assert!(Banded::new(size, with(1.0).entries()).is_err());
    }
}
