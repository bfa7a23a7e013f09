//! All that the bias test must know: the problem's features, and each output's own.

use super::layout::Layout;
use super::quantities::Guard;
use super::reads::Reads;
use crate::estimator::{LeastBias, QuantityOutline, Target, centred_in_gap};
use crate::input::Dimension;
use crate::model::inputs::{CUTOFF_CELLS, Needs};
use crate::model::scales::fronts::leading_edges;
use crate::model::scales::slow::{
    MIXING_RATE, RIPPLE_RATE, hidden_by_roughness, likely_cause, rate_of_soil,
};
use crate::model::scales::{Feature, SoilSurvey, Survey};
use crate::phrase::Phrase;
use std::cmp::Reverse;

/// The cutoff can hold back about this share of the pores' worth of its concentration.
const HELD_BACK: f64 = 0.1;

pub struct Guards {
    /// Each only once, from the finest down.
    pub features: Vec<Feature>,
    pub quantities: Vec<QuantityOutline>,
    /// The level that the curves and maps need.
    pub details_level: u32,
    /// Each quantity's finest feature, with the quantity's label; from the finest down.
    finest: Vec<(Feature, Phrase)>,
    /// The first quantity's largest α, and the level below which ripples lower it.
    fastest_rate: f64,
    ripple_free_level: Option<u32>,
    pub cause_of_slow_convergence: Option<Phrase>,
}

impl Guards {
    pub fn new(survey: &Survey, layout: &Layout, needs: &Needs, target: Target) -> Self {
        let (setting, soil) = (survey.setting, SoilSurvey::new(survey.setting, needs));
        let mut guards: Vec<Guard> = layout.quantities.iter().map(|of| of.guard(survey)).collect();
        let gap = |k: usize| {
            let site = layout.quantities[k].concentration_site();
            site.map_or(0.0, |site| setting.problem.least_concentration_at(site))
        };
        if let (Some(threshold), Some(site)) =
            (target.threshold(), layout.quantities[0].concentration_site())
        {
            let at = site.point(&setting.problem);
            guards[0].features.extend(leading_edges(
                survey,
                centred_in_gap(threshold, gap(0)),
                Some(at),
            ));
        }
        // The details come after the last quantity, and count as one output.
        let details = guards.len();
        let of_details = layout.details.iter().flat_map(|(detail, _)| detail.features(survey));
        let of_transport = if needs.transport { survey.features() } else { Vec::new() };
        let mut all: Vec<(Feature, Option<usize>)> =
            of_transport.into_iter().map(|feature| (feature, None)).collect();
        all.extend(of_details.map(|feature| (feature, Some(details))));
        for (k, guard) in guards.iter().enumerate() {
            all.extend(guard.features.iter().map(|feature| (feature.clone(), Some(k))));
        }
        all.extend(soil.features.into_iter().map(|feature| (feature, None)));
        all.retain(|(feature, _)| feature.needed_level() > 0);
        all.sort_by_key(|(feature, _)| Reverse(feature.needed_level()));
        let finest_of = |output: usize, reads: Reads| {
            let concerns = |(feature, owner): &(Feature, _)| {
                *owner == Some(output) || reads.depends_on(feature.scope)
            };
            all.iter().position(concerns)
        };
        let level_at = |place: Option<usize>| place.map_or(0, |place| all[place].0.needed_level());

        let held_back = if needs.cutoff {
            HELD_BACK * CUTOFF_CELLS / setting.mesh.cell_count() as f64
        } else {
            0.0
        };
        let (mut quantities, mut finest) = (Vec::new(), Vec::new());
        for (k, (quantity, guard)) in layout.quantities.iter().zip(&guards).enumerate() {
            let place = finest_of(k, quantity.reads());
            finest.extend(place.map(|place| (place, quantity.label(&setting.problem))));
            quantities.push(QuantityOutline {
                resolving_level: level_at(place),
                least_bias: LeastBias {
                    faint: held_back * guard.full_scale.abs(),
                    of_spread: hidden_by_roughness(setting),
                    ..guard.least_bias
                },
                full_scale: guard.full_scale,
                range: quantity.range(&setting.problem),
                gap: gap(k),
                is_yes_or_no: matches!(quantity.dimension(), Dimension::Chance),
                terms: None,
            });
        }
        finest.sort_by_key(|&(place, _)| place);
        let mut features: Vec<Feature> = Vec::new();
        for (feature, _) in &all {
            if features.iter().all(|other| other.name != feature.name) {
                features.push(feature.clone());
            }
        }
        let transports = layout.quantities[0].reads().transport();
        // A thin wall stands on the nearest sides, up to half a cell from its place.
        let is_off_the_mesh = soil.has_jumps_in_speed || setting.problem.disperses_at_a_wall();
        let mixing = if transports && is_off_the_mesh { MIXING_RATE } else { f64::INFINITY };
        Self {
            features,
            quantities,
            details_level: level_at(finest_of(details, Reads::Amounts)),
            finest: finest
                .into_iter()
                .map(|(place, label)| (all[place].0.clone(), label))
                .collect(),
            fastest_rate: guards[0]
                .fastest_rate
                .min(rate_of_soil(setting, soil.corner))
                .min(mixing),
            ripple_free_level: survey.ripple_free_level().filter(|_| transports),
            cause_of_slow_convergence: likely_cause(
                setting,
                soil.corner,
                transports && survey.sources.iter().any(|source| source.has_edges),
            ),
        }
    }

    /// The largest α that theory allows the first quantity, up to a level.
    pub fn fastest_rate(&self, level: u32) -> f64 {
        let has_ripples = Some(level) < self.ripple_free_level;
        self.fastest_rate.min(if has_ripples { RIPPLE_RATE } else { f64::INFINITY })
    }

    /// A warning if a quantity depends on a feature that this level cannot see. It names the
    /// finest.
    pub fn unresolved_feature(&self, finest: u32, last_that_fits: u32) -> Option<Phrase> {
        let (feature, quantity) =
            self.finest.first().filter(|(feature, _)| feature.needed_level() > finest)?;
        Some(feature.warning(quantity, finest, last_that_fits))
    }
}
