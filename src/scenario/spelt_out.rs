//! A scenario as it is written out: with every field, and every choice made.

use super::estimator;
use super::truth::Truth;
use super::written::{Scenario, VERSION};
use crate::estimator::Settings;
use crate::input::Units;
use crate::model::{Outputs, Quantity};
use crate::problem::uncertain::Uncertain;
use crate::problem::{
    Conditioning, Domain, FlowSetup, Measurement, Permeability, Problem, TransportSetup,
};
use serde::{Serialize, Serializer};
use serde_json::Value;

/// A complete description of the soil, the flow, the pollutant and the estimate.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct SpeltOut<'a> {
    version: u64,
    #[serde(skip_serializing_if = "str::is_empty")]
    title: &'a str,
    #[serde(skip_serializing_if = "Units::is_empty")]
    units: &'a Units,
    domain: &'a Domain,
    permeability: &'a Permeability,
    flow: &'a FlowSetup,
    transport: TransportSetup,
    /// Inputs that have a law in place of their stated value.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    uncertain: &'a [Uncertain],
    /// Every output is an expectation given these.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    measurements: &'a [Measurement],
    #[serde(skip_serializing_if = "Conditioning::optimises")]
    conditioning: Conditioning,
    quantity: &'a Quantity,
    outputs: &'a Outputs,
    #[serde(serialize_with = "estimator::write")]
    #[cfg_attr(test, schemars(with = "super::schema::Estimator"))]
    estimator: &'a Settings,
    #[serde(skip_serializing_if = "Option::is_none")]
    truth: &'a Option<Truth>,
    /// With it, a run estimates this scenario's quantity less that one's.
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: &'a Option<Box<Scenario>>,
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Problem {
            units,
            domain,
            permeability,
            flow,
            transport,
            uncertain,
            measurements,
            conditioning,
        } = &self.problem;
        let spelt_out = SpeltOut {
            version: VERSION,
            title: &self.title,
            units,
            domain,
            permeability,
            flow,
            transport: TransportSetup { steps: self.steps(), ..transport.clone() },
            uncertain,
            measurements,
            conditioning: *conditioning,
            quantity: &self.question.quantity,
            outputs: &self.question.outputs,
            estimator: &self.estimator,
            truth: &self.truth,
            baseline: &self.baseline,
        };
        spelt_out.serialize(serializer)
    }
}

impl Scenario {
    /// The scenario with every field spelt out.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a scenario has only string keys")
    }

    pub(crate) fn to_value(&self) -> Value {
        serde_json::from_str(&self.to_json()).expect("a scenario is written as JSON")
    }
}
