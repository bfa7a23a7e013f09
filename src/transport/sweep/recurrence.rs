//! One cell through many implicit steps: the hot loop, on vectors of four nodal values.
//!
//! With W = (I − θ·δt·A)⁻¹, a step is ρⁿ⁺¹ = G·ρⁿ + B·tⁿ, where G = (W − (1 − θ)·I)/θ, t holds the
//! upwind traces of the scaled stage values y/θ = ρⁿ⁺¹ + (1/θ − 1)·ρⁿ, and
//! B = −θ·δt·W·(inflow terms)/φ|K|. The scaling saves a product a step.
//!
//! Products and sums are never fused, so all native instruction sets give the same bits.
//! WebAssembly agrees with them to rounding only, since it does not take two steps at once.

use super::column::{Column, Padded, is_below, padded, product};
use super::resolvent::Resolvents;
use crate::transport::Advection;
use crate::transport::element::Element;
use fearless_simd::Simd;

/// What enters through one side, step by step.
#[derive(Clone, Copy)]
pub struct Input<'a, const E: usize, const V: usize> {
    pub side: usize,
    pub upwind: &'a [Padded<V>],
    /// Where the trace is, among the upwind values.
    pub nodes: [usize; E],
}

pub struct Recurrence<S: Simd, const N: usize, const V: usize> {
    simd: S,
    /// The columns of W and of G.
    resolvent: [Column<S, V>; N],
    growth: [Column<S, V>; N],
    /// Each side's flux and slope, times −θ·δt/φ|K|.
    entering: [[f64; 2]; 3],
    /// 1/θ − 1
    lag: f64,
    rho: Column<S, V>,
}

impl<S: Simd, const N: usize, const V: usize> Recurrence<S, N, V> {
    #[inline(always)]
    pub fn new(
        simd: S,
        resolvents: &Resolvents<N>,
        (inverse_theta, tau_per_volume): (f64, f64),
        advection: Advection,
        cell: usize,
        rho: &[f64; N],
    ) -> Self {
        let w = resolvents.of_cell(advection, cell, tau_per_volume);
        let rho = Column::load(simd, &padded(rho));
        let (mut resolvent, mut growth) = ([rho; N], [rho; N]);
        for b in 0..N {
            let mut diagonal = [[0.0; 4]; V];
            diagonal[b / 4][b % 4] = 1.0 - inverse_theta;
            resolvent[b] = Column::load(simd, &padded(&w[b]));
            growth[b] = resolvent[b].times(inverse_theta).plus(Column::load(simd, &diagonal));
        }
        let scale = -tau_per_volume;
        let [a, b, c] = advection.flux[cell];
        let [r, s, t] = advection.slopes.get(cell).copied().unwrap_or_default();
        let entering = [[scale * a, scale * r], [scale * b, scale * s], [scale * c, scale * t]];
        Self { simd, resolvent, growth, entering, lag: inverse_theta - 1.0, rho }
    }

    /// Takes one step for each entry of `stages`, with K sides feeding the cell.
    #[inline(always)]
    pub fn feed<const E: usize, const K: usize>(
        &mut self,
        element: &Element<N, E>,
        mut inputs: [Input<E, V>; K],
        stages: &mut [Padded<V>],
    ) {
        let mut matrices = [[self.rho; E]; K];
        for i in 0..K {
            let input = &mut inputs[i];
            input.upwind = &input.upwind[..stages.len()];
            for k in 0..E {
                input.nodes[k] = input.nodes[k].min(N - 1);
                let [flux, slope] = self.entering[input.side];
                let per_flux = &element.per_flux[input.side].inflow.data.0[k];
                let per_slope = &element.per_slope[input.side].inflow.data.0[k];
                matrices[i][k] = product(
                    &self.resolvent,
                    #[inline(always)]
                    |a| flux * per_flux[a] + slope * per_slope[a],
                );
            }
        }
        // Local copies stay in registers.
        let (growth, lag, mut rho, mut n) = (self.growth, self.lag, self.rho, 0);
        // A small cell's step takes less time to compute than to wait for. Going from ρⁿ straight
        // to ρⁿ⁺² = G²·ρⁿ + G·B·tⁿ + B·tⁿ⁺¹ halves the waiting.
        if LEAPS && V == 1 && K < 3 && stages.len() >= LEAP_FROM {
            let (mut squared, mut delayed) = (growth, matrices);
            for column in squared.iter_mut().chain(delayed.as_flattened_mut()) {
                *column = product(
                    &growth,
                    #[inline(always)]
                    |a| column.entry(a),
                );
            }
            while n + 1 < stages.len() {
                let middle = fed(&matrices, &inputs, n).plus_product(&growth, rho);
                let end = fed(&delayed, &inputs, n)
                    .plus(fed(&matrices, &inputs, n + 1))
                    .plus_product(&squared, rho);
                rho.times(lag).plus(middle).store(&mut stages[n]);
                middle.times(lag).plus(end).store(&mut stages[n + 1]);
                (rho, n) = (end, n + 2);
            }
        }
        for n in n..stages.len() {
            let next = fed(&matrices, &inputs, n).plus_product(&growth, rho);
            rho.times(lag).plus(next).store(&mut stages[n]);
            rho = next;
        }
        self.rho = rho;
    }

    /// Takes one step with nothing entering.
    #[inline(always)]
    pub fn decay(&mut self, stage: &mut Padded<V>) {
        let rho = self.rho;
        self.rho = product(
            &self.growth,
            #[inline(always)]
            |a| rho.entry(a),
        );
        rho.times(self.lag).plus(self.rho).store(stage);
    }

    #[inline(always)]
    pub fn rho(&self) -> [f64; N] {
        self.rho.entries()
    }

    #[inline(always)]
    pub fn is_below(&self, limit: f64) -> bool {
        let mut values = [[0.0; 4]; V];
        self.rho.store(&mut values);
        is_below(self.simd, &values, limit)
    }
}

/// WebAssembly has half the vector width, so there the arithmetic is the limit and not the wait.
const LEAPS: bool = !cfg!(target_arch = "wasm32");
/// Squaring G pays from this many steps on.
const LEAP_FROM: usize = 8;

/// Σ matrix·(trace at step n) over the sides that feed a cell.
#[inline(always)]
fn fed<S: Simd, const E: usize, const V: usize, const K: usize>(
    matrices: &[[Column<S, V>; E]; K],
    inputs: &[Input<E, V>; K],
    n: usize,
) -> Column<S, V> {
    let mut sum = matrices[0][0];
    for i in 0..K {
        let Input { upwind, nodes, .. } = inputs[i];
        let term = product(
            &matrices[i],
            #[inline(always)]
            |k| upwind[n].as_flattened()[nodes[k]],
        );
        sum = if i == 0 { term } else { sum.plus(term) };
    }
    sum
}
