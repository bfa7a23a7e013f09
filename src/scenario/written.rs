//! A scenario as it was written. Only the reader makes one, so it is always valid.

use super::truth::Truth;
use crate::error::{Error, Result};
use crate::estimator::{Method, Settings, Stop};
use crate::model::{Extent, Question, SeepageModel};
use crate::problem::Problem;
use std::sync::OnceLock;

pub const VERSION: u64 = 1;
pub const METHOD: &str = "/estimator/method";

/// A complete description of the soil, the flow, the pollutant and the estimate.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) title: String,
    /// With one time step, if they are left open.
    pub(crate) problem: Problem,
    pub(crate) question: Question,
    pub(crate) estimator: Settings,
    pub(crate) truth: Option<Truth>,
    pub(crate) baseline: Option<Box<Scenario>>,
    /// The [choices](super::choices) that it leaves open, as JSON pointers.
    pub(super) open: Vec<&'static str>,
    /// Choosing the time steps takes trial solves, and so waits until they are needed.
    pub(super) steps: OnceLock<usize>,
}

impl Scenario {
    /// How the estimate is made.
    pub fn settings(&self) -> &Settings {
        &self.estimator
    }

    /// The same problem, estimated another way.
    pub fn with_settings(mut self, settings: Settings) -> Result<Self> {
        settings.validate()?;
        self.open.retain(|&choice| choice != METHOD || settings.method == self.estimator.method);
        self.estimator = settings;
        Ok(self)
    }

    /// The same estimate, ended by another rule. Levels that only went with fixed counts are freed.
    pub fn with_stop(self, stop: Stop) -> Result<Self> {
        let mut settings = Settings { stop, ..self.estimator.clone() };
        let was_counted = matches!(self.estimator.stop, Stop::Samples(_));
        if settings.method == Method::Mc
            && was_counted
            && matches!(settings.stop, Stop::Rmse(_) | Stop::RelativeRmse(_))
        {
            settings.coarsest_level = None;
        }
        self.with_settings(settings)
    }

    pub(crate) fn leaves_method_open(&self) -> bool {
        self.open.contains(&METHOD)
    }

    /// The time steps on level 0.
    pub(crate) fn steps(&self) -> usize {
        *self.steps.get_or_init(|| self.suitable_steps())
    }

    /// Those that it would be given if it left them open.
    pub(crate) fn suitable_steps(&self) -> usize {
        // A scenario that has no model is refused when it is run.
        SeepageModel::new(
            self.with_steps(1),
            self.question.clone(),
            self.estimator.clone(),
            Extent::Plume,
        )
        .map_or(1, |model| model.chosen_steps())
    }

    /// Whether its steps are those that it would be given, or else play no part and are untouched.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn has_automatic_steps(&self) -> bool {
        (self.steps() == 1 && !self.question.needs_transport())
            || self.steps() == self.suitable_steps()
    }

    pub(super) fn with_steps(&self, steps: usize) -> Problem {
        let mut problem = self.problem.clone();
        problem.transport.steps = steps;
        problem
    }

    /// The model that a run samples.
    pub(crate) fn model(&self) -> Result<SeepageModel> {
        self.model_for(self.question.clone(), Extent::Asked)
    }

    /// The same problem and method, for other outputs.
    pub(crate) fn model_for(&self, question: Question, extent: Extent) -> Result<SeepageModel> {
        if self.baseline.is_some() {
            let why = "makes this a comparison, which can be run and checked but has no single \
                       realisation; take one of its two scenarios";
            return Err(Error::in_field("baseline", why));
        }
        SeepageModel::new(self.with_steps(self.steps()), question, self.estimator.clone(), extent)
    }
}

/// Two scenarios are equal if they are spelt out alike, whatever each has left open.
impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        (&self.title, &self.question, &self.estimator, &self.truth)
            == (&other.title, &other.question, &other.estimator, &other.truth)
            && self.baseline == other.baseline
            && self.with_steps(self.steps()) == other.with_steps(other.steps())
    }
}
