//! One level's term in P(Q ≤ x): the mean of 1[fine ≤ x] − 1[coarse ≤ x].
//!
//! Few pairs straddle any one x, so the term is mostly noise. Smoothing the indicators over x ± δ,
//! as Giles, Nagapetyan and Ritter do, lets all the pairs near x take part.

use crate::estimator::draw::RANDOMISATIONS;

/// So many pairs of a level are plenty to size its errors.
const POOLED_PAIRS: usize = 4096;
/// So many values stand for all those in a window.
const WINDOW_VALUES: usize = 512;

pub struct Indicators {
    /// Fine values, coarse values, and the larger of each pair; the last two empty if unpaired.
    sorted: [Vec<f64>; 3],
    /// Fine and coarse values, as they were drawn.
    samples: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Default)]
pub struct Term {
    /// The term, pooled over neighbouring x if it is not smoothed.
    pub typical: f64,
    pub squared_error: f64,
}

impl Indicators {
    pub fn new(samples: Vec<[f64; 2]>, paired: bool) -> Self {
        let pairs = if paired { &samples[..] } else { &[] };
        let sorted = [(&samples[..], 0), (pairs, 1), (pairs, 2)].map(|(samples, column)| {
            let value = |&[fine, coarse]: &[f64; 2]| [fine, coarse, fine.max(coarse)][column];
            let mut values: Vec<f64> = samples.iter().map(value).collect();
            values.sort_unstable_by(f64::total_cmp);
            values
        });
        Self { sorted, samples }
    }

    pub fn count(&self) -> f64 {
        self.samples.len() as f64
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.sorted.iter().flatten().copied()
    }

    /// The fine value below which this share lies.
    pub fn fine_quantile(&self, share: f64) -> f64 {
        self.sorted[0][((share * self.count()) as usize).min(self.samples.len() - 1)]
    }

    /// The term, smoothed over x ± `reach`.
    pub fn mean(&self, x: f64, reach: f64) -> f64 {
        let below = |sorted: &[f64]| {
            let [first, end] = [x - reach, x + reach].map(|x| sorted.partition_point(|&q| q <= x));
            let runs = sorted[first..end].chunks((end - first).div_ceil(WINDOW_VALUES).max(1));
            let near = runs.map(|run| run.len() as f64 * step((x - run[run.len() / 2]) / reach));
            first as f64 + near.sum::<f64>()
        };
        (below(&self.sorted[0]) - below(&self.sorted[1])) / self.count()
    }

    /// The error of the coarsest level's term.
    pub fn coarsest_term(&self, x: f64, quasi: bool) -> Term {
        let (n, p) = (self.count(), self.mean(x, 0.0));
        if !quasi || self.samples.len() < 2 * RANDOMISATIONS {
            return Term { typical: 0.0, squared_error: p * (1.0 - p) / (n - 1.0) };
        }
        let mut misses = [0.0; RANDOMISATIONS];
        for samples in self.samples.chunks(RANDOMISATIONS) {
            let each = misses.iter_mut().zip(samples);
            each.for_each(|(miss, sample)| *miss += f64::from(sample[0] <= x) - p);
        }
        let (r, squares) =
            (RANDOMISATIONS as f64, misses.iter().map(|miss| miss * miss).sum::<f64>());
        Term { typical: 0.0, squared_error: squares * r / (r - 1.0) / (n * n) }
    }

    /// A correction's term as it is. A few pairs would show neither noise nor bias at x itself, so
    /// those are pooled over x ± `window`.
    pub fn raw_term(&self, x: f64, window: f64) -> Term {
        let (n, pairs) = (self.count(), self.pooled_pairs());
        let [fine, coarse, both] =
            self.sorted.each_ref().map(|sorted| sorted.partition_point(|&q| q <= x) as f64 / n);
        let (mean, square) = (fine - coarse, fine + coarse - 2.0 * both);
        let straddled = |pair: &[f64; 2]| {
            let [fine, coarse] = pair.map(|q| (q - x).clamp(-window, window));
            (coarse - fine) / (2.0 * window * pairs.len() as f64)
        };
        let add = |[mean, square]: [f64; 2], share: f64| [mean + share, square + share.abs()];
        let [typical, pooled] = if window > 0.0 {
            pairs.iter().map(straddled).fold([0.0; 2], add)
        } else {
            [mean, square]
        };
        // Two or more pairs at x itself show a jump in the law, which pooling would smear.
        let variance = (pooled.max(square - 1.0 / n) - mean * mean).max(0.0);
        Term { typical, squared_error: variance / (n - 1.0) }
    }

    /// A correction's term, smoothed over x ± `reach`. The error of that grows with the square of
    /// the reach, so it is a third of the change that twice the reach makes.
    pub fn smooth_term(&self, x: f64, reach: f64) -> Term {
        let (typical, pairs) = (self.mean(x, reach), self.pooled_pairs());
        let variance = |reach: f64| {
            let term = |pair: &[f64; 2]| step((x - pair[0]) / reach) - step((x - pair[1]) / reach);
            let add = |[sum, squares]: [f64; 2], term: f64| [sum + term, squares + term * term];
            let [mean, square] =
                pairs.iter().map(term).fold([0.0; 2], add).map(|sum| sum / pairs.len() as f64);
            (square - mean * mean).max(0.0)
        };
        // A narrow window may have missed the pairs that lie far apart.
        let sampling = variance(reach).max(variance(2.0 * reach)) / (self.count() - 1.0);
        let smoothing = (self.mean(x, 2.0 * reach) - typical) / 3.0;
        Term { typical, squared_error: sampling + smoothing * smoothing }
    }

    fn pooled_pairs(&self) -> &[[f64; 2]] {
        &self.samples[..self.samples.len().min(POOLED_PAIRS)]
    }
}

/// The integral of Epanechnikov's kernel: a smooth step from 0 at −1 to 1 at 1.
fn step(t: f64) -> f64 {
    let t = t.clamp(-1.0, 1.0);
    0.5 + t * (0.75 - 0.25 * t * t)
}
