//! The velocity that carries the pollutant, given the mixed method's flux through each side.
//!
//! Without sources the RT0 velocity is constant on each cell. A smoother one lets the normal flux
//! vary along each side, as F + s·(2t − 1) for t from 0 to 1. That adds the curl of a quadratic
//! bubble, so the velocity is in BDM1 and keeps its fluxes and its divergence. The slope s comes
//! from the mean velocities around the side's ends, as in Zienkiewicz and Zhu's recovery.

use crate::mesh::{Mesh, Point, difference, dot};
use serde::Serialize;

const SIXTH: f64 = 1.0 / 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Velocity {
    RaviartThomas,
    Smooth,
}

impl Velocity {
    pub fn is_raviart_thomas(&self) -> bool {
        *self == Self::RaviartThomas
    }
}

pub struct Recovery {
    /// One over the area around each vertex; zero where the true velocity jumps.
    weights: Vec<f64>,
}

/// One thread's recovered velocity.
#[derive(Default)]
pub struct Slopes {
    at_vertices: Vec<Point>,
    /// s on each side of each cell. Neighbours hold the same value.
    pub on_sides: Vec<[f64; 3]>,
}

impl Recovery {
    /// `jumps` says whether the soil jumps between two neighbouring cells.
    pub fn new(mesh: &Mesh, jumps: &dyn Fn(usize, usize) -> bool) -> Self {
        let mut areas = vec![0.0; mesh.vertices.len()];
        for (cell, corners) in mesh.cells.iter().enumerate() {
            for (side, across) in mesh.across[cell].iter().enumerate() {
                // Each end of a side is the start of it for one of the two cells.
                let is_cut = across.get().is_some_and(|(other, _)| jumps(cell, other));
                areas[corners[(side + 1) % 3] as usize] +=
                    if is_cut { f64::INFINITY } else { mesh.triangle(cell).area() };
            }
        }
        Self { weights: areas.into_iter().map(f64::recip).collect() }
    }

    /// No slope exceeds its flux. So the water crosses each side one way only, and the order of the
    /// cells stays as it is. The boundary keeps the flux that it was given.
    pub fn recover(&self, mesh: &Mesh, flux: &[[f64; 3]], slopes: &mut Slopes) {
        let Slopes { at_vertices, on_sides } = slopes;
        at_vertices.clear();
        at_vertices.resize(self.weights.len(), [0.0; 2]);
        for (&[a, b, c], [u, v, w]) in mesh.cells.iter().zip(flux) {
            let [start, next, last] = [a as usize, b as usize, c as usize];
            let to_next = difference(mesh.vertices[next], mesh.vertices[start]);
            let to_last = difference(mesh.vertices[last], mesh.vertices[start]);
            // ∫ q = Σ Fᵢ·(centroid − xᵢ)/2
            let (along_next, along_last) = (u + w - 2.0 * v, u + v - 2.0 * w);
            let integral = |k: usize| (along_next * to_next[k] + along_last * to_last[k]) * SIXTH;
            let (x, y) = (integral(0), integral(1));
            for vertex in [start, next, last] {
                at_vertices[vertex] = [at_vertices[vertex][0] + x, at_vertices[vertex][1] + y];
            }
        }
        for (sum, weight) in at_vertices.iter_mut().zip(&self.weights) {
            *sum = [sum[0] * weight, sum[1] * weight];
        }
        on_sides.resize(flux.len(), [0.0; 3]);
        for ((&[a, b, c], flux), slopes) in mesh.cells.iter().zip(flux).zip(on_sides.iter_mut()) {
            let corner = |vertex: u32| {
                let vertex = vertex as usize;
                Corner {
                    at: mesh.vertices[vertex],
                    velocity: at_vertices[vertex],
                    weight: self.weights[vertex],
                }
            };
            let (a, b, c) = (corner(a), corner(b), corner(c));
            *slopes = [slope(&b, &c, flux[0]), slope(&c, &a, flux[1]), slope(&a, &b, flux[2])];
        }
        mesh.boundary.iter().for_each(|side| on_sides[side.cell][side.side] = 0.0);
    }
}

struct Corner {
    at: Point,
    velocity: Point,
    weight: f64,
}

#[inline(always)]
fn slope(start: &Corner, end: &Corner, flux: f64) -> f64 {
    let [dx, dy] = difference(end.at, start.at);
    let slope = 0.5 * dot(difference(end.velocity, start.velocity), [dy, -dx]);
    let most = if (start.weight > 0.0) & (end.weight > 0.0) { flux.abs() } else { 0.0 };
    // These compile to single instructions, unlike `min` and `max`.
    let slope = if most < slope { most } else { slope };
    if slope < -most { -most } else { slope }
}
