//! A weighted mean μ = E[w·Q]/E[w]. A sample in which Q has no value has the weight zero.
//!
//! Both expectations are telescoping sums. By the delta method μ has the errors of the mean of
//! μ + w·(Q − μ)/E[w], so the estimator plans and judges with that variable as with any other.

use crate::estimator::samples::{LevelStatistics, QuantityTally, Sampling};

pub struct Ratio {
    pub mean: f64,
    /// E[w]
    pub denominator: f64,
    /// Of the variable that stands for the ratio.
    pub levels: Vec<LevelStatistics>,
}

impl Ratio {
    /// For a function of one quantity.
    pub fn of(run: &Sampling, quantity: usize, value: &dyn Fn(f64) -> Option<f64>) -> Self {
        let expectation = |of: &dyn Fn(f64) -> f64| {
            total(&statistics_of(run, quantity, &|q, w| value(q).map_or(0.0, |q| w * of(q))))
        };
        let denominator = expectation(&|_| 1.0);
        let mean = expectation(&|q| q) / denominator;
        let linearised = |q, w: f64| value(q).map_or(mean, |q| mean + w * (q - mean) / denominator);
        Self { mean, denominator, levels: statistics_of(run, quantity, &linearised) }
    }
}

/// E[w], by which weights are normalised. It is 1 without them.
pub fn mean_weight(run: &Sampling) -> f64 {
    if run.is_weighted() { total(&statistics_of(run, 0, &|_, weight| weight)) } else { 1.0 }
}

/// Of a function of the value and the weight, in the samples that are kept.
pub fn statistics_of(
    run: &Sampling,
    quantity: usize,
    of: &dyn Fn(f64, f64) -> f64,
) -> Vec<LevelStatistics> {
    let (random, quasi, mut levels) = (run.outline.random, run.is_quasi(), Vec::new());
    for tally in run.usable() {
        let (kept, mut sums) = (&tally.quantities[quantity].kept, QuantityTally::default());
        for (index, &[fine, coarse]) in kept.iter().enumerate() {
            let weights = tally.weights_of(index);
            let coarse = if tally.paired { of(coarse, weights[1]) } else { 0.0 };
            sums.add(index as u64, [of(fine, weights[0]), coarse], quasi);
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
