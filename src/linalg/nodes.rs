//! Coarsening of a nine-point matrix on a grid. Nodes with even column and row stay, and the matrix
//! itself decides how the others follow them.

use super::Sparse;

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
        Self([self.0[0].div_ceil(2), self.0[1].div_ceil(2)])
    }

    pub fn place(self, node: usize) -> [usize; 2] {
        [node % self.0[0], node / self.0[0]]
    }

    pub fn stencil(self, matrix: &Sparse, node: usize) -> Stencil {
        let ([i, j], mut stencil) = (self.place(node), Stencil::default());
        for (other, value) in matrix.row(node) {
            let [x, y] = self.place(other);
            stencil[y + 1 - j][x + 1 - i] = value;
        }
        stencil
    }

    /// A node between two coarse ones gets the `weights` of its stencil, turned so that those lie
    /// along x. A node amid four then solves its own equation.
    pub fn operator_dependent(self, matrix: &Sparse, weights: fn(Stencil) -> [f64; 2]) -> Sparse {
        // For each node, its weights for the coarse nodes around it, as `[y][x]`.
        let (mut shares, [width, height]) =
            (vec![[[1.0, 0.0], [0.0; 2]]; self.count()], self.coarser().0);
        for (node, shares) in shares.iter_mut().enumerate() {
            let [i, j] = self.place(node);
            if (i + j) % 2 == 1 {
                let s = self.stencil(matrix, node);
                let turned = [0, 1, 2].map(|x| [s[0][x], s[1][x], s[2][x]]);
                let [before, after] = weights(if i % 2 == 1 { s } else { turned });
                let is_finite = (before + after).is_finite();
                (shares[0][0], shares[j % 2][i % 2]) =
                    if is_finite { (before, after) } else { (0.5, 0.5) };
            }
        }
        let mut prolongation = Sparse::with_columns(width * height);
        for node in 0..self.count() {
            let ([i, j], mut own) = (self.place(node), shares[node]);
            if i % 2 + j % 2 == 2 {
                let diagonal = matrix.diagonal_entry(node);
                own = [[0.0; 2]; 2];
                for (other, value) in matrix.row(node).filter(|entry| entry.0 != node) {
                    let [x, y] = self.place(other);
                    // A neighbour to the right or above starts one coarse node further on.
                    let (right, up) = (x / 2 - i / 2, y / 2 - j / 2);
                    for k in 0..4 {
                        if k % 2 >= right && k / 2 >= up {
                            own[k / 2][k % 2] -=
                                value / diagonal * shares[other][k / 2 - up][k % 2 - right];
                        }
                    }
                }
            }
            prolongation.push_row((0..4).filter_map(|k| {
                let (x, y, weight) = (i / 2 + k % 2, j / 2 + k / 2, own[k / 2][k % 2]);
                (weight != 0.0 && x < width && y < height).then_some((y * width + x, weight))
            }));
        }
        prolongation
    }
}

/// De Zeeuw's weights: in proportion to the strength of the couplings on each side.
pub fn de_zeeuw([below, middle, above]: Stencil) -> [f64; 2] {
    let strength =
        |x: usize| (below[x] + middle[x] + above[x]).abs().max(below[x].abs()).max(above[x].abs());
    let (west, east) = (strength(0), strength(2));
    [west / (west + east), east / (west + east)]
}
