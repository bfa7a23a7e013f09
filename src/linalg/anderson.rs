//! Anderson's acceleration of an iteration x ← x + f(x).
//!
//! Of the last few iterates it takes the combination whose step is least, and steps on from there.
//! On a linear problem that is GMRES.

use super::{combine, dot};
use nalgebra::{SMatrix, SVector};

const DEPTH: usize = 4;
/// Keeps the normal equations solvable when the steps are nearly parallel.
const RIDGE: f64 = 1e-10;

#[derive(Default)]
pub struct Anderson {
    /// The changes in f, and in x + f, from each iterate to the next. The newest of each holds
    /// −f and the move of x less f, until the next step completes it.
    in_step: [Vec<f64>; DEPTH + 1],
    in_image: [Vec<f64>; DEPTH + 1],
    products: SMatrix<f64, { DEPTH + 1 }, { DEPTH + 1 }>,
    steps: usize,
}

impl Anderson {
    pub fn forget(&mut self) {
        self.steps = 0;
    }

    /// Replaces f(x) by the step to take.
    pub fn accelerate(&mut self, step: &mut [f64]) {
        let Self { in_step, in_image, products, steps } = self;
        let slot = |age: usize| (*steps + DEPTH + 1 - age) % (DEPTH + 1);
        let (known, newest, open) = ((*steps).min(DEPTH), slot(1), slot(0));
        if known > 0 {
            combine(1.0, &mut in_step[newest], 1.0, step);
            combine(1.0, &mut in_image[newest], 1.0, step);
        }
        let mut normal = SMatrix::<f64, DEPTH, DEPTH>::identity();
        let mut projections = SVector::<f64, DEPTH>::zeros();
        for (k, old) in (0..known).map(|k| (k, slot(k + 1))) {
            let product = dot(&in_step[newest], &in_step[old]);
            (products[(newest, old)], products[(old, newest)]) = (product, product);
            projections[k] = dot(&in_step[old], step);
            (0..known).for_each(|j| normal[(k, j)] = products[(old, slot(j + 1))]);
            normal[(k, k)] *= 1.0 + RIDGE;
        }
        let weights = normal.cholesky().map_or(SVector::zeros(), |of| of.solve(&projections));
        in_step[open].clear();
        in_step[open].extend(step.iter().map(|entry| -entry));
        (0..known).for_each(|k| combine(1.0, step, -weights[k], &in_image[slot(k + 1)]));
        in_image[open].clear();
        in_image[open].extend(step.iter().zip(&in_step[open]).map(|(moved, less)| moved + less));
        *steps += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_all_close;

    #[test]
    fn it_solves_a_small_linear_problem_on_which_the_plain_iteration_diverges() {
        let (rates, mut x) = ([0.1, 1.5, 2.6], [0.0; 3]);
        let mut anderson = Anderson::default();
        for _ in 0..6 {
            let mut step = [0, 1, 2].map(|k| 1.0 - rates[k] * x[k]);
            anderson.accelerate(&mut step);
            combine(1.0, &mut x, 1.0, &step);
        }
        assert_all_close(&x, &rates.map(f64::recip), 1e-7);
    }
}
