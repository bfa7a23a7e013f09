//! The scale of a well's catchment. A well that pumps Q from a flow q catches a stream Q/q wide.
//! While its cells are wider than that, they let water pass that the well would take.

use super::scouting::coarse_solver;
use super::{Feature, Scope, allow_level_or, level_for};
use crate::model::SeepageModel;
use crate::phrase::phrase;

/// Across that stream.
const CELLS_ACROSS: f64 = 3.0;

pub fn features(model: &SeepageModel) -> Vec<Feature> {
    let (problem, mut features) = (&model.problem, Vec::new());
    let mut asked: Vec<(Scope, usize)> =
        model.question.outputs.capture_map.iter().map(|map| (Scope::Details, map.well)).collect();
    for (number, quantity) in model.question.quantities().enumerate() {
        // Any well may end a journey.
        let any = quantity.well().is_none() && quantity.needs_tracking();
        for (k, well) in problem.flow.wells.iter().enumerate() {
            if well.rate < 0.0 && (any || quantity.well() == Some(k)) {
                asked.push((Scope::Quantity(number), k));
            }
        }
    }
    let Some(speed) = asked.first().and_then(|_| speed_in_median_soil(model)) else {
        return features;
    };
    for (scope, k) in asked {
        let well = &problem.flow.wells[k];
        let level =
            level_for(-well.rate / speed, CELLS_ACROSS, model.coarsest_mesh.cell_size_at(well.at));
        let feature = Feature::new(
            scope,
            phrase!("stream", "the stream that flow.wells[{k}] catches", k),
            level,
            allow_level_or(phrase!("smaller-domain", "use a smaller domain")),
        );
        // The finest of each scope speaks for all.
        match features.last_mut().filter(|last: &&mut Feature| last.scope == scope) {
            Some(last) if last.level < feature.level => *last = feature,
            Some(_) => {}
            None => features.push(feature),
        }
    }
    features
}

fn speed_in_median_soil(model: &SeepageModel) -> Option<f64> {
    let (mut solver, _) = coarse_solver(model).ok()?;
    solver.set_soil(None);
    solver.solve_flow().ok().map(|()| solver.flow().mean_speed(&solver.plan.mesh))
}
