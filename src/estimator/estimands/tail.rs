//! A quantile of the first quantity, and the probability that it exceeds a value.

use super::assessment::{Assessment, ErrorShares, Estimand};
use super::law::Law;
use crate::estimator::TargetReport;
use crate::estimator::samples::{KEPT_SAMPLES, Sampling};

pub struct QuantileOf<'a> {
    pub run: &'a Sampling,
    pub probability: f64,
}

pub struct ExceedanceOf<'a> {
    pub run: &'a Sampling,
    pub threshold: f64,
}

impl QuantileOf<'_> {
    fn shares(&self) -> ErrorShares {
        let (run, law) = (self.run, Law::new(self.run, 0));
        let at = law.quantile(self.probability);
        if !law.comes(at.x) {
            // No samples would give a time that never comes, so none are asked for.
            return ErrorShares::new(run, f64::NAN, Some(0.0), vec![0.0; run.usable().len()]);
        }
        ErrorShares::new(run, at.x, at.bias, share_out(&law, at.x, at.standard_error))
    }
}

impl Estimand for QuantileOf<'_> {
    fn assess(&self) -> Assessment {
        assess(self.run, &self.shares())
    }

    fn stated(&self) -> Option<TargetReport> {
        self.shares().stated()
    }
}

impl ExceedanceOf<'_> {
    fn shares(&self) -> ErrorShares {
        let law = Law::new(self.run, 0);
        let at = law.beyond(self.threshold);
        let shares = share_out(&law, self.threshold, at.standard_error);
        ErrorShares::new(self.run, at.probability, at.bias, shares)
    }
}

impl Estimand for ExceedanceOf<'_> {
    fn assess(&self) -> Assessment {
        assess(self.run, &self.shares())
    }

    fn stated(&self) -> Option<TargetReport> {
        self.shares().stated()
    }
}

/// A law is made of the samples that are kept.
fn assess(run: &Sampling, shares: &ErrorShares) -> Assessment {
    shares.assess(run, run.outline.quantities[0].resolving_level, KEPT_SAMPLES as u64, 1.0)
}

/// Splits a squared error among the levels, as they share that of P(Q ≤ x).
fn share_out(law: &Law, x: f64, error: Option<f64>) -> Vec<f64> {
    let terms = law.terms(x);
    let total: f64 = terms.iter().map(|term| term.squared_error).sum();
    let scale = error.map_or(f64::NAN, |error| error * error / total);
    terms.iter().map(|term| if scale == 0.0 { 0.0 } else { scale * term.squared_error }).collect()
}
