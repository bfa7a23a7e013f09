//! Randomise-then-optimise, after Bardsley, Solonen, Haario and Laine, in the space of the data.
//!
//! A free field z₀ and one standard normal e for each measurement become the soil z = z₀ + R·b,
//! where b solves
//!
//! b + g(z₀ + R·b) = e.
//!
//! If g is linear, z is an exact draw from the posterior. If it is not, the change of variables
//! from (z₀, e) to (z, b) gives the weight that makes up for that:
//!
//! w = √(det S)·exp(−½·rᵀS⁻¹r) / det(I + g′(z)·R), with r = g(z) − H·(z − μ).
//!
//! The prior is [tilted](super::tilt) first, which gives the weight one more factor.

use super::forward::{ForwardMap, ForwardPlan};
use super::linearisation::{LONGEST_STEP, Linearisation, add_combination, add_rows, largest};
use crate::error::Result;
use crate::estimator::{FAILED, LEAST_WEIGHT};
use crate::linalg::{bundle_products, dot};
use crate::model::noise::FieldSampler;
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// On each equation, in units of its measurement's error.
const TOLERANCE: f64 = 1e-3;
/// A sample fails after so many flow solves.
const MOST_SOLVES: usize = 80;
/// After so many steps that gain nothing, the true Jacobian is taken.
const SETBACKS: usize = 2;
/// Nearly the largest output that an estimator takes.
const LARGEST_LOG_WEIGHT: f64 = 100.0;

/// One thread's memory on one level, with its latest soil.
pub struct Conditioner {
    map: ForwardMap,
    /// `None` for plain weighting, which is the same with H = 0.
    linearisation: Option<Arc<Linearisation>>,
    deviation: f64,
    pub field: Vec<f64>,
    pub misfits: DVector<f64>,
    /// About 1 near the most probable soil; or [`FAILED`].
    pub weight: f64,
}

/// A value of b, with its field, its misfits g and its residual b + g − e.
struct Iterate {
    b: DVector<f64>,
    field: Vec<f64>,
    misfits: DVector<f64>,
    residual: DVector<f64>,
    /// The residual's squared norm in S⁻¹, which is about that of the step still to go.
    merit: f64,
}

/// One sample's equations.
struct Equations<'a> {
    map: &'a mut ForwardMap,
    linear: &'a Linearisation,
    deviation: f64,
    free: &'a [f64],
    errors: DVector<f64>,
    solves: usize,
}

impl Conditioner {
    pub fn new(plan: &ForwardPlan, linearisation: Option<Arc<Linearisation>>) -> Self {
        let (map, misfits) = (plan.whole_map(), DVector::zeros(0));
        Self { map, linearisation, deviation: plan.deviation, field: vec![], misfits, weight: 1.0 }
    }

    /// A sample that fails stays as it was drawn, without any weight.
    pub fn condition(&mut self, noise: &FieldSampler) -> Result<&[f64]> {
        let drawn = noise.values();
        let Some(linear) = self.linearisation.as_deref() else {
            drawn.clone_into(&mut self.field);
            self.misfits = self.map.misfits(drawn)?;
            self.weight = weight_of(-0.5 * self.misfits.norm_squared());
            return Ok(&self.field);
        };
        let (map, errors) = (&mut self.map, DVector::from_column_slice(&noise.errors));
        let free = &Vec::from_iter(drawn.iter().zip(&linear.shift).map(|(z, shift)| z + shift));
        let mut equations =
            Equations { map, linear, deviation: self.deviation, free, errors, solves: 0 };
        let root = linear.is_credible().then(|| equations.solve()).flatten();
        let found = root.and_then(|root| Some((equations.log_weight(&root)?, root)));
        (self.field, self.misfits, self.weight) = match found {
            Some((log_weight, root)) => (root.field, root.misfits, weight_of(log_weight)),
            None => (drawn.to_vec(), self.map.misfits(drawn)?, FAILED),
        };
        Ok(&self.field)
    }
}

/// The unit field of a sample: the sampler's latest, conditioned if there are measurements.
pub fn soil_of<'a>(
    noise: Option<&'a FieldSampler>,
    conditioner: Option<&'a mut Conditioner>,
) -> Result<Option<&'a [f64]>> {
    match (noise, conditioner) {
        (Some(noise), Some(conditioner)) => conditioner.condition(noise).map(Some),
        (noise, _) => Ok(noise.map(FieldSampler::values)),
    }
}

fn weight_of(logarithm: f64) -> f64 {
    libm::exp(logarithm.min(LARGEST_LOG_WEIGHT)).max(LEAST_WEIGHT)
}

impl Equations<'_> {
    /// `None` if the flow solve fails.
    fn evaluate(&mut self, b: DVector<f64>) -> Option<Iterate> {
        let mut field = self.free.to_vec();
        add_combination(&mut field, &self.linear.responses, &b);
        self.solves += 1;
        let misfits = self.map.misfits_near(&field, self.solves > 1).ok()?;
        let residual = &b + &misfits - &self.errors;
        let merit = self.linear.squared_norm(&residual);
        merit.is_finite().then_some(Iterate { b, field, misfits, residual, merit })
    }

    /// I + g′(z)·R, at the last iterate that was evaluated.
    fn jacobian(&mut self) -> DMatrix<f64> {
        let mut jacobian = DMatrix::identity(self.errors.len(), self.errors.len());
        self.map.gradients(0..self.errors.len(), |rows, bundles| {
            add_rows(&mut jacobian, rows, &bundle_products(bundles, &self.linear.responses))
        });
        jacobian
    }

    /// Broyden's method, from the solution of the linear model. A true Jacobian costs several flow
    /// solves, so it is taken only when the steps stop paying. The root is evaluated last.
    fn solve(&mut self) -> Option<Iterate> {
        let linear = self.linear;
        let b = &linear.precision * (&self.errors - &linear.offset - linear.linear_part(self.free));
        let mut here = self.evaluate(b)?;
        let mut inverse = linear.precision.clone();
        let (mut setbacks, mut is_exact) = (0, false);
        while here.residual.amax() > TOLERANCE {
            let mut step = self.shortened(-(&inverse * &here.residual));
            let mut next = self.evaluate(&here.b + &step);
            let is_lower = |next: &Iterate| next.merit < here.merit;
            // Newton's own direction leads downhill, if the step is short enough.
            while is_exact && !next.as_ref().is_some_and(is_lower) && self.solves < MOST_SOLVES {
                (step, setbacks) = (0.5 * step, SETBACKS);
                next = self.evaluate(&here.b + &step);
            }
            if self.solves >= MOST_SOLVES {
                return None;
            } else if let Some(next) = &next {
                self.update(&mut inverse, &step, &(&next.residual - &here.residual));
            }
            let lower = next.filter(is_lower);
            let has_moved = lower.is_some();
            (here, setbacks) = (lower.unwrap_or(here), setbacks + usize::from(!has_moved));
            is_exact = setbacks >= SETBACKS;
            if is_exact {
                if !has_moved {
                    here = self.evaluate(here.b)?;
                }
                (inverse, setbacks) = (self.jacobian().lu().try_inverse()?, 0);
            }
        }
        Some(here)
    }

    fn shortened(&self, step: DVector<f64>) -> DVector<f64> {
        let mut change = vec![0.0; self.free.len()];
        add_combination(&mut change, &self.linear.responses, &step);
        step * (LONGEST_STEP / (self.deviation * largest(&change))).min(1.0)
    }

    /// The least change to the inverse Jacobian, in the metric of S, that turns this `change` of
    /// the residual into its `step`.
    fn update(&self, inverse: &mut DMatrix<f64>, step: &DVector<f64>, change: &DVector<f64>) {
        let (dual, image) = (&self.linear.covariance * step, &*inverse * change);
        let (scale, row) = (dual.dot(&image).recip(), inverse.tr_mul(&dual));
        if scale.is_finite() {
            inverse.ger(scale, &(step - image), &row, 1.0);
        }
    }

    /// `None` for a determinant that is not positive: the equations then have further roots, and
    /// the weight does not hold.
    fn log_weight(&mut self, root: &Iterate) -> Option<f64> {
        let (linear, factors) = (self.linear, self.jacobian().lu());
        let pivots = factors.u().diagonal();
        let sign = factors.p().determinant::<f64>() * pivots.map(f64::signum).product();
        let log_determinant: f64 = pivots.iter().map(|pivot| libm::log(pivot.abs())).sum();
        let r = &root.misfits - linear.linear_part(&root.field);
        // Dividing by the weight of the most probable soil makes the levels' weights alike.
        let excess = linear.squared_norm(&r) - linear.squared_norm(&linear.offset);
        let tilt = dot(&linear.tilt, &root.field) - dot(&linear.tilt, &linear.mode);
        let log_weight = linear.log_determinant - log_determinant - 0.5 * excess - tilt;
        (sign > 0.0 && log_weight.is_finite()).then_some(log_weight)
    }
}
