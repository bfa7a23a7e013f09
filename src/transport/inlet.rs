//! The concentration of water that enters through the boundary.

use super::basis::{Basis, inverse_of_mass};
use crate::mesh::{BoundarySide, Mesh, Point, gauss_legendre};
use nalgebra::DMatrix;
use serde::Serialize;

/// What enters through one named boundary.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
// The published schema has it under this name.
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Inflow"))]
pub struct InletCondition {
    pub concentration: f64,
    /// From when until when; always, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[f64; 2]>,
    /// Only the stretch of the boundary in this range of x.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[f64; 2]>,
    /// Only the stretch of the boundary in this range of y.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<[f64; 2]>,
    /// Whether the side itself is kept at the concentration, so that dispersion crosses it too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub held: bool,
}

/// An [`InletCondition`] on one side of one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inlet {
    /// Nodal values from the side's end to its start, as a neighbouring cell would list them.
    nodal: [f64; 4],
    /// Their mean along the side.
    mean: f64,
    pub window: [f64; 2],
    /// The concentration at which the side is kept while the window is open, if it is.
    pub held: Option<f64>,
}

impl InletCondition {
    /// Each side of the boundary of this name, with the share of it that the stretch covers.
    pub fn covered_sides<'a>(
        &self,
        mesh: &'a Mesh,
        name: &'a str,
    ) -> impl Iterator<Item = (BoundarySide, f64)> + use<'a> {
        let (unit, basis) = (Self { concentration: 1.0, ..*self }, Basis::new(0));
        let sides = mesh
            .boundary
            .iter()
            .filter(move |side| side.name.is_some_and(|k| mesh.boundary_names[k] == name));
        sides.map(move |&side| {
            (side, unit.on_side(mesh.triangle(side.cell).side(side.side), &basis).peak())
        })
    }

    /// Projects the concentration onto the polynomials of a side.
    pub fn on_side(&self, [start, end]: [Point; 2], basis: &Basis) -> Inlet {
        let mut stretch = [0.0_f64, 1.0_f64];
        for (axis, range) in [self.x, self.y].into_iter().enumerate() {
            let Some([low, high]) = range else { continue };
            let [a, b] = [low, high].map(|x| (x - end[axis]) / (start[axis] - end[axis]));
            if start[axis] != end[axis] {
                stretch = [stretch[0].max(a.min(b)), stretch[1].min(a.max(b))];
            } else if !(low..=high).contains(&start[axis]) {
                return Inlet::default();
            }
        }
        if stretch[0] >= stretch[1] {
            return Inlet::default();
        }
        let nodes: Vec<usize> = basis.side_nodes(2).collect();
        let (e, rule) = (nodes.len(), gauss_legendre(nodes.len()));
        let psi = |k: usize, t: f64| basis.value(nodes[k], Basis::on_side(2, t));
        let integral = |[a, b]: [f64; 2], f: &dyn Fn(f64) -> f64| -> f64 {
            rule.iter().map(|&(t, w)| w * (b - a) * f(a + t * (b - a))).sum()
        };
        let mass = DMatrix::from_fn(e, e, |k, m| integral([0.0, 1.0], &|t| psi(k, t) * psi(m, t)));
        let inverse = inverse_of_mass(mass);
        let mut nodal = [0.0; 4];
        for (k, m) in (0..e).flat_map(|k| (0..e).map(move |m| (k, m))) {
            nodal[k] += inverse[(k, m)] * self.concentration * integral(stretch, &|t| psi(m, t));
        }
        let mean = self.concentration * (stretch[1] - stretch[0]);
        let held = (self.held && stretch[1] - stretch[0] >= 0.5).then_some(self.concentration);
        Inlet { nodal, mean, window: self.window.unwrap_or([0.0, f64::INFINITY]), held }
    }
}

impl Inlet {
    pub fn times(self, factor: f64) -> Self {
        let (nodal, held) = (self.nodal.map(|of| factor * of), self.held.map(|of| factor * of));
        Self { nodal, mean: factor * self.mean, held, ..self }
    }

    /// The trace's mean over a time interval. Using the mean lets in exactly the right mass, even
    /// if the window opens or closes within a step.
    #[inline]
    pub fn trace<const E: usize>(&self, during: [f64; 2]) -> [f64; E] {
        let open = open_share(self.window, during);
        std::array::from_fn(|k| self.nodal[k] * open)
    }

    /// The extremes of its mean concentration, up to the end time.
    pub fn means(&self, end_time: f64) -> [f64; 2] {
        let [opens, closes] = self.window;
        let is_always_open = opens <= 0.0 && closes >= end_time * (1.0 - 1e-14);
        [opens < end_time, is_always_open]
            .map(|is_open| if is_open { self.held.unwrap_or(self.mean) } else { 0.0 })
    }

    pub fn peak(&self) -> f64 {
        self.nodal.iter().fold(0.0, |peak, value| value.abs().max(peak))
    }
}

/// The share of a time interval in which a window is open.
#[inline]
pub fn open_share([opens, closes]: [f64; 2], [start, end]: [f64; 2]) -> f64 {
    (end.min(closes) - start.max(opens)).max(0.0) / (end - start)
}
