//! One sample with its error estimate. With the adjoint solution φ, the error in the quantity is
//! the residual r(φ) = (f, φ) − ((a + δ)∇u, ∇φ). If πφ is φ's interpolant on u's mesh, then
//!
//! - the mesh causes r(φ − πφ),
//! - the truncation causes what it leaves of the local equations, tested with πφ, and
//! - the unfinished iteration causes the rest of r(πφ).

use super::lions::Lions;
use super::problem::{LEAST_COEFFICIENT, Problem};
use super::subdomains::Subdomains;
use crate::error::Result;
use crate::execution::now;
use crate::linalg::{dot, gather};
use serde::{Deserialize, Serialize};

/// φ is only a weight, so it needs few digits.
const ADJOINT_TRUNCATION: f64 = 0.02;
const ADJOINT_CHANGE: f64 = 3e-3;
const ADJOINT_ITERATIONS: usize = 1000;
/// φ comes from a mesh of half the size, which sees three quarters of an error of order h².
const EXTRAPOLATION: f64 = 4.0 / 3.0;

/// h, J and P.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discretisation {
    /// Squares along a subdomain's side.
    pub cells: usize,
    pub iterations: usize,
    pub terms: usize,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Sample {
    pub quantity: f64,
    /// Exact minus computed: from the mesh, the iteration and the truncation.
    pub errors: [f64; 3],
    /// The quantity from a direct solve on the same mesh.
    pub direct: f64,
    /// For the decomposition, the error estimate and the direct solve.
    pub seconds: [f64; 3],
}

pub struct Sampler {
    primal: Lions,
    adjoint: Lions,
    iterations: usize,
    /// For the decomposition alone.
    pub setup_seconds: f64,
}

impl Sampler {
    pub fn new(
        problem: &Problem,
        Discretisation { cells, iterations, terms }: Discretisation,
    ) -> Result<Self> {
        let ratio = problem.perturbation / LEAST_COEFFICIENT;
        let adjoint_terms = (libm::log(ADJOINT_TRUNCATION) / libm::log(ratio)).ceil() as usize;
        let adjoint =
            Lions::new(Subdomains::new(problem, 2 * cells), |part| &part.observer, adjoint_terms)?;
        let start = now();
        let primal = Lions::new(Subdomains::new(problem, cells), |part| &part.source, terms)?;
        Ok(Self { primal, adjoint, iterations, setup_seconds: now() - start })
    }

    pub fn solution(&self, deltas: &[f64]) -> Vec<f64> {
        self.primal.solve(deltas, self.iterations, 0.0).u
    }

    pub fn sample(&self, deltas: &[f64]) -> Result<Sample> {
        let (coarse, fine, start) = (&self.primal.subdomains, &self.adjoint.subdomains, now());
        let iterate = self.primal.solve(deltas, self.iterations, 0.0);
        let (quantity, solved) = (coarse.quantity(&iterate.u), now());

        let phi = self.adjoint.solve(deltas, ADJOINT_ITERATIONS, ADJOINT_CHANGE).u;
        let (m, n) = (coarse.width(), fine.width());
        let interpolant: Vec<f64> = (0..m * m).map(|k| phi[2 * (k / m * n + k % m)]).collect();
        // A new vertex halves a leg, or a diagonal from lower left to upper right.
        let midway = |i: usize, j: usize| {
            0.5 * (iterate.u[j / 2 * m + i / 2] + iterate.u[j.div_ceil(2) * m + i.div_ceil(2)])
        };
        let refined: Vec<f64> = (0..n * n).map(|k| midway(k % n, k / n)).collect();
        let algebraic = coarse.residual(deltas, &iterate.u, &interpolant);
        let mesh = EXTRAPOLATION * (fine.residual(deltas, &refined, &phi) - algebraic);
        let leftovers = coarse.parts.iter().zip(&iterate.truncation);
        let truncation: f64 =
            leftovers.map(|(part, rest)| dot(rest, &gather(&interpolant, &part.vertices))).sum();
        let estimated = now();

        let direct = coarse.quantity(&coarse.solve_directly(deltas)?);
        let seconds = [solved - start, estimated - solved, now() - estimated];
        Ok(Sample { quantity, errors: [mesh, algebraic - truncation, truncation], direct, seconds })
    }
}
