//! Simple kriging from a few point measurements, with K their covariance matrix.

use super::Correlation;
use crate::mesh::{Point, difference};
use nalgebra::DMatrix;

/// Added to K's diagonal, so that close measurements of a smooth field can be solved for.
const JITTER: f64 = 1e-9;

/// A measurement of the unit field.
#[derive(Clone, Copy, PartialEq)]
pub struct Measurement {
    pub at: Point,
    pub value: f64,
    pub error_variance: f64,
}

pub struct Kriging {
    pub measurements: Vec<Measurement>,
    pub(super) covariance: DMatrix<f64>,
    /// The lower Cholesky factor of `covariance`.
    factor: DMatrix<f64>,
}

/// Each score is standard normal if the measurements come from the field.
pub struct CrossValidation {
    /// The measurements' best estimate of the field's mean, which should be 0.
    pub mean: f64,
    pub mean_score: f64,
    /// Each measurement against what the others predict, whatever the mean.
    pub scores: Vec<f64>,
}

impl Kriging {
    pub fn new(correlation: &Correlation, measurements: Vec<Measurement>) -> Self {
        let covariance = DMatrix::from_fn(measurements.len(), measurements.len(), |i, j| {
            let own = if i == j { measurements[i].error_variance + JITTER } else { 0.0 };
            correlation.at_offset(difference(measurements[i].at, measurements[j].at)) + own
        });
        Self { factor: cholesky(covariance.clone(), 0.0).0, covariance, measurements }
    }

    /// x = L⁻¹·x
    fn forward(&self, x: &mut [f64]) {
        for i in 0..x.len() {
            let rest = x[i] - (0..i).map(|j| self.factor[(i, j)] * x[j]).sum::<f64>();
            x[i] = if self.factor[(i, i)] > 0.0 { rest / self.factor[(i, i)] } else { 0.0 };
        }
    }

    /// x = K⁻¹·x
    pub(super) fn solve(&self, x: &mut [f64]) {
        self.forward(x);
        for i in (0..x.len()).rev().filter(|&i| self.factor[(i, i)] > 0.0) {
            x[i] = (x[i] - (i + 1..x.len()).map(|j| self.factor[(j, i)] * x[j]).sum::<f64>())
                / self.factor[(i, i)];
        }
    }

    /// Ordinary kriging's check of the measurements, after Dubrule: with u = K⁻¹·1, the matrix
    /// P = K⁻¹ − u·uᵀ/(1ᵀ·u) gives each one's miss against all others as (P·z)ᵢ/√Pᵢᵢ.
    pub fn cross_validation(&self) -> CrossValidation {
        let count = self.measurements.len();
        let solved = |entry: &dyn Fn(usize) -> f64| {
            let mut x: Vec<f64> = (0..count).map(entry).collect();
            self.solve(&mut x);
            x
        };
        let (u, weights) = (solved(&|_| 1.0), solved(&|i| self.measurements[i].value));
        let precision: f64 = u.iter().sum();
        let mean = weights.iter().sum::<f64>() / precision;
        let score = |i: usize| match solved(&|j| f64::from(i == j))[i] - u[i] * u[i] / precision {
            own if count > 1 && own > 0.0 => (weights[i] - mean * u[i]) / own.sqrt(),
            _ => 0.0,
        };
        CrossValidation {
            mean,
            mean_score: mean * precision.sqrt(),
            scores: (0..count).map(score).collect(),
        }
    }

    /// The kriging variance at a point: 1 − cᵀ·K⁻¹·c.
    pub fn variance(&self, correlation: &Correlation, at: Point) -> f64 {
        let mut c: Vec<f64> =
            self.measurements.iter().map(|m| correlation.at_offset(difference(at, m.at))).collect();
        self.forward(&mut c);
        (1.0 - c.iter().map(|c| c * c).sum::<f64>()).max(0.0)
    }
}

/// The lower factor of a matrix that may be singular, from its lower triangle, and the size of its
/// most negative pivot. Pivots up to `least` count as zero; nalgebra's factorisation would give up.
pub(super) fn cholesky(mut matrix: DMatrix<f64>, least: f64) -> (DMatrix<f64>, f64) {
    let mut defect = 0.0_f64;
    for j in 0..matrix.nrows() {
        let reduced = |matrix: &DMatrix<f64>, i: usize| {
            matrix[(i, j)] - (0..j).map(|k| matrix[(i, k)] * matrix[(j, k)]).sum::<f64>()
        };
        let pivot = reduced(&matrix, j);
        defect = defect.max(-pivot);
        for i in j..matrix.nrows() {
            matrix[(i, j)] = if pivot > least { reduced(&matrix, i) / pivot.sqrt() } else { 0.0 };
        }
    }
    (matrix, defect)
}
