//! The mean, variance, correlation length and nugget that make point values most likely. The
//! covariance keeps its model, its angle and the ratio of its lengths.

use super::likelihood::{Likelihood, Trial};
use super::{Correlation, Covariance};
use crate::mesh::Point;
use serde::Serialize;

/// Fewer values cannot tell four parameters.
pub const FEWEST_TO_FIT: usize = 10;
/// The 95% point of χ² with one degree of freedom.
const CRITICAL: f64 = 3.841;
/// The search closes in on the trials whose deviance is within this of the best.
const PLAUSIBLE: f64 = 5.0;
const LARGEST_SHARE: f64 = 0.98;
/// A parameter is not known if the ends of its interval differ by more than this factor.
const WIDEST: f64 = 10.0;

/// With its 95% interval from the profile likelihood.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Estimate {
    pub value: f64,
    pub interval: [f64; 2],
}

#[derive(Clone, Debug, Serialize)]
pub struct Fit {
    pub mean: Estimate,
    /// Without the nugget.
    pub variance: Estimate,
    /// The first of the two.
    pub length: Estimate,
    pub nugget: Estimate,
    /// Whether the values bound the variance and the length well enough to use them.
    pub is_conclusive: bool,
}

impl Fit {
    /// `None` if the values are too few or all alike. No two points may be the same.
    pub fn new(covariance: &Covariance, data: &[(Point, f64)]) -> Option<Self> {
        let (count, datum) = (data.len() as f64, data.first()?.1);
        if data.len() < FEWEST_TO_FIT || data.iter().all(|point| (point.1 - datum).abs() < 1e-9) {
            return None;
        }
        let centred: Vec<(Point, f64)> = data.iter().map(|&(at, z)| (at, z - datum)).collect();
        let correlation = Correlation::new(covariance);
        let likelihood = Likelihood::new(&correlation, &centred);
        let [spacing, extent] = likelihood.distances();
        let limits = [[0.25 * spacing, 10.0 * extent].map(libm::log), [0.0, LARGEST_SHARE]];
        let (best, columns) = search(&likelihood, limits);
        let slack = |trial: &Trial| CRITICAL - (trial.deviance - best.deviance);
        let kept = || columns.iter().flatten().chain([&best]).filter(|trial| slack(trial) >= 0.0);
        let estimate = |ends: &dyn Fn(&Trial, f64) -> [f64; 2]| Estimate {
            value: ends(&best, 0.0)[0],
            interval: kept()
                .map(|trial| ends(trial, slack(trial)))
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], [from, to]| {
                    [low.min(from), high.max(to)]
                }),
        };
        let sills = |trial: &Trial, slack: f64, share: f64| {
            sill_factors(slack / count).map(|factor| share * factor * trial.squares / count)
        };
        let mean = estimate(&|trial, slack| {
            let half = (libm::expm1(slack / count) * trial.squares / trial.precision).sqrt();
            [-half, half].map(|shift| datum + trial.mean + shift)
        });
        let variance = estimate(&|trial, slack| sills(trial, slack, 1.0 - trial.at[1]));
        let nugget = estimate(&|trial, slack| sills(trial, slack, trial.at[1]));
        let ends = length_interval(&best, &columns);
        let to_length = |log_factor: f64| covariance.length()[0] * libm::exp(log_factor);
        let length = Estimate { value: to_length(best.at[0]), interval: ends.map(to_length) };
        let is_bounded = limits[0][0] + 1e-9 < ends[0] && ends[1] < limits[0][1] - 1e-9;
        let is_narrow = |Estimate { interval: [low, high], .. }| high <= WIDEST * low;
        let is_conclusive = is_bounded && is_narrow(length) && is_narrow(variance);
        let is_finite = [mean, variance, nugget].iter().all(|of| of.interval[1].is_finite());
        is_finite.then_some(Self { mean, variance, length, nugget, is_conclusive })
    }
}

/// The best trial, and a grid over the plausible ones with a column for each length. A grid cannot
/// be caught by a local maximum, of which the spherical model has many.
fn search(likelihood: &Likelihood, limits: [[f64; 2]; 2]) -> (Trial, Vec<Vec<Trial>>) {
    let better = |a: Trial, b: Trial| if b.deviance < a.deviance { b } else { a };
    let grid = |[lengths, shares]: [[f64; 2]; 2], [nx, ny]: [u32; 2]| -> Vec<Vec<Trial>> {
        let spaced = |[from, to]: [f64; 2], steps: u32| {
            (0..=steps).map(move |k| from + (to - from) * f64::from(k) / f64::from(steps))
        };
        let column = |x: f64| spaced(shares, ny).map(|y| likelihood.at([x, y])).collect();
        spaced(lengths, nx).map(column).collect()
    };
    let (mut ranges, mut best, shape) = (limits, likelihood.at(limits.map(|ends| ends[0])), [8, 5]);
    for _ in 0..10 {
        let trials = grid(ranges, shape).concat();
        best = trials.iter().copied().fold(best, better);
        let plausible = trials.iter().filter(|trial| trial.deviance <= best.deviance + PLAUSIBLE);
        let narrowed = [0, 1].map(|k| {
            let step = (ranges[k][1] - ranges[k][0]) / f64::from(shape[k]);
            let places = || plausible.clone().chain([&best]).map(|trial| trial.at[k]);
            [
                (places().fold(f64::INFINITY, f64::min) - step).max(limits[k][0]),
                (places().fold(f64::NEG_INFINITY, f64::max) + step).min(limits[k][1]),
            ]
        });
        let stays = |k: usize| {
            (0..2).all(|end| {
                (narrowed[k][end] - ranges[k][end]).abs() < 0.15 * (ranges[k][1] - ranges[k][0])
            })
        };
        let has_settled = stays(0) && stays(1);
        ranges = narrowed;
        if has_settled {
            break;
        }
    }
    let columns = grid(ranges, [14, 10]);
    best = columns.iter().flatten().copied().fold(best, better);
    for halvings in 4..11 {
        let around = [0, 1].map(|k| {
            let step = (ranges[k][1] - ranges[k][0]) / f64::from(1 << halvings);
            [(best.at[k] - step).max(limits[k][0]), (best.at[k] + step).min(limits[k][1])]
        });
        best = grid(around, [2, 2]).into_iter().flatten().fold(best, better);
    }
    (best, columns)
}

/// Where the profile crosses [`CRITICAL`]. Its root is nearly linear in the length's logarithm.
fn length_interval(best: &Trial, columns: &[Vec<Trial>]) -> [f64; 2] {
    let root = |column: &Vec<Trial>| {
        let least = column.iter().map(|trial| trial.deviance).fold(f64::INFINITY, f64::min);
        (column[0].at[0], (least - best.deviance).max(0.0).sqrt())
    };
    let end = |inwards: &mut dyn Iterator<Item = (f64, f64)>| {
        let mut outer: Option<(f64, f64)> = None;
        for (x, root) in inwards.chain([(best.at[0], 0.0)]) {
            if root <= CRITICAL.sqrt() {
                let share = |(_, above): (f64, f64)| (CRITICAL.sqrt() - root) / (above - root);
                return outer.map_or(x, |outer| x + (outer.0 - x) * share(outer));
            }
            outer = Some((x, root));
        }
        best.at[0]
    };
    let profile = || columns.iter().map(root);
    [
        end(&mut profile().filter(|(x, _)| *x < best.at[0])),
        end(&mut profile().rev().filter(|(x, _)| *x > best.at[0])),
    ]
}

/// The two factors x on the best sill for which ln x + 1/x − 1 is `excess`, by Newton's method.
fn sill_factors(excess: f64) -> [f64; 2] {
    [-1.0, 1.0].map(|sign| {
        let step = |t: f64, _| t + (t + libm::expm1(-t) - excess) / libm::expm1(-t);
        let start = sign * (2.0 * excess).sqrt();
        libm::exp(if excess < 1e-12 { start } else { (0..8).fold(start, step) })
    })
}
