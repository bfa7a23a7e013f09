//! The scales of the soil: its correlation length, boreholes, regions and strokes.

use super::aquifer::displacement;
use super::feature::{Feature, Scope, allow_level, allow_level_or, level_for};
use crate::flow::Star;
use crate::mesh::{Bounds, Grid, Mesh, Point, Segment, cross, difference, length};
use crate::model::inputs::{Needs, Setting};
use crate::model::noise::RandomField;
use crate::phrase::{Phrase, phrase};
use crate::problem::Stroke;

/// With fewer cells to a correlation length or along a stroke, the errors of averaging the soil and
/// of the flow solve can cancel in the corrections, and hide a bias several times their size.
const CELLS_ALONG: f64 = 4.0;
/// Upscaling takes out the leading part of both errors.
const CELLS_IF_UPSCALED: f64 = 2.0;
/// With two cells across a gap, a link runs through it wherever it lies.
const CELLS_ACROSS: f64 = 2.0;
/// Coarser levels, and their partners, take many boreholes as the values of their pixels.
const CELLS_BETWEEN_HOLES: f64 = 2.0;
/// A stroke within this factor of the soil neither seals a gap nor bridges one.
const STRONG_CONTRAST: f64 = 10.0;
/// A seam that is smeared over a cell still drains the soil at once, if it is so much faster.
const DRAIN_SPEED: f64 = 10.0;
/// Obtuse cells miscount a thin stroke by about their share of negative resistance.
const NEGLIGIBLE_OBTUSENESS: f64 = 0.002;
/// In cells: the root mean square of both ends' offsets along a stroke, over all angles.
const END_OFFSET: f64 = 0.2;
/// Gaps are sought among all pairs of points and segments. With more, the widths stand in.
const MOST_POINTS: usize = 3000;

pub fn features(setting: &Setting, needs: &Needs) -> Vec<Feature> {
    let (permeability, mut features) = (&setting.problem.permeability, Vec::new());
    if setting.soil.random.is_some() {
        let cells = if setting.soil.is_upscaled() { CELLS_IF_UPSCALED } else { CELLS_ALONG };
        let level = level_for(setting.soil.cells_per_feature(), cells, 1.0);
        let remedy =
            allow_level_or(phrase!("longer-correlation", "use a longer correlation length"));
        features.push(Feature::new(
            Scope::All,
            phrase!("correlation-length", "the correlation length"),
            level,
            remedy,
        ));
    }
    if let Some(count @ 1..) = setting.soil.random.as_ref().map(RandomField::many_boreholes) {
        let [width, height] = setting.soil.spacing;
        let spacing = (setting.mesh.area() / count as f64).sqrt();
        let level = level_for(spacing, CELLS_BETWEEN_HOLES, (width * height).sqrt());
        let remedy = allow_level_or(phrase!("fewer-boreholes", "use at most 200 boreholes"));
        features.push(Feature::new(
            Scope::All,
            phrase!("borehole-spacing", "the spacing of the boreholes"),
            level,
            remedy,
        ));
    }
    if permeability.has_regions() {
        // A region may be one triangle wide.
        let level = level_for(1.0, CELLS_ALONG, 1.0);
        features.push(Feature::new(
            Scope::All,
            phrase!("regions", "permeability.regions"),
            level,
            allow_level(),
        ));
    }
    features.extend(stroke_features(setting, needs));
    features
}

/// A stroke keeps its resistance or conductance on any level, so its width seldom counts. What
/// counts is its length, and what it touches.
fn stroke_features(setting: &Setting, needs: &Needs) -> Vec<Feature> {
    let (problem, mesh) = (&setting.problem, &setting.mesh);
    let strokes: Vec<_> = problem
        .permeability
        .strokes
        .iter()
        .enumerate()
        .filter(|(_, stroke)| stroke.factor != 1.0 && !stroke.misses(mesh))
        .collect();
    let is_crowded =
        strokes.iter().map(|(_, stroke)| stroke.points.len()).sum::<usize>() > MOST_POINTS;
    let mut features = Vec::new();
    for (position, &(number, stroke)) in strokes.iter().enumerate() {
        let (name, width) = (format!("permeability.strokes[{number}]"), 2.0 * stroke.radius);
        let (size, obtuseness) = cells_under(stroke, setting);
        let mut add = |scope, what: Phrase, length: f64, cells: f64| {
            let remedy = allow_level_or(phrase!("own-mesh", "draw it into a mesh of your own"));
            features.push(Feature::new(scope, what, level_for(length, cells, size), remedy));
        };
        let extent = length(Bounds::around(&stroke.points).size()) + width;
        add(
            Scope::All,
            phrase!("stroke-length", "the length of {name}", name = &name),
            extent,
            CELLS_ALONG,
        );
        if needs.reads_speeds() && stroke.factor > 1.0 {
            // What an inlet lets into a seam arrives at the seam's own speed.
            let speed = if problem.transport.boundary.is_empty() {
                stroke.factor / DRAIN_SPEED
            } else {
                1.0
            };
            add(
                Scope::Speeds,
                phrase!("fast-water", "the fast water in {name}", name = &name),
                width * speed.max(1.0),
                CELLS_ACROSS,
            );
        }
        if is_crowded || obtuseness > NEGLIGIBLE_OBTUSENESS {
            let amid = if is_crowded {
                phrase!("many-strokes", "so many strokes")
            } else {
                phrase!("obtuse-triangles", "obtuse triangles")
            };
            add(
                Scope::All,
                phrase!("stroke-width", "the width of {name} amid {amid}", name = &name, amid),
                width,
                CELLS_ACROSS,
            );
        }
        if is_crowded || !is_strong(stroke) {
            continue;
        }
        if let Some(gap) = gap_at_ends(stroke, mesh) {
            add(
                Scope::All,
                phrase!("end-gap", "the gap at an end of {name}", name = &name),
                gap,
                CELLS_ACROSS,
            );
        }
        for &(other_number, other) in
            strokes[..position].iter().filter(|(_, other)| is_strong(other))
        {
            let pair =
                phrase!("stroke-pair", "{name} and [{other}]", name = &name, other = other_number);
            match distance(stroke, other, mesh) - stroke.radius - other.radius {
                gap if gap > 0.0 => add(
                    Scope::All,
                    phrase!("gap", "the gap between {pair}", pair),
                    gap,
                    CELLS_ACROSS,
                ),
                _ if (stroke.factor > 1.0) == (other.factor > 1.0) => {}
                _ => add(
                    Scope::All,
                    phrase!("meeting", "the meeting of {pair}", pair),
                    width.min(2.0 * other.radius),
                    CELLS_ACROSS,
                ),
            }
        }
    }
    // The finest of each scope speaks for all.
    let finest =
        |scope| features.iter().rev().filter(|f| f.scope == scope).max_by_key(|f| f.level).cloned();
    [Scope::All, Scope::Speeds].into_iter().filter_map(finest).collect()
}

/// On level 0, the share of a discharge that is lost or gained because an oblique stroke ends on
/// the nearest link. That error can stay the same for several levels, so corrections may miss it.
/// An exchange's [displacement] adds to it.
pub fn snapping_error(setting: &Setting) -> f64 {
    let mesh = &setting.mesh;
    let is_oblique = |segment: Segment| segment.step().iter().all(|&step| step != 0.0);
    let strokes = setting.problem.permeability.strokes.iter().filter(|stroke| {
        is_strong(stroke)
            && !stroke.misses(mesh)
            && (mesh.grid.is_none() || stroke.segments().any(is_oblique))
    });
    let size = strokes.map(|stroke| cells_under(stroke, setting).0).fold(0.0, f64::max);
    END_OFFSET * size / mesh.area().sqrt() + displacement(setting)
}

fn is_strong(stroke: &Stroke) -> bool {
    stroke.factor.max(1.0 / stroke.factor) > STRONG_CONTRAST
}

/// The largest size of the cells of level 0 near a stroke, and their mean obtuseness.
fn cells_under(stroke: &Stroke, setting: &Setting) -> (f64, f64) {
    let (bounds, tensor) = (stroke.bounds(), setting.problem.permeability.tensor());
    let (mut size, mut obtuseness, mut count) = (0.0_f64, 0.0, 0.0_f64);
    for triangle in setting.mesh.triangles().filter(|t| bounds.meets(&Bounds::around(&t.0))) {
        if stroke.distance_to(triangle.centroid()) <= stroke.radius + triangle.size() {
            size = size.max(triangle.size());
            (obtuseness, count) =
                (obtuseness + Star::new(triangle, tensor).obtuseness(), count + 1.0);
        }
    }
    (size, obtuseness / count.max(1.0))
}

fn is_inside(mesh: &Mesh, point: Point) -> bool {
    mesh.triangles().any(|triangle| triangle.contains(point))
}

/// The narrowest opening between an end and the boundary, or the other end of a ring.
fn gap_at_ends(stroke: &Stroke, mesh: &Mesh) -> Option<f64> {
    let ends = [stroke.points[0], stroke.points[stroke.points.len() - 1]];
    let to_boundary = ends
        .into_iter()
        .filter(|&end| is_inside(mesh, end))
        .map(|end| mesh.distance_to_boundary(end) - stroke.radius);
    let apart = length(difference(ends[0], ends[1]));
    let is_ring = 2.0 * apart < length(Bounds::around(&stroke.points).size());
    let gaps = to_boundary.chain(is_ring.then_some(apart - 2.0 * stroke.radius));
    gaps.filter(|&gap| gap > 0.0).reduce(f64::min)
}

/// Between the centre lines. Beds that run through a whole rectangle are exact however close.
fn distance(a: &Stroke, b: &Stroke, mesh: &Mesh) -> f64 {
    let is_bed = |stroke: &Stroke, axis: usize| {
        let (Bounds { min, max }, across) = (Bounds::around(&stroke.points), 1 - axis);
        mesh.grid.is_some_and(|Grid { bounds, .. }| {
            min[across] == max[across]
                && min[axis] <= bounds.min[axis]
                && max[axis] >= bounds.max[axis]
        })
    };
    let parts = |line: Segment, other: Segment| {
        let [first, second] = other.0.map(|end| cross(line.step(), difference(end, line.0[0])));
        first * second < 0.0
    };
    if a.segments().any(|s| b.segments().any(|t| parts(s, t) && parts(t, s))) {
        return 0.0;
    }
    let from = |points: &[Point], stroke: &Stroke| {
        points.iter().map(|&point| stroke.distance_to(point)).fold(f64::INFINITY, f64::min)
    };
    let are_beds = (0..2).any(|axis| is_bed(a, axis) && is_bed(b, axis));
    if are_beds { f64::INFINITY } else { from(&a.points, b).min(from(&b.points, a)) }
}
