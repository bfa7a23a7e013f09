//! The scales of a plume where its concentration is observed.
//!
//! A mass sums over the plume, so the soil's randomness smooths it. A peak, an arrival or an
//! exceedance is found in each soil by itself, and so needs each soil's own plume resolved.

use super::feature::{Feature, Scope, allow_level, allow_level_or, level_for};
use super::points::{catchment, soil_around};
use super::scouting::Source;
use super::slow::{MIXING_RATE, RIPPLE_RATE};
use super::survey::Survey;
use super::transport::{
    DISPERSED_SHARE, Passage, levels_for_passage, more_dispersivity, more_steps, typical_journey,
    typical_passage,
};
use crate::estimator::LEVEL_COUNT;
use crate::mesh::{Point, difference, length};
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, phrase};
use crate::problem::Site;

/// In half of a plume's width.
const CELLS_ACROSS: f64 = 1.0;

/// How a source's plume has spread after going so far.
fn spread_over(setting: &Setting, source: &Source, way: f64) -> [f64; 2] {
    let (setup, speed) = (&setting.problem.transport, speed_of(source));
    setup.spread(way, if speed > 0.0 { way / speed } else { setup.end_time })
}

pub(super) fn distance_from(source: &Source, point: Point) -> f64 {
    let distances =
        source.particles.iter().map(|particle| length(difference(particle.start, point)));
    distances.fold(f64::INFINITY, f64::min)
}

pub(super) fn speed_of(source: &Source) -> f64 {
    let [way, time] = typical_journey(source);
    if way > 0.0 { way / time } else { 0.0 }
}

/// For an output that tells the inside of each plume from the outside.
pub fn outlines(&Survey { setting, sources, .. }: &Survey) -> Vec<Feature> {
    let outline = |source: &Source| {
        let across = spread_over(setting, source, typical_journey(source)[0])[1];
        let level =
            level_for(f64::hypot(0.5 * source.size, across), CELLS_ACROSS, source.cell_size);
        let name = phrase!("outline", "the outline of {name}", name = &source.name);
        Feature::new(Scope::Own, name, level, allow_level())
    };
    sources.iter().map(outline).collect()
}

/// For a quantity of this `label` that is read at a site. If it `reads_peak`, overshoots count.
pub fn features(survey: &Survey, site: Site, label: Phrase, reads_peak: bool) -> Vec<Feature> {
    let (setting, point) = (survey.setting, site.point(&survey.setting.problem));
    let passing =
        survey.sources.iter().flat_map(|source| passing(setting, source, point, reads_peak));
    let around = site.at.into_iter().flat_map(|at| soil_around(setting, label.clone(), at));
    passing.chain(around).chain(catchment(setting, survey.trials, site.well)).collect()
}

fn passing(setting: &Setting, source: &Source, point: Point, reads_peak: bool) -> Vec<Feature> {
    let (name, speed, half) = (&source.name, speed_of(source), 0.5 * source.size);
    let way = distance_from(source, point).max(half).min(typical_journey(source)[0]);
    let [along, across] = spread_over(setting, source, way);
    // The overshoot at a jump does not shrink with the cells, until they resolve its front.
    let is_jump = source.has_edges && reads_peak;
    let extent = source.window.map_or(half, |[opens, closes]| 0.5 * (closes - opens) * speed);
    let front = if is_jump { along } else { f64::hypot(extent, along) };
    if is_jump && front == 0.0 && speed > 0.0 {
        let remedy =
            phrase!("overshoots", "The scheme overshoots there. Give transport.dispersivity.");
        let peak = phrase!("sharp-peak", "the peak at the sharp edge of {name}", name);
        return vec![Feature::beyond_all_levels(Scope::Own, peak, remedy)];
    }
    let cell = source.cell_size.max(setting.mesh.cell_size_at(point));
    let (mut level, mut features) =
        (level_for(f64::hypot(half, across), CELLS_ACROSS, cell), Vec::new());
    if speed > 0.0 {
        let passage = Passage { time_moved: way / speed, ..typical_passage(source) };
        let disperses = setting.problem.transport.disperses();
        let share = if disperses { DISPERSED_SHARE } else { 0.5 * DISPERSED_SHARE };
        let [for_cells, for_steps] = levels_for_passage(setting, &passage, share * front / speed);
        level = level.max(for_cells);
        if for_steps < LEVEL_COUNT {
            let name = phrase!("step-at-site", "the time step as {name} passes a site", name);
            features.push(Feature::new(Scope::TimeStep, name, for_steps, more_steps()));
        }
    }
    let name = phrase!("passing-site", "{name} as it passes a site", name);
    features.push(Feature::new(Scope::Own, name, level, allow_level_or(more_dispersivity())));
    features
}

/// The largest α of what is read at a site.
pub fn fastest_rate(survey: &Survey) -> f64 {
    let is_sharp = survey.sources.iter().any(|source| source.has_edges);
    if is_sharp && !survey.setting.problem.transport.disperses() {
        RIPPLE_RATE
    } else {
        MIXING_RATE
    }
}

/// The concentration at a site in a soil that leads the pollutant there. A well dilutes it with all
/// that it pumps, and dispersion at most with all the water there is.
pub fn full_scale(survey @ &Survey { setting, .. }: &Survey, site: Site) -> f64 {
    let (problem, setup) = (&setting.problem, &setting.problem.transport);
    let water = match site.well {
        Some(well) => -problem.flow.wells[well].rate * setup.end_time,
        None if setup.disperses() => setup.capacity() * setting.thickness * setting.mesh.area(),
        None => 0.0,
    };
    let left = libm::exp(-setup.decay * setup.end_time);
    left * (survey.mass() / water)
        .clamp(0.0, f64::INFINITY)
        .min(setting.problem.concentrations().high)
}
