//! The uncertain inputs as a run has found them, and what each does to the answer.

use crate::estimator::{Estimator, TargetReport};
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

/// The shares of the first quantity's variance that are due to one input, or to the soil.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SobolIndices {
    /// Its path, or `soil`.
    pub input: String,
    /// The share that would go, on average, if it alone were known.
    pub first_order: f64,
    /// The root mean square error of that; `None` if it is unknown.
    pub first_order_error: Option<f64>,
    /// The share that would stay, on average, if all else were known.
    pub total: f64,
    /// The root mean square error of that.
    pub total_error: Option<f64>,
}

impl SobolIndices {
    pub(super) fn of_each(model: &SeepageModel, estimator: &Estimator) -> Vec<Self> {
        let names = model.problem().uncertain.iter().map(|of| &of.input[..]).chain(["soil"]);
        let indices = |(input, [first_order, total]): (&str, &[TargetReport; 2])| Self {
            input: input.into(),
            first_order: first_order.estimate.clamp(0.0, 1.0),
            first_order_error: first_order.rmse,
            total: total.estimate.clamp(0.0, 1.0),
            total_error: total.rmse,
        };
        names.zip(estimator.shares().as_chunks().0).map(indices).collect()
    }
}
