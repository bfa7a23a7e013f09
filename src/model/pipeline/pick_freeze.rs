//! The terms of Sobol' indices, by Jansen's pick-freeze estimators.
//!
//! A sample has the quantity a. A second, independent draw has b, and c is that of the first draw
//! with one factor taken from the second. Then
//!
//! - the variance is E[½·(a − b)²],
//! - what the factor explains alone is that less E[½·(b − c)²],
//! - and all that it has a part in is E[½·(a − c)²].
//!
//! The factors are the uncertain inputs, and last the random field as one.

use super::realisation::Realisation;
use crate::error::Result;
use crate::estimator::NEVER;
use crate::model::noise::FieldSampler;

/// One thread's second draw on one level.
pub struct PickFreeze {
    pub second: FieldSampler,
    mixed: Vec<f64>,
    /// b, and then c for each factor.
    quantities: Vec<f64>,
}

impl PickFreeze {
    pub fn new(second: FieldSampler) -> Self {
        Self { second, mixed: Vec::new(), quantities: Vec::new() }
    }

    /// Solves for b and every c. The realisation does not keep the `first` draw's fields.
    pub fn solve(&mut self, realisation: &mut Realisation, first: &FieldSampler) -> Result<()> {
        let (pixels, second) = (first.pixels(), self.second.values());
        let inputs = (pixels..second.len()).map(|place| place..place + 1);
        self.quantities.clear();
        self.quantities.push(realisation.first_quantity(second)?);
        for factor in inputs.chain((pixels > 0).then_some(0..pixels)) {
            first.values().clone_into(&mut self.mixed);
            self.mixed[factor.clone()].copy_from_slice(&second[factor]);
            self.quantities.push(realisation.first_quantity(&self.mixed)?);
        }
        Ok(())
    }

    /// As the estimator takes shares: the variance, and then each factor's first-order and total
    /// term, both alone and with the variance added.
    pub fn write_terms(&self, a: f64, terms: &mut [f64]) {
        if a == NEVER || self.quantities.contains(&NEVER) {
            return terms.fill(0.0);
        }
        let b = self.quantities[0];
        let variance = 0.5 * (a - b) * (a - b);
        terms[0] = variance;
        for (terms, c) in terms[1..].as_chunks_mut().0.iter_mut().zip(&self.quantities[1..]) {
            let (first_order, total) = ((c - a) * (b - 0.5 * (a + c)), 0.5 * (a - c) * (a - c));
            *terms = [first_order, first_order + variance, total, total + variance];
        }
    }
}
