//! The MG-effective coefficient (section 6.1): the constant tensor whose stencil a method ends
//! with.

use crate::flow::Tensor;
use crate::linalg::{Nodes, Sparse, ruge_stuben_prolongation};
use crate::studies::coarsening::Squares;

/// Ruge–Stüben's grid must keep enough points for one of them to have neighbours all round.
const LEAST_POINTS: usize = 25;

/// (6.6) for the middle of 3 × 3 nodes, with opposite entries averaged.
pub fn of_coarsest(matrix: &Sparse) -> Tensor {
    let stencil = Nodes([3; 2]).stencil(matrix, 4);
    let [l1, l2, l3, l4] = [(0, 2), (1, 2), (2, 2), (0, 1)]
        .map(|(x, y)| -0.5 * (stencil[y][x] + stencil[2 - y][2 - x]));
    Tensor([[l2 + 2.0 * l4, l3 - l1], [l3 - l1, l4 + 2.0 * l2]])
}

/// Remark 6.3 for an irregular grid: K = −½·Σⱼ aᵢⱼ·dⱼ·dⱼᵀ / ∫ψᵢ at the point i nearest the centre,
/// where dⱼ leads to the centroid of basis function j. For a constant tensor's stencil this is
/// (6.6).
pub fn of_ruge_stuben(soil: &Squares) -> Tensor {
    let (nodes, mut matrix) = (Nodes([soil.side + 1; 2]), soil.stiffness());
    // ∫ψ, ∫ψ·x and ∫ψ·y, measured from the centre in fine squares.
    let offset = |node: usize, axis: usize| nodes.place(node)[axis] as f64 - 0.5 * soil.side as f64;
    let mut moments: [Vec<f64>; 3] = [None, Some(0), Some(1)]
        .map(|axis| (0..nodes.count()).map(|node| axis.map_or(1.0, |k| offset(node, k))).collect());
    loop {
        let prolongation = ruge_stuben_prolongation(&matrix);
        if !(LEAST_POINTS..matrix.row_count()).contains(&prolongation.column_count()) {
            break;
        }
        let restriction = prolongation.transposed();
        moments = moments.map(|moment| restriction.product(&moment));
        matrix = matrix.galerkin_product(&prolongation);
    }
    let centroid = |point: usize| [1, 2].map(|k| moments[k][point] / moments[0][point]);
    let distance = |point: &usize| centroid(*point)[0].hypot(centroid(*point)[1]);
    let points = 0..matrix.row_count();
    let middle = points.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let entry = |m: usize, n: usize| {
        let term = |(point, value): (usize, f64)| {
            let d = crate::mesh::difference(centroid(point), centroid(middle));
            -0.5 * value * d[m] * d[n]
        };
        matrix.row(middle).map(term).sum::<f64>() / moments[0][middle]
    };
    Tensor([0, 1].map(|m| [0, 1].map(|n| entry(m, n))))
}
