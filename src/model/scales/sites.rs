//! The scales of a plume where its concentration is observed.
//!
//! A mass sums over the plume, so the soil's randomness smooths it. A peak, an arrival or an
//! exceedance is found in each soil by itself, and so needs each soil's own plume resolved.

use super::scouting::Source;
use super::transport::{
    DISPERSED_SHARE, levels_for_passage, more_dispersivity, more_steps, typical_journey,
    typical_passage,
};
use super::{Feature, Passage, Scope, allow_level, allow_level_or, level_for};
use crate::estimator::LEVEL_COUNT;
use crate::mesh::{difference, length};
use crate::model::SeepageModel;
use crate::phrase::phrase;

use crate::model::Quantity;
use crate::model::outputs::quantity::Site;

/// In half of a plume's width.
const CELLS_ACROSS: f64 = 1.0;

pub fn features(model: &SeepageModel, source: &Source) -> Vec<Feature> {
    let (problem, name, mut features) = (&model.problem, &source.name, Vec::new());
    let (setup, [whole_way, whole_time]) = (&problem.transport, typical_journey(source));
    let speed = if whole_way > 0.0 { whole_way / whole_time } else { 0.0 };
    let spread_over =
        |way: f64| setup.spread(way, if speed > 0.0 { way / speed } else { setup.end_time });
    let half = 0.5 * source.size;
    if model.question.outputs.exceedance_map.is_some() {
        let level =
            level_for(f64::hypot(half, spread_over(whole_way)[1]), CELLS_ACROSS, source.cell_size);
        features.push(Feature::new(
            Scope::Details,
            phrase!("outline", "the outline of {name}", name),
            level,
            allow_level(),
        ));
    }
    for (number, quantity) in model.question.quantities().enumerate() {
        let Some(point) = quantity.site().map(|site| site.point(problem)) else { continue };
        let nearest =
            source.particles.iter().map(|particle| length(difference(particle.start, point)));
        let way = nearest.fold(f64::INFINITY, f64::min).max(half).min(whole_way);
        let [along, across] = spread_over(way);
        // The overshoot at a jump does not shrink with the cells, until they resolve its front.
        let is_jump = source.has_edges && matches!(quantity, Quantity::PeakConcentration { .. });
        let extent = source.duration.map_or(half, |duration| 0.5 * duration * speed);
        let front = if is_jump { along } else { f64::hypot(extent, along) };
        let scope = Scope::Quantity(number);
        if is_jump && front == 0.0 && speed > 0.0 {
            let remedy =
                phrase!("overshoots", "The scheme overshoots there. Give transport.dispersivity.");
            let peak = phrase!("sharp-peak", "the peak at the sharp edge of {name}", name);
            features.push(Feature::beyond_all_levels(scope, peak, remedy));
            continue;
        }
        let cell = source.cell_size.max(model.coarsest_mesh.cell_size_at(point));
        let mut level = level_for(f64::hypot(half, across), CELLS_ACROSS, cell);
        if speed > 0.0 {
            let passage = Passage { time_moved: way / speed, ..typical_passage(source) };
            let share = if setup.disperses() { DISPERSED_SHARE } else { 0.5 * DISPERSED_SHARE };
            let [for_cells, for_steps] = levels_for_passage(model, &passage, share * front / speed);
            level = level.max(for_cells);
            if for_steps < LEVEL_COUNT {
                let name = phrase!("step-at-site", "the time step as {name} passes a site", name);
                features.push(Feature::new(Scope::TimeStep, name, for_steps, more_steps()));
            }
        }
        let remedy = allow_level_or(more_dispersivity());
        features.push(Feature::new(
            scope,
            phrase!("passing-site", "{name} as it passes a site", name),
            level,
            remedy,
        ));
    }
    features
}

/// The concentration at a site in a soil that leads the pollutant there. A well dilutes it with all
/// that it pumps, and dispersion at most with all the water there is.
pub fn full_scale(model: &SeepageModel, site: Site) -> f64 {
    let (problem, setup) = (&model.problem, &model.problem.transport);
    let water = match site.well {
        Some(well) => -problem.flow.wells[well].rate * setup.end_time,
        None if setup.disperses() => setup.capacity() * model.coarsest_mesh.area(),
        None => 0.0,
    };
    let left = libm::exp(-setup.decay * setup.end_time);
    left * (model.survey().mass / water)
        .clamp(0.0, f64::INFINITY)
        .min(model.problem.concentrations().high)
}
