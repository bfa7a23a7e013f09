//! One thread's memory for one realisation on one level.

use crate::error::Result;
use crate::model::fields::{Fields, Solver};
use crate::model::inputs::{Inputs, LevelPlan};
use crate::model::noise::FieldSampler;
use crate::model::outputs::Probes;
use crate::model::posterior::{Conditioner, soil_of};
use std::sync::Arc;

pub struct Realisation {
    pub inputs: Inputs,
    pub solver: Solver,
    probes: Arc<Probes>,
    /// If there are measurements.
    conditioner: Option<Conditioner>,
}

impl Realisation {
    pub fn new(
        plan: Arc<LevelPlan>,
        probes: Arc<Probes>,
        conditioner: Option<Conditioner>,
    ) -> Self {
        Self { solver: Solver::new(&plan), inputs: Inputs::new(plan), probes, conditioner }
    }

    /// Noise to inputs, inputs to fields, and fields to outputs.
    pub fn sample(&mut self, noise: Option<&FieldSampler>, outputs: &mut [f64]) -> Result<()> {
        self.take(noise)?;
        self.solver.solve(&self.inputs)?;
        self.measure(outputs)
    }

    /// The same for a unit field that is to stay as it is, in a problem without measurements.
    pub fn evaluate(&mut self, field: Option<&[f64]>, outputs: &mut [f64]) -> Result<()> {
        self.inputs.take(field);
        self.solver.solve(&self.inputs)?;
        self.measure(outputs)
    }

    /// The same for the first quantity alone.
    pub fn first_quantity(&mut self, field: &[f64]) -> Result<f64> {
        self.inputs.take(Some(field));
        self.probes.quantity(0, &self.solver.solve(&self.inputs)?)
    }

    /// That of the last sample, if there are measurements.
    pub fn weight(&self) -> Option<f64> {
        self.conditioner.as_ref().map(|conditioner| conditioner.weight)
    }

    /// The values that the last sample took from this `noise`, with any measurements honoured.
    pub fn soil<'a>(&'a self, noise: Option<&'a FieldSampler>) -> &'a [f64] {
        let conditioned = self.conditioner.as_ref().map(|conditioner| &conditioner.field[..]);
        conditioned.or(noise.map(FieldSampler::values)).unwrap_or(&[])
    }

    pub fn misfits(&self) -> &[f64] {
        self.conditioner.as_ref().map_or(&[], |conditioner| conditioner.misfits.as_slice())
    }

    // The rest is for those who look in between the steps.

    /// Takes the sampler's latest field, and makes it honour any measurements.
    pub fn take(&mut self, noise: Option<&FieldSampler>) -> Result<()> {
        self.inputs.take(soil_of(noise, self.conditioner.as_mut())?);
        Ok(())
    }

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
        self.probes.measure(&self.fields(), (&self.inputs, self.conditioner.as_ref()), outputs)
    }
}
