//! A value that may vary from place to place, such as a height or a porosity.

use super::Domain;
use super::raster::{check_cover, read_bounds, read_rows};
use crate::error::{Error, Result};
use crate::input::Reader;
use crate::mesh::{Bounds, Grid, Mesh, Point};
use serde::Serialize;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// One number, a raster, or a number for each triangle of a mesh.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Distributed {
    Uniform(f64),
    Raster {
        /// Rows from the top. A pixel outside the domain may be null.
        values: Arc<[Vec<Option<f64>>]>,
        /// The lower left and upper right corner; the domain's bounding box if left out.
        #[serde(skip_serializing_if = "Option::is_none")]
        bounds: Option<[Point; 2]>,
    },
    Triangles {
        /// In the order of `domain.triangles`.
        triangles: Arc<[f64]>,
    },
}

impl Distributed {
    pub fn read(json: &Reader, range: RangeInclusive<f64>) -> Self {
        let number = |value: &Reader| value.number(range.clone());
        let rows = |rows: &Reader| read_rows(rows, |at| (!at.is_null()).then(|| number(at))).into();
        if json.is_list() {
            Self::Raster { values: rows(json), bounds: None }
        } else if json.field("triangles").is_given() {
            json.allow(&["triangles"]);
            let all = json.field("triangles").list(1..=super::MAX_TRIANGLES, number);
            Self::Triangles { triangles: all.into() }
        } else if json.is_object() {
            json.kind("kind", &[("raster", &["values", "bounds"])]);
            Self::Raster { values: rows(&json.field("values")), bounds: read_bounds(json) }
        } else {
            Self::Uniform(number(json))
        }
    }

    /// A `value` with the `pattern` that multiplies it. If the value itself is distributed, it is
    /// split into its largest entry and such a pattern.
    pub fn read_scaled(
        (value, range): (&Reader, RangeInclusive<f64>),
        (pattern, shares): (&Reader, RangeInclusive<f64>),
    ) -> (f64, Option<Self>) {
        let given = pattern.optional(|pattern| Self::read(pattern, shares));
        match Self::read(value, range) {
            Self::Uniform(value) => (value, given),
            distributed => {
                if given.is_some() {
                    pattern.complain(&"goes with a number, and not with another raster");
                }
                let larger = |a: f64, b: f64| if b.abs() > a.abs() { b } else { a };
                let peak = distributed.values().fold(0.0, larger);
                (peak, (peak != 0.0).then(|| distributed.divided(peak)))
            }
        }
    }

    fn divided(&self, by: f64) -> Self {
        let row = |row: &Vec<Option<f64>>| row.iter().map(|value| Some((*value)? / by)).collect();
        match self {
            Self::Uniform(value) => Self::Uniform(value / by),
            Self::Raster { values, bounds } => {
                Self::Raster { values: values.iter().map(row).collect(), bounds: *bounds }
            }
            Self::Triangles { triangles } => {
                Self::Triangles { triangles: triangles.iter().map(|value| value / by).collect() }
            }
        }
    }

    /// All that it lists.
    pub fn values(&self) -> Box<dyn Iterator<Item = f64> + '_> {
        match self {
            Self::Uniform(value) => Box::new([*value].into_iter()),
            Self::Raster { values, .. } => Box::new(values.iter().flatten().flatten().copied()),
            Self::Triangles { triangles } => Box::new(triangles.iter().copied()),
        }
    }

    pub fn is_uniform(&self) -> bool {
        self.values().all(|value| Some(value) == self.values().next())
    }

    /// A raster's pixels, over a `domain` with this bounding box.
    pub fn grid(&self, domain: Bounds) -> Option<Grid> {
        let Self::Raster { values, bounds } = self else { return None };
        let bounds = bounds.map_or(domain, |[min, max]| Bounds { min, max });
        Some(Grid { bounds, shape: [values[0].len(), values.len()] })
    }

    /// A raster's value in a column, and a row from the bottom.
    pub fn pixel(&self, [i, j]: [usize; 2]) -> Option<f64> {
        let Self::Raster { values, .. } = self else { return None };
        values[values.len() - 1 - j][i]
    }

    /// At a point in a `cell` of level 0.
    pub fn at(&self, domain: Bounds, cell: usize, point: Point) -> Option<f64> {
        match self {
            Self::Uniform(value) => Some(*value),
            Self::Triangles { triangles } => Some(triangles[cell]),
            Self::Raster { .. } => {
                let grid = self.grid(domain)?;
                self.pixel(
                    [0, 1].map(|k| (grid.steps_to(point)[k] as usize).min(grid.shape[k] - 1)),
                )
            }
        }
    }

    /// Its mean over each cell, on any level.
    pub fn on_cells(&self, mesh: &Mesh) -> Vec<f64> {
        let (count, grid) = (mesh.cell_count(), self.grid(mesh.bounds()));
        let Some(grid @ Grid { shape: [nx, _], .. }) = grid else {
            // The descendants of a triangle are numbered in one run.
            let all = Vec::from_iter(self.values());
            return (0..count).map(|cell| all[cell / (count / all.len())]).collect();
        };
        let mean = |triangle| {
            let (mut first, mut excess, mut covered) = (None, 0.0, 0.0);
            for (pixel, part) in grid.overlaps(triangle).filter(|(_, part)| part.share() > 1e-9) {
                let Some(value) = self.pixel([pixel % nx, pixel / nx]) else { continue };
                excess += part.share() * (value - *first.get_or_insert(value));
                covered += part.share();
            }
            first.map_or(0.0, |first| first + excess / covered)
        };
        mesh.triangles().map(mean).collect()
    }

    /// It must have a value all over the `mesh` of level 0. It stands at `field`.
    pub fn check(&self, domain: &Domain, mesh: &Mesh, field: &str) -> Result<()> {
        match (self, self.grid(mesh.bounds())) {
            (Self::Triangles { triangles }, _) => check_count(domain, triangles.len(), field),
            (_, Some(grid)) => {
                let why = "has no data, although that pixel lies in the domain";
                check_cover(mesh, (&grid, field), &|place| self.pixel(place).is_none(), why)
            }
            (_, None) => Ok(()),
        }
    }
}

/// Of the list `triangles` in `field`.
pub fn check_count(domain: &Domain, count: usize, field: &str) -> Result<()> {
    let why = match domain {
        Domain::Mesh { triangles, .. } if triangles.len() == count => return Ok(()),
        Domain::Mesh { triangles, .. } => {
            format!("has {count} values, and the domain {} triangles", triangles.len())
        }
        Domain::Rectangle { .. } => "is for a mesh; a rectangle takes a raster".into(),
    };
    Err(Error::in_field(&format!("{field}.triangles"), why))
}
