//! Giles's adaptive algorithm. After a [pilot run](pilot), each round
//!
//! 1. estimates the variances Vℓ and the bias of the [target],
//! 2. [raises the counts](allocation) to Nℓ ∝ √(Vℓ/Cℓ),
//! 3. adds a level if the [bias test](error_budget) fails,
//!
//! and the run ends with the first round that changes nothing. If the target turns out to be
//! rare, a [search] finds a tilt for it, and the run starts again under that.

mod allocation;
mod deadline;
mod error_budget;
mod events;
mod forecast;
mod levels;
mod pilot;
mod regression;
mod search;
mod survey;
mod weights;

pub use deadline::cut_round_short;
pub use error_budget::{SAMPLING_SHARE, variance_goal};
pub use events::TARGET_EVENTS;
pub use levels::{fewest_samples, validate_work};
pub use survey::reopen_survey;

use super::Stop;
use super::estimands::{Assessment, target};
use super::samples::{Sampling, Verdict};
use allocation::{allocate, allocate_for_outputs, allocate_for_own_aims, doubt_constant, next_aim};
use error_budget::{fails_bias_test, hours_if_out_of_reach, may_refine, reached};

/// Raises some level's target or gives a verdict. Called only when no work is outstanding.
pub fn plan_round(run: &mut Sampling) {
    match run.settings.stop.clone() {
        Stop::Samples(counts) => allocation::allocate_counts(run, &counts),
        _ if run.state.tallies.is_empty() => pilot::start_pilot(run),
        Stop::Seconds(budget) if deadline::is_out_of_time(run, budget) => {
            deadline::end_at_deadline(run)
        }
        _ if run.state.search.is_some() => search::advance(run),
        _ if pilot::complete_pilot(run) => {}
        _ if run.state.piloting => run.state.piloting = pilot::raise_coarsest_level(run),
        _ if weights::secure_weights(run) => {}
        _ if search::is_wanted(run) => search::start(run),
        Stop::Seconds(budget) => deadline::plan_for_time(run, budget),
        Stop::Rmse(_) | Stop::RelativeRmse(_) => plan_for_tolerance(run),
    }
    allocation::size_batches(run);
}

fn plan_for_tolerance(run: &mut Sampling) {
    let now = target(run).assess();
    if let Some(core_hours) = hours_if_out_of_reach(run, &now) {
        run.state.verdict = Some(Verdict::OutOfReach { core_hours });
        return;
    }
    if events::is_too_rare(run, &now) {
        run.state.verdict = Some(Verdict::TooRare);
        return;
    }
    if events::allocate_for_target(run, &now) {
        return;
    }
    let tolerance = run.tolerance(now.estimate);
    let goal = variance_goal(run, &now, tolerance);
    let needs_samples = now.variance > goal && allocate(run, &now, next_aim(run, &now, goal));

    let reached = reached(&now, tolerance);
    // A bias that is not yet the larger error is judged once all the samples are in.
    let can_wait = needs_samples
        && run.splits_error_by_cost()
        && run.reaches(now.resolving_level)
        && now.evident_bias.powi(2) < reached;
    if !can_wait && fails_bias_test(run, &now, reached) && may_refine(run, &now, tolerance) {
        return levels::add_level(run);
    }
    if needs_samples || doubt_constant(run, &now) || allocate_for_outputs(run, tolerance) {
        return;
    }
    if survey::is_surveying(run) {
        survey::end_survey(run);
    } else if !(allocate_for_own_aims(run) || events::allocate_for_tails(run, &now)) {
        run.state.verdict = Some(verdict(run, &now, tolerance));
    }
}

fn verdict(run: &Sampling, now: &Assessment, tolerance: f64) -> Verdict {
    // Sampling may have been given exactly what the bias leaves, so rounding must not decide.
    let allowed = tolerance * tolerance * (1.0 + 1e-12);
    let is_full = run.state.tallies.iter().any(|tally| tally.samples >= now.most_samples);
    match now.bias {
        _ if now.events(run) < TARGET_EVENTS => Verdict::TooRare,
        None => Verdict::BiasUnknown,
        Some(_) if !run.reaches(now.resolving_level) => Verdict::Unresolved,
        Some(bias) if now.variance + bias * bias > allowed => {
            let is_noisy = now.variance > SAMPLING_SHARE * allowed && is_full;
            if is_noisy { Verdict::KeptItsFill } else { Verdict::BiasTooLarge }
        }
        Some(_) => Verdict::Met,
    }
}
