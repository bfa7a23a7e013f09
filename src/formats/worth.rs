//! The maps of what one more measurement would tell, from the means of their products.

use super::result::GroundMap;
use crate::estimator::{DetailReport, Estimator, Report};
use crate::model::{SeepageModel, WorthPanels};
use crate::problem::{Problem, Soil};
use serde::Serialize;

/// Of the head's largest standard deviation: a new head's error, if nothing else says what it is.
const HEAD_ERROR: f64 = 0.05;
/// A reading whose variance is under this share of the map's largest is known already.
const KNOWN: f64 = 1e-9;

/// For a reading at each pixel's centre, the share of the first quantity's variance that it would
/// take away on average. It is that of the best linear prediction, and so a lower bound.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Worth {
    /// Of one more borehole.
    pub borehole: GroundMap,
    /// The standard deviation of its error in ln k: the soil's measurement error and nugget.
    pub borehole_error: f64,
    /// Of one more measured head.
    pub head: GroundMap,
    /// The standard deviation of its error.
    pub head_error: f64,
}

fn borehole_error(problem: &Problem) -> f64 {
    let Soil::Lognormal(soil) = &problem.permeability.soil else { return 0.0 };
    (soil.measurement_error.unwrap_or(0.0).powi(2) + soil.covariance.nugget.unwrap_or(0.0)).sqrt()
}

/// The mean of those that have been measured.
fn usual_head_error(problem: &Problem) -> Option<f64> {
    let heads = problem.measurements.iter().filter(|of| of.point().is_some());
    let errors = Vec::from_iter(heads.map(|of| of.error));
    (!errors.is_empty()).then(|| errors.iter().sum::<f64>() / errors.len() as f64)
}

impl Worth {
    /// `None` if the quantity has no variance, or is a time that does not always come.
    pub(super) fn of(model: &SeepageModel, estimator: &Estimator, report: &Report) -> Option<Self> {
        let WorthPanels { quantity, readings, products } = model.layout.worth?;
        if report.quantities[0].never.is_some_and(|never| never.probability > 0.0) {
            return None;
        }
        let (shape, quantity) = (readings[0].shape, estimator.details(&quantity));
        let [readings, products] =
            [readings, products].map(|of| of.map(|of| estimator.details(&of)));
        let widest = readings[1].standard_deviation.as_ref()?.iter().copied().fold(0.0, f64::max);
        let head_error = model.question.outputs.worth?.head_error;
        let head_error =
            head_error.or(usual_head_error(model.problem())).unwrap_or(HEAD_ERROR * widest);
        let borehole_error = borehole_error(model.problem());
        let map = |k: usize, error: f64| {
            let values = explained([&quantity, &readings[k], &products[k]], error)?;
            Some(GroundMap::new(model, shape, values))
        };
        Some(Self {
            borehole: map(0, borehole_error)?,
            borehole_error,
            head: map(1, head_error)?,
            head_error,
        })
    }
}

/// Cov(Q, d)² / (Var Q · (Var d + e²)), from Q, the readings d and the products Q·d.
fn explained([q, d, product]: [&DetailReport; 3], error: f64) -> Option<DetailReport> {
    let (spreads, q_spread) = (d.standard_deviation.as_ref()?, q.standard_deviation.as_ref()?[0]);
    let (noises, widest) =
        (product.standard_error.as_ref()?, spreads.iter().copied().fold(0.0, f64::max));
    let pixels = || 0..d.mean.len();
    let covariance = |p: usize| product.mean[p] - q.mean[0] * d.mean[p];
    let d_variance = |p: usize| spreads[p].powi(2) + error * error;
    let scale = |p: usize| match d_variance(p) > KNOWN * widest * widest {
        true => (q_spread * q_spread * d_variance(p)).recip(),
        false => 0.0,
    };
    // The square of a noisy covariance is too large by the square of its error.
    let share = |p: usize| ((covariance(p).powi(2) - noises[p].powi(2)) * scale(p)).clamp(0.0, 1.0);
    // From the errors of the covariance and of the two spreads.
    let spread = |[of_product, of_q, of_d]: [&Option<Vec<f64>>; 3]| {
        let (of_product, of_q, of_d) = (of_product.as_ref()?, of_q.as_ref()?[0], of_d.as_ref()?);
        let at = |p: usize| {
            let of_square = of_product[p] * (2.0 * covariance(p)).hypot(of_product[p]) * scale(p);
            let relative =
                (of_q / q_spread).hypot(of_d[p] * spreads[p] * scale(p) * q_spread * q_spread);
            of_square.hypot(2.0 * share(p) * relative).min(1.0)
        };
        Some(pixels().map(at).collect())
    };
    (q_spread > 0.0).then(|| DetailReport {
        mean: pixels().map(share).collect(),
        standard_error: spread([
            &product.standard_error,
            &q.standard_deviation_error,
            &d.standard_deviation_error,
        ]),
        bias: spread([&product.bias, &q.standard_deviation_bias, &d.standard_deviation_bias]),
        ..DetailReport::default()
    })
}
