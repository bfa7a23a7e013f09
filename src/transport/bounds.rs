//! Keeping a cell's polynomial within bounds.
//!
//! A polynomial lies between its least and its largest Bernstein coefficient, and its mean is
//! theirs. Up to degree 1 they are the nodal values.

use super::basis::barycentric;
use super::{Advection, Basis};
use crate::mesh::{Point, TriangleRule};
use nalgebra::DMatrix;

/// A mean that misses a bound by this share of the range does so by rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// The matrices that change a cell's nodal values to Bernstein coefficients, and back.
pub struct Bernstein {
    pub from_nodal: DMatrix<f64>,
    pub to_nodal: DMatrix<f64>,
}

impl Bernstein {
    pub fn new(basis: &Basis) -> Self {
        let n = basis.len();
        let factorial = |k: usize| (1..=k).product::<usize>() as f64;
        let polynomial = |b: usize, at: Point| {
            let factors = barycentric(at).into_iter().zip(basis.nodes[b]);
            let product: f64 = factors.map(|(x, k)| x.powi(k as i32) / factorial(k)).product();
            factorial(basis.degree) * product
        };
        let node = |a: usize| [1, 2].map(|k| basis.nodes[a][k] as f64 / basis.degree.max(1) as f64);
        // The inverse is the L² projection onto the Bernstein polynomials.
        let rule = TriangleRule::exact_to(2 * basis.degree).0;
        let moments = |other: &dyn Fn(usize, Point) -> f64| {
            let mean =
                |a, b| rule.iter().map(|&(at, w)| w * polynomial(a, at) * other(b, at)).sum();
            DMatrix::<f64>::from_fn(n, n, mean)
        };
        let inverse = super::basis::inverse_of_mass(moments(&polynomial));
        let mixed = moments(&|b, at| basis.value(b, at));
        let entry = |a, b| (0..n).map(|k| inverse[(a, k)] * mixed[(k, b)]).sum::<f64>();
        Self {
            // Its entries are multiples of a twelfth.
            from_nodal: DMatrix::from_fn(n, n, |a, b| (12.0 * entry(a, b)).round() / 12.0),
            to_nodal: DMatrix::from_fn(n, n, |a, b| polynomial(b, node(a))),
        }
    }

    /// Brings each cell into the range and keeps its mean. Returns the range that they then fill.
    pub fn limit(&self, nodal: &mut [f64], range: Interval) -> Interval {
        let (n, mut filled) = (self.to_nodal.nrows(), Interval::EMPTY);
        let (mut coefficients, weights) = (vec![0.0; n], vec![1.0 / n as f64; n]);
        let apply = |matrix: &DMatrix<f64>, x: &[f64], y: &mut [f64]| {
            (0..n).for_each(|a| y[a] = (0..n).map(|b| matrix[(a, b)] * x[b]).sum());
        };
        for cell in nodal.chunks_exact_mut(n) {
            apply(&self.from_nodal, cell, &mut coefficients);
            let mean = weighted(&coefficients, &weights);
            range.clip(&mut coefficients);
            range.move_mean(&mut coefficients, &weights, mean);
            filled = coefficients.iter().copied().fold(filled, Interval::including);
            apply(&self.to_nodal, &coefficients, cell);
        }
        filled
    }
}

impl Interval {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
    pub const ZERO: Self = Self { low: 0.0, high: 0.0 };

    pub fn including(self, value: f64) -> Self {
        Self { low: self.low.min(value), high: self.high.max(value) }
    }

    /// With all that enters through the boundary in this flow.
    pub fn with_inflow(self, advection: Advection) -> Self {
        let Advection { mesh, problem, flux, .. } = advection;
        let is_held = |cell, side| advection.inlet(cell, side).is_some_and(|of| of.held.is_some());
        let entering = (mesh.boundary.iter())
            .filter(|at| flux[at.cell][at.side] < 0.0 || is_held(at.cell, at.side));
        let inlets = entering.map(|side| advection.inlet(side.cell, side.side));
        let end_time = problem.steps as f64 * problem.time_step;
        let means = inlets.flat_map(|inlet| inlet.map_or([0.0; 2], |inlet| inlet.means(end_time)));
        means.fold(self, Self::including)
    }

    /// NaN stays, so that it reaches the result and is refused there.
    #[inline(always)]
    pub fn clip(self, coefficients: &mut [f64]) {
        for value in coefficients {
            *value = if *value < self.low { self.low } else { *value };
            *value = if *value > self.high { self.high } else { *value };
        }
    }

    /// Draws coefficients that are in the range towards one end of it, until their weighted mean is
    /// `target`. For a target out of the range they all take its value.
    #[inline(always)]
    pub fn move_mean(self, coefficients: &mut [f64], weights: &[f64], target: f64) {
        let mean = weighted(coefficients, weights);
        let end = if target < mean { self.low } else { self.high };
        if self.low < target && target < self.high {
            let scale = (target - end) / (mean - end);
            coefficients.iter_mut().for_each(|value| *value = end + scale * (*value - end));
        } else {
            let nearest = if target <= self.low { self.low } else { self.high };
            let is_rounding = (target - nearest).abs() <= ROUNDING * (self.high - self.low);
            coefficients.fill(if is_rounding { nearest } else { target });
        }
    }
}

#[inline(always)]
pub fn weighted(coefficients: &[f64], weights: &[f64]) -> f64 {
    coefficients.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}
