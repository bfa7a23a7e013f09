//! The standard normal law.

use std::f64::consts::{SQRT_2, TAU};

/// φ(z)
pub fn normal_density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / TAU.sqrt()
}

/// Φ(z)
pub fn normal_probability(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// Φ⁻¹(p): Abramowitz and Stegun's 26.2.23, corrected by the inverse's Taylor series.
pub fn normal_quantile(p: f64) -> f64 {
    let tail = p.min(1.0 - p);
    let t = (-2.0 * libm::log(tail)).sqrt();
    let x = t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    let step = (0.5 * libm::erfc(x / SQRT_2) - tail) * TAU.sqrt() * libm::exp(0.5 * x * x);
    (x + step * (1.0 + step * (0.5 * x + step * (1.0 + 2.0 * x * x) / 6.0))).copysign(p - 0.5)
}

/// The same to 1.2e-9, by Acklam's rational function in all but the tails.
#[inline]
pub(super) fn quick_normal_quantile(p: f64) -> f64 {
    const ABOVE: [f64; 6] = [
        -39.696_830_286_653_76,
        220.946_098_424_520_5,
        -275.928_510_446_968_7,
        138.357_751_867_269,
        -30.664_798_066_147_16,
        2.506_628_277_459_239,
    ];
    const BELOW: [f64; 6] = [
        -54.476_098_798_224_06,
        161.585_836_858_040_9,
        -155.698_979_859_886_6,
        66.801_311_887_719_72,
        -13.280_681_552_885_72,
        1.0,
    ];
    let q = p - 0.5;
    if q.abs() > 0.475_75 {
        return normal_quantile(p);
    }
    let polynomial = |terms: &[f64; 6]| terms.iter().fold(0.0, |sum, term| sum * (q * q) + term);
    q * polynomial(&ABOVE) / polynomial(&BELOW)
}
