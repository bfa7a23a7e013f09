//! The classical fourth-order Runge–Kutta scheme, in as many substeps as stability asks.

use super::element::{Element, drained};
use super::limiter::Limiter;
use super::{Advection, Record, Stepper, TransportProblem};
use crate::error::{Error, Result};
use nalgebra::{SMatrix, SVector};
use std::ops::Range;

/// By degree, how many of its own pore volumes may pass through a cell in one substep. Each lies
/// below the usual bound of 2/(2p + 1) for Runge–Kutta DG by a margin for distorted cells.
const COURANT: [f64; 4] = [1.1, 0.44, 0.24, 0.15];
const MAX_SUBSTEPS: f64 = 20_000.0;
/// For each stage: its weight in the update, and how far its slope carries the next stage.
const TABLEAU: [(f64, f64); 4] =
    [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)];

pub struct RungeKutta<const N: usize, const E: usize> {
    element: Element<N, E>,
    substeps: usize,
    own_rates: Vec<SMatrix<f64, N, N>>,
    drains: Vec<(usize, SVector<f64, N>)>,
    /// ρ at the end of the substep, the stages' mean, this stage's value and the next stage's.
    buffers: [Vec<[f64; N]>; 4],
    limiter: Option<Limiter<N, E>>,
}

impl<const N: usize, const E: usize> RungeKutta<N, E> {
    pub fn new(element: Element<N, E>, problem: &TransportProblem) -> Self {
        Self {
            limiter: Limiter::new(&element, problem),
            element,
            substeps: 1,
            own_rates: Vec::new(),
            drains: Vec::new(),
            buffers: Default::default(),
        }
    }

    /// Returns the mean stage, and the mass that left.
    fn substep(
        &mut self,
        advection: Advection,
        rho: &mut [[f64; N]],
        during: [f64; 2],
        dt: f64,
    ) -> Result<(&[f64], f64)> {
        self.buffers.iter_mut().for_each(|buffer| rho.clone_into(buffer));
        let [end, mean, stage, next] = &mut self.buffers;
        mean.fill([0.0; N]);
        for (weight, reach) in TABLEAU {
            for (cell, own_rate) in self.own_rates.iter().enumerate() {
                let slope = own_rate * SVector::from(stage[cell])
                    + self.element.upwind_rate(advection, cell, stage, during);
                for a in 0..N {
                    mean[cell][a] += weight * stage[cell][a];
                    end[cell][a] += weight * dt * slope[a];
                    next[cell][a] = rho[cell][a] + reach * dt * slope[a];
                }
            }
            std::mem::swap(stage, next);
        }
        if let Some(limiter) = &mut self.limiter {
            let propose = |cell: usize, _, _| [mean[cell].into(), end[cell].into()];
            return limiter.step(advection, rho, (during, dt), &propose);
        }
        rho.copy_from_slice(end);
        Ok((mean.as_flattened(), dt * drained(&self.drains, mean)))
    }
}

impl<const N: usize, const E: usize> Stepper for RungeKutta<N, E> {
    fn prepare(&mut self, advection: Advection) -> Result<bool> {
        let (problem, cells) = (advection.problem, 0..advection.flux.len());
        let turnover = |cell: usize| {
            let through =
                |sign: f64| advection.flux[cell].iter().map(|f| (sign * f).max(0.0)).sum::<f64>();
            (through(1.0) + problem.loss(cell)).max(through(-1.0)) / problem.pore_volumes[cell]
        };
        let fastest = cells.clone().map(turnover).fold(0.0, f64::max);
        let substeps =
            (fastest * problem.time_step / COURANT[problem.basis.degree]).ceil().max(1.0);
        if substeps > MAX_SUBSTEPS {
            return Err(Error::failure(format!(
                "rk4 needs {substeps:.1e} substeps a step to stay stable, and the limit is \
                 {MAX_SUBSTEPS}; use an implicit scheme or a shorter end_time"
            )));
        }
        self.substeps = substeps as usize;
        self.own_rates.clear();
        self.own_rates.extend(cells.map(|cell| self.element.own_rate(advection, cell)));
        self.element.list_drains(advection, &mut self.drains);
        self.limiter.iter_mut().for_each(|limiter| limiter.prepare(advection));
        Ok(true)
    }

    fn advance(
        &mut self,
        advection: Advection,
        steps: Range<usize>,
        rho: &mut [f64],
        record: &mut Record,
    ) -> Result<()> {
        let dt = advection.problem.time_step / self.substeps as f64;
        for n in steps {
            for k in 0..self.substeps {
                let index = n as f64 * self.substeps as f64 + k as f64;
                let (stage, left) = self.substep(
                    advection,
                    rho.as_chunks_mut().0,
                    [index * dt, (index + 1.0) * dt],
                    dt,
                )?;
                record.book(advection.problem, n, dt, stage, left);
            }
        }
        Ok(())
    }
}
