//! −div((a + δ)∇u) = f on the unit square with u = 0 around it, where δ is a random constant on
//! each of D × D subdomains. The quantity is the mean of u over the subdomain at the centre.

use crate::estimator::Draw;
use crate::mesh::Point;
use std::f64::consts::{PI, SQRT_2};

/// The least value of a, in both problems.
pub const LEAST_COEFFICIENT: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Problem {
    /// If so, a = 1 and u = sin Dπx·sin Dπy / (1 + δ). Otherwise a = 1 + x and f = 1.
    pub manufactured: bool,
    /// D
    pub side: usize,
    /// Each δ is uniform between ± this.
    pub perturbation: f64,
}

impl Problem {
    pub fn coefficient(&self, [x, _]: Point) -> f64 {
        LEAST_COEFFICIENT + if self.manufactured { 0.0 } else { x }
    }

    pub fn source(&self, [x, y]: Point) -> f64 {
        let k = PI * self.side as f64;
        if self.manufactured { 2.0 * k * k * libm::sin(k * x) * libm::sin(k * y) } else { 1.0 }
    }

    /// Subdomains are numbered row by row.
    pub fn observed_subdomain(&self) -> usize {
        self.side / 2 * (self.side + 1)
    }

    pub fn perturbations(&self, seed: u64, sample: u64) -> Vec<f64> {
        let mut draw = Draw::new(seed, 0, sample, false);
        (0..self.side.pow(2))
            .map(|_| self.perturbation * libm::erf(draw.normal() / SQRT_2))
            .collect()
    }

    /// P(Q ≤ x) for the manufactured problem, where Q = 4/(π²·(1 + δ)).
    pub fn exact_distribution(&self, x: f64) -> Option<f64> {
        let least_delta = 4.0 / (PI * PI * x.max(1e-300)) - 1.0;
        self.manufactured.then(|| (0.5 - 0.5 * least_delta / self.perturbation).clamp(0.0, 1.0))
    }
}
