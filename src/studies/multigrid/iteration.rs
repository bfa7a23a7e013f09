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
/// No method comes back from a residual that has grown this much.
const HOPELESS: f64 = 1e6;
/// A residual that has grown over the last so many cycles is diverging, even if it fell at first.
const RECENT_CYCLES: usize = 10;
const PICTURED_CYCLES: usize = 3;

/// The residual's norm at the start and after each cycle, as shares of the first.
#[derive(Serialize, Deserialize)]
pub struct Residuals(pub Vec<f64>);

impl Residuals {
    /// Starts from zero.
    pub fn of(multigrid: &mut Multigrid, b: &[f64]) -> Self {
        let (mut x, mut residual) = (vec![0.0; b.len()], vec![0.0; b.len()]);
        let (initial, mut shares) = (dot(b, b).sqrt(), vec![1.0]);
        while shares.len() <= MAX_CYCLES
            && (REDUCTION..HOPELESS).contains(&shares[shares.len() - 1])
        {
            multigrid.cycle(b, &mut x, &mut |_| {});
            multigrid.apply(&x, &mut residual);
            combine(-1.0, &mut residual, 1.0, b);
            shares.push(dot(&residual, &residual).sqrt() / initial);
        }
        Self(shares)
    }

    pub fn cycles(&self) -> usize {
        self.0.len() - 1
    }

    /// The mean factor (6.11), or `None` if the iteration diverged.
    pub fn rate(&self) -> Option<f64> {
        let (last, earlier) =
            (self.0[self.cycles()], self.0[self.cycles().saturating_sub(RECENT_CYCLES)]);
        // Rounding can hold a residual a little above the goal.
        let has_converged = last < 100.0 * REDUCTION;
        (has_converged || last < earlier.min(1.0))
            .then(|| libm::pow(last, 1.0 / self.cycles() as f64))
    }
}

/// What head 1 on the left adds to the unknowns' equations.
pub fn load(soil: &Squares) -> Vec<f64> {
    let nodes = soil.side + 1;
    let head: Vec<f64> = (0..nodes * nodes).map(|node| -f64::from(node % nodes == 0)).collect();
    gather(&soil.stiffness().product(&head), &unknowns(soil.side))
}

/// An error of noise on a long wave: at the start, and after each smoothing and each coarse correction.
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
