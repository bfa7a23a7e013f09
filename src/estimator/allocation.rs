//! How many samples each level gets, and in what batches.

use super::assessment::{Assessment, SAMPLING_SHARE};
use super::draw::RANDOMISATIONS;
use super::tally::{KEPT_SAMPLES, LevelStatistics, Tally};
use super::{Estimator, Target};

/// Aiming a little high saves a tail of tiny rounds.
const SURPLUS: f64 = 1.02;
/// Counts stay exact as floating-point numbers.
const MOST_SAMPLES: f64 = 1e15;
/// Enough to keep any number of cores busy to the end of a round.
const BATCHES_A_ROUND: f64 = 100.0;
/// Modelled seconds: long against a message between workers, and short enough to stop at once.
const SHORTEST_BATCH: f64 = 1e-3;
const LONGEST_BATCH: f64 = 0.025;
/// The seconds that each detail adds to a sample.
const DETAIL_SECONDS: f64 = 1e-8;
/// The seconds that each detail adds to the shortest batch, so that merging stays a small share.
const MERGE_SECONDS: f64 = 2e-6;
/// Bounds the size of a batch's result.
const LARGEST_BATCH: f64 = 65_536.0;

impl Estimator {
    /// Sets Nℓ ∝ √(Vℓ/Cℓ), the cheapest way to this variance. Returns whether any count rose.
    pub(super) fn allocate(&mut self, now: &Assessment, variance: f64) -> bool {
        let (quasi, is_limited) = (self.is_quasi(), self.needs_kept_samples());
        let most = if is_limited { KEPT_SAMPLES as f64 } else { MOST_SAMPLES };
        for (tally, (v, c)) in self.state.tallies.iter_mut().zip(&now.levels) {
            let count = SURPLUS * (v / c * now.unit_work).sqrt() / variance;
            let count = count.ceil().min(most) as u64;
            let has_nets = quasi && count >= tally.fewest_quasi_samples();
            tally.target = tally.target.max(if has_nets { whole_nets(count) } else { count });
        }
        self.state.tallies.iter().any(|tally| tally.target > tally.samples)
    }

    /// Quasi-Monte Carlo does far less for quantiles and pixels than for the mean. So a short run
    /// takes the samples that plain sampling would. Returns whether any count rose.
    pub(super) fn allocate_for_outputs(&mut self, tolerance: f64) -> bool {
        let is_for_mean = self.is_quasi() && self.settings.target == Target::Mean;
        if !is_for_mean || self.work() >= self.outline.details.plain_work {
            return false;
        }
        let independent = |level: &LevelStatistics| LevelStatistics::independent(level.summary);
        let plain =
            self.assess_mean(&self.statistics(0).iter().map(independent).collect::<Vec<_>>());
        let affordable = plain.unit_work / self.outline.details.plain_work;
        let aim = affordable.max(SAMPLING_SHARE * tolerance * tolerance);
        plain.variance > aim && self.allocate(&plain, aim)
    }

    /// The thread count plays no part, so that it cannot change the result.
    pub(super) fn size_batches(&mut self) {
        let (outline, details) = (&self.outline, self.outline.detail_count as f64);
        let each = |tally: &Tally| outline.duration(tally.level, tally.paired);
        let outstanding = |tally: &Tally| (tally.target - tally.samples) as f64 * each(tally);
        let round: f64 = self.state.tallies.iter().map(outstanding).sum();
        let shortest = SHORTEST_BATCH + MERGE_SECONDS * details;
        let seconds = (round / BATCHES_A_ROUND).max(shortest).min(LONGEST_BATCH);
        for tally in &mut self.state.tallies {
            let size = seconds / (each(tally) + DETAIL_SECONDS * details);
            tally.batch_size = size.clamp(1.0, LARGEST_BATCH) as u32;
        }
    }
}

/// Rounds up to equal shares for the randomisations. Sobol' points are most even in runs whose
/// length is a power of two, so a share keeps only its five leading bits.
fn whole_nets(count: u64) -> u64 {
    let points = count.div_ceil(RANDOMISATIONS as u64).max(1);
    RANDOMISATIONS as u64 * points.next_multiple_of(1 << points.ilog2().saturating_sub(4))
}
