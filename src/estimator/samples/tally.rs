//! All that is known about one level.

use super::batch::BatchResult;
use super::detail_sums::{DETAIL_BYTES, DetailSums};
use super::moments::{Moments, Summary};
use crate::estimator::NEVER;
use crate::estimator::draw::RANDOMISATIONS;

/// Distributions use the first this many samples of a level, which bounds their memory.
pub const KEPT_SAMPLES: usize = 1 << 18;
/// With fewer points in each randomisation a correction gains next to nothing by them. Its samples
/// then count as independent, which gives a steadier error.
const FEWEST_PAIRED_POINTS: u64 = 8;

#[derive(Clone, Debug)]
pub struct Tally {
    pub level: u32,
    pub paired: bool,
    /// Samples 0 to `samples` − 1 are merged; this round goes on to `target`.
    pub samples: u64,
    pub target: u64,
    pub batch_size: u32,
    pub seconds: f64,
    pub quantities: Vec<QuantityTally>,
    /// The fine and coarse weight of each sample that is kept; empty if there are none.
    pub weights: Vec<[f64; 2]>,
    /// Of each sample of a search.
    pub covariates: Vec<f64>,
    pub details: DetailSums,
    /// Handed out but not yet merged.
    pub in_flight: u64,
    /// Results that overtook an earlier one.
    pub early: Vec<BatchResult>,
}

#[derive(Clone, Debug, Default)]
pub struct QuantityTally {
    /// They ignore weights, and count a time that never comes as zero.
    pub moments: Moments,
    /// Fine and coarse values.
    pub kept: Vec<[f64; 2]>,
    /// Under quasi-Monte Carlo, the sum of the corrections in each randomisation.
    pub sums: [f64; RANDOMISATIONS],
}

impl QuantityTally {
    /// Adds a sample to the sums.
    pub fn add(&mut self, index: u64, [fine, coarse]: [f64; 2], quasi: bool) {
        self.moments.add(fine, coarse);
        if quasi {
            self.sums[(index % RANDOMISATIONS as u64) as usize] += fine - coarse;
        }
    }
}

impl Tally {
    pub fn new(
        quantities: usize,
        details: DetailSums,
        level: u32,
        paired: bool,
        target: u64,
    ) -> Self {
        Self {
            level,
            paired,
            samples: 0,
            target,
            batch_size: 1,
            seconds: 0.0,
            quantities: vec![QuantityTally::default(); quantities],
            weights: Vec::new(),
            covariates: Vec::new(),
            details,
            in_flight: 0,
            early: Vec::new(),
        }
    }

    /// The weights of a sample that is kept.
    pub fn weights_of(&self, index: usize) -> [f64; 2] {
        self.weights.get(index).copied().unwrap_or([1.0, f64::from(self.paired)])
    }

    /// In a checkpoint. All that is not a sample or a detail takes less than two details do.
    pub fn most_bytes(&self) -> usize {
        let kept: usize = self.quantities.iter().map(|quantity| quantity.kept.len()).sum();
        let details = self.details.plain.len() + self.details.weighted.len();
        size_of::<[f64; 2]>() * (kept + self.weights.len())
            + DETAIL_BYTES * (details + 2 * self.quantities.len() + 2)
    }

    pub fn issued(&self) -> u64 {
        self.samples + self.in_flight
    }

    /// Merges every result that is next in line.
    pub fn submit(&mut self, result: BatchResult) {
        let batch = &result.batch;
        let awaited =
            batch.first >= self.samples && batch.first + u64::from(batch.count) <= self.issued();
        if awaited && self.early.iter().all(|other| other.batch.first != batch.first) {
            self.early.push(result);
        }
        while let Some(next) =
            self.early.iter().position(|result| result.batch.first == self.samples)
        {
            let result = self.early.swap_remove(next);
            self.merge(&result);
        }
    }

    /// Quantities are added one sample at a time, so their bits do not depend on batch sizes.
    fn merge(&mut self, result: &BatchResult) {
        for sample in result.values.chunks_exact(self.quantities.len()) {
            for (quantity, &[fine, coarse]) in self.quantities.iter_mut().zip(sample) {
                let finite = [fine, coarse].map(|q| if q == NEVER { 0.0 } else { q });
                quantity.add(self.samples, finite, result.batch.quasi);
                if quantity.kept.len() < KEPT_SAMPLES {
                    quantity.kept.push([fine, coarse]);
                }
            }
            self.samples += 1;
        }
        self.weights.extend(result.weights.iter().take(KEPT_SAMPLES - self.weights.len()));
        self.covariates.extend(&result.covariates);
        self.details.merge(&result.details);
        self.in_flight -= u64::from(result.batch.count);
        self.seconds += result.seconds;
    }

    /// From so many samples on, the error comes from the randomisations.
    pub fn fewest_quasi_samples(&self) -> u64 {
        RANDOMISATIONS as u64 * if self.paired { FEWEST_PAIRED_POINTS } else { 2 }
    }

    pub fn statistics(&self, quantity: usize, random: bool, quasi: bool) -> LevelStatistics {
        self.statistics_of(&self.quantities[quantity], self.samples, random, quasi)
    }

    /// For the sums of so many of this level's first `samples`.
    pub fn statistics_of(
        &self,
        tally: &QuantityTally,
        samples: u64,
        random: bool,
        quasi: bool,
    ) -> LevelStatistics {
        let summary = tally.moments.summary(random);
        let r = RANDOMISATIONS as u64;
        if !quasi || samples < self.fewest_quasi_samples() || summary.variance == 0.0 {
            return LevelStatistics::independent(summary);
        }
        let deviation =
            |(k, sum): (usize, &f64)| sum / (samples - k as u64).div_ceil(r) as f64 - summary.mean;
        let squares: f64 = tally.sums.iter().enumerate().map(deviation).map(|d| d * d).sum();
        LevelStatistics {
            summary,
            error_variance: squares / (r * (r - 1)) as f64,
            degrees_of_freedom: (r - 1) as f64,
            unseen_variance: 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LevelStatistics {
    pub summary: Summary,
    /// The variance of the level's mean, and that estimate's degrees of freedom.
    pub error_variance: f64,
    pub degrees_of_freedom: f64,
    /// A sample's variance that they do not show, for a far tail or for being few. It is part of
    /// the error.
    pub unseen_variance: f64,
}

impl LevelStatistics {
    pub fn independent(summary: Summary) -> Self {
        Self {
            summary,
            error_variance: summary.variance / summary.count,
            degrees_of_freedom: summary.count - 1.0,
            unseen_variance: 0.0,
        }
    }
}
