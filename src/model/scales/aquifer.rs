//! The scales of an aquifer: its exchanges, its wells' areas, and the rasters of its layer.

use super::feature::{Feature, Scope, allow_level, allow_level_or, level_for};
use super::raster;
use crate::input::shown;
use crate::mesh::{Bounds, Grid, Point};
use crate::model::inputs::{Needs, Setting};
use crate::phrase::phrase;
use crate::problem::Distributed;
use crate::problem::stresses::exchange::Exchange;
use std::collections::HashSet;

/// Along an area, and along a line, which bends.
const CELLS_ALONG: [f64; 2] = [2.0, 4.0];
/// A bed gives its water within about the leakage length √(T/C) of its edge. Much wider cells make
/// it a fixed head on every level, and so hide the resistance of that rim.
const CELLS_IN_A_RIM: f64 = 0.5;
/// A rim of this share of the domain is not worth the levels that it would take.
const NEGLIGIBLE_RIM: f64 = 0.005;
/// A raster's variance within the cells, and its largest range in one, as shares of its size.
const HIDDEN_VARIANCE: f64 = 0.005;
const HIDDEN_RANGE: f64 = 0.5;
/// In cells: the furthest that a line can be from the middles of the edges.
const EDGE_OFFSET: f64 = 0.25;
/// Of the entries of one name.
const MOST_SEEN: usize = 64;
/// No run goes further.
const DEEPEST_SEARCH: u32 = 12;

pub fn features(setting: &Setting, needs: &Needs) -> Vec<Feature> {
    let finest = |all: Vec<Feature>| all.into_iter().max_by_key(Feature::needed_level);
    let all = [of_exchanges(setting), of_wells(setting)].into_iter().filter_map(finest);
    all.chain(of_rasters(setting, needs)).collect()
}

/// Whether some edge of an exchange or of a raster's pixel lies inside the domain. The flow is
/// singular at its corners, and converges with α = 1 at best.
pub fn has_edges(Setting { problem, .. }: &Setting) -> bool {
    problem.flow.exchanges.iter().any(|entry| !entry.is_everywhere())
        || problem.distributed().iter().any(|(_, values)| !values.is_uniform())
}

/// On level 0, the share of the water's way by which an exchange may stand off its place. It acts
/// on the nearest edges, and those can be the same for several levels, so corrections may miss
/// that.
pub fn displacement(setting: &Setting) -> f64 {
    let (mesh, exchanges) = (&setting.mesh, &setting.problem.flow.exchanges);
    if exchanges.iter().all(Exchange::is_everywhere) {
        return 0.0;
    }
    let (domain, size) = (mesh.bounds(), spacing(setting));
    let key = |at: &Point| [0, 1].map(|k| ((at[k] - domain.min[k]) / (1e-4 * size)).round() as i64);
    let vertices = HashSet::<_>::from_iter(mesh.vertices.iter().map(key));
    let follows_the_mesh = |entry: &Exchange| {
        entry.is_everywhere()
            || entry.polygons(domain).concat().iter().all(|at| vertices.contains(&key(at)))
    };
    let offset = if exchanges.iter().all(follows_the_mesh) { 0.0 } else { EDGE_OFFSET * size };
    offset / mesh.area().sqrt()
}

/// What that does to a head. The heads fall by their given range, and by all that is added and
/// taken over the transmissivity.
pub fn displacement_of_heads(setting: &Setting) -> f64 {
    let (Setting { problem, mesh, soil, thickness }, share) = (setting, displacement(setting));
    if share == 0.0 {
        return 0.0;
    }
    let heads = || problem.flow.given_heads();
    let range = heads().fold(f64::MIN, f64::max) - heads().fold(f64::MAX, f64::min);
    let supplies = problem.flow.loads(mesh).supplies;
    let water: f64 = supplies.iter().flat_map(|of| &of.cells).map(|(_, water)| water.abs()).sum();
    let log_k = soil.trend.at(mesh, mesh.triangle(mesh.cell_count() / 2).centroid())[0];
    let strength = problem.permeability.tensor().determinant().sqrt() * thickness;
    share * (range + water / (strength * libm::exp(log_k)))
}

/// The size of the cells of level 0. On a general mesh it is the typical one.
fn spacing(Setting { mesh, soil, .. }: &Setting) -> f64 {
    let typical = (2.0 * mesh.area() / mesh.cell_count() as f64).sqrt();
    if mesh.grid.is_some() { soil.spacing[0].max(soil.spacing[1]) } else { typical }
}

fn of_exchanges(setting: &Setting) -> Vec<Feature> {
    let Setting { problem, mesh, soil, thickness } = setting;
    let (domain, size, mut features) = (mesh.bounds(), spacing(setting), Vec::new());
    let negligible = NEGLIGIBLE_RIM * mesh.area().sqrt();
    let strength = problem.permeability.tensor().determinant().sqrt() * thickness;
    for group in problem.flow.exchanges_by_name() {
        let of_extent = |entry: &Exchange| {
            level_for(
                entry.extents(domain)[1],
                CELLS_ALONG[usize::from(entry.width.is_some())],
                size,
            )
        };
        let of_rim = |entry: &Exchange| {
            let at = Bounds::around(&entry.polygons(domain)[0]).centre();
            let rim =
                (strength * libm::exp(soil.trend.at(mesh, at)[0]) / entry.conductance?).sqrt();
            let is_wide = entry.extents(domain)[0] > rim;
            (is_wide && rim > negligible).then(|| level_for(rim, CELLS_IN_A_RIM, size))
        };
        // Of many entries a few show the scales, and one odd entry among them carries little.
        let some = || group.entries.iter().step_by(group.entries.len().div_ceil(MOST_SEEN));
        let median = |mut levels: Vec<u32>| {
            levels.sort_unstable();
            levels[levels.len() / 2]
        };
        let extent = median(some().map(|(_, entry)| of_extent(entry)).collect());
        let rim = median(some().map(|(_, entry)| of_rim(entry).unwrap_or(0)).collect());
        let names = [
            phrase!("exchange-extent", "the extent of “{name}”", name = shown(group.name)),
            phrase!("leakage-length", "the leakage length of “{name}”", name = shown(group.name)),
        ];
        let feature = |(name, level)| Feature::new(Scope::All, name, level, allow_level());
        features.extend(names.into_iter().zip([extent, rim]).map(feature));
    }
    features
}

fn of_wells(setting: &Setting) -> Vec<Feature> {
    let wells = setting.problem.flow.wells.iter().enumerate();
    let boxes = wells.filter_map(|(k, well)| Some((k, well.size?, well.at)));
    let feature = |(k, [width, height], at): (usize, [f64; 2], Point)| {
        let name = phrase!("well-area", "the area of flow.wells[{k}]", k);
        let level = level_for(width.max(height), CELLS_ALONG[0], setting.mesh.cell_size_at(at));
        let remedy = phrase!("well-as-point", "give the well a radius in place of its size");
        Feature::new(Scope::All, name, level, allow_level_or(remedy))
    };
    boxes.map(feature).collect()
}

/// To the nearest edge of an exchange, with that one's name. Its width stands in if it is larger,
/// since resolving that settles the matter too.
pub fn nearest_exchange(
    Setting { problem, mesh, .. }: &Setting,
    at: Point,
) -> Option<(f64, String)> {
    let (domain, entries) = (mesh.bounds(), problem.flow.exchanges.iter());
    let gap = |entry: &Exchange| entry.distance_to(domain, at).max(entry.extents(domain)[0]);
    let gaps = entries.filter(|entry| !entry.is_everywhere()).map(|entry| (gap(entry), entry));
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(gap, entry)| (gap, shown(&entry.name)))
}

fn of_rasters(setting: &Setting, needs: &Needs) -> Vec<Feature> {
    let problem = &setting.problem;
    let mut all = Vec::from_iter(problem.distributed().into_iter().map(|(path, values)| {
        let scope = if path.starts_with("transport") { Scope::Speeds } else { Scope::All };
        let is_height = path.ends_with("bottom") || path.ends_with("top");
        let size = is_height.then_some(setting.thickness);
        (scope, path, (!values.is_uniform()).then(|| level_of_detail(setting, values, size)))
    }));
    if !problem.permeability.triangles.is_empty() {
        all.push((Scope::All, "permeability.triangles".into(), Some(0)));
    }
    all.retain(|(scope, ..)| *scope == Scope::All || needs.reads_speeds());
    let feature = |(scope, name, level): (Scope, String, Option<u32>)| {
        Some(raster::feature(scope, raster::detail_of(&name), level?))
    };
    all.into_iter().filter_map(feature).collect()
}

/// The first level whose cells hide little of a raster. Differences count against a `size`, or
/// else against the values' own.
fn level_of_detail(setting: &Setting, values: &Distributed, size: Option<f64>) -> u32 {
    let Some(grid @ Grid { shape: [nx, ny], .. }) = values.grid(setting.mesh.bounds()) else {
        return 0;
    };
    let count = values.values().count() as f64;
    let size = size.unwrap_or_else(|| (values.values().map(|x| x * x).sum::<f64>() / count).sqrt());
    let hides_little = |&level: &u32| {
        let cell = setting.soil.spacing.map(|size| size / f64::from(1 << level));
        let [wide, high] = [0, 1].map(|k| (cell[k] / grid.pixel_size()[k] - 1e-6).ceil() as usize);
        let (mut squares, mut widest) = (0.0, 0.0_f64);
        let corners = (0..ny).step_by(high.max(1)).flat_map(|j| {
            (0..nx).step_by(wide.max(1)).map(move |i| (i..nx.min(i + wide), j..ny.min(j + high)))
        });
        for (columns, rows) in corners {
            let places = rows.flat_map(|j| columns.clone().map(move |i| [i, j]));
            let block = Vec::from_iter(places.filter_map(|place| values.pixel(place)));
            let mean = block.iter().sum::<f64>() / block.len() as f64;
            for value in block {
                squares += (value - mean).powi(2);
                widest = widest.max(2.0 * (value - mean).abs());
            }
        }
        squares <= HIDDEN_VARIANCE * count * size * size && widest <= HIDDEN_RANGE * size
    };
    (0..DEEPEST_SEARCH).find(hides_little).unwrap_or(DEEPEST_SEARCH)
}
