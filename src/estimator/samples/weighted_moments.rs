//! Moments of one output of weighted samples on one level, in constant memory.

use nalgebra::{Matrix3, Vector3};
use serde::{Deserialize, Serialize};

/// The sums of x = w_fine·p(fine) − w_coarse·p(coarse), and of x·xᵀ, where p(q) holds the powers 0,
/// 1 and 2 of q − `origin`. A weighted mean or variance is, to first order, a linear function of x.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct WeightedMoments {
    pub(super) origin: f64,
    pub(super) count: f64,
    pub(super) sums: [f64; 3],
    pub(super) products: [[f64; 3]; 3],
}

/// The x of one sample.
pub fn weighted_powers([fine, coarse]: [f64; 2], weights: [f64; 2]) -> [f64; 3] {
    let powers = |q: f64| Vector3::new(1.0, q, q * q);
    (weights[0] * powers(fine) - weights[1] * powers(coarse)).into()
}

impl WeightedMoments {
    pub fn add(&mut self, values: [f64; 2], weights: [f64; 2]) {
        let x = Vector3::from(weighted_powers([0.0, values[1] - values[0]], weights));
        let products = (x * x.transpose()).into();
        self.merge(&Self { origin: values[0], count: 1.0, sums: x.into(), products });
    }

    pub fn merge(&mut self, later: &Self) {
        if self.count == 0.0 {
            self.origin = later.origin;
        }
        let later = later.about(self.origin);
        self.count += later.count;
        self.sums = (Vector3::from(self.sums) + Vector3::from(later.sums)).into();
        self.products = (Matrix3::from(self.products) + Matrix3::from(later.products)).into();
    }

    /// A value of the first sample, from which the powers lose no digits.
    pub fn origin(&self) -> f64 {
        self.origin
    }

    /// The same sums from another origin, by the binomial theorem.
    pub fn about(&self, origin: f64) -> Self {
        let by = self.origin - origin;
        let shift = Matrix3::new(1.0, 0.0, 0.0, by, 1.0, 0.0, by * by, 2.0 * by, 1.0);
        Self {
            origin,
            count: self.count,
            sums: (shift * Vector3::from(self.sums)).into(),
            products: (shift * Matrix3::from(self.products) * shift.transpose()).into(),
        }
    }

    /// The mean of x.
    pub fn means(&self) -> [f64; 3] {
        self.sums.map(|sum| sum / self.count)
    }

    /// The mean of `coefficients`·x, and the variance of that mean.
    pub fn of_combination(&self, coefficients: [f64; 3]) -> [f64; 2] {
        let (c, n) = (Vector3::from(coefficients), self.count);
        let (sum, squares) =
            (c.dot(&Vector3::from(self.sums)), c.dot(&(Matrix3::from(self.products) * c)));
        [sum / n, (squares - sum * sum / n).max(0.0) / (n * (n - 1.0))]
    }
}
