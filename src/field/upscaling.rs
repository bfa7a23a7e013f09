//! The conductivity that a grid's flow solve misses, to second order in the field.
//!
//! A mode q of ln κ with the variance v raises the effective ln κ along x by v·(½ − Kₓqₓ²/q·Kq).
//! A grid has the mode only as its pixels' averages, which it joins by harmonic means. It gains
//!
//! v·sinc²θₓ·sinc²θᵧ·(cos²θₓ·(½ − Kₓsₓ²/s·Ks) − ½·sin²θₓ), with θ = q·h/2 and s = sin θ/h.
//!
//! In a rough field the difference is of first order in the pixel size h, and is most of the bias.

use super::Correlation;
use crate::mesh::{Point, dot, length};
use std::f64::consts::PI;

/// The spectrum is cut into rings, with so many to each doubling of |q|, and each into directions.
const RINGS_AN_OCTAVE: f64 = 4.0;
const DIRECTIONS: usize = 64;
/// In 1/h. A grid has all of the longer waves, and none of the shorter ones.
const WAVE_NUMBERS: [f64; 2] = [0.05, 50.0];
/// After so many radians of J₁ its integrand is faded out, which blurs |q| by a few per cent.
const FADE: f64 = 24.0;
const STEP: f64 = 0.125;

/// What ln κ lacks along x and along y, for a field of unit variance and a `conductivity` of
/// diag(Kₓ, Kᵧ). The correlation must not be tilted.
pub fn missed_conductivity(correlation: &Correlation, pixel: Point, conductivity: Point) -> Point {
    // In correlation lengths, where the spectrum is isotropic.
    let sides = [[pixel[0], 0.0], [0.0, pixel[1]]].map(|x| length(correlation.ellipse.scaled(x)));
    let weights = [0, 1].map(|k| conductivity[k] / (pixel[k] * pixel[k]));
    let of_ring = |radius: f64| {
        let angles = (0..DIRECTIONS).map(|k| 0.5 * PI * (k as f64 + 0.5) / DIRECTIONS as f64);
        let modes = angles.map(|angle| [libm::cos(angle) * sides[0], libm::sin(angle) * sides[1]]);
        modes.fold([0.0; 2], |sum, mode| {
            let missed = missed_of_mode(mode.map(|q| 0.5 * radius * q), weights);
            [0, 1].map(|k| sum[k] + missed[k] / DIRECTIONS as f64)
        })
    };
    let (growth, share_beyond) = (libm::exp2(RINGS_AN_OCTAVE.recip()), shares_beyond(correlation));
    let mut inner = WAVE_NUMBERS[0] / sides[0].max(sides[1]);
    let (mut missed, mut share) = ([0.0; 2], share_beyond(inner));
    while share != 0.0 {
        let is_last = inner * sides[0].min(sides[1]) > WAVE_NUMBERS[1];
        let beyond = if is_last { 0.0 } else { share_beyond(growth * inner) };
        let ring = of_ring(inner * growth.sqrt());
        missed = [0, 1].map(|k| missed[k] + (share - beyond) * ring[k]);
        (inner, share) = (growth * inner, beyond);
    }
    missed
}

/// For the `phases` θ, and the `weights` K/h².
fn missed_of_mode(phases: Point, weights: Point) -> Point {
    let [exact, on_grid] = [phases, phases.map(libm::sin)].map(|wave| wave.map(|x| x * x));
    let kept = on_grid[0] * on_grid[1] / (exact[0] * exact[1]);
    [0, 1].map(|k| {
        let gain = |wave: Point| 0.5 - weights[k] * wave[k] / dot(weights, wave);
        gain(exact) - kept * ((1.0 - on_grid[k]) * gain(on_grid) - 0.5 * on_grid[k])
    })
}

/// The share of the variance in modes beyond any radius Q: ∫ (1 − C(x/Q))·J₁(x) dx.
fn shares_beyond(correlation: &Correlation) -> impl Fn(f64) -> f64 {
    let nodes = (0..(2.5 * FADE / STEP) as u32).map(|k| STEP * (f64::from(k) + 0.5));
    let weight = |x: f64| STEP * libm::j1(x) * libm::exp(-(x / FADE).powi(4));
    let rule = Vec::from_iter(nodes.map(|x| (x, weight(x))));
    move |radius| {
        let lost = |x: f64| 1.0 - correlation.at_squared((x / radius).powi(2));
        rule.iter().map(|&(x, weight)| weight * lost(x)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::tests::{matern, powered, spherical};
    use crate::testing::assert_all_close;

    #[test]
    fn the_shares_are_those_of_materns_spectrum() {
        for (nu, radius) in [(0.5, 0.5), (0.5, 30.0), (0.2, 400.0), (1.5, 3.0)] {
            let share = shares_beyond(&Correlation::new(&matern([1.0; 2], nu)))(radius);
            let exact = (1.0 + radius * radius / (2.0 * nu)).powf(-nu);
            assert!((share / exact - 1.0).abs() < 0.01, "{share} is not {exact}");
        }
    }

    #[test]
    fn a_pixel_that_holds_all_of_the_soil_takes_gelhar_and_axness_s_tensor() {
        // Along x it is ½ − e/(1 + e), where e is the lengths' ratio once K is made isotropic.
        for (conductivity, e) in [([1.0; 2], 0.25), ([4.0, 1.0], 0.5), ([16.0, 1.0], 1.0)] {
            let correlation = Correlation::new(&spherical([4e-3, 1e-3]));
            let missed = missed_conductivity(&correlation, [1.0, 0.7], conductivity);
            let exact = 0.5 - e / (1.0 + e);
            assert!((missed[0] - exact).abs() + (missed[1] + exact).abs() < 5e-3, "{missed:?}");
        }
    }

    #[test]
    fn strata_get_the_arithmetic_and_the_harmonic_mean_of_what_a_pixel_hides() {
        let correlation = Correlation::new(&powered([1e12, 1.0], 1.0));
        for h in [0.02, 0.5, 4.0] {
            let hidden = 1.0 - 2.0 * (h - 1.0 + f64::exp(-h)) / (h * h);
            let missed = missed_conductivity(&correlation, [1.0, h], [1.0; 2]);
            assert_all_close(&missed.map(|x| x / hidden), &[0.5, -0.5], 0.01);
        }
    }

    #[test]
    fn what_a_grid_misses_of_an_exponential_field_is_of_first_order() {
        let correlation = Correlation::new(&powered([1.0, 0.4], 1.0));
        let per_size = |h: f64| missed_conductivity(&correlation, [h; 2], [1.0; 2]).map(|x| x / h);
        assert!(per_size(1e-3)[0] > 0.1);
        assert_all_close(&per_size(1e-3), &per_size(1e-5), 0.01);
    }
}
