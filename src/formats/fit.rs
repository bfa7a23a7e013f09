//! Each measurement beside what the soils give for it, before and after conditioning.

use crate::estimator::Estimator;
use crate::model::SeepageModel;
use crate::problem::Measurement;
use serde::Serialize;

/// A normal law holds 95% within so many standard deviations.
const REACH: f64 = 1.96;

/// One measurement. Its ranges are those of the true value, without the error of a reading.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MeasurementFit {
    /// What was measured, in words.
    pub label: String,
    /// What was read.
    pub value: f64,
    /// The standard deviation of that reading's error.
    pub error: f64,
    /// What 95% of the prior's soils give. It is rough, since it rests on at most 200 of them.
    pub prior_range: Option<[f64; 2]>,
    /// The posterior mean ± 1.96 standard deviations; `None` if the weights have collapsed.
    pub posterior_range: Option<[f64; 2]>,
}

impl MeasurementFit {
    pub(super) fn of_each(model: &SeepageModel, estimator: &Estimator) -> Vec<Self> {
        let Some((posterior, panel)) = model.posterior().zip(model.layout.misfits) else {
            return Vec::new();
        };
        let (priors, misfits) = (posterior.prior_ranges().ok(), estimator.details(&panel));
        let fit = |(k, measurement): (usize, &Measurement)| {
            let values = |misfits: [f64; 2]| misfits.map(|misfit| measurement.value_at(misfit));
            let reach = misfits.standard_deviation.as_ref().map(|all| REACH * all[k]);
            Self {
                label: measurement.label().to_string(),
                value: measurement.value,
                error: measurement.error,
                prior_range: priors.map(|all| values(all[k])),
                posterior_range: reach
                    .map(|by| values([misfits.mean[k] - by, misfits.mean[k] + by])),
            }
        };
        model.problem().measurements.iter().enumerate().map(fit).collect()
    }
}
