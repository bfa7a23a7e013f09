//! The shift of the prior that makes the weights nearly equal.
//!
//! Most of the scatter of ln w is that of ln det J, with J = I + g′(z)·R, and most of that is
//! linear in z. So soils are drawn from the prior times exp(cᵀz), which has the mean μ + C·c, and
//! their weights take the factor exp(−cᵀz). That is exact for any c, and with c = −∇ ln det J it
//! cancels the linear part.

use super::forward::{ForwardMap, ForwardPlan};
use super::linearisation::{Linearisation, add_combination, largest};
use crate::error::Result;
use crate::linalg::combine;

/// The most that a finite difference changes ln k.
const STEP: f64 = 1e-2;

/// At the mode J is S, so the gradient is Σᵢ gᵢ″·(R·S⁻¹)ᵢ. Each term is a difference of gradients.
pub fn balancing_tilt(
    plan: &ForwardPlan,
    map: &mut ForwardMap,
    linear: &Linearisation,
) -> Result<Vec<f64>> {
    let mut tilt = vec![0.0; linear.mode.len()];
    for (row, gradient) in linear.gradients.iter().enumerate() {
        let mut field = vec![0.0; tilt.len()];
        add_combination(&mut field, &linear.responses, &linear.precision.column(row).into());
        let step = STEP / (plan.deviation * largest(&field));
        if !step.is_finite() {
            continue;
        }
        combine(step, &mut field, 1.0, &linear.mode);
        map.misfits(&field)?;
        map.gradients(row..row + 1, |_, moved| {
            for ((tilt, moved), before) in tilt.iter_mut().zip(moved).zip(gradient) {
                *tilt -= (moved[0] - before) / step;
            }
        });
    }
    Ok(tilt)
}
