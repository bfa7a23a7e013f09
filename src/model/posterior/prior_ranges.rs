//! What the measured heads and discharges could have been, before anyone measured them.

use super::levels::Posterior;
use crate::error::Result;
use crate::estimator::Draw;

/// The cells of all soils together, and the fewest and the most soils.
const CELLS: usize = 500_000;
const SOILS: [usize; 2] = [40, 200];
/// At each end.
const TAIL: f64 = 0.025;

impl Posterior {
    /// For each measurement, the range of its misfit in 95% of the prior's soils. They have a seed
    /// of their own, so that every run shows the same.
    pub(super) fn find_prior_ranges(&self) -> Result<Vec<[f64; 2]>> {
        let level = self.level_to_judge();
        let mut map = self.forward_map(level)?;
        let mut sampler = self.setting.sampler(level).unwrap_or_default();
        let soils =
            (CELLS / (self.setting.mesh.cell_count() << (2 * level))).clamp(SOILS[0], SOILS[1]);
        let misfits = |index| map.misfits(sampler.sample(&mut Draw::new(0, level, index, false)));
        let misfits = (0..soils as u64).map(misfits).collect::<Result<Vec<_>>>()?;
        let range = |k: usize| {
            let mut own = Vec::from_iter(misfits.iter().map(|of_soil| of_soil[k]));
            own.sort_by(f64::total_cmp);
            let beyond = (TAIL * soils as f64 - 0.5) as usize;
            [own[beyond], own[soils - 1 - beyond]]
        };
        Ok((0..self.setting.problem.measurements.len()).map(range).collect())
    }
}
