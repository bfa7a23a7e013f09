//! The scales around points: how far a head is from a well, and any point from a wall.

use super::{Feature, Scope, allow_level_or, level_for};
use crate::mesh::{Point, Segment};
use crate::model::Quantity;
use crate::model::SeepageModel;
use crate::model::outputs::head_probe::{CLEAR_CELLS, CORRECTED_WELLS, wells_by_distance};
use crate::phrase::{Phrase, phrase};
use crate::problem::Well;

/// From so many cells away, the mesh alone draws a well's cone.
const CELLS_TO_A_WELL: f64 = 4.0;
/// A well's cone is that of uniform soil while the raster around it stays within this factor.
const UNIFORM_CONTRAST: f64 = 1.1;
/// A pixel is a wall if it holds this share of a mean row's or column's resistance.
const WALL_SHARE: f64 = 0.01;

pub fn features(model: &SeepageModel) -> Vec<Feature> {
    let (wells, mut features) = (&model.problem.flow.wells, Vec::new());
    let move_the_point = || allow_level_or(phrase!("move-point", "move the point"));
    let beside_wall = |scope, name: &Phrase, at: Point| {
        let level = level_for(
            distance_to_wall(model, at),
            CLEAR_CELLS,
            model.coarsest_mesh.cell_size_at(at),
        );
        Feature::new(
            scope,
            phrase!("wall-beside", "the wall beside {name}", name),
            level,
            move_the_point(),
        )
    };
    let points = model.problem.stresses(true).into_iter().filter_map(|stress| stress.point());
    let walled = points.map(|(name, at)| beside_wall(Scope::All, &name, at));
    features.extend(walled.max_by_key(|feature| feature.level));
    for (number, quantity) in model.question.quantities().enumerate() {
        let (scope, name) = (
            Scope::Quantity(number),
            phrase!("the-quantity", "the {label}", label = quantity.label(&model.problem)),
        );
        if let Some(at) = quantity.start().or(quantity.site().and_then(|site| site.at)) {
            features.push(beside_wall(scope, &name, at));
            let level = level_of_own_pixel(model, at);
            features.push(Feature::new(
                scope,
                phrase!("soil-at", "the soil at the point of {name}", name = &name),
                level,
                move_the_point(),
            ));
        }
        let Quantity::Head { at } = *quantity else { continue };
        features.push(beside_wall(scope, &name, at));
        let cones =
            wells_by_distance(wells, at).into_iter().enumerate().map(|(rank, (k, well))| {
                let (name, distance) = (format!("flow.wells[{k}]"), well.distance_to(at));
                if distance == 0.0 {
                    let remedy = phrase!(
                        "give-radius",
                        "It has no finite value: give {name}.radius, or move the point.",
                        name = &name
                    );
                    let head =
                        phrase!("head-at-point-well", "the head at {name}, which is a point", name);
                    return Feature::beyond_all_levels(scope, head, remedy);
                }
                let by_mesh =
                    level_for(distance, CELLS_TO_A_WELL, model.coarsest_mesh.cell_size_at(well.at));
                let level = if rank < CORRECTED_WELLS {
                    by_mesh.min(level_of_well_model(model, well))
                } else {
                    by_mesh
                };
                let remedy = allow_level_or(phrase!(
                    "move-well",
                    "move the well clear of the boundary and of jumps in the soil"
                ));
                Feature::new(scope, phrase!("cone", "the cone of {name}", name), level, remedy)
            });
        features.extend(cones.max_by_key(Feature::needed_level));
    }
    features
}

/// Water moves at the speed of its own pixel only if its cell holds no other. A point on the
/// border has none of its own, so there the search ends a few levels below the pixels.
fn level_of_own_pixel(model: &SeepageModel, at: Point) -> u32 {
    model.soil.trend.pixels.as_ref().map_or(0, |pixels| {
        let (own, [width, height]) = (pixels.get(pixels.place(at)), pixels.grid.pixel_size());
        let clearance = pixels.distance_to(at, |k| (k / own).max(own / k) > UNIFORM_CONTRAST);
        level_for(clearance.max(width.min(height) / 8.0), 1.0, model.coarsest_mesh.cell_size_at(at))
    })
}

/// The well model needs uniform soil around the well's cells, and then two corrections of its own.
fn level_of_well_model(model: &SeepageModel, well: &Well) -> u32 {
    let (mesh, trend, at) = (&model.coarsest_mesh, &model.soil.trend, well.at);
    let mut clearance = mesh.distance_to_boundary(at);
    for stroke in &model.problem.permeability.strokes {
        clearance = clearance.min((stroke.distance_to(at) - stroke.radius).abs());
    }
    if let Some(pixels) = &trend.pixels {
        let own = pixels.get(pixels.place(at));
        clearance =
            clearance.min(pixels.distance_to(at, |k| (k / own).max(own / k) > UNIFORM_CONTRAST));
    }
    let own = mesh.cells_at(at).first().map(|&cell| trend.in_region(cell));
    for cell in (0..mesh.cell_count()).filter(|&cell| Some(trend.in_region(cell)) != own) {
        let sides = (0..3).map(|side| Segment(mesh.triangle(cell).side(side)).distance_to(at));
        clearance = sides.fold(clearance, f64::min);
    }
    level_for(clearance, CLEAR_CELLS, mesh.cell_size_at(at)) + 2
}

/// A cell that holds both a point and a wall does not know on which side the point is. The wall's
/// thickness stands in if it is larger, since resolving that settles the matter too.
fn distance_to_wall(model: &SeepageModel, at: Point) -> f64 {
    let walls = model.problem.permeability.strokes.iter().filter(|stroke| stroke.factor < 1.0);
    let strokes = walls.map(|wall| (wall.distance_to(at) - wall.radius).max(2.0 * wall.radius));
    let pixels = model.soil.trend.pixels.iter().map(|pixels| {
        let (grid, count) = (pixels.grid, pixels.values.len() as f64);
        let axis = usize::from(grid.shape[1] > grid.shape[0]);
        let row =
            grid.shape[axis] as f64 * pixels.values.iter().map(|k| 1.0 / k).sum::<f64>() / count;
        pixels.distance_to(at, |k| 1.0 / k >= WALL_SHARE * row).max(grid.pixel_size()[axis])
    });
    strokes.chain(pixels).fold(f64::INFINITY, f64::min)
}
