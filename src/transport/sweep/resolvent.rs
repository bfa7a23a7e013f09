//! (I − τ·A)⁻¹ for the A of [`Element::own_rate`], without a branch or a spare division.

use crate::transport::Advection;
use crate::transport::element::{Element, SideTerms};
use crate::transport::implicit::inverse;
use nalgebra::{ArrayStorage, SMatrix};

/// By columns.
type Matrix<const N: usize> = [[f64; N]; N];

pub struct Resolvents<const N: usize> {
    /// For each side, what its flux multiplies in A: first if water enters, then if it leaves.
    per_flux: [[Matrix<N>; 2]; 3],
    per_slope: [[Matrix<N>; 2]; 3],
}

impl<const N: usize> Resolvents<N> {
    pub fn new<const E: usize>(element: &Element<N, E>) -> Self {
        let of = |SideTerms { volume, outflow, .. }| [volume.data.0, (volume - outflow).data.0];
        Self { per_flux: element.per_flux.map(of), per_slope: element.per_slope.map(of) }
    }

    #[inline(always)]
    pub fn of_cell(&self, advection: Advection, cell: usize, tau_per_volume: f64) -> Matrix<N> {
        let scale = -tau_per_volume;
        let (sink, flux) = (scale * advection.problem.loss(cell), advection.flux[cell]);
        let mut matrix = [[0.0; N]; N];
        add_terms(&mut matrix, &self.per_flux, flux, scale, flux);
        if let Some(&slopes) = advection.slopes.get(cell) {
            add_terms(&mut matrix, &self.per_slope, flux, scale, slopes);
        }
        for b in 0..N {
            matrix[b][b] = matrix[b][b] - sink + 1.0;
        }
        if N == 3 {
            inverse_by_adjugate(matrix)
        } else {
            inverse(SMatrix::from_data(ArrayStorage(matrix))).data.0
        }
    }
}

#[inline(always)]
fn add_terms<const N: usize>(
    matrix: &mut Matrix<N>,
    terms: &[[Matrix<N>; 2]; 3],
    flux: [f64; 3],
    scale: f64,
    water: [f64; 3],
) {
    let term = |side: usize| (scale * water[side], &terms[side][usize::from(flux[side] > 0.0)]);
    let ((u, first), (v, second), (w, third)) = (term(0), term(1), term(2));
    for b in 0..N {
        for a in 0..N {
            matrix[b][a] += u * first[b][a] + v * second[b][a] + w * third[b][a];
        }
    }
}

/// For N = 3, with one division where nalgebra has nine.
#[inline(always)]
fn inverse_by_adjugate<const N: usize>(columns: Matrix<N>) -> Matrix<N> {
    let mut adjugate = [[0.0; N]; N];
    for b in 0..N {
        let (u, v) = (columns[(b + 1) % N], columns[(b + 2) % N]);
        for (a, column) in adjugate.iter_mut().enumerate() {
            let (i, j) = ((a + 1) % N, (a + 2) % N);
            column[b] = u[i] * v[j] - u[j] * v[i];
        }
    }
    let determinant: f64 = (0..N).map(|a| columns[0][a] * adjugate[a][0]).sum();
    let scale = 1.0 / determinant;
    adjugate.as_flattened_mut().iter_mut().for_each(|entry| *entry *= scale);
    adjugate
}
