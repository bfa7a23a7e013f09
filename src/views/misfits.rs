//! A scenario's measurements as a function of its unit field, for the rival methods of a benchmark.

use crate::error::{Error, Result};
use crate::estimator::Model;
use crate::model::{ForwardMap, SeepageModel, Workspace};
use crate::scenario::Scenario;

/// On one level.
pub struct Misfits {
    model: SeepageModel,
    level: u32,
    workspace: Workspace,
    map: ForwardMap,
}

impl Misfits {
    /// The scenario must have measurements.
    pub fn new(scenario: &Scenario, level: u32) -> Result<Self> {
        let model = scenario.model()?;
        let workspace = model.workspace(level, false)?;
        let posterior =
            model.posterior().ok_or_else(|| Error::in_field("measurements", "are missing"))?;
        Ok(Self { map: posterior.forward_map(level)?, model, level, workspace })
    }

    /// The prior's sample of this number, by pixels.
    pub fn free_field(&mut self, index: u64) -> &[f64] {
        let draw = &mut self.model.draw(self.level, index);
        self.workspace.noise.as_mut().map_or(&[], |noise| noise.sample(draw))
    }

    /// What the field gives less what was measured, in units of each error.
    pub fn of(&mut self, field: &[f64]) -> Result<Vec<f64>> {
        Ok(self.map.misfits(field)?.data.into())
    }
}
