//! The number of time steps, where a scenario leaves it open.

use super::model::{Extent, SeepageModel};
use crate::model::scales::{Feature, Passage, Scope, Survey};
use crate::problem::{MAX_STEPS, TransportSetup};

/// Time steps that need no finer level than this cost little, and are left as they are.
const CHEAP_LEVEL: u32 = 5;

/// Typical pollutant takes at least so many steps to cross a cell, times the degree. With fewer the
/// midpoint rule leaves ghost plumes, and more gain nothing.
const STEPS_A_CELL: f64 = 1.5;
/// Pollutant that has left so many times sooner than the end time needs the steps no longer.
const LONGEST_AFTERMATH: f64 = 8.0;

impl SeepageModel {
    /// The time steps on level 0 that suit the problem. The model must have transport, with one
    /// step.
    pub fn chosen_steps(&self) -> usize {
        self.steps_for_outputs().max(self.steps_for_first_quantity())
    }

    /// No further output can change these.
    pub(super) fn steps_for_first_quantity(&self) -> usize {
        self.bare(1, Extent::Plume).steps_for_outputs()
    }

    fn steps_for_outputs(&self) -> usize {
        let survey = self.survey();
        steps_for_speed(&self.problem().transport, &survey).max(steps_for_bias_test(self, &survey))
    }
}

fn steps_for_speed(setup: &TransportSetup, survey: &Survey) -> usize {
    let cells = |passage: Passage| {
        setup.end_time.min(LONGEST_AFTERMATH * passage.time_moved) / passage.cell_time
    };
    let most = survey.passages().map(cells).fold(0.0, f64::max);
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
    let levels = |survey: &Survey| {
        let mut features = survey.features();
        features.extend(
            model.question.quantities().flat_map(|quantity| quantity.guard(survey).features),
        );
        features.extend(model.question.outputs.maps().iter().flat_map(|map| map.features(survey)));
        [&[Scope::Transport, Scope::Front][..], &[Scope::TimeStep]].map(|scopes| {
            let features = features.iter().filter(|feature| scopes.contains(&feature.scope));
            features.map(Feature::needed_level).fold(0, u32::max)
        })
    };
    let [for_cells, for_steps] = levels(survey);
    let takes_long_steps = model.problem().transport.takes_long_steps();
    let aim = match survey.ripple_free_level() {
        // One sample a level can afford twice as many again.
        Some(_) => for_cells.saturating_sub(if model.setting.is_random() { 1 } else { 2 }),
        None if for_steps <= CHEAP_LEVEL => for_steps,
        None if takes_long_steps => level_for_all_but_steps(model).max(CHEAP_LEVEL),
        None => for_cells.max(CHEAP_LEVEL) - 1,
    };
    let (most, mut setting) = (for_steps.saturating_sub(aim), None);
    // Long steps gain less from a level than from a doubling, so fewer doublings may do.
    let will_do = |&doublings: &u32| {
        doublings == most
            || (takes_long_steps && {
                let setting = setting.get_or_insert_with(|| model.setting.clone());
                setting.problem.transport.steps = 1 << doublings;
                levels(&Survey::new(setting, survey.trials, true))[1] <= aim
            })
    };
    // Where even the most steps would not do, they would only delay the warning.
    (0..=MAX_STEPS.ilog2()).find(will_do).map_or(1, |doublings| 1 << doublings)
}

/// A level adds few long steps, so resolving them any sooner than this would take several times as
/// many on every level.
fn level_for_all_but_steps(model: &SeepageModel) -> u32 {
    let features = model.guards().features.iter();
    let others = features.filter(|feature| feature.scope != Scope::TimeStep);
    others.filter_map(|feature| feature.level).fold(0, u32::max)
}
