//! The paths of water in an RT0 flux, traced exactly: within a cell they are straight.

use crate::mesh::{Mesh, Point};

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
        let mut lambda = [0.0; 3];
        (lambda[(side + 1) % 3], lambda[(side + 2) % 3]) = (1.0 - along, along);
        Self { cell, lambda }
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
pub fn path<'a>(
    mesh: &'a Mesh,
    flux: &'a [[f64; 3]],
    start: Place,
) -> impl Iterator<Item = Crossing> + 'a {
    let mut place = Some(start);
    let cross = move || {
        let Place { cell, lambda } = place?;
        // 2|K|·λᵢ' = λᵢ·ΣF − Fᵢ, and the path leaves where a λᵢ first reaches zero.
        let divergence: f64 = flux[cell].iter().sum();
        let rate = [0, 1, 2].map(|i| lambda[i] * divergence - flux[cell][i]);
        let exits = (0..3).filter(|&i| flux[cell][i] > 0.0 && rate[i] < 0.0);
        let (side, reach) =
            exits.map(|i| (i, lambda[i] / -rate[i])).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let along = (lambda[(side + 2) % 3] + reach * rate[(side + 2) % 3]).clamp(0.0, 1.0);
        // The speed grows exponentially with the divergence.
        let growth = reach * divergence;
        let slowing = if growth == 0.0 { 1.0 } else { libm::log1p(growth) / growth };
        let time = 2.0 * mesh.triangle(cell).area() * reach * slowing;
        place = mesh.across[cell][side]
            .get()
            .map(|(next, facing)| Place::on_side(next, facing, 1.0 - along));
        time.is_finite().then(|| Crossing {
            exit: Place::on_side(cell, side, along),
            time,
            leaves: place.is_none(),
        })
    };
    // The bound ends paths that circle.
    std::iter::from_fn(cross).take(100 * mesh.cell_count().isqrt())
}
