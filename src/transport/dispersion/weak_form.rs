//! The weak form on one cell K, for continuous linear ρ and ψ:
//!
//! ```text
//! Rφ·∫ (ρ' + λρ)·ψ  −  ∫ ρ·q·∇ψ  +  ∫ φ·D·∇ρ·∇ψ  +  ∫ f⁻·ρ·ψ  =  ∫ f⁺·ρ⁺·ψ,
//! φ·D = (φ·D_m + α_T·|q|)·I + (α_L − α_T)·q·qᵀ/|q|.
//! ```
//!
//! Where a cell is too large for its dispersion, the residual is also tested with τ·q·∇ψ: Brooks
//! and Hughes's streamline upwinding. Those tests sum to zero, so no mass is lost.

use super::Dispersion;
use crate::mesh::{dot, length};
use crate::transport::Advection;

/// Of the steady problem's optimal τ. Up to 0.8 the mass matrix stays positive definite.
const UPWINDING: f64 = 0.5;
/// A held side is tied to its concentration by so many times its cell's own conductance.
const PENALTY: f64 = 1e6;
const THIRD: f64 = 1.0 / 3.0;

/// By rows.
pub type Matrix = [[f64; 3]; 3];

/// M and M + τ·A, for M·ρ' + A·ρ = b without the boundary's terms.
pub fn matrices(
    advection: Advection,
    dispersion: &Dispersion,
    cell: usize,
    tau: f64,
) -> [Matrix; 2] {
    let (problem, flux, triangle) =
        (advection.problem, advection.flux[cell], advection.mesh.triangle(cell));
    let normals = [triangle.normal(0), triangle.normal(1), triangle.normal(2)];
    let (area, divergence) = (triangle.area(), flux[0] + flux[1] + flux[2]);
    // ∫ q·∇ψₐ, and from those ∫ q.
    let along = flux.map(|flux| divergence * (0.5 * THIRD) - 0.5 * flux);
    let carried = length([0, 1].map(|k| along[1] * normals[2][k] - along[2] * normals[1][k]));
    let (speed, [longitudinal, transverse]) = (carried / area, dispersion.dispersivity);
    let isotropic = (dispersion.diffusion_in(cell) + transverse * speed) / (4.0 * area);
    let directed = if carried > 0.0 { (longitudinal - transverse) / carried } else { 0.0 };

    // The cell is 2·carried/crossing long, along the flow.
    let crossing = along[0].abs() + along[1].abs() + along[2].abs();
    let (advective, dispersive) =
        (speed * carried, crossing * (dispersion.diffusion_in(cell) + longitudinal * speed));
    let upwinding = if advective > dispersive {
        UPWINDING * (1.0 - dispersive / advective) / crossing
    } else {
        0.0
    };

    let (volume, sink) = (problem.pore_volumes[cell], problem.sink(cell));
    let [mut mass, mut matrix] = [[[0.0; 3]; 3]; 2];
    for a in 0..3 {
        let test = upwinding * along[a];
        for b in 0..3 {
            // The mean of ψₐ·ψᵦ.
            let overlap = if a == b { 0.5 * THIRD } else { 0.25 * THIRD };
            let advection = flux[a] * (0.5 * THIRD) + (sink - 0.5 * divergence) * overlap;
            let dispersion =
                isotropic * dot(normals[a], normals[b]) + directed * along[a] * along[b];
            let upwind = test * (along[b] + (divergence + sink) * THIRD);
            mass[a][b] = volume * (overlap + test * THIRD);
            matrix[a][b] =
                mass[a][b] + tau * (problem.decay * mass[a][b] + advection + dispersion + upwind);
        }
    }
    // No dispersive flux crosses the boundary where water leaves, unless the side is held.
    for (side, across) in advection.mesh.across[cell].iter().enumerate() {
        if across.get().is_none() && advection.inlet(cell, side).is_some_and(|of| of.held.is_some())
        {
            let pull = tau * penalty(advection, dispersion, cell, side);
            [1, 2].into_iter().for_each(|k| matrix[(side + k) % 3][(side + k) % 3] += pull);
        }
        if across.get().is_none() && flux[side] > 0.0 {
            let (j, k, share) = ((side + 1) % 3, (side + 2) % 3, tau * flux[side] * (0.5 * THIRD));
            (matrix[j][j], matrix[j][k]) = (matrix[j][j] + 2.0 * share, matrix[j][k] + share);
            (matrix[k][k], matrix[k][j]) = (matrix[k][k] + 2.0 * share, matrix[k][j] + share);
        }
    }
    [mass, matrix]
}

/// The conductance between each end of a held side and its concentration.
pub fn penalty(advection: Advection, dispersion: &Dispersion, cell: usize, side: usize) -> f64 {
    let (triangle, [a, b, c]) = (advection.mesh.triangle(cell), advection.flux[cell]);
    let width = triangle.side_length(side);
    let dispersivity = dispersion.dispersivity[0].max(dispersion.dispersivity[1]);
    let spreading =
        dispersion.diffusion_in(cell) * width + dispersivity * (a.abs() + b.abs() + c.abs());
    PENALTY * spreading * width / triangle.area()
}
