//! Reading a scenario, with the defaults that depend on its problem.

use super::SeepageModel;
use crate::error::Result;
use crate::estimator::Model;
use crate::scenario::{MAX_STEPS, Scenario, parse_json};
use serde_json::Value;

/// Time steps that need no finer level than this cost little, and are left as they are.
const CHEAP_LEVEL: u32 = 5;

impl Scenario {
    /// Reads a scenario. What it leaves out is taken from the preset `rain`, but without a
    /// `version` the time steps are chosen from the problem.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::from_value(&parse_json(text)?)
    }

    pub(crate) fn from_value(json: &Value) -> Result<Self> {
        let mut scenario = Self::read(json)?;
        if scenario.steps_are_open.0 {
            // A scenario that has no model is refused when it is run.
            let model =
                scenario.needs_transport().then(|| SeepageModel::new(scenario.clone()).ok());
            scenario.transport.steps = model.flatten().as_ref().map_or(1, steps_for);
        }
        Ok(scenario)
    }
}

/// Twice the steps cost far less than a finer level, so they are doubled until they are resolved a
/// level before the cells are. That damps most of a sharp front's ripples, too.
fn steps_for(model: &SeepageModel) -> usize {
    let survey = model.transport_survey();
    let [for_cells, for_steps] = survey.transport_levels();
    let aim = match survey.ripple_free_level {
        // One sample a level can afford twice as many again.
        Some(_) => for_cells.saturating_sub(if model.is_random() { 1 } else { 2 }),
        None if for_steps <= CHEAP_LEVEL => for_steps,
        None => for_cells.max(CHEAP_LEVEL) - 1,
    };
    // Where even the most steps would not do, they would only delay the warning.
    Some(for_steps.saturating_sub(aim))
        .filter(|&doublings| doublings <= MAX_STEPS.ilog2())
        .map_or(1, |doublings| 1 << doublings)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn steps_follow_the_problem_unless_a_version_or_the_steps_are_stated() {
        let steps = |json: Value| Scenario::from_value(&json).unwrap().transport.steps;
        assert_eq!([json!({}), json!({"transport": {"end_time": 1e12}})].map(steps), [1, 1]);
        assert!((32..=256).contains(&steps(json!({"transport": {"end_time": 200}}))));
        assert_eq!(steps(json!({"version": 1, "transport": {"end_time": 200}})), 1);
        assert_eq!(steps(json!({"transport": {"end_time": 200, "steps": 3}})), 3);
    }
}
