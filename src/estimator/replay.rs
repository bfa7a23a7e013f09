//! Whether stored samples are the ones that a model draws today.

use super::{Batch, BatchResult, Estimator};
use crate::error::Result;

const SAMPLES_A_LEVEL: usize = 4;
/// Modelled. Dearer levels are judged by the cheaper ones, on which a change shows more.
const SECONDS_A_LEVEL: f64 = 0.1;
/// A share of the value that is well above the flow solver's error, and well below any tolerance.
const AGREEMENT: f64 = 1e-5;

impl Estimator {
    /// Draws the first samples of each level again.
    pub fn repeats_in(&self, evaluate: &dyn Fn(&Batch) -> Result<BatchResult>) -> bool {
        self.run.state.tallies.iter().all(|tally| {
            let (level, paired) = (tally.level, tally.paired);
            let affordable = (SECONDS_A_LEVEL / self.run.outline.duration(level, paired)) as usize;
            let count = affordable
                .max(usize::from(!paired))
                .min(SAMPLES_A_LEVEL)
                .min(tally.quantities[0].kept.len());
            if count == 0 {
                return true;
            }
            let drawn = evaluate(&self.run.batch(tally, 0, count as u32));
            let stored = (0..count)
                .flat_map(|k| tally.quantities.iter().filter_map(move |q| q.kept.get(k)).flatten());
            drawn.is_ok_and(|drawn| {
                let mut pairs = drawn.values.as_flattened().iter().zip(stored);
                pairs.all(|(new, old)| new == old || (new / old - 1.0).abs() <= AGREEMENT)
            })
        })
    }
}
