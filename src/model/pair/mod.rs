//! Two models as one, whose quantity is the second's less the first's. Where they can, both solve
//! in the same soil, so that most of the soil's effect cancels within each sample.

mod sampling;
mod sharing;

use super::pipeline::SeepageModel;
use super::scales::Feature;
use crate::estimator::{Panel, WarningKind};
use crate::phrase::Phrase;
use crate::problem::Problem;
use sharing::{doubts_on_laws, feature_of_shift, why_not_shared};
use std::cmp::Reverse;
use std::sync::OnceLock;

pub struct Pair {
    /// The baseline, and the scenario.
    pub members: [SeepageModel; 2],
    /// A member whose level 0 is coarser solves on so many levels above the pair's.
    pub offsets: [u32; 2],
    /// Why each member has a soil of its own, if it has.
    pub why_unpaired: Option<Phrase>,
    /// For each of the scenario's uncertain inputs, the same one among the baseline's.
    shared_inputs: Vec<Option<usize>>,
    is_trivial: bool,
    shift: Option<Feature>,
    features: OnceLock<Vec<Feature>>,
}

impl Pair {
    /// Each member has one quantity. In a shared soil, only the baseline's measurements count: they
    /// were taken under its flow.
    pub fn new([baseline, scenario]: [SeepageModel; 2]) -> Self {
        let cells = [&baseline, &scenario].map(|of| of.setting.mesh.cell_count() as f64);
        let offsets =
            cells.map(|own| (0.5 * libm::log2(cells[0].max(cells[1]) / own)).round() as u32);
        let why_unpaired = why_not_shared([&baseline, &scenario], offsets);
        let scenario = if why_unpaired.is_none() && baseline.setting.is_random() {
            scenario.without_measurements()
        } else {
            scenario
        };
        let (present, future) = (baseline.problem(), scenario.problem());
        let inputs = future.uncertain.iter();
        let shared = inputs.map(|own| present.law_of(&future.counterpart(&own.input, present)?));
        let is_trivial = why_unpaired.is_none()
            && baseline.question.quantity == scenario.question.quantity
            && *present == Problem { measurements: present.measurements.clone(), ..future.clone() };
        Self {
            is_trivial,
            shared_inputs: shared.collect(),
            shift: feature_of_shift([&baseline, &scenario], offsets[1]),
            members: [baseline, scenario].map(SeepageModel::beside_another),
            offsets,
            why_unpaired,
            features: OnceLock::new(),
        }
    }

    pub fn is_paired(&self) -> bool {
        self.why_unpaired.is_none()
    }

    /// Whether both ask the same of the same problem, so that every difference is surely 0.
    pub fn is_trivial(&self) -> bool {
        self.is_trivial
    }

    /// What the members' laws do to the difference that is seldom meant.
    pub fn doubts_on_laws(&self) -> Vec<(WarningKind, Phrase)> {
        doubts_on_laws(self.members.each_ref().map(SeepageModel::problem))
    }

    /// Each with its offset.
    pub fn each(&self) -> impl Iterator<Item = (&SeepageModel, u32)> {
        self.members.iter().zip(self.offsets)
    }

    /// What only the difference depends on.
    pub fn own_feature(&self) -> Option<&Feature> {
        self.shift.as_ref()
    }

    /// Each only once, from the finest down, on the pair's levels.
    pub fn features(&self) -> &[Feature] {
        self.features.get_or_init(|| {
            let mut all = Vec::from_iter(self.shift.clone());
            for (member, offset) in self.each() {
                let lowered = |of: &Feature| Feature {
                    level: of.level.map(|level| level.saturating_sub(offset)),
                    ..of.clone()
                };
                all.extend(member.guards().features.iter().map(lowered));
            }
            all.sort_by_key(|feature| Reverse(feature.needed_level()));
            let mut names = std::collections::HashSet::new();
            all.retain(|feature| feature.needed_level() > 0 && names.insert(feature.name.clone()));
            all
        })
    }

    /// The scenario's details follow the baseline's.
    pub fn panel_of(&self, member: usize, panel: Panel) -> Panel {
        Panel { first: panel.first + member * self.members[0].layout.detail_count, ..panel }
    }
}
