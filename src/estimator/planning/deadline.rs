//! Giles's loop with a deadline in place of a tolerance.

use super::allocation::{ROUND_GAIN, allocate, doubt_constant};
use super::error_budget::{SAMPLING_SHARE, fails_bias_test};
use super::levels::{add_level, can_add_level, next_pilot_work, pilot_samples};
use crate::estimator::estimands::target;
use crate::estimator::samples::{Sampling, Tally, Verdict};

/// Once this share of the time is spent, another round is not worth planning.
const SPENT_SHARE: f64 = 0.98;
/// A clock that has hardly ticked counts as this share of the time, which keeps forecasts finite.
const LEAST_SHARE: f64 = 1e-4;
/// A new level's first samples may take this share of the work that is left.
const NEW_LEVEL_SHARE: f64 = 0.4;
/// A round cuts the variance at least by this factor, even if some levels are ahead of their share.
const LEAST_GAIN: f64 = 0.9;

/// The last round fills the time that is left.
pub fn plan_for_time(run: &mut Sampling, budget: f64) {
    let (now, done) = (target(run).assess(), run.work());
    let affordable = done * budget / run.state.seconds.max(LEAST_SHARE * budget);
    let after_round = (ROUND_GAIN * done).min(affordable);
    // The bias is set against the variance that the next round will reach.
    let next = now.variance * (done / after_round).min(1.0);
    if fails_bias_test(run, &now, next / SAMPLING_SHARE)
        && can_add_level(run)
        && next_pilot_work(run) < NEW_LEVEL_SHARE * (affordable - done)
    {
        return add_level(run);
    }
    let goal = (now.unit_work() / after_round).min(LEAST_GAIN * now.variance);
    if !(now.variance > 0.0 && allocate(run, &now, goal) || doubt_constant(run, &now)) {
        run.state.verdict = Some(Verdict::Met);
    }
}

pub fn is_out_of_time(run: &Sampling, budget: f64) -> bool {
    run.state.seconds >= SPENT_SHARE * budget
}

/// At the deadline only what is under way is finished, and the two samples that an error needs.
pub fn cut_round_short(run: &mut Sampling) {
    let least = pilot_samples(run, 0).min(2);
    run.state.search = None;
    for tally in &mut run.state.tallies {
        tally.target = tally.issued().max(if tally.paired { 0 } else { least });
    }
}

/// Drops the levels that the deadline left with too few samples.
pub fn end_at_deadline(run: &mut Sampling) {
    run.state.search = None;
    let enough = |level| pilot_samples(run, 0).min(run.usable_samples(level));
    let is_usable = |tally: &&Tally| !tally.paired || tally.samples >= enough(tally.level);
    let usable = run.state.tallies.iter().take_while(is_usable).count();
    run.state.tallies.truncate(usable);
    run.state.verdict = Some(Verdict::Met);
}
