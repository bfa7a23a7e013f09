//! The bias left on the finest level L.
//!
//! If each correction is r = 2^(−α) times the one before, those beyond L sum to |m_L|·r/(1 − r).
//! All depends on r, and there are two ways to know it. The bias is the larger of their results.
//!
//! - The finest means are usually mostly noise, so a fitted α would swing widely. [`weighted_tail`]
//!   averages over the rates that theory allows, by how well each explains the last corrections.
//! - Means that stand clear of their noise show r directly. [`measured_tail`] believes them however
//!   slowly they shrink, as they do at a singular corner.

use super::statistics::cautious_variances;
use crate::estimator::samples::LevelStatistics;
use std::f64::consts::FRAC_1_SQRT_2;

/// Coarser corrections say little about the finest level's rate.
const CORRECTIONS_USED: usize = 3;
/// The rates that are weighed, in tenths: from upwinding a jump to second order.
const RATES: std::ops::RangeInclusive<u8> = 5..=20;
/// The normal prior on α, which spans those rates.
const PRIOR_RATE: f64 = 1.25;
const PRIOR_DEVIATION: f64 = 0.5;
/// A mean may miss the power law by this share on level L, and by so much more on each level below.
const LEEWAY: f64 = 0.05;
const LEEWAY_PER_LEVEL: f64 = 0.15;
/// A larger χ² would underflow every weight.
const WORST_MISFIT: f64 = 1000.0;
/// The coarsest correction in use may still be far from the power law, so it counts at this ratio.
const SECOND_ORDER_RATIO: f64 = 0.25;
/// Half as much again as second order gives.
const SUDDEN_DROP: f64 = 1.5 / SECOND_ORDER_RATIO;
/// The α that is assumed of corrections that still grow.
const RATE_BEFORE_CONVERGENCE: f64 = 0.25;
/// A mean of so many standard errors gives a ratio to about a third.
const CLEAR_OF_NOISE: f64 = 4.0;
/// Corrections below this share of the quantity may be no more than the solver's own error.
const SOLVER_NOISE: f64 = 1e-7;
/// Roache's factor of safety for a rate that was observed on three meshes.
const SAFETY_FACTOR: f64 = 1.25;
/// From this ratio on, the sum depends so strongly on it that it counts as unknown,
const STALLED_RATIO: f64 = 0.95;
/// and only a tolerance that allows so many more corrections of the same size can be met.
const STALLED_TAIL: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub struct Bias {
    pub size: f64,
    /// The part of it that is not owed to the corrections' noise.
    pub evident: f64,
    /// Whether the finest correction is well below the one before, so that the tail is short.
    pub has_decayed: bool,
    /// The typical r/(1 − r), for outputs that borrow this decay.
    pub tail_factor: f64,
    pub pace: Pace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Normal,
    /// Clearly slower than α = ½, with this ratio.
    Slow(f64),
    /// Theory allows no more than this α, which is below ½.
    Limited(f64),
    /// The corrections hardly shrink, or grow, with this ratio.
    Stalled(f64),
}

#[derive(Clone, Copy)]
struct Correction {
    mean: f64,
    error: f64,
}

impl Correction {
    /// The ends of the size's 95% interval.
    fn least(&self) -> f64 {
        self.mean.abs() - 2.0 * self.error
    }

    fn most(&self) -> f64 {
        self.mean.abs() + 2.0 * self.error
    }
}

/// `None` without a correction to go by. No α above `fastest_rate` is assumed.
pub fn estimate(levels: &[LevelStatistics], fastest_rate: f64) -> Option<Bias> {
    let correction = |(level, variance): (&LevelStatistics, f64)| Correction {
        mean: level.summary.mean,
        error: (variance / level.summary.count).sqrt(),
    };
    let corrections = levels.iter().zip(cautious_variances(levels)).skip(1).map(correction);
    // From the finest level down.
    let last: Vec<Correction> = corrections.rev().take(CORRECTIONS_USED).collect();
    if last.is_empty() || levels.iter().any(|level| level.error_variance.is_nan()) {
        return None;
    }
    if last.iter().all(|correction| correction.most() == 0.0) {
        return Some(Bias {
            size: 0.0,
            evident: 0.0,
            has_decayed: true,
            tail_factor: 1.0,
            pace: Pace::Normal,
        });
    }
    let weighted = weighted_tail(&last, credible_rate(&last).min(fastest_rate));
    let solver_noise = SOLVER_NOISE * levels[levels.len() - 1].summary.fine_mean.abs();
    let measured = measured_tail(&last, solver_noise);
    let pace = match measured.map(|bias| bias.pace) {
        None | Some(Pace::Normal) if libm::exp2(-fastest_rate) > FRAC_1_SQRT_2 => {
            Pace::Limited(fastest_rate)
        }
        pace => pace.unwrap_or(Pace::Normal),
    };
    let bias = measured.filter(|bias| bias.size > weighted.size).unwrap_or(weighted);
    let is_noise = last[0].mean.abs() < CLEAR_OF_NOISE * last[0].error;
    let evident = if is_noise {
        measured.map_or(0.0, |bias| bias.size).max(weighted.evident)
    } else {
        bias.size
    };
    let has_decayed =
        matches!(last[..], [finest, next, ..] if finest.mean.abs() < 0.5 * next.least());
    Some(Bias { pace, evident, has_decayed, ..bias })
}

/// The root mean square of the tail over all rates, each cut down to `fastest_rate`.
fn weighted_tail(last: &[Correction], fastest_rate: f64) -> Bias {
    let [mut total, mut squares, mut evident, mut factors] = [0.0; 4];
    for alpha in RATES.map(|tenths| f64::from(tenths) / 10.0) {
        let (fitted, misfit) = fit(last, alpha);
        let prior = (alpha - PRIOR_RATE) / PRIOR_DEVIATION;
        let weight = libm::exp(-0.5 * (misfit.min(WORST_MISFIT) + prior * prior));
        let ratio = libm::exp2(-alpha.min(fastest_rate));
        // Whatever the fit says, no correction may be explained away by more than its error.
        let shrinking = [1.0, ratio, ratio * ratio.min(SECOND_ORDER_RATIO)];
        let carried = last.iter().zip(shrinking).map(|(c, share)| (c.mean.abs() - c.error) * share);
        let (carried, factor) = (carried.fold(0.0, f64::max), ratio / (1.0 - ratio));
        total += weight;
        squares += weight * (f64::hypot(fitted.mean, fitted.error).max(carried) * factor).powi(2);
        evident += weight * ((fitted.mean - fitted.error).max(carried) * factor).powi(2);
        factors += weight * factor;
    }
    let [size, evident] = [squares, evident].map(|squares| (squares / total).sqrt());
    Bias { size, evident, has_decayed: false, tail_factor: factors / total, pace: Pace::Normal }
}

/// Fits |m_(L−k)| = size·2^(αk) by least squares, and returns the size and χ².
fn fit(last: &[Correction], alpha: f64) -> (Correction, f64) {
    let on_finest_level = |(correction, k): (&Correction, i32)| {
        let growth = libm::exp2(alpha * f64::from(k));
        (
            correction.mean.abs() / growth,
            correction.error / growth,
            LEEWAY + LEEWAY_PER_LEVEL * f64::from(k),
        )
    };
    let scaled = || last.iter().zip(0..).map(on_finest_level);
    let scale = scaled().fold(0.0, |largest, (size, error, _)| size.max(error).max(largest));
    let weighted = |(size, error, leeway): (f64, f64, f64)| {
        (size / scale, 1.0 / ((error / scale).powi(2) + leeway * leeway))
    };
    let points = || scaled().map(weighted);
    let total: f64 = points().map(|(_, weight)| weight).sum();
    let size = points().map(|(size, weight)| size * weight).sum::<f64>() / total;
    let misfit = points().map(|(other, weight)| weight * (other - size).powi(2)).sum();
    (Correction { mean: scale * size, error: scale / total.sqrt() }, misfit)
}

/// The fastest decay that the corrections allow. A mean that changes sign or drops suddenly may
/// only be passing through zero, and gets first order, as does a single one.
fn credible_rate(last: &[Correction]) -> f64 {
    let [finest, next, ..] = last else { return 1.0 };
    let has_sign = |sign: f64| last.iter().any(|c| c.least() > 0.0 && c.mean * sign > 0.0);
    let drops = SUDDEN_DROP * finest.most() < next.least();
    if finest.least() > next.most() {
        RATE_BEFORE_CONVERGENCE
    } else if drops || (has_sign(1.0) && has_sign(-1.0)) {
        1.0
    } else {
        f64::INFINITY
    }
}

/// The tail for the ratio of the finest two corrections that are clear of noise and agree in sign.
fn measured_tail(last: &[Correction], solver_noise: f64) -> Option<Bias> {
    let is_clear = |c: &Correction| c.mean.abs() > (CLEAR_OF_NOISE * c.error).max(solver_noise);
    // A new level's few samples do not undo what the levels below have shown, unless they refute
    // it.
    let skipped = usize::from(!is_clear(&last[0]));
    let [upper, lower] = *last[skipped..].first_chunk()?;
    let observed = upper.mean / lower.mean;
    if !(is_clear(&upper) && is_clear(&lower) && observed > 0.0) {
        return None;
    }
    // One standard error off, so that noise alone seldom adds a level.
    let error = observed * f64::hypot(upper.error / upper.mean, lower.error / lower.mean);
    let ratio = observed - error;
    let size = upper.mean.abs() * ratio.min(1.0).powi(skipped as i32);
    if size > last[0].most() {
        return None;
    }
    let tail_factor = SAFETY_FACTOR * ratio / (1.0 - ratio);
    let (tail_factor, pace) = match ratio > FRAC_1_SQRT_2 {
        true if observed + error >= STALLED_RATIO => (STALLED_TAIL, Pace::Stalled(observed)),
        true => (tail_factor, Pace::Slow(observed)),
        false => (tail_factor, Pace::Normal),
    };
    let size = size * tail_factor;
    Some(Bias { size, evident: size, has_decayed: false, tail_factor, pace })
}

/// The bias of an output that decays like the first quantity, from its last two corrections.
pub fn tail_bias(tail_factor: f64, before_last: f64, last: f64) -> f64 {
    let decay = tail_factor / (1.0 + tail_factor);
    tail_factor * last.abs().max(decay * before_last.abs())
}
