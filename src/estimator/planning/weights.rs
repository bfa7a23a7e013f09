//! Samples for the sake of a model's own weights, and the end of a run whose weights collapse.

use super::allocation::raise_count;
use super::levels::fewest_samples;
use crate::estimator::estimands::{ENOUGH_EFFECTIVE, Weights};
use crate::estimator::samples::{Sampling, Verdict};

/// With fewer samples, one heavy weight can make a level look hopeless.
const SAMPLES_TO_JUDGE: f64 = 1000.0;
/// A count is raised by a factor in this range.
const GROWTH: [f64; 2] = [1.2, 3.0];
/// A coarsest level is dropped if the next has so many times its share of effective samples,
const BETTER_SHARE: f64 = 2.0;
/// or if more than this share of its samples fail, and at most half as many of the next one's.
const FAILED_SHARE: f64 = 0.03;

/// Until each level has its effective samples, the errors are no ground for a plan. Returns whether
/// any count rose, or the run has ended.
pub fn secure_weights(run: &mut Sampling) -> bool {
    let levels = Vec::from_iter(Weights::by_level(run));
    let gives_up =
        |of: &Weights| of.fails_too_often() || (of.is_hopeless() && of.count >= SAMPLES_TO_JUDGE);
    if levels.iter().any(gives_up) {
        run.state.verdict = Some(Verdict::Collapsed);
        return true;
    }
    for (position, of) in levels.iter().enumerate() {
        let needed = match position {
            0 => ENOUGH_EFFECTIVE,
            _ => 0.5 * fewest_samples(run, of.level, position) as f64,
        };
        if of.effective < needed || of.is_hopeless() {
            raise_count(
                run,
                position,
                of.count * (needed / of.effective).clamp(GROWTH[0], GROWTH[1]),
            );
            // If the coarsest level is hopeless, dearer ones need not show it too.
            if position == 0 {
                break;
            }
        }
    }
    run.has_work()
}

/// Whether the coarsest level is too crude to fit the data, as the next one shows.
pub fn coarsest_fits_poorly(run: &Sampling) -> bool {
    let [own, next, ..] = Vec::from_iter(Weights::by_level(run))[..] else { return false };
    let [failed, failed_next] = [own, next].map(|of| of.failed as f64 / of.count);
    let is_thinner = next.effective / next.count > BETTER_SHARE * own.effective / own.count;
    (is_thinner && next.effective > 0.25 * next.count)
        || (failed > FAILED_SHARE && failed_next <= 0.5 * failed)
}
