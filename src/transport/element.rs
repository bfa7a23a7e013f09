//! The weak form on one cell K, term by term. For each test function ψ,
//!
//! ```text
//! φ·∫ ρ'·ψ  =  ∫ ρ·q·∇ψ  −  Σ ∫ ρ·(q·n)·ψ  −  Σ ∫ ρ_upwind·(q·n)·ψ  −  ∫ f⁻·ρ·ψ
//!   mass        volume      outflow sides      inflow sides             sink
//! ```
//!
//! With the flux Fᵢ out through side i, the RT0 velocity is q = Σ Fᵢ·(x − xᵢ) / 2|K|, and q·n is
//! constant on each side. So every term is a matrix of the reference triangle, times a flux.

use super::{Advection, Basis};
use crate::mesh::{Point, TriangleRule, gauss_legendre};
use nalgebra::{DMatrix, SMatrix, SVector};

/// For N nodes a cell and E nodes a side. The matrices have the mass matrix divided out, so that
///
/// φ|K|·ρ' = Σ Fᵢ·volumeᵢ·ρ − Σ_{Fᵢ>0} Fᵢ·outflowᵢ·ρ − Σ_{Fᵢ<0} Fᵢ·inflowᵢ·(upwind trace) − sink·ρ.
#[derive(Clone)]
pub struct Element<const N: usize, const E: usize> {
    pub volume: [SMatrix<f64, N, N>; 3],
    pub outflow: [SMatrix<f64, N, N>; 3],
    pub inflow: [SMatrix<f64, N, E>; 3],
    pub side_nodes: [[usize; E]; 3],
    /// The weights for the mean over each side, and over the cell.
    side_mean: [SVector<f64, N>; 3],
    mean: SVector<f64, N>,
}

/// ∫ ψᵦ·q·∇ψₐ over the cell, for a unit flux through one side.
fn volume_term(basis: &Basis, side: usize) -> DMatrix<f64> {
    let rule = TriangleRule::exact_to(2 * basis.degree).0;
    assemble(basis, &rule, &|a, b, at| {
        basis.value(b, at) * 0.5 * basis.radial_derivative(a, side, at)
    })
}

/// ∫ ψᵦ·(q·n)·ψₐ over one side, for a unit flux through it.
fn side_term(basis: &Basis, side: usize) -> DMatrix<f64> {
    assemble(basis, &side_rule(basis, side), &|a, b, at| basis.value(b, at) * basis.value(a, at))
}

/// M⁻¹ times the matrix whose entry (a, b) is the mean of `integrand(a, b, ·)`.
fn assemble(
    basis: &Basis,
    rule: &[(Point, f64)],
    integrand: &dyn Fn(usize, usize, Point) -> f64,
) -> DMatrix<f64> {
    let n = basis.len();
    let means = DMatrix::from_fn(n, n, |a, b| mean(rule, &|at| integrand(a, b, at)));
    // nalgebra's product fuses multiplications on some processors, which changes the last bits.
    DMatrix::from_fn(n, n, |a, b| (0..n).map(|k| basis.inverse_mass[(a, k)] * means[(k, b)]).sum())
}

fn side_rule(basis: &Basis, side: usize) -> Vec<(Point, f64)> {
    gauss_legendre(basis.degree + 1).iter().map(|&(t, w)| (Basis::on_side(side, t), w)).collect()
}

fn mean(rule: &[(Point, f64)], f: &dyn Fn(Point) -> f64) -> f64 {
    rule.iter().map(|&(at, weight)| weight * f(at)).sum()
}

impl<const N: usize, const E: usize> Element<N, E> {
    pub fn new(basis: &Basis) -> Self {
        let mut element = Self {
            volume: [SMatrix::zeros(); 3],
            outflow: [SMatrix::zeros(); 3],
            inflow: [SMatrix::zeros(); 3],
            side_nodes: [[0; E]; 3],
            side_mean: [SVector::zeros(); 3],
            mean: SVector::from_column_slice(&basis.means),
        };
        for side in 0..3 {
            let (on_side, rule) = (side_term(basis, side), side_rule(basis, side));
            let nodes: Vec<usize> = basis.side_nodes(side).collect();
            element.volume[side].copy_from_slice(volume_term(basis, side).as_slice());
            element.outflow[side].copy_from_slice(on_side.as_slice());
            // The upwind cell runs along the side the other way.
            element.inflow[side] = SMatrix::from_fn(|a, k| on_side[(a, nodes[E - 1 - k])]);
            element.side_nodes[side].copy_from_slice(&nodes);
            element.side_mean[side] =
                SVector::from_fn(|a, _| mean(&rule, &|at| basis.value(a, at)));
        }
        element
    }

    /// The volume, outflow and sink terms: the matrix A in ρ' = A·ρ + b.
    pub fn own_rate(&self, advection: Advection, cell: usize) -> SMatrix<f64, N, N> {
        let mut rate = SMatrix::zeros();
        for (side, flux) in advection.flux[cell].into_iter().enumerate() {
            rate += self.volume[side] * flux;
            if flux > 0.0 {
                rate -= self.outflow[side] * flux;
            }
        }
        rate -= SMatrix::identity() * advection.problem.sink(cell);
        rate / advection.problem.pore_volumes[cell]
    }

    /// The inflow term: b in ρ' = A·ρ + b. Inlets are averaged over the interval `during`.
    #[inline]
    pub fn upwind_rate(
        &self,
        advection: Advection,
        cell: usize,
        values: &[[f64; N]],
        during: [f64; 2],
    ) -> SVector<f64, N> {
        let mut rate = SVector::zeros();
        for (side, flux) in advection.flux[cell].into_iter().enumerate() {
            if flux < 0.0 {
                let trace: [f64; E] = match advection.mesh.across[cell][side].get() {
                    Some((other, facing)) => {
                        self.side_nodes[facing].map(|node| values[other][node])
                    }
                    None => {
                        advection.inlet(cell, side).map_or([0.0; E], |inlet| inlet.trace(during))
                    }
                };
                rate -= self.inflow[side] * (SVector::from(trace) * flux);
            }
        }
        rate / advection.problem.pore_volumes[cell]
    }

    /// The weights w for which mass leaves the domain from this cell at the rate w·ρ, if any does.
    #[inline(always)]
    pub fn drain(&self, advection: Advection, cell: usize) -> Option<SVector<f64, N>> {
        let (sink, flux) = (advection.problem.sink(cell), advection.flux[cell]);
        let mut weights = (sink > 0.0).then(|| self.mean * sink);
        for (side, across) in advection.mesh.across[cell].iter().enumerate() {
            if across.get().is_none() && flux[side] > 0.0 {
                *weights.get_or_insert(SVector::zeros()) += self.side_mean[side] * flux[side];
            }
        }
        weights
    }

    /// [`Self::drain`] of every cell that has one.
    pub fn list_drains(&self, advection: Advection, drains: &mut Vec<(usize, SVector<f64, N>)>) {
        drains.clear();
        drains.extend(
            (0..advection.flux.len()).filter_map(|cell| Some((cell, self.drain(advection, cell)?))),
        );
    }
}

/// The rate at which mass leaves the domain.
pub fn drained<const N: usize>(drains: &[(usize, SVector<f64, N>)], values: &[[f64; N]]) -> f64 {
    drains.iter().map(|(cell, weights)| weights.dot(&SVector::from(values[*cell]))).sum()
}
