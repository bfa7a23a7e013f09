//! Importance sampling: a law of the noise under which a rare event is common.
//!
//! A model reads some [covariates](super::Model::covariates) off its noise, each linear in it. So
//! a sum of them, once it is standardised, is one standard normal t. A tilt shifts t and leaves the
//! rest of the noise alone. The weight φ(t)/q(t) then makes up for its new density q exactly,
//! however the sum was chosen.

use super::normal::{normal_probability, normal_quantile};
use serde::{Deserialize, Serialize};

/// A mixture takes these shares of the shift equally often. The first two keep every weight below
/// 4, and with it the errors of all other outputs. Most of the rest fall short of the event's
/// middle, since its heaviest samples are those that reach it with little help from the tilt.
const MIXTURE: [f64; 8] = [0.0, 0.0, 0.5, 0.65, 0.75, 0.8, 0.9, 1.05];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Tilt {
    /// The factor of each covariate in the sum.
    pub pattern: Vec<f64>,
    /// In standard deviations of the sum.
    pub shift: f64,
    /// Whether the samples take shares of the shift, and not all of it.
    pub mixed: bool,
}

impl Tilt {
    /// Turns a standard normal into t, and gives its weight. Evenly spread normals stay so within
    /// each part of a mixture.
    pub fn apply(&self, normal: f64) -> (f64, f64) {
        let shares = if self.mixed { &MIXTURE[..] } else { &[1.0] };
        let parts = shares.len() as f64;
        let place = (parts * normal_probability(normal)).min(parts.next_down());
        let t =
            normal_quantile(place.fract().max(f64::EPSILON)) + self.shift * shares[place as usize];
        let likelihood =
            |share: &f64| libm::exp(share * self.shift * (t - 0.5 * share * self.shift));
        (t, parts / shares.iter().map(likelihood).sum::<f64>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_weights_give_back_the_normal_law() {
        let (tilt, count) = (Tilt { pattern: Vec::new(), shift: 5.0, mixed: true }, 80_000);
        let drawn =
            (0..count).map(|k| tilt.apply(normal_quantile((k as f64 + 0.5) / count as f64)));
        let drawn: Vec<(f64, f64)> = drawn.collect();
        for x in [-1.0, 0.0, 2.0, 5.2] {
            let beyond: f64 = drawn.iter().filter(|(t, _)| *t > x).map(|(_, weight)| weight).sum();
            assert_close(beyond / count as f64 / normal_probability(-x), 1.0, 1e-3);
        }
        assert!(drawn.iter().all(|&(_, weight)| weight <= 4.0));
    }
}
