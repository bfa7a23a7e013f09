//! Prolongations to a grid of nodes from those with even column and row (sections 3.4.6 and 5.6.1).
//! M2 (3.94) is in `linalg`, since the main pipeline uses it too.

use crate::linalg::{Nodes, Sparse, Stencil};
use crate::studies::coarsening::Correctors;

impl Nodes {
    /// The coarse number of a node that stays.
    pub fn coarse_number(self, node: usize) -> Option<usize> {
        let [i, j] = self.place(node);
        (i % 2 == 0 && j % 2 == 0).then(|| j / 2 * self.coarser().0[0] + i / 2)
    }

    fn prolongation(self, row: impl Fn(usize) -> Vec<(usize, f64)>) -> Sparse {
        let mut matrix = Sparse::with_columns(self.coarser().count());
        (0..self.count()).for_each(|node| matrix.push_summed_row(row(node)));
        matrix
    }

    /// ST (3.30): bilinear interpolation. Beyond the last coarse node the value stays constant.
    pub fn standard(self) -> Sparse {
        self.prolongation(|node| self.bilinear_weights(node))
    }

    fn bilinear_weights(self, node: usize) -> Vec<(usize, f64)> {
        let (place, coarse) = (self.place(node), self.coarser().0);
        let [xs, ys] = [0, 1].map(|k| [place[k] / 2, place[k].div_ceil(2).min(coarse[k] - 1)]);
        ys.iter().flat_map(|y| xs.map(|x| (y * coarse[0] + x, 0.25))).collect()
    }

    /// CP (5.79): bilinear interpolation e, plus ½·χ·∇e averaged over the coarse squares at the
    /// node.
    pub fn with_correctors(self, correctors: &[Correctors]) -> Sparse {
        let coarse = self.coarser().0[0];
        self.prolongation(|node| {
            let ([i, j], mut row) = (self.place(node), self.bilinear_weights(node));
            if self.coarse_number(node).is_some() {
                return row;
            }
            let around = |k: usize| k.saturating_sub(1) / 2..(k / 2 + 1).min(coarse - 1);
            let share = 0.5 / (around(i).len() * around(j).len()) as f64;
            for (y, x) in around(j).flat_map(|y| around(i).map(move |x| (y, x))) {
                let within = [i - 2 * x, j - 2 * y];
                let chi = correctors[y * (coarse - 1) + x].map(|chi| chi[within[1]][within[0]]);
                let [hat_x, hat_y] = within.map(|k| [1.0 - 0.5 * k as f64, 0.5 * k as f64]);
                for (a, b) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                    let slope = [[-1.0, 1.0][a] * hat_y[b], hat_x[a] * [-1.0, 1.0][b]];
                    row.push(((y + b) * coarse + x + a, share * crate::mesh::dot(chi, slope)));
                }
            }
            row
        })
    }
}

/// M1 (3.93): the stencil is summed across the line, which leaves a problem in one dimension.
pub fn alcouffe(stencil: Stencil) -> [f64; 2] {
    let [west, centre, east] = [0, 1, 2].map(|x| stencil.iter().map(|row| row[x]).sum::<f64>());
    [-west / centre, -east / centre]
}
