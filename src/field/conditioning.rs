//! Conditioning on a few point measurements (simple kriging), done on the noise.
//!
//! The field is linear in its noise ξ, and the measured values are z = Aᵀξ + R·η: the part that the
//! pixel averages explain, and an independent rest. If K = Cov(z), then
//!
//! ξ + A·K⁻¹·(z_measured − Aᵀξ − R·η)
//!
//! has the law of ξ given the measurements. So each level has the pixel averages of one and the
//! same conditioned field, and coarse partners stay consistent.

use super::kriging::{Kriging, cholesky};
use crate::linalg::{combine, dot};
use nalgebra::DMatrix;

/// The matrices A and R for one embedding.
pub struct Conditioning {
    /// The columns of A.
    responses: Vec<Vec<f64>>,
    rest: DMatrix<f64>,
    /// How far K − AᵀA is from positive. It is positive if the periodic grid is large enough.
    pub defect: f64,
}

impl Conditioning {
    pub fn new(kriging: &Kriging, responses: Vec<Vec<f64>>) -> Self {
        let mut unexplained = kriging.covariance.clone();
        for (i, j) in (0..responses.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            unexplained[(i, j)] -= dot(&responses[i], &responses[j]);
        }
        let (rest, defect) = cholesky(unexplained, 1e-8);
        Self { responses, rest, defect }
    }

    /// Turns a gradient by the conditioned noise into that by ξ and η.
    pub fn pull_back(&self, kriging: &Kriging, gradient: &mut Vec<f64>) {
        let mut weights: Vec<f64> =
            self.responses.iter().map(|response| dot(response, gradient)).collect();
        kriging.solve(&mut weights);
        for (response, &weight) in self.responses.iter().zip(&weights) {
            combine(1.0, gradient, -weight, response);
        }
        let by_rest =
            |j: usize| -(j..weights.len()).map(|i| self.rest[(i, j)] * weights[i]).sum::<f64>();
        gradient.extend((0..weights.len()).map(by_rest));
    }

    /// `extra` holds η, one more normal for each measurement, and is used as scratch.
    pub fn apply(&self, kriging: &Kriging, noise: &mut [f64], extra: &mut [f64]) {
        for i in (0..extra.len()).rev() {
            let rest: f64 = (0..=i).map(|j| self.rest[(i, j)] * extra[j]).sum();
            extra[i] = kriging.measurements[i].value - dot(&self.responses[i], noise) - rest;
        }
        kriging.solve(extra);
        self.responses
            .iter()
            .zip(&*extra)
            .for_each(|(response, &weight)| combine(1.0, noise, weight, response));
    }
}
