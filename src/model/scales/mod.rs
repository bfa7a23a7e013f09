//! The scales of a problem, and the level that each needs.
//!
//! Levels that cannot see a feature agree with each other, so their small corrections prove
//! nothing. The bias test passes only on a level that sees every feature.

mod ground;
mod heads;
mod raster;
mod scouting;
mod sites;
mod slow;
#[cfg(test)]
mod tests;
mod transport;
mod wells;

use crate::estimator::{LEVEL_COUNT, LeastBias};
use crate::model::SeepageModel;
use crate::model::fields::level::CUTOFF_CELLS;
use crate::phrase::{Phrase, phrase};

use crate::model::Quantity;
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
    scope: Scope,
    /// What helps, other than a finer level.
    #[serde(skip)]
    remedy: Phrase,
}

/// The outputs that depend on a feature.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Scope {
    All,
    Transport,
    /// Transport, where more steps will do in place of a finer level.
    TimeStep,
    /// Transport, and the paths of the water.
    Speeds,
    Quantity(usize),
    /// The curves and the maps.
    Details,
}

/// A scenario's features, and what the search for them found beside.
pub struct Survey {
    /// From the finest to the coarsest.
    pub features: Vec<Feature>,
    /// The same, with each only once, however many outputs depend on it.
    distinct: Vec<Feature>,
    /// How many cells the fastest pollutant crosses in a time step, on any level.
    pub courant_number: f64,
    /// That of each source's typical pollutant.
    pub passages: Vec<Passage>,
    /// If a source has an edge that the soil's randomness does not smooth: the first level on
    /// which its ripples stay clear of the end time.
    pub ripple_free_level: Option<u32>,
    /// All the pollutant that is there or enters by the end time, in a typical soil.
    pub mass: f64,
    has_sharp_edges: bool,
    corner: Option<slow::Corner>,
    /// Whether the transport must resolve a raster's pixels.
    has_jumps_in_speed: bool,
}

/// How long some pollutant moves by the end time, and how long it takes to cross a cell of level 0.
pub struct Passage {
    pub time_moved: f64,
    pub cell_time: f64,
}

impl Feature {
    fn new(scope: Scope, phrase: Phrase, level: u32, remedy: Phrase) -> Self {
        Self { level: Some(level), ..Self::beyond_all_levels(scope, phrase, remedy) }
    }

    fn beyond_all_levels(scope: Scope, phrase: Phrase, remedy: Phrase) -> Self {
        Self { name: phrase.to_string(), level: None, phrase, scope, remedy }
    }

    fn needed_level(&self) -> u32 {
        self.level.unwrap_or(LEVEL_COUNT)
    }

    /// `None` stands for the curve and the map.
    fn concerns(&self, output: Option<(usize, &Quantity)>) -> bool {
        match self.scope {
            Scope::All => true,
            Scope::Transport | Scope::TimeStep => {
                output.is_none_or(|(_, quantity)| quantity.needs_transport())
            }
            Scope::Speeds => output.is_none_or(|(_, quantity)| {
                quantity.needs_transport() || quantity.needs_tracking()
            }),
            Scope::Details => output.is_none(),
            Scope::Quantity(own) => output.is_some_and(|(number, _)| number == own),
        }
    }
}

fn allow_level() -> Phrase {
    phrase!("allow-level", "Allow that level.")
}

/// The remedy, with another way out.
fn allow_level_or(remedy: Phrase) -> Phrase {
    phrase!("allow-level-or", "Allow that level, or {remedy}.", remedy)
}

/// The first level on which `cells` of them fit into a `length`, if they have this `size` on level
/// 0.
fn level_for(length: f64, cells: f64, size: f64) -> u32 {
    // A ratio that is a power of two but for rounding must not cost a level.
    (libm::log2(cells * size / length) - 1e-9).ceil().min(f64::from(LEVEL_COUNT)) as u32
}

impl SeepageModel {
    /// Made on first use, since only the estimator needs it.
    pub fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let mut survey = transport::survey(self);
            let of_raster = raster::features(self);
            survey.has_jumps_in_speed = of_raster.iter().any(|of| of.scope == Scope::Speeds);
            let others =
                [ground::features(self), of_raster, heads::features(self), wells::features(self)];
            survey.features.extend(others.into_iter().flatten());
            survey.corner = self.soil.trend.pixels.as_ref().and_then(slow::typical_corner);
            survey.features.retain(|feature| feature.needed_level() > 0);
            survey.features.sort_by_key(|feature| std::cmp::Reverse(feature.needed_level()));
            for feature in &survey.features {
                if survey.distinct.iter().all(|other| other.name != feature.name) {
                    survey.distinct.push(feature.clone());
                }
            }
            survey
        })
    }

    /// Each once, from the finest down.
    pub fn features(&self) -> &[Feature] {
        self.survey().distinct.as_slice()
    }

    /// The level that each quantity needs, and then the one that the curve and the map need.
    pub fn resolving_levels(&self) -> Vec<u32> {
        let outputs = self.question.quantities().enumerate().map(Some).chain([None]);
        let needed =
            |output| self.survey().features.iter().find(|feature| feature.concerns(output));
        outputs.map(|output| needed(output).map_or(0, Feature::needed_level)).collect()
    }

    /// A warning if a quantity depends on a feature that this level cannot see. It names the
    /// finest.
    pub fn unresolved_feature(&self, finest: u32) -> Option<Phrase> {
        let outputs = || self.question.quantities().enumerate();
        let mut unresolved =
            self.survey().features.iter().filter(|feature| feature.needed_level() > finest);
        let (Feature { phrase: name, level, remedy, .. }, (_, quantity)) =
            unresolved.find_map(|feature| {
                Some((feature, outputs().find(|&output| feature.concerns(Some(output)))?))
            })?;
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
        let quantity = quantity.label(&self.problem);
        Some(phrase!(
            "unresolved",
            "{start}. So the bias of the {quantity} is unknown. {remedy}",
            start,
            quantity,
            remedy
        ))
    }

    /// What no level can resolve is no number even in one realisation.
    pub fn endless_heads(&self) -> Vec<String> {
        let endless = heads::features(self).into_iter().filter(|feature| feature.level.is_none());
        endless
            .map(|Feature { name, remedy, .. }| format!("No level can resolve {name}. {remedy}"))
            .collect()
    }

    /// [`Self::survey`] of the transport alone.
    pub fn transport_survey(&self) -> Survey {
        transport::survey(self)
    }

    /// For each quantity, what the corrections may leave unshown on level 0.
    pub fn least_biases(&self) -> Vec<LeastBias> {
        let share = ground::snapping_error(self);
        // The cutoff can hold back about a tenth of the pores' worth of its concentration.
        let lost = 0.1 * CUTOFF_CELLS / self.coarsest_mesh.cell_count() as f64;
        let lost = if self.cuts_off_tails() { lost } else { 0.0 };
        let least = |(quantity, scale): (&Quantity, f64)| match quantity {
            Quantity::Discharge { .. } => LeastBias { relative: share, ..LeastBias::NONE },
            Quantity::LogDischarge { .. } => LeastBias { absolute: share, ..LeastBias::NONE },
            _ => LeastBias { faint: lost * scale.abs(), ..LeastBias::NONE },
        };
        self.question.quantities().zip(self.full_scales()).map(least).collect()
    }

    /// What each quantity would be if all the pollutant, or all the water, came its way.
    pub fn full_scales(&self) -> Vec<f64> {
        let setup = &self.problem.transport;
        let is_fed = !self.problem.entering_concentrations().is_empty();
        let lifetimes = setup.decay * setup.end_time;
        let undecayed = if is_fed { 1.0 / lifetimes.max(1.0) } else { libm::exp(-lifetimes) };
        let scale = |quantity: &Quantity| match quantity {
            Quantity::MassFraction => undecayed,
            Quantity::Mass => undecayed * self.survey().mass,
            Quantity::CaptureChance { .. } => 1.0,
            Quantity::Concentration { site } | Quantity::PeakConcentration { site } => {
                sites::full_scale(self, *site)
            }
            Quantity::Outflow => self.survey().mass,
            _ => 0.0,
        };
        self.question.quantities().map(scale).collect()
    }
}

impl Survey {
    /// The levels that the transport needs for its cells, and for its time steps.
    pub fn transport_levels(&self) -> [u32; 2] {
        [Scope::Transport, Scope::TimeStep].map(|scope| {
            let features = self.features.iter().filter(|feature| feature.scope == scope);
            features.map(Feature::needed_level).fold(0, u32::max)
        })
    }
}
