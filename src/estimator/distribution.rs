//! A quantity's distribution function, as the telescoping sum of the indicators 1[Q ≤ x].

use super::Estimator;
use super::bias::tail_bias;
use super::statistics::known;
use serde::Serialize;

const CURVE_POINTS: usize = 101;
/// So many pairs of a level are plenty to size its errors.
const POOLED_PAIRS: usize = 4096;

/// Which figures of a distribution to report.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct DistributionRequest {
    pub quantiles: Vec<f64>,
    pub thresholds: Vec<f64>,
}

/// The law of one quantity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Distribution {
    /// P(Q ≤ x) at evenly spaced x, made monotone.
    pub cdf: Vec<Probability>,
    /// At the probabilities asked for.
    pub quantiles: Vec<Quantile>,
    /// P(Q > x) at the thresholds asked for.
    pub exceedance: Vec<Probability>,
}

/// An estimated probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Probability {
    /// The value that the quantity is compared with.
    pub x: f64,
    /// The estimate, between 0 and 1.
    pub probability: f64,
    /// Its sampling error.
    pub standard_error: Option<f64>,
    /// Its bias, if that decays like the first quantity's.
    pub bias: Option<f64>,
}

/// An estimated quantile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Quantile {
    /// The probability of a value at or below `x`.
    pub probability: f64,
    /// The estimate.
    pub x: f64,
    /// Its sampling error.
    pub standard_error: Option<f64>,
    /// Its bias, if that decays like the first quantity's.
    pub bias: Option<f64>,
}

/// The samples of every level.
struct EmpiricalLaw<'a> {
    levels: Vec<LevelSamples<'a>>,
    range: [f64; 2],
    /// Errors at x are pooled over x ± this.
    window: f64,
    random: bool,
    tail_factor: f64,
}

struct LevelSamples<'a> {
    /// Fine values, coarse values, and the larger of each pair; the last two empty if unpaired.
    sorted: [Vec<f64>; 3],
    pairs: &'a [[f64; 2]],
}

impl LevelSamples<'_> {
    /// The mean of 1[fine ≤ x] − 1[coarse ≤ x], and of its square.
    fn correction(&self, x: f64) -> [f64; 2] {
        let n = self.sorted[0].len() as f64;
        let [fine, coarse, both] =
            self.sorted.each_ref().map(|sorted| sorted.partition_point(|&q| q <= x) as f64 / n);
        [fine - coarse, fine + coarse - 2.0 * both]
    }

    /// The same, averaged over a window. A few pairs seldom straddle any one x, and would show
    /// neither noise nor bias there.
    fn pooled_correction(&self, x: f64, window: f64) -> [f64; 2] {
        if self.pairs.is_empty() || window <= 0.0 {
            return self.correction(x);
        }
        let straddled = |pair: &[f64; 2]| {
            let [fine, coarse] = pair.map(|q| (q - x).clamp(-window, window));
            (coarse - fine) / (2.0 * window * self.pairs.len() as f64)
        };
        self.pairs
            .iter()
            .map(straddled)
            .fold([0.0; 2], |[mean, square], share| [mean + share, square + share.abs()])
    }
}

impl EmpiricalLaw<'_> {
    fn probability(&self, x: f64) -> f64 {
        self.levels.iter().map(|level| level.correction(x)[0]).sum::<f64>().clamp(0.0, 1.0)
    }

    fn at(&self, x: f64) -> Probability {
        let [mut variance, mut before_last, mut last] = [0.0; 3];
        for level in &self.levels {
            let n = level.sorted[0].len() as f64;
            let ([mean, square], [pooled_mean, pooled_square]) =
                (level.correction(x), level.pooled_correction(x, self.window));
            // Two or more pairs at x itself show a jump in the law, which pooling would smear.
            variance += (pooled_square.max(square - 1.0 / n) - mean * mean).max(0.0) / (n - 1.0);
            (before_last, last) = (last, if level.pairs.is_empty() { 0.0 } else { pooled_mean });
        }
        // An event that was never seen is not known to be impossible.
        let floor = 1.0 / self.levels[0].sorted[0].len() as f64;
        Probability {
            x,
            probability: self.probability(x),
            standard_error: if self.random {
                known(variance).map(|variance| variance.sqrt().max(floor))
            } else {
                Some(0.0)
            },
            bias: known(tail_bias(self.tail_factor, before_last, last)).map(|bias| bias.min(1.0)),
        }
    }

    /// Where the distribution function crosses p, by bisection.
    fn inverse(&self, p: f64) -> f64 {
        let [mut low, mut high] = self.range;
        if self.probability(low) >= p {
            return low;
        }
        for _ in 0..80 {
            let middle = 0.5 * (low + high);
            *(if self.probability(middle) >= p { &mut high } else { &mut low }) = middle;
        }
        high
    }

    /// Errors in probability become errors in x through the inverse function's slope, which is
    /// taken across their 95% interval (Woodruff's method).
    fn quantile(&self, probability: f64) -> Quantile {
        let at = self.at(self.inverse(probability));
        // One sample of a sparse level is a tall step, within which the slope would seem to be
        // zero.
        let step = self
            .levels
            .iter()
            .fold(0.0, |step, level| (1.0 / level.sorted[0].len() as f64).max(step));
        let width = |error: f64| {
            let reach = (2.0 * error).max(step);
            let (low, high) = ((probability - reach).max(0.0), (probability + reach).min(1.0));
            error * (self.inverse(high) - self.inverse(low)).abs() / (high - low)
        };
        Quantile {
            probability,
            x: at.x,
            standard_error: at.standard_error.map(width),
            bias: at.bias.map(width),
        }
    }

    /// Corrections can make the sum dip. The mean of its upper and lower monotone envelopes is no
    /// further from the true function than the sum itself.
    fn curve(&self) -> Vec<Probability> {
        let (low, high) = (self.inverse(0.001), self.inverse(0.999));
        let points = if low < high { CURVE_POINTS } else { 1 };
        let x = |k: usize| low + (high - low) * k as f64 / (CURVE_POINTS - 1) as f64;
        let raw: Vec<Probability> = (0..points).map(|k| self.at(x(k))).collect();
        let monotone = |k: usize| {
            let upper = raw[..=k].iter().fold(0.0, |most, point| point.probability.max(most));
            let lower = raw[k..].iter().fold(1.0, |least, point| point.probability.min(least));
            Probability { probability: 0.5 * (upper + lower), ..raw[k] }
        };
        (0..points).map(monotone).collect()
    }
}

impl Estimator {
    /// Needs at least one sample.
    pub fn distribution(&self, quantity: usize, request: &DistributionRequest) -> Distribution {
        let mut range = [f64::INFINITY, f64::NEG_INFINITY];
        let mut levels = Vec::new();
        for tally in self.usable() {
            let kept = &tally.quantities[quantity].kept[..];
            let pairs = if tally.paired { kept } else { &[] };
            let sorted = [(kept, 0), (pairs, 1), (pairs, 2)].map(|(samples, column)| {
                let mut values: Vec<f64> = samples
                    .iter()
                    .map(|&[fine, coarse]| [fine, coarse, fine.max(coarse)][column])
                    .collect();
                values.sort_unstable_by(f64::total_cmp);
                if let (Some(&least), Some(&most)) = (values.first(), values.last()) {
                    range = [range[0].min(least), range[1].max(most)];
                }
                values
            });
            levels.push(LevelSamples { sorted, pairs: &pairs[..pairs.len().min(POOLED_PAIRS)] });
        }
        // A quarter of the interquartile range.
        let coarsest = &levels[0].sorted[0];
        let window = 0.25 * (coarsest[3 * coarsest.len() / 4] - coarsest[coarsest.len() / 4]);
        let law = EmpiricalLaw {
            levels,
            range,
            window,
            random: self.outline.random,
            tail_factor: self.tail_factor(quantity),
        };
        let beyond =
            |below: Probability| Probability { probability: 1.0 - below.probability, ..below };
        Distribution {
            cdf: law.curve(),
            quantiles: request.quantiles.iter().map(|&p| law.quantile(p)).collect(),
            exceedance: request.thresholds.iter().map(|&x| beyond(law.at(x))).collect(),
        }
    }
}
