//! What the corrections below say of a level's variance, where its own samples say too little.
//!
//! A dear level then needs no samples for its variance's sake, as in the continuation MLMC of
//! Collier, Haji-Ali, Nobile, von Schwerin and Tempone. What is borrowed only ever raises an error.

use super::statistics::variance_rate;
use crate::estimator::samples::LevelStatistics;

/// The first position among the levels in use that has a correction below it.
pub const FIRST_BORROWER: usize = 2;
/// The β that is assumed: the measured one, but never more than a first-order method's.
const RATES: [f64; 2] = [1.0, 2.0];
/// Up to so many samples a level borrows in full, however light the tail below.
const LIGHT_TAIL: f64 = 8.0;

/// The corrections of a quantity that `is_yes_or_no` are zero but for a few events, whose number
/// halves with each level.
pub fn borrow_variances(levels: &mut [LevelStatistics], is_yes_or_no: bool) {
    let measured = variance_rate(levels.get(1..).unwrap_or(&[])).filter(|_| !is_yes_or_no);
    let rate = measured.map_or(RATES[0], |rate| rate.value.clamp(RATES[0], RATES[1]));
    // From the correction below: the variance, and the samples in which its tail begins to show.
    let (mut expected, mut to_see_tail) = (f64::INFINITY, LIGHT_TAIL);
    for (position, level) in levels.iter_mut().enumerate().skip(1) {
        let summary = level.summary;
        let least = if is_yes_or_no {
            // The mean of a gamma law that has seen one event in as many samples as are expected.
            let events = summary.count * (summary.variance + summary.mean * summary.mean);
            (events + 1.0) / (summary.count + expected.recip())
        } else if position >= FIRST_BORROWER {
            expected * (2.0 * to_see_tail / (to_see_tail + summary.count)).min(1.0)
        } else {
            0.0
        };
        let borrowed = (least - summary.variance - level.unseen_variance).max(0.0);
        level.unseen_variance += borrowed;
        level.error_variance += borrowed / summary.count;
        expected = summary.variance.max(least) / libm::exp2(rate);
        // A few samples cannot show a high kurtosis, so the one below still counts.
        let inherited = if summary.count < to_see_tail { to_see_tail } else { LIGHT_TAIL };
        to_see_tail = summary.kurtosis.max(inherited);
    }
}
