//! The unit of work: consecutive samples of one level.

use super::detail_sums::DetailSums;
use crate::error::{Error, Result};
use crate::estimator::{Draw, Model, NEVER, Tilt};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Fourth powers of larger outputs would overflow.
const LARGEST_OUTPUT: f64 = 1e70;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    pub seed: u64,
    pub quasi: bool,
    pub level: u32,
    /// Whether each sample has a partner on the level below.
    pub paired: bool,
    /// Whether the details are also summed by groups.
    pub grouped: bool,
    pub tilt: Option<Arc<Tilt>>,
    /// Whether it serves a search, which needs the covariates and no details.
    pub exploring: bool,
    pub first: u64,
    pub count: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BatchResult {
    pub batch: Batch,
    /// Fine and coarse value of each quantity of each sample; coarse is zero without a partner.
    pub values: Vec<[f64; 2]>,
    /// Likewise of each sample's weight; empty if there are none.
    pub(super) weights: Vec<[f64; 2]>,
    /// Each sample's, if the batch explores.
    pub(super) covariates: Vec<f64>,
    pub(super) details: DetailSums,
    pub seconds: f64,
}

/// Something that hands out batches and takes their results: what an executor drives.
pub trait Schedule {
    /// The next batch on a level that `has_room`. `None` means waiting for results, or finished.
    fn next_batch(&mut self, has_room: &dyn Fn(u32) -> bool) -> Option<Batch>;
    /// Results may come in any order. One that has come before is ignored.
    fn submit(&mut self, result: BatchResult);
    /// Tells the schedule that this much more wall time has passed.
    fn add_seconds(&mut self, seconds: f64);
    fn is_finished(&self) -> bool;
}

impl Batch {
    /// Stops at the first sample that fails, or once `cancelled`.
    pub fn evaluate<M: Model>(
        &self,
        model: &M,
        workspace: &mut M::Workspace,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<BatchResult> {
        let (quantities, has_own_weight) = (model.quantities(), model.is_weighted());
        let is_weighted = has_own_weight || self.tilt.is_some();
        let details = quantities..quantities + model.details();
        let [mut fine, mut coarse] =
            [(); 2].map(|()| vec![0.0; details.end + usize::from(has_own_weight)]);
        let mut result = BatchResult {
            batch: self.clone(),
            values: Vec::with_capacity(self.count as usize * quantities),
            weights: Vec::new(),
            covariates: Vec::new(),
            details: DetailSums::new(if self.exploring { 0 } else { details.len() }, is_weighted),
            seconds: 0.0,
        };
        for index in self.first..self.first + u64::from(self.count) {
            if cancelled() {
                return Err(Error::failure("the run was cancelled"));
            }
            let mut draw =
                Draw::new(self.seed, self.level, index, self.quasi).with_tilt(self.tilt.clone());
            let partner = self.paired.then_some(&mut coarse[..]);
            model
                .sample(self.level, &mut draw, workspace, &mut fine, partner)
                .and_then(|()| check_outputs(model, &fine).and(check_outputs(model, &coarse)))
                .map_err(|error| error.in_sample(self.seed, self.level, index))?;
            let own = match has_own_weight {
                true => [fine[details.end], coarse[details.end]],
                false => [1.0, f64::from(self.paired)],
            };
            let weights = is_weighted.then(|| own.map(|weight| weight * draw.weight()));
            result.values.extend((0..quantities).map(|k| [fine[k], coarse[k]]));
            result.weights.extend(weights);
            if self.exploring {
                let start = result.covariates.len();
                result.covariates.resize(start + model.covariates(), 0.0);
                model.read_covariates(workspace, &mut result.covariates[start..]);
                continue;
            }
            let pairs = [&fine[details.clone()], &coarse[details.clone()]];
            result.details.add(pairs, weights, self.grouped.then_some(index));
        }
        Ok(result)
    }
}

fn check_outputs(model: &impl Model, outputs: &[f64]) -> Result<()> {
    let never_comes =
        |k: usize| outputs[k] == NEVER && k < model.quantities() && model.is_waiting_time(k);
    let is_valid = |k: usize| outputs[k].abs() <= LARGEST_OUTPUT || never_comes(k);
    if let Some(k) = (0..outputs.len()).find(|&k| !is_valid(k)) {
        return Err(Error::failure(format!("output {k} is not a number below {LARGEST_OUTPUT:e}")));
    }
    match outputs.last() {
        Some(&weight) if model.is_weighted() && weight < 0.0 => {
            Err(Error::failure(format!("its weight is {weight:e}, and must not be negative")))
        }
        _ => Ok(()),
    }
}
