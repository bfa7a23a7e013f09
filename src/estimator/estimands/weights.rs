//! Whether a model's own weights can carry an estimate.
//!
//! The error of a weighted mean is itself a weighted mean. When a few samples hold all the weight,
//! they agree with their own mean, and the error that they state is far too small.

use crate::estimator::samples::{Sampling, Tally};
use crate::estimator::{FAILED, LEAST_WEIGHT};

/// The effective samples that the coarsest level needs before its error is a ground for a plan.
pub const ENOUGH_EFFECTIVE: f64 = 100.0;
/// With a smaller share of effective samples, those are not waited for.
const LEAST_SHARE: f64 = 0.01;
/// Fewer give no error, unless they are at least this share of a short run.
const FEWEST_EFFECTIVE: f64 = 20.0;
const SHARE_OF_A_SHORT_RUN: f64 = 0.2;
/// If more samples fail, the rest do not stand for the posterior.
const MOST_FAILED_SHARE: f64 = 0.1;
/// A share is judged from so many failures on.
const FEWEST_FAILURES: u64 = 5;
/// The bias from failures is taken to be so many standard deviations, times their share. Those
/// soils would have had large weights, and are unlike the others.
const HARM_OF_A_FAILURE: f64 = 3.0;

/// One level's weights.
#[derive(Clone, Copy)]
pub struct Weights {
    pub level: u32,
    pub count: f64,
    /// Kish's (Σw)²/Σw²: as many equal weights would give the same error.
    pub effective: f64,
    /// The samples of which the fine member failed, and those of which either did.
    pub failed: u64,
    pub incomplete: u64,
}

impl Weights {
    /// `None` if the model has no weights of its own.
    pub fn of(run: &Sampling, tally: &Tally) -> Option<Self> {
        if !run.outline.weighted {
            return None;
        }
        let fine = tally.weights.iter().map(|pair| pair[0]).filter(|&w| w > LEAST_WEIGHT);
        let (sum, squares) = fine.fold((0.0, 0.0), |(sum, squares), w| (sum + w, squares + w * w));
        let failures = |members: usize| {
            tally.weights.iter().filter(|pair| pair[..members].contains(&FAILED)).count() as u64
        };
        Some(Self {
            level: tally.level,
            count: tally.weights.len() as f64,
            effective: if squares > 0.0 { sum * sum / squares } else { 0.0 },
            failed: failures(1),
            incomplete: failures(1 + usize::from(tally.paired)),
        })
    }

    /// From the coarsest level up.
    pub fn by_level(run: &Sampling) -> impl Iterator<Item = Self> {
        run.usable().iter().filter_map(|tally| Self::of(run, tally))
    }

    pub fn fails_too_often(&self) -> bool {
        self.failed >= FEWEST_FAILURES && self.failed as f64 > MOST_FAILED_SHARE * self.count
    }

    /// Whether further samples are no remedy.
    pub fn is_hopeless(&self) -> bool {
        self.effective < ENOUGH_EFFECTIVE.min(LEAST_SHARE * self.count) || self.fails_too_often()
    }
}

/// The first level whose weights allow no error to be stated.
pub fn collapse(run: &Sampling) -> Option<Weights> {
    let is_thin =
        |of: &Weights| of.effective < FEWEST_EFFECTIVE.min(SHARE_OF_A_SHORT_RUN * of.count);
    let coarsest = Weights::by_level(run).next().filter(is_thin);
    coarsest.or_else(|| Weights::by_level(run).find(Weights::is_hopeless))
}

/// What the samples that failed may shift, in standard deviations. A coarser level's failures
/// cancel in the telescoping sum, so the corrections stand for the finest level.
pub fn bias_of_failures(run: &Sampling) -> f64 {
    let levels = Weights::by_level(run).skip(usize::from(run.usable().len() > 1));
    let (failed, count) = levels.fold((0, 0.0), |(f, n), of| (f + of.failed, n + of.count));
    if failed > 0 { HARM_OF_A_FAILURE * failed as f64 / count } else { 0.0 }
}
