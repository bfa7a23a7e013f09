//! The paths of water in an RT0 flux, traced exactly: within a cell they are straight.

use crate::mesh::{Mesh, Point};
use std::hint::select_unpredictable;

/// A point of a cell, by its barycentric coordinates.
#[derive(Clone, Copy)]
pub struct Place {
    pub cell: usize,
    pub lambda: [f64; 3],
}

/// The way through one cell.
pub struct Crossing {
    pub exit: Place,
    /// At unit porosity.
    pub time: f64,
    /// Whether the exit is on the boundary.
    pub leaves: bool,
}

impl Place {
    /// The point a share `along` a side.
    pub fn on_side(cell: usize, side: usize, along: f64) -> Self {
        // 1 − along is at the corner after the side's own, and along at the next.
        let around = [1.0 - along, along, 0.0, 1.0 - along, along];
        Self { cell, lambda: [around[2 - side], around[3 - side], around[4 - side]] }
    }

    /// A point that misses the cell by rounding is moved onto it.
    pub fn at(mesh: &Mesh, cell: usize, point: Point) -> Self {
        let [xi, eta] = mesh.triangle(cell).reference_coordinates(point).map(|x| x.max(0.0));
        Self { cell, lambda: [(1.0 - xi - eta).max(0.0), xi, eta] }
    }

    /// Takes points that fill the unit square evenly to points that fill the cell evenly.
    pub fn inside(cell: usize, [u, v]: Point) -> Self {
        let root = u.sqrt();
        Self { cell, lambda: [1.0 - root, root * (1.0 - v), root * v] }
    }

    pub fn point(&self, mesh: &Mesh) -> Point {
        mesh.triangle(self.cell).at([self.lambda[1], self.lambda[2]])
    }
}

/// The path ends at the boundary, in a sink, or in still water.
pub fn path<'a>(mesh: &'a Mesh, flux: &'a [[f64; 3]], start: Place) -> Path<'a> {
    // The bound ends paths that circle.
    Path {
        mesh,
        flux,
        direction: 1.0,
        place: Some(start),
        crossings_left: 100 * mesh.cell_count().isqrt(),
    }
}

pub struct Path<'a> {
    mesh: &'a Mesh,
    flux: &'a [[f64; 3]],
    direction: f64,
    /// Where it has come to; `None` once it has left the domain.
    pub place: Option<Place>,
    crossings_left: usize,
}

impl Path<'_> {
    /// To where the water came from.
    pub fn reversed(self) -> Self {
        Self { direction: -self.direction, ..self }
    }
}

impl Iterator for Path<'_> {
    type Item = Crossing;

    #[inline(always)]
    fn next(&mut self) -> Option<Crossing> {
        let (Place { cell, lambda }, mesh) = (self.place?, self.mesh);
        self.crossings_left = self.crossings_left.checked_sub(1)?;
        let [a, b, c] = self.flux[cell];
        let flux = [self.direction * a, self.direction * b, self.direction * c];
        // 2|K|·λᵢ' = λᵢ·ΣF − Fᵢ, and the path leaves where a λᵢ first reaches zero.
        let divergence = flux[0] + flux[1] + flux[2];
        let fall = |i: usize| flux[i] - lambda[i] * divergence;
        // Which side that is cannot be foreseen, so branches would be slow.
        let reach_to = |i: usize| {
            select_unpredictable(
                (flux[i] > 0.0) & (fall(i) > 0.0),
                lambda[i] / fall(i),
                f64::INFINITY,
            )
        };
        let nearer = |a: (usize, f64), b: (usize, f64)| select_unpredictable(b.1 < a.1, b, a);
        let (side, reach) = nearer(nearer((0, reach_to(0)), (1, reach_to(1))), (2, reach_to(2)));
        let end = [2, 0, 1][side];
        let along = (lambda[end] - reach * fall(end)).clamp(0.0, 1.0);
        // The speed grows exponentially with the divergence, which mostly is the solver's residual.
        let growth = reach * divergence;
        let slowing =
            if growth.abs() < 1e-5 { 1.0 - 0.5 * growth } else { libm::log1p(growth) / growth };
        let time = 2.0 * mesh.triangle(cell).area() * reach * slowing;
        if !time.is_finite() {
            return None;
        }
        let across = mesh.across[cell][side].get();
        self.place = across.map(|(next, facing)| Place::on_side(next, facing, 1.0 - along));
        Some(Crossing { exit: Place::on_side(cell, side, along), time, leaves: across.is_none() })
    }
}
