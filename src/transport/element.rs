//! The DG equations of one cell, as reference matrices weighted by its three fluxes.
//!
//! An RT0 velocity is q = Σ Fᵢ·(x − xᵢ) / 2|K|, so with the mass matrix inverted,
//!
//! φ|K|·ρ' = Σ Fᵢ·Vᵢ·ρ − Σ_{Fᵢ>0} Fᵢ·Sᵢ·ρ − Σ_{Fᵢ<0} Fᵢ·Lᵢ·(upwind trace) − sink·ρ.

use super::{Advection, Basis};
use crate::mesh::{Point, TriangleRule, gauss_legendre};
use nalgebra::{ArrayStorage, SMatrix, SVector};

/// For N nodes a cell and E nodes a side.
#[derive(Clone)]
pub struct Element<const N: usize, const E: usize> {
    /// For each side, Vᵢ where water enters and Vᵢ − Sᵢ where it leaves.
    advection: [[SMatrix<f64, N, N>; 2]; 3],
    /// Lᵢ. It takes the trace in the order of the upwind cell's side nodes, which is backwards.
    pub lift: [SMatrix<f64, N, E>; 3],
    pub side_nodes: [[usize; E]; 3],
    /// The weights for the mean over each side, and over the cell.
    side_mean: [SVector<f64, N>; 3],
    mean: SVector<f64, N>,
}

/// One side's share of an [`Element`] of any degree, by columns.
struct SideMatrices {
    entering: Vec<f64>,
    leaving: Vec<f64>,
    lift: Vec<f64>,
    nodes: Vec<usize>,
    mean: Vec<f64>,
}

impl SideMatrices {
    fn new(basis: &Basis, side: usize) -> Self {
        let (n, nodes): (_, Vec<usize>) = (basis.len(), basis.side_nodes(side).collect());
        let cell_rule = TriangleRule::exact_to(2 * basis.degree).0;
        let side_rule: Vec<(Point, f64)> = gauss_legendre(nodes.len())
            .iter()
            .map(|&(t, w)| (Basis::on_side(side, t), w))
            .collect();
        // M⁻¹ times the matrix of the means of test(a)·ψᵦ.
        let solved = |rule: &[(Point, f64)], test: &dyn Fn(usize, Point) -> f64| {
            let mut matrix = vec![0.0; n * n];
            for (a, b) in (0..n * n).map(|entry| (entry % n, entry / n)) {
                let mean: f64 =
                    rule.iter().map(|&(at, w)| w * test(a, at) * basis.value(b, at)).sum();
                (0..n).for_each(|row| matrix[b * n + row] += basis.inverse_mass[(row, a)] * mean);
            }
            matrix
        };
        let volume = solved(&cell_rule, &|a, at| 0.5 * basis.radial_derivative(a, side, at));
        let surface = solved(&side_rule, &|a, at| basis.value(a, at));
        Self {
            leaving: volume.iter().zip(&surface).map(|(v, s)| v - s).collect(),
            entering: volume,
            lift: (0..n * nodes.len())
                .map(|entry| surface[nodes[nodes.len() - 1 - entry / n] * n + entry % n])
                .collect(),
            mean: (0..n)
                .map(|a| side_rule.iter().map(|&(at, w)| w * basis.value(a, at)).sum())
                .collect(),
            nodes,
        }
    }
}

impl<const N: usize, const E: usize> Element<N, E> {
    pub fn new(basis: &Basis) -> Self {
        let mut element = Self {
            advection: [[SMatrix::zeros(); 2]; 3],
            lift: [SMatrix::zeros(); 3],
            side_nodes: [[0; E]; 3],
            side_mean: [SVector::zeros(); 3],
            mean: SVector::zeros(),
        };
        element.mean.as_mut_slice().copy_from_slice(&basis.means);
        for side in 0..3 {
            let reference = SideMatrices::new(basis, side);
            element.advection[side][0].as_mut_slice().copy_from_slice(&reference.entering);
            element.advection[side][1].as_mut_slice().copy_from_slice(&reference.leaving);
            element.lift[side].as_mut_slice().copy_from_slice(&reference.lift);
            element.side_nodes[side].copy_from_slice(&reference.nodes);
            element.side_mean[side].as_mut_slice().copy_from_slice(&reference.mean);
        }
        element
    }

    /// `scale`·A, where ρ' = A·ρ + what comes from upwind.
    #[inline(always)]
    pub fn own_rate(&self, advection: Advection, cell: usize, scale: f64) -> SMatrix<f64, N, N> {
        let scale = scale / advection.problem.pore_volumes[cell];
        let (mut rate, sink) = ([[0.0; N]; N], scale * advection.problem.sink(cell));
        let [u, v, w] = advection.flux[cell];
        let of = |side: usize, flux: f64| {
            (scale * flux, &self.advection[side][usize::from(flux > 0.0)].data.0)
        };
        let ((u, first), (v, second), (w, third)) = (of(0, u), of(1, v), of(2, w));
        for b in 0..N {
            for a in 0..N {
                rate[b][a] = u * first[b][a] + v * second[b][a] + w * third[b][a];
            }
            rate[b][b] -= sink;
        }
        SMatrix::from_data(ArrayStorage(rate))
    }

    /// (I − τ·A)⁻¹. Upwinding makes A dissipative, so the inverse exists for any finite flux.
    #[inline(always)]
    pub fn resolvent(&self, advection: Advection, cell: usize, tau: f64) -> SMatrix<f64, N, N> {
        let mut matrix = self.own_rate(advection, cell, -tau);
        for a in 0..N {
            matrix.data.0[a][a] += 1.0;
        }
        if N == 3 {
            // The adjugate, with one division where nalgebra has nine.
            let (columns, mut determinant) = (matrix.data.0, 0.0);
            let adjugate = &mut matrix.data.0;
            for b in 0..N {
                for a in 0..N {
                    let ([u, v], [i, j]) =
                        ([columns[(b + 1) % N], columns[(b + 2) % N]], [(a + 1) % N, (a + 2) % N]);
                    adjugate[a][b] = u[i] * v[j] - u[j] * v[i];
                }
            }
            for a in 0..N {
                determinant += columns[0][a] * adjugate[a][0];
            }
            let scale = 1.0 / determinant;
            for b in 0..N {
                for a in 0..N {
                    adjugate[a][b] *= scale;
                }
            }
        } else if !matrix.try_inverse_mut() {
            // The model refuses results that are not finite.
            matrix.fill(f64::NAN);
        }
        matrix
    }

    /// What upwind cells and inlets add to ρ'. Inlets are averaged over the interval `during`.
    #[inline]
    pub fn upwind_rate(
        &self,
        advection: Advection,
        cell: usize,
        values: &[[f64; N]],
        during: [f64; 2],
    ) -> SVector<f64, N> {
        let mut rate = SVector::zeros();
        for (side, flux) in
            advection.flux[cell].into_iter().enumerate().filter(|&(_, flux)| flux < 0.0)
        {
            let trace: [f64; E] = match advection.mesh.across[cell][side].get() {
                Some((other, facing)) => self.side_nodes[facing].map(|node| values[other][node]),
                None => advection.inlet(cell, side).map_or([0.0; E], |inlet| inlet.trace(during)),
            };
            rate -= self.lift[side] * (SVector::from(trace) * flux);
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
