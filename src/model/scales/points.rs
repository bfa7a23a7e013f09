//! The scales around points: how far they are from a wall, and what a well draws on.

use super::aquifer::nearest_exchange;
use super::feature::{Feature, Remedy, Scope, allow_level, allow_level_or, level_for};
use super::scouting::Trials;
use crate::mesh::{Point, Segment};
use crate::model::fields::{CLEAR_CELLS, CORRECTED_WELLS, wells_by_distance};
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, phrase};
use crate::problem::Well;
use std::cmp::Reverse;

/// From so many cells away, the mesh alone draws a well's cone.
const CELLS_TO_A_WELL: f64 = 4.0;
/// Across the stream that a well catches.
const CELLS_ACROSS_A_STREAM: f64 = 3.0;
/// A well's cone is that of uniform soil while the raster around it stays within this factor.
const UNIFORM_CONTRAST: f64 = 1.1;
/// A pixel is a wall if it holds this share of a mean row's or column's resistance.
const WALL_SHARE: f64 = 0.01;

fn move_the_point() -> Remedy {
    allow_level_or(phrase!("move-point", "move the point"))
}

/// The finest of those at the wells, and at other stresses that act at a point.
pub fn of_stresses(setting: &Setting) -> Option<Feature> {
    let points = setting.problem.stresses(true).into_iter().filter_map(|stress| stress.point());
    let walled = points.flat_map(|(name, at)| {
        let by_exchange = beside_exchange(setting, Scope::All, &name, at);
        by_exchange.into_iter().chain([beside_wall(setting, Scope::All, &name, at)])
    });
    walled.max_by_key(|feature| feature.level)
}

/// The finest of those at the measured heads, on which every output depends.
pub fn of_measurements(setting: &Setting) -> Option<Feature> {
    let measurements = setting.problem.measurements.iter().enumerate();
    let gauges = measurements.filter_map(|(k, of)| Some((of.citation(k), of.point()?)));
    let features = gauges.flat_map(|(name, at)| {
        let cone = cone_beside(setting, at).map(|cone| Feature { scope: Scope::All, ..cone });
        cone.into_iter().chain([beside_wall(setting, Scope::All, &name, at)])
    });
    features.max_by_key(Feature::needed_level)
}

/// The finest of the wells' cones, for the head at a point.
pub fn cone_beside(setting: &Setting, at: Point) -> Option<Feature> {
    let cone = |(rank, (k, well)): (usize, (usize, &Well))| {
        let mut level =
            level_for(well.distance_to(at), CELLS_TO_A_WELL, setting.mesh.cell_size_at(well.at));
        if rank < CORRECTED_WELLS {
            level = level.min(level_of_well_model(setting, well));
        }
        let remedy =
            phrase!("move-well", "move the well clear of the boundary and of jumps in the soil");
        let name = phrase!("cone", "the cone of {name}", name = format!("flow.wells[{k}]"));
        Feature::new(Scope::Own, name, level, allow_level_or(remedy))
    };
    let cones =
        wells_by_distance(&setting.problem.flow.wells, at).into_iter().enumerate().map(cone);
    cones.max_by_key(Feature::needed_level)
}

fn beside_wall(setting: &Setting, scope: Scope, name: &Phrase, at: Point) -> Feature {
    let [to_wall, to_pixel] = distances_to_walls(setting, at);
    let level = level_for(to_wall.min(to_pixel), CLEAR_CELLS, setting.mesh.cell_size_at(at));
    let name = match to_pixel < to_wall {
        true => phrase!("pixels-beside", "the raster’s pixels beside {name}", name),
        false => phrase!("wall-beside", "the wall beside {name}", name),
    };
    Feature::new(scope, name, level, move_the_point())
}

/// A cell that holds both a point and a river does not know how much of the point's water that
/// takes.
fn beside_exchange(setting: &Setting, scope: Scope, name: &Phrase, at: Point) -> Option<Feature> {
    let (gap, exchange) = nearest_exchange(setting, at)?;
    let level = level_for(gap, CLEAR_CELLS, setting.mesh.cell_size_at(at));
    let name =
        phrase!("exchange-beside", "the exchange “{exchange}” beside {name}", exchange, name);
    Some(Feature::new(scope, name, level, move_the_point()))
}

fn the(label: Phrase) -> Phrase {
    phrase!("the-quantity", "the {label}", label)
}

/// For a quantity of this `label` that reads a potential at a point.
pub fn wall_beside(setting: &Setting, label: Phrase, at: Point) -> Feature {
    beside_wall(setting, Scope::Own, &the(label), at)
}

/// For one that depends on the speed of the water there too.
pub fn soil_around(setting: &Setting, label: Phrase, at: Point) -> Vec<Feature> {
    let soil = phrase!("soil-at", "the soil at the point of {name}", name = the(label.clone()));
    let level = level_of_own_pixel(setting, at);
    let by_exchange = beside_exchange(setting, Scope::Own, &the(label.clone()), at);
    let own = Feature::new(Scope::Own, soil, level, move_the_point());
    [wall_beside(setting, label, at), own].into_iter().chain(by_exchange).collect()
}

/// The finest of these wells' catchments. A well that pumps Q from a flow q catches a stream Q/q
/// wide. While its cells are wider than that, they let water pass that the well would take.
pub fn catchment(
    setting: &Setting,
    trials: &Trials,
    wells: impl IntoIterator<Item = usize>,
) -> Option<Feature> {
    let of_well = |k: usize| {
        let name = phrase!("stream", "the stream that flow.wells[{k}] catches", k);
        let well = &setting.problem.flow.wells[k];
        let speed = match trials.median_speed(setting) {
            Ok(speed) => speed,
            Err(cause) => return Feature::unmeasured(Scope::Own, name, &cause),
        };
        let level = level_for(
            -well.rate / speed,
            CELLS_ACROSS_A_STREAM,
            setting.mesh.cell_size_at(well.at),
        );
        Feature::new(Scope::Own, name, level, allow_level())
    };
    wells.into_iter().map(of_well).min_by_key(|feature| Reverse(feature.needed_level()))
}

/// Water moves at the speed of its own pixel only if its cell holds no other. A point on the
/// border has none of its own, so there the search ends a few levels below the pixels.
fn level_of_own_pixel(setting: &Setting, at: Point) -> u32 {
    setting.soil.trend.pixels.as_ref().map_or(0, |pixels| {
        let (own, [width, height]) = (pixels.get(pixels.place(at)), pixels.grid.pixel_size());
        let clearance = pixels.distance_to(at, |k| (k / own).max(own / k) > UNIFORM_CONTRAST);
        level_for(clearance.max(width.min(height) / 8.0), 1.0, setting.mesh.cell_size_at(at))
    })
}

/// The well model needs uniform soil around the well's cells, and then two corrections of its own.
fn level_of_well_model(setting: &Setting, well: &Well) -> u32 {
    let (mesh, trend, at) = (&setting.mesh, &setting.soil.trend, well.at);
    let mut clearance = mesh.distance_to_boundary(at);
    for stroke in &setting.problem.permeability.strokes {
        clearance = clearance.min((stroke.distance_to(at) - stroke.radius).abs());
    }
    if let Some(pixels) = &trend.pixels {
        let own = pixels.get(pixels.place(at));
        clearance =
            clearance.min(pixels.distance_to(at, |k| (k / own).max(own / k) > UNIFORM_CONTRAST));
    }
    if let Some((gap, _)) = nearest_exchange(setting, at) {
        clearance = clearance.min(gap);
    }
    let heights = setting.problem.flow.aquifer.iter().flat_map(|of| [&of.bottom, &of.top]);
    for height in heights.filter(|height| !height.is_uniform()) {
        let pixel = height.grid(mesh.bounds()).map(|grid| grid.pixel_size());
        let size = mesh.cell_size_at(at);
        clearance = clearance.min(pixel.map_or(size, |[w, h]| w.min(h).max(size)));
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
/// First that of the strokes, and then that of the pixels which could be one.
fn distances_to_walls(setting: &Setting, at: Point) -> [f64; 2] {
    let walls = setting.problem.permeability.strokes.iter().filter(|stroke| stroke.factor < 1.0);
    let strokes = walls.map(|wall| (wall.distance_to(at) - wall.radius).max(2.0 * wall.radius));
    let pixels = setting.soil.trend.pixels.iter().map(|pixels| {
        let (grid, count) = (pixels.grid, pixels.values.len() as f64);
        let axis = usize::from(grid.shape[1] > grid.shape[0]);
        let row =
            grid.shape[axis] as f64 * pixels.values.iter().map(|k| 1.0 / k).sum::<f64>() / count;
        pixels.distance_to(at, |k| 1.0 / k >= WALL_SHARE * row).max(grid.pixel_size()[axis])
    });
    [strokes.fold(f64::INFINITY, f64::min), pixels.fold(f64::INFINITY, f64::min)]
}
