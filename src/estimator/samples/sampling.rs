//! A run at one moment: its model's outline, its settings and its samples so far.

use super::batch::Batch;
use super::detail_sums::DetailSums;
use super::state::{Outdated, State};
use super::tally::Tally;
use crate::estimator::{Method, Outline, Settings, Stop, Target};

/// A correction from fewer samples would add more noise than it removes bias.
pub const USABLE_SAMPLES: u64 = 8;
/// Modelled. Of samples that take longer, a thrifty run makes do with half as many.
const DEAR_SAMPLE_SECONDS: f64 = 0.1;

/// A search's stage is marked in the bits of the seed from this one up, which no run's seed has.
const STAGE_BIT: u32 = 56;

pub struct Sampling {
    pub outline: Outline,
    pub settings: Settings,
    pub state: State,
    pub outdated: Option<Outdated>,
}

impl Sampling {
    pub fn new_tally(&self, level: u32, paired: bool, target: u64) -> Tally {
        let details = DetailSums::new(self.outline.detail_count, self.is_weighted());
        Tally::new(self.outline.quantities.len(), details, level, paired, target)
    }

    pub fn new_search_tally(&self, level: u32, target: u64) -> Tally {
        Tally::new(self.outline.quantities.len(), DetailSums::new(0, false), level, false, target)
    }

    /// Some samples of one of the tallies that are open.
    pub fn batch(&self, tally: &Tally, first: u64, count: u32) -> Batch {
        let search = self.state.search.as_ref();
        let stage = search.map_or(0, |search| u64::from(search.stage) + 1);
        Batch {
            seed: self.settings.seed | stage << STAGE_BIT,
            quasi: self.is_quasi() && search.is_none(),
            level: tally.level,
            paired: tally.paired,
            grouped: self.smooths(),
            tilt: search.map_or(&self.state.tilt, |search| &search.tilt).clone(),
            exploring: search.is_some(),
            first,
            count,
        }
    }

    pub fn is_weighted(&self) -> bool {
        self.outline.weighted || self.state.tilt.is_some()
    }

    pub fn finest(&self) -> u32 {
        self.state.tallies.last().map_or(0, |tally| tally.level)
    }

    pub fn is_quasi(&self) -> bool {
        self.settings.method == Method::Mlqmc
    }

    /// Whether the error is split by cost. MLMC keeps to the textbook's fixed shares.
    pub fn splits_error_by_cost(&self) -> bool {
        self.is_quasi() && self.outline.random
    }

    /// Whether the tolerance applies to the first quantity's mean.
    pub fn aims_at_mean(&self) -> bool {
        self.settings.target == Target::Mean
    }

    /// Whether dear levels get no more samples than the error needs. A tail's error is known too
    /// poorly for that.
    pub fn is_thrifty(&self) -> bool {
        self.splits_error_by_cost() && self.aims_at_mean()
    }

    /// Whether curves, maps and distributions are smoothed, as they are for a tolerance on them.
    pub fn smooths(&self) -> bool {
        self.outline.details.smoothing || !self.aims_at_mean()
    }

    /// The absolute tolerance; zero if the run has none.
    pub fn tolerance(&self, estimate: f64) -> f64 {
        match self.settings.stop {
            Stop::Rmse(tolerance) => tolerance,
            Stop::RelativeRmse(share) => share * estimate.abs(),
            Stop::Seconds(_) | Stop::Samples(_) => 0.0,
        }
    }

    /// From which a correction counts.
    pub fn usable_samples(&self, level: u32) -> u64 {
        let is_dear = self.is_thrifty() && self.outline.cost(level, true) > DEAR_SAMPLE_SECONDS;
        if is_dear { USABLE_SAMPLES / 2 } else { USABLE_SAMPLES }
    }

    /// The levels that count towards the estimate: a new one joins once it has a few samples.
    pub fn usable(&self) -> &[Tally] {
        let ready = |tally: &&Tally| {
            let enough = if tally.paired { self.usable_samples(tally.level) } else { 2 };
            tally.samples >= tally.target.min(enough).max(1)
        };
        &self.state.tallies[..self.state.tallies.iter().take_while(ready).count()]
    }

    /// Whether the samples reach a level that shows every feature of an output.
    pub fn reaches(&self, resolving_level: u32) -> bool {
        // Other numerics may have missed a feature on any level.
        let finest = self.usable().last().filter(|_| self.outdated.is_none());
        finest.is_some_and(|tally| tally.level >= resolving_level)
    }

    /// Whether any level is short of its target.
    pub fn has_work(&self) -> bool {
        self.state.open().iter().any(|tally| tally.target > tally.samples)
    }

    pub fn cost(&self, tally: &Tally) -> f64 {
        self.outline.cost(tally.level, tally.paired)
    }

    /// The modelled seconds spent so far.
    pub fn work(&self) -> f64 {
        self.state.tallies.iter().map(|tally| tally.samples as f64 * self.cost(tally)).sum()
    }
}
