//! All that a run has learnt, and why it ended.

use super::tally::Tally;
use crate::phrase::Phrase;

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
    pub verdict: Option<Verdict>,
    pub seconds: f64,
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
}
