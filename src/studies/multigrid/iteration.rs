//! A cycle repeated on the model problem (section 6.2).

use super::hierarchy::unknowns;
use crate::estimator::Draw;
use crate::linalg::{Multigrid, PreconditionedSystem, combine, dot, gather, scatter};
use crate::studies::coarsening::Squares;
use crate::studies::image::Image;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

const REDUCTION: f64 = 1e-10;
const MAX_CYCLES: usize = 80;
/// No method comes back from corrections whose energy has grown this much.
const HOPELESS: f64 = 1e12;
/// Corrections that have grown over the last so many cycles are diverging, even if they fell at
/// first.
const RECENT_CYCLES: usize = 10;
const PICTURED_CYCLES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Converged,
    /// Still converging after the last cycle.
    Unfinished,
    Diverged,
}

#[derive(Serialize, Deserialize)]
pub struct History {
    /// The residual's norm at the start and after each cycle, as shares of the first.
    pub residuals: Vec<f64>,
    pub ending: Ending,
}

/// The model problem's right-hand side.
pub struct Load {
    b: Vec<f64>,
    /// The share of the first residual at which a run has converged.
    goal: f64,
}

impl Load {
    /// What head 1 on the left adds to the unknowns' equations.
    pub fn new(soil: &Squares) -> Self {
        let (nodes, stiffness, free) = (soil.side + 1, soil.stiffness(), unknowns(soil.side));
        let head: Vec<f64> = (0..nodes * nodes).map(|node| -f64::from(node % nodes == 0)).collect();
        let b = gather(&stiffness.product(&head), &free);
        // With a high contrast, the rounding of heads of size 1 leaves more than the usual goal.
        let diagonal: Vec<f64> = free.iter().map(|&node| stiffness.diagonal_entry(node)).collect();
        let rounding = f64::EPSILON * (dot(&diagonal, &diagonal) / dot(&b, &b)).sqrt();
        Self { b, goal: REDUCTION.max(rounding.min(1e-3)) }
    }
}

impl History {
    /// Starts from zero. Divergence is judged by the corrections' energy, which a convergent
    /// symmetric cycle shrinks every time. The residual's norm may grow for long stretches.
    pub fn of(multigrid: &mut Multigrid, Load { b, goal }: &Load) -> Self {
        let (mut x, mut residual) = (vec![0.0; b.len()], b.clone());
        let (initial, mut residuals, mut energies) = (dot(b, b).sqrt(), vec![1.0], Vec::new());
        loop {
            let (mut step, mut drop) = (x.clone(), residual.clone());
            multigrid.cycle(b, &mut x, &mut |_| {});
            multigrid.apply(&x, &mut residual);
            combine(-1.0, &mut residual, 1.0, b);
            combine(-1.0, &mut step, 1.0, &x);
            combine(1.0, &mut drop, -1.0, &residual);
            let (share, energy) = (dot(&residual, &residual).sqrt() / initial, dot(&step, &drop));
            residuals.push(share);
            energies.push(energy);
            let ending = match energies.len() {
                _ if share < *goal => Ending::Converged,
                _ if !energy.is_finite() || energy > HOPELESS * energies[0] => Ending::Diverged,
                MAX_CYCLES if energy > energies[MAX_CYCLES - 1 - RECENT_CYCLES] => Ending::Diverged,
                MAX_CYCLES => Ending::Unfinished,
                _ => continue,
            };
            return Self { residuals, ending };
        }
    }

    pub fn cycles(&self) -> usize {
        self.residuals.len() - 1
    }

    /// The mean factor (6.11), or `None` if the iteration diverged.
    pub fn rate(&self) -> Option<f64> {
        let cycles = self.cycles();
        (self.ending != Ending::Diverged)
            .then(|| libm::pow(self.residuals[cycles], 1.0 / cycles as f64))
    }
}

/// An error of noise on a long wave: at the start, and after each smoothing and each coarse
/// correction.
pub fn error_images(multigrid: &mut Multigrid, side: usize) -> Vec<Image> {
    let (free, step) = (unknowns(side), (side / 128).max(1));
    let mut error = vec![0.0; free.len()];
    Draw::new(0, 0, 0, false).fill(&mut error);
    for (error, &node) in error.iter_mut().zip(&free) {
        let [x, y] = [node % (side + 1), node / (side + 1)].map(|k| TAU * k as f64 / side as f64);
        *error += 1.5 * libm::sin(x) * libm::cos(y);
    }
    let mut images = Vec::new();
    let mut picture = |error: &[f64]| {
        let nodal = scatter(error, &free, (side + 1).pow(2));
        images.push(Image::new([side / step + 1; 2], |i, j| nodal[step * (j * (side + 1) + i)]));
    };
    picture(&error);
    // With no load the solution is zero, so the iterate is the error.
    let load = vec![0.0; free.len()];
    (0..PICTURED_CYCLES).for_each(|_| multigrid.cycle(&load, &mut error, &mut picture));
    images
}
