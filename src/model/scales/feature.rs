//! A scale of a problem, and the level that resolves it.

use crate::error::Error;
use crate::estimator::LEVEL_COUNT;
use crate::phrase::{Phrase, phrase};
use serde::Serialize;

/// A part of a problem that coarse levels cannot see.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Feature {
    /// What it is, in words.
    pub name: String,
    /// The first level on which the bias test may pass; `None` if no level will do.
    pub level: Option<u32>,
    #[serde(skip)]
    pub(crate) phrase: Phrase,
    #[serde(skip)]
    pub(crate) scope: Scope,
    #[serde(skip)]
    pub(crate) remedy: Remedy,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    /// A finer level, with a clause on what else helps.
    Level(Option<Phrase>),
    Other(Phrase),
}

impl From<Phrase> for Remedy {
    fn from(sentence: Phrase) -> Self {
        Self::Other(sentence)
    }
}

impl Remedy {
    /// A level is advised only if it `fits` in memory.
    pub fn advice(&self, fits: bool) -> Phrase {
        match (self, fits) {
            (Self::Other(sentence), _) => sentence.clone(),
            (Self::Level(None), true) => {
                phrase!("allow-level", "Allow that level with estimator.max_level.")
            }
            (Self::Level(Some(remedy)), true) => phrase!(
                "allow-level-or",
                "Allow that level with estimator.max_level, or {remedy}.",
                remedy
            ),
            (Self::Level(None), false) => phrase!(
                "level-too-large",
                "That level does not fit in memory. Use a smaller domain."
            ),
            (Self::Level(Some(remedy)), false) => phrase!(
                "level-too-large-so",
                "That level does not fit in memory. Use a smaller domain, or {remedy}.",
                remedy
            ),
        }
    }
}

/// The outputs that depend on a feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    All,
    Transport,
    /// Transport, where more steps will do in place of a finer level.
    TimeStep,
    /// Transport, and the paths of the water.
    Speeds,
    /// The output that has named it.
    Own,
    /// The same, and the automatic time steps are chosen to match its level.
    Front,
}

impl Feature {
    pub(crate) fn new(scope: Scope, phrase: Phrase, level: u32, remedy: impl Into<Remedy>) -> Self {
        Self { level: Some(level), ..Self::beyond_all_levels(scope, phrase, remedy) }
    }

    pub(crate) fn beyond_all_levels(
        scope: Scope,
        phrase: Phrase,
        remedy: impl Into<Remedy>,
    ) -> Self {
        Self { name: phrase.to_string(), level: None, phrase, scope, remedy: remedy.into() }
    }

    /// One whose trial solve has failed. A guard that cannot run does not pass.
    pub(crate) fn unmeasured(scope: Scope, name: Phrase, cause: &Error) -> Self {
        let name = phrase!("unmeasured", "{name}, whose scales could not be measured", name);
        let remedy = phrase!(
            "trial-failed",
            "A trial solve on a coarse level failed: {cause}",
            cause = cause.to_string()
        );
        Self::beyond_all_levels(scope, name, remedy)
    }

    /// For a `quantity` that depends on it, in a run whose `finest` level cannot see it.
    pub(crate) fn warning(&self, quantity: &Phrase, finest: u32, last_that_fits: u32) -> Phrase {
        let Self { phrase: name, level, remedy, .. } = self;
        let start = match *level {
            None => phrase!("no-level", "No level can resolve {name}", name),
            Some(level) => {
                phrase!(
                    "needs-level",
                    "Level {finest} is too coarse for {name}, which needs level {level}",
                    finest,
                    name,
                    level
                )
            }
        };
        phrase!(
            "unresolved",
            "{start}. So the bias of the {quantity} is unknown. {remedy}",
            start,
            quantity,
            remedy = remedy.advice(level.is_some_and(|level| level <= last_that_fits))
        )
    }

    pub(crate) fn needed_level(&self) -> u32 {
        self.level.unwrap_or(LEVEL_COUNT)
    }
}

pub fn allow_level() -> Remedy {
    Remedy::Level(None)
}

/// The remedy, with another way out.
pub fn allow_level_or(remedy: Phrase) -> Remedy {
    Remedy::Level(Some(remedy))
}

/// The first level on which `cells` of them fit into a `length`, if they have this `size` on level
/// 0.
pub fn level_for(length: f64, cells: f64, size: f64) -> u32 {
    // A ratio that is a power of two but for rounding must not cost a level.
    (libm::log2(cells * size / length) - 1e-9).ceil().min(f64::from(LEVEL_COUNT)) as u32
}
