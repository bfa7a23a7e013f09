//! DIS: where the cells are. A regular grid becomes a rectangle with rasters, and any other a mesh
//! with two triangles a cell.

use super::arrays::Arrays;
use super::blocks::{File, Line};
use super::files::Files;
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::input::{EPSG_CODES, shown};
use crate::mesh::{Point, difference};
use crate::problem::MAX_TRIANGLES;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ops::Range;

/// Active or not. Their rasters must fit into a scenario.
const MOST_CELLS: usize = 1_000_000;
const LENGTH_UNITS: [(&str, &str); 3] = [("METERS", "m"), ("FEET", "ft"), ("CENTIMETERS", "cm")];

/// Cells are numbered row by row from the top, as MODFLOW has them.
pub struct Discretisation {
    pub columns: usize,
    pub rows: usize,
    /// The cells' borders along the grid's own axes, from its lower left corner.
    borders: [Vec<f64>; 2],
    origin: Point,
    /// In degrees, anticlockwise.
    pub angle: f64,
    pub is_active: Vec<bool>,
    pub top: Vec<f64>,
    pub bottom: Vec<f64>,
    pub length_unit: Option<&'static str>,
    pub needs_a_mesh: bool,
}

impl Discretisation {
    pub fn read(file: &File, files: &Files, account: &mut Account) -> Result<Self> {
        file.allow_blocks(&["OPTIONS", "DIMENSIONS", "GRIDDATA"])?;
        file.allow_options(&["LENGTH_UNITS", "XORIGIN", "YORIGIN", "ANGROT", "CRS"], &[], account)?;
        let [columns, rows] = read_shape(file)?;
        let length = |name: &str| match name {
            "DELR" => Some(columns),
            "DELC" => Some(rows),
            "TOP" | "BOTM" | "IDOMAIN" => Some(columns * rows),
            _ => None,
        };
        let mut arrays = Arrays::read(&file.lines_of("GRIDDATA"), files, &length)?;
        let (widths, mut heights) = (arrays.require("DELR")?, arrays.require("DELC")?);
        heights.reverse();
        if widths.iter().chain(&heights).any(|&size| size <= 0.0) {
            return Err(Error::input("DELR and DELC must be positive"));
        }
        let is_even = [&widths, &heights].iter().all(|all| all.iter().all(|&size| size == all[0]));
        let borders = [widths, heights].map(|sizes| {
            let sums =
                sizes.into_iter().scan(0.0, |sum, size| Some(*sum + size).inspect(|to| *sum = *to));
            [0.0].into_iter().chain(sums).collect()
        });
        let number = |key| file.option(key).map_or(Ok(0.0), |line| line.number(line.word(1)));
        let (angle, domain) = (number("ANGROT")? % 360.0, arrays.take("IDOMAIN"));
        let grid = Self {
            columns,
            rows,
            borders,
            origin: [number("XORIGIN")?, number("YORIGIN")?],
            angle,
            is_active: (0..columns * rows)
                .map(|k| domain.as_ref().is_none_or(|of| of[k] > 0.0))
                .collect(),
            top: arrays.require("TOP")?,
            bottom: arrays.require("BOTM")?,
            length_unit: file.option("LENGTH_UNITS").map_or(Ok(None), read_length_unit)?,
            needs_a_mesh: !is_even || angle != 0.0,
        };
        grid.check("TOP", "above BOTM", |cell| grid.top[cell] > grid.bottom[cell])?;
        let active = grid.active().count();
        if active == 0 {
            return Err(Error::input("IDOMAIN leaves no cell active"));
        }
        file.option("CRS").into_iter().for_each(|line| read_system(line, account));
        account.read(format!(
            "{}: {rows} rows and {columns} columns{}{}, with {active} active cells",
            shown(file.name),
            if is_even { "" } else { " of uneven size" },
            if angle == 0.0 {
                String::new()
            } else {
                format!(", turned by {}°", rounded(angle, 6))
            },
        ));
        Ok(grid)
    }

    pub fn starting_heads(&self, file: &File, files: &Files) -> Result<Vec<f64>> {
        self.arrays(&file.lines_of("GRIDDATA"), files, &["STRT"])?.require("STRT")
    }

    /// Those of these names, with a value for each cell.
    pub fn arrays(&self, block: &[Line], files: &Files, names: &[&str]) -> Result<Arrays> {
        Arrays::read(block, files, &|name| names.contains(&name).then_some(self.is_active.len()))
    }

    pub fn active(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.is_active.len()).filter(|&cell| self.is_active[cell])
    }

    /// "row 3, column 7"
    pub fn name_of(&self, cell: usize) -> String {
        format!("row {}, column {}", cell / self.columns + 1, cell % self.columns + 1)
    }

    /// An array `must` be so in every active cell.
    pub fn check(&self, array: &str, must: &str, is_so: impl Fn(usize) -> bool) -> Result<()> {
        self.active().find(|&cell| !is_so(cell)).map_or(Ok(()), |cell| {
            Err(Error::input(format!(
                "{array} must be {must}, and is not in {}",
                self.name_of(cell)
            )))
        })
    }

    /// Its column, and its row from the bottom.
    pub fn place(&self, cell: usize) -> [usize; 2] {
        [cell % self.columns, self.rows - 1 - cell / self.columns]
    }

    /// Where two borders cross, in the world's coordinates.
    pub fn vertex(&self, [i, j]: [usize; 2]) -> Point {
        let ([x, y], (sin, cos)) =
            ([self.borders[0][i], self.borders[1][j]], libm::sincos(self.angle.to_radians()));
        [self.origin[0] + (cos * x - sin * y), self.origin[1] + (sin * x + cos * y)]
    }

    fn around(&self, cell: usize) -> [[usize; 2]; 4] {
        let [i, j] = self.place(cell);
        [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]]
    }

    /// Anticlockwise from the lower left.
    pub fn corners(&self, cell: usize) -> [Point; 4] {
        self.around(cell).map(|place| self.vertex(place))
    }

    pub fn size(&self, cell: usize) -> [f64; 2] {
        let place = self.place(cell);
        [0, 1].map(|k| self.borders[k][place[k] + 1] - self.borders[k][place[k]])
    }

    /// The cell that holds a point of the domain.
    pub fn cell_at(&self, point: Point) -> usize {
        let ([x, y], (sin, cos)) =
            (difference(point, self.origin), libm::sincos(self.angle.to_radians()));
        let [i, j] = [(0, cos * x + sin * y), (1, cos * y - sin * x)].map(|(k, along)| {
            let inner = &self.borders[k][1..self.borders[k].len() - 1];
            inner.partition_point(|&border| border <= along)
        });
        (self.rows - 1 - j) * self.columns + i
    }

    /// The columns, and the rows from the bottom, of the box around the active cells.
    fn hull(&self) -> [Range<usize>; 2] {
        [0, 1].map(|k| {
            let places = self.active().map(|cell| self.place(cell)[k]);
            places.clone().min().unwrap_or(0)..places.max().map_or(0, |last| last + 1)
        })
    }

    /// The rows of that box from the top.
    pub fn raster<T>(&self, value: impl Fn(usize) -> T) -> Vec<Vec<T>> {
        let [columns, rows] = self.hull();
        let row = |j: usize| {
            columns.clone().map(|i| value((self.rows - 1 - j) * self.columns + i)).collect()
        };
        rows.rev().map(row).collect()
    }

    /// Twice each active cell's.
    pub fn by_triangle(&self, value: impl Fn(usize) -> Value) -> Value {
        self.active().flat_map(|cell| [value(cell), value(cell)]).collect()
    }

    /// Each cell's value, as a scenario has it.
    pub fn distributed(&self, values: &[f64]) -> Value {
        let first = self.active().next().map_or(0.0, |cell| values[cell]);
        if self.active().all(|cell| values[cell] == first) {
            first.into()
        } else if self.needs_a_mesh {
            json!({"triangles": self.by_triangle(|cell| values[cell].into())})
        } else {
            json!({"values": self.raster(|cell| self.is_active[cell].then_some(values[cell]))})
        }
    }

    pub fn domain(&self) -> Result<Value> {
        if self.needs_a_mesh {
            return self.mesh();
        }
        let [columns, rows] = self.hull();
        let size = [(0, &columns), (1, &rows)]
            .map(|(k, span)| self.borders[k][span.end] - self.borders[k][span.start]);
        let (cells, origin) =
            ([columns.len(), rows.len()], self.vertex([columns.start, rows.start]));
        let mut domain =
            json!({"kind": "rectangle", "size": size, "cells": cells, "origin": origin});
        if self.active().count() < cells[0] * cells[1] {
            let marks = self.raster(|cell| if self.is_active[cell] { '1' } else { '0' });
            domain["active"] = marks.into_iter().map(String::from_iter).collect();
        }
        Ok(domain)
    }

    fn mesh(&self) -> Result<Value> {
        if 2 * self.active().count() > MAX_TRIANGLES {
            return Err(Error::input(format!(
                "a grid that is uneven or turned, or whose anisotropy varies, may have {} active \
                 cells",
                MAX_TRIANGLES / 2
            )));
        }
        let (mut vertices, mut numbers, mut triangles) = (Vec::new(), HashMap::new(), Vec::new());
        for cell in self.active() {
            let [a, b, c, d] = self.around(cell).map(|place| {
                *numbers.entry(place).or_insert_with(|| {
                    vertices.push(self.vertex(place));
                    vertices.len() - 1
                })
            });
            triangles.extend([[a, b, c], [a, c, d]]);
        }
        Ok(json!({"kind": "mesh", "vertices": vertices, "triangles": triangles, "boundaries": {}}))
    }
}

/// The columns and the rows.
fn read_shape(file: &File) -> Result<[usize; 2]> {
    let (layers, columns, rows) =
        (file.dimension("NLAY")?, file.dimension("NCOL")?, file.dimension("NROW")?);
    if layers != 1 {
        let why = format!(
            "the model has {layers} layers (NLAY), and must have one. Write the layer that matters \
             as a model of its own, with GHB for what leaks through the others"
        );
        return Err(Error::input(why));
    }
    match columns.checked_mul(rows) {
        Some(1..=MOST_CELLS) => Ok([columns, rows]),
        _ => Err(Error::input(format!(
            "a grid of {rows} × {columns} cells is empty or beyond the limit of {MOST_CELLS}"
        ))),
    }
}

fn read_length_unit(line: Line) -> Result<Option<&'static str>> {
    match LENGTH_UNITS.iter().find(|unit| line.has(unit.0)) {
        None if !line.has("UNKNOWN") && !line.has("UNDEFINED") => {
            Err(line.error(format!("\"{}\" is no unit of length", shown(line.word(1)))))
        }
        found => Ok(found.map(|unit| unit.1)),
    }
}

fn read_system(line: Line, account: &mut Account) {
    let name = line.word(1).to_ascii_uppercase();
    let code = name.strip_prefix("EPSG:").and_then(|code| code.parse::<u16>().ok());
    account.epsg = code.filter(|&code| EPSG_CODES.contains(&code.into()));
    match account.epsg {
        Some(code) => account.read(format!("coordinates of EPSG:{code}")),
        None => account.unused("the CRS, which is no EPSG code"),
    }
}
