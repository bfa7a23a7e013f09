//! All that a run has learnt, and why it ended.

use super::tally::Tally;
use crate::estimator::Tilt;
use crate::phrase::Phrase;
use std::sync::Arc;

/// Why samples can be shown but not added to.
pub struct Outdated {
    /// The revision that drew the samples.
    pub numerics: u32,
    pub why: Phrase,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// Successive levels, from the coarsest.
    pub tallies: Vec<Tally>,
    /// Whether the coarsest level may still move up.
    pub piloting: bool,
    /// Plain Monte Carlo finds its level by a multilevel run, and keeps the bias of each quantity.
    pub surveyed_bias: Option<Vec<f64>>,
    /// Under which the tallies' samples are drawn.
    pub tilt: Option<Arc<Tilt>>,
    pub search: Option<Search>,
    pub has_searched: bool,
    pub verdict: Option<Verdict>,
    pub seconds: f64,
}

/// The search for a tilt, while it lasts. It depends on nothing that the run has drawn, so a
/// checkpoint leaves it out, and a resumed run makes it again.
#[derive(Clone, Debug)]
pub struct Search {
    pub stage: u32,
    /// Whether the event is a large value; known once the first stage is in.
    pub is_above: bool,
    /// Of this stage's samples.
    pub tilt: Option<Arc<Tilt>>,
    pub tally: Tally,
}

impl State {
    /// The tallies that are being added to.
    pub fn open(&self) -> &[Tally] {
        self.search.as_ref().map_or(&self.tallies, |search| std::slice::from_ref(&search.tally))
    }

    pub fn open_mut(&mut self) -> &mut [Tally] {
        self.search
            .as_mut()
            .map_or(&mut self.tallies, |search| std::slice::from_mut(&mut search.tally))
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Met,
    BiasTooLarge,
    BiasUnknown,
    OutOfReach {
        core_hours: f64,
    },
    /// The levels are too coarse to tell the bias.
    Unresolved,
    Outdated,
    /// The target needs more samples of a level than are kept.
    KeptItsFill,
    /// Too few samples lie beyond the target, whatever the tolerance.
    TooRare,
    /// A few samples hold all of the model's weight, or too many have failed.
    Collapsed,
}
