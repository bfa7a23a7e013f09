//! What a model can say against its inputs, whatever the samples show.

use super::idle_inputs::idle_inputs;
use super::model::SeepageModel;
use crate::error::Error;
use crate::estimator::{Model, WarningKind};
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, in_english};
use std::ops::RangeInclusive;

impl SeepageModel {
    /// For a run on these levels.
    pub fn warnings(&self, levels: RangeInclusive<u32>) -> Vec<(WarningKind, Phrase)> {
        let unresolved = self
            .guards()
            .unresolved_feature(*levels.end(), self.last_level_that_fits())
            .into_iter();
        unresolved
            .map(|message| (WarningKind::CoarseMesh, message))
            .chain(self.input_warnings(levels))
            .collect()
    }

    pub(super) fn input_warnings(&self, levels: RangeInclusive<u32>) -> Vec<(WarningKind, Phrase)> {
        let Setting { problem, mesh, soil } = &self.setting;
        let inexact = soil.random.as_ref().and_then(|random| random.inexact_field_warning(levels));
        let by_kind = [
            (WarningKind::InexactField, Vec::from_iter(inexact)),
            (WarningKind::Boreholes, soil.borehole_warnings(problem, mesh)),
            (WarningKind::NoEffect, idle_inputs(problem, mesh, self.needs.transport)),
        ];
        by_kind
            .into_iter()
            .flat_map(|(kind, all)| all.into_iter().map(move |why| (kind, why)))
            .collect()
    }

    /// A solve that fails in still water, or amid contradictory boreholes, is the input's fault.
    pub fn explain(&self, failure: Error) -> Error {
        let Setting { problem, mesh, soil } = &self.setting;
        if problem.flow.loads(mesh).are_still(mesh) {
            let why = "no water flows, since no part of the domain joins two different heads";
            return Error::in_field("flow.boundary", why);
        }
        let causes = soil.borehole_warnings(problem, mesh);
        if causes.is_empty() {
            return failure;
        }
        Error::in_field("permeability.boreholes", failure)
            .and(Error::input(in_english(&causes).join("\n")))
    }
}
