//! The uncertain inputs as a run has found them.

use crate::estimator::Estimator;
use crate::model::{SeepageModel, errors_of};
use crate::problem::uncertain::Uncertain;
use serde::Serialize;

/// One uncertain input. With measurements, its mean and its spread are those of the posterior.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputReport {
    /// Its path.
    pub input: String,
    /// Its unit, or an empty text.
    pub unit: String,
    /// The mean of its law.
    pub prior_mean: f64,
    /// The standard deviation of its law.
    pub prior_standard_deviation: f64,
    /// The mean over the samples.
    pub mean: f64,
    /// The root mean square error of that; `None` if it is unknown.
    pub mean_error: Option<f64>,
    /// The spread over the samples; `None` if the weights have collapsed.
    pub standard_deviation: Option<f64>,
    /// The sampling error of that.
    pub standard_deviation_error: Option<f64>,
}

impl InputReport {
    pub(super) fn of_each(model: &SeepageModel, estimator: &Estimator) -> Vec<Self> {
        let Some(panel) = model.layout.inputs else { return Vec::new() };
        let (problem, found) = (model.problem(), estimator.details(&panel));
        let errors = errors_of(&found);
        let report = |(k, input): (usize, &Uncertain)| {
            let [prior_mean, prior_standard_deviation] = input.law.moments();
            Self {
                input: input.input.clone(),
                unit: problem.units.of(input.dimension),
                prior_mean,
                prior_standard_deviation,
                mean: found.mean[k],
                mean_error: errors.get(k).copied(),
                standard_deviation: found.standard_deviation.as_ref().map(|all| all[k]),
                standard_deviation_error: found.standard_deviation_error.as_ref().map(|of| of[k]),
            }
        };
        problem.uncertain.iter().enumerate().map(report).collect()
    }
}
