//! Bilinear elements for −div(K∇u) on a square grid (section 2.7). In two dimensions the matrix
//! does not depend on the squares' size.

use crate::flow::Tensor;
use crate::linalg::Sparse;
use crate::studies::image::Image;

/// A tensor on each of `side` × `side` squares. Squares and nodes are numbered row by row.
#[derive(Clone)]
pub struct Squares {
    pub side: usize,
    pub tensors: Vec<Tensor>,
}

/// The slopes of the two hat functions on the unit interval, and their products' integrals.
const SLOPE: [f64; 2] = [-1.0, 1.0];
const MASS: [[f64; 2]; 2] = [[1.0 / 3.0, 1.0 / 6.0], [1.0 / 6.0, 1.0 / 3.0]];

impl Squares {
    pub fn new(side: usize, tensor: impl Fn(usize, usize) -> Tensor) -> Self {
        Self { side, tensors: (0..side * side).map(|k| tensor(k % side, k / side)).collect() }
    }

    pub fn scalar(side: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        Self::new(side, |i, j| Tensor(Tensor::IDENTITY.0.map(|row| row.map(|e| e * value(i, j)))))
    }

    pub fn at(&self, i: usize, j: usize) -> Tensor {
        self.tensors[j * self.side + i]
    }

    /// The block of `size` × `size` squares at this place, cut into `side` × `side` of its own.
    pub fn block(&self, [i, j]: [usize; 2], size: usize, side: usize) -> Self {
        Self::new(side, |a, b| self.at(i * size + a * size / side, j * size + b * size / side))
    }

    pub fn mean(&self) -> Tensor {
        Tensor::mean(&self.tensors)
    }

    /// log₁₀ K₁₁
    pub fn image(&self) -> Image {
        let side = self.side.min(128);
        let step = self.side / side;
        Image::new([side; 2], |i, j| libm::log10(self.at(i * step, j * step).0[0][0]))
    }

    /// The matrix for all nodes, with no boundary condition.
    pub fn stiffness(&self) -> Sparse {
        let (n, nodes) = (self.side, self.side + 1);
        let mut matrix = Sparse::with_columns(nodes * nodes);
        for (j, i) in (0..nodes).flat_map(|j| (0..nodes).map(move |i| (j, i))) {
            let mut stencil = [[0.0; 3]; 3];
            // The node is corner (a, b) of each square around it.
            for (a, b) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                if !((a..n + a).contains(&i) && (b..n + b).contains(&j)) {
                    continue;
                }
                let [[xx, xy], [_, yy]] = self.at(i - a, j - b).0;
                for (c, d) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                    stencil[1 + d - b][1 + c - a] += xx * SLOPE[a] * SLOPE[c] * MASS[b][d]
                        + yy * SLOPE[b] * SLOPE[d] * MASS[a][c]
                        + xy * (SLOPE[a] * SLOPE[d] + SLOPE[b] * SLOPE[c]) / 4.0;
                }
            }
            let near = |k: usize| k.saturating_sub(1)..(k + 2).min(nodes);
            let neighbours = near(j).flat_map(|y| near(i).map(move |x| (x, y)));
            matrix
                .push_row(neighbours.map(|(x, y)| (y * nodes + x, stencil[y + 1 - j][x + 1 - i])));
        }
        matrix
    }

    /// The mean gradient on each square of a function given at the nodes, for squares of size 1.
    pub fn gradients(&self, u: &[f64]) -> impl Iterator<Item = [f64; 2]> {
        let side = self.side;
        (0..side * side).map(move |square| {
            let corner = square + square / side;
            let [a, b, c, d] = [0, 1, side + 1, side + 2].map(|offset| u[corner + offset]);
            [0.5 * (b - a + d - c), 0.5 * (c - a + d - b)]
        })
    }
}

impl Tensor {
    /// Entry by entry.
    pub(crate) fn mean(tensors: &[Self]) -> Self {
        let entry = |m: usize, n: usize| tensors.iter().map(|k| k.0[m][n]).sum::<f64>();
        Self([0, 1].map(|m| [0, 1].map(|n| entry(m, n) / tensors.len() as f64)))
    }
}

/// The nodes that are left when those on both ends of each `fixed` axis are taken out.
pub fn unknowns_between(side: usize, fixed: [bool; 2]) -> Vec<usize> {
    let [columns, rows] = fixed.map(|fixed| if fixed { 1..side } else { 0..side + 1 });
    rows.flat_map(|j| columns.clone().map(move |i| j * (side + 1) + i)).collect()
}
