//! The heads that MODFLOW has saved, beside ours.

use super::arrays::{HEADER, read_bytes};
use super::files::Files;
use super::grid::Discretisation;
use super::simulation::{Simulation, with_file};
use crate::error::Result;
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::input::shown;
use crate::scenario::Scenario;
use crate::views::Snapshot;

/// A finer level would keep the user waiting.
const MOST_TRIANGLES: usize = 120_000;
const FINEST_LEVEL: u32 = 3;
/// MODFLOW's marks for dry and inactive cells are larger.
const LARGEST_HEAD: f64 = 1e20;
/// The most that a grid can be blamed for, in the root mean square, as a share of the heads' range.
const GRID_ERROR: f64 = 0.5;
/// What the two solvers may leave, as a share of the head.
const ROUNDING: f64 = 1e-5;

pub struct SavedHeads {
    name: String,
    grid: Discretisation,
    heads: Vec<f64>,
}

impl SavedHeads {
    /// `None` unless the output control names a file that is there, and has this period.
    pub(super) fn read(
        simulation: &Simulation,
        files: &Files,
        grid: Discretisation,
        account: &mut Account,
    ) -> Result<Option<Self>> {
        let Some(control) = simulation.of_kind("OC6").next() else { return Ok(None) };
        let name = with_file(&control.file, files, |file| {
            let mut options = file.lines_of("OPTIONS").into_iter();
            let line = options.rfind(|line| line.key() == "HEAD" && line.has("FILEOUT"));
            Ok(line.map(|line| line.word(2).to_owned()))
        })?;
        account.unused(format!("{} (MODFLOW's output control)", shown(&control.file)));
        let Some((bytes, name)) = name.and_then(|name| Some((files.bytes(&name).ok()?, name)))
        else {
            return Ok(None);
        };
        let heads = last_record(&bytes, &grid, simulation.period);
        match heads {
            Some(_) => account.read(format!("{}: the saved heads", shown(&name))),
            None => account.unused(format!("{} (no heads of this grid and period)", shown(&name))),
        }
        Ok(heads.map(|heads| Self { name, grid, heads }))
    }

    /// Our mean over each of MODFLOW's cells.
    fn on_level(&self, scenario: &Scenario, level: u32) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; self.heads.len()];
        scenario.model()?.snapshots(level, 0, 1, &mut |Snapshot { mesh, columns, .. }| {
            let heads = columns.iter().filter(|column| column.0 == "head").flat_map(|of| &of.1);
            for (triangle, head) in mesh.triangles().zip(heads) {
                sums[self.grid.cell_at(triangle.centroid())] += head / f64::from(2 << (2 * level));
            }
            Ok(())
        })?;
        Ok(sums)
    }

    /// The `scenario` has the model's own K, and asks for the flow alone.
    pub fn compare(&self, scenario: &Scenario, account: &mut Account) {
        let (name, triangles) = (shown(&self.name), 2 * self.grid.active().count());
        let fits = |level: &u32| triangles << (2 * level) <= MOST_TRIANGLES;
        let finest = (1..=FINEST_LEVEL).rfind(fits).unwrap_or(0);
        let levels = [finest, finest.saturating_sub(1)].map(|level| self.on_level(scenario, level));
        let (fine, coarse) = match levels {
            [Ok(fine), Ok(coarse)] => (fine, coarse),
            [Err(cause), _] | [_, Err(cause)] => {
                return account
                    .doubt(format!("The heads of {name} could not be compared: {cause}."));
            }
        };
        let wet = || self.grid.active().filter(|&cell| self.heads[cell].abs() < LARGEST_HEAD);
        let gap = |cell: usize, other: &[f64]| fine[cell] - other[cell];
        let distance = |other: &[f64]| {
            (wet().map(|cell| gap(cell, other).powi(2)).sum::<f64>() / wet().count() as f64).sqrt()
        };
        let rms = |other: &[f64]| self.length(distance(other));
        let size = |cell: &usize| gap(*cell, &self.heads).abs();
        let Some(worst) = wet().max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return account.doubt(format!("Every cell is dry in {name}."));
        };
        let own = match finest {
            0 => "The grid is too large to try a finer level here.".into(),
            _ => format!("From level {} to {finest} ours change by {}.", finest - 1, rms(&coarse)),
        };
        let figures = format!(
            "On level {finest}, with each cell cut into {parts} × {parts}, our heads differ from \
             those in {name} by {} (root mean square), and at most by {} in {}. {own}",
            rms(&self.heads),
            self.length(size(&worst)),
            self.grid.name_of(worst),
            parts = 1 << finest,
        );
        let ends = [f64::min, f64::max].map(|end| wet().map(|cell| fine[cell]).reduce(end));
        let [low, high] = ends.map(Option::unwrap_or_default);
        if distance(&self.heads) > GRID_ERROR * (high - low) + ROUNDING * high.abs() {
            account.doubt(format!(
                "{figures} That is too much for the error of MODFLOW's grid. The file may be from \
                 other inputs, MODFLOW may not have converged, or a well may ask for more than the \
                 aquifer yields."
            ));
        } else {
            account.change(format!(
                "{figures} MODFLOW's heads have the error of its own grid, which is largest beside \
                 wells, rivers and fixed heads. They move towards ours when its cells are cut too."
            ));
        }
        let dry = self.grid.active().count() - wet().count();
        if dry > 0 {
            account.doubt(format!(
                "Dry cells in {name}: {dry}. MODFLOW has dropped their wells and recharge. Here \
                 their wells fade, and their recharge stays."
            ));
        }
    }

    fn length(&self, value: f64) -> String {
        let unit = self.grid.length_unit.map_or(String::new(), |unit| format!(" {unit}"));
        rounded(value, 2) + &unit
    }
}

/// A record has the step, the period, two times, 16 letters, the columns, the rows and the layer.
fn last_record(bytes: &[u8], grid: &Discretisation, period: usize) -> Option<Vec<f64>> {
    let count = grid.is_active.len();
    let record = bytes.chunks_exact(HEADER + 8 * count).rfind(|record| {
        let whole = |at: usize| u32::from_le_bytes(record.as_chunks().0[at / 4]) as usize;
        [4, 40, 44].map(whole) == [period, grid.columns, grid.rows]
    })?;
    read_bytes(&record[HEADER..], count)
}
