//! The pair as the estimator samples it. Its quantities are the difference, the baseline's own and
//! the scenario's own; and in a shared soil, whether the scenario's is lower, and whether higher.

use super::Pair;
use crate::error::Result;
use crate::estimator::{
    DetailsOutline, DistributionRequest, Draw, LEVEL_COUNT, LeastBias, Model, NEVER,
    QuantityOutline,
};
use crate::model::pipeline::{SeepageModel, Workspace};
use std::ops::RangeInclusive;

/// Values that differ by less than this share are the same but for the solvers' tolerances.
const TIE: f64 = 1e-6;

/// One thread's memory for one level.
pub struct PairWorkspace {
    members: [Workspace; 2],
    /// Each member's fine and coarse outputs.
    outputs: [[Vec<f64>; 2]; 2],
    /// The shared field, with the normals of the scenario's inputs.
    soil: Vec<f64>,
    /// Those normals, for the inputs that the baseline does not have.
    own_normals: Vec<f64>,
}

fn in_baseline(error: crate::Error) -> crate::Error {
    error.context("the baseline")
}

impl Pair {
    /// Otherwise each member samples by itself.
    fn shares_draws(&self) -> bool {
        self.is_paired() && self.members.iter().all(Model::is_random)
    }

    /// One member of the scenario's sample, in the soil of the baseline's.
    fn follow(&self, workspace: &mut PairWorkspace, is_coarse: bool) -> Result<()> {
        let PairWorkspace { members: [first, second], outputs, soil, own_normals } = workspace;
        let shared = first.soils[usize::from(is_coarse)].as_slice();
        let (field, normals) =
            shared.split_at(shared.len() - self.members[0].problem().uncertain.len());
        let inputs = self.shared_inputs.iter().zip(&*own_normals);
        field.clone_into(soil);
        soil.extend(inputs.map(|(shared, &own)| shared.map_or(own, |k| normals[k])));
        let realisation = second.coarse.as_mut().filter(|_| is_coarse).unwrap_or(&mut second.fine);
        let outcome = realisation.evaluate(Some(soil), &mut outputs[1][usize::from(is_coarse)]);
        outcome.map_err(|error| self.members[1].explain(error))
    }

    /// From the members' own outputs.
    fn combine(&self, parts: [&[f64]; 2], outputs: &mut [f64]) {
        let [before, after] = parts.map(|part| part[0]);
        let comes = before != NEVER && after != NEVER;
        let scales = self.members.iter().map(|of| of.quantity_outline(0).full_scale);
        let size = scales
            .chain([before, after].into_iter().filter(|_| comes))
            .fold(0.0, |most, x| x.abs().max(most));
        let quantities = [
            if comes { after - before } else { NEVER },
            before,
            after,
            f64::from(after < before - TIE * size),
            f64::from(after > before + TIE * size),
        ];
        let members = || self.members.iter().zip(parts);
        let details = members().flat_map(|(member, part)| &part[1..][..member.details()]);
        let weights = members().filter_map(|(member, part)| part.get(1 + member.details()));
        let weight = weights.product();
        let all = quantities[..self.quantities()].iter().chain(details).chain([&weight]);
        outputs.iter_mut().zip(all).for_each(|(output, value)| *output = *value);
    }

    /// A member's, on the pair's levels.
    fn outline_of(&self, member: usize) -> QuantityOutline {
        let (own, offset) = (self.members[member].quantity_outline(0), self.offsets[member]);
        QuantityOutline {
            resolving_level: own.resolving_level.saturating_sub(offset),
            least_bias: own.least_bias.after(offset),
            ..own
        }
    }

    fn outline_of_difference(&self) -> QuantityOutline {
        let [before, after] = [0, 1].map(|member| self.outline_of(member));
        let (a, b) = (before.least_bias, after.least_bias);
        let of_shift = self.own_feature().map_or(0, |feature| feature.needed_level());
        // In one soil, an error that both members make cancels.
        let absolute =
            if self.is_paired() { a.absolute - b.absolute } else { a.absolute + b.absolute };
        QuantityOutline {
            resolving_level: before.resolving_level.max(after.resolving_level).max(of_shift),
            least_bias: LeastBias {
                absolute: absolute.abs(),
                relative: a.relative.max(b.relative),
                faint: a.faint.max(b.faint),
                of_spread: (a.of_spread.0.max(b.of_spread.0), a.of_spread.1.min(b.of_spread.1)),
            },
            full_scale: 0.0,
            range: [after.range[0] - before.range[1], after.range[1] - before.range[0]],
            gap: 0.0,
            is_yes_or_no: before.is_yes_or_no && !self.is_trivial(),
            terms: (!self.is_trivial()).then_some([1, 2]),
        }
    }

    fn least<T: PartialOrd>(&self, of: impl Fn(&SeepageModel, u32) -> T) -> T {
        let [first, second] = [0, 1].map(|k| of(&self.members[k], self.offsets[k]));
        if second < first { second } else { first }
    }
}

/// The estimator asks about levels far beyond any that it could use.
fn raised(level: u32, offset: u32) -> u32 {
    (level + offset).min(LEVEL_COUNT - 1)
}

impl Model for Pair {
    type Workspace = PairWorkspace;

    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        workspace: &mut PairWorkspace,
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut sample = |k: usize, draw: &mut Draw| {
            let ([own_fine, own_coarse], own) =
                (&mut workspace.outputs[k], &mut workspace.members[k]);
            let partner = coarse.is_some().then_some(&mut own_coarse[..]);
            self.members[k].sample(level + self.offsets[k], draw, own, own_fine, partner)
        };
        sample(0, draw).map_err(in_baseline)?;
        if self.shares_draws() {
            draw.fill(&mut workspace.own_normals);
            self.follow(workspace, false)?;
            coarse.iter().try_for_each(|_| self.follow(workspace, true))?;
        } else {
            sample(1, draw)?;
        }
        for (k, outputs) in [fine].into_iter().chain(coarse).enumerate() {
            self.combine(workspace.outputs.each_ref().map(|of| &of[k][..]), outputs);
        }
        Ok(())
    }

    fn workspace(&self, level: u32, paired: bool) -> Result<PairWorkspace> {
        let [first, second] =
            [0, 1].map(|k| self.members[k].workspace(level + self.offsets[k], paired));
        let mut members = [first.map_err(in_baseline)?, second?];
        if self.shares_draws() {
            (members[0].soils, members[1].noise) = (vec![Vec::new(); 2], None);
        }
        Ok(PairWorkspace {
            members,
            outputs: self.members.each_ref().map(|of| [(); 2].map(|()| of.layout.zeros())),
            soil: Vec::new(),
            own_normals: vec![0.0; self.shared_inputs.len()],
        })
    }

    fn levels(&self) -> RangeInclusive<u32> {
        let last = self.least(|of, offset| of.levels().end().saturating_sub(offset));
        let firsts = self.each().map(|(of, offset)| of.levels().start().saturating_sub(offset));
        firsts.fold(0, u32::max).min(last)..=last
    }

    fn last_level_that_fits(&self) -> u32 {
        self.least(|of, offset| of.last_level_that_fits().saturating_sub(offset))
    }

    fn max_batches(&self) -> u64 {
        self.least(|of, _| of.max_batches())
    }

    fn max_parallel(&self, level: u32) -> usize {
        self.least(|of, offset| of.max_parallel(raised(level, offset)))
    }

    fn fastest_rate(&self, level: u32) -> f64 {
        self.least(|of, offset| of.fastest_rate(raised(level, offset)))
    }

    fn resolving_level(&self) -> u32 {
        self.outline_of_difference().resolving_level
    }

    fn cost(&self, level: u32) -> f64 {
        self.each().map(|(of, offset)| of.cost(raised(level, offset))).sum()
    }

    fn duration(&self, level: u32) -> f64 {
        self.each().map(|(of, offset)| of.duration(raised(level, offset))).sum()
    }

    fn quantities(&self) -> usize {
        if self.is_paired() { 5 } else { 3 }
    }

    fn details(&self) -> usize {
        self.members.iter().map(Model::details).sum()
    }

    fn is_random(&self) -> bool {
        self.members.iter().any(Model::is_random)
    }

    fn is_waiting_time(&self, quantity: usize) -> bool {
        quantity < 3 && self.members.iter().any(|of| of.is_waiting_time(0))
    }

    fn is_weighted(&self) -> bool {
        self.members.iter().any(Model::is_weighted)
    }

    fn quantity_outline(&self, quantity: usize) -> QuantityOutline {
        match quantity {
            0 => self.outline_of_difference(),
            1 | 2 => self.outline_of(quantity - 1),
            _ => QuantityOutline {
                least_bias: LeastBias::NONE,
                full_scale: f64::from(!self.is_trivial()),
                range: [0.0, 1.0],
                is_yes_or_no: !self.is_trivial(),
                terms: None,
                ..self.outline_of_difference()
            },
        }
    }

    fn details_outline(&self) -> DetailsOutline {
        let resolving_level = self.resolving_level();
        DetailsOutline { resolving_level, ..self.members[1].details_outline() }
    }

    fn distribution_request(&self) -> DistributionRequest {
        let request = self.is_paired().then(|| self.members[1].distribution_request());
        request.unwrap_or_default()
    }
}
