//! Realisations of the flux P(t, x), less its mean, as integrals against test functions.
//!
//! Both kinds are Σ ξᵢⱼ·pᵢ(t)·qⱼ(x) with independent ξ. So the integral against a product of two
//! test functions needs one set of weights for each axis.

use super::moving_average::MovingAverage;
use crate::estimator::{Draw, normal_quantile};
use crate::linalg::{combine, dot};
use std::f64::consts::SQRT_2;

/// A function that is linear between these places and values, and zero outside them.
pub type Test = Vec<(f64, f64)>;

/// The test function that gives the mean over an interval.
pub fn mean_over(start: f64, end: f64) -> Test {
    vec![(start, 1.0 / (end - start)), (end, 1.0 / (end - start))]
}

pub enum Law {
    /// Gaussian noise, filtered, interpolated linearly (4.3) and shifted at random (4.4).
    MovingAverage(MovingAverage),
    /// On with this probability and otherwise off, independently on each cell of a fixed grid.
    OnOff(f64),
}

pub struct Flux {
    pub law: Law,
    /// The standard deviation of a moving average, or the flux when it is on.
    pub amplitude: f64,
    /// ε along time and along the surface.
    pub ranges: [f64; 2],
    /// Where each of the two axes starts and ends.
    pub extents: [[f64; 2]; 2],
}

/// A test function's integrals against the pᵢ, from i = `first` on.
struct Weights {
    first: usize,
    values: Vec<f64>,
}

impl Flux {
    fn filter(&self) -> &[f64] {
        match &self.law {
            Law::MovingAverage(average) => &average.coefficients,
            Law::OnOff(_) => &[1.0],
        }
    }

    fn spacing(&self, axis: usize) -> f64 {
        match &self.law {
            Law::MovingAverage(average) => self.ranges[axis] * average.spacing(),
            Law::OnOff(_) => self.ranges[axis],
        }
    }

    /// How many ξ lie along an axis.
    pub fn noise_count(&self, axis: usize) -> f64 {
        let [start, end] = self.extents[axis];
        ((end - start) / self.spacing(axis)).ceil() + 4.0 + self.filter().len() as f64
    }

    /// I = ∫∫E{P(t, x)·P(t + s, x + r)} ds dr
    pub fn intensity(&self) -> f64 {
        let variance = match self.law {
            Law::MovingAverage(_) => self.filter().iter().sum::<f64>().powi(4),
            Law::OnOff(probability) => probability * (1.0 - probability),
        };
        self.amplitude.powi(2) * variance * self.spacing(0) * self.spacing(1)
    }

    fn weights(&self, axis: usize, shift: f64, test: &Test) -> Weights {
        let spacing = self.spacing(axis);
        let origin = (self.extents[axis][0] / spacing).floor() - shift;
        let in_spacings = |at: f64| (at / spacing - origin).max(0.0);
        let (first, last) =
            (in_spacings(test[0].0) as usize, in_spacings(test[test.len() - 1].0) as usize);
        let mut integrals = vec![0.0; last - first + 2];
        for piece in test.windows(2) {
            let [(start, from), (end, to)] =
                [piece[0], piece[1]].map(|(at, value)| (in_spacings(at), value));
            for cell in start as usize..end.ceil() as usize {
                let (low, high) = (start.max(cell as f64), end.min(cell as f64 + 1.0));
                // Two Gauss points are exact for a product of linear functions.
                for sign in [-1.0, 1.0] {
                    let at = 0.5 * (low + high + sign * (high - low) / 3.0_f64.sqrt());
                    let value = 0.5
                        * (high - low)
                        * spacing
                        * (from + (to - from) * (at - start) / (end - start));
                    let rising =
                        if matches!(self.law, Law::OnOff(_)) { 0.0 } else { at - cell as f64 };
                    integrals[cell - first] += (1.0 - rising) * value;
                    integrals[cell - first + 1] += rising * value;
                }
            }
        }
        let mut values = vec![0.0; integrals.len() + self.filter().len() - 1];
        for (k, &coefficient) in self.filter().iter().enumerate() {
            combine(1.0, &mut values[k..][..integrals.len()], coefficient, &integrals);
        }
        Weights { first, values }
    }

    /// ∫∫P·f(t)·g(x) for each f in `times` and each g in `places`. The same draw gives the same
    /// realisation, whatever the test functions.
    pub fn integrals(&self, mut draw: Draw, times: &[Test], places: &[Test]) -> Vec<Vec<f64>> {
        let [times, places] = [(0, times), (1, places)].map(|(axis, tests)| {
            let uniform = 0.5 * libm::erfc(draw.normal() / SQRT_2);
            let shift = if matches!(self.law, Law::OnOff(_)) { 0.0 } else { uniform };
            tests.iter().map(|test| self.weights(axis, shift, test)).collect::<Vec<_>>()
        });
        let mut integrals = vec![vec![0.0; places.len()]; times.len()];
        let (mut noise, mut tested) =
            (vec![0.0; self.noise_count(1) as usize], vec![0.0; places.len()]);
        for row in 0..self.noise_count(0) as usize {
            draw.fill(&mut noise);
            if let Law::OnOff(probability) = self.law {
                let threshold = normal_quantile(probability);
                noise.iter_mut().for_each(|xi| *xi = f64::from(*xi < threshold) - probability);
            }
            for (value, place) in tested.iter_mut().zip(&places) {
                *value = self.amplitude
                    * dot(&place.values, &noise[place.first..][..place.values.len()]);
            }
            for (sums, time) in integrals.iter_mut().zip(&times) {
                if let Some(&weight) = time.values.get(row.wrapping_sub(time.first)) {
                    combine(1.0, sums, weight, &tested);
                }
            }
        }
        integrals
    }
}
