//! Reasons to doubt an estimate, in plain words and each with its remedy.

use super::weights;
use crate::estimator::estimands::{self, FEWEST_EVENTS, Mean, Pace};
use crate::estimator::planning::{TARGET_EVENTS, fewest_samples};
use crate::estimator::samples::{KEPT_SAMPLES, Sampling, USABLE_SAMPLES, Verdict};
use crate::estimator::{LevelReport, Method, QuantityReport, Stop, TargetReport, WarningKind};
use crate::phrase::{Phrase, phrase};

/// Giles's threshold, above which a sample variance is unreliable.
const HIGH_KURTOSIS: f64 = 100.0;

pub fn warnings(
    run: &Sampling,
    first: &Mean,
    quantity: &QuantityReport,
    target: Option<TargetReport>,
    levels: &[LevelReport],
) -> Vec<(WarningKind, Phrase)> {
    let mut warnings = Vec::new();
    let (Some(verdict), Some(finest)) = (run.state.verdict, levels.last()) else {
        return warnings;
    };
    if let Some(outdated) = &run.outdated {
        return vec![(WarningKind::Outdated, outdated.why.clone())];
    }
    if let Some(collapse) = weights::of_collapse(run) {
        return vec![collapse];
    }
    let level = finest.level;
    let (estimate, error, bias) = target
        .map_or((quantity.estimate, quantity.standard_error, quantity.bias), |target| {
            (target.estimate, target.standard_error, target.bias)
        });
    let now = estimands::target(run).assess();
    let (events, most_events) =
        (now.events(run), now.event_rate.unwrap_or(1.0) * KEPT_SAMPLES as f64);
    let failures = weights::of_failures(run, first, quantity);
    match (verdict, bias) {
        // A larger error would not help, and must not be advised.
        _ if verdict == Verdict::TooRare
            || (verdict != Verdict::Met && most_events < TARGET_EVENTS) =>
        {
            warnings.push((WarningKind::OutOfReach, too_rare(events)))
        }
        (Verdict::Met, _) if events < FEWEST_EVENTS => warnings.push((
            WarningKind::FewSamples,
            phrase!(
                "few-events",
                "Too few samples lie beyond the target quantile for an error to be stated. Take \
                 more samples, or give a tolerance."
            ),
        )),
        (Verdict::OutOfReach { .. } | Verdict::BiasTooLarge, _)
            if matches!(run.settings.stop, Stop::RelativeRmse(_))
                && Some(estimate.abs()) < error =>
        {
            warnings.push((
                WarningKind::OutOfReach,
                phrase!(
                    "relative-error-of-zero",
                    "The tolerance is out of reach: the estimate cannot be told from zero, so \
                         no relative error can be met. Ask for an absolute one."
                ),
            ))
        }
        (Verdict::Met, _) if is_all_but_certain(run, estimate) => warnings.push((
            WarningKind::FewSamples,
            phrase!(
                "other-side",
                "The probability is near 1, so a relative error says little about the small rest. \
                 For that, swap the target's kind between exceedance and shortfall."
            ),
        )),
        (Verdict::KeptItsFill, _) => warnings.push((
            WarningKind::OutOfReach,
            phrase!(
                "kept-its-fill",
                "The tolerance is out of reach: a distribution uses at most {most} samples of \
                     a level. Ask for a larger error.",
                most = KEPT_SAMPLES
            ),
        )),
        (Verdict::BiasTooLarge, _) if failures.is_some() && first.is_limited_by_failures() => {}
        (Verdict::BiasTooLarge, Some(bias)) => warnings.push((
            WarningKind::LevelCap,
            phrase!(
                "bias-too-large",
                "The level cap was hit before the bias test passed: level {level} leaves a \
                     bias of about {bias:.1e}. {remedy}",
                level,
                bias,
                remedy = match level < run.outline.last_level_that_fits {
                    true => phrase!(
                        "finer-or-looser",
                        "Allow a finer level with estimator.max_level, or ask for a larger error."
                    ),
                    false => phrase!(
                        "only-looser",
                        "No finer level fits in memory, so ask for a larger error."
                    ),
                }
            ),
        )),
        (Verdict::OutOfReach { core_hours }, _) => warnings.push((
            WarningKind::OutOfReach,
            phrase!(
                "too-much-work",
                "The tolerance is out of reach: it would take about {core_hours:.0e} \
                     core-hours, so the run stopped early. Ask for a larger error, or raise \
                     estimator.max_core_hours.",
                core_hours
            ),
        )),
        (Verdict::Unresolved, _) => warnings.push((
            WarningKind::LevelCap,
            phrase!(
                "levels-too-coarse",
                "The bias is unknown, since the levels in reach are too coarse for the \
                     problem. The estimate is that of level {level}, and may be far off.",
                level
            ),
        )),
        (Verdict::BiasTooLarge | Verdict::BiasUnknown, None)
            if levels.len() > 1 || run.state.surveyed_bias.is_some() =>
        {
            warnings.push((
                WarningKind::LevelCap,
                phrase!(
                    "cap-with-unknown-bias",
                    "The level cap was hit with the bias unknown. The estimate is that of \
                         level {level}, and may be far off.",
                    level
                ),
            ))
        }
        _ => {}
    }
    warnings.extend(failures.map(|message| (WarningKind::FailedSamples, message)));
    warnings.extend(
        slow_convergence(first, quantity).map(|message| (WarningKind::SlowConvergence, message)),
    );
    if levels.len() == 1 && run.state.surveyed_bias.is_none() {
        let remedy = match run.settings.method {
            Method::Mc => phrase!("give-rmse", "Give rmse in place of the level, or use MLMC."),
            _ => phrase!("use-three-levels", "Use at least three levels."),
        };
        let message = phrase!(
            "one-level",
            "One level says nothing about the bias, so the result is for the mean on level \
                 {level} only. {remedy}",
            level,
            remedy
        );
        warnings.push((WarningKind::BiasUnknown, message));
    }
    if run.outline.random {
        warnings.extend(sampling_warnings(run, first, quantity, levels));
    }
    if let Some(failed) =
        levels.iter().find(|level| level.samples >= USABLE_SAMPLES && level.consistency > Some(1.0))
    {
        let (upper, lower) = (failed.level, failed.level - 1);
        let message = phrase!(
            "inconsistent",
            "The consistency check failed: the coarse partners on level {upper} do not have \
                 the mean of level {lower}. Repeat with another seed; if it fails again, the \
                 levels are coupled wrongly and the estimate is biased.",
            upper,
            lower
        );
        warnings.push((WarningKind::Consistency, message));
    }
    warnings
}

fn is_all_but_certain(run: &Sampling, estimate: f64) -> bool {
    let is_relative = matches!(run.settings.stop, Stop::RelativeRmse(_)) && run.outline.random;
    let rest = (1.0 - estimate) * run.usable()[0].samples as f64;
    is_relative && run.settings.target.threshold().is_some() && rest < FEWEST_EVENTS
}

fn too_rare(events: f64) -> Phrase {
    phrase!(
        "too-rare",
        "The target is too rare, or impossible: {events:.0} samples lie beyond it, and an error \
         needs {needed}. Ask about a less extreme value. A probability is likely to be under its \
         estimate plus twice its error.",
        events = events.floor(),
        needed = TARGET_EVENTS
    )
}

/// Corrections that are lost in the sampling error even in their sum need no warning.
fn slow_convergence(first: &Mean, quantity: &QuantityReport) -> Option<Phrase> {
    let bias = first.bias().filter(|_| first.is_resolved())?;
    match (bias.pace, quantity.bias) {
        (Pace::Stalled(ratio), None) => Some(phrase!(
            "stalled",
            "The corrections do not shrink steadily: one is {ratio:.2} times the one before, \
                 so their sum is unknown.",
            ratio
        )),
        (Pace::Slow(ratio), Some(size)) if Some(size) > quantity.standard_error => Some(phrase!(
            "slow",
            "The corrections shrink slowly: one is {ratio:.2} times the one before, so the \
                     bias is a long extrapolation.",
            ratio
        )),
        (Pace::Limited(alpha), Some(size)) if Some(size) > quantity.standard_error => {
            Some(phrase!(
                "maybe-slow",
                "The corrections may shrink as slowly as α = {alpha:.2}, so the bias is a long \
                     extrapolation.",
                alpha
            ))
        }
        _ => None,
    }
}

fn sampling_warnings(
    run: &Sampling,
    first: &Mean,
    quantity: &QuantityReport,
    levels: &[LevelReport],
) -> Vec<(WarningKind, Phrase)> {
    let mut warnings = Vec::new();
    let mut needs = (levels.iter().zip(0..))
        .map(|(of, position)| (of, fewest_samples(run, of.level, position)));
    if let Some((few, fewest)) = needs.find(|(level, fewest)| level.samples < *fewest) {
        let message = phrase!(
            "few-samples",
            "Level {level} has too few samples ({samples}) for a reliable error. Take at least \
             {fewest}, or allow more time.",
            level = few.level,
            samples = few.samples,
            fewest
        );
        warnings.push((WarningKind::FewSamples, message));
    }
    let Some(error) = quantity.standard_error else { return warnings };
    if levels.iter().all(|level| level.variance == Some(0.0)) {
        let n = levels[0].samples;
        let message = phrase!(
            "no-spread",
            "All {n} samples gave the same value. An event rarer than about 3 in {n} could have \
             been missed; if one is possible, fix larger sample counts.",
            n
        );
        warnings.push((WarningKind::NoSpread, message));
    }
    // Heavy tails in solver noise, or on a level that adds next to no error, do no harm.
    // A tail's own errors rest on its events, and not on these variances.
    let is_of_tail = run.settings.target.is_in_a_tail();
    // A yes or no has no larger jump than those seen, and its error counts one more of them.
    let is_counted = first.is_yes_or_no() && run.splits_error_by_cost();
    let matters = |level: &LevelReport| {
        !(is_of_tail || is_counted)
            && level.standard_error > Some(0.1 * error)
            && error > 1e-9 * quantity.estimate.abs()
    };
    if let Some(heavy) =
        levels.iter().find(|level| level.kurtosis > Some(HIGH_KURTOSIS) && matters(level))
    {
        let message = phrase!(
            "kurtosis",
            "High kurtosis ({kurtosis:.0}) on level {level}: a few rare samples carry its \
             variance, so the error may be understated. Ask for a smaller error to see more of \
             them, or choose a smoother quantity.",
            kurtosis = heavy.kurtosis.unwrap_or(HIGH_KURTOSIS),
            level = heavy.level
        );
        warnings.push((WarningKind::Kurtosis, message));
    }
    warnings
}
