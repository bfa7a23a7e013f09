//! Builds a method's levels for the model problem (section 6.2): head 1 on the left, 0 on the
//! right, and the other sides closed.
//!
//! Transfers and coarse matrices are made for all nodes, since a stencil next to the boundary needs
//! its couplings to it. The cycle then gets the rows and columns of the unknowns.

use super::effective;
use super::method::{Method, Operator, Transfer};
use super::schur;
use super::transfers::alcouffe;
use crate::error::Result;
use crate::flow::Tensor;
use crate::linalg::{Level, Multigrid, Nodes, Sparse, Sweeps, de_zeeuw, ruge_stuben_prolongation};
use crate::studies::coarsening::{
    Average, CellBoundary, Correctors, Grained, Squares, coarse_grain, unknowns_between,
};

/// One symmetric Gauss–Seidel step before and after the coarse correction.
pub const SYMMETRIC: Sweeps = [&[false, true]; 2];
/// Enough to solve for three unknowns.
const MANY_SWEEPS: Sweeps = [&[false; 50], &[true; 50]];

pub fn unknowns(side: usize) -> Vec<usize> {
    unknowns_between(side, [true, false])
}

/// How soil is coarsened by cell problems.
#[derive(Clone, Copy)]
pub struct Graining {
    pub boundary: CellBoundary,
    /// Squares narrower than this get the arithmetic mean (5.74).
    pub least_width: f64,
}

impl Graining {
    fn coarsen(self, soil: &Squares) -> Result<(Squares, Vec<Correctors>)> {
        let Grained { soil: coarse, correctors, .. } = coarse_grain(soil, 2, self.boundary)?;
        let is_narrow = 1.0 / (coarse.side as f64) < self.least_width;
        Ok((if is_narrow { Average::Arithmetic.coarsen(soil) } else { coarse }, correctors))
    }
}

/// The MG-effective coefficient, given what [`build`] found.
pub fn effective_coefficient(
    method: Method,
    soil: &Squares,
    found: Option<Tensor>,
) -> Result<Tensor> {
    let Some(tensor) = found else { return Ok(effective::of_ruge_stuben(soil)) };
    if method != Method::SchurComplement {
        return Ok(tensor);
    }
    // The lumped complement shrinks from level to level on any soil, so unit soil sets the scale.
    let unit =
        schur_complement(&Squares::scalar(soil.side, |_, _| 1.0))?.1.unwrap_or(Tensor::IDENTITY);
    Ok(Tensor(tensor.0.map(|row| row.map(|k| k / unit.0[0][0]))))
}

/// The cycle, and the tensor that its coarsest grid stands for if that is a regular one.
pub fn build(
    method: Method,
    soil: &Squares,
    graining: Graining,
) -> Result<(Multigrid, Option<Tensor>)> {
    match method {
        Method::Composed(operator, transfer) => composed(operator, transfer, soil, graining),
        Method::SchurComplement => schur_complement(soil),
        Method::RugeStuben => {
            let free = unknowns(soil.side);
            let matrix = soil.stiffness().submatrix(&free, &free);
            Ok((Multigrid::galerkin(matrix, SYMMETRIC, &mut ruge_stuben_prolongation)?, None))
        }
    }
}

fn level(side: usize, matrix: &Sparse, prolongation: &Sparse) -> Level {
    let (fine, coarse) = (unknowns(side), unknowns(side / 2));
    Level::new(matrix.submatrix(&fine, &fine), prolongation.submatrix(&fine, &coarse), SYMMETRIC)
}

/// The sides of the grids that have a coarser one. The coarsest has 2 × 2 squares.
fn sides(soil: &Squares) -> impl Iterator<Item = usize> + use<> {
    (2..=soil.side.ilog2()).rev().map(|level| 1 << level)
}

fn composed(
    operator: Operator,
    transfer: Transfer,
    soil: &Squares,
    graining: Graining,
) -> Result<(Multigrid, Option<Tensor>)> {
    let coarsen = |soil: &Squares| -> Result<(Squares, Vec<Correctors>)> {
        Ok(match (operator, transfer) {
            (Operator::Averaged(average), Transfer::Corrector) => {
                (average.coarsen(soil), graining.coarsen(soil)?.1)
            }
            (Operator::Averaged(average), _) => (average.coarsen(soil), Vec::new()),
            (Operator::CoarseGrained, _) | (_, Transfer::Corrector) => graining.coarsen(soil)?,
            // Nothing reads this method's coarse soil.
            (Operator::Galerkin, _) => (Squares::scalar(0, |_, _| 0.0), Vec::new()),
        })
    };
    let (mut levels, mut matrix, mut soil) = (Vec::new(), soil.stiffness(), soil.clone());
    for side in sides(&soil) {
        let (nodes, (coarse_soil, correctors)) = (Nodes([side + 1; 2]), coarsen(&soil)?);
        let prolongation = match transfer {
            Transfer::Standard => nodes.standard(),
            Transfer::Alcouffe => nodes.operator_dependent(&matrix, alcouffe),
            Transfer::DeZeeuw => nodes.operator_dependent(&matrix, de_zeeuw),
            Transfer::Corrector => nodes.with_correctors(&correctors),
        };
        levels.push(level(side, &matrix, &prolongation));
        matrix = match operator {
            Operator::Galerkin => matrix.galerkin_product(&prolongation),
            _ => coarse_soil.stiffness(),
        };
        soil = coarse_soil;
    }
    // Remark 6.2: a method that coarsens the soil goes on to a single square.
    let coefficient = match operator {
        Operator::Galerkin => effective::of_coarsest(&matrix),
        _ => coarsen(&soil)?.0.tensors[0],
    };
    let free = unknowns(2);
    Ok((Multigrid::from_levels(levels, &matrix.submatrix(&free, &free))?, Some(coefficient)))
}

fn schur_complement(soil: &Squares) -> Result<(Multigrid, Option<Tensor>)> {
    let (mut levels, mut matrix) = (Vec::new(), soil.stiffness());
    for side in sides(soil) {
        let (nodes, fine) = (Nodes([side + 1; 2]), unknowns(side));
        let elimination = schur::eliminate(&matrix, nodes);
        let mut level = level(side, &matrix, &elimination.prolongation);
        level.restriction = Some(elimination.restriction.submatrix(&fine, &unknowns(side / 2)));
        level.eliminated =
            (0..fine.len()).filter(|&k| nodes.coarse_number(fine[k]).is_none()).collect();
        levels.push(level);
        matrix = elimination.complement;
    }
    // The complement is not symmetric, so the smoother solves the coarsest grid, as in section 6.2.
    let free = unknowns(2);
    levels.push(Level::new(
        matrix.submatrix(&free, &free),
        matrix.submatrix(&free, &[]),
        MANY_SWEEPS,
    ));
    let multigrid = Multigrid::from_levels(levels, &Sparse::with_columns(0))?;
    Ok((multigrid, Some(effective::of_coarsest(&matrix))))
}
