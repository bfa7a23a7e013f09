//! uₜ = λΔu on [−R, R] × [0, H] from u = 0, with ∂u/∂n = P on the surface at depth 0 and
//! λ·∂u/∂n + αu = 0 elsewhere. P1 elements give M·u′ + K·u = λ·∫P·φ.

use crate::linalg::Sparse;
use crate::mesh::{Bounds, Grid, Mesh};
use crate::studies::p1;
use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
pub struct Plate {
    /// R and H
    pub half_width: f64,
    pub height: f64,
    /// λ
    pub diffusivity: f64,
    /// α on the two sides, and opposite the surface.
    pub robin_sides: f64,
    pub robin_far: f64,
}

/// Vertices are numbered row by row from the surface.
pub struct PlateMesh {
    pub xs: Vec<f64>,
    pub depths: Vec<f64>,
    pub mass: Sparse,
    pub stiffness: Sparse,
    /// ∫φᵢ·φⱼ over the surface.
    pub surface_mass: Sparse,
}

impl PlateMesh {
    /// `rows` of squares, graded from about `finest` at the surface and at the centre line.
    pub fn new(plate: &Plate, rows: usize, finest: f64) -> Self {
        let depths = graded(plate.height, rows, finest);
        let right = graded(plate.half_width, (2 * rows).div_ceil(3), 1.5 * finest);
        let xs: Vec<f64> =
            right[1..].iter().rev().map(|x| -x).chain(right.iter().copied()).collect();
        let bounds = Bounds { min: [0.0; 2], max: [1.0; 2] };
        let mut mesh = Mesh::rectangle(Grid { bounds, shape: [xs.len() - 1, rows] });
        mesh.vertices = depths.iter().flat_map(|&y| xs.iter().map(move |&x| [x, y])).collect();
        mesh.grid = None;
        let robin = p1::boundary_mass(&mesh, |name| match name {
            "bottom" => 0.0,
            "top" => plate.robin_far,
            _ => plate.robin_sides,
        });
        let (size, surface) = (mesh.vertices.len(), |name: &str| f64::from(name == "bottom"));
        Self {
            mass: Sparse::from_entries(size, p1::mass(&mesh)),
            stiffness: Sparse::from_entries(
                size,
                p1::stiffness(&mesh, |_| plate.diffusivity).chain(robin),
            ),
            surface_mass: Sparse::from_entries(size, p1::boundary_mass(&mesh, surface)),
            xs,
            depths,
        }
    }

    pub fn size(&self) -> usize {
        self.xs.len() * self.depths.len()
    }

    /// The vertex of this row on the centre line.
    pub fn centre(&self, row: usize) -> usize {
        row * self.xs.len() + self.xs.len() / 2
    }

    /// The P1 function with these values at the vertices.
    pub fn interpolate(&self, values: &[f64], x: f64, depth: f64) -> f64 {
        let locate = |lines: &[f64], at: f64| {
            let k = lines.partition_point(|&line| line <= at).clamp(1, lines.len() - 1) - 1;
            (k, (at - lines[k]) / (lines[k + 1] - lines[k]))
        };
        let ((i, s), (j, t), width) =
            (locate(&self.xs, x), locate(&self.depths, depth), self.xs.len());
        let [first, middle, last] =
            [0, if s > t { 1 } else { width }, width + 1].map(|k| values[j * width + i + k]);
        first + s.max(t) * (middle - first) + s.min(t) * (last - middle)
    }
}

/// `count` intervals on [0, `length`] that grow geometrically from `first`, or equal ones if those
/// are no longer.
fn graded(length: f64, count: usize, first: f64) -> Vec<f64> {
    let ends = |growth: f64| {
        let mut ends = vec![0.0];
        (0..count).for_each(|k| ends.push(ends[k] + first * growth.powi(k as i32)));
        ends
    };
    let (mut low, mut high) = (1.0, 100.0);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if ends(middle)[count] < length { &mut low } else { &mut high }) = middle;
    }
    let ends = ends(low);
    ends.iter().map(|end| length * (end / ends[count])).collect()
}
