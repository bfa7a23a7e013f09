//! A time step that keeps the concentration within the bounds of its data, and conserves mass.
//!
//! For a linear problem, any scheme's step is ρⁿ⁺¹ = ρⁿ + δt·(A·y + b) with some mean stage y. The
//! cells are taken along the flow, so each knows what enters it. Then
//!
//! 1. its stage is clipped to the bounds,
//! 2. the stage is drawn towards a bound if what it lets out would take the cell's mean past one,
//! 3. the new state is clipped, and drawn towards a bound until it has that mean.
//!
//! Implicit Euler's outflow always keeps the mean in bounds, so step 2 succeeds for any δt. What a
//! cell lets out is just what its neighbours take in.

use super::bounds::{Bernstein, Interval, weighted};
use super::element::{Element, drained};
use super::order::{self, until_settled};
use super::{Advection, NEGLIGIBLE, TransportProblem};
use crate::error::Result;
use nalgebra::{SMatrix, SVector};

/// From a cell, its state and its upwind rate b, to the unlimited stage and new state.
pub type Proposal<'a, const N: usize> =
    &'a dyn Fn(usize, SVector<f64, N>, SVector<f64, N>) -> [SVector<f64, N>; 2];

pub struct Limiter<const N: usize, const E: usize> {
    element: Element<N, E>,
    to_bernstein: SMatrix<f64, N, N>,
    to_nodal: SMatrix<f64, N, N>,
    /// Of the initial state and the sources, with what enters in this flow.
    range: Interval,
    /// The cells along the flow, each with the size of the component that starts with it, or 0.
    order: Vec<(u32, u32)>,
    outlets: Vec<Outlet<N>>,
    drains: Vec<(usize, SVector<f64, N>)>,
    /// Whether a cell holds pollutant or may get some in this step. The others are skipped.
    is_active: Vec<bool>,
    stage: Vec<[f64; N]>,
    next: Vec<[f64; N]>,
}

/// The water that leaves a cell, through its sides or a sink.
struct Outlet<const N: usize> {
    /// Over the pore volume.
    rate: f64,
    /// Each Bernstein coefficient's share in its concentration.
    shares: [f64; N],
}

impl<const N: usize, const E: usize> Limiter<N, E> {
    pub fn new(element: &Element<N, E>, problem: &TransportProblem) -> Option<Self> {
        let (given, cells) = (problem.bounds?, problem.pore_volumes.len());
        let Bernstein { from_nodal, to_nodal } = Bernstein::new(&problem.basis);
        Some(Self {
            element: element.clone(),
            to_bernstein: SMatrix::from_column_slice(from_nodal.as_slice()),
            to_nodal: SMatrix::from_column_slice(to_nodal.as_slice()),
            range: given,
            order: Vec::new(),
            outlets: Vec::new(),
            drains: Vec::new(),
            is_active: vec![true; cells],
            stage: vec![[0.0; N]; cells],
            next: vec![[0.0; N]; cells],
        })
    }

    pub fn prepare(&mut self, advection: Advection) {
        self.range = advection.problem.bounds.unwrap_or(self.range).with_inflow(advection);
        self.order.clear();
        for component in order::components(advection) {
            let sizes = std::iter::once(component.len() as u32).chain(std::iter::repeat(0));
            self.order.extend(component.iter().map(|&cell| cell as u32).zip(sizes));
        }
        self.outlets.clear();
        for cell in 0..advection.flux.len() {
            let weights = self.to_nodal.tr_mul(&self.element.outlet(advection, cell));
            let water = weights.sum();
            let shares = weights / water.max(f64::MIN_POSITIVE);
            let rate = water / advection.problem.pore_volumes[cell];
            self.outlets.push(Outlet { rate, shares: shares.into() });
        }
        self.element.list_drains(advection, &mut self.drains);
        self.is_active.fill(true);
    }

    /// Returns the stage, and the mass that left.
    pub fn step(
        &mut self,
        advection: Advection,
        rho: &mut [[f64; N]],
        (during, dt): ([f64; 2], f64),
        propose: Proposal<N>,
    ) -> Result<(&[f64], f64)> {
        for (side, inlet) in advection.mesh.boundary.iter().zip(&advection.problem.inlets) {
            self.is_active[side.cell] |= inlet.peak() > 0.0;
        }
        advection.problem.injections.iter().for_each(|source| self.is_active[source.cell] = true);
        let negligible = NEGLIGIBLE * self.range.high.abs().max(self.range.low.abs());
        let is_polluted = |values: &[f64; N]| !values.iter().all(|x| x.abs() <= negligible);
        for first in 0..self.order.len() {
            let (cell, size) = (self.order[first].0 as usize, self.order[first].1 as usize);
            if size == 0 || (size == 1 && !self.is_active[cell]) {
                continue;
            }
            until_settled(size, |change| {
                for position in first..first + size {
                    let cell = self.order[position].0 as usize;
                    let upwind = self.element.upwind_rate(advection, cell, &self.stage, during);
                    let [stage, next] = self.limit(cell, rho[cell].into(), upwind, dt, propose);
                    change.replace(&mut self.stage[cell], stage);
                    self.next[cell] = next;
                }
            })?;
            for &(cell, _) in &self.order[first..first + size] {
                let cell = cell as usize;
                let feeds = is_polluted(&self.stage[cell]);
                self.is_active[cell] = feeds || is_polluted(&self.next[cell]);
                rho[cell] = if self.is_active[cell] { self.next[cell] } else { [0.0; N] };
                if !feeds {
                    self.stage[cell] = [0.0; N];
                    continue;
                }
                for (across, flux) in advection.mesh.across[cell].iter().zip(advection.flux[cell]) {
                    across.get().inspect(|&(other, _)| self.is_active[other] |= flux > 0.0);
                }
            }
        }
        Ok((self.stage.as_flattened(), dt * drained(&self.drains, &self.stage)))
    }

    /// The limited stage and new state.
    fn limit(
        &self,
        cell: usize,
        rho: SVector<f64, N>,
        upwind: SVector<f64, N>,
        dt: f64,
        propose: Proposal<N>,
    ) -> [[f64; N]; 2] {
        let change = |matrix: &SMatrix<f64, N, N>, values: SVector<f64, N>| -> [f64; N] {
            if N <= 3 { values.into() } else { (matrix * values).into() }
        };
        let [stage, next] = propose(cell, rho, upwind);
        let [mut stage, mut next] =
            [change(&self.to_bernstein, stage), change(&self.to_bernstein, next)];
        let (range, Outlet { rate, shares }) = (self.range, &self.outlets[cell]);
        range.clip(&mut stage);
        let (supply, courant) = (self.element.mean.dot(&(rho + upwind * dt)), dt * rate);
        let mut mean = [supply - courant * weighted(&stage, shares)];
        if courant > 0.0 && (mean[0] < range.low || mean[0] > range.high) {
            range.clip(&mut mean);
            range.move_mean(&mut stage, shares, (supply - mean[0]) / courant);
        }
        range.clip(&mut next);
        range.move_mean(&mut next, &[1.0 / N as f64; N], mean[0]);
        [change(&self.to_nodal, stage.into()), change(&self.to_nodal, next.into())]
    }
}
