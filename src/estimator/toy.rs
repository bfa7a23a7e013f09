//! A model with known answers, for the estimator's tests.

use super::{Draw, Model};
use crate::error::Result;
use std::ops::RangeInclusive;

/// A model given by a formula in the level and two normals, with one detail: twice the quantity.
pub struct Toy<F> {
    pub formula: F,
    /// Added to coarse partners only, which breaks the coupling.
    pub coupling_error: f64,
    /// The cost on level 0.
    pub seconds: f64,
}

pub fn toy<F: Fn(u32, [f64; 2]) -> f64 + Send + Sync + 'static>(formula: F) -> Toy<F> {
    Toy { formula, coupling_error: 0.0, seconds: 1e-5 }
}

impl<F: Fn(u32, [f64; 2]) -> f64 + Send + Sync + 'static> Model for Toy<F> {
    type Workspace = ();

    fn levels(&self) -> RangeInclusive<u32> {
        0..=12
    }

    fn cost(&self, level: u32) -> f64 {
        self.seconds * f64::from(level).exp2()
    }

    fn workspace(&self, _: u32, _: bool) -> Result<()> {
        Ok(())
    }

    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        _: &mut (),
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut z = [0.0; 2];
        draw.fill_leading(&mut z);
        fine.copy_from_slice(&[1.0, 2.0].map(|factor| factor * (self.formula)(level, z)));
        if let Some(coarse) = coarse {
            coarse.copy_from_slice(
                &[1.0, 2.0]
                    .map(|factor| factor * (self.formula)(level - 1, z) + self.coupling_error),
            );
        }
        Ok(())
    }

    fn details(&self) -> usize {
        1
    }
}

pub fn h(level: u32) -> f64 {
    (-f64::from(level)).exp2()
}

/// Tends to N(1, 1) with α = 1 and β = 2.
pub fn first_order(level: u32, [a, b]: [f64; 2]) -> f64 {
    1.0 + a + h(level) * (1.0 + 0.5 * b)
}
