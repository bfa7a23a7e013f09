//! The levels among which a run may choose.

use super::memory::Memory;
use super::times::Times;
use crate::model::inputs::Setting;
use std::ops::RangeInclusive;

/// The bias test adds no level whose single solve is modelled to take longer.
const SLOWEST_AUTOMATIC_SECONDS: f64 = 10.0;

/// From the first level that shows the soil's structure, to the last that a browser can run.
pub fn automatic_levels(
    Setting { mesh, soil, .. }: &Setting,
    times: &Times,
    memory: &Memory,
) -> RangeInclusive<u32> {
    let affordable = |&level: &u32| {
        memory.fits_a_browser(level) && times.whole(level, 1.0) <= SLOWEST_AUTOMATIC_SECONDS
    };
    let cells = |level: u32| mesh.cell_count() as f64 * libm::exp2(2.0 * f64::from(level));
    let last = (1..32).take_while(affordable).last().unwrap_or(0);
    // A random soil starts coarse, and the pilot run moves it up. A fixed one has none.
    let (least_cells, per_feature, most_cells) =
        if soil.random.is_some() { (32.0, 0.5, 2048.0) } else { (512.0, 0.99, 32_768.0) };
    let useful = |&level: &u32| {
        let resolved = soil.cells_per_feature() * libm::exp2(f64::from(level)) >= per_feature;
        cells(level) >= least_cells && (resolved || cells(level) >= most_cells)
    };
    (0..last).find(useful).unwrap_or(last)..=last
}
