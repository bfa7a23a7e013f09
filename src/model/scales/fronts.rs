//! The scales of the fronts that a concentration is read on: a faint edge, and a young one.

use super::feature::{Feature, Scope, allow_level_or, level_for};
use super::scouting::Source;
use super::sites::{distance_from, speed_of};
use super::survey::Survey;
use super::transport::{Passage, levels_for_passage, more_steps, typical_passage};
use crate::estimator::LEVEL_COUNT;
use crate::mesh::Point;
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, phrase};

/// A limit below this share of the source lies in the scheme's ripples, on the levels that do for
/// the plume's body.
const FAINT_SHARE: f64 = 0.01;
/// The steps may blur a young front by this share of its age.
const BLUR_SHARE: f64 = 0.35;
/// A young front reaches a site from so many of its widths away.
const REACH: f64 = 3.0;
/// The soil spreads a front over at least this share of its way.
const LEAST_WIDTH: f64 = 0.25;

/// Where each plume first passes a `limit`: at a site, or else anywhere at the end time.
///
/// A scheme runs ahead of a front, by a tail that falls by the factor e in about a cell or a step.
/// At the share e^(−z²/2) of the source, that is a small part of the way only once a cell is 1/z²
/// of it. On coarser levels the limit is passed at once, and they agree on that.
pub fn leading_edges(survey: &Survey, limit: f64, site: Option<Point>) -> Vec<Feature> {
    let (setting, setup) = (survey.setting, &survey.setting.problem.transport);
    let share = limit / setting.problem.concentrations().high;
    if !(0.0 < share && share < FAINT_SHARE) {
        return Vec::new();
    }
    let z = (-2.0 * libm::log(share)).sqrt();
    let edge = |source: &Source| {
        // The edge has gone v·t + b·√t.
        let (v, b) = (speed_of(source), z * setup.spread(speed_of(source), 1.0)[0]);
        let farthest = v * setup.end_time + b * setup.end_time.sqrt();
        let way = site
            .map_or(farthest, |at| distance_from(source, at).max(0.5 * source.size).min(farthest));
        let time = (2.0 * way / (b + (b * b + 4.0 * v * way).sqrt())).powi(2);
        let name = phrase!("faint-edge", "the faint edge of {name}", name = &source.name);
        let remedy = phrase!("higher-limit", "ask about a higher limit");
        // Long steps have no such tail, and need only follow the edge's own growth by the factor e.
        let blur = if setup.takes_long_steps() { 2.0 * time } else { time };
        resolving(setting, source, (name, remedy), [way, blur].map(|scale| scale / (z * z)), time)
    };
    survey.sources.iter().flat_map(edge).collect()
}

/// The front that each source sends out as it last opens or closes, at a site at the end time.
pub fn young_fronts(survey: &Survey, site: Point) -> Vec<Feature> {
    let (setting, setup) = (survey.setting, &survey.setting.problem.transport);
    let front = |source: &Source| {
        let switch =
            source.window?.into_iter().rfind(|&time| 0.0 < time && time < setup.end_time)?;
        let (age, speed) = (setup.end_time - switch, speed_of(source));
        let own = setup.spread(speed * age, age)[0].max(LEAST_WIDTH * speed * age);
        let width = own.max((distance_from(source, site) - speed * age).abs() / REACH);
        // A front is as wide as that at this age, or earlier.
        let time = age * width / own;
        let name = phrase!("young-front", "the latest front of {name}", name = &source.name);
        let remedy = phrase!("later-time", "ask about a later time");
        Some(resolving(setting, source, (name, remedy), [width, BLUR_SHARE * time], time))
    };
    survey.sources.iter().filter_map(front).flatten().collect()
}

/// The cells and the steps that blur a front by no more than this length and time, after it has
/// moved so long.
fn resolving(
    setting: &Setting,
    source: &Source,
    (name, remedy): (Phrase, Phrase),
    [length, time]: [f64; 2],
    time_moved: f64,
) -> Vec<Feature> {
    // Still water without diffusion has no front.
    if !(length > 0.0 && time.is_finite()) {
        return Vec::new();
    }
    let passage = Passage { time_moved, ..typical_passage(source) };
    let for_steps = levels_for_passage(setting, &passage, time)[1];
    let of_steps = phrase!("step-against", "the time step against {name}", name = &name);
    let steps = Feature::new(Scope::TimeStep, of_steps, for_steps, more_steps());
    let cells = Feature::new(
        Scope::Front,
        name,
        level_for(length, 1.0, source.cell_size),
        allow_level_or(remedy),
    );
    [cells].into_iter().chain((for_steps < LEVEL_COUNT).then_some(steps)).collect()
}
