//! Giles's loop with a deadline in place of a tolerance.

use super::Estimator;
use super::assessment::SAMPLING_SHARE;
use super::planning::ROUND_GAIN;
use super::state::{USABLE_SAMPLES, Verdict};

/// Once this share of the time is spent, another round is not worth planning.
const SPENT_SHARE: f64 = 0.98;
/// A clock that has hardly ticked counts as this share of the time, which keeps forecasts finite.
const LEAST_SHARE: f64 = 1e-4;
/// A new level's first samples may take this share of the work that is left.
const NEW_LEVEL_SHARE: f64 = 0.4;
/// A round cuts the variance at least by this factor, even if some levels are ahead of their share.
const LEAST_GAIN: f64 = 0.9;

impl Estimator {
    /// The last round fills the time that is left.
    pub(super) fn plan_for_time(&mut self, budget: f64) {
        let (now, done) = (self.assess(), self.work());
        let affordable = done * budget / self.state.seconds.max(LEAST_SHARE * budget);
        let after_round = (ROUND_GAIN * done).min(affordable);
        // The bias is set against the variance that the next round will reach.
        let next = now.variance * (done / after_round).min(1.0);
        if self.fails_bias_test(&now, next / SAMPLING_SHARE)
            && self.can_add_level()
            && self.next_pilot_work() < NEW_LEVEL_SHARE * (affordable - done)
        {
            return self.add_level();
        }
        let goal = (now.unit_work / after_round).min(LEAST_GAIN * now.variance);
        if !(now.variance > 0.0 && self.allocate(&now, goal) || self.doubt_constant(&now)) {
            self.state.verdict = Some(Verdict::Met);
        }
    }

    pub(super) fn is_out_of_time(&self, budget: f64) -> bool {
        self.state.seconds >= SPENT_SHARE * budget
    }

    /// At the deadline only what is under way is finished, and the two samples that an error needs.
    pub(super) fn cut_round_short(&mut self) {
        let least = self.pilot_samples(0).min(2);
        for tally in &mut self.state.tallies {
            tally.target = tally.issued().max(if tally.paired { 0 } else { least });
        }
    }

    /// Drops the levels that the deadline left with too few samples.
    pub(super) fn end_at_deadline(&mut self) {
        let (enough, tallies) =
            (self.pilot_samples(0).min(USABLE_SAMPLES), &mut self.state.tallies);
        let usable = tallies.iter().take_while(|tally| !tally.paired || tally.samples >= enough);
        tallies.truncate(usable.count());
        self.state.verdict = Some(Verdict::Met);
    }
}
