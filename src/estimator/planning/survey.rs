//! Plain Monte Carlo to a tolerance. One level cannot show its own bias, so a multilevel run first
//! surveys the levels; the finest of them is then sampled alone.

use super::levels::{level_cap, pilot_samples};
use crate::estimator::Method;
use crate::estimator::estimands::{Mean, target};
use crate::estimator::samples::Sampling;
use std::f64::consts::FRAC_1_SQRT_2;

pub fn is_surveying(run: &Sampling) -> bool {
    run.settings.method == Method::Mc
        && run.settings.coarsest_level.is_none()
        && run.state.surveyed_bias.is_none()
}

pub fn end_survey(run: &mut Sampling) {
    let bias = |quantity| Mean::of(run, quantity).known_bias().map_or(f64::NAN, |bias| bias.size);
    run.state.surveyed_bias = Some((0..run.outline.quantities.len()).map(bias).collect());
    let samples = pilot_samples(run, 0);
    run.state.tallies = vec![run.new_tally(run.finest(), false, samples)];
}

/// Starts again if the bias is unknown, or takes over half of a new squared tolerance.
pub fn reopen_survey(run: &mut Sampling) {
    let Some(biases) = run.state.surveyed_bias.take() else { return };
    let tolerance = run.tolerance(target(run).assess().estimate);
    let is_enough = Mean::of(run, 0).is_resolved() && biases[0] <= FRAC_1_SQRT_2 * tolerance;
    let too_biased = tolerance > 0.0 && !is_enough;
    if too_biased && !run.usable().is_empty() && run.finest() < level_cap(run) {
        run.state.tallies.clear();
    } else {
        run.state.surveyed_bias = Some(biases);
    }
}
