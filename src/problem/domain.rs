//! The `domain` field: the mesh of level 0.

use crate::error::{Error, Result};
use crate::input::{COORDINATE, LENGTH, Reader, not_among};
use crate::mesh::{Bounds, Grid, Mask, Mesh, NamedEdges, Point, RECTANGLE_SIDES};
use serde::Serialize;
use std::collections::BTreeMap;

pub const MAX_TRIANGLES: usize = 500_000;
const MAX_RECTANGLES: usize = 2048 * 2048;
const MAX_SIDE: usize = 60_000;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Domain {
    /// `cells` rectangles along x and y, each cut from lower left to upper right.
    Rectangle {
        size: [f64; 2],
        cells: [usize; 2],
        /// The lower left corner; (0, 0) if left out.
        #[serde(skip_serializing_if = "Option::is_none")]
        origin: Option<Point>,
        /// Rows from the top, with 1 for a rectangle in the domain and 0 for one outside it.
        #[serde(skip_serializing_if = "Option::is_none")]
        active: Option<Vec<String>>,
        /// Further boundaries by position. Later ones take edges from earlier ones.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        picks: Vec<Pick>,
    },
    /// Any conforming triangulation. Vertices and triangles are counted from 0.
    Mesh {
        vertices: Vec<Point>,
        triangles: Vec<[u32; 3]>,
        /// For each name, its edges as pairs of vertices.
        boundaries: NamedEdges,
        /// Further boundaries by position. Later ones take edges from earlier ones.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        picks: Vec<Pick>,
        /// For each name, its triangles.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        regions: BTreeMap<String, Vec<u32>>,
    },
}

/// Names the boundary edges whose midpoints lie in a box.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Pick {
    name: String,
    x: [f64; 2],
    y: [f64; 2],
}

impl Domain {
    pub(super) fn read(json: &Reader) -> Self {
        let kinds = [
            ("rectangle", &["size", "cells", "origin", "active", "picks"][..]),
            ("mesh", &["vertices", "triangles", "boundaries", "picks", "regions"]),
        ];
        if json.kind("kind", &kinds).0 == "mesh" {
            return Self::read_mesh(json);
        }
        let size = json.field("size").or([1.0; 2], |size| size.pair(LENGTH));
        let cells = json
            .field("cells")
            .or([1; 2], |cells| cells.array(|n| n.integer(1..=MAX_SIDE as u64) as usize));
        let origin = json.field("origin").optional(|origin| origin.pair(COORDINATE));
        let aspect = (size[0] * cells[1] as f64) / (size[1] * cells[0] as f64);
        if cells[0] * cells[1] > MAX_RECTANGLES {
            json.field("cells")
                .complain(&format_args!("may make at most {MAX_RECTANGLES} rectangles"));
        } else if aspect.max(1.0 / aspect) > 1e4 {
            json.field("cells").complain(
                &"makes rectangles over 10000 times as long as wide; use more along the long side",
            );
        }
        let active = json.field("active").optional(|rows| read_active(rows, cells));
        Self::Rectangle { size, cells, origin, active, picks: Pick::read_all(json) }
    }

    /// Reads a domain by itself.
    pub fn from_value(domain: &serde_json::Value) -> Result<Self> {
        let problems = crate::input::Problems::default();
        let domain = Self::read(&Reader::root(domain, &problems));
        problems.check().map(|()| domain)
    }

    fn read_mesh(json: &Reader) -> Self {
        let index = |index: &Reader| index.integer(0..=3 * MAX_TRIANGLES as u64) as u32;
        Self::Mesh {
            vertices: json
                .field("vertices")
                .list(3..=3 * MAX_TRIANGLES, |point| point.pair(COORDINATE)),
            triangles: json
                .field("triangles")
                .list(1..=MAX_TRIANGLES, |corners| corners.array(index)),
            boundaries: json
                .field("boundaries")
                .map(|edges| edges.list(1..=3 * MAX_TRIANGLES, |edge| edge.array(index))),
            picks: Pick::read_all(json),
            regions: json
                .field("regions")
                .map(|triangles| triangles.list(1..=MAX_TRIANGLES, index)),
        }
    }

    pub fn mesh(&self) -> Result<Mesh> {
        let (Self::Rectangle { picks, .. } | Self::Mesh { picks, .. }) = self;
        let mesh = match self {
            Self::Rectangle { size, cells, origin, active, .. } => {
                let min = origin.unwrap_or([0.0; 2]);
                let bounds = Bounds { min, max: [min[0] + size[0], min[1] + size[1]] };
                let mask = active.as_deref().map(|rows| mask_of(rows, *cells)).transpose()?;
                Mesh::on_pixels(Grid { bounds, shape: *cells }, mask)
            }
            Self::Mesh { vertices, triangles, boundaries, .. } => {
                let label = |cell| format!("triangle {cell}");
                Mesh::from_triangles(vertices.clone(), triangles.clone(), boundaries, &label)
                    .map_err(|why| Error::in_field("domain", why))?
            }
        };
        let mesh =
            picks.iter().enumerate().try_fold(mesh, |mesh, (k, pick)| pick.apply(mesh, k))?;
        let bounds = mesh.bounds();
        if (0..2).any(|axis| bounds.size()[axis] < 1e-7 * bounds.min[axis].abs()) {
            return Err(Error::in_field(
                "domain",
                "is too small for its distance from (0, 0) to be computed accurately",
            ));
        }
        Ok(mesh)
    }

    /// The triangles of the region called `name`; the error blames `field`.
    pub fn region(&self, name: &str, field: &str) -> Result<&[u32]> {
        let Self::Mesh { regions, triangles, .. } = self else {
            return Err(Error::in_field(field, "only a mesh has regions"));
        };
        let known: Vec<&str> = regions.keys().map(String::as_str).collect();
        let cells = regions.get(name).ok_or_else(|| {
            Error::in_field(field, format!("the domain has no region {}", not_among(name, &known)))
        })?;
        match cells.iter().find(|&&cell| cell as usize >= triangles.len()) {
            Some(cell) => {
                Err(Error::in_field("domain.regions", format!("there is no triangle {cell}")))
            }
            None => Ok(cells),
        }
    }
}

fn read_active(json: &Reader, [nx, ny]: [usize; 2]) -> Vec<String> {
    let rows = json.list(1..=MAX_SIDE, |row| {
        let marks = row.text(MAX_SIDE);
        if marks.len() != nx || marks.bytes().any(|mark| !b"01".contains(&mark)) {
            row.complain(&format_args!("must be {nx} digits 0 or 1, as domain.cells has columns"));
        }
        marks
    });
    if rows.len() != ny {
        json.complain(&format_args!("must have {ny} rows, as domain.cells has"));
    }
    rows
}

/// The rectangle must be the box around the domain, since rasters and maps are laid over that.
fn mask_of(rows: &[String], [nx, ny]: [usize; 2]) -> Result<Mask> {
    let mask = Mask::from_fn([nx, ny], |[i, j]| rows[ny - 1 - j].as_bytes()[i] == b'1');
    let [columns, rows] = mask.extent();
    let margins = [columns.start, nx - columns.end, rows.start, ny - rows.end];
    match margins.iter().position(|&margin| margin > 0) {
        None => Ok(mask),
        Some(side) => Err(Error::in_field(
            "domain.active",
            format!("has no 1 on the {} side; make the rectangle smaller", RECTANGLE_SIDES[side]),
        )),
    }
}

impl Pick {
    fn read_all(domain: &Reader) -> Vec<Self> {
        let pick = |pick: &Reader| {
            pick.allow(&["name", "x", "y"]);
            let [x, y] = ["x", "y"].map(|axis| {
                pick.field(axis).or([-1e12, 1e12], |extent| extent.interval(COORDINATE))
            });
            Self { name: pick.field("name").text(200), x, y }
        };
        domain.field("picks").or(Vec::new(), |picks| picks.list(0..=100, pick))
    }

    fn apply(&self, mut mesh: Mesh, position: usize) -> Result<Mesh> {
        let bounds = Bounds { min: [self.x[0], self.y[0]], max: [self.x[1], self.y[1]] };
        let name = mesh.boundary_names.iter().take_while(|&name| *name != self.name).count();
        if name == mesh.boundary_names.len() {
            mesh.boundary_names.push(self.name.clone());
        }
        let mut picked = false;
        for k in 0..mesh.boundary.len() {
            if bounds.contains(mesh.triangle(mesh.boundary[k].cell).midpoint(mesh.boundary[k].side))
            {
                (mesh.boundary[k].name, picked) = (Some(name), true);
            }
        }
        picked.then_some(mesh).ok_or_else(|| {
            Error::in_field(
                &format!("domain.picks[{position}]"),
                "holds the midpoint of no boundary edge",
            )
        })
    }
}

/// Refuses a point that is not in the domain; the error blames `field`.
pub fn check_inside(mesh: &Mesh, [x, y]: Point, field: &str) -> Result<()> {
    match mesh.triangles().any(|triangle| triangle.contains([x, y])) {
        true => Ok(()),
        false => Err(Error::in_field(field, format!("the point ({x}, {y}) is outside the domain"))),
    }
}

/// The number of the boundary called `name`; the error blames `field`.
pub fn boundary_number(mesh: &Mesh, name: &str, field: &str) -> Result<usize> {
    mesh.boundary_names.iter().position(|known| known == name).ok_or_else(|| {
        let known: Vec<&str> = mesh.boundary_names.iter().map(String::as_str).collect();
        Error::in_field(field, format!("the domain has no boundary {}", not_among(name, &known)))
    })
}
