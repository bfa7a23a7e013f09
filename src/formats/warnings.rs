//! The warnings that a result adds to the estimator's, from what the scenario asks.

use super::result::ChanceMap;
use crate::estimator::{Distribution, QuantityReport, Report, Target, WarningKind};
use crate::mesh::{Bounds, Grid};
use crate::model::{Drying, SeepageModel};
use crate::phrase::{Phrase, phrase};

fn followed_by(first: &Phrase, second: Phrase) -> Phrase {
    phrase!("both", "{first} {second}", first, second)
}

pub fn add_to_warning(report: &mut Report, kind: WarningKind, more: Phrase) {
    if let Some(k) = report.warning_kinds.iter().position(|&other| other == kind) {
        let doubt = followed_by(&report.warning_phrases[k], more);
        (report.warnings[k], report.warning_phrases[k]) = (doubt.to_string(), doubt);
    }
}

/// A mean over some of the soils must not pass for one over all. A further quantity is shown only
/// in tables, where its chance of never coming stands beside it.
pub fn warn_of_times_that_never_come(model: &SeepageModel, report: &mut Report) {
    for (k, quantity) in model.question.quantities().enumerate() {
        let QuantityReport { never: Some(never), estimate, .. } = report.quantities[k] else {
            continue;
        };
        let (label, Some(why)) = (quantity.label(model.problem()), quantity.why_never()) else {
            continue;
        };
        let soils = match (never.probability, never.standard_error) {
            (chance, _) if (chance == 0.0 || k > 0) && !estimate.is_nan() => continue,
            (1.0, Some(0.0)) => phrase!("this-soil", "this soil"),
            (1.0, _) => phrase!("every-soil", "every soil that was drawn"),
            (chance, error) => {
                let error = error.unwrap_or(1.0).hypot(never.bias.unwrap_or(0.0)).min(1.0);
                let [chance, error] = [chance, error].map(|p| (1e3 * p).round() / 10.0);
                phrase!("share-of-soils", "{chance}% ± {error}% of the soils", chance, error)
            }
        };
        let meaning = if estimate.is_nan() {
            phrase!("cannot-be-given", "cannot be given")
        } else {
            phrase!("mean-over-others", "is the mean over the others")
        };
        let has_no_target =
            k == 0 && model.settings.target != Target::Mean && report.target.is_none();
        let mut doubt = phrase!(
            "never",
            "In {soils}, {why}. So the {label} {meaning}.",
            soils,
            why,
            label,
            meaning
        );
        if has_no_target {
            let of_target =
                phrase!("target-never", "The target quantile is a time that never comes.");
            doubt = followed_by(&doubt, of_target);
        }
        report.warn(WarningKind::Never, doubt);
    }
}

pub fn warn_of_drying(model: &SeepageModel, drying: &Drying, report: &mut Report) {
    for warning in drying.warnings(model.problem(), model.setting.is_random()) {
        report.warn(WarningKind::Dry, warning);
    }
    if drying.faded_point(model.problem()).is_some() {
        withhold_bias(report);
    }
}

pub fn withhold_bias(report: &mut Report) {
    (report.bias, report.rmse, report.confidence_interval) = (None, None, None);
    report.converged = false;
}

/// Of the maps of exceedance and of capture. A part of a zone must not pass for the whole.
pub fn warn_of_cut_zones(model: &SeepageModel, maps: [&Option<ChanceMap>; 2], report: &mut Report) {
    let kinds = [("outputs.exceedance_map", false), ("outputs.capture_map", true)];
    for (map, (field, is_capture)) in maps.into_iter().zip(kinds) {
        let Some(ChanceMap { shape, bounds: [min, max], chance }) = map else { continue };
        let grid = Grid { bounds: Bounds { min: *min, max: *max }, shape: *shape };
        let site = (model.problem(), &*model.setting.mesh);
        if model.question.outputs.window_cuts(site, (&grid, &chance.mean), is_capture) {
            let doubt = phrase!(
                "cut-zone",
                "The zone of {field} reaches beyond outputs.window, so the map and its contours \
                 do not show all of it. Widen the window.",
                field
            );
            report.warn(WarningKind::CutOff, doubt);
        }
    }
}

/// Of an output that divides by the first quantity's variance.
pub fn warn_of_no_variance(field: &str, report: &mut Report) {
    let (kind, why) = match report.quantities[0].never {
        Some(never) if never.probability > 0.0 => (
            WarningKind::Never,
            phrase!(
                "variance-of-never",
                "a time that does not always come has no variance. Ask for a chance or a \
                 concentration in its place"
            ),
        ),
        _ => (WarningKind::NoEffect, phrase!("no-variance", "the quantity shows no variance")),
    };
    report.warn(kind, phrase!("left-out", "{field} is left out: {why}.", field, why));
}

/// Those that every run reports go without, since nobody has asked for them.
pub fn warn_of_far_quantiles(distributions: &[Distribution], report: &mut Report) {
    let quantiles = distributions.iter().flat_map(|law| &law.quantiles);
    let mut far = Vec::new();
    for at in quantiles.filter(|at| at.standard_error.is_none()) {
        let name = at.probability.to_string();
        if !(0.05..=0.95).contains(&at.probability) && !far.contains(&name) {
            far.push(name);
        }
    }
    if !far.is_empty() {
        let doubt = phrase!(
            "far-quantile",
            "Too few samples lie beyond these quantiles, so they have no error and may be far \
             off: {probabilities}. Make one the target of a run.",
            probabilities = far.join(", ")
        );
        report.warn(WarningKind::FewSamples, doubt);
    }
}
