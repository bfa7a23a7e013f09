//! A mean over some of the samples: μ = E[I·Q]/E[I], where I says whether Q has a value.
//!
//! Both are telescoping sums. By the delta method μ has the errors of the mean of
//! μ + I·(Q − μ)/E[I], so the estimator plans and judges with that variable as with any other.

use crate::estimator::samples::{LevelStatistics, QuantityTally, Sampling};

/// A sample's value if the time never comes.
pub const NEVER: f64 = -1.0;

pub struct Ratio {
    /// E[I·Q]
    pub numerator: f64,
    /// E[I]
    pub denominator: f64,
}

impl Ratio {
    /// For a function of one quantity, which need not have a value in every sample.
    pub fn of(run: &Sampling, quantity: usize, value: &dyn Fn(f64) -> Option<f64>) -> Self {
        let mean = |of: &dyn Fn(f64) -> f64| total(&statistics_of(run, quantity, of));
        Self {
            numerator: mean(&|q| value(q).unwrap_or(0.0)),
            denominator: mean(&|q| f64::from(value(q).is_some())),
        }
    }

    /// The statistics of the variable that stands for the ratio.
    pub fn linearised(
        &self,
        run: &Sampling,
        quantity: usize,
        value: &dyn Fn(f64) -> Option<f64>,
    ) -> Vec<LevelStatistics> {
        let mean = self.numerator / self.denominator;
        statistics_of(run, quantity, &|q| {
            value(q).map_or(mean, |value| mean + (value - mean) / self.denominator)
        })
    }
}

/// Of a function of the samples that are kept.
pub fn statistics_of(
    run: &Sampling,
    quantity: usize,
    of: &dyn Fn(f64) -> f64,
) -> Vec<LevelStatistics> {
    let (random, quasi, mut levels) = (run.outline.random, run.is_quasi(), Vec::new());
    for tally in run.usable() {
        let (kept, mut sums) = (&tally.quantities[quantity].kept, QuantityTally::default());
        for (index, &[fine, coarse]) in (0..).zip(kept) {
            sums.add(index, [of(fine), if tally.paired { of(coarse) } else { 0.0 }], quasi);
        }
        levels.push(tally.statistics_of(&sums, kept.len() as u64, random, quasi));
    }
    levels
}

/// The telescoping sum.
pub fn total(levels: &[LevelStatistics]) -> f64 {
    levels.iter().map(|level| level.summary.mean).sum()
}

pub fn standard_error(levels: &[LevelStatistics]) -> f64 {
    levels.iter().map(|level| level.error_variance).sum::<f64>().sqrt()
}
