//! A tolerance on a quantile, an exceedance probability or the map, in place of the mean.

use super::assessment::Assessment;
use super::details::Moment;
use super::law::Law;
use super::report::TargetReport;
use super::statistics::known;
use super::tally::KEPT_SAMPLES;
use super::waiting::Outcome;
use super::{Estimator, Panel};
use serde::Serialize;

pub const NO_MAP: &str = "there is no map; give outputs.map, or a map of chances";
/// A bias of so many standard errors of the finest correction may be its noise alone.
const NOISE_REACH: f64 = 1.5;
/// A smoothed map's true error can be a fifth above the stated one.
const MAP_DOUBT: f64 = 1.2 * 1.2;
/// The relative variance of a variance from N samples is about so much over N.
const VARIANCE_DOUBT: f64 = 8.0;

/// What the tolerance applies to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Target {
    /// The first quantity's expected value.
    Mean,
    /// One of its quantiles.
    Quantile {
        /// The probability of a value at or below the quantile.
        probability: f64,
    },
    /// The probability that it exceeds a value.
    Exceedance {
        /// That value.
        threshold: f64,
    },
    /// The mean map, in the root mean square over its pixels.
    Map,
}

/// A target's value, with its errors in the same unit.
struct Figure {
    estimate: f64,
    bias: Option<f64>,
    /// Each level's share in the squared standard error.
    squared_errors: Vec<f64>,
}

impl Estimator {
    /// Whether the target is made of the samples that are kept, of which a level has only so many.
    pub(super) fn needs_kept_samples(&self) -> bool {
        match self.settings.target {
            Target::Quantile { .. } | Target::Exceedance { .. } => true,
            Target::Mean => !matches!(self.outcome(0), Outcome::Always),
            Target::Map => false,
        }
    }

    /// The target's place among the resolving levels.
    pub(super) fn target_output(&self) -> usize {
        if self.settings.target == Target::Map { self.outline.quantities.len() } else { 0 }
    }

    /// `None` for the mean, and until there are samples.
    fn figure(&self) -> Option<Figure> {
        self.usable().first()?;
        let of_law = |law: &Law, x: f64, error: Option<f64>| {
            let terms = law.terms(x);
            let total: f64 = terms.iter().map(|term| term.squared_error).sum();
            let scale = error.map_or(f64::NAN, |error| error * error / total);
            terms
                .iter()
                .map(|term| if scale == 0.0 { 0.0 } else { scale * term.squared_error })
                .collect()
        };
        let mut figure = match self.settings.target {
            Target::Mean => return None,
            Target::Quantile { probability } => {
                let law = Law::new(self, 0);
                let at = law.quantile(probability);
                match law.comes(at.x) {
                    true => Figure {
                        estimate: at.x,
                        bias: at.bias,
                        squared_errors: of_law(&law, at.x, at.standard_error),
                    },
                    // No samples would give a time that never comes, so none are asked for.
                    false => Figure {
                        estimate: f64::NAN,
                        bias: Some(0.0),
                        squared_errors: vec![0.0; self.usable().len()],
                    },
                }
            }
            Target::Exceedance { threshold } => {
                let law = Law::new(self, 0);
                let at = law.beyond(threshold);
                let squared_errors = of_law(&law, threshold, at.standard_error);
                Figure { estimate: at.probability, bias: at.bias, squared_errors }
            }
            Target::Map => self.map_figure(self.outline.details.map.as_ref()?),
        };
        if !self.outline.random {
            figure.squared_errors.fill(0.0);
        }
        Some(figure)
    }

    fn map_figure(&self, map: &Panel) -> Figure {
        let (terms, pixels) = (self.terms(map, Moment::Mean), map.details().len());
        let tail_factor = self.tail_factor(self.outline.quantities.len());
        let mean = |of: &dyn Fn(usize) -> f64| (0..pixels).map(of).sum::<f64>() / pixels as f64;
        Figure {
            estimate: mean(&|pixel| terms.sum(pixel).value.powi(2)).sqrt(),
            bias: known(mean(&|pixel| terms.bias(pixel, tail_factor).powi(2)).sqrt()),
            squared_errors: terms.0.iter().map(|level| mean(&|k| level[k].squared_error)).collect(),
        }
    }

    pub(super) fn assess_target(&self) -> Option<Assessment> {
        let Figure { estimate, bias, squared_errors } = self.figure()?;
        let most = if self.needs_kept_samples() { KEPT_SAMPLES as u64 } else { u64::MAX };
        let (mut levels, mut variance, mut finest_error) = (Vec::new(), 0.0, 0.0);
        for (tally, squared_error) in self.usable().iter().zip(squared_errors) {
            let count = tally.samples.min(most) as f64;
            let doubt = if self.settings.target == Target::Map { MAP_DOUBT } else { 1.0 };
            let cautious = doubt * squared_error * (1.0 + (VARIANCE_DOUBT / count).sqrt());
            levels.push((cautious * count, self.cost(tally)));
            (variance, finest_error) = (variance + cautious, squared_error.sqrt());
        }
        Some(Assessment {
            estimate: known(estimate).unwrap_or(0.0),
            bias,
            evident_bias: bias
                .map_or(f64::INFINITY, |bias| (bias - NOISE_REACH * finest_error).max(0.0)),
            variance,
            has_decayed: false,
            is_unseen: estimate == 0.0,
            unit_work: Assessment::unit_work(&levels),
            levels,
        })
    }

    pub(super) fn target_report(&self) -> Option<TargetReport> {
        let Figure { estimate, bias, squared_errors } = self.figure()?;
        known(estimate)?;
        let standard_error = known(squared_errors.iter().sum::<f64>().sqrt());
        let rmse =
            standard_error.zip(bias).map(|(error, bias)| (error * error + bias * bias).sqrt());
        Some(TargetReport { estimate, standard_error, bias, rmse })
    }

    /// Whether more samples on some level would no longer reach the target.
    pub(super) fn has_kept_its_fill(&self) -> bool {
        self.needs_kept_samples()
            && self.state.tallies.iter().any(|tally| tally.samples >= KEPT_SAMPLES as u64)
    }
}
