//! Numerical coarse graining (sections 5.1 and 5.3). On each block, the corrector χⱼ solves
//! −div(K∇(xⱼ + χⱼ)) = 0, and the block's tensor is
//!
//! K·eⱼ = ⨍K(eⱼ + ∇χⱼ) − K̄·⨍∇χⱼ,
//!
//! which is (5.47) plus the smoothed fluctuation (5.50). K̄ is the mean over the whole soil.

use super::{Squares, unknowns_between};
use crate::error::Result;
use crate::flow::Tensor;
use crate::linalg::{Banded, ConjugateGradients, Multigrid, Sparse, dot, gather, scatter};

/// A block is cut into at least this many squares along each axis (remark 6.6).
const LEAST_SIDE: usize = 8;
/// Beyond this, multigrid is faster than the band solver.
const LARGEST_DIRECT_SIDE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellBoundary {
    /// χⱼ = 0 all round.
    Zero,
    /// (5.26): χⱼ = 0 on the two ends of axis j, and n·K∇χⱼ = 0 on the other sides.
    Nzf,
}

/// χ₁ and χ₂ at a block's corners, side midpoints and centre, by rows, for a block of size 1.
pub type Correctors = [[[f64; 3]; 3]; 2];

pub struct Grained {
    pub soil: Squares,
    pub correctors: Vec<Correctors>,
    /// How many blocks got their arithmetic mean, because their tensor was indefinite.
    pub replaced: usize,
}

/// Merges blocks of `size` × `size` squares.
pub fn coarse_grain(soil: &Squares, size: usize, boundary: CellBoundary) -> Result<Grained> {
    let (side, overall) = (soil.side / size, soil.mean());
    let mut replaced = 0;
    let blocks = (0..side * side).map(|k| {
        let block = soil.block([k % side, k / side], size, size.max(LEAST_SIDE));
        let (tensor, correctors) = upscale(&block, overall, boundary)?;
        // The term with K̄ can outweigh a tight block's own permeability. (5.76) then takes the
        // mean.
        let is_sound = tensor.is_symmetric_positive_definite();
        replaced += usize::from(!is_sound);
        Ok((if is_sound { tensor } else { block.mean() }, correctors))
    });
    let (tensors, correctors) = blocks.collect::<Result<_>>()?;
    Ok(Grained { soil: Squares { side, tensors }, correctors, replaced })
}

fn upscale(
    block: &Squares,
    overall: Tensor,
    boundary: CellBoundary,
) -> Result<(Tensor, Correctors)> {
    let (n, stiffness) = (block.side, block.stiffness());
    let (mut columns, mut correctors) = ([[0.0; 2]; 2], Correctors::default());
    for axis in 0..2 {
        let mut load: Vec<f64> =
            stiffness.product(&coordinate(n, axis)).iter().map(|r| -r).collect();
        if boundary == CellBoundary::Nzf {
            add_side_flux(block, axis, &mut load);
        }
        let fixed = [0, 1].map(|k| k == axis || boundary == CellBoundary::Zero);
        let chi = solve(&stiffness, n, fixed, &load)?;
        for (k, mut slope) in block.tensors.iter().zip(block.gradients(&chi)) {
            let drift = overall.times(slope);
            slope[axis] += 1.0;
            (0..2)
                .for_each(|m| columns[axis][m] += (k.times(slope)[m] - drift[m]) / (n * n) as f64);
        }
        correctors[axis] =
            [0, n / 2, n].map(|j| [0, n / 2, n].map(|i| chi[j * (n + 1) + i] / n as f64));
    }
    let shear = 0.5 * (columns[0][1] + columns[1][0]);
    Ok((Tensor([[columns[0][0], shear], [shear, columns[1][1]]]), correctors))
}

/// ∫(K·eⱼ·n)·v over the sides along `axis`, so that the condition there is on χ alone.
fn add_side_flux(block: &Squares, axis: usize, load: &mut [f64]) {
    let n = block.side;
    let place =
        |along: usize, across: usize| if axis == 0 { [along, across] } else { [across, along] };
    for (along, (square, node, normal)) in
        (0..n).flat_map(|along| [(0, 0, -1.0), (n - 1, n, 1.0)].map(|side| (along, side)))
    {
        let [i, j] = place(along, square);
        for [x, y] in [place(along, node), place(along + 1, node)] {
            load[y * (n + 1) + x] += 0.5 * normal * block.at(i, j).0[0][1];
        }
    }
}

/// The water through the soil from head 1 on the left to 0 on the right, with the other sides
/// closed (5.63). It equals the solution's energy.
pub fn flux(soil: &Squares) -> Result<f64> {
    let (n, stiffness) = (soil.side, soil.stiffness());
    let mut head = coordinate(n, 0);
    let excess = solve(&stiffness, n, [true, false], &stiffness.product(&head))?;
    head.iter_mut().zip(excess).for_each(|(u, excess)| *u = (*u - excess) / n as f64);
    Ok(dot(&head, &stiffness.product(&head)))
}

/// Each node's position along an axis, in squares.
fn coordinate(side: usize, axis: usize) -> Vec<f64> {
    let nodes = side + 1;
    (0..nodes * nodes).map(|node| [node % nodes, node / nodes][axis] as f64).collect()
}

/// The solution that vanishes on both ends of each `fixed` axis.
fn solve(stiffness: &Sparse, side: usize, fixed: [bool; 2], load: &[f64]) -> Result<Vec<f64>> {
    let free = unknowns_between(side, fixed);
    let (matrix, b) = (stiffness.submatrix(&free, &free), gather(load, &free));
    let mut x = b.clone();
    if side <= LARGEST_DIRECT_SIDE {
        Banded::new(b.len(), matrix.entries())?.solve(&mut x);
    } else {
        ConjugateGradients::default().solve(
            &mut Multigrid::new(matrix, None)?,
            &b,
            &mut x,
            1e-11,
            1000,
        )?;
    }
    Ok(scatter(&x, &free, load.len()))
}
