//! How many samples each level gets, and in what batches.

use super::error_budget::{CONSOLATION_WORK, SAMPLING_SHARE};
use crate::estimator::draw::RANDOMISATIONS;
use crate::estimator::estimands::{Assessment, Estimand, Mean, least_sure_share};
use crate::estimator::samples::{Sampling, Tally, Verdict};

/// Aiming a little high saves a tail of tiny rounds.
const SURPLUS: f64 = 1.02;
/// Counts stay exact as floating-point numbers.
const MOST_SAMPLES: f64 = 1e15;
/// Samples that all agree are believed only once there are this many.
const SAMPLES_TO_TRUST_A_CONSTANT: u64 = 1000;
/// A round cuts the variance by at most this factor, which halves the error. So every plan rests on
/// good variances, and the estimate is balanced whenever one looks.
pub const ROUND_GAIN: f64 = 4.0;
/// The last round may gain more, which saves a small one after it.
const LAST_ROUND_GAIN: f64 = 1.5 * ROUND_GAIN;
/// Quasi-Monte Carlo's variance is known less well, and falls faster than planned. So a long last
/// round would overshoot, and it first aims this far above the goal.
const QUASI_APPROACH: f64 = 1.4;
/// Enough to keep any number of cores busy to the end of a round.
const BATCHES_A_ROUND: f64 = 100.0;
/// Modelled seconds: long against a message between workers, and short enough to stop at once.
const SHORTEST_BATCH: f64 = 1e-3;
const LONGEST_BATCH: f64 = 0.025;
/// The seconds that each detail adds to a sample.
const DETAIL_SECONDS: f64 = 1e-8;
/// The seconds that each detail adds to the shortest batch, so that sending and merging its sums
/// stays a small share.
const MERGE_SECONDS: f64 = 1e-5;
/// The standard error that shares are given.
const SHARE_ERROR: f64 = 0.03;
/// Correlations with the quantity are made as sure as from so many samples of one level.
const SAMPLES_FOR_CORRELATIONS: f64 = 4000.0;
/// Modelled seconds: the most that either may take.
const WORK_FOR_OWN_AIMS: f64 = 120.0;
/// Bounds the size of a batch's result.
const LARGEST_BATCH: f64 = 65_536.0;

/// The variance that the next round aims at, on the way to the `goal`.
pub fn next_aim(run: &Sampling, now: &Assessment, goal: f64) -> f64 {
    match now.variance / goal {
        LAST_ROUND_GAIN.. => now.variance / ROUND_GAIN,
        excess if run.is_quasi() && excess > QUASI_APPROACH.powi(2) => QUASI_APPROACH * goal,
        _ => goal,
    }
}

/// Sets Nℓ ∝ √(Vℓ/Cℓ), the cheapest way to this variance. Returns whether any count rose.
pub fn allocate(run: &mut Sampling, now: &Assessment, variance: f64) -> bool {
    let most = MOST_SAMPLES.min(now.most_samples as f64);
    for (position, (v, c)) in now.levels.iter().enumerate() {
        raise_count(
            run,
            position,
            (SURPLUS * (v / c * now.unit_work()).sqrt() / variance).min(most),
        );
    }
    run.has_work()
}

/// Of the `position`th level in use.
pub fn raise_count(run: &mut Sampling, position: usize, count: f64) {
    let (quasi, count) = (run.is_quasi(), count.ceil() as u64);
    let tally = &mut run.state.tallies[position];
    let has_nets = quasi && count >= tally.fewest_quasi_samples();
    tally.target = tally.target.max(if has_nets { whole_nets(count) } else { count });
}

/// Quasi-Monte Carlo does far less for quantiles and pixels than for the mean. So a short run
/// takes the samples that plain sampling would. Returns whether any count rose.
pub fn allocate_for_outputs(run: &mut Sampling, tolerance: f64) -> bool {
    let is_for_mean = run.is_quasi() && run.aims_at_mean();
    if !is_for_mean || run.work() >= run.outline.details.plain_work {
        return false;
    }
    let plain = Mean::of(run, 0).by_plain_sampling().assess();
    let affordable = plain.unit_work() / run.outline.details.plain_work;
    let aim = affordable.max(SAMPLING_SHARE * tolerance * tolerance);
    plain.variance > aim && allocate(run, &plain, aim)
}

/// No tolerance applies to shares of the variance or to correlations, so they have aims of their
/// own. Returns whether any count rose.
pub fn allocate_for_own_aims(run: &mut Sampling) -> bool {
    let most = WORK_FOR_OWN_AIMS.min(3600.0 * run.settings.max_core_hours);
    let of_shares = least_sure_share(run).map(|now| (now, SHARE_ERROR * SHARE_ERROR));
    let of_correlations = run.outline.details.has_correlations.then(|| {
        let plain = Mean::of(run, 0).by_plain_sampling();
        let variance = plain.levels.iter().map(|of| of.summary.fine_variance).fold(0.0, f64::max);
        (plain.assess(), variance / SAMPLES_FOR_CORRELATIONS)
    });
    of_shares.into_iter().chain(of_correlations).any(|(now, aim)| {
        let goal = aim.max(now.unit_work() / most);
        let is_due = now.variance > goal && aim > 0.0 && run.work() < most;
        is_due && allocate(run, &now, goal.max(now.variance / ROUND_GAIN))
    })
}

/// Asks for more samples if a random model has shown no spread at all.
pub fn doubt_constant(run: &mut Sampling, now: &Assessment) -> bool {
    if run.outline.random && now.variance == 0.0 {
        // Coarse levels blur a peak, so a time that does not come on them may come on the others.
        let looks_further = run.outline.waiting_times[0] && run.work() < CONSOLATION_WORK;
        for tally in &mut run.state.tallies {
            if !tally.paired {
                tally.target = tally.target.max(SAMPLES_TO_TRUST_A_CONSTANT);
            } else if looks_further && tally.samples < SAMPLES_TO_TRUST_A_CONSTANT {
                tally.target = 2 * tally.samples;
            }
        }
    }
    run.has_work()
}

pub fn allocate_counts(run: &mut Sampling, counts: &[u64]) {
    let first = run.settings.coarsest_level.unwrap_or(0);
    for (k, &count) in counts.iter().enumerate() {
        match run.state.tallies.get_mut(k) {
            Some(tally) => tally.target = tally.target.max(count),
            None => run.state.tallies.push(run.new_tally(first + k as u32, k > 0, count)),
        }
    }
    if !run.has_work() {
        run.state.verdict = Some(Verdict::Met);
    }
}

/// The thread count plays no part, so that it cannot change the result.
pub fn size_batches(run: &mut Sampling) {
    let (outline, details) = (&run.outline, run.outline.detail_count as f64);
    let each = |tally: &Tally| outline.duration(tally.level, tally.paired);
    let outstanding = |tally: &Tally| (tally.target - tally.samples) as f64 * each(tally);
    let round: f64 = run.state.open().iter().map(outstanding).sum();
    let shortest = SHORTEST_BATCH + MERGE_SECONDS * details;
    let seconds = (round / BATCHES_A_ROUND).max(shortest).min(LONGEST_BATCH);
    for tally in run.state.open_mut() {
        let size = seconds / (each(tally) + DETAIL_SECONDS * details);
        tally.batch_size = size.clamp(1.0, LARGEST_BATCH) as u32;
    }
}

/// Rounds up to equal shares for the randomisations. Sobol' points are most even in runs whose
/// length is a power of two, so a share keeps only its five leading bits.
fn whole_nets(count: u64) -> u64 {
    let points = count.div_ceil(RANDOMISATIONS as u64).max(1);
    RANDOMISATIONS as u64 * points.next_multiple_of(1 << points.ilog2().saturating_sub(4))
}
