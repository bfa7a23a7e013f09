//! What the samples so far say about an estimand, in the terms that Giles's loop needs.

use crate::estimator::report::{TargetReport, known};
use crate::estimator::samples::Sampling;

/// A bias of so many standard errors of the finest correction may be its noise alone.
const NOISE_REACH: f64 = 1.5;
/// The relative variance of a variance from N samples is about so much over N.
const VARIANCE_DOUBT: f64 = 8.0;

/// A number that is a sum over the levels, at least to first order.
pub trait Estimand {
    /// For planning, which errs on the side of more samples.
    fn assess(&self) -> Assessment;

    /// For the report; `None` if it has no value, as a time that never comes.
    fn stated(&self) -> Option<TargetReport>;
}

pub struct Assessment {
    pub estimate: f64,
    pub bias: Option<f64>,
    /// The part of the bias that more samples would not take away.
    pub evident_bias: f64,
    pub has_decayed: bool,
    /// The first level that shows every feature that the estimand depends on.
    pub resolving_level: u32,
    /// Each level's cautious variance Vℓ and cost Cℓ, per sample.
    pub levels: Vec<(f64, f64)>,
    /// Σ Vℓ/Nℓ
    pub variance: f64,
    /// Whether an event that no sample has shown could change the estimate by more than itself.
    pub is_unseen: bool,
    /// Further samples of a level would not reach the estimand.
    pub most_samples: u64,
    /// If it must rest on samples in a tail, the share of the samples that are there.
    pub event_rate: Option<f64>,
}

impl Assessment {
    /// How many samples of the coarsest level lie in its tail; infinite if none need to.
    pub fn events(&self, run: &Sampling) -> f64 {
        let samples = run.usable().first().map_or(0, |tally| tally.samples.min(self.most_samples));
        self.event_rate.map_or(f64::INFINITY, |rate| rate * samples as f64)
    }

    /// (Σ √(Vℓ·Cℓ))²: the least work for an estimator of variance 1.
    pub fn unit_work(&self) -> f64 {
        self.levels.iter().map(|(v, c)| (v * c).sqrt()).sum::<f64>().powi(2)
    }
}

/// An estimand of which each level's squared error is known, and no higher moment.
pub struct ErrorShares {
    /// NaN if it has no value.
    pub estimate: f64,
    pub bias: Option<f64>,
    /// Each level's share in the squared standard error.
    pub squared_errors: Vec<f64>,
}

impl ErrorShares {
    pub fn new(run: &Sampling, estimate: f64, bias: Option<f64>, mut shares: Vec<f64>) -> Self {
        if !run.outline.random {
            shares.fill(0.0);
        }
        Self { estimate, bias, squared_errors: shares }
    }

    /// The true squared errors may be `doubt` times the stated ones.
    pub fn assess(
        &self,
        run: &Sampling,
        resolving_level: u32,
        most_samples: u64,
        doubt: f64,
    ) -> Assessment {
        let (mut levels, mut variance, mut finest_error) = (Vec::new(), 0.0, 0.0);
        for (tally, squared_error) in run.usable().iter().zip(&self.squared_errors) {
            let count = tally.samples.min(most_samples) as f64;
            let cautious = doubt * squared_error * (1.0 + (VARIANCE_DOUBT / count).sqrt());
            levels.push((cautious * count, run.cost(tally)));
            (variance, finest_error) = (variance + cautious, squared_error.sqrt());
        }
        let evident = |bias: f64| (bias - NOISE_REACH * finest_error).max(0.0);
        Assessment {
            estimate: known(self.estimate).unwrap_or(0.0),
            bias: self.bias,
            evident_bias: self.bias.map_or(f64::INFINITY, evident),
            has_decayed: false,
            resolving_level,
            levels,
            variance,
            is_unseen: self.estimate == 0.0,
            most_samples,
            event_rate: None,
        }
    }

    pub fn stated(&self) -> Option<TargetReport> {
        let standard_error = known(self.squared_errors.iter().sum::<f64>().sqrt());
        TargetReport::new(self.estimate, standard_error, self.bias)
    }
}
