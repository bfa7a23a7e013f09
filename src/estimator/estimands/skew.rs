//! The variance that lies beyond the largest sample.
//!
//! A skewed quantity owes much of its mean and most of its variance to rare values. Samples that
//! miss those give too small a mean, and a small error with it. So the tail of the samples is
//! continued as that of a shifted lognormal law, and what that adds to the variance counts as
//! error.

use crate::estimator::normal::normal_density;
use crate::estimator::normal_quantile;
use crate::estimator::samples::LevelStatistics;

/// Fewer samples show no tail.
const FEWEST_SAMPLES: usize = 100;
/// So many outermost samples are the ones that an unlucky run lacks.
const OUTERMOST: usize = 16;
/// So the line through the tail is fitted to those that follow: so many times √N.
const TAIL_SAMPLES: f64 = 3.0;
/// If it is over so many times as steep as the outermost, the law flattens towards a bound.
const STEEPEST: f64 = 4.0;
/// The slope is raised by so much over the root of those samples, for its own error.
const CAUTION: f64 = 0.5;
/// The law's σ lies within about ± this. Zero is a normal law, and less a bounded one.
const LARGEST_SHAPE: f64 = 8.0;
/// The error of a mean is honest as long as no more than this share of the variance is missed.
const HARMLESS_SHARE: f64 = 0.25;
/// No tail is believed to hold more than so many times the variance that was seen.
const LARGEST_SHARE: f64 = 16.0;
/// The tail is summed in so many steps of a tenth of a normal score.
const STEPS: u8 = 80;

/// `samples` are the coarsest level's, which has the most. A correction is taken to miss as large
/// a share of its variance as its own fine values do of theirs.
pub fn add_unseen_variance(levels: &mut [LevelStatistics], samples: &[[f64; 2]], range: [f64; 2]) {
    let Some(&LevelStatistics { summary, error_variance, .. }) = levels.first() else { return };
    // Even points leave far less variance than a sample has, but do nothing for the tail.
    let (seen, left) = (summary.variance, error_variance * summary.count);
    let beyond = variance_beyond(samples.iter().map(|pair| pair[0]).collect(), range);
    let unseen = (beyond - HARMLESS_SHARE * left).min(LARGEST_SHARE * seen);
    let affected =
        if unseen > HARMLESS_SHARE * seen { levels.len() } else { usize::from(unseen > 0.0) };
    for level in levels[..affected].iter_mut().filter(|level| level.summary.variance > 0.0) {
        let missed = ((seen + unseen) / level.summary.fine_variance - 1.0).min(LARGEST_SHARE);
        level.unseen_variance = level.summary.variance * missed.max(0.0);
        level.error_variance += level.unseen_variance / level.summary.count;
    }
}

/// The mean square by which both tails of the probability 1/N lie beyond the outermost samples.
fn variance_beyond(mut values: Vec<f64>, [low, high]: [f64; 2]) -> f64 {
    let count = values.len();
    if count < FEWEST_SAMPLES {
        return 0.0;
    }
    let median = *values.select_nth_unstable_by(count / 2, f64::total_cmp).1;
    let (below, above) = values.split_at_mut(count / 2);
    let of_side = |(half, end): (&mut [f64], f64)| {
        half.iter_mut().for_each(|value| *value = (*value - median).abs());
        let falling = |a: &f64, b: &f64| b.total_cmp(a);
        let tail = half
            .select_nth_unstable_by(
                OUTERMOST + (TAIL_SAMPLES * (count as f64).sqrt()) as usize,
                falling,
            )
            .0;
        tail.sort_unstable_by(falling);
        continued_square(tail, count as f64, (end - median).abs())
    };
    [(below, low), (above, high)].map(of_side).iter().sum()
}

/// For the largest `distances` from the median among `count` samples, in falling order.
fn continued_square(distances: &[f64], count: f64, farthest: f64) -> f64 {
    let point =
        |(rank, &distance): (usize, &f64)| [score_of_rank(rank, count), libm::log(distance)];
    let points: Vec<[f64; 2]> =
        distances.iter().take_while(|&&distance| distance > 0.0).enumerate().map(point).collect();
    if points.len() < 2 * OUTERMOST {
        return 0.0;
    }
    let (outer, inner) = points.split_at(OUTERMOST);
    let (([score, seen], outer_slope), ([inner_score, inner_seen], slope)) =
        (line(outer), line(inner));
    let slope = slope * (1.0 + CAUTION / (inner.len() as f64).sqrt());
    let mut shape = shape_for(slope, inner_score);
    let growth =
        |shape: f64, from: f64, to: f64| libm::expm1(shape * to) / libm::expm1(shape * from);
    let mut reached = libm::exp(seen);
    if slope < STEEPEST * outer_slope {
        reached = reached.max(libm::exp(inner_seen) * growth(shape, inner_score, score));
    } else {
        shape = shape.min(shape_for(STEEPEST * outer_slope, score));
    }
    let (start, distance) =
        (-normal_quantile(1.0 / count), |z: f64| (reached * growth(shape, score, z)).min(farthest));
    let share = |step: u8| {
        let z = start + 0.1 * (f64::from(step) + 0.5);
        0.1 * normal_density(z) * (distance(z) - distance(score)).powi(2)
    };
    (0..STEPS).map(share).sum()
}

/// The σ for which the distance e^(σz) − 1 has this logarithmic slope at a score. Bisection never
/// ends on zero.
fn shape_for(slope: f64, score: f64) -> f64 {
    let (mut shape, mut step) = (1.0 / 3.0, LARGEST_SHAPE);
    for _ in 0..20 {
        step *= 0.5;
        shape += step.copysign(slope + shape / libm::expm1(-shape * score));
    }
    shape
}

/// Blom's expected normal score, where the largest of `count` values has the rank 0.
pub(super) fn score_of_rank(rank: usize, count: f64) -> f64 {
    -normal_quantile((rank as f64 + 0.625) / (count + 0.25))
}

/// The middle of the points, and their slope by least squares.
pub(super) fn line(points: &[[f64; 2]]) -> ([f64; 2], f64) {
    let mean =
        |of: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let [x, y] = [0, 1].map(|k| mean(&|point| point[k]));
    ([x, y], mean(&|p| (p[0] - x) * (p[1] - y)) / mean(&|p| (p[0] - x).powi(2)))
}
