//! One level's term in P(Q ≤ x): the mean of 1[fine ≤ x] − 1[coarse ≤ x].
//!
//! Few pairs straddle any one x, so the term is mostly noise. Smoothing the indicators over x ± δ,
//! as Giles, Nagapetyan and Ritter do, lets all the pairs near x take part.
//!
//! With weights, each indicator has its own, and errors are those of w·(1[Q ≤ x] − P(Q ≤ x)).

use super::heavy_weights::typical_weight;
use crate::estimator::draw::RANDOMISATIONS;

/// So many pairs of a level are plenty to size its errors.
const POOLED_PAIRS: usize = 4096;
/// So many values stand for all those in a window.
const WINDOW_VALUES: usize = 512;
/// So many of the outermost samples give the weight of an event that few or none have shown.
const OUTERMOST: usize = 16;

pub struct Indicators {
    /// Fine values, coarse values, and the larger of each pair; the last two empty if unpaired.
    sorted: [Sorted; 3],
    /// Fine and coarse values, as they were drawn.
    samples: Vec<[f64; 2]>,
    /// Their weights over E[w]; empty if there are none.
    weights: Vec<[f64; 2]>,
}

struct Sorted {
    values: Vec<f64>,
    /// Each value's weight, and the sum of those up to and with it; empty if there are none.
    weights: Vec<f64>,
    cumulative: Vec<f64>,
}

impl Sorted {
    fn new(mut values: Vec<f64>, weights: impl Iterator<Item = f64>) -> Self {
        let mut weighted: Vec<(f64, f64)> = values.iter().copied().zip(weights).collect();
        weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
        values.sort_unstable_by(f64::total_cmp);
        let weights: Vec<f64> = weighted.into_iter().map(|(_, weight)| weight).collect();
        let running = |sum: &mut f64, weight: &f64| {
            *sum += weight;
            Some(*sum)
        };
        Self { values, cumulative: weights.iter().scan(0.0, running).collect(), weights }
    }

    fn count_up_to(&self, x: f64) -> usize {
        self.values.partition_point(|&q| q <= x)
    }

    fn weight_of_first(&self, count: usize) -> f64 {
        count.checked_sub(1).and_then(|last| self.cumulative.get(last)).map_or(count as f64, |&w| w)
    }

    /// The weight of the values up to x, each smoothed over ± `reach`.
    fn below(&self, x: f64, reach: f64) -> f64 {
        let [first, end] = [x - reach, x + reach].map(|x| self.count_up_to(x));
        let length = (end - first).div_ceil(WINDOW_VALUES).max(1);
        let of_run = |start: usize| {
            let stop = (start + length).min(end);
            let weight = self.weight_of_first(stop) - self.weight_of_first(start);
            weight * step((x - self.values[(start + stop) / 2]) / reach)
        };
        self.weight_of_first(first) + (first..end).step_by(length).map(of_run).sum::<f64>()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Term {
    /// The term, pooled over neighbouring x if it is not smoothed.
    pub typical: f64,
    pub squared_error: f64,
}

impl Indicators {
    pub fn new(samples: Vec<[f64; 2]>, weights: Vec<[f64; 2]>, paired: bool) -> Self {
        let pairs = if paired { &samples[..] } else { &[] };
        let column = |side: usize| weights.iter().map(move |weights| weights[side]);
        let sorted = [
            Sorted::new(samples.iter().map(|pair| pair[0]).collect(), column(0)),
            Sorted::new(pairs.iter().map(|pair| pair[1]).collect(), column(1)),
            Sorted::new(pairs.iter().map(|pair| pair[0].max(pair[1])).collect(), column(0).take(0)),
        ];
        Self { sorted, samples, weights }
    }

    pub fn count(&self) -> f64 {
        self.samples.len() as f64
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.sorted.iter().flat_map(|sorted| &sorted.values).copied()
    }

    /// In rising order.
    pub fn fine_values(&self) -> &[f64] {
        &self.sorted[0].values
    }

    /// How many fine values lie in the tail that is cut off where P(Q ≤ x) = p.
    pub fn count_beyond(&self, (x, p): (f64, f64)) -> usize {
        let below = self.sorted[0].count_up_to(x);
        if p < 0.5 { below } else { self.samples.len() - below }
    }

    /// E[w²]/E[w] in that tail. One of the probability τ rests on as much as N·τ over this events.
    pub fn weight_beyond(&self, at: (f64, f64)) -> f64 {
        self.seen_and_unseen_weight(at).iter().sum()
    }

    /// The part of that which the samples show, and the part that heavier ones would add.
    fn seen_and_unseen_weight(&self, at @ (x, p): (f64, f64)) -> [f64; 2] {
        let all = &self.sorted[0].weights;
        // A quantile is often the value of a heavy sample, which must count.
        let at_x = usize::from(self.fine_values().binary_search_by(|q| q.total_cmp(&x)).is_ok());
        let count = (self.count_beyond(at) + at_x).max(OUTERMOST).min(all.len());
        let tail = if p < 0.5 { &all[..count] } else { &all[all.len() - count..] };
        let sum: f64 = tail.iter().sum();
        if sum <= 0.0 {
            return [1.0, 0.0];
        }
        let (seen, heaviest) = (
            tail.iter().map(|w| w * w).sum::<f64>() / sum,
            all.iter().copied().fold(0.0, f64::max),
        );
        [seen, (typical_weight(tail).min(heaviest) - seen).max(0.0)]
    }

    /// The fine value below which this share lies.
    pub fn fine_quantile(&self, share: f64) -> f64 {
        let (fine, count) = (&self.sorted[0], self.samples.len());
        let wanted = share * fine.weight_of_first(count);
        let position = match fine.cumulative.is_empty() {
            true => wanted as usize,
            false => fine.cumulative.partition_point(|&weight| weight <= wanted),
        };
        fine.values[position.min(count - 1)]
    }

    /// The share of the fine values that is at or below x.
    pub fn fine_share(&self, x: f64) -> f64 {
        self.sorted[0].below(x, 0.0) / self.sorted[0].weight_of_first(self.samples.len())
    }

    /// The term, smoothed over x ± `reach`.
    pub fn mean(&self, x: f64, reach: f64) -> f64 {
        (self.sorted[0].below(x, reach) - self.sorted[1].below(x, reach)) / self.count()
    }

    /// The mean and variance of the first `count` samples' parts in the error of P(Q ≤ x) = `p`.
    fn influence(&self, count: usize, (x, p): (f64, f64), reach: f64) -> [f64; 2] {
        let below = |q: f64| if reach > 0.0 { step((x - q) / reach) } else { f64::from(q <= x) };
        let part = |(k, &[fine, coarse]): (usize, &[f64; 2])| {
            let [a, b] = self.weights.get(k).copied().unwrap_or([1.0; 2]);
            a * below(fine) - b * below(coarse) - p * (a - b)
        };
        let add = |[sum, squares]: [f64; 2], part: f64| [sum + part, squares + part * part];
        let parts = self.samples[..count].iter().enumerate().map(part);
        let [mean, square] = parts.fold([0.0; 2], add).map(|sum| sum / count as f64);
        [mean, (square - mean * mean).max(0.0)]
    }

    /// The error of the coarsest level's term.
    pub fn coarsest_term(&self, x: f64, quasi: bool) -> Term {
        let (n, p) = (self.count(), self.fine_share(x));
        let [seen, unseen] = self.seen_and_unseen_weight((x, p)).map(|weight| weight / n);
        let (one_event, missed) = (seen + unseen, p.min(1.0 - p) * unseen);
        // Too few events give too small an error as well. So it is half the longer side of Wilson's
        // 95% interval, which reaches out by four events where none was seen.
        let skew = (1.0 - 2.0 * p).abs() * one_event;
        let term = |variance: f64| Term {
            typical: 0.0,
            squared_error: ((variance + missed + skew * skew).sqrt() + skew).powi(2),
        };
        if !quasi || self.samples.len() < 2 * RANDOMISATIONS {
            let variance = match self.weights.is_empty() {
                true => p * (1.0 - p),
                false => self.influence(self.samples.len(), (x, p), 0.0)[1],
            };
            return term(variance / (n - 1.0));
        }
        let mut misses = [0.0; RANDOMISATIONS];
        for (k, sample) in self.samples.iter().enumerate() {
            let weight = self.weights.get(k).map_or(1.0, |weights| weights[0]);
            misses[k % RANDOMISATIONS] += weight * (f64::from(sample[0] <= x) - p);
        }
        let (r, squares) =
            (RANDOMISATIONS as f64, misses.iter().map(|miss| miss * miss).sum::<f64>());
        // Even points give every randomisation the same count at some x, but each may be one off.
        let rounding = (0.25 * r).min(self.count_beyond((x, p)) as f64) * one_event.powi(2);
        let measured = squares * r / (r - 1.0) / (n * n);
        term(measured.max(rounding))
    }

    /// A correction's term in P(Q ≤ x) = p as it is. A few pairs would show neither noise nor bias
    /// at x itself, so those are pooled over x ± `window`.
    pub fn raw_term(&self, at @ (x, p): (f64, f64), window: f64) -> Term {
        let (n, pairs) = (self.count(), self.pooled_pairs());
        let [mean, square] = if self.weights.is_empty() {
            let [fine, coarse, both] =
                self.sorted.each_ref().map(|sorted| sorted.count_up_to(x) as f64 / n);
            [fine - coarse, fine + coarse - 2.0 * both]
        } else {
            let [mean, variance] = self.influence(self.samples.len(), at, 0.0);
            [mean, variance + mean * mean]
        };
        // A pair cuts the window into stretches, in each of which its part is constant.
        let add = |sums: [f64; 2], (k, pair): (usize, &[f64; 2])| {
            let [fine, coarse] = pair.map(|q| (q - x).clamp(-window, window));
            let [a, b] = self.weights.get(k).copied().unwrap_or([1.0; 2]);
            let stretches = [
                (fine.min(coarse) + window, 0.0),
                ((coarse - fine).abs(), if fine < coarse { a } else { -b }),
                (window - fine.max(coarse), a - b),
            ];
            stretches.into_iter().fold(sums, |[mean, square], (length, below)| {
                let (share, part) =
                    (length / (2.0 * window * pairs.len() as f64), below - p * (a - b));
                [mean + share * part, square + share * part * part]
            })
        };
        let [typical, pooled] = if window > 0.0 {
            pairs.iter().enumerate().fold([0.0; 2], add)
        } else {
            [mean, square]
        };
        // Two or more pairs at x itself show a jump in the law, which pooling would smear.
        let variance = (pooled.max(square - 1.0 / n) - mean * mean).max(0.0);
        Term { typical, squared_error: variance / (n - 1.0) }
    }

    /// A correction's term, smoothed over x ± `reach`. The error of that grows with the square of
    /// the reach, so it is a third of the change that twice the reach makes.
    pub fn smooth_term(&self, at @ (x, p): (f64, f64), reach: f64) -> Term {
        let mean = self.mean(x, reach);
        let variance = |reach: f64| self.influence(self.pooled_pairs().len(), at, reach)[1];
        // A narrow window may have missed the pairs that lie far apart.
        let sampling = variance(reach).max(variance(2.0 * reach)) / (self.count() - 1.0);
        let smoothing = (self.mean(x, 2.0 * reach) - mean) / 3.0;
        // The weights' own correction goes into E[w], and moves no probability.
        let typical = mean - p * self.mean(f64::INFINITY, 0.0);
        Term { typical, squared_error: sampling + smoothing * smoothing }
    }

    pub fn pooled_pairs(&self) -> &[[f64; 2]] {
        &self.samples[..self.samples.len().min(POOLED_PAIRS)]
    }
}

/// The integral of Epanechnikov's kernel: a smooth step from 0 at −1 to 1 at 1.
fn step(t: f64) -> f64 {
    let t = t.clamp(-1.0, 1.0);
    0.5 + t * (0.75 - 0.25 * t * t)
}
