//! The θ-methods, one step at a time.
//!
//! The stage value y solves y = ρⁿ + θ·δt·(A·y + b). Cells are solved along the flow; those on a
//! cycle are swept together until they converge. This handles every flow and the limiter, and is
//! the plain reference for [`super::sweep`].

use super::element::{Element, drained};
use super::limiter::Limiter;
use super::order::{self, until_settled};
use super::scheme::ThetaMethod;
use super::{Advection, Record, Stepper, TransportProblem};
use crate::error::Result;
use nalgebra::{SMatrix, SVector};
use std::ops::Range;

pub struct BlockSolver<const N: usize, const E: usize> {
    element: Element<N, E>,
    method: ThetaMethod,
    components: Vec<Vec<usize>>,
    /// (I − θ·δt·A)⁻¹ for each cell.
    resolvents: Vec<SMatrix<f64, N, N>>,
    drains: Vec<(usize, SVector<f64, N>)>,
    stage: Vec<[f64; N]>,
    limiter: Option<Limiter<N, E>>,
}

/// Upwinding makes A dissipative, so I − θ·δt·A has an inverse for any finite flux. Otherwise this
/// gives NaN, which the model refuses.
pub fn inverse<const N: usize>(matrix: SMatrix<f64, N, N>) -> SMatrix<f64, N, N> {
    matrix.try_inverse().unwrap_or_else(|| SMatrix::repeat(f64::NAN))
}

impl<const N: usize, const E: usize> BlockSolver<N, E> {
    pub fn new(element: Element<N, E>, method: ThetaMethod, problem: &TransportProblem) -> Self {
        Self {
            limiter: Limiter::new(&element, problem),
            element,
            method,
            components: Vec::new(),
            resolvents: Vec::new(),
            drains: Vec::new(),
            stage: Vec::new(),
        }
    }

    fn solve_stage(
        &mut self,
        advection: Advection,
        rho: &[[f64; N]],
        during: [f64; 2],
    ) -> Result<()> {
        let tau = self.method.theta * advection.problem.time_step;
        rho.clone_into(&mut self.stage);
        for component in &self.components {
            until_settled(component.len(), |change| {
                for &cell in component {
                    let upwind = self.element.upwind_rate(advection, cell, &self.stage, during);
                    let y = self.resolvents[cell] * (SVector::from(rho[cell]) + upwind * tau);
                    change.replace(&mut self.stage[cell], y.into());
                }
            })?;
        }
        Ok(())
    }
}

impl<const N: usize, const E: usize> Stepper for BlockSolver<N, E> {
    fn prepare(&mut self, advection: Advection) -> Result<bool> {
        let tau = self.method.theta * advection.problem.time_step;
        match &mut self.limiter {
            Some(limiter) => limiter.prepare(advection),
            None => self.components = order::components(advection),
        }
        self.resolvents.clear();
        self.resolvents.extend((0..advection.flux.len()).map(|cell| {
            inverse(SMatrix::identity() - self.element.own_rate(advection, cell) * tau)
        }));
        self.element.list_drains(advection, &mut self.drains);
        Ok(true)
    }

    fn advance(
        &mut self,
        advection: Advection,
        steps: Range<usize>,
        rho: &mut [f64],
        record: &mut Record,
    ) -> Result<()> {
        let (dt, theta) = (advection.problem.time_step, self.method.theta);
        for n in steps {
            let during = [n as f64 * dt, (n + 1) as f64 * dt];
            if let Some(limiter) = &mut self.limiter {
                let propose = |cell: usize, rho: SVector<f64, N>, upwind: SVector<f64, N>| {
                    let y = self.resolvents[cell] * (rho + upwind * (theta * dt));
                    [y, rho + (y - rho) / theta]
                };
                let (stage, left) =
                    limiter.step(advection, rho.as_chunks_mut().0, (during, dt), &propose)?;
                record.book(advection.problem, n, dt, stage, left);
                continue;
            }
            self.solve_stage(advection, rho.as_chunks().0, during)?;
            let left = dt * drained(&self.drains, &self.stage);
            record.book(advection.problem, n, dt, self.stage.as_flattened(), left);
            rho.iter_mut()
                .zip(self.stage.as_flattened())
                .for_each(|(rho, y)| *rho += (y - *rho) / theta);
        }
        Ok(())
    }
}
