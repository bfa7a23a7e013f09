//! The weak form on one cell K, term by term. For each test function ψ,
//!
//! ```text
//! φ·∫ ρ'·ψ  =  ∫ ρ·q·∇ψ  −  Σ ∫ ρ·(q·n)·ψ  −  Σ ∫ ρ_upwind·(q·n)·ψ  −  ∫ f⁻·ρ·ψ
//!   mass        volume      outflow sides      inflow sides             sink
//! ```
//!
//! Sorption multiplies φ by R, decay adds λ·R·φ to f⁻, and a polluted source adds ∫ f⁺·ρ⁺·ψ.
//!
//! Through side i flows Fᵢ + sᵢ·(2t − 1), where the slope sᵢ is zero unless the
//! [velocity is smooth](super::velocity). With wᵢ = (x − xᵢ) / 2|K|, and side i running from corner
//! j to corner k, the velocity is
//!
//! q = Σ Fᵢ·wᵢ + sᵢ·(λⱼ·(wⱼ − wᵢ) − λₖ·(wₖ − wᵢ)).
//!
//! So every term is a matrix of the reference triangle, times a flux or a slope.

use super::basis::barycentric;
use super::bounds::weighted;
use super::{Advection, Basis};
use crate::mesh::{Point, TriangleRule, gauss_legendre};
use nalgebra::{DMatrix, SMatrix, SVector};
use std::hint::select_unpredictable;

/// For N nodes a cell and E nodes a side. The matrices have the mass matrix divided out.
#[derive(Clone)]
pub struct Element<const N: usize, const E: usize> {
    pub per_flux: [SideTerms<N, E>; 3],
    pub per_slope: [SideTerms<N, E>; 3],
    pub side_nodes: [[usize; E]; 3],
    /// The weights for the mean over the cell.
    pub mean: SVector<f64, N>,
}

/// A side adds its flux or slope times volume·ρ − outflow·ρ to φ|K|·ρ' if water leaves through it,
/// and times volume·ρ − inflow·(upwind trace) if water enters.
#[derive(Clone, Copy)]
pub struct SideTerms<const N: usize, const E: usize> {
    pub volume: SMatrix<f64, N, N>,
    pub outflow: SMatrix<f64, N, N>,
    pub inflow: SMatrix<f64, N, E>,
    /// The weights for the mass that crosses the side: ∫ ψₐ·(q·n).
    carried: SVector<f64, N>,
}

/// The part of the velocity that a unit flux or a unit slope on one side makes.
#[derive(Clone, Copy)]
enum Mode {
    Flux,
    Slope,
}

impl Mode {
    fn normal_flux(self, side: usize, at: Point) -> f64 {
        match self {
            Self::Flux => 1.0,
            Self::Slope => 2.0 * barycentric(at)[(side + 2) % 3] - 1.0,
        }
    }
}

/// ∫ ψᵦ·q·∇ψₐ over the cell.
fn volume_term(basis: &Basis, side: usize, mode: Mode) -> DMatrix<f64> {
    let rule = TriangleRule::exact_to(2 * basis.degree).0;
    assemble(basis, &rule, &|a, b, at| {
        let (lambda, [j, k]) = (barycentric(at), [(side + 1) % 3, (side + 2) % 3]);
        let w = |corner: usize| 0.5 * basis.radial_derivative(a, corner, at);
        let along_flow = match mode {
            Mode::Flux => w(side),
            Mode::Slope => lambda[j] * (w(j) - w(side)) - lambda[k] * (w(k) - w(side)),
        };
        basis.value(b, at) * along_flow
    })
}

/// ∫ ψᵦ·(q·n)·ψₐ over the side.
fn side_term(basis: &Basis, side: usize, mode: Mode) -> DMatrix<f64> {
    assemble(basis, &side_rule(basis, side), &|a, b, at| {
        basis.value(b, at) * mode.normal_flux(side, at) * basis.value(a, at)
    })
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
        let (volume, outflow, inflow) = (SMatrix::zeros(), SMatrix::zeros(), SMatrix::zeros());
        let mut element = Self {
            per_flux: [SideTerms { volume, outflow, inflow, carried: SVector::zeros() }; 3],
            per_slope: [SideTerms { volume, outflow, inflow, carried: SVector::zeros() }; 3],
            side_nodes: [[0; E]; 3],
            mean: SVector::from_column_slice(&basis.means),
        };
        for side in 0..3 {
            let (nodes, rule) = (Vec::from_iter(basis.side_nodes(side)), side_rule(basis, side));
            let (per_flux, per_slope) = (&mut element.per_flux[side], &mut element.per_slope[side]);
            for (mode, terms) in [(Mode::Flux, per_flux), (Mode::Slope, per_slope)] {
                let on_side = side_term(basis, side, mode);
                terms.volume.copy_from_slice(volume_term(basis, side, mode).as_slice());
                terms.outflow.copy_from_slice(on_side.as_slice());
                // The upwind cell runs along the side the other way.
                terms.inflow = SMatrix::from_fn(|a, k| on_side[(a, nodes[E - 1 - k])]);
                terms.carried = SVector::from_fn(|a, _| {
                    mean(&rule, &|at| mode.normal_flux(side, at) * basis.value(a, at))
                });
            }
            element.side_nodes[side].copy_from_slice(&nodes);
        }
        element
    }

    /// A side's flux and its slope, if there is one, each with what it multiplies.
    #[inline(always)]
    pub fn terms(
        &self,
        advection: Advection,
        cell: usize,
        side: usize,
    ) -> impl Iterator<Item = (f64, &SideTerms<N, E>)> {
        let slope = advection.slopes.get(cell).map(|slopes| (slopes[side], &self.per_slope[side]));
        std::iter::once((advection.flux[cell][side], &self.per_flux[side])).chain(slope)
    }

    /// The volume, outflow and sink terms: the matrix A in ρ' = A·ρ + b.
    pub fn own_rate(&self, advection: Advection, cell: usize) -> SMatrix<f64, N, N> {
        let mut rate = SMatrix::zeros();
        for (side, flux) in advection.flux[cell].into_iter().enumerate() {
            for (water, terms) in self.terms(advection, cell, side) {
                rate += terms.volume * water;
                if flux > 0.0 {
                    rate -= terms.outflow * water;
                }
            }
        }
        rate -= SMatrix::identity() * advection.problem.loss(cell);
        rate / advection.problem.pore_volumes[cell]
    }

    /// The inflow and source terms: b in ρ' = A·ρ + b. Windows are averaged `during` an interval.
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
                for (water, terms) in self.terms(advection, cell, side) {
                    rate -= terms.inflow * (SVector::from(trace) * water);
                }
            }
        }
        if !advection.problem.injections.is_empty() {
            rate.add_scalar_mut(advection.problem.injected(cell, during));
        }
        rate / advection.problem.pore_volumes[cell]
    }

    /// The weights w for which mass leaves this cell at the rate w·ρ.
    pub fn outlet(&self, advection: Advection, cell: usize) -> SVector<f64, N> {
        let mut weights = self.mean * advection.problem.loss(cell);
        for side in (0..3).filter(|&side| advection.flux[cell][side] > 0.0) {
            for (water, terms) in self.terms(advection, cell, side) {
                weights += terms.carried * water;
            }
        }
        weights
    }

    /// The rate at which a cell with these values passes mass on to its neighbours.
    #[inline(always)]
    pub fn passed_on(&self, advection: Advection, cell: usize, values: [f64; N]) -> f64 {
        let (slopes, mut rate) = (advection.slopes.get(cell).copied().unwrap_or_default(), 0.0);
        for (side, flux) in advection.flux[cell].into_iter().enumerate() {
            let carried =
                |terms: &[SideTerms<N, E>; 3]| weighted(&values, &terms[side].carried.data.0[0]);
            let through = flux * carried(&self.per_flux) + slopes[side] * carried(&self.per_slope);
            let feeds = (flux > 0.0) & advection.mesh.across[cell][side].get().is_some();
            rate += select_unpredictable(feeds, through, 0.0);
        }
        rate
    }

    /// The weights w for which mass leaves the domain from this cell at the rate w·ρ, if any does.
    #[inline(always)]
    pub fn drain(&self, advection: Advection, cell: usize) -> Option<SVector<f64, N>> {
        let (sink, flux) = (advection.problem.sink(cell), advection.flux[cell]);
        let mut weights = (sink > 0.0).then(|| self.mean * sink);
        for (side, across) in advection.mesh.across[cell].iter().enumerate() {
            if across.get().is_none() && flux[side] > 0.0 {
                *weights.get_or_insert(SVector::zeros()) +=
                    self.per_flux[side].carried * flux[side];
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
