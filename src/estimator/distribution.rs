//! What is reported of a quantity's law.

use serde::Serialize;

/// Which figures of a distribution to report.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct DistributionRequest {
    pub quantiles: Vec<f64>,
    pub thresholds: Vec<f64>,
}

/// The law of one quantity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Distribution {
    /// P(Q ≤ x) at evenly spaced x, made monotone.
    pub cdf: Vec<Probability>,
    /// At the probabilities asked for. One that falls among times which never come is left out.
    pub quantiles: Vec<Quantile>,
    /// P(Q > x) at the thresholds asked for.
    pub exceedance: Vec<Probability>,
}

/// An estimated probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Probability {
    /// The value that the quantity is compared with.
    pub x: f64,
    /// The estimate, between 0 and 1.
    pub probability: f64,
    /// Its error from sampling, and from smoothing if there is any.
    pub standard_error: Option<f64>,
    /// Its bias, if that decays like the first quantity's.
    pub bias: Option<f64>,
}

/// An estimated quantile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Quantile {
    /// The probability of a value at or below `x`.
    pub probability: f64,
    /// The estimate.
    pub x: f64,
    /// Its error from sampling, and from smoothing if there is any.
    pub standard_error: Option<f64>,
    /// Its bias, if that decays like the first quantity's.
    pub bias: Option<f64>,
}
