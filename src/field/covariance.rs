//! Correlation models, and a table that makes them cheap to integrate.

use serde::Serialize;
use std::f64::consts::PI;

/// A correlation function of the scaled distance r = √((Δx/λ₁)² + (Δy/λ₂)²).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Covariance {
    /// exp(−r^power)
    PoweredExponential { length: [f64; 2], power: f64 },
    /// 2^(1−ν)/Γ(ν)·z^ν·K_ν(z) with z = √(2ν)·r, where ν is the smoothness
    Matern { length: [f64; 2], smoothness: f64 },
}

impl Covariance {
    pub fn length(&self) -> [f64; 2] {
        let (Self::PoweredExponential { length, .. } | Self::Matern { length, .. }) = *self;
        length
    }

    /// The p for which the correlation falls like 1 − rᵖ at short distances.
    pub fn roughness(&self) -> f64 {
        match *self {
            Self::PoweredExponential { power, .. } => power,
            Self::Matern { smoothness, .. } => (2.0 * smoothness).min(2.0),
        }
    }

    pub fn correlation(&self, r: f64) -> f64 {
        match *self {
            Self::PoweredExponential { power, .. } => libm::exp(-libm::pow(r, power)),
            Self::Matern { smoothness, .. } => matern(smoothness, r),
        }
    }
}

/// Γ(ν)⁻¹·∫ t^(ν−1)·exp(−t − z²/4t) dt, which cannot overflow as z^ν·K_ν(z) does. In s = ln t the
/// integrand decays doubly exponentially, so the trapezoidal rule reaches rounding error.
fn matern(nu: f64, r: f64) -> f64 {
    let (quarter_z2, log_gamma) = (0.5 * nu * r * r, libm::lgamma(nu));
    let peak = 0.5 * (nu + (nu * nu + 4.0 * quarter_z2).sqrt());
    let step = (0.5 / (peak + quarter_z2 / peak).sqrt()).min(0.25);
    let term = |k: f64| {
        let s = libm::log(peak) + k * step;
        let t = libm::exp(s);
        libm::exp(nu * s - t - quarter_z2 / t - log_gamma)
    };
    let centre = term(0.0);
    let flank = |sign: f64| {
        let terms = (1..).map(|k| term(sign * f64::from(k)));
        terms.take_while(|&value| value > 1e-17 * centre).sum::<f64>()
    };
    step * (centre + flank(1.0) + flank(-1.0))
}

const TERMS: usize = 10;
/// Each octave of r² is cut into 2^2 pieces, told apart by the leading bits of its mantissa.
const PIECE_SHIFT: u32 = 52 - 2;
const SMALLEST_SQUARE: f64 = 1.0 / (1u128 << 80) as f64;
const NEGLIGIBLE: f64 = 1e-17;

/// A piecewise Chebyshev interpolant of a correlation in r², good to about 1e-13.
pub struct Correlation {
    pub length: [f64; 2],
    pieces: Vec<[f64; TERMS]>,
}

impl Correlation {
    pub fn new(covariance: &Covariance) -> Self {
        let angle = |k: usize| PI * (k as f64 + 0.5) / TERMS as f64;
        let cosines: [[f64; TERMS]; TERMS] =
            std::array::from_fn(|n| std::array::from_fn(|k| f64::cos(n as f64 * angle(k))));
        let mut pieces = Vec::new();
        // Beyond r = 1e15 even the roughest model is taken as uncorrelated.
        while piece_start(pieces.len()) < 1e30 {
            let (start, end) = (piece_start(pieces.len()), piece_start(pieces.len() + 1));
            let values = cosines[1]
                .map(|x| covariance.correlation((start + 0.5 * (x + 1.0) * (end - start)).sqrt()));
            if values[TERMS - 1] < NEGLIGIBLE {
                break;
            }
            let project = |cosines: [f64; TERMS]| {
                cosines.iter().zip(values).map(|(c, v)| c * v).sum::<f64>() * 2.0 / TERMS as f64
            };
            pieces.push(cosines.map(project));
        }
        Self { length: covariance.length(), pieces }
    }

    /// The scaled distance beyond which the correlation is zero to rounding.
    pub fn range(&self) -> f64 {
        piece_start(self.pieces.len()).sqrt()
    }

    pub fn at_offset(&self, [x, y]: [f64; 2]) -> f64 {
        self.at_squared((x / self.length[0]).powi(2) + (y / self.length[1]).powi(2))
    }

    #[inline]
    pub fn at_squared(&self, r2: f64) -> f64 {
        let bits = r2.max(SMALLEST_SQUARE).to_bits() - SMALLEST_SQUARE.to_bits();
        let Some(terms) = self.pieces.get((bits >> PIECE_SHIFT) as usize) else { return 0.0 };
        let within = (bits & ((1 << PIECE_SHIFT) - 1)) as i64;
        let x = within as f64 / (1u64 << (PIECE_SHIFT - 1)) as f64 - 1.0;
        // Clenshaw's recurrence.
        let step = |(b1, b2): (f64, f64), term: &f64| ((term - b2) + 2.0 * x * b1, b1);
        let (b1, b2) = terms[1..].iter().rev().fold((0.0, 0.0), step);
        0.5 * terms[0] + x * b1 - b2
    }
}

fn piece_start(piece: usize) -> f64 {
    f64::from_bits(SMALLEST_SQUARE.to_bits() + ((piece as u64) << PIECE_SHIFT))
}
