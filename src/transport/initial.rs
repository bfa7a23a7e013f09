//! Initial concentrations, and their L² projection.

use super::Basis;
use crate::mesh::{Bounds, Grid, Mesh, Point, TriangleRule, difference, length};
use serde::Serialize;
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Initial {
    /// No pollutant.
    Clean,
    /// `value` inside a box.
    Box { x: [f64; 2], y: [f64; 2], value: f64 },
    /// value·cos²(π·r / 2·radius) within `radius` of the centre.
    CosineHat { center: Point, radius: f64, value: f64 },
    /// value·exp(−r² / 2·width²)
    Gaussian { center: Point, width: f64, value: f64 },
}

impl Initial {
    /// The concentration at a point of [`Self::tiles`], as a share of its peak.
    pub fn shape(&self, point: Point) -> f64 {
        let distance = |center| length(difference(point, center));
        match *self {
            Self::Clean => 0.0,
            Self::Box { .. } => 1.0,
            Self::CosineHat { center, radius, .. } => {
                0.5 * (1.0 + f64::cos(PI * (distance(center) / radius).min(1.0)))
            }
            Self::Gaussian { center, width, .. } => {
                let r = distance(center) / width;
                libm::exp(-0.5 * r * r)
            }
        }
    }

    pub fn peak(&self) -> f64 {
        match *self {
            Self::Clean => 0.0,
            Self::Box { value, .. }
            | Self::CosineHat { value, .. }
            | Self::Gaussian { value, .. } => value,
        }
    }

    pub fn with_peak(mut self, peak: f64) -> Self {
        match &mut self {
            Self::Clean => {}
            Self::Box { value, .. }
            | Self::CosineHat { value, .. }
            | Self::Gaussian { value, .. } => *value = peak,
        }
        self
    }

    /// Whether the concentration jumps.
    pub fn has_edges(&self) -> bool {
        match self {
            Self::Box { .. } => true,
            Self::Clean | Self::CosineHat { .. } | Self::Gaussian { .. } => false,
        }
    }

    /// The smallest width at about half the peak.
    pub fn size(&self) -> f64 {
        match *self {
            Self::Clean => f64::INFINITY,
            Self::Box { x, y, .. } => (x[1] - x[0]).min(y[1] - y[0]),
            Self::CosineHat { radius, .. } => radius,
            Self::Gaussian { width, .. } => 2.0 * width,
        }
    }

    /// The support, in tiles on which the concentration is close to a polynomial.
    pub fn tiles(&self) -> Option<Grid> {
        let around = |center: Point, reach: f64| Grid {
            bounds: Bounds { min: center.map(|x| x - reach), max: center.map(|x| x + reach) },
            shape: [32; 2],
        };
        match *self {
            Self::Clean => None,
            Self::Box { x, y, .. } => Some(Grid {
                bounds: Bounds { min: [x[0], y[0]], max: [x[1], y[1]] },
                shape: [1; 2],
            }),
            Self::CosineHat { center, radius, .. } => Some(around(center, radius)),
            Self::Gaussian { center, width, .. } => Some(around(center, 8.5 * width)),
        }
    }

    /// The nodal values of each cell in turn. Cells are clipped against the tiles, so that even a
    /// mesh much coarser than the plume starts with the right mass.
    pub fn project(&self, mesh: &Mesh, basis: &Basis) -> Vec<f64> {
        let n = basis.len();
        let mut nodal = vec![0.0; n * mesh.cell_count()];
        let Some(tiles) = self.tiles() else { return nodal };
        let extra_degree = if matches!(self, Self::Box { .. }) { 0 } else { 6 };
        let rule = TriangleRule::exact_to(basis.degree + extra_degree);
        let mut moments = vec![0.0; n];
        for (triangle, nodal) in mesh.triangles().zip(nodal.chunks_exact_mut(n)) {
            for (_, part) in tiles.overlaps(triangle) {
                moments.fill(0.0);
                for (at, weight) in rule.on(&part) {
                    let weighted = weight * (self.peak() * self.shape(triangle.at(at)));
                    (0..n).for_each(|a| moments[a] += weighted * basis.value(a, at));
                }
                for (a, value) in nodal.iter_mut().enumerate() {
                    *value += (0..n).map(|b| basis.inverse_mass[(a, b)] * moments[b]).sum::<f64>();
                }
            }
        }
        nodal
    }
}
