//! A quantity's values as normal scores z = Φ⁻¹(P(Q ≤ x)), and how far a correction moves them.
//!
//! A level with few samples has none near a far quantile, and would seem to have no effect on it.
//! But it moves scores by about the same amount in the tail as next to it, whatever the law.

use super::indicators::{Indicators, Term};
use crate::estimator::normal::{normal_density, normal_probability};
use crate::estimator::normal_quantile;

/// Knots stand at the ranks of the scores −4 to 4, in eighths.
const KNOTS: std::ops::RangeInclusive<i8> = -32..=32;
/// Ranks that are closer would give a slope of pure noise.
const LEAST_GAP: usize = 4;
/// So many pairs around x stand for those at x.
const NEIGHBOURS: usize = 32;
/// ∫K² of Epanechnikov's kernel.
const KERNEL_ROUGHNESS: f64 = 0.6;

/// Piecewise linear through knots (x, z) of one level's fine values.
pub struct Scores(Vec<[f64; 2]>);

impl Scores {
    pub fn of(level: &Indicators) -> Self {
        let (values, mut knots, mut next) = (level.fine_values(), Vec::<[f64; 2]>::new(), 1);
        for eighths in KNOTS {
            let rank = (normal_probability(f64::from(eighths) / 8.0) * level.count()) as usize;
            if rank < next || rank + 1 >= values.len() {
                continue;
            }
            // An atom stands at its middle.
            let x = values[rank];
            let share = 0.5 * (level.fine_share(x.next_down()) + level.fine_share(x));
            if 0.0 < share && share < 1.0 && knots.last().is_none_or(|knot| knot[0] < x) {
                knots.push([x, normal_quantile(share)]);
                next = rank + LEAST_GAP;
            }
        }
        Self(knots)
    }

    /// Values that are spread over the whole law, in rising order.
    pub fn knots(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|knot| knot[0])
    }

    /// Beyond the knots it goes on for at most one score.
    fn at(&self, x: f64) -> f64 {
        let [first, .., last] = self.0[..] else { return 0.0 };
        let right = self.0.partition_point(|knot| knot[0] < x).clamp(1, self.0.len() - 1);
        let ([x0, z0], [x1, z1]) = (self.0[right - 1], self.0[right]);
        (z0 + (z1 - z0) * ((x - x0) / (x1 - x0))).clamp(first[1] - 1.0, last[1] + 1.0)
    }
}

/// For each pair of a level, its middle and the score that it gains; by the middle.
pub struct Drifts(Vec<[f64; 2]>);

impl Drifts {
    pub fn of(level: &Indicators, scores: &Scores) -> Self {
        let drift = |&[fine, coarse]: &[f64; 2]| {
            [0.5 * (fine + coarse), scores.at(fine) - scores.at(coarse)]
        };
        let mut drifts: Vec<[f64; 2]> = level.pooled_pairs().iter().map(drift).collect();
        drifts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Self(drifts)
    }

    /// The term in P(Q ≤ x) = p that the pairs around x lead one to expect, from one plain sample
    /// whose indicators are smoothed over ± `width` scores. A pair that moves by δ straddles x with
    /// the probability φ(z)·|δ|.
    pub fn expected_term(&self, (x, p): (f64, f64), width: f64) -> Term {
        if !(0.0 < p && p < 1.0) {
            return Term::default();
        }
        let (count, place) =
            (NEIGHBOURS.min(self.0.len()), self.0.partition_point(|drift| drift[0] < x));
        let near = &self.0[place.saturating_sub(count / 2).min(self.0.len() - count)..][..count];
        let expected = |of: &dyn Fn(f64) -> f64| {
            let sum: f64 = near.iter().map(|drift| of(drift[1])).sum();
            normal_density(normal_quantile(p)) * sum / count as f64
        };
        let square = |by: f64| by.abs() * (KERNEL_ROUGHNESS * by.abs() / width).min(1.0);
        Term { typical: expected(&|by| -by), squared_error: expected(&square) }
    }
}
