//! The covariance without sampling (section 3). To first order in ε the flux is white noise of
//! intensity I = ∫∫E{P·P}. With K·V = M·V·Λ and Vᵀ·M·V = 1, the Lyapunov equation (3.13) falls
//! apart:
//!
//! E{u(t − s)·u(t)ᵀ} = V·R·Vᵀ, with Rᵢⱼ = Cᵢⱼ·exp(−λⱼs)·(1 − exp(−(λᵢ + λⱼ)(t − s)))/(λᵢ + λⱼ),
//!
//! where C = I·λ²·Vᵀ·B·V and B is the surface's mass matrix.

use super::plate::PlateMesh;
use crate::error::{Error, Result};
use nalgebra::{DMatrix, DVector};

pub struct Modes {
    rates: DVector<f64>,
    /// V
    shapes: DMatrix<f64>,
    /// C
    forcing: DMatrix<f64>,
}

impl Modes {
    /// `strength` is I·λ².
    pub fn new(mesh: &PlateMesh, strength: f64) -> Result<Self> {
        let failed = || Error::failure("the eigendecomposition failed on this mesh");
        // With M = L·Lᵀ, the symmetric L⁻¹·K·L⁻ᵀ has the eigenvectors Lᵀ·V.
        let mut inverse = DMatrix::identity(mesh.size(), mesh.size());
        mesh.mass
            .to_dense()
            .cholesky()
            .ok_or_else(failed)?
            .l()
            .solve_lower_triangular_mut(&mut inverse);
        let symmetric = &inverse * mesh.stiffness.to_dense() * inverse.transpose();
        let eigen =
            symmetric.try_symmetric_eigen(f64::EPSILON, 100 * mesh.size()).ok_or_else(failed)?;
        let shapes = inverse.transpose() * eigen.eigenvectors;
        let (width, surface_mass) = (mesh.xs.len(), mesh.surface_mass.to_dense());
        let surface = shapes.rows(0, width);
        let forcing =
            surface.transpose() * surface_mass.view((0, 0), (width, width)) * surface * strength;
        Ok(Self { rates: eigen.eigenvalues.map(|rate| rate.max(0.0)), shapes, forcing })
    }

    /// E{u(t − `lag`)·u(t)ᵀ} between the given vertices.
    pub fn covariance(&self, vertices: &[usize], time: f64, lag: f64) -> DMatrix<f64> {
        let fading = self.rates.map(|rate| libm::exp(-rate * lag));
        let modal = self.forcing.map_with_location(|i, j, forcing| {
            let (rate, span) = (self.rates[i] + self.rates[j], time - lag);
            forcing * fading[j] * if rate > 0.0 { -libm::expm1(-rate * span) / rate } else { span }
        });
        let shapes = self.shapes.select_rows(vertices);
        &shapes * modal * shapes.transpose()
    }
}
