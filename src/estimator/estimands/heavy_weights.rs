//! The weights that a tilted run has not yet seen in its event.
//!
//! A tilt leans in one direction. Where the quantity depends on others too, a few soils reach the
//! event with little help from the tilt, and those have by far the largest weights. A run that has
//! missed them has too small a probability, and too small an error with it. Their logarithms are
//! nearly normal, so the heaviest weights are replaced by the lognormal tail that fits them.

use super::skew::{line, score_of_rank};
use crate::estimator::normal::normal_probability;
use crate::estimator::normal_quantile;

/// The share of the weights that is fitted. With fewer, a run could stop on a lucky fit.
const TAIL_SHARE: f64 = 0.25;

/// E[w²]/E[w] of the law that these weights come from; zero if they are too few to tell.
pub fn typical_weight(weights: &[f64]) -> f64 {
    let mut weights = Vec::from_iter(weights.iter().copied().filter(|&weight| weight > 0.0));
    let count = weights.len() as f64;
    let tail = (TAIL_SHARE * count) as usize;
    if tail < 2 {
        return 0.0;
    }
    let falling = |a: &f64, b: &f64| b.total_cmp(a);
    weights.select_nth_unstable_by(tail, falling);
    let (heaviest, rest) = weights.split_at_mut(tail);
    heaviest.sort_unstable_by(falling);
    let point = |(rank, &weight): (usize, &f64)| [score_of_rank(rank, count), libm::log(weight)];
    let ([score, level], sigma) = line(&Vec::from_iter(heaviest.iter().enumerate().map(point)));
    let (mu, start) = (level - sigma * score, -normal_quantile(tail as f64 / count));
    // E[wᵏ; z > start] = exp(k·μ + k²·σ²/2)·Φ(k·σ − start)
    let moment = |k: i32| {
        let (mu, sigma) = (f64::from(k) * mu, f64::from(k) * sigma);
        let of_tail = libm::exp(mu + 0.5 * sigma * sigma) * normal_probability(sigma - start);
        of_tail + rest.iter().map(|weight| weight.powi(k)).sum::<f64>() / count
    };
    moment(2) / moment(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, normals};

    #[test]
    fn it_finds_what_most_samples_of_a_lognormal_law_miss() {
        let of_seed = |seed: u64| {
            let weights = Vec::from_iter(normals(seed, 1000).iter().map(|z| (2.0 * z).exp()));
            let seen = weights.iter().map(|w| w * w).sum::<f64>() / weights.iter().sum::<f64>();
            [seen, typical_weight(&weights)].map(|weight| weight.ln() / 200.0)
        };
        let mean = |k: usize| (0..200).map(|seed| of_seed(seed)[k]).sum::<f64>();
        // The exact logarithm is 3σ²/2.
        assert!(mean(0) < 5.2 && (5.8..6.4).contains(&mean(1)), "{}, {}", mean(0), mean(1));
    }

    #[test]
    fn it_adds_nothing_to_weights_that_have_a_bound() {
        let even = Vec::from_iter((0..1000).map(|k| (f64::from(k) + 0.5) / 1000.0));
        assert_close(typical_weight(&even), 2.0 / 3.0, 1e-2);
        assert_close(typical_weight(&[4.0; 16]), 4.0, 1e-9);
    }
}
