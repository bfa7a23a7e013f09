//! Preconditioned conjugate gradients.

use crate::error::{Error, Result};
use crate::simd::vectorised;
use fearless_simd::{f64x8, prelude::*};

/// A symmetric positive definite matrix A with a symmetric approximate inverse B.
pub trait PreconditionedSystem {
    /// y = A·x
    fn apply(&mut self, x: &[f64], y: &mut [f64]);
    /// z = B·r
    fn precondition(&mut self, r: &[f64], z: &mut [f64]);
}

/// The iteration's scratch vectors.
#[derive(Default)]
pub struct ConjugateGradients {
    residual: Vec<f64>,
    direction: Vec<f64>,
    /// B·r and A·p in turn.
    product: Vec<f64>,
    /// From this iteration on, give up as soon as the pace is too slow to finish in time.
    pub patience: Option<u32>,
    /// Of the latest solve, finished or not.
    pub iterations: u32,
}

impl ConjugateGradients {
    /// Solves A·x = b from x = 0 until ‖b − A·x‖ ≤ `tolerance`·‖b‖, and counts the iterations.
    pub fn solve(
        &mut self,
        system: &mut dyn PreconditionedSystem,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
        max_iterations: u32,
    ) -> Result<u32> {
        let Self { residual: r, direction: p, product: w, patience, iterations } = self;
        for vector in [&mut *p, &mut *w] {
            vector.clear();
            vector.resize(b.len(), 0.0);
        }
        b.clone_into(r);
        x.fill(0.0);
        let initial = dot(b, b).sqrt();
        if initial == 0.0 {
            return Ok(0);
        }
        let (mut previous, mut relative) = (f64::INFINITY, 1.0);
        for iteration in 1..=max_iterations {
            *iterations = iteration;
            system.precondition(r, w);
            let r_dot_z = dot(r, w);
            combine(r_dot_z / previous, p, 1.0, w);
            system.apply(p, w);
            let alpha = r_dot_z / dot(p, w);
            if !(alpha.is_finite() && alpha > 0.0) {
                return Err(Error::failure("conjugate gradients broke down"));
            }
            combine(1.0, x, alpha, p);
            combine(1.0, r, -alpha, w);
            (previous, relative) = (r_dot_z, dot(r, r).sqrt() / initial);
            if relative <= tolerance {
                return Ok(iteration);
            }
            let on_pace = || libm::pow(tolerance, f64::from(iteration) / f64::from(max_iterations));
            if patience.is_some_and(|least| iteration >= least) && relative > on_pace() {
                break;
            }
        }
        Err(Error::failure(format!(
            "the relative residual was still {relative:.1e} after {iterations} iterations"
        )))
    }
}

/// x = a·x + b·y
pub fn combine(a: f64, x: &mut [f64], b: f64, y: &[f64]) {
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks_mut::<8>(), y.as_chunks::<8>());
    vectorised!(simd => for (x, y) in x.iter_mut().zip(y) {
        (f64x8::from_slice(simd, x) * a + f64x8::from_slice(simd, y) * b).store_slice(x);
    });
    x_rest.iter_mut().zip(y_rest).for_each(|(x, y)| *x = *x * a + y * b);
}

/// Eight running sums on any processor, so that the order of the additions is fixed.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let sums: [f64; 8] = vectorised!(simd => {
        let mut sums = f64x8::splat(simd, 0.0);
        for (a, b) in a.iter().zip(b) {
            sums += f64x8::from_slice(simd, a) * f64x8::from_slice(simd, b);
        }
        sums.into()
    });
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
