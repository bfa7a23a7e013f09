//! Warnings about a model's own weights.

use crate::estimator::estimands::{Mean, Weights, collapse};
use crate::estimator::samples::Sampling;
use crate::estimator::{QuantityReport, WarningKind};
use crate::phrase::{Phrase, phrase};

/// A smaller bias from failed samples is a small part of the error, and only their count is shown.
const NOTABLE_PER_ERROR: f64 = 0.5;

/// It stands for all other doubts, which rest on errors that cannot be known.
pub fn of_collapse(run: &Sampling) -> Option<(WarningKind, Phrase)> {
    let too_often = Weights::by_level(run).find(Weights::fails_too_often);
    if let Some(Weights { level, count, failed, .. }) = too_often {
        let message = phrase!(
            "mostly-failed",
            "On level {level}, {failed} of {count} samples could not be made to honour the \
             measurements. That is too many, so no error is stated, and any estimate may be far \
             off. Check the measurements, or give them larger errors.",
            level,
            failed,
            count
        );
        return Some((WarningKind::FailedSamples, message));
    }
    let Weights { level, count, effective, .. } = collapse(run)?;
    let message = phrase!(
        "collapsed",
        "The weights have collapsed: the {count} samples of level {level} count as {effective:.1}. \
         So no error is stated, and the estimate may be far off. Take fewer measurements, or give \
         them larger errors.",
        count,
        level,
        effective
    );
    Some((WarningKind::CollapsedWeights, message))
}

pub fn of_failures(run: &Sampling, first: &Mean, quantity: &QuantityReport) -> Option<Phrase> {
    let bias = first.bias_of_failures();
    let (failed, count) =
        Weights::by_level(run).fold((0, 0.0), |(f, n), of| (f + of.incomplete, n + of.count));
    (bias > NOTABLE_PER_ERROR * quantity.standard_error?).then(|| {
        phrase!(
            "some-failed",
            "Of {count} samples, {failed} could not be made to honour the measurements, and have \
             no weight. The bias allows {bias:.1e} for them, and no finer level takes that away. \
             Larger errors of the measurements would.",
            count,
            failed,
            bias
        )
    })
}
