//! Painted strokes, as factors on a cell's links.

use super::links::{LineMeans, link_factor};
use crate::mesh::{Bounds, Point, Segment, Triangle, cross, difference, dot, length};
use crate::problem::Stroke;

/// The points within `radius` of one segment of a stroke.
#[derive(Clone, Copy)]
struct Capsule {
    axis: Segment,
    radius: f64,
    factor: f64,
}

pub struct Strokes<'a>(Vec<(&'a Stroke, Bounds)>);

/// The capsules near one cell, from the first painted to the last.
pub struct Paint(Vec<Capsule>);

impl<'a> Strokes<'a> {
    pub fn new(strokes: &'a [Stroke]) -> Self {
        Self(strokes.iter().map(|stroke| (stroke, stroke.bounds())).collect())
    }

    pub fn near(&self, triangle: &Triangle) -> Option<Paint> {
        if self.0.is_empty() {
            return None;
        }
        let (centre, hull) = (triangle.centroid(), Bounds::around(&triangle.0));
        let reach =
            triangle.0.iter().map(|&corner| length(difference(corner, centre))).fold(0.0, f64::max);
        let mut capsules = Vec::new();
        for (stroke, _) in self.0.iter().filter(|(_, bounds)| bounds.meets(&hull)) {
            let Stroke { radius, factor, .. } = **stroke;
            let near = stroke.segments().filter(|axis| axis.distance_to(centre) <= radius + reach);
            capsules.extend(near.map(|axis| Capsule { axis, radius, factor }));
        }
        (!capsules.is_empty()).then_some(Paint(capsules))
    }
}

impl Paint {
    /// Strokes that all run along the link or all along the side are beds, whose means are exact.
    pub fn factor(&self, side: Segment, link: Segment) -> f64 {
        let run_along = |line| self.0.iter().all(|capsule| capsule.axis.is_parallel_to(line));
        if run_along(link) {
            self.means(side).arithmetic
        } else if run_along(side) {
            self.means(link).harmonic
        } else {
            link_factor(self.means(side), self.means(link))
        }
    }

    /// For each stretch of a line in a wall that is narrower than `width`: its length, and the
    /// wall's width and factor.
    pub fn thin_walls(&self, line: Segment, width: f64) -> impl Iterator<Item = [f64; 3]> {
        let is_thin = move |wall: &Capsule| wall.factor < 1.0 && 2.0 * wall.radius < width;
        let pieces = self
            .pieces(line)
            .0
            .into_iter()
            .filter(move |(share, wall)| *share > 0.0 && is_thin(wall));
        pieces
            .map(move |(share, wall)| [share * length(line.step()), 2.0 * wall.radius, wall.factor])
    }

    pub fn covers(&self, point: Point) -> bool {
        self.0.iter().any(|capsule| capsule.axis.distance_to(point) <= capsule.radius)
    }

    fn means(&self, line: Segment) -> LineMeans {
        let (pieces, bare) = self.pieces(line);
        let painted = pieces.into_iter().map(|(share, capsule)| (share, capsule.factor));
        LineMeans::of(painted.chain(bare.iter().map(|[a, b]| (b - a, 1.0))))
    }

    /// From the last capsule to the first, each takes its share of what is still bare of a line.
    /// That comes second, as ranges.
    fn pieces(&self, line: Segment) -> (Vec<(f64, Capsule)>, Vec<[f64; 2]>) {
        let (mut bare, mut pieces) = (vec![[0.0_f64, 1.0_f64]], Vec::new());
        for capsule in self.0.iter().rev() {
            let Some([from, to]) = capsule.crossing(line) else { continue };
            let covered = bare.iter().map(|[a, b]| (b.min(to) - a.max(from)).max(0.0));
            pieces.push((covered.sum(), *capsule));
            let rest = bare.iter().flat_map(|&[a, b]| [[a, b.min(from)], [a.max(to), b]]);
            bare = rest.filter(|[a, b]| a < b).collect();
        }
        (pieces, bare)
    }
}

impl Capsule {
    /// The range of t in which the line's point start + t·(end − start) is inside. A capsule is
    /// convex, so that is the hull of the ranges in its two discs and its rectangle.
    fn crossing(&self, line: Segment) -> Option<[f64; 2]> {
        let (start, step) = (line.0[0], line.step());
        let in_disc = |centre: Point| {
            let (offset, speed) = (difference(centre, start), length(step));
            let half_chord = (self.radius.powi(2) - (cross(step, offset) / speed).powi(2)).sqrt();
            [-half_chord, half_chord].map(|along| (dot(step, offset) / speed + along) / speed)
        };
        // Where low ≤ value + t·rate ≤ high.
        let in_strip = |value: f64, rate: f64, [low, high]: [f64; 2]| match rate {
            0.0 if (low..=high).contains(&value) => [f64::NEG_INFINITY, f64::INFINITY],
            0.0 => [f64::INFINITY, f64::NEG_INFINITY],
            _ if rate > 0.0 => [low, high].map(|end| (end - value) / rate),
            _ => [high, low].map(|end| (end - value) / rate),
        };
        let (axis, offset) = (self.axis.step(), difference(start, self.axis.0[0]));
        let width = self.radius * length(axis);
        let along = in_strip(dot(axis, offset), dot(axis, step), [0.0, dot(axis, axis)]);
        let across = in_strip(cross(axis, offset), cross(axis, step), [-width, width]);
        let rectangle = (width > 0.0).then(|| [along[0].max(across[0]), along[1].min(across[1])]);
        // A line that misses a disc has NaN for its range, which fails the comparison.
        let ranges = self.axis.0.map(in_disc).into_iter().chain(rectangle);
        ranges.filter(|[from, to]| from < to).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}
