//! The levels among which a run may choose.

use super::budget::Budget;
use super::times::Times;
use crate::estimator::LEVEL_COUNT;
use crate::model::inputs::Setting;
use crate::model::posterior::first_level_to_fit;
use std::ops::RangeInclusive;

/// The bias test adds no level whose single solve is modelled to take longer.
const SLOWEST_AUTOMATIC_SECONDS: f64 = 10.0;

/// From the first useful level to the last that is affordable.
pub fn automatic_levels(setting: &Setting, times: &Times, budget: &Budget) -> RangeInclusive<u32> {
    let is_quick = |&level: &u32| times.whole(level, 1.0) <= SLOWEST_AUTOMATIC_SECONDS;
    let last = (1..=budget.last_automatic_level()).take_while(is_quick).last().unwrap_or(0);
    first_useful_level(setting).min(last)..=last
}

/// The first that shows the soil's structure, and can fit any measurements.
pub fn first_useful_level(setting @ Setting { mesh, soil, .. }: &Setting) -> u32 {
    let cells = |level: u32| mesh.cell_count() as f64 * libm::exp2(2.0 * f64::from(level));
    // A random soil starts coarse, and the pilot run moves it up. A fixed one has none.
    let (least_cells, per_feature, most_cells) =
        if setting.is_random() { (32.0, 0.5, 2048.0) } else { (512.0, 0.99, 32_768.0) };
    let useful = |&level: &u32| {
        let resolved = soil.cells_per_feature() * libm::exp2(f64::from(level)) >= per_feature;
        cells(level) >= least_cells && (resolved || cells(level) >= most_cells)
    };
    (0..LEVEL_COUNT).find(useful).unwrap_or(0).max(first_level_to_fit(setting))
}
