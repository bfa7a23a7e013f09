//! A waiting time T for something that need not happen, such as the arrival of a plume.
//!
//! Its mean is that over the samples in which it does: μ = E[T·I]/p, where I says whether it does
//! and p = E[I]. Both are telescoping sums. By the delta method μ has the errors of the mean of
//! μ + (T − μ)·I/p, so the estimator plans and judges with that variable.

use super::report::Chance;
use super::statistics::{known, unseen_event_error};
use super::tally::{LevelStatistics, QuantityTally, Tally};
use super::{Estimator, bias};

/// A sample's value if the time never comes.
pub const NEVER: f64 = -1.0;
/// A mean of fewer times has no error that could be trusted.
const FEWEST_TIMES: usize = 16;

pub enum Outcome {
    /// Or the quantity is no waiting time.
    Always,
    Sometimes {
        mean: f64,
        chance: f64,
    },
    /// Or so seldom that nothing can be said of when.
    Never,
}

impl Estimator {
    pub(super) fn outcome(&self, quantity: usize) -> Outcome {
        let (Some(finest), true) = (self.usable().last(), self.outline.waiting_times[quantity])
        else {
            return Outcome::Always;
        };
        if !self.outline.random {
            // Where only the coarser levels miss it, their corrections ask for finer ones.
            let is_never =
                finest.quantities[quantity].kept.first().is_some_and(|pair| pair[0] == NEVER);
            return if is_never { Outcome::Never } else { Outcome::Always };
        }
        if !self
            .usable()
            .iter()
            .any(|tally| tally.quantities[quantity].kept.as_flattened().contains(&NEVER))
        {
            return Outcome::Always;
        }
        let mean = |of: &dyn Fn(f64) -> f64| sum(&self.statistics_of(quantity, of));
        let (chance, total) = (mean(&|time| f64::from(time != NEVER)), mean(&|time| time.max(0.0)));
        let times = |tally: &Tally| {
            tally.quantities[quantity].kept.iter().filter(|pair| pair[0] != NEVER).count()
        };
        let times: usize = self.usable().iter().map(times).sum();
        match times >= FEWEST_TIMES && chance > 0.0 && total >= 0.0 {
            true => Outcome::Sometimes { mean: total / chance, chance },
            false => Outcome::Never,
        }
    }

    /// `None` if the tallies' own will do.
    pub(super) fn conditional_statistics(&self, quantity: usize) -> Option<Vec<LevelStatistics>> {
        match self.outcome(quantity) {
            Outcome::Always => None,
            Outcome::Never => Some(self.statistics_of(quantity, &|_| 0.0)),
            Outcome::Sometimes { mean, chance } => Some(self.statistics_of(quantity, &|time| {
                if time == NEVER { mean } else { mean + (time - mean) / chance }
            })),
        }
    }

    /// That a waiting time never ends.
    pub(super) fn chance_of_never(&self, quantity: usize) -> Option<Chance> {
        let level = self.usable().last().filter(|_| self.outline.waiting_times[quantity])?.level;
        let levels = self.statistics_of(quantity, &|time| f64::from(time == NEVER));
        let error = levels.iter().map(|level| level.error_variance).sum::<f64>().sqrt();
        // Coarse levels blur a peak, so what they have never seen says little.
        let witnesses = if error == 0.0 && sum(&levels) == 1.0 { levels.len() - 1 } else { 0 };
        let certain = unseen_event_error(&levels[..1], f64::from(self.outline.random));
        let unseen = certain * levels[0].summary.count / levels[witnesses].summary.count;
        let bias = bias::estimate(&levels, self.outline.fastest_rates[level as usize]);
        Some(Chance {
            probability: sum(&levels).clamp(0.0, 1.0),
            standard_error: known(if error < unseen { unseen } else { error }),
            bias: bias.filter(|_| self.resolves(quantity)).map(|bias| bias.size.min(1.0)),
        })
    }

    /// Of a function of the samples that are kept.
    fn statistics_of(&self, quantity: usize, of: &dyn Fn(f64) -> f64) -> Vec<LevelStatistics> {
        let mut levels = Vec::new();
        for tally in self.usable() {
            let (kept, mut sums) = (&tally.quantities[quantity].kept, QuantityTally::default());
            for (index, &[fine, coarse]) in (0..).zip(kept) {
                sums.add(
                    index,
                    [of(fine), if tally.paired { of(coarse) } else { 0.0 }],
                    self.is_quasi(),
                );
            }
            levels.push(tally.statistics_of(
                &sums,
                kept.len() as u64,
                self.outline.random,
                self.is_quasi(),
            ));
        }
        levels
    }
}

fn sum(levels: &[LevelStatistics]) -> f64 {
    levels.iter().map(|level| level.summary.mean).sum()
}
