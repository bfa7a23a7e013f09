//! Samples for the sake of the tails. The error of a quantile or a small probability is itself
//! estimated from the samples beyond it, and runs that have missed those would look the cleanest.

use super::allocation::raise_count;
use super::error_budget::CONSOLATION_WORK;
use super::levels::slowdown;
use crate::estimator::estimands::{Assessment, Law, Mean};
use crate::estimator::samples::{KEPT_SAMPLES, Sampling};

/// On the coarsest level. They give a probability to 14%, and the error of a quantile to a fifth.
pub const TARGET_EVENTS: f64 = 50.0;
/// A count is raised by at least this factor, which saves a tail of tiny rounds.
const LEAST_GROWTH: f64 = 1.2;
/// One heavy weight makes events seem rare, until further samples outweigh it.
const MOST_GROWTH: f64 = 2.0;
/// With fewer, one heavy weight or a poor fit can make events seem ten times too rare.
const SAMPLES_TO_JUDGE_WEIGHTS: f64 = 32_768.0;

/// The events that a level should show, if its samples then take at most a `share` of the run's
/// work or so many modelled `seconds`.
struct Wish {
    events: f64,
    share: f64,
    seconds: f64,
}

const TARGET_CORRECTION: Wish = Wish { events: 8.0, share: 0.25, seconds: 0.1 };
/// Of a mean whose tail hides half as much variance as its samples show. Each counts as an event.
const SKEWED_COARSEST: Wish = Wish { events: 1e4, share: 0.1, seconds: 0.2 };
const OUTPUT_COARSEST: Wish = Wish { events: 20.0, share: 0.1, seconds: 0.1 };
/// The first correction has the largest error, and the cheapest samples.
const OUTPUT_FIRST_CORRECTION: Wish = Wish { events: 12.0, share: 0.22, seconds: 0.01 };
const OUTPUT_CORRECTION: Wish = Wish { events: 4.0, share: 0.05, seconds: 0.01 };

/// Whether the target's events would take more samples than are kept, or more time than allowed.
pub fn is_too_rare(run: &Sampling, now: &Assessment) -> bool {
    let Some(rate) = now.event_rate.filter(|&rate| rate > 0.0) else { return false };
    let (samples, kept) = (run.state.tallies[0].samples as f64, KEPT_SAMPLES as f64);
    let is_sure = run.state.tilt.is_none() || samples >= SAMPLES_TO_JUDGE_WEIGHTS;
    let needed =
        (TARGET_EVENTS / rate).min(if is_sure { f64::MAX } else { SAMPLES_TO_JUDGE_WEIGHTS });
    let limit = 3600.0 * run.settings.max_core_hours;
    let seconds = needed * run.cost(&run.state.tallies[0]) * slowdown(run);
    let is_beyond_reach = needed > 2.0 * kept || seconds > limit;
    let gives_up =
        samples >= kept || (is_beyond_reach && run.work() >= CONSOLATION_WORK.min(limit));
    now.events(run) < TARGET_EVENTS && gives_up
}

/// Until the coarsest level has the target's events, its errors are no ground for a plan. Returns
/// whether its count rose.
pub fn allocate_for_target(run: &mut Sampling, now: &Assessment) -> bool {
    let Some(rate) = now.event_rate.filter(|&rate| rate > 0.0) else { return false };
    if now.events(run) < TARGET_EVENTS {
        let samples = run.state.tallies[0].samples as f64;
        let count = (TARGET_EVENTS / rate).clamp(LEAST_GROWTH * samples, MOST_GROWTH * samples);
        raise_count(run, 0, count.min(KEPT_SAMPLES as f64));
    }
    run.has_work()
}

/// What is cheap of the events that the corrections and the further outputs should show. Returns
/// whether any count rose.
pub fn allocate_for_tails(run: &mut Sampling, now: &Assessment) -> bool {
    if !run.outline.random {
        return false;
    }
    let coarsest = Mean::of(run, 0).levels[0];
    let is_skewed =
        run.aims_at_mean() && coarsest.unseen_variance > 0.5 * coarsest.summary.variance;
    grant(run, 0, &SKEWED_COARSEST, is_skewed.then_some(1.0));
    let of_outputs = rarest_output(run);
    for position in 0..run.state.tallies.len() {
        let wish = match position {
            0 => &OUTPUT_COARSEST,
            1 => &OUTPUT_FIRST_CORRECTION,
            _ => &OUTPUT_CORRECTION,
        };
        grant(run, position, wish, of_outputs);
        grant(run, position, &TARGET_CORRECTION, now.event_rate.filter(|_| position > 0));
    }
    run.has_work()
}

/// The least event rate of the quantiles, and of the first quantity's thresholds.
fn rarest_output(run: &Sampling) -> Option<f64> {
    let request = &run.outline.distribution;
    let mut probabilities = request.quantiles.clone();
    if !request.thresholds.is_empty() {
        let law = Law::new(run, 0);
        probabilities.extend(request.thresholds.iter().map(|&x| law.beyond(x).probability));
    }
    probabilities.into_iter().map(|p| p.min(1.0 - p)).reduce(f64::min)
}

fn grant(run: &mut Sampling, position: usize, wish: &Wish, event_rate: Option<f64>) {
    let (Some(rate), tally) = (event_rate, &run.state.tallies[position]) else { return };
    let affordable = (wish.share * run.work()).max(wish.seconds) / run.cost(tally);
    let count = (wish.events / rate).min(affordable).min(KEPT_SAMPLES as f64);
    if count > LEAST_GROWTH * tally.samples as f64 {
        raise_count(run, position, count.round());
    }
}
