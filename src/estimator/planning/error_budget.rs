//! How the error is shared between sampling and bias, and what that costs.

use super::levels::{can_add_level, level_cap, next_pilot_work, slowdown};
use crate::estimator::estimands::{Assessment, Mean};
use crate::estimator::samples::Sampling;

/// The share of the squared tolerance that sampling may use. The bias gets the rest.
pub const SAMPLING_SHARE: f64 = 0.75;
/// Quasi-Monte Carlo may also use what the bias leaves of the rest, up to this share.
const QUASI_SAMPLING_SHARE: f64 = 0.9;
/// A standard error below this share of the bias gains nothing: it changes the RMSE by 3%.
const USEFUL_ERROR_PER_BIAS: f64 = 0.25;

/// Modelled. A level whose first samples take less is always added, as the safer way.
const DEAR_LEVEL_SECONDS: f64 = 5.0;
/// The same for a thrifty run, and for one whose bias takes at most half of the squared tolerance.
const DEAR_IF_THRIFTY: f64 = 1.0;
const DEAR_IF_MODEST: f64 = 0.1;
/// The modelled seconds spent on a rough answer when the tolerance is out of reach.
pub const CONSOLATION_WORK: f64 = 1.0;

/// Whether the bias takes more than its share of this mean square error, or may do so unseen.
pub fn fails_bias_test(run: &Sampling, now: &Assessment, squared_error: f64) -> bool {
    let is_large = |bias: f64| bias * bias > (1.0 - SAMPLING_SHARE) * squared_error;
    // Levels that cannot reach a feature are not added for its sake.
    let may_resolve = now.resolving_level <= level_cap(run);
    (now.bias.is_none_or(is_large) && !prefers_samples(run, now, squared_error))
        || (may_resolve && !run.reaches(now.resolving_level))
}

/// Whether a level can be added, and is worth it. A bias that is only a little over its share
/// is met more cheaply by sampling to a smaller variance than by the first samples of a dear
/// level.
pub fn may_refine(run: &Sampling, now: &Assessment, tolerance: f64) -> bool {
    let is_futile =
        || Mean::of(run, 0).is_limited_by_failures() && run.reaches(now.resolving_level);
    if !can_add_level(run) || (run.outline.weighted && is_futile()) {
        return false;
    }
    let (allowed, new_level) = (tolerance * tolerance, next_pilot_work(run));
    let left = allowed - now.bias.map_or(f64::INFINITY, |bias| bias * bias);
    let more_samples = now.unit_work() * (1.0 / left - 1.0 / (SAMPLING_SHARE * allowed));
    let has_room = run.reaches(now.resolving_level) && left >= (1.0 - SAMPLING_SHARE) * allowed;
    let dear = match run.is_thrifty() {
        true if left >= 0.5 * allowed => DEAR_IF_MODEST,
        true => DEAR_IF_THRIFTY,
        false => DEAR_LEVEL_SECONDS,
    };
    !(has_room && new_level > dear && more_samples < new_level)
}

/// Whether more samples are the cheaper answer to a bias that is over its share of this mean
/// square error. They are if that is only the corrections' noise, which a new level would add
/// to; and may be if the corrections have decayed. The bias may never take more than half.
fn prefers_samples(run: &Sampling, now: &Assessment, squared_error: f64) -> bool {
    let is_modest = |bias: &f64| bias * bias <= now.variance.max(0.5 * squared_error);
    let Some(bias) = now.bias.filter(is_modest).filter(|_| run.splits_error_by_cost()) else {
        return false;
    };
    let share = SAMPLING_SHARE * squared_error;
    // Each correction takes about the same √(V·C).
    let added = now.levels.last().map_or(0.0, |(v, c)| (v * c).sqrt());
    let with_level = (now.unit_work().sqrt() + added).powi(2) / share;
    now.evident_bias.powi(2) <= squared_error - share
        || (now.has_decayed && now.unit_work() < with_level * (squared_error - bias * bias))
}

/// The mean square error that the bias is judged against: the tolerance's, or the one reached.
pub fn reached(now: &Assessment, tolerance: f64) -> f64 {
    (tolerance * tolerance).max(now.variance / SAMPLING_SHARE)
}

/// The core-hours that the tolerance would take, if they are too many and a rough answer is in.
pub fn hours_if_out_of_reach(run: &Sampling, now: &Assessment) -> Option<f64> {
    // A relative tolerance gets the benefit of the doubt: two standard errors on the estimate.
    // An event that has not been seen gets none, or the run would look for it for ever.
    let doubt = if now.is_unseen { 0.0 } else { 2.0 * now.variance.sqrt() };
    let hopeful = run.tolerance(now.estimate.abs() + doubt);
    // The floor keeps the hours finite if the estimate, and so the tolerance, is zero.
    let work = now.unit_work() / variance_goal(run, now, hopeful).max(1e-280);
    let core_hours = work * slowdown(run) / 3600.0;
    let limit = run.settings.max_core_hours;
    let is_short = now.variance > variance_goal(run, now, run.tolerance(now.estimate));
    (is_short && core_hours > limit && run.work() >= CONSOLATION_WORK.min(3600.0 * limit))
        .then_some(core_hours)
}

/// The variance at which sampling ends.
pub fn variance_goal(run: &Sampling, now: &Assessment, tolerance: f64) -> f64 {
    let (allowed, bias) = (tolerance * tolerance, now.bias.unwrap_or(0.0));
    if bias > 0.0 && prefers_samples(run, now, reached(now, tolerance)) {
        let in_proportion = allowed * now.variance / (now.variance + bias * bias);
        return in_proportion.max(allowed - bias * bias).min(QUASI_SAMPLING_SHARE * allowed);
    }
    let is_known = now.bias.is_some() && run.reaches(now.resolving_level);
    if run.is_thrifty() && is_known && bias * bias < (1.0 - SAMPLING_SHARE) * allowed {
        return (allowed - bias * bias).min(QUASI_SAMPLING_SHARE * allowed);
    }
    if may_refine(run, now, tolerance) {
        return SAMPLING_SHARE * allowed;
    }
    // The bias stays, so sampling gets what it leaves; at worst the two swap their shares.
    let left =
        (allowed - bias * bias).clamp((1.0 - SAMPLING_SHARE) * allowed, SAMPLING_SHARE * allowed);
    left.max((USEFUL_ERROR_PER_BIAS * bias).powi(2))
}
