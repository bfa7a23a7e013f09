//! Reading a scenario, with the defaults that depend on its problem.

use crate::error::Result;
use crate::estimator::Model;
use crate::input::parse_json;
use crate::model::SeepageModel;
use crate::model::scales::{Passage, Survey};
use crate::scenario::{MAX_STEPS, Scenario, TransportSetup};
use serde_json::Value;

/// Time steps that need no finer level than this cost little, and are left as they are.
const CHEAP_LEVEL: u32 = 5;

/// Typical pollutant takes at least so many steps to cross a cell, times the degree. With fewer the
/// midpoint rule leaves ghost plumes, and more gain nothing.
const STEPS_A_CELL: f64 = 1.5;
/// Pollutant that has left so many times sooner than the end time needs the steps no longer.
const LONGEST_AFTERMATH: f64 = 8.0;

impl Scenario {
    /// Reads a scenario. What it leaves out is taken from the preset `rain`. With a `version` that
    /// is the preset as it was then; without one, the method is today's best for the problem.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::from_value(&parse_json(text)?)
    }

    /// The built-in scenario of this name.
    pub fn preset(name: &str) -> Result<Self> {
        // Each has a plume to show, whatever its quantity.
        Ok(Self::read(&Self::preset_json(name)?)?.with_chosen_steps())
    }

    pub(crate) fn from_value(json: &Value) -> Result<Self> {
        let scenario = Self::read(json)?;
        let is_asked = scenario.needs_transport() || json["transport"].get("steps").is_some();
        Ok(if scenario.open.steps && is_asked { scenario.with_chosen_steps() } else { scenario })
    }

    fn with_chosen_steps(mut self) -> Self {
        // A scenario that has no model is refused when it is run.
        if let Ok(model) = SeepageModel::with_transport(self.clone(), true) {
            let survey = model.transport_survey();
            let by_speed = steps_for_speed(&self.transport, &survey);
            self.transport.steps = by_speed.max(steps_for_bias_test(&model, &survey));
        }
        self
    }
}

fn steps_for_speed(setup: &TransportSetup, survey: &Survey) -> usize {
    let cells = |passage: &Passage| {
        setup.end_time.min(LONGEST_AFTERMATH * passage.time_moved) / passage.cell_time
    };
    let most = survey.passages.iter().map(cells).fold(0.0, f64::max);
    // Runge–Kutta takes substeps of its own.
    let steps = if setup.takes_substeps() {
        0.0
    } else {
        STEPS_A_CELL * setup.degree_in_use().max(1) as f64
    };
    // A whole number but for rounding must not cost a step.
    (steps * most - 1e-6).ceil().clamp(1.0, MAX_STEPS as f64) as usize
}

/// Twice the steps cost far less than a finer level, so they are doubled until they are resolved a
/// level before the cells are. That damps most of a sharp front's ripples, too.
fn steps_for_bias_test(model: &SeepageModel, survey: &Survey) -> usize {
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
        let until = |end_time: f64| steps(json!({"transport": {"end_time": end_time}}));
        assert_eq!([0.1, 1.0, 4.0].map(until), [1, 2, 8]);
        assert!(until(1e12) < 16);
        assert_eq!(steps(json!({"version": 1, "transport": {"steps": "auto"}})), 2);
        assert!((32..=256).contains(&steps(json!({"transport": {"end_time": 200}}))));
        assert_eq!(steps(json!({"version": 1, "transport": {"end_time": 200}})), 1);
        assert_eq!(steps(json!({"transport": {"end_time": 200, "steps": 3}})), 3);
    }

    #[test]
    fn the_same_problem_gets_the_same_steps_in_any_units() {
        let steps = |metre: f64, second: f64| {
            let json = json!({
                "domain": {"size": [300.0 * metre, 40.0 * metre], "cells": [15, 2]},
                "permeability": {
                    "log_mean": (1e-4 * metre / second).ln(),
                    "covariance": {"length": [30.0 * metre, 8.0 * metre]}
                },
                "flow": {"boundary": {"left": {"head": 3.0 * metre}, "right": {"head": 0}}},
                "transport": {
                    "initial": {"x": [10.0 * metre, 30.0 * metre], "y": [0, 40.0 * metre]},
                    "porosity": 0.25,
                    "end_time": 5e7 * second
                }
            });
            Scenario::from_value(&json).unwrap().transport.steps
        };
        // The water crosses about ten cells.
        assert!((14..30).contains(&steps(1.0, 1.0)), "{}", steps(1.0, 1.0));
        assert_eq!([steps(100.0, 1.0 / 86_400.0), steps(1e-3, 3e-8)], [steps(1.0, 1.0); 2]);
    }

    #[test]
    fn a_version_or_a_stated_choice_keeps_the_textbook_method() {
        let method = |json: Value| {
            let Scenario { transport, estimator, outputs, .. } =
                Scenario::from_value(&json).unwrap();
            [
                !transport.velocity.is_raviart_thomas(),
                transport.cutoff,
                estimator.method == crate::Method::Mlqmc,
                outputs.smoothing,
            ]
        };
        assert_eq!(method(json!({"estimator": {"rmse": 0.1}})), [true; 4]);
        assert_eq!(method(json!({"version": 1})), [false; 4]);
        let stated = json!({
            "transport": {"scheme": "implicit-midpoint"},
            "estimator": {"method": "mlmc"},
            "outputs": {"smoothing": false}
        });
        assert_eq!(method(stated), [false; 4]);
    }
}
