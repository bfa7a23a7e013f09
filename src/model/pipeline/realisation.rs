//! One thread's memory for one realisation on one level.

use crate::error::Result;
use crate::model::fields::{Fields, Solver};
use crate::model::inputs::{Inputs, LevelPlan};
use crate::model::outputs::Probes;
use std::sync::Arc;

pub struct Realisation {
    pub inputs: Inputs,
    pub solver: Solver,
    probes: Arc<Probes>,
}

impl Realisation {
    pub fn new(plan: Arc<LevelPlan>, probes: Arc<Probes>) -> Self {
        Self { solver: Solver::new(&plan), inputs: Inputs::new(plan), probes }
    }

    /// Noise to inputs, inputs to fields, and fields to outputs.
    pub fn evaluate(&mut self, noise: Option<&[f64]>, outputs: &mut [f64]) -> Result<()> {
        self.inputs.take(noise);
        let fields = self.solver.solve(&self.inputs)?;
        self.probes.measure(&fields, outputs)
    }

    // The rest is for those who look in between the steps.

    pub fn solve_flow(&mut self) -> Result<()> {
        self.solver.solve_flow(&self.inputs)
    }

    /// See [`Solver::solve_transport`].
    pub fn solve_transport(
        &mut self,
        stages: usize,
        watch: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        self.solver.solve_transport(&self.inputs, stages, watch)
    }

    pub fn fields(&self) -> Fields<'_> {
        self.solver.fields(&self.inputs)
    }

    pub fn measure(&self, outputs: &mut [f64]) -> Result<()> {
        self.probes.measure(&self.fields(), outputs)
    }
}
