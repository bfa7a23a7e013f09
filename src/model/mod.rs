//! From a scenario to its quantities: field, flow, transport, in that order.

mod cost;
mod fields;
mod inputs;
mod noise;
mod outputs;
mod pipeline;
mod scales;
#[cfg(test)]
mod tests;

#[cfg(target_arch = "wasm32")]
pub use cost::budget::DEVICE_MEBIBYTES;
pub use inputs::boreholes::detrended_boreholes;
pub use outputs::maps::{Pixel, locate_pixels};
pub use outputs::{quantity::Quantity, question::Question, request::Outputs};
pub use scales::Feature;

use crate::error::{Error, Result};
use crate::estimator::{
    DetailsOutline, Draw, Method, Model, NEVER, QuantityOutline, Settings, WarningKind,
};
use crate::mesh::{Bounds, Mesh};
use crate::phrase::{Phrase, in_english};
use crate::problem::Problem;
use cost::budget::Budget;
use fields::level::LevelPlan;
pub use fields::level::LevelSolver;
use inputs::soil::SoilModel;
use noise::field_sampler::FieldSampler;
use pipeline::idle_inputs::idle_inputs;
use pipeline::sensitivity::Sensitivity;
use scales::Survey;
use serde::Serialize;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

/// Modelled seconds: too few for anyone to wait for, and enough for a map and quantiles.
const WORK_FOR_OUTPUTS: f64 = 0.45;

/// A scenario as an estimator's model. Each level's plan is built on first use and then shared.
pub struct SeepageModel {
    pub problem: Problem,
    pub question: Question,
    pub settings: Settings,
    coarsest_mesh: Mesh,
    pub soil: SoilModel,
    budget: Budget,
    transports: bool,
    plans: [OnceLock<Result<Arc<LevelPlan>>>; 32],
    survey: OnceLock<Survey>,
    sensitivity: OnceLock<Sensitivity>,
}

/// One thread's memory for one level.
pub struct Workspace {
    pub field: Option<FieldSampler>,
    pub fine: LevelSolver,
    pub coarse: Option<LevelSolver>,
}

/// One realisation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Solution {
    /// The scenario's quantity. A time that never comes is NaN, and null in JSON.
    pub quantity: f64,
    /// The mass at the end time; `None` if no quantity needs transport.
    pub mass: Option<f64>,
    /// The mass that has left by then; `None` likewise.
    pub outflow: Option<f64>,
    /// The mass that has decayed by then; `None` also if nothing decays.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decayed: Option<f64>,
    /// The water through each named boundary, outward positive.
    pub discharge: BTreeMap<String, f64>,
    /// Conjugate gradient iterations in the flow solve. A direct solve counts as one.
    pub iterations: u32,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
}

impl SeepageModel {
    pub fn new(
        problem: Problem,
        question: Question,
        settings: Settings,
        transports: bool,
    ) -> Result<Self> {
        let coarsest_mesh = problem.domain.mesh()?;
        let soil = SoilModel::new(&problem, &coarsest_mesh)?;
        let budget = Budget::new(&problem, &question, &settings, &coarsest_mesh, &soil, transports);
        let (plans, survey, sensitivity) = Default::default();
        Ok(Self {
            problem,
            question,
            settings,
            coarsest_mesh,
            soil,
            budget,
            transports,
            plans,
            survey,
            sensitivity,
        })
    }

    /// Refuses a level that does not fit in memory, before any is taken; the error blames `field`.
    pub fn admit(&self, field: &str, level: u32, paired: bool) -> Result<()> {
        self.budget.admit(level, paired).map_err(|why| Error::in_field(field, why))
    }

    pub fn solver(&self, level: u32) -> Result<LevelSolver> {
        let build = || LevelPlan::new(self, level).map(Arc::new);
        self.plans[level as usize].get_or_init(build).clone().map(LevelSolver::new)
    }

    pub fn bounds(&self) -> Bounds {
        self.coarsest_mesh.bounds()
    }

    /// Dispersion would then cross a wall that the cells do not resolve, though no water does.
    fn disperses(&self) -> bool {
        self.transports && self.problem.transport.disperses()
    }

    /// Whether anything depends on how fast the water moves.
    fn needs_speeds(&self) -> bool {
        self.transports || self.question.needs_tracking()
    }

    /// A sample's value of a quantity, or NaN for a time that never comes.
    pub fn if_it_happens(&self, quantity: usize, value: f64) -> f64 {
        if self.is_waiting_time(quantity) && value == NEVER { f64::NAN } else { value }
    }

    /// A sentence on each such time among one sample's outputs.
    pub fn never_happens(&self, outputs: &[f64]) -> Vec<String> {
        let mut sentences = Vec::new();
        for (k, quantity) in self.question.quantities().enumerate() {
            if self.if_it_happens(k, outputs[k]).is_nan() {
                let label = quantity.label(&self.problem);
                sentences.push(format!("There is no {label}, since {}.", quantity.why_never()));
            }
        }
        sentences
    }

    /// One solve a level is quick, and its corrections are better without the cutoff's jitter.
    fn cuts_off_tails(&self) -> bool {
        self.question.has_cutoff(&self.problem) && self.is_random()
    }

    /// The bins of the breakthrough curve.
    pub fn curve_bins(&self) -> usize {
        if self.transports { self.question.outputs.breakthrough } else { 0 }
    }

    /// Solves the fine member of sample `index` on `level`, exactly as an estimate would.
    pub fn solve(&self, level: u32, index: u64) -> Result<Solution> {
        self.admit("level", level, false)?;
        let mut workspace = self.workspace(level, false)?;
        let mut outputs = vec![0.0; self.quantities() + self.details()];
        self.sample(level, &mut self.draw(level, index), &mut workspace, &mut outputs, None)
            .map_err(|error| error.in_sample(self.settings.seed, level, index))?;
        let (solver, mesh) = (&workspace.fine, &workspace.fine.plan.mesh);
        let discharge = |(number, name): (usize, &String)| {
            (name.clone(), solver.flow().discharge(mesh, number))
        };
        // One realisation claims nothing about the bias, so the level that a feature needs plays no
        // part.
        let warnings = self.input_warnings(level..=level).into_iter();
        Ok(Solution {
            quantity: self.if_it_happens(0, outputs[0]),
            mass: solver.fields().mass(),
            outflow: solver.fields().outflow(),
            decayed: solver.fields().decayed().filter(|_| self.problem.transport.decay > 0.0),
            discharge: mesh.boundary_names.iter().enumerate().map(discharge).collect(),
            iterations: solver.flow().iterations,
            warnings: warnings
                .map(|(_, message)| message.to_string())
                .chain(self.endless_heads())
                .chain(self.never_happens(&outputs))
                .collect(),
        })
    }

    /// A solve that fails in still water, or amid contradictory boreholes, is the input's fault.
    pub fn explain(&self, failure: Error) -> Error {
        if self.problem.flow.loads(&self.coarsest_mesh).are_still(&self.coarsest_mesh) {
            let why = "no water flows, since no part of the domain joins two different heads";
            return Error::in_field("flow.boundary", why);
        }
        let causes = self.soil.borehole_warnings(&self.problem, &self.coarsest_mesh);
        if causes.is_empty() {
            return failure;
        }
        Error::in_field("permeability.boreholes", failure)
            .and(Error::input(in_english(&causes).join("\n")))
    }

    /// As the estimator's method draws the field.
    pub fn field_sampler(&self, level: u32) -> Option<FieldSampler> {
        let mut sampler = self.soil.sampler(level)?;
        if self.settings.method == Method::Mlqmc {
            sampler.lead_with(self.directions(level));
        }
        Some(sampler)
    }

    pub fn draw(&self, level: u32, index: u64) -> Draw {
        let settings = &self.settings;
        Draw::new(settings.seed, level, index, settings.method == Method::Mlqmc)
    }

    /// Reasons for doubt that do not depend on the samples.
    pub fn warnings(&self, levels: RangeInclusive<u32>) -> Vec<(WarningKind, Phrase)> {
        let unresolved = self.unresolved_feature(*levels.end()).into_iter();
        unresolved
            .map(|message| (WarningKind::CoarseMesh, message))
            .chain(self.input_warnings(levels))
            .collect()
    }

    fn input_warnings(&self, levels: RangeInclusive<u32>) -> Vec<(WarningKind, Phrase)> {
        let mut warnings = Vec::new();
        let mut warn = |kind, messages: Vec<Phrase>| {
            warnings.extend(messages.into_iter().map(|message| (kind, message)))
        };
        warn(WarningKind::InexactField, Vec::from_iter(self.soil.inexact_field_warning(levels)));
        warn(
            WarningKind::Boreholes,
            self.soil.borehole_warnings(&self.problem, &self.coarsest_mesh),
        );
        warn(
            WarningKind::NoEffect,
            idle_inputs(&self.problem, &self.coarsest_mesh, self.transports),
        );
        warnings
    }
}

impl Model for SeepageModel {
    type Workspace = Workspace;

    fn levels(&self) -> RangeInclusive<u32> {
        let (first, last) = self.budget.automatic_levels(&self.soil).into_inner();
        if let Quantity::ArrivalTime { .. } = self.question.quantity {
            // Coarser levels may blur every peak below the limit, and then show no variance to
            // move the pilot run up.
            return self.resolving_level().saturating_sub(1).clamp(first, last)..=last;
        }
        first..=last
    }

    fn resolving_level(&self) -> u32 {
        self.resolving_levels()[0]
    }

    fn cost(&self, level: u32) -> f64 {
        self.budget.cost(level)
    }

    fn workspace(&self, level: u32, paired: bool) -> Result<Workspace> {
        self.admit("level", level, paired)?;
        let mut field = self.field_sampler(level);
        if let Some(field) = field.as_mut().filter(|_| paired) {
            field.partner = self.soil.partner(level - 1);
        }
        Ok(Workspace {
            field,
            fine: self.solver(level)?,
            coarse: paired.then(|| self.solver(level - 1)).transpose()?,
        })
    }

    fn sample(
        &self,
        _level: u32,
        draw: &mut Draw,
        workspace: &mut Workspace,
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        let field = &mut workspace.field;
        workspace.fine.set_soil(field.as_mut().map(|field| field.sample(draw)));
        workspace.fine.evaluate(fine).map_err(|error| self.explain(error))?;
        if let (Some(solver), Some(outputs)) = (&mut workspace.coarse, coarse) {
            solver.set_soil(field.as_mut().map(FieldSampler::coarsen));
            solver
                .evaluate(outputs)
                .map_err(|error| self.explain(error).context("its coarse partner"))?;
        }
        Ok(())
    }

    fn quantities(&self) -> usize {
        self.question.quantities().count()
    }

    fn details(&self) -> usize {
        let pixels: usize = self.map_panels().iter().flatten().map(|map| map.details().len()).sum();
        (1 + self.question.sites().len()) * self.curve_bins() + pixels
    }

    fn is_random(&self) -> bool {
        self.soil.random.is_some()
    }

    fn max_parallel(&self, level: u32) -> usize {
        self.budget.max_parallel(level)
    }

    /// Runge–Kutta's substeps grow with the number of cells that the water crosses in a step.
    fn duration(&self, level: u32) -> f64 {
        let has_substeps = self.problem.transport.takes_substeps();
        self.budget
            .duration(level, if has_substeps { self.survey().courant_number.max(1.0) } else { 1.0 })
    }

    fn fastest_rate(&self, level: u32) -> f64 {
        self.expected_rate(level)
    }

    fn is_waiting_time(&self, quantity: usize) -> bool {
        self.question.quantities().nth(quantity).is_some_and(Quantity::is_waiting_time)
    }

    fn quantity_outline(&self, quantity: usize) -> QuantityOutline {
        QuantityOutline {
            resolving_level: self.resolving_levels()[quantity],
            least_bias: self.least_biases()[quantity],
            full_scale: self.full_scales()[quantity],
            range: self.quantity_ranges()[quantity],
        }
    }

    fn details_outline(&self) -> DetailsOutline {
        DetailsOutline {
            resolving_level: self.resolving_levels()[self.quantities()],
            map: self.map_panels().into_iter().flatten().next(),
            smoothing: self.question.outputs.smoothing,
            plain_work: WORK_FOR_OUTPUTS,
        }
    }
}
