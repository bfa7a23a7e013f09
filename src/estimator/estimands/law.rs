//! A quantity's distribution function, as the telescoping sum of its levels' [`Indicators`].

use super::bias::tail_bias;
use super::indicators::{Indicators, Term};
use super::mean::Mean;
use super::ratio::mean_weight;
use super::scores::{Drifts, Scores};
use crate::estimator::normal::normal_probability;
use crate::estimator::report::known;
use crate::estimator::samples::Sampling;
use crate::estimator::{
    Distribution, DistributionRequest, NEVER, Probability, Quantile, centred_in_gap,
    normal_quantile,
};

const CURVE_POINTS: usize = 101;
const BISECTIONS: usize = 80;
/// A level of N samples is smoothed over so many normal scores times N^(−1/5), the rate that
/// balances a kernel's error with its noise.
const BANDWIDTH: f64 = 3.0;
/// A correction with fewer samples beyond x cannot vouch for its own error there.
const SELF_RELIANT_EVENTS: f64 = 16.0;
/// A quantile with fewer samples beyond it has no error that could be trusted.
pub const FEWEST_EVENTS: f64 = 5.0;
/// A quantile's error is at least this share of what the coarsest level's slope makes it.
const COARSEST_SLOPE_SHARE: f64 = 0.8;
/// That slope is also taken between tails that are so many times larger and smaller.
const TAIL_SPAN: f64 = 4.0;
/// A tail is the difference of sums near 1, and a smaller one may be their rounding alone.
const RESOLUTION: f64 = 1e-10;

pub struct Law {
    /// From the coarsest level up. Each is shifted by the `shifts` of the levels above it.
    levels: Vec<Indicators>,
    /// A correction that moves all samples alike is made by moving the levels below it. The sum
    /// still telescopes, and the pairs then hardly differ.
    shifts: Vec<f64>,
    /// Of each correction.
    drifts: Vec<Drifts>,
    /// (x, P(Q ≤ x)) from the least value to the largest.
    knots: Vec<[f64; 2]>,
    /// The longest waiting time that came to an end, if some never did. Those count as longer.
    longest: f64,
    /// Errors at x are pooled over x ± this, where nothing is smoothed.
    window: f64,
    gap: f64,
    random: bool,
    quasi: bool,
    is_tilted: bool,
    smoothing: bool,
    tail_factor: f64,
    /// All samples may be off by this much, though no correction shows it.
    least_shift: f64,
}

/// One level's indicators at some x, which are smoothed over ± `reach`, or ± `width` scores.
struct Correction<'a> {
    level: &'a Indicators,
    reach: f64,
    width: f64,
}

impl Law {
    /// Needs at least one sample.
    pub fn new(run: &Sampling, quantity: usize) -> Self {
        let (smoothing, [low, high]) = (run.smooths(), run.outline.quantities[quantity].range);
        let (mut levels, mut shifts, mut above) = (Vec::new(), Vec::new(), 0.0);
        let (mut longest, mean_weight) = (f64::INFINITY, mean_weight(run));
        let kept =
            || run.usable().iter().flat_map(|tally| tally.quantities[quantity].kept.as_flattened());
        if run.outline.waiting_times[quantity] && kept().any(|&time| time == NEVER) {
            longest =
                kept().filter(|&&time| time != NEVER).fold(0.0, |longest, &time| time.max(longest));
        }
        let never = if longest.is_finite() { 2.0 * longest + f64::MIN_POSITIVE } else { NEVER };
        let sampled = Mean::as_sampled(run, quantity);
        for (tally, level) in run.usable().iter().zip(&sampled.levels).rev() {
            let (mean, variance) = (level.summary.mean, level.summary.variance);
            let shift = if smoothing && tally.paired && never == NEVER && mean * mean > variance {
                mean
            } else {
                0.0
            };
            let aligned = |&[fine, coarse]: &[f64; 2]| {
                let [fine, coarse] = [fine, coarse].map(|q| if q == NEVER { never } else { q });
                [fine + above, coarse + shift + above].map(|q| q.clamp(low, high))
            };
            let samples = tally.quantities[quantity].kept.iter().map(aligned).collect();
            let weights = tally.weights.iter().map(|pair| pair.map(|w| w / mean_weight)).collect();
            levels.insert(0, Indicators::new(samples, weights, tally.paired));
            shifts.insert(0, shift);
            above += shift;
        }
        let values = || levels.iter().flat_map(Indicators::values);
        let [least, largest] = [values().fold(high, f64::min), values().fold(low, f64::max)];
        let scores = Scores::of(&levels[0]);
        let mut law = Self {
            drifts: levels[1..].iter().map(|level| Drifts::of(level, &scores)).collect(),
            knots: Vec::new(),
            window: 0.25 * (levels[0].fine_quantile(0.75) - levels[0].fine_quantile(0.25)),
            gap: run.outline.quantities[quantity].gap,
            random: run.outline.random,
            quasi: run.is_quasi(),
            is_tilted: run.state.tilt.is_some(),
            tail_factor: Mean::as_sampled(run, 0)
                .tail_factor(run.outline.quantities[quantity].resolving_level),
            least_shift: sampled.least_bias().unwrap_or(0.0),
            levels,
            longest,
            shifts,
            smoothing,
        };
        let knots = [least].into_iter().chain(scores.knots()).chain([largest]);
        law.knots = knots.map(|x| [x, law.probability(x)]).collect();
        law
    }

    pub fn distribution(&self, request: &DistributionRequest) -> Distribution {
        let quantiles = request.quantiles.iter().map(|&p| self.stated_quantile(p));
        Distribution {
            cdf: self.curve(),
            quantiles: quantiles.filter(|at| self.comes(at.x)).collect(),
            exceedance: request.thresholds.iter().map(|&x| self.beyond(x)).collect(),
        }
    }

    /// False for a value that stands for a time which never comes.
    pub fn comes(&self, x: f64) -> bool {
        x <= self.longest
    }

    /// How far from x each correction is smoothed. The coarsest level's law sets the scale, so the
    /// reach shrinks to nothing at an atom and at the ends.
    fn corrections(&self, x: f64) -> impl Iterator<Item = Correction<'_>> {
        let (coarsest, share) = (&self.levels[0], self.levels[0].fine_share(x));
        let is_smoothed = self.smoothing && 0.0 < share && share < 1.0;
        let score = if is_smoothed { normal_quantile(share) } else { 0.0 };
        // A tail's probability changes by the factor e within 1/|score|. Only tilted samples are
        // dense enough there for a window to match.
        let steepness = if self.is_tilted { score.abs().max(1.0) } else { 1.0 };
        self.levels[1..].iter().map(move |level| {
            if !is_smoothed {
                return Correction { level, reach: 0.0, width: 0.0 };
            }
            let width = BANDWIDTH * libm::pow(level.count(), -0.2) / steepness;
            let [below, above] = [score - width, score + width]
                .map(|score| coarsest.fine_quantile(normal_probability(score)));
            let reach = (x - below).min(above - x).max(0.0);
            Correction { level, reach, width: if reach > 0.0 { width } else { 0.0 } }
        })
    }

    fn probability(&self, x: f64) -> f64 {
        let corrections = self.corrections(x).map(|of| of.level.mean(x, of.reach));
        match corrections.fold(self.levels[0].mean(x, 0.0), |sum, term| sum + term) {
            sum if sum < RESOLUTION => 0.0,
            sum if sum > 1.0 - RESOLUTION => 1.0,
            sum => sum,
        }
    }

    /// Each level's.
    pub fn terms(&self, x: f64) -> Vec<Term> {
        let at = (x, self.probability(x));
        let weight = self.levels[0].weight_beyond(at);
        let term = |(Correction { level, reach, width }, drifts): (Correction, &Drifts)| {
            let seen = match reach > 0.0 {
                true => level.smooth_term(at, reach),
                false => level.raw_term(at, self.window),
            };
            let events = match self.is_tilted {
                true => level.count() * at.1.min(1.0 - at.1) / weight,
                false => level.count_beyond(at) as f64,
            };
            if !self.random || events >= SELF_RELIANT_EVENTS {
                return seen;
            }
            let expected = drifts.expected_term(at, width);
            let least = weight * expected.squared_error / level.count();
            Term {
                typical: seen.typical.abs().max(expected.typical.abs()),
                squared_error: if seen.squared_error < least { least } else { seen.squared_error },
            }
        };
        let corrections = self.corrections(x).zip(&self.drifts).map(term);
        [self.levels[0].coarsest_term(x, self.quasi)].into_iter().chain(corrections).collect()
    }

    /// How many events a sample yields in the tail that is cut off where P(Q ≤ x) = p. Events of
    /// unequal weight count for less.
    pub fn event_rate(&self, at @ (_, p): (f64, f64)) -> f64 {
        p.min(1.0 - p) / self.levels[0].weight_beyond(at)
    }

    /// The tail of some corrections, of which the first stands for the coarsest level and is zero.
    fn tail(&self, corrections: impl DoubleEndedIterator<Item = f64>) -> f64 {
        let mut corrections = corrections.rev();
        let last = corrections.next().unwrap_or(0.0);
        tail_bias(self.tail_factor, corrections.next().unwrap_or(0.0), last)
    }

    /// Without the bias that the shifts show.
    fn unshifted(&self, x: f64) -> Probability {
        let terms = self.terms(x);
        let variance: f64 = terms.iter().map(|term| term.squared_error).sum();
        Probability {
            x,
            probability: self.probability(x),
            standard_error: match self.random {
                true => known(variance.sqrt()).map(|error| error.max(RESOLUTION)),
                false => Some(0.0),
            },
            bias: known(self.tail(terms.iter().map(|term| term.typical))).map(|bias| bias.min(1.0)),
        }
    }

    fn at(&self, x: f64) -> Probability {
        let (at, shift) = (self.unshifted(x), self.tail(self.shifts.iter().copied()));
        let change = |by: f64| (self.probability(x + by) - at.probability).abs();
        let either_way = |by: f64| change(by).max(change(-by));
        let least = if self.least_shift > 0.0 { either_way(self.least_shift) } else { 0.0 };
        let bias = at.bias.map(|bias| (bias + either_way(shift)).max(least).min(1.0));
        Probability { bias, ..at }
    }

    /// Where the samples are cut, to tell which exceed a threshold.
    pub fn cut_for(&self, threshold: f64) -> f64 {
        centred_in_gap(threshold, self.gap).min(self.longest)
    }

    pub fn beyond(&self, x: f64) -> Probability {
        let below = Probability { x, ..self.at(self.cut_for(x)) };
        Probability { probability: 1.0 - below.probability, ..below }
    }

    /// Where the distribution function crosses p. One pair of a sparse level can lift it past p far
    /// from the quantile. So the knots vote, as in Chernozhukov's rearrangement, and bisection
    /// takes the crossing that is nearest to their count.
    fn inverse(&self, p: f64) -> f64 {
        let (knots, is_short) = (&self.knots, |k: usize| self.knots[k][1] < p);
        let vote = (0..knots.len()).filter(|&k| is_short(k)).count();
        let crosses = |&k: &usize| (k == 0 || is_short(k - 1)) && !is_short(k);
        let nearest = (0..knots.len()).filter(crosses).min_by_key(|k| k.abs_diff(vote));
        let crossing = nearest.unwrap_or(knots.len() - 1);
        let [mut low, mut high] = [crossing.saturating_sub(1), crossing].map(|k| knots[k][0]);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            *(if self.probability(middle) >= p { &mut high } else { &mut low }) = middle;
        }
        high
    }

    /// Errors in probability become errors in x through the inverse function's slope, which is
    /// taken across their 95% interval (Woodruff's method).
    pub fn quantile(&self, probability: f64) -> Quantile {
        let at = self.unshifted(self.inverse(probability));
        // One sample of a sparse level is a tall step, within which the slope would seem to be
        // zero.
        let (coarsest, tail) = (&self.levels[0], (at.x, probability));
        let [one_sample, weight] = [1.0 / coarsest.count(), coarsest.weight_beyond(tail)];
        let raw = self.corrections(at.x).filter(|of| of.reach == 0.0);
        let step = raw.map(|of| 1.0 / of.level.count()).fold(one_sample, f64::max);
        let slope = |inverse: &dyn Fn(f64) -> f64, reach: f64| {
            let (low, high) = ((probability - reach).max(0.0), (probability + reach).min(1.0));
            (inverse(high) - inverse(low)).abs() / (high - low)
        };
        // Such a step reaches out of a far tail, to where the law is much steeper.
        let width = |error: f64| {
            let own = slope(&|p| self.inverse(p), (2.0 * error).max(weight * step));
            let plain =
                slope(&|p| coarsest.fine_quantile(p), (2.0 * error).max(weight * one_sample));
            error * own.max(COARSEST_SLOPE_SHARE * plain.max(self.tail_slope(probability)))
        };
        let shift = self.tail(self.shifts.iter().copied());
        Quantile {
            probability,
            x: at.x,
            standard_error: at.standard_error.map(width),
            bias: at.bias.map(|bias| (width(bias) + shift).max(self.least_shift)),
        }
    }

    /// One heavy sample can be a step across that whole interval. So under a tilt the slope is also
    /// taken across a wider one, in the logarithm of the tail's probability.
    fn tail_slope(&self, probability: f64) -> f64 {
        let tail = probability.min(1.0 - probability);
        if !self.is_tilted || TAIL_SPAN * tail > 0.5 {
            return 0.0;
        }
        let [near, far] = [tail * TAIL_SPAN, tail / TAIL_SPAN].map(|tail| {
            self.levels[0].fine_quantile(if probability < 0.5 { tail } else { 1.0 - tail })
        });
        (far - near).abs() / (2.0 * libm::log(TAIL_SPAN) * tail)
    }

    /// Without errors if too few samples lie beyond it.
    pub fn stated_quantile(&self, probability: f64) -> Quantile {
        let at = self.quantile(probability);
        let events = self.levels[0].count() * self.event_rate((at.x, probability));
        // 100 samples do for the quantile 0.95, whose tail rounds to less than 0.05.
        match self.random && events < FEWEST_EVENTS - 1e-9 {
            true => Quantile { standard_error: None, bias: None, ..at },
            false => at,
        }
    }

    /// Corrections can make the sum dip. The mean of its upper and lower monotone envelopes is no
    /// further from the true function than the sum itself.
    fn curve(&self) -> Vec<Probability> {
        let (low, high) =
            (self.inverse(0.001).min(self.longest), self.inverse(0.999).min(self.longest));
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
