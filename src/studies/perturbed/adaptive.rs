//! Chooses h, J, P and N. The first three are settled on a few samples, since changing them throws
//! the samples away. N then gets what they leave of the tolerance.

use super::adjoint::Discretisation;
use super::bound::Bound;

/// The tolerance's shares for the mesh, the iteration and the truncation.
const SHARES: [f64; 3] = [0.33, 0.06, 0.06];
/// More samples find larger errors. Up to this share, adding samples is cheaper than starting
/// again.
const BEARABLE_SHARE: f64 = 0.7;
const FIRST_SAMPLES: usize = 32;
const PILOT_SAMPLES: usize = 128;
/// Along the unit square's side. The adjoint's stored series grows with its square.
pub const MAX_SQUARES: usize = 128;
pub const MAX_ITERATIONS: usize = 2000;
pub const MAX_TERMS: usize = 150;
pub const MAX_SAMPLES: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Controller {
    pub tolerance: f64,
    pub tau: f64,
    pub subdomains: usize,
    /// The cells, iterations and terms that the user has fixed.
    pub fixed: [Option<usize>; 3],
    pub fixed_samples: Option<usize>,
}

impl Controller {
    fn discretisation(&self, free: [usize; 3]) -> Discretisation {
        let most = [MAX_SQUARES / self.subdomains, MAX_ITERATIONS, MAX_TERMS];
        let [cells, iterations, terms] =
            [0, 1, 2].map(|k| self.fixed[k].unwrap_or(free[k].min(most[k])));
        Discretisation { cells, iterations, terms }
    }

    fn pilot(&self, samples: usize) -> usize {
        samples.min(PILOT_SAMPLES).min(self.fixed_samples.unwrap_or(MAX_SAMPLES))
    }

    pub fn first(&self) -> (Discretisation, usize) {
        (self.discretisation([2, 4, 1]), self.pilot(FIRST_SAMPLES))
    }

    /// The next round's discretisation and total samples, or `None` if this one is the last.
    pub fn after(
        &self,
        now: Discretisation,
        samples: usize,
        bound: &Bound,
    ) -> Option<(Discretisation, usize)> {
        let is_met = bound.largest <= self.tolerance;
        if is_met && self.fixed_samples.is_none_or(|fixed| fixed == samples) {
            return None;
        }
        let numerical: f64 = bound.numerical.iter().sum();
        let allowed = if samples > PILOT_SAMPLES { BEARABLE_SHARE } else { SHARES.iter().sum() };
        let refined = self.refined(now, bound);
        if numerical > allowed * self.tolerance && refined != now {
            return Some((refined, self.pilot(2 * samples)));
        }
        // F̃·(1 − F̃) is at most ¼.
        let left = (self.tolerance - 1.1 * numerical).max((1.0 - BEARABLE_SHARE) * self.tolerance);
        let needed = (0.5 * self.tau / left).powi(2).ceil() as usize;
        let target = self.fixed_samples.unwrap_or(needed.min(MAX_SAMPLES));
        (target > samples).then_some((now, target))
    }

    /// Raises each parameter whose error is over its share, by at most a doubling.
    fn refined(&self, now: Discretisation, bound: &Bound) -> Discretisation {
        let excess = [0, 1, 2].map(|k| bound.numerical[k] / (SHARES[k] * self.tolerance));
        let factors = [
            excess[0].sqrt(),
            1.0 + 0.25 * libm::log(excess[1]),
            1.0 + 0.25 * libm::log(excess[2]),
        ];
        let values = [now.cells, now.iterations, now.terms];
        self.discretisation([0, 1, 2].map(|k| match excess[k] {
            ..=1.0 => values[k],
            _ => (values[k] as f64 * factors[k].clamp(1.1, 2.0)).ceil() as usize,
        }))
    }
}
