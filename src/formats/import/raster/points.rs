//! A raster from the centres of its pixels, in any order. Those that are missing have no data.

use super::pixels::{Pixels, Place, check_size};
use crate::error::{Error, Result};
use crate::formats::import::source::at_line;
use crate::formats::import::table::{Role, Row, Table};
use crate::formats::import::{Account, ImportOptions};
use crate::input::shown;
use std::collections::HashSet;

/// Points that fill less than one in so many places of their grid are scattered.
const SPARSEST: usize = 5;

pub fn read(table: &Table, options: &ImportOptions, account: &mut Account) -> Result<Pixels> {
    table.check_even(|_| true)?;
    let [x, y, k] = table.point_columns(options, account)?;
    let rows = in_layer(
        table,
        table.column_of(Role::Depth).filter(|z| ![y, k].contains(z)),
        [x, y],
        options,
        account,
    )?;
    let points: Vec<[f64; 2]> =
        rows.iter().map(|row| Ok([row.number(x)?, row.number(y)?])).collect::<Result<_>>()?;
    let [across, up] =
        [0, 1].map(|axis| Axis::through(points.iter().map(|point| point[axis]).collect()));
    let shape = [across.count, up.count];
    if shape.contains(&1) || across.count.saturating_mul(up.count) > SPARSEST * points.len() {
        return Err(Error::input(
            "the points are not a regular grid of at least 2 × 2; scattered measurements are \
             boreholes",
        ));
    }
    let mut lines = vec![0; check_size(shape)?.iter().product()];
    let mut values = vec![options.measure.blank(); lines.len()];
    for (row, &[x, y]) in rows.iter().zip(&points) {
        let (Some(i), Some(j)) = (across.index(x), up.index(y)) else {
            return Err(at_line(row.line, format!("({x}, {y}) is off the evenly spaced grid")));
        };
        match std::mem::replace(&mut lines[j * across.count + i], row.line) {
            0 => values[j * across.count + i] = row.value(k, options.measure)?,
            twin => return Err(at_line(row.line, format!("repeats the point of line {twin}"))),
        }
    }
    Ok(Pixels { place: Axis::place([&across, &up]), ..Pixels::new(values, shape, true) })
}

/// If points repeat at several depths, each depth is a layer, in the order of the file.
fn in_layer<'a>(
    table: &'a Table,
    depth: Option<usize>,
    [x, y]: [usize; 2],
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Vec<&'a Row>> {
    let mut places = HashSet::new();
    let mut is_new = |row: &'a Row| places.insert([row.cell(x), row.cell(y)]);
    let Some(z) = depth.filter(|_| !table.rows.iter().all(&mut is_new)) else {
        return options.choose_layer(1, account).map(|_| table.rows.iter().collect());
    };
    let mut seen = HashSet::new();
    let depths = table.rows.iter().map(|row| row.cell(z));
    let depths: Vec<&str> = depths.filter(|&depth| seen.insert([depth; 2])).collect();
    let chosen = depths[options.choose_layer(depths.len(), account)?];
    account.read(format!("the rows with {} in column {}", shown(chosen), table.label(z)));
    Ok(table.rows.iter().filter(|row| row.cell(z) == chosen).collect())
}

/// Evenly spaced positions.
pub struct Axis {
    first: f64,
    step: f64,
    count: usize,
}

impl Axis {
    pub fn through(mut positions: Vec<f64>) -> Self {
        positions.sort_unstable_by(f64::total_cmp);
        let (first, span) = (positions[0], positions[positions.len() - 1] - positions[0]);
        positions.dedup_by(|a, b| *a - *b <= 1e-7 * span);
        // A whole row or column may be missing.
        let gaps = positions.windows(2).map(|pair| pair[1] - pair[0]);
        let least = gaps.clone().fold(f64::INFINITY, f64::min);
        let steps: f64 = gaps.map(|gap| (gap / least).round()).sum();
        Self { first, step: span / steps, count: (steps as usize).saturating_add(1) }
    }

    /// The box around pixels with these centres.
    pub fn place(axes: [&Self; 2]) -> Place {
        Place::Bounds([
            axes.map(|axis| axis.at(-0.5)),
            axes.map(|axis| axis.at(axis.count as f64 - 0.5)),
        ])
    }

    fn at(&self, index: f64) -> f64 {
        self.first + index * self.step
    }

    /// Coordinates are often rounded, so a tenth of a step is allowed.
    pub fn index(&self, position: f64) -> Option<usize> {
        let steps = (position - self.first) / self.step;
        ((steps - steps.round()).abs() <= 0.1)
            .then_some((steps.round() as usize).min(self.count - 1))
    }
}
