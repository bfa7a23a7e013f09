//! Time stepping for M·u′ + K·u = f, for several realisations side by side.
//!
//! The scheme is the two-stage SDIRK of order 2, which damps the graded mesh's stiff modes. Each
//! step has the flux's exact mean over it. Heat that came in long ago has been smoothed by the end,
//! so the steps double in length going back from there.

use super::flux::{Flux, Test, mean_over};
use super::plate::PlateMesh;
use crate::error::Result;
use crate::estimator::Draw;
use crate::linalg::Banded;
use std::f64::consts::FRAC_1_SQRT_2;

pub const LANES: usize = 8;
const GAMMA: f64 = 1.0 - FRAC_1_SQRT_2;
const STEPS_PER_DOUBLING: usize = 12;

pub type State = Vec<[f64; LANES]>;

/// Steps of one length, with M + γ·δt·K factorised.
struct Stretch {
    step: f64,
    count: usize,
    factor: Banded,
}

/// From the end backwards, each stretch's step and count.
pub fn stretches(time: f64, correlation_time: f64) -> Vec<(f64, usize)> {
    let (mut left, mut step, mut stretches) =
        (time, (correlation_time / 8.0).min(time / 32.0), Vec::new());
    while left > 1.5 * step * STEPS_PER_DOUBLING as f64 {
        stretches.push((step, STEPS_PER_DOUBLING));
        (left, step) = (left - step * STEPS_PER_DOUBLING as f64, 2.0 * step);
    }
    let count = (left / step).ceil();
    stretches.push((left / count, count as usize));
    stretches
}

pub struct Simulator {
    /// In the order of time.
    stretches: Vec<Stretch>,
    steps: Vec<Test>,
    /// λ times the hat function of each vertex on the surface.
    hats: Vec<Test>,
}

impl Simulator {
    pub fn new(
        mesh: &PlateMesh,
        diffusivity: f64,
        time: f64,
        correlation_time: f64,
    ) -> Result<Self> {
        let stretch = |(step, count): (f64, usize)| {
            let stiffness =
                mesh.stiffness.entries().map(move |(i, j, value)| (i, j, GAMMA * step * value));
            Ok(Stretch {
                step,
                count,
                factor: Banded::new(mesh.size(), mesh.mass.entries().chain(stiffness))?,
            })
        };
        let stretches: Vec<Stretch> = stretches(time, correlation_time)
            .into_iter()
            .rev()
            .map(stretch)
            .collect::<Result<_>>()?;
        let (mut steps, mut start) = (Vec::new(), 0.0);
        for step in stretches.iter().flat_map(|stretch| vec![stretch.step; stretch.count]) {
            steps.push(mean_over(start, start + step));
            start += step;
        }
        let hat = |i: usize| {
            let near = i.saturating_sub(1)..mesh.xs.len().min(i + 2);
            near.map(|k| (mesh.xs[k], if k == i { diffusivity } else { 0.0 })).collect()
        };
        Ok(Self { stretches, steps, hats: (0..mesh.xs.len()).map(hat).collect() })
    }

    /// The states after each step, for up to [`LANES`] draws.
    pub fn run(
        &self,
        mesh: &PlateMesh,
        flux: &Flux,
        draws: impl Iterator<Item = Draw>,
        mut watch: impl FnMut(&State),
    ) -> State {
        let loads: Vec<_> =
            draws.map(|draw| flux.integrals(draw, &self.steps, &self.hats)).collect();
        let [mut u, mut stage] = [(); 2].map(|()| vec![[0.0; LANES]; mesh.size()]);
        let steps =
            self.stretches.iter().flat_map(|stretch| std::iter::repeat_n(stretch, stretch.count));
        for (number, Stretch { step, factor, .. }) in steps.enumerate() {
            // (M + γ·δt·K)·to = M·from + γ·δt·f
            let implicit = |from: &State, to: &mut State| {
                for (row, sums) in to.iter_mut().enumerate() {
                    *sums = mesh.mass.row(row).fold([0.0; LANES], |sums, (column, value)| {
                        std::array::from_fn(|lane| sums[lane] + value * from[column][lane])
                    });
                }
                for (lane, load) in loads.iter().enumerate() {
                    to.iter_mut()
                        .zip(&load[number])
                        .for_each(|(sums, f)| sums[lane] += GAMMA * step * f);
                }
                factor.solve_lanes(to);
            };
            implicit(&u, &mut stage);
            for (stage, u) in stage.as_flattened_mut().iter_mut().zip(u.as_flattened()) {
                *stage = u + (1.0 - GAMMA) / GAMMA * (*stage - u);
            }
            implicit(&stage, &mut u);
            watch(&u);
        }
        u
    }
}
