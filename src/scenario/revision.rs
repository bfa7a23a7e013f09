//! Which numerics drew a sample. Samples of two revisions may be mixed only where they agree.

use crate::estimator::centred_in_gap;
use crate::model::Quantity;
use crate::phrase::{Phrase, phrase};
use crate::problem::Domain;
use crate::scenario::Scenario;

/// Raise this with any change to the value of a sample, and describe the change below.
pub const NUMERICS: u32 = 6;

/// Why a run of an earlier `revision` may not repeat, if there is a reason.
#[cfg(feature = "files")]
pub fn why_not_repeated(revision: u32, scenario: &Scenario) -> Option<Phrase> {
    let (method, directions) = (scenario.estimator.method, scenario.estimator.directions);
    let has_more_steps =
        || scenario.model().is_ok_and(|model| model.steps_to_probe() < scenario.steps());
    // The law is the same, so saved samples stay good.
    let has_other_soils = || {
        revision < 4
            && method == crate::estimator::Method::Mlqmc
            && directions > 0
            && (scenario.question.has_further_outputs() || has_more_steps())
    };
    let is_random = scenario.problem.permeability.is_lognormal();
    change_since(revision, scenario).or_else(|| match revision {
        _ if has_other_soils() => Some(phrase!(
            "soils-ignore-outputs",
            "the soils no longer depend on the further outputs"
        )),
        ..6 if is_random => Some(phrase!(
            "thriftier-samples",
            "a long correlation length now gives other soils of the same law, and MLQMC takes \
             fewer samples on fine levels"
        )),
        _ => None,
    })
}

/// Whether a map of an earlier `revision` differs even where all quantities repeat.
pub fn changes_a_map(revision: u32, scenario: &Scenario) -> bool {
    let (map, gap) =
        (scenario.question.outputs.exceedance_map, scenario.problem.least_concentration());
    revision < 5 && map.is_some_and(|map| centred_in_gap(map.limit, gap) != map.limit)
}

/// The change since an earlier `revision` that may reach the law of this scenario's samples, if any
/// does.
pub fn change_since(revision: u32, scenario: &Scenario) -> Option<Phrase> {
    let (soil, wells) = (&scenario.problem.permeability, &scenario.problem.flow.wells);
    let has_head =
        scenario.question.quantities().any(|quantity| matches!(quantity, Quantity::Head(_)));
    let has_limit = scenario.question.outputs.exceedance_map.is_some()
        || scenario
            .question
            .quantities()
            .any(|quantity| matches!(quantity, Quantity::ArrivalTime(_)));
    let is_general = !matches!(scenario.problem.domain, Domain::Rectangle { .. })
        || !soil.tensor().is_diagonal();
    match revision {
        NUMERICS => None,
        1 if soil.raster().is_some() || !soil.strokes.is_empty() => Some(phrase!(
            "thin-walls-kept",
            "walls, seams and beds that are thinner than a cell now keep their effect"
        )),
        1 if has_head && !wells.is_empty() => {
            Some(phrase!("head-follows-cone", "the head near a well now follows its cone"))
        }
        1 if soil.may_be_rough() || soil.has_regions() => Some(phrase!(
            "contrasts-solved",
            "the flow through high contrasts is now solved in full"
        )),
        1 | 2 if is_general && scenario.problem.flow.tolerance > 1e-8 => Some(phrase!(
            "general-mesh-exact",
            "the flow on a general mesh is now solved exactly, whatever flow.tolerance says"
        )),
        1..=4 if !wells.is_empty() => {
            Some(phrase!("wells-centred", "a well is now spread over cells that are centred on it"))
        }
        1..=4 if scenario.problem.disperses_at_a_wall() => Some(phrase!(
            "walls-hold-dispersion",
            "a wall that is thinner than a cell now holds back dispersion"
        )),
        1..=4 if has_limit && scenario.problem.least_concentration() > 0.0 => {
            Some(phrase!("limit-centred", "a sharp front now passes every limit at its middle"))
        }
        1..=5 => None,
        _ => Some(phrase!("later-seepage", "they come from a later Seepage")),
    }
}
