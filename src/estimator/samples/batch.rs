//! The unit of work: consecutive samples of one level.

use super::groups::Groups;
use super::moments::Moments;
use crate::error::{Error, Result};
use crate::estimator::{Draw, Model};
use serde::{Deserialize, Serialize};

/// Fourth powers of larger outputs would overflow.
const LARGEST_OUTPUT: f64 = 1e70;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    pub seed: u64,
    pub quasi: bool,
    pub level: u32,
    /// Whether each sample has a partner on the level below.
    pub paired: bool,
    /// Whether the details are also summed by groups.
    pub grouped: bool,
    pub first: u64,
    pub count: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BatchResult {
    pub batch: Batch,
    /// Fine and coarse value of each quantity of each sample; coarse is zero without a partner.
    pub values: Vec<[f64; 2]>,
    pub(super) details: Vec<Moments>,
    pub(super) groups: Groups,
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
        let (quantities, outputs) = (model.quantities(), model.quantities() + model.details());
        let (mut fine, mut coarse) = (vec![0.0; outputs], vec![0.0; outputs]);
        let mut values = Vec::with_capacity(self.count as usize * quantities);
        let mut details = vec![Moments::default(); model.details()];
        let mut groups = Groups::default();
        for index in self.first..self.first + u64::from(self.count) {
            if cancelled() {
                return Err(Error::failure("the run was cancelled"));
            }
            let mut draw = Draw::new(self.seed, self.level, index, self.quasi);
            let partner = self.paired.then_some(&mut coarse[..]);
            model
                .sample(self.level, &mut draw, workspace, &mut fine, partner)
                .and_then(|()| check_outputs(&fine).and(check_outputs(&coarse)))
                .map_err(|error| error.in_sample(self.seed, self.level, index))?;
            if self.grouped {
                groups.add(index, &fine[quantities..], &coarse[quantities..]);
            }
            let mut pairs = fine.iter().zip(&coarse).map(|(&fine, &coarse)| [fine, coarse]);
            values.extend(pairs.by_ref().take(quantities));
            details
                .iter_mut()
                .zip(pairs)
                .for_each(|(moments, [fine, coarse])| moments.add(fine, coarse));
        }
        Ok(BatchResult { batch: *self, values, details, groups, seconds: 0.0 })
    }
}

fn check_outputs(outputs: &[f64]) -> Result<()> {
    match outputs.iter().position(|value| value.is_nan() || value.abs() > LARGEST_OUTPUT) {
        Some(k) => {
            Err(Error::failure(format!("output {k} is not a number below {LARGEST_OUTPUT:e}")))
        }
        None => Ok(()),
    }
}
