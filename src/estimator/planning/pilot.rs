//! The pilot run: the first samples of each level, and the choice of the coarsest one.

use super::forecast::Forecast;
use super::levels::{add_level, level_cap, pilot_samples};
use super::weights::coarsest_fits_poorly;
use crate::estimator::Tilt;
use crate::estimator::estimands::{Estimand, Mean};
use crate::estimator::samples::{LevelStatistics, Sampling};

/// Three levels give the two corrections that a rate needs.
const PILOT_CORRECTIONS: u32 = 2;
/// A higher start may cost this much more and still win, since near a tie it is the safer one.
const TIE_MARGIN: f64 = 1.05;
/// Under a tilt it is far safer. One heavy pair in a coarse correction can cost ten times the run.
const TILTED_TIE_MARGIN: f64 = 1.5;
/// Modelled. With dearer samples, a new pilot run would cost more than a better start can save.
const DEAREST_PILOT_SECONDS: f64 = 0.05;
/// Modelled, for one sample. A rare target alone moves the coarsest level to none that is dearer.
const CHEAP_SECONDS: f64 = 1e-4;
/// Modelled. A higher start is the safer one, and may always cost so much more.
const NEGLIGIBLE_SECONDS: f64 = 0.02;
/// What quasi-Monte Carlo typically gains on the coarsest level, once it has many samples.
const QUASI_GAIN: f64 = 4.0;

pub fn start_pilot(run: &mut Sampling) {
    let highest = level_cap(run).saturating_sub(PILOT_CORRECTIONS);
    let suggested = (*run.outline.levels.start()).min(highest);
    let first = run.settings.coarsest_level.unwrap_or(suggested);
    run.state.tallies.push(run.new_tally(first, false, pilot_samples(run, 0)));
    complete_pilot(run);
    run.state.piloting = run.settings.coarsest_level.is_none() && run.outline.random;
}

/// Asks for the levels and first samples that are missing, as they are after a deadline.
/// Returns whether any were.
pub fn complete_pilot(run: &mut Sampling) -> bool {
    let first = run.state.tallies[0].level;
    // Without noise, only a third correction can show that two agreed by chance.
    let corrections = PILOT_CORRECTIONS + u32::from(!run.outline.random);
    let last = run.settings.finest_level.unwrap_or(first + corrections);
    while run.finest() < last.min(level_cap(run)) {
        add_level(run);
    }
    for position in 0..run.state.tallies.len() {
        let (least, tally) = (pilot_samples(run, position), &mut run.state.tallies[position]);
        tally.target = tally.target.max(least);
    }
    run.has_work()
}

/// Drops the coarsest level if starting higher up is about as cheap, in the measure Σ √(V·C)
/// whose square is the total cost.
pub fn raise_coarsest_level(run: &mut Sampling) -> bool {
    let first = run.state.tallies[0].level;
    let last = first + 1 + PILOT_CORRECTIONS;
    if last > level_cap(run) || run.outline.cost(last, true) > DEAREST_PILOT_SECONDS {
        return false;
    }
    let levels = variances(run);
    let effort = |k: usize, variance: f64, paired: bool| {
        let gain = if run.is_quasi() && !paired { QUASI_GAIN } else { 1.0 };
        (variance / gain * run.outline.cost(first + k as u32, paired)).sqrt()
    };
    let from_below = |k: usize| (0..=k).map(|j| effort(j, levels[j][0], j > 0)).sum::<f64>();
    let directly = |k: usize| effort(k, levels[k][1], false);
    let margin = if cheap_tilt(run).is_some() { TILTED_TIE_MARGIN } else { TIE_MARGIN };
    let pays =
        |k: usize| directly(k) < margin * from_below(k) && !needs_dear_levels(run, &levels, k);
    if !((1..levels.len()).any(pays) || coarsest_fits_poorly(run)) {
        return false;
    }
    run.state.tallies.remove(0);
    run.state.tallies[0] = run.new_tally(first + 1, false, pilot_samples(run, 0));
    complete_pilot(run)
}

/// Whether a start so many levels higher takes more for its further corrections than it saves.
fn needs_dear_levels(run: &Sampling, variances: &[[f64; 2]], dropped: usize) -> bool {
    if !run.is_thrifty() {
        return false;
    }
    let mean = Mean::of(run, 0);
    Forecast::new(run, &mean.assess(), &mean.levels, variances).is_some_and(|forecast| {
        let work = |dropped| forecast.work(dropped, PILOT_CORRECTIONS, QUASI_GAIN);
        work(dropped) > TIE_MARGIN.powi(2) * work(0) + NEGLIGIBLE_SECONDS
    })
}

/// The run's tilt, if it may move the coarsest level up. That level needs thousands of samples for
/// its events at any tolerance.
fn cheap_tilt(run: &Sampling) -> Option<&Tilt> {
    let is_cheap = run.outline.cost(run.state.tallies[0].level + 1, false) <= CHEAP_SECONDS;
    run.state.tilt.as_deref().filter(|_| is_cheap)
}

/// Of each level's term, and of what it would be as the coarsest.
fn variances(run: &Sampling) -> Vec<[f64; 2]> {
    // At the normal score z, a tail's probability is z times as sensitive to a correction as the
    // mean.
    let gain = cheap_tilt(run).map_or(1.0, |tilt| tilt.shift.powi(2).max(1.0));
    let (mut variances, mut least) = (Vec::new(), 0.0);
    for LevelStatistics { summary, .. } in Mean::as_sampled(run, 0).levels {
        // A few samples of a skewed quantity can show far less spread than the corrections allow.
        let own = summary.variance;
        least = if variances.is_empty() { own.sqrt() } else { (least - own.sqrt()).max(0.0) };
        let fine = summary.fine_variance.max(least * least);
        variances.push([own.max((gain * own).min(fine)), fine]);
    }
    variances
}
