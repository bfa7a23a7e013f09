//! The `domain` field: the mesh of level 0.

use super::reader::{COORDINATE, LENGTH, Reader, not_among};
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Grid, Mesh, NamedEdges, Point};
use serde::Serialize;
use std::collections::BTreeMap;

pub const MAX_TRIANGLES: usize = 500_000;
const MAX_RECTANGLES: usize = 4_000_000;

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
            ("rectangle", &["size", "cells", "origin"][..]),
            ("mesh", &["vertices", "triangles", "boundaries", "picks", "regions"]),
        ];
        if json.kind("kind", &kinds).0 == "mesh" {
            return Self::read_mesh(json);
        }
        let size = json.field("size").or([1.0; 2], |size| size.pair(LENGTH));
        let cells =
            json.field("cells").or([1; 2], |cells| cells.array(|n| n.integer(1..=60_000) as usize));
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
        Self::Rectangle { size, cells, origin }
    }

    /// Reads a domain by itself.
    pub fn from_value(domain: &serde_json::Value) -> Result<Self> {
        let problems = super::reader::Problems::default();
        let domain = Self::read(&Reader::root(domain, &problems));
        problems.check().map(|()| domain)
    }

    fn read_mesh(json: &Reader) -> Self {
        let index = |index: &Reader| index.integer(0..=3 * MAX_TRIANGLES as u64) as u32;
        let pick = |pick: &Reader| {
            pick.allow(&["name", "x", "y"]);
            let [x, y] = ["x", "y"].map(|axis| {
                pick.field(axis).or([-1e12, 1e12], |extent| extent.interval(COORDINATE))
            });
            Pick { name: pick.field("name").text(200), x, y }
        };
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
            picks: json.field("picks").or(Vec::new(), |picks| picks.list(0..=100, pick)),
            regions: json
                .field("regions")
                .map(|triangles| triangles.list(1..=MAX_TRIANGLES, index)),
        }
    }

    pub fn mesh(&self) -> Result<Mesh> {
        let mesh = match self {
            &Self::Rectangle { size, cells, origin } => {
                let min = origin.unwrap_or([0.0; 2]);
                Mesh::rectangle(Grid {
                    bounds: Bounds { min, max: [min[0] + size[0], min[1] + size[1]] },
                    shape: cells,
                })
            }
            Self::Mesh { vertices, triangles, boundaries, picks, .. } => {
                let mesh = Mesh::from_triangles(
                    vertices.clone(),
                    triangles.clone(),
                    boundaries,
                    &|cell| format!("triangle {cell}"),
                );
                let mesh = mesh.map_err(|why| Error::in_field("domain", why))?;
                picks.iter().enumerate().try_fold(mesh, |mesh, (k, pick)| pick.apply(mesh, k))?
            }
        };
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

impl Pick {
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
