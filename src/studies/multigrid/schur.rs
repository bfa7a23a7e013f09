//! The Schur complement method (section 3.4.9). Couplings between fine nodes are lumped onto coarse
//! ones, after which the fine nodes can be eliminated exactly.
//!
//! Algorithm 3.7 as printed restricts the defect from before the fine nodes' own step. The coarse
//! correction then falls short by a fifth on each level, and the rate on uniform soil is 0.66. The
//! cycle here restricts the defect that is left after that step.

use crate::linalg::{Nodes, Sparse};

/// Weaker ties to the coarse nodes, against the diagonal, are taken as equal (algorithm 3.3).
const WEAK: f64 = 1e-3;

pub struct Elimination {
    pub prolongation: Sparse,
    /// The restriction's transpose.
    pub restriction: Sparse,
    pub complement: Sparse,
}

/// (3.124) and (3.125).
pub fn eliminate(matrix: &Sparse, nodes: Nodes) -> Elimination {
    let coarse_ties = |matrix: &Sparse, node: usize| -> Vec<(usize, f64)> {
        matrix
            .row(node)
            .filter_map(|(other, value)| Some((nodes.coarse_number(other)?, value)))
            .collect()
    };
    let transposed = matrix.transposed();
    let [mut prolongation, mut restriction] =
        [(); 2].map(|()| Sparse::with_columns(nodes.coarser().count()));
    let mut coarse_rows = Sparse::with_columns(nodes.count());
    for node in 0..nodes.count() {
        if let Some(number) = nodes.coarse_number(node) {
            prolongation.push_row([(number, 1.0)]);
            restriction.push_row([(number, 1.0)]);
            coarse_rows.push_row(matrix.row(node));
            continue;
        }
        let (diagonal, mut lumped) = (matrix.diagonal_entry(node), coarse_ties(matrix, node));
        let is_fine =
            |&(other, _): &(usize, f64)| other != node && nodes.coarse_number(other).is_none();
        for (other, value) in matrix.row(node).filter(is_fine) {
            let ties = coarse_ties(matrix, other);
            let total: f64 = ties.iter().map(|tie| tie.1).sum();
            let share = |tie: f64| {
                if total.abs() > WEAK * diagonal { tie / total } else { 1.0 / ties.len() as f64 }
            };
            lumped.extend(ties.iter().map(|&(parent, tie)| (parent, value * share(tie))));
        }
        let solved = |(parent, value): (usize, f64)| (parent, -value / diagonal);
        prolongation.push_summed_row(lumped.into_iter().map(solved).collect());
        restriction.push_row(coarse_ties(&transposed, node).into_iter().map(solved));
    }
    Elimination { complement: coarse_rows.times(&prolongation), prolongation, restriction }
}
