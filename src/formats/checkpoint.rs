//! The checkpoint of a scenario's run. Its subject is the scenario, with every field spelt out.

use crate::error::{Error, Result};
use crate::estimator::Estimator;
use crate::scenario::NUMERICS;
use crate::scenario::Scenario;
use serde_json::Value;

/// These change when a run ends and how it is reported, but no sample. The page reads the same
/// file.
const FREE_FIELDS: &str = include_str!("free-fields.txt");

pub fn write(scenario: &Scenario, estimator: &Estimator) -> Vec<u8> {
    estimator.checkpoint(NUMERICS, &scenario.to_json())
}

/// The scenario with which a `saved` run goes on, if the samples belong to it. What it leaves open
/// is as it was saved.
pub fn scenario_to_resume(saved: &Scenario, mut wanted: Scenario) -> Result<Scenario> {
    wanted.choose_like(saved);
    match first_difference("", &saved.to_value(), &wanted.to_value()) {
        Some(field) => {
            Err(Error::input(format!("the checkpoint is from another scenario: {field} differs")))
        }
        None => Ok(wanted),
    }
}

fn first_difference(path: &str, a: &Value, b: &Value) -> Option<String> {
    if a == b || FREE_FIELDS.lines().any(|free| free == path) {
        return None;
    }
    let (Some(first), Some(second)) = (a.as_object(), b.as_object()) else {
        return Some(path.into());
    };
    let dot = if path.is_empty() { "" } else { "." };
    first
        .keys()
        .chain(second.keys())
        .find_map(|key| first_difference(&format!("{path}{dot}{key}"), &a[key], &b[key]))
}
