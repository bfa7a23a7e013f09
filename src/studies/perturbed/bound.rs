//! Theorem 3.1: with the largest error estimate e of any sample,
//!
//! |F(x) − F̃(x)| ≤ τ·√(F̃·(1 − F̃)/N) + e·F̃′(x)
//!
//! holds at each x with a probability of about 2Φ(τ) − 1.

use super::adjoint::Sample;
use crate::studies::summarise;

const POINTS: usize = 41;
/// The points leave out this share of the samples on each side, where τ's normal law is poor.
const TAIL: f64 = 0.01;

pub struct Point {
    pub x: f64,
    pub estimate: f64,
    pub bound: f64,
    pub direct: f64,
}

pub struct Bound {
    pub points: Vec<Point>,
    /// The most that the mesh, the iteration and the truncation each add to the bound.
    pub numerical: [f64; 3],
    pub sampling: f64,
    pub largest: f64,
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The empirical distribution function.
fn share_up_to(sorted: &[f64], x: f64) -> f64 {
    sorted.partition_point(|&value| value <= x) as f64 / sorted.len() as f64
}

impl Bound {
    pub fn new(samples: &[Sample], tau: f64) -> Self {
        let values = sorted(samples.iter().map(|sample| sample.quantity));
        let direct = sorted(samples.iter().map(|sample| sample.direct));
        let most = |size: &dyn Fn(&Sample) -> f64| samples.iter().map(size).fold(0.0, f64::max);
        let error = most(&|sample| sample.errors.iter().map(|part| part.abs()).sum());
        // F̃ is a staircase, so F̃′ is its central difference, over Silverman's width for a box.
        let (count, spread) =
            (values.len() as f64, summarise(values.iter().copied()).variance.sqrt());
        let reach = 1.84 * spread * libm::pow(count, -0.2);
        let share = |from: f64, to: f64| share_up_to(&values, to) - share_up_to(&values, from);
        // e·F̃′ stands for how far F̃ can move if each sample moves by e. A large e needs that
        // itself.
        let is_large = error > reach;
        let density = |x: f64| match is_large {
            true => share(x - error, x).max(share(x, x + error)) / error,
            false => share(x - reach, x + reach) / (2.0 * reach).max(f64::MIN_POSITIVE),
        };
        // The exact samples' share up to x lies anywhere between those up to x ± e.
        let noise = |x: f64| {
            let estimate =
                0.5_f64.clamp(share_up_to(&values, x - error), share_up_to(&values, x + error));
            // The root vanishes beyond the last sample. Wilson's interval does not.
            (tau * (estimate * (1.0 - estimate) / count).sqrt())
                .max(tau * tau / (count + tau * tau))
        };

        let skipped = (TAIL * count) as usize;
        let margin = if is_large { error } else { 0.0 };
        let (low, high) = (values[skipped] - margin, values[values.len() - 1 - skipped] + margin);
        let point = |k: usize| {
            let x = low + (high - low) * k as f64 / (POINTS - 1) as f64;
            let estimate = share_up_to(&values, x);
            Point {
                x,
                estimate,
                bound: (noise(x) + error * density(x)).min(1.0),
                direct: share_up_to(&direct, x),
            }
        };
        let points: Vec<Point> = (0..POINTS).map(point).collect();
        let peak = |size: &dyn Fn(&Point) -> f64| points.iter().map(size).fold(0.0, f64::max);
        Self {
            numerical: [0, 1, 2]
                .map(|k| most(&|sample| sample.errors[k].abs()) * peak(&|point| density(point.x))),
            sampling: peak(&|point| noise(point.x)),
            largest: peak(&|point| point.bound),
            points,
        }
    }
}
