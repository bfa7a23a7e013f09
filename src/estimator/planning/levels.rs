//! Which levels a run may have, and the first samples of each.

use crate::error::{Error, Result};
use crate::estimator::estimands::FIRST_BORROWER;
use crate::estimator::samples::Sampling;
use crate::estimator::{LEVEL_COUNT, Method, Outline, Settings, Stop};

/// On the two coarsest levels, which gives a variance to about 15%. Each level above takes half.
pub const PILOT_SAMPLES: u64 = 128;
/// A variance from fewer samples alone is not to be trusted.
const FEWEST_SAMPLES: u64 = 16;
/// Modelled seconds for one correction. A higher start must not spend its gain on first samples.
const LONGEST_QUASI_PILOT: f64 = 0.5;
const LONGEST_THRIFTY_PILOT: f64 = 0.05;

pub fn level_cap(run: &Sampling) -> u32 {
    let settings = &run.settings;
    let cap = settings.finest_level.or(settings.max_level).unwrap_or(*run.outline.levels.end());
    match settings.coarsest_level {
        Some(level) if settings.method == Method::Mc => level,
        _ if run.state.surveyed_bias.is_some() => run.finest(),
        level => cap.max(level.unwrap_or(0)).min(LEVEL_COUNT - 1),
    }
}

pub fn can_add_level(run: &Sampling) -> bool {
    run.finest() < level_cap(run)
        && next_pilot_work(run) * slowdown(run) <= 3600.0 * run.settings.max_core_hours
}

pub fn add_level(run: &mut Sampling) {
    let target = pilot_samples(run, run.state.tallies.len());
    run.state.tallies.push(run.new_tally(run.finest() + 1, true, target));
}

/// The first samples of the `position`th level in use.
pub fn pilot_samples(run: &Sampling, position: usize) -> u64 {
    let first = run.state.tallies.first().map_or(0, |tally| tally.level);
    pilot_samples_from(run, first, position)
}

/// The same, if the coarsest level were the `first`.
pub fn pilot_samples_from(run: &Sampling, first: u32, position: usize) -> u64 {
    if !run.outline.random {
        return 1;
    }
    let halved = PILOT_SAMPLES >> position.saturating_sub(1);
    if position == 0 || !run.splits_error_by_cost() {
        return halved.max(FEWEST_SAMPLES);
    }
    let level = (first + position as u32).min(LEVEL_COUNT - 1);
    let seconds = if run.is_thrifty() { LONGEST_THRIFTY_PILOT } else { LONGEST_QUASI_PILOT };
    let affordable = (seconds / run.outline.cost(level, true)) as u64;
    halved.max(FEWEST_SAMPLES).min(affordable).max(fewest_samples(run, level, position))
}

/// For an error that can be trusted. It takes fewer on a level that borrows its variance.
pub fn fewest_samples(run: &Sampling, level: u32, position: usize) -> u64 {
    let borrows = run.is_thrifty() && position >= FIRST_BORROWER;
    if borrows { run.usable_samples(level) } else { FEWEST_SAMPLES }
}

/// The modelled seconds for the first samples of one more level.
pub fn next_pilot_work(run: &Sampling) -> f64 {
    let samples = pilot_samples(run, run.state.tallies.len());
    samples as f64 * run.outline.cost(run.finest() + 1, true)
}

/// How many times as long the finest samples take as their cost says.
pub fn slowdown(run: &Sampling) -> f64 {
    run.outline.duration(run.finest(), false) / run.outline.cost(run.finest(), false)
}

/// Refuses fixed counts, or the first samples on fixed levels, that would take too long.
pub fn validate_work(settings: &Settings, outline: &Outline) -> Result<()> {
    let (field, seconds) = match (&settings.stop, settings.counted_levels()) {
        (Stop::Samples(counts), Some(levels)) => {
            let work = |(level, &count): (u32, &u64)| {
                count as f64 * outline.duration(level, level > levels.start)
            };
            ("estimator.samples", levels.clone().zip(counts).map(work).sum())
        }
        _ => {
            let first = settings.coarsest_level.unwrap_or(
                (*outline.levels.start()).min(settings.finest_level.unwrap_or(LEVEL_COUNT - 1)),
            );
            let work = |count: u64, level| {
                let samples = if outline.random { count as f64 } else { 1.0 };
                samples * outline.duration(level, false)
            };
            (
                "estimator",
                work(PILOT_SAMPLES, first)
                    .max(work(FEWEST_SAMPLES, settings.finest_level.unwrap_or(first))),
            )
        }
    };
    if seconds > 3600.0 * settings.max_core_hours {
        let why = format!(
            "these levels would take about {:.1e} core-hours; ask for less, or raise \
                 max_core_hours",
            seconds / 3600.0
        );
        return Err(Error::in_field(field, why));
    }
    Ok(())
}
