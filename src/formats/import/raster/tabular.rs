//! Rasters in tables: matrices, lists of values, or x, y, value.

use super::pixels::{check_size, from_list, given_shape};
use crate::error::{Error, Result};
use crate::formats::import::table::Table;
use crate::formats::import::{ImportOptions, at_line};
use crate::scenario::Raster;

pub fn read(table: &Table, options: &ImportOptions, notes: &mut Vec<String>) -> Result<Raster> {
    let (shape, rows) = (given_shape(options)?, &table.rows);
    match shape {
        _ if table.names_coordinates() => from_points(table, options, notes),
        Some([nx, ny]) if rows.len() == nx * ny => {
            let column = table.value_column(&table.numeric_columns(), options)?;
            notes.extend(table.doubt_about(column));
            let values = rows.iter().map(|row| row.permeability(column));
            from_list(values.collect::<Result<_>>()?, [nx, ny], options.bottom_first)
        }
        None if table.width == 3 && rows.len() > 3 && !table.numbers_its_rows() => {
            from_points(table, options, notes).map_err(|error| {
                error.context(format!(
                    "three columns without a header are read as x, y, value (for a matrix three \
                     wide give the shape 3 {}, and for a list of values its shape and column)",
                    rows.len()
                ))
            })
        }
        _ => {
            let columns = usize::from(table.numbers_its_rows())..table.width;
            let shape = check_size(shape.unwrap_or([columns.len(), rows.len()]))?;
            let values =
                rows.iter().flat_map(|row| columns.clone().map(|column| row.permeability(column)));
            from_list(values.collect::<Result<_>>()?, shape, options.bottom_first)
        }
    }
}

/// From the centres of a complete regular grid, in any order.
fn from_points(table: &Table, options: &ImportOptions, notes: &mut Vec<String>) -> Result<Raster> {
    let [x, y, k] = table.point_columns(options)?;
    notes.extend(table.doubt_about(k));
    let points: Vec<[f64; 2]> =
        table.rows.iter().map(|row| Ok([row.number(x)?, row.number(y)?])).collect::<Result<_>>()?;
    let [across, up] =
        [0, 1].map(|axis| Axis::through(points.iter().map(|point| point[axis]).collect()));
    let shape = [across.count, up.count];
    if shape.contains(&1) || across.count.saturating_mul(up.count) > 2 * points.len() {
        return Err(Error::input(
            "the points are not a regular grid of at least 2 × 2; scattered measurements are \
             boreholes",
        ));
    }
    let mut lines = vec![0; check_size(shape)?.iter().product()];
    let mut values = vec![0.0; lines.len()];
    for (row, &[x, y]) in table.rows.iter().zip(&points) {
        let (Some(i), Some(j)) = (across.index(x), up.index(y)) else {
            return Err(at_line(row.line, format!("({x}, {y}) is off the evenly spaced grid")));
        };
        match std::mem::replace(&mut lines[j * across.count + i], row.line) {
            0 => values[j * across.count + i] = row.permeability(k)?,
            twin => return Err(at_line(row.line, format!("repeats the point of line {twin}"))),
        }
    }
    if let Some(p) = lines.iter().position(|&line| line == 0) {
        let (x, y) = (across.at((p % across.count) as f64), up.at((p / across.count) as f64));
        return Err(Error::input(format!(
            "the grid has no data at ({x}, {y}); every cell needs a value"
        )));
    }
    let bounds = [
        [across.at(-0.5), up.at(-0.5)],
        [across.at(across.count as f64 - 0.5), up.at(up.count as f64 - 0.5)],
    ];
    Ok(Raster { bounds: Some(bounds), ..from_list(values, shape, true)? })
}

/// Evenly spaced positions.
struct Axis {
    first: f64,
    step: f64,
    count: usize,
}

impl Axis {
    fn through(mut positions: Vec<f64>) -> Self {
        positions.sort_unstable_by(f64::total_cmp);
        let (first, span) = (positions[0], positions[positions.len() - 1] - positions[0]);
        positions.dedup_by(|a, b| *a - *b <= 1e-7 * span);
        Self { first, step: span / (positions.len() - 1) as f64, count: positions.len() }
    }

    fn at(&self, index: f64) -> f64 {
        self.first + index * self.step
    }

    /// Coordinates are often rounded, so a tenth of a step is allowed.
    fn index(&self, position: f64) -> Option<usize> {
        let steps = (position - self.first) / self.step;
        ((steps - steps.round()).abs() <= 0.1)
            .then_some((steps.round() as usize).min(self.count - 1))
    }
}
