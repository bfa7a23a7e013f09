//! The estimator's state, and how it hands out and takes back work.

use super::bias::{self, Bias, Pace};
use super::statistics::unseen_event_error;
use super::tally::{LevelStatistics, Tally};
use super::{Batch, BatchResult, Method, NO_MAP, Outline, Schedule, Settings, Stop, Target};
use crate::error::{Error, Result};
use crate::phrase::Phrase;

/// A correction from fewer samples would add more noise than it removes bias.
pub const USABLE_SAMPLES: u64 = 8;

pub struct Estimator {
    pub(super) outline: Outline,
    pub(super) settings: Settings,
    pub(super) state: State,
    /// Set if the samples can be shown but not added to.
    pub(super) outdated: Option<Outdated>,
}

pub struct Outdated {
    /// The revision that drew the samples.
    pub numerics: u32,
    pub why: Phrase,
}

/// All that a run has learnt.
#[derive(Clone, Debug)]
pub struct State {
    /// Successive levels, from the coarsest.
    pub(super) tallies: Vec<Tally>,
    /// Whether the coarsest level may still move up.
    pub(super) piloting: bool,
    /// Plain Monte Carlo finds its level by a multilevel run, and keeps the bias of each quantity.
    pub(super) surveyed_bias: Option<Vec<f64>>,
    pub(super) verdict: Option<Verdict>,
    pub(super) seconds: f64,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Met,
    BiasTooLarge,
    BiasUnknown,
    OutOfReach {
        core_hours: f64,
    },
    /// The levels are too coarse to tell the bias.
    Unresolved,
    Outdated,
    /// The target needs more samples of a level than are kept.
    KeptItsFill,
}

impl Estimator {
    pub fn new(outline: Outline, settings: Settings) -> Result<Self> {
        let state = State {
            tallies: Vec::new(),
            piloting: false,
            surveyed_bias: None,
            verdict: None,
            seconds: 0.0,
        };
        let stop = settings.stop.clone();
        let mut estimator = Self::restore(outline, settings, state)?;
        estimator.retarget(stop)?;
        Ok(estimator)
    }

    /// Holds a saved state as it is, until [`Self::retarget`] or [`Self::retire`].
    pub fn restore(outline: Outline, settings: Settings, state: State) -> Result<Self> {
        if outline.quantities.is_empty() || outline.levels.is_empty() {
            return Err(Error::input("a model needs at least one quantity and one level"));
        }
        let first = state.tallies.first().map_or(0, |tally| tally.level);
        let fits = |(k, tally): (usize, &Tally)| {
            (tally.quantities.len(), tally.details.len()) == (outline.quantities.len(), outline.detail_count)
                && (tally.level as usize, tally.paired) == (first as usize + k, k > 0)
                && tally.level < super::model::LEVEL_COUNT
                && tally.batch_size > 0
                && tally.samples <= tally.target
        };
        let surveyed = state.surveyed_bias.as_ref().map_or(outline.quantities.len(), Vec::len);
        if surveyed != outline.quantities.len() || !state.tallies.iter().enumerate().all(fits) {
            return Err(Error::input("the saved samples do not fit this model"));
        }
        Ok(Self { outline, settings, state, outdated: None })
    }

    /// Ends the run for good, with the `settings` that it had and a warning.
    pub fn retire(&mut self, settings: Settings, outdated: Outdated) {
        (self.settings, self.outdated) = (settings, Some(outdated));
        self.state.verdict = Some(Verdict::Outdated);
    }

    /// Changes the stopping rule and keeps every sample.
    pub fn retarget(&mut self, stop: Stop) -> Result<()> {
        if let Some(Outdated { why, .. }) = &self.outdated {
            return Err(Error::input(why.to_string()));
        }
        let settings = Settings { stop, ..self.settings.clone() };
        settings.validate()?;
        if settings.target == Target::Map && self.outline.details.map.is_none() {
            return Err(Error::in_field("estimator.target", NO_MAP));
        }
        settings.validate_work(&self.outline)?;
        let cap = settings.finest_level.or(settings.max_level).filter(|&cap| self.finest() > cap);
        if let Some(cap) = cap {
            return Err(Error::input(format!("the run already has samples above level {cap}")));
        }
        if let Stop::Samples(counts) = &settings.stop
            && let Some(tally) = self
                .state
                .tallies
                .iter()
                .zip(counts.iter().chain([&0]))
                .find(|&(tally, &count)| tally.target > count)
        {
            return Err(Error::in_field(
                "estimator.samples",
                format!("the run already has more on level {}", tally.0.level),
            ));
        }
        (self.settings, self.state.verdict) = (settings, None);
        self.reopen_survey();
        self.plan_if_idle();
        Ok(())
    }

    pub fn outdated(&self) -> Option<&Outdated> {
        self.outdated.as_ref()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    fn plan_if_idle(&mut self) {
        while self.state.verdict.is_none()
            && self.state.tallies.iter().all(|tally| tally.samples == tally.target)
        {
            self.plan_round();
        }
    }

    pub(super) fn finest(&self) -> u32 {
        self.state.tallies.last().map_or(0, |tally| tally.level)
    }

    pub(super) fn is_quasi(&self) -> bool {
        self.settings.method == Method::Mlqmc
    }

    /// The levels that count towards the estimate: a new one joins once it has a few samples.
    pub(super) fn usable(&self) -> &[Tally] {
        let ready = |tally: &&Tally| {
            tally.samples >= tally.target.min(if tally.paired { USABLE_SAMPLES } else { 2 }).max(1)
        };
        &self.state.tallies[..self.state.tallies.iter().take_while(ready).count()]
    }

    pub(super) fn statistics(&self, quantity: usize) -> Vec<LevelStatistics> {
        if let Some(statistics) = self.conditional_statistics(quantity) {
            return statistics;
        }
        self.usable()
            .iter()
            .map(|tally| tally.statistics(quantity, self.outline.random, self.is_quasi()))
            .collect()
    }

    pub(super) fn bias(&self, quantity: usize, levels: &[LevelStatistics]) -> Option<Bias> {
        match &self.state.surveyed_bias {
            Some(sizes) => {
                let size = sizes[quantity];
                Some(Bias {
                    size,
                    evident: size,
                    has_decayed: false,
                    tail_factor: f64::NAN,
                    pace: Pace::Normal,
                })
                .filter(|bias| bias.size.is_finite())
            }
            None => {
                let (level, finest) = (self.usable().last()?.level, levels.last()?.summary);
                let bias = bias::estimate(levels, self.outline.fastest_rates[level as usize])?;
                let least = self.outline.quantities[quantity].least_bias.on(
                    level,
                    finest.fine_mean,
                    levels[0].summary.variance,
                );
                Some(Bias { size: bias.size.max(least), evident: bias.evident.max(least), ..bias })
            }
        }
    }

    /// Whether the finest level shows every feature that an output depends on. The details come
    /// last.
    pub(super) fn resolves(&self, output: usize) -> bool {
        // Other numerics may have missed a feature on any level.
        let finest = self.usable().last().filter(|_| self.outdated.is_none());
        finest.is_some_and(|tally| tally.level >= self.outline.resolving_level(output))
    }

    /// The bias as far as it can be stated.
    pub(super) fn known_bias(&self, quantity: usize, levels: &[LevelStatistics]) -> Option<Bias> {
        let bias = self.bias(quantity, levels).filter(|_| self.resolves(quantity))?;
        let estimate = levels.iter().map(|level| level.summary.mean).sum();
        let is_target = quantity == 0 && self.settings.target == Target::Mean;
        let tolerance = if is_target { self.tolerance(estimate) } else { 0.0 };
        let standard_error = levels.iter().map(|level| level.error_variance).sum::<f64>().sqrt();
        // Stalled corrections do no harm while even their vast tail is within the error.
        let is_harmless = bias.size <= tolerance.max(standard_error);
        (is_harmless || !matches!(bias.pace, Pace::Stalled(_))).then_some(bias)
    }

    pub(super) fn unseen_event_error(&self, quantity: usize, levels: &[LevelStatistics]) -> f64 {
        let scale = if self.outline.random { self.outline.quantities[quantity].full_scale } else { 0.0 };
        unseen_event_error(levels, scale)
    }

    pub(super) fn cost(&self, tally: &Tally) -> f64 {
        self.outline.cost(tally.level, tally.paired)
    }

    /// The modelled seconds spent so far.
    pub(super) fn work(&self) -> f64 {
        self.state.tallies.iter().map(|tally| tally.samples as f64 * self.cost(tally)).sum()
    }
}

impl Schedule for Estimator {
    /// Serves the level that lags most, so that all grow in proportion. Levels whose samples are
    /// larger than a batch run ahead, so that a round does not end waiting for one of them.
    fn next_batch(&mut self, has_room: &dyn Fn(u32) -> bool) -> Option<Batch> {
        let lag = |tally: &Tally| {
            let remaining = (tally.target - tally.issued()) as f64 / tally.target as f64;
            (if tally.batch_size == 1 { 0.05 } else { 0.0 }) + remaining
        };
        let (seed, quasi, grouped) = (self.settings.seed, self.is_quasi(), self.smooths());
        let open = self
            .state
            .tallies
            .iter_mut()
            .filter(|tally| tally.issued() < tally.target && has_room(tally.level));
        let tally = open.rev().max_by(|a, b| lag(a).total_cmp(&lag(b)))?;
        let (first, count) =
            (tally.issued(), (tally.target - tally.issued()).min(u64::from(tally.batch_size)));
        tally.in_flight += count;
        Some(Batch {
            seed,
            quasi,
            level: tally.level,
            paired: tally.paired,
            grouped,
            first,
            count: count as u32,
        })
    }

    fn submit(&mut self, result: BatchResult) {
        let owns = |tally: &&mut Tally| {
            (tally.level, tally.paired) == (result.batch.level, result.batch.paired)
        };
        if let Some(tally) = self.state.tallies.iter_mut().find(owns) {
            tally.submit(result);
            self.plan_if_idle();
        }
    }

    fn add_seconds(&mut self, seconds: f64) {
        if self.is_finished() {
            return;
        }
        self.state.seconds += seconds;
        if matches!(self.settings.stop, Stop::Seconds(budget) if self.state.seconds >= budget) {
            self.cut_round_short();
            self.plan_if_idle();
        }
    }

    fn is_finished(&self) -> bool {
        self.state.verdict.is_some()
    }
}
