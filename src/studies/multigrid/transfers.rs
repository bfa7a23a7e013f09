//! Prolongations to a grid of nodes from those with even column and row (sections 3.4.6 and 5.6.1).

use crate::linalg::Sparse;
use crate::studies::coarsening::Correctors;

/// A matrix row by its neighbours' offsets, as `[y + 1][x + 1]`.
pub type Stencil = [[f64; 3]; 3];

/// Nodes along x and y, numbered row by row.
#[derive(Clone, Copy)]
pub struct Nodes(pub [usize; 2]);

impl Nodes {
    pub fn count(self) -> usize {
        self.0[0] * self.0[1]
    }

    pub fn coarser(self) -> Self {
        Self(self.0.map(|count| count.div_ceil(2)))
    }

    pub fn place(self, node: usize) -> [usize; 2] {
        [node % self.0[0], node / self.0[0]]
    }

    /// The coarse number of a node that stays.
    pub fn coarse_number(self, node: usize) -> Option<usize> {
        let [i, j] = self.place(node);
        (i % 2 == 0 && j % 2 == 0).then(|| j / 2 * self.coarser().0[0] + i / 2)
    }

    pub fn stencil(self, matrix: &Sparse, node: usize) -> Stencil {
        let ([i, j], mut stencil) = (self.place(node), Stencil::default());
        for (other, value) in matrix.row(node) {
            let [x, y] = self.place(other);
            stencil[y + 1 - j][x + 1 - i] = value;
        }
        stencil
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

    /// M1 and M2. A node between two coarse ones gets the `weights` of its stencil, turned so that
    /// those lie along x. A node amid four then solves its own equation.
    pub fn operator_dependent(self, matrix: &Sparse, weights: fn(Stencil) -> [f64; 2]) -> Sparse {
        let on_line = |node: usize| {
            if let Some(number) = self.coarse_number(node) {
                return vec![(number, 1.0)];
            }
            let (place, stencil) = (self.place(node), self.stencil(matrix, node));
            let axis = place[1] % 2;
            let turned = [0, 1, 2].map(|x| stencil.map(|row| row[x]));
            let shares = Some(weights([stencil, turned][axis]))
                .filter(|shares| shares.iter().all(|share| share.is_finite()));
            let stride = [1, self.0[0]][axis];
            let parents =
                [Some(node - stride), (place[axis] + 1 < self.0[axis]).then_some(node + stride)];
            let weighted = parents.into_iter().zip(shares.unwrap_or([0.5; 2]));
            weighted
                .filter_map(|(parent, share)| Some((self.coarse_number(parent?)?, share)))
                .collect()
        };
        self.prolongation(|node| {
            if self.place(node).iter().any(|k| k % 2 == 0) {
                return on_line(node);
            }
            let diagonal = matrix.diagonal_entry(node);
            let neighbours = matrix.row(node).filter(|&(other, _)| other != node);
            let through = |(other, value): (usize, f64)| {
                on_line(other)
                    .into_iter()
                    .map(move |(parent, share)| (parent, -share * value / diagonal))
            };
            neighbours.flat_map(through).collect()
        })
    }

    /// CP (5.79): bilinear interpolation e, plus ½·χ·∇e averaged over the coarse squares at the node.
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

/// M2 (3.94), with each weight from the couplings on its own side.
pub fn de_zeeuw(stencil: Stencil) -> [f64; 2] {
    let [west, east] = [0, 2].map(|x| {
        let [below, middle, above] = stencil.map(|row| row[x]);
        (below + middle + above).abs().max(below.abs()).max(above.abs())
    });
    [west / (west + east), east / (west + east)]
}
