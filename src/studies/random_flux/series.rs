//! The same white-noise variance by separation of variables, with no mesh. On the centre line
//!
//! V(y) = I·λ²·∫ [Σₘ Xₘ(0)²·exp(−2λkₘ²s)]·[Σₙ Yₙ(0)·Yₙ(y)·exp(−λkₙ²s)]² ds, from 0 to t,
//!
//! for the normalised cosines Xₘ and Yₙ that meet the Robin conditions.

use super::plate::Plate;
use crate::mesh::gauss_legendre;
use std::f64::consts::{FRAC_PI_2, PI};

/// Terms below exp(−this) are left out.
const NEGLIGIBLE: f64 = 30.0;

/// Wave numbers up to `most` with k·tan(k·length) = `robin`, each with 1/∫cos² over the length.
fn cosines(length: f64, robin: f64, most: f64) -> Vec<(f64, f64)> {
    let cosine = |n: usize| {
        let (mut low, mut high) = (0.0, FRAC_PI_2);
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            let is_below = (PI * n as f64 + middle) * middle.tan() < robin * length;
            *(if is_below { &mut low } else { &mut high }) = middle;
        }
        let angle = PI * n as f64 + high;
        (angle / length, 2.0 / (length * (1.0 + (2.0 * high).sin() / (2.0 * angle))))
    };
    (0..=(most * length / PI) as usize + 1).map(cosine).collect()
}

/// V/(I·λ²) at a positive depth. At the surface it is infinite.
pub fn unit_variance(plate: &Plate, time: f64, depth: f64) -> f64 {
    let lambda = plate.diffusivity;
    // Before this, no heat has reached the depth.
    let arrival = (depth * depth / (2.0 * lambda * NEGLIGIBLE)).min(time);
    let most = (NEGLIGIBLE / (lambda * arrival)).sqrt();
    let across = cosines(plate.half_width, plate.robin_sides / lambda, most);
    let down = cosines(plate.height, plate.robin_far / lambda, most);
    let integrand = |s: f64| {
        let decay = |k: f64| libm::exp(-lambda * k * k * s);
        let spread: f64 = across.iter().map(|&(k, norm)| 0.5 * norm * decay(k).powi(2)).sum();
        let reach: f64 = down.iter().map(|&(k, norm)| norm * (k * depth).cos() * decay(k)).sum();
        spread * reach * reach
    };
    // The integrand is smooth in ln s.
    let span = libm::log(time / arrival);
    let term = |(at, weight): (f64, f64)| {
        let s = arrival * libm::exp(at * span);
        weight * span * s * integrand(s)
    };
    gauss_legendre(64).into_iter().map(term).sum()
}
