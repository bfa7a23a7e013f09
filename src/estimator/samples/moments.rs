//! Moments of one output on one level, in constant memory.

use serde::{Deserialize, Serialize};

/// Power sums of the difference d = fine − coarse and the sum s = fine + coarse, each measured from
/// its first value so that nothing cancels. Var(fine) − Var(coarse) is the covariance of d and s.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Moments {
    pub(super) origin: [f64; 2],
    /// Σ dⁱ·sʲ at `[i][j]`; so `[0][0]` is the count.
    pub(super) mixed: [[f64; 3]; 3],
    /// Σ d³ and Σ d⁴.
    pub(super) higher: [f64; 2],
}

impl Moments {
    #[inline]
    pub fn add(&mut self, fine: f64, coarse: f64) {
        if self.count() == 0.0 {
            self.origin = [fine - coarse, fine + coarse];
        }
        let (d, s) = (fine - coarse - self.origin[0], fine + coarse - self.origin[1]);
        for (sums, d_power) in self.mixed.iter_mut().zip([1.0, d, d * d]) {
            sums.iter_mut()
                .zip([1.0, s, s * s])
                .for_each(|(sum, s_power)| *sum += d_power * s_power);
        }
        self.higher[0] += d * d * d;
        self.higher[1] += (d * d) * (d * d);
    }

    pub fn merge(&mut self, later: &Self) {
        if self.count() == 0.0 {
            self.origin = later.origin;
        }
        let later = later.shifted([0, 1].map(|k| later.origin[k] - self.origin[k]));
        let sums = self.mixed.as_flattened_mut().iter_mut().chain(&mut self.higher);
        sums.zip(later.mixed.as_flattened().iter().chain(&later.higher)).for_each(|(a, b)| *a += b);
    }

    /// The sums of (d + a)ⁱ·(s + b)ʲ, by the binomial theorem.
    fn shifted(&self, [a, b]: [f64; 2]) -> Self {
        let shift =
            |[m0, m1, m2]: [f64; 3], by: f64| [m0, m1 + by * m0, m2 + by * (2.0 * m1 + by * m0)];
        let rows = self.mixed.map(|row| shift(row, b));
        let columns = [0, 1, 2].map(|j| shift(rows.map(|row| row[j]), a));
        let ([m0, m1, m2], [m3, m4]) = (self.mixed.map(|row| row[0]), self.higher);
        Self {
            origin: [self.origin[0] - a, self.origin[1] - b],
            mixed: [0, 1, 2].map(|i| columns.map(|column| column[i])),
            higher: [
                m3 + a * (3.0 * m2 + a * (3.0 * m1 + a * m0)),
                m4 + a * (4.0 * m3 + a * (6.0 * m2 + a * (4.0 * m1 + a * m0))),
            ],
        }
    }

    fn count(&self) -> f64 {
        self.mixed[0][0]
    }

    /// What cannot be known from so few samples is NaN, unless the model is not `random`.
    pub fn summary(&self, random: bool) -> Summary {
        let n = self.count();
        let Self { origin: [d, s], mixed: m, higher } =
            self.shifted([-self.mixed[1][0] / n, -self.mixed[0][1] / n]);
        let degrees_of_freedom = if random { n - 1.0 } else { n };
        let spread = |sum: f64| {
            if degrees_of_freedom > 0.0 { sum.max(0.0) / degrees_of_freedom } else { f64::NAN }
        };
        Summary {
            count: n,
            mean: d,
            variance: spread(m[2][0]),
            kurtosis: n * higher[1] / (m[2][0] * m[2][0]),
            fine_mean: 0.5 * (s + d),
            fine_variance: spread(0.25 * (m[2][0] + 2.0 * m[1][1] + m[0][2])),
            variance_difference: m[1][1] / degrees_of_freedom,
            variance_difference_variance: spread(m[2][2] - m[1][1] * m[1][1] / n),
        }
    }
}

/// The statistics of a level's correction, and of its fine value.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub count: f64,
    pub mean: f64,
    pub variance: f64,
    pub kurtosis: f64,
    pub fine_mean: f64,
    pub fine_variance: f64,
    /// Var(fine) − Var(coarse), and the variance of one sample's share in it.
    pub variance_difference: f64,
    pub variance_difference_variance: f64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, normals};

    #[test]
    fn merged_moments_match_two_passes_even_far_from_zero() {
        let pairs: Vec<[f64; 2]> =
            normals(1, 600).chunks(2).map(|z| [1e8 + z[0].exp(), 1e8 + z[1] + z[0]]).collect();
        let mut merged = Moments::default();
        for part in pairs.chunks(70) {
            let mut moments = Moments::default();
            part.iter().for_each(|&[fine, coarse]| moments.add(fine, coarse));
            merged.merge(&moments);
        }
        let central = |f: fn(&[f64; 2]) -> f64, power| {
            let mean = pairs.iter().map(f).sum::<f64>() / 300.0;
            pairs.iter().map(|pair| (f(pair) - mean).powi(power)).sum::<f64>()
        };
        let (summary, fine, coarse) =
            (merged.summary(true), central(|p| p[0] - 1e8, 2), central(|p| p[1] - 1e8, 2));
        assert_close(summary.variance, central(|p| p[0] - p[1], 2) / 299.0, 1e-12);
        assert_close(
            summary.kurtosis,
            300.0 * central(|p| p[0] - p[1], 4) / central(|p| p[0] - p[1], 2).powi(2),
            1e-12,
        );
        assert_close(summary.fine_variance, fine / 299.0, 1e-7);
        assert_close(summary.variance_difference, (fine - coarse) / 299.0, 1e-7);
    }
}
