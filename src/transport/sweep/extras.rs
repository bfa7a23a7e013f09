//! Sources, decay and gauges in the sweep. They stay out of its hot loop, which most problems run
//! without them.

use super::Sweep;
use super::column::Padded;
use crate::transport::implicit::inverse;
use crate::transport::{Advection, Record, TransportProblem};
use nalgebra::{SMatrix, SVector};

pub fn cells_with_any(problem: &TransportProblem) -> Vec<bool> {
    let gauged = problem.gauges.iter().flat_map(|gauge| &gauge.0).map(|(cell, _)| *cell);
    let mut marks = vec![problem.decay > 0.0; problem.pore_volumes.len()];
    gauged.for_each(|cell| marks[cell] = true);
    problem.injections.iter().for_each(|source| marks[source.cell] = true);
    if marks.contains(&true) { marks } else { Vec::new() }
}

impl<const N: usize, const E: usize, const V: usize> Sweep<N, E, V> {
    /// The problem is linear, so what the cell's own sources make of a clean start is added.
    #[inline(never)]
    pub(super) fn add_sources(
        &self,
        advection: Advection,
        cell: usize,
        first_step: usize,
        stages: &mut [Padded<V>],
        rho: &mut [f64; N],
    ) {
        let (problem, dt) = (advection.problem, advection.problem.time_step);
        let rate = self.element.own_rate(advection, cell);
        let resolvent = inverse(SMatrix::identity() - rate * (self.method.theta * dt));
        let (sources, mut own) = (problem.injections_in(cell), SVector::<f64, N>::zeros());
        for (n, stage) in (first_step..).zip(stages) {
            let during = [n as f64 * dt, (n + 1) as f64 * dt];
            let added: f64 = sources.iter().map(|source| source.rate(during)).sum();
            let y = resolvent * own.add_scalar(self.tau_per_volume[cell] * added);
            for a in 0..N {
                stage[a / 4][a % 4] += self.inverse_theta * y[a];
                own[a] += self.inverse_theta * (y[a] - own[a]);
            }
        }
        (0..N).for_each(|a| rho[a] += own[a]);
    }
}

/// Adds a cell's part in the decay and in the gauges, from its padded stage values over θ.
#[inline(never)]
pub fn book(
    problem: &TransportProblem,
    theta: f64,
    cell: usize,
    (first_step, stages): (usize, &[f64]),
    record: &mut Record,
) {
    let stages = || stages.chunks_exact(problem.basis.len().next_multiple_of(4));
    let sum = |stage: &[f64], weights: &[f64]| -> f64 {
        theta * stage.iter().zip(weights).map(|(value, weight)| value * weight).sum::<f64>()
    };
    if problem.decay > 0.0 {
        let held: f64 = stages().map(|stage| sum(stage, &problem.basis.means)).sum();
        record.decayed += problem.decay * problem.time_step * problem.pore_volumes[cell] * held;
    }
    for (gauge, readings) in problem.gauges.iter().zip(&mut record.readings) {
        for (_, weights) in gauge.0.iter().filter(|(own, _)| *own == cell) {
            let each = readings[first_step..].iter_mut().zip(stages());
            each.for_each(|(reading, stage)| *reading += sum(stage, weights));
        }
    }
}
