//! Which sides of a cell the water from a point in it reaches without crossing a thin wall.
//!
//! A side's multiplier may lie in the middle of a wall, or beyond it. Water that is put there would
//! skip half of the wall or all of it, on every level that does not resolve the wall.

use super::Trend;
use super::cuts::RESOLVING_CELLS;
use super::strokes::Strokes;
use crate::mesh::{Point, Segment, Triangle};

/// Walls count if they resist as much as so many cells do.
const OBSTACLE: f64 = 0.5;

pub struct Sight<'a>(Strokes<'a>);

impl Trend {
    pub fn sight(&self) -> Sight<'_> {
        Sight(Strokes::new(&self.strokes))
    }
}

impl Sight<'_> {
    /// The sides with the least wall before them, and whether even those have one.
    pub fn open_sides(&self, triangle: &Triangle, from: Point) -> ([bool; 3], bool) {
        let Some(paint) = self.0.near(triangle) else { return ([true; 3], false) };
        let size = triangle.size();
        let resistances = [0, 1, 2].map(|side| {
            let way = Segment([from, triangle.midpoint(side)]);
            let walls = paint.thin_walls(way, RESOLVING_CELLS * size);
            walls.map(|[length, _, factor]| length * (1.0 / factor - 1.0) / size).sum::<f64>()
        });
        let least = resistances.into_iter().fold(f64::INFINITY, f64::min);
        let is_behind = least > OBSTACLE && !paint.covers(from);
        (resistances.map(|own| own <= 2.0 * least + OBSTACLE), is_behind)
    }
}
