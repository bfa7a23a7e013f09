//! CHD, WEL, RCH, RIV, DRN and GHB. Each stress keeps its cell as an area.

use super::blocks::File;
use super::files::Files;
use super::grid::Discretisation;
use super::lists::{self, Columns, Row, auxiliaries};
use super::simulation::{Package, Simulation, with_file};
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::{counted, listed, rounded};
use crate::input::shown;
use crate::mesh::{Bounds, RECTANGLE_SIDES};
use crate::problem::MAX_NAME_CHARS;
use crate::problem::stresses::exchange::{MAX_EXCHANGES, MAX_NAMES};
use crate::problem::stresses::well::MAX_WELLS;
use serde_json::{Value, json};
use std::collections::HashSet;

const OPTIONS: [&str; 5] = ["AUXILIARY", "AUX", "AUXMULTNAME", "BOUNDNAMES", "READASARRAYS"];
/// They concern further layers, or how MODFLOW lets a well fade.
const IDLE_OPTIONS: [&str; 4] =
    ["FIXED_CELL", "AUTO_FLOW_REDUCE", "AUTO_FLOW_REDUCE_CSV", "FLOW_REDUCTION_LENGTH"];
/// Each kind with its values, and the place of the one that is multiplied. Fixed heads come first,
/// since MODFLOW ignores all else in their cells.
const KINDS: [(&str, usize, usize); 6] = [
    ("CHD6", 1, 0),
    ("RIV6", 3, 1),
    ("DRN6", 2, 1),
    ("GHB6", 2, 1),
    ("WEL6", 1, 0),
    ("RCH6", 1, 0),
];

pub struct Stresses {
    is_fixed: Vec<bool>,
    exchanges: Vec<Exchange>,
    wells: Vec<Row>,
    /// Per area, in each cell.
    recharge: Vec<f64>,
}

struct Exchange {
    cell: usize,
    package: String,
    name: Option<String>,
    head: f64,
    /// Of the whole cell.
    conductance: Option<f64>,
    floor: Option<f64>,
}

impl Stresses {
    pub fn read(
        simulation: &Simulation,
        files: &Files,
        grid: &Discretisation,
        account: &mut Account,
    ) -> Result<Self> {
        let count = grid.is_active.len();
        let (is_fixed, recharge) = (vec![false; count], vec![0.0; count]);
        let mut own = Self { is_fixed, exchanges: Vec::new(), wells: Vec::new(), recharge };
        for (kind, values, multiplied) in KINDS {
            for package in simulation.of_kind(kind) {
                with_file(&package.file, files, |file| {
                    file.allow_options(
                        &OPTIONS[..4 + usize::from(kind == "RCH6")],
                        &IDLE_OPTIONS,
                        account,
                    )?;
                    let (columns, when) =
                        (Columns { cells: 1, values, multiplied }, (grid, simulation.period));
                    let rows = match file.option("READASARRAYS") {
                        Some(_) => recharge_array((file, files), when, account)?,
                        None => lists::read((file, files), when, &columns, account)?,
                    };
                    own.add(package, rows, grid, account)
                })?;
            }
        }
        Ok(own)
    }

    pub fn highest_head(&self) -> f64 {
        self.exchanges.iter().map(|exchange| exchange.head).fold(f64::NEG_INFINITY, f64::max)
    }

    fn add(
        &mut self,
        package: &Package,
        mut rows: Vec<Row>,
        grid: &Discretisation,
        account: &mut Account,
    ) -> Result<()> {
        let (file, kind) = (shown(&package.file), package.kind.trim_end_matches('6'));
        let mut pass_over = |why: &str, is_idle: &dyn Fn(&Row) -> bool| {
            let count = rows.extract_if(.., |row| is_idle(row)).count();
            account.unused.extend(
                (count > 0).then(|| format!("{} of {file} ({why})", counted(count, "cell"))),
            );
        };
        if kind != "CHD" {
            pass_over("the head is fixed there", &|row| self.is_fixed[row.cells[0]]);
        }
        if ["RIV", "DRN", "GHB"].contains(&kind) {
            pass_over("without conductance", &|row| row.values[1] == 0.0);
        }
        account.read(format!("{file}: {kind} in {}", counted(rows.len(), "cell")));
        for row in rows {
            let (cell, head) = (row.cells[0], row.values[0]);
            let refuse = |why: &str| Err(Error::input(format!("in {}, {why}", grid.name_of(cell))));
            let (conductance, floor) = match kind {
                "WEL" => {
                    self.wells.push(row);
                    continue;
                }
                "RCH" => {
                    self.recharge[cell] += row.values[0];
                    continue;
                }
                "CHD" if std::mem::replace(&mut self.is_fixed[cell], true) => {
                    return refuse("the head is fixed twice");
                }
                "CHD" => (None, None),
                _ if row.values[1] < 0.0 => return refuse("the conductance is negative"),
                "RIV" if row.values[2] > head => {
                    return refuse("the river's bottom is above its stage");
                }
                "RIV" => (Some(row.values[1]), Some(row.values[2])),
                "DRN" => (Some(row.values[1]), Some(head)),
                _ => (Some(row.values[1]), None),
            };
            let (package, name) = (package.name.clone(), row.name);
            self.exchanges.push(Exchange { cell, package, name, head, conductance, floor });
        }
        for (count, limit, what) in [
            (self.wells.len(), MAX_WELLS, "wells"),
            (self.exchanges.len(), MAX_EXCHANGES, "cells of CHD, RIV, DRN and GHB"),
        ] {
            if count > limit {
                return Err(Error::input(format!(
                    "the model has more than the limit of {limit} {what}"
                )));
            }
        }
        Ok(())
    }

    /// Without its aquifer.
    pub fn into_flow(self, grid: &Discretisation, account: &mut Account) -> Result<Value> {
        if self.exchanges.is_empty() {
            let why = "the model has no CHD, RIV, DRN or GHB in this period, so no steady heads";
            return Err(Error::input(why));
        }
        let mut flow = json!({"boundary": {}, "exchanges": self.exchanges(grid, account)});
        flow["wells"] = self.wells.iter().map(|row| well(row, grid)).collect();
        let cited = self.wells.iter().enumerate().map(|(k, Row { cells, values, name })| {
            let name = name.as_ref().map_or(String::new(), |name| format!("{}, ", shown(name)));
            let (cell, rate) = (grid.name_of(cells[0]), rounded(values[0], 4));
            format!("flow.wells[{k}] ({name}{cell}, rate {rate})")
        });
        if !self.wells.is_empty() {
            account.change(format!("These are the wells: {}.", listed(cited)));
        }
        if self.recharge.iter().any(|&rate| rate != 0.0) {
            flow["recharge"] = json!([{"rate": grid.distributed(&self.recharge)}]);
        }
        Ok(flow)
    }

    fn exchanges(&self, grid: &Discretisation, account: &mut Account) -> Value {
        let names = |own: bool| {
            let name = move |of: &Exchange| {
                let name = of.name.as_ref().filter(|_| own).unwrap_or(&of.package);
                let name = String::from_iter(name.chars().take(MAX_NAME_CHARS));
                let is_taken = !grid.needs_a_mesh && RECTANGLE_SIDES.contains(&&name[..]);
                if is_taken { format!("{name} cells") } else { name }
            };
            Vec::from_iter(self.exchanges.iter().map(name))
        };
        let distinct = |names: &[String]| {
            let mut seen = HashSet::new();
            Vec::from_iter(names.iter().filter(|name| seen.insert(*name)).map(|name| shown(name)))
        };
        let mut chosen = names(true);
        if distinct(&chosen).len() > MAX_NAMES {
            account.unused(format!("the boundary names, which are more than {MAX_NAMES}"));
            chosen = names(false);
        }
        account
            .change(format!("The exchanges are called {}.", listed(distinct(&chosen).into_iter())));
        let entry = |(of, name): (&Exchange, String)| {
            let (corners, [width, height]) = (grid.corners(of.cell), grid.size(of.cell));
            let Bounds { min, max } = Bounds::around(&corners);
            let mut entry = match grid.angle {
                0.0 => json!({"x": [min[0], max[0]], "y": [min[1], max[1]]}),
                _ => json!({"polygon": corners}),
            };
            (entry["name"], entry["head"]) = (name.into(), of.head.into());
            of.conductance
                .inspect(|whole| entry["conductance"] = (whole / (width * height)).into());
            of.floor.inspect(|&floor| entry["floor"] = floor.into());
            entry
        };
        self.exchanges.iter().zip(chosen).map(entry).collect()
    }
}

fn well(Row { cells: [cell, _], values, name }: &Row, grid: &Discretisation) -> Value {
    let at = Bounds::around(&grid.corners(*cell)).centre();
    let mut well = json!({"at": at, "rate": values[0], "size": grid.size(*cell)});
    if let Some(name) = name {
        well["name"] = String::from_iter(name.chars().take(MAX_NAME_CHARS)).into();
    }
    if grid.angle != 0.0 {
        well["angle"] = grid.angle.into();
    }
    well
}

/// An array holds until a later period gives one of its name.
fn recharge_array(
    (file, files): (&File, &Files),
    (grid, period): (&Discretisation, usize),
    account: &mut Account,
) -> Result<Vec<Row>> {
    file.allow_blocks(&["OPTIONS", "PERIOD"])?;
    let (auxiliary, multiplier) = auxiliaries(file, account)?;
    let names = Vec::from_iter(auxiliary.iter().map(String::as_str).chain(["RECHARGE", "IRCH"]));
    let mut arrays = grid.arrays(&[], files, &names)?;
    for block in file.periods_until(period)? {
        arrays.update(grid.arrays(&block.lines, files, &names)?);
    }
    if let Some(layers) = arrays.take("IRCH") {
        grid.check("IRCH", "1", |cell| layers[cell] == 1.0)?;
    }
    let Some(rates) = arrays.take("RECHARGE") else { return Ok(Vec::new()) };
    let factors = multiplier.map(|k| arrays.require(names[k])).transpose()?;
    let row = |cell: usize| {
        let rate = rates[cell] * factors.as_ref().map_or(1.0, |factors| factors[cell]);
        (rate != 0.0).then(|| Row { cells: [cell, 0], values: vec![rate], name: None })
    };
    Ok(grid.active().filter_map(row).collect())
}
