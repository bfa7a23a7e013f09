//! A quantile of the first quantity, and the probability that it lies on one side of a value.

use super::assessment::{Assessment, ErrorShares, Estimand};
use super::law::Law;
use crate::estimator::samples::{KEPT_SAMPLES, Sampling};
use crate::estimator::{Quantile, Stop, TargetReport};

pub struct QuantileOf<'a> {
    pub run: &'a Sampling,
    pub probability: f64,
}

pub struct ChanceOf<'a> {
    pub run: &'a Sampling,
    pub threshold: f64,
    pub is_above: bool,
}

impl QuantileOf<'_> {
    fn shares(&self, law: &Law, at: Quantile) -> ErrorShares {
        let run = self.run;
        if !law.comes(at.x) {
            // No samples would give a time that never comes, so none are asked for.
            return ErrorShares::new(run, f64::NAN, Some(0.0), vec![0.0; run.usable().len()]);
        }
        ErrorShares::new(run, at.x, at.bias, share_out(law, at.x, at.standard_error))
    }
}

impl Estimand for QuantileOf<'_> {
    fn assess(&self) -> Assessment {
        let law = Law::new(self.run, 0);
        let at = law.quantile(self.probability);
        let event_rate = law.comes(at.x).then(|| law.event_rate((at.x, self.probability)));
        assess(self.run, &self.shares(&law, at), event_rate)
    }

    fn stated(&self) -> Option<TargetReport> {
        let law = Law::new(self.run, 0);
        self.shares(&law, law.stated_quantile(self.probability)).stated()
    }
}

impl ChanceOf<'_> {
    fn shares(&self, law: &Law) -> ErrorShares {
        let at = law.beyond(self.threshold);
        let shares = share_out(law, law.cut_for(self.threshold), at.standard_error);
        let chance = if self.is_above { at.probability } else { 1.0 - at.probability };
        ErrorShares::new(self.run, chance, at.bias, shares)
    }
}

impl Estimand for ChanceOf<'_> {
    fn assess(&self) -> Assessment {
        let law = Law::new(self.run, 0);
        let shares = self.shares(&law);
        // An absolute error holds without any event. A share of the estimate does not.
        let needs_events =
            matches!(self.run.settings.stop, Stop::RelativeRmse(_)) && shares.estimate < 0.5;
        let below = if self.is_above { 1.0 - shares.estimate } else { shares.estimate };
        let at = (law.cut_for(self.threshold), below);
        assess(self.run, &shares, needs_events.then(|| law.event_rate(at)))
    }

    fn stated(&self) -> Option<TargetReport> {
        self.shares(&Law::new(self.run, 0)).stated()
    }
}

/// A law is made of the samples that are kept.
fn assess(run: &Sampling, shares: &ErrorShares, event_rate: Option<f64>) -> Assessment {
    let resolving_level = run.outline.quantities[0].resolving_level;
    Assessment {
        event_rate: event_rate.filter(|_| run.outline.random),
        ..shares.assess(run, resolving_level, KEPT_SAMPLES as u64, 1.0)
    }
}

/// Splits a squared error among the levels, as they share that of P(Q ≤ x).
fn share_out(law: &Law, x: f64, error: Option<f64>) -> Vec<f64> {
    let terms = law.terms(x);
    let total: f64 = terms.iter().map(|term| term.squared_error).sum();
    let scale = error.map_or(f64::NAN, |error| error * error / total);
    terms.iter().map(|term| if scale == 0.0 { 0.0 } else { scale * term.squared_error }).collect()
}
