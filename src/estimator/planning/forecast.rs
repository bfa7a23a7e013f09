//! The work that a run to its tolerance would take from each coarsest level.
//!
//! Σ √(V·C) over the levels at hand leaves out that a higher start needs two corrections above it.
//! At a loose tolerance those cost far more than the start saves.

use super::error_budget::SAMPLING_SHARE;
use super::levels::{level_cap, pilot_samples_from};
use crate::estimator::estimands::{Assessment, variance_rate};
use crate::estimator::samples::{LevelStatistics, Sampling};

/// A pilot run's bias is mostly its noise. This share of it is taken to stay.
const REAL_SHARE: f64 = 0.25;

pub struct Forecast<'a> {
    run: &'a Sampling,
    /// Of each level's term, and of what it would be as the coarsest.
    variances: &'a [[f64; 2]],
    /// By which the variance falls on each further level.
    decay: f64,
    goal: f64,
    /// That the features and the bias are likely to ask for.
    finest: u32,
}

impl<'a> Forecast<'a> {
    /// `None` without a tolerance.
    pub fn new(
        run: &'a Sampling,
        now: &Assessment,
        levels: &[LevelStatistics],
        variances: &'a [[f64; 2]],
    ) -> Option<Self> {
        let tolerance = Some(run.tolerance(now.estimate)).filter(|&tolerance| tolerance > 0.0)?;
        // To first order, and until the bias is within the whole tolerance.
        let bias = now.evident_bias.max(REAL_SHARE * now.bias?);
        let for_bias = libm::log2(bias / tolerance).ceil().clamp(0.0, 32.0) as u32;
        let resolving = Some(now.resolving_level).filter(|&level| level <= level_cap(run));
        let rate = variance_rate(&levels[1..]).map_or(1.0, |rate| rate.value.clamp(1.0, 2.0));
        Some(Self {
            run,
            variances,
            decay: libm::exp2(rate),
            goal: SAMPLING_SHARE * tolerance * tolerance,
            finest: (run.finest() + for_bias).max(resolving.unwrap_or(0)),
        })
    }

    /// In modelled seconds, without the first `dropped` levels and with so many `corrections`. The
    /// coarsest level's variance falls by the `gain`.
    pub fn work(&self, dropped: usize, corrections: u32, gain: f64) -> f64 {
        let (run, last) = (self.run, self.variances.len() - 1);
        let first = run.state.tallies[0].level + dropped as u32;
        let term = |(level, k): (u32, usize)| {
            let beyond = self.decay.powi(k.saturating_sub(last) as i32);
            let variance = match level == first {
                true => self.variances[k][usize::from(k > 0)] / gain,
                false => self.variances[k.min(last)][0] / beyond,
            };
            (variance, run.outline.cost(level, level > first))
        };
        let levels = first..=self.finest.max(first + corrections).min(level_cap(run));
        let terms: Vec<(f64, f64)> = levels.zip(dropped..).map(term).collect();
        let effort: f64 = terms.iter().map(|(v, c)| (v * c).sqrt()).sum();
        let work = |(position, &(v, c)): (usize, &(f64, f64))| {
            let least = pilot_samples_from(run, first, position) as f64;
            c * least.max((v / c).sqrt() * effort / self.goal)
        };
        terms.iter().enumerate().map(work).sum()
    }
}
