//! Small statistical tools: decay rates, Student's quantile, consistency and cautious variances.

use crate::estimator::report::{Rates, known};
use crate::estimator::samples::LevelStatistics;
use std::f64::consts::LN_2;

/// The power laws hold to about 10%, so no level counts as better known than that.
const POWER_LAW_VARIANCE: f64 = 0.1 * 0.1;
/// A correction's sample variance has the relative variance (kurtosis − 1)/N.
const TYPICAL_KURTOSIS: f64 = 9.0;
/// With fewer samples, a level's variance is checked against what the level below predicts.
const SELF_RELIANT_SAMPLES: f64 = 1000.0;
/// It is then taken to be at least this share of the prediction, as in Giles's own code.
const PREDICTION_SHARE: f64 = 0.5;
/// A mean's logarithm is near enough to normal if the mean is so many standard errors from zero.
const RESOLVED_MEAN: f64 = 3.0;
/// A variance's is from so many samples on.
const RESOLVED_VARIANCE: f64 = 20.0;

/// The rate r in value ≈ c·2^(−r·position).
#[derive(Clone, Copy)]
pub struct Rate {
    pub value: f64,
    /// Of 95%. `None` unless two levels are resolved.
    pub interval: Option<[f64; 2]>,
}

/// By weighted least squares in the logarithms, from each of successive levels' value and its
/// relative variance. A level is resolved if that is at most `limit`. Values that are not positive
/// are left out.
fn decay_rate(points: impl Iterator<Item = (f64, f64)>, limit: f64) -> Option<Rate> {
    let [mut w, mut wx, mut wy, mut wxx, mut wxy, mut wyy, mut used, mut resolved] = [0.0; 8];
    for (x, (value, variance)) in points.enumerate() {
        let weight = 1.0 / (POWER_LAW_VARIANCE + variance);
        if !(value > 0.0 && weight > 0.0) {
            continue;
        }
        let (x, y) = (x as f64, libm::log2(value));
        [w, wx, wy] = [w + weight, wx + weight * x, wy + weight * y];
        [wxx, wxy, wyy] = [wxx + weight * x * x, wxy + weight * x * y, wyy + weight * y * y];
        [used, resolved] = [used + 1.0, resolved + f64::from(variance <= limit)];
    }
    let value = known((wx * wy - w * wxy) / (w * wxx - wx * wx)).filter(|_| used >= 2.0)?;
    // Points that stray further than their variances allow widen the interval, by χ² over its mean.
    let spread = wxx - wx * wx / w;
    let misfit = (wyy - wy * wy / w - value * value * spread) * LN_2 * LN_2;
    let excess = if used > 2.0 { (misfit / (used - 2.0)).max(1.0) } else { 1.0 };
    let reach = known(1.96 * (excess / spread).sqrt() / LN_2).filter(|_| resolved >= 2.0);
    Some(Rate { value, interval: reach.map(|reach| [value - reach, value + reach]) })
}

/// α
pub fn mean_rate(corrections: &[LevelStatistics]) -> Option<Rate> {
    let points = corrections.iter().map(|level| {
        let mean = level.summary.mean.abs();
        (mean, level.error_variance / (mean * mean))
    });
    decay_rate(points, RESOLVED_MEAN.powi(-2))
}

/// β. A sample variance has the relative variance (kurtosis − 1)/N.
pub fn variance_rate(corrections: &[LevelStatistics]) -> Option<Rate> {
    let summaries = corrections.iter().map(|level| level.summary);
    let excess = TYPICAL_KURTOSIS - 1.0;
    let points = summaries.clone().map(|summary| (summary.variance, excess / summary.count));
    let Rate { value, interval } = decay_rate(points, excess / RESOLVED_VARIANCE)?;
    // Few samples understate a kurtosis, so it only ever widens the interval.
    let kurtosis = summaries.fold(TYPICAL_KURTOSIS, |most, summary| summary.kurtosis.max(most));
    let widened = |end: f64| value + (end - value) * ((kurtosis - 1.0) / excess).sqrt();
    Some(Rate { value, interval: interval.map(|ends| ends.map(widened)) })
}

/// γ, from the costs of successive corrections.
pub fn cost_rate(costs: impl Iterator<Item = f64>) -> Option<Rate> {
    decay_rate(costs.map(|cost| (1.0 / cost, 0.0)), 0.0)
}

impl Rates {
    pub(crate) fn of(rates: [Option<Rate>; 3]) -> Self {
        let [alpha, beta, gamma] = rates.map(|rate| Some(rate?.value));
        let [alpha_interval, beta_interval, gamma_interval] = rates.map(|rate| rate?.interval);
        Self { alpha, beta, gamma, alpha_interval, beta_interval, gamma_interval }
    }
}

/// The 97.5% quantile of Student's t, by its expansion in 1/ν. That is 0.8% short for ν = 2, so
/// the two smallest cases are given.
pub fn student_975(degrees_of_freedom: f64) -> f64 {
    match degrees_of_freedom {
        ..2.0 => 12.707,
        ..3.0 => 4.303,
        nu => 1.959_964 + (2.372_27 + (2.822_5 + (2.555_8 + 1.589_5 / nu) / nu) / nu) / nu,
    }
}

/// Giles's check that a level's coarse partners have the mean of the level below: their distance
/// over three times the summed standard errors. Above 1 is very unlikely to be chance.
pub fn consistency(below: &LevelStatistics, level: &LevelStatistics) -> Option<f64> {
    let (a, b) = (below.summary, level.summary);
    let distance = (b.fine_mean - b.mean - a.fine_mean).abs();
    // Neighbouring levels have nearly the same variance, and a few samples tend to understate it.
    let deviation = a.fine_variance.max(b.fine_variance).sqrt();
    let errors = deviation / a.count.sqrt() + (deviation + b.variance.sqrt()) / b.count.sqrt();
    let rounding = 1e-9 * a.fine_mean.abs().max(b.fine_mean.abs());
    known(distance / (3.0 * errors + rounding + f64::MIN_POSITIVE))
}

/// The standard error that an unseen event leaves, if a quantity lies at an end of its range from
/// zero to `scale`: as when no plume has arrived in any sample. By the rule of three, up to 3 in N
/// samples may still be at the other end. That bound is two standard errors.
pub fn unseen_event_error(levels: &[LevelStatistics], scale: f64) -> f64 {
    let bound =
        3.0 * scale.abs() / levels.first().map_or(f64::INFINITY, |level| level.summary.count);
    let estimate: f64 = levels.iter().map(|level| level.summary.mean).sum();
    // Ripples can take an estimate past the end.
    let inside = (estimate * scale.signum()).min((scale - estimate) * scale.signum());
    if inside < bound { 0.5 * bound } else { 0.0 }
}

/// The variances to plan with. A few samples usually understate a heavy-tailed variance and may
/// miss a rare event altogether, and a level that looks quiet would never be sampled again.
pub fn cautious_variances(levels: &[LevelStatistics]) -> Vec<f64> {
    // For a correction that is mostly zero, variance times kurtosis is the square of its rare jump.
    let jump = levels
        .iter()
        .fold(0.0, |jump, level| (level.summary.variance * level.summary.kurtosis).max(jump));
    // β lies between 1 and 4 for a method of order ½ to 2.
    let ratio = libm::exp2(
        variance_rate(levels.get(1..).unwrap_or(&[]))
            .map_or(2.0, |rate| rate.value)
            .clamp(1.0, 4.0),
    );
    let mut expected = 0.0;
    let cautious = |(position, level): (usize, &LevelStatistics)| {
        let summary = level.summary;
        let mut variance = match summary.variance {
            // A borrowed variance is as uncertain as it is large.
            0.0 if level.unseen_variance > 0.0 => 2.0 * level.unseen_variance,
            // The rule of three, for an event that has not been seen.
            0.0 => 3.0 * jump / summary.count,
            // One standard error up, and two more events where a few make all of the variance.
            variance => {
                let relative_variance = (summary.kurtosis - 1.0).max(0.0) / summary.count;
                variance * (1.0 + relative_variance.sqrt() + 2.0 * relative_variance)
            }
        };
        if summary.count < SELF_RELIANT_SAMPLES {
            variance = variance.max(PREDICTION_SHARE * expected);
        }
        expected = if position > 0 {
            summary.variance.max(PREDICTION_SHARE * expected) / ratio
        } else {
            0.0
        };
        if level.degrees_of_freedom + 1.0 < summary.count {
            // Quasi-Monte Carlo: the randomisations decide, with a margin of half a standard error.
            let observed = level.error_variance * summary.count;
            variance = variance
                .clamp(observed, observed * (1.0 + 0.5 * (2.0 / level.degrees_of_freedom).sqrt()));
        }
        variance.max(if level.unseen_variance > 0.0 {
            level.error_variance * summary.count
        } else {
            0.0
        })
    };
    levels.iter().enumerate().map(cautious).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimator::normal::{normal_quantile, quick_normal_quantile};
    use crate::testing::assert_close;

    #[test]
    fn quantile_functions_match_their_tables() {
        for (p, x) in [
            (0.975, 1.959_963_984_540_054),
            (0.3, -0.524_400_512_708_040_8),
            (1e-10, -6.361_340_902_404_056),
        ] {
            assert_close(normal_quantile(p), x, 1e-10);
        }
        for p in (0..1000).map(|k| (f64::from(k) + 0.5) / 1000.0) {
            assert_close(quick_normal_quantile(p), normal_quantile(p), 1.3e-9);
        }
        for (degrees_of_freedom, t) in [(3.0, 3.182), (10.0, 2.228), (31.0, 2.040)] {
            assert_close(student_975(degrees_of_freedom), t, 2e-3);
        }
    }
}
