//! Fits a moving average ηᵢ = Σ aₖ·ξᵢ₊ₖ to a correlation (section 4).
//!
//! Interpolated linearly and shifted at random, a sequence with correlations γₖ and spacing h has
//! the correlation Σ γₖ·B(s/h − k), where B is the cubic B-spline. The fit is made for that, the
//! field that is used, and not for the sequence.

use nalgebra::{DMatrix, DVector};

/// Lags are in units of the correlation's range, which spans `order` + 2 spacings (theorem 4.2).
pub struct MovingAverage {
    pub coefficients: Vec<f64>,
}

fn b_spline(x: f64) -> f64 {
    ((2.0 - x.abs()).max(0.0).powi(3) - 4.0 * (1.0 - x.abs()).max(0.0).powi(3)) / 6.0
}

/// What γₖ and γ₋ₖ together add at a lag of so many spacings.
fn share(k: usize, spacings: f64) -> f64 {
    b_spline(spacings - k as f64) + if k > 0 { b_spline(spacings + k as f64) } else { 0.0 }
}

fn autocorrelation(a: &[f64], lag: usize) -> f64 {
    a.iter().zip(&a[lag..]).map(|(x, y)| x * y).sum()
}

impl MovingAverage {
    /// Matches `correlation` at the first `order` multiples of the spacing, and its `integral`,
    /// which decides the variance far from the surface. `None` if no moving average has those
    /// values.
    pub fn fit(order: usize, correlation: impl Fn(f64) -> f64, integral: f64) -> Option<Self> {
        let (size, spacing) = (order + 1, 1.0 / (order + 2) as f64);
        let conditions = DMatrix::from_fn(size, size, |lag, k| match (lag == order, k) {
            (true, 0) => spacing,
            (true, _) => 2.0 * spacing,
            (false, _) => share(k, lag as f64),
        });
        let wanted =
            |lag: usize, _| if lag == order { integral } else { correlation(lag as f64 * spacing) };
        let gamma = conditions.lu().solve(&DVector::from_fn(size, wanted))?;
        // Wilson's factorisation: Newton's method for Σ aᵢ·aᵢ₊ₖ = γₖ.
        let mut a = DVector::from_fn(size, |k, _| if k == 0 { gamma[0].sqrt() } else { 0.0 });
        for _ in 0..100 {
            let defect = DVector::from_fn(size, |k, _| gamma[k] - autocorrelation(a.as_slice(), k));
            if defect.norm() < 1e-12 {
                return Some(Self { coefficients: a.as_slice().into() });
            }
            let entry = |i: Option<usize>| i.and_then(|i| a.get(i)).copied().unwrap_or(0.0);
            let jacobian =
                DMatrix::from_fn(size, size, |k, i| entry(Some(i + k)) + entry(i.checked_sub(k)));
            a += jacobian.lu().solve(&defect)?;
        }
        None
    }

    pub fn spacing(&self) -> f64 {
        1.0 / (self.coefficients.len() + 1) as f64
    }

    /// Of the interpolated and shifted field.
    pub fn correlation(&self, lag: f64) -> f64 {
        let term =
            |k: usize| autocorrelation(&self.coefficients, k) * share(k, lag / self.spacing());
        (0..self.coefficients.len()).map(term).sum()
    }
}
