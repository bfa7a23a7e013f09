//! Closed forms for strata along the flow of the unit flow cell. Each moves at its own κ, and ln κ
//! has mean 0.

use std::f64::consts::SQRT_2;

/// The mean of f over (0, 1), by the midpoint rule.
pub fn mean(f: impl Fn(f64) -> f64) -> f64 {
    (0..20_000).map(|k| f((f64::from(k) + 0.5) / 20_000.0)).sum::<f64>() / 20_000.0
}

/// P(κ < k)
pub fn below(k: f64, variance: f64) -> f64 {
    if variance == 0.0 {
        return f64::from(k > 1.0);
    }
    0.5 * libm::erfc(-k.ln() / (SQRT_2 * variance.sqrt()))
}

/// The share of the entering water that has crossed after this time. That water is weighted by κ,
/// which shifts the mean of ln κ by its variance.
pub fn arrived(time: f64, variance: f64) -> f64 {
    1.0 - below((-variance).exp() / time, variance)
}
