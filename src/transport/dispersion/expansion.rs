//! A time step as a sum of implicit Euler steps, which all share one matrix.
//!
//! An Euler step of length τ multiplies a mode e^(zt) by w = 1/(1 − τz). The generating function of
//! Laguerre's polynomials gives, for x = t/τ,
//!
//! e^(zt) = Σ Lₖ(x)·w·(1 − w)ᵏ.
//!
//! With s terms, adding Lₛ(x)·(1 − w)ˢ gives order s, and the exact start. For s = 1 that is the
//! θ-method with x = 1/θ. At a root of Lₛ nothing need be added, and the stiffest modes vanish:
//! Nørsett's restricted Padé approximation. Any x in between gives the state within the step.

use crate::transport::Scheme;

pub const MOST_TERMS: usize = 5;
/// The first root of L₅, and the one at which five terms are A-stable.
const FIRST_ROOT: f64 = 0.263_560_319_718_140_9;
const STABLE_ROOT: f64 = 3.596_425_771_040_722;

#[derive(Clone, Copy)]
pub struct Expansion {
    pub terms: usize,
    /// The x of a whole step.
    pub reach: f64,
    /// So many steps after a jump in the data end at x = 1. The midpoint rule would ring for ever
    /// without them, as Rannacher showed.
    pub damping_steps: usize,
}

impl Expansion {
    /// Of order five, and L-stable.
    pub const LONG: Self = Self { terms: MOST_TERMS, reach: STABLE_ROOT, damping_steps: 0 };

    pub fn of(scheme: Scheme) -> Self {
        match scheme {
            Scheme::ImplicitMidpoint => Self { terms: 1, reach: 2.0, damping_steps: 4 },
            Scheme::ImplicitEuler => Self { terms: 1, reach: 1.0, damping_steps: 0 },
            Scheme::Rk4 => Self::LONG,
        }
    }

    /// The weights of the state at the start, and then of each term.
    pub fn weights(&self, x: f64) -> [f64; 1 + MOST_TERMS] {
        let (mut weights, mut before, mut value) = ([0.0; 1 + MOST_TERMS], 0.0, 1.0);
        for (k, weight) in (0..self.terms).map(|k| k as f64).zip(&mut weights[1..]) {
            *weight = value;
            (before, value) = (value, ((2.0 * k + 1.0 - x) * value - k * before) / (k + 1.0));
        }
        // Past the first root the addition would let stiff modes swing within the step.
        if self.terms == 1 || x < FIRST_ROOT {
            weights[1..=self.terms].iter_mut().for_each(|weight| *weight -= value);
            weights[0] = value;
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_order;
    use nalgebra::Complex;

    fn factor(expansion: Expansion, z: Complex<f64>) -> Complex<f64> {
        let (w, weights) = (1.0 / (1.0 - z / expansion.reach), expansion.weights(expansion.reach));
        (0..expansion.terms)
            .map(|k| weights[k + 1] * w * (1.0 - w).powi(k as i32))
            .sum::<Complex<f64>>()
            + weights[0]
    }

    #[test]
    fn long_steps_have_order_five_and_damp_every_mode() {
        let error = |steps: i32| {
            (factor(Expansion::LONG, (-1.0 / f64::from(steps)).into()).re.powi(steps)
                - (-1.0_f64).exp())
            .abs()
        };
        assert_order("long steps", [4, 8, 16].map(error), 4.8..=5.2, 1e-9);
        let damping = |y: f64| factor(Expansion::LONG, Complex::new(0.0, y)).norm_sqr();
        assert!((-40..80).all(|k| damping(1.1_f64.powi(k)) <= 1.0 + 1e-13));
        assert!(damping(1e9) < 1e-14);
    }
}
