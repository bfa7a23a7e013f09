//! HFB: each barrier becomes a thin stroke of the same resistance.

use super::files::Files;
use super::grid::Discretisation;
use super::lists::{self, Columns, Row};
use super::properties::Properties;
use super::simulation::{Simulation, with_file};
use super::stresses::Stresses;
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::counted;
use crate::input::shown;
use crate::problem::MAX_STROKES;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Of the smaller cell beside it.
const WIDTH: f64 = 1e-3;
/// The least that a stroke may have.
const SEALED: f64 = 1e-9;

pub fn read(
    simulation: &Simulation,
    files: &Files,
    (grid, properties): (&Discretisation, &Properties),
    stresses: &Stresses,
    account: &mut Account,
) -> Result<Vec<Value>> {
    let ground = Ground { grid, properties, table: stresses.highest_head() };
    // Barriers on one face are in series.
    let mut resistances = BTreeMap::new();
    for package in simulation.of_kind("HFB6") {
        with_file(&package.file, files, |file| {
            file.allow_options(&[], &[], account)?;
            let columns = Columns { cells: 2, values: 1, multiplied: 0 };
            let rows = lists::read((file, files), (grid, simulation.period), &columns, account)?;
            account.read(format!("{}: {}", shown(file.name), counted(rows.len(), "barrier")));
            rows.iter().try_for_each(|Row { cells, values, .. }| {
                let face = ground.face(*cells)?;
                *resistances.entry(face).or_insert(0.0) += ground.resistance(face, values[0])?;
                Ok(())
            })
        })?;
    }
    if resistances.len() > MAX_STROKES {
        let why = format!("HFB has more than the limit of {MAX_STROKES} barriers");
        return Err(Error::input(why));
    }
    Ok(resistances.into_iter().map(|(face, resistance)| ground.stroke(face, resistance)).collect())
}

struct Ground<'a> {
    grid: &'a Discretisation,
    properties: &'a Properties,
    /// Stands for the water table, on which the two cells' thicknesses depend alike.
    table: f64,
}

/// The axis that it is normal to, and the cells before and after it.
type Face = (usize, [usize; 2]);

impl Ground<'_> {
    fn face(&self, mut cells: [usize; 2]) -> Result<Face> {
        cells.sort_by_key(|&cell| self.grid.place(cell));
        let [[i, j], after] = cells.map(|cell| self.grid.place(cell));
        let axis = [[i + 1, j], [i, j + 1]].iter().position(|next| *next == after);
        let [a, b] = cells.map(|cell| self.grid.name_of(cell));
        Ok((axis.ok_or_else(|| Error::input(format!("{a} and {b} are not neighbours")))?, cells))
    }

    fn thickness(&self, cell: usize) -> f64 {
        let (top, bottom) = (self.grid.top[cell], self.grid.bottom[cell]);
        let is_lower = self.properties.is_convertible[cell] && self.table > bottom;
        (if is_lower { top.min(self.table) } else { top }) - bottom
    }

    /// 1/Kb
    fn resistivity(&self, cell: usize, axis: usize) -> f64 {
        1.0 / (self.properties.along(cell, axis) * self.thickness(cell))
    }

    /// Per length of the face. A negative characteristic multiplies the cells' own conductance.
    fn resistance(&self, (axis, cells): Face, characteristic: f64) -> Result<f64> {
        let half = |cell: usize| 0.5 * self.grid.size(cell)[axis] * self.resistivity(cell, axis);
        match characteristic {
            0.0.. => Ok(2.0
                / (characteristic.abs() * (self.thickness(cells[0]) + self.thickness(cells[1])))),
            -1.0.. => Ok((half(cells[0]) + half(cells[1])) * (-1.0 / characteristic - 1.0)),
            _ => Err(Error::input(format!(
                "at {}, a HYDCHR below -1 raises the conductance, and is not supported",
                self.grid.name_of(cells[0])
            ))),
        }
    }

    fn stroke(&self, (axis, cells @ [_, after]): Face, resistance: f64) -> Value {
        let sizes = cells.map(|cell| self.grid.size(cell));
        let radius =
            0.5 * WIDTH * sizes.as_flattened().iter().copied().fold(f64::INFINITY, f64::min);
        let own = radius * cells.map(|cell| self.resistivity(cell, axis)).iter().sum::<f64>();
        let corners = self.grid.corners(after);
        let points = [corners[0], corners[[3, 1][axis]]];
        let factor = (own / (own + resistance)).max(SEALED);
        json!({"points": points, "radius": radius, "factor": factor})
    }
}
