//! Streamlines to draw.

use crate::flow::{Place, path};
use crate::mesh::{Mesh, Point};

/// Under even recharge, equal steps can put every line in one column. Steps of this never repeat.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

/// Lines that each carry the same share of the entering water, so they crowd where it is fast.
pub fn streamlines(
    mesh: &Mesh,
    flux: &[[f64; 3]],
    sources: &[f64],
    count: usize,
) -> Vec<Vec<Point>> {
    let from_boundary =
        mesh.boundary.iter().map(|side| (side.cell, Some(side.side), -flux[side.cell][side.side]));
    let from_sources = sources.iter().enumerate().map(|(cell, &source)| (cell, None, source));
    let inlets = from_boundary.chain(from_sources).filter(|&(.., water)| water > 0.0);
    let share = inlets.clone().map(|(.., water)| water).sum::<f64>() / count as f64;
    let (mut lines, mut passed) = (Vec::new(), 0.0);
    for (cell, side, water) in inlets {
        let step = if side.is_some() { 0.0 } else { GOLDEN_SECTION };
        let due = |line: usize| (line as f64 + (0.5 + step * line as f64).fract()) * share;
        while lines.len() < count && due(lines.len()) < passed + water {
            let along = (due(lines.len()) - passed).max(0.0) / water;
            let start = match side {
                Some(side) => Place::on_side(cell, side, upward(mesh, cell, side, along)),
                None => Place { cell, lambda: [0.5 * along + 0.1, 0.5 * (1.0 - along) + 0.1, 0.3] },
            };
            let places = std::iter::once(start).chain(path(mesh, flux, start).map(|way| way.exit));
            lines.push(places.map(|place| place.point(mesh)).collect());
        }
        passed += water;
    }
    lines
}

/// Counts `along` a side from its left or lower end, the way the rectangle lists its sides.
fn upward(mesh: &Mesh, cell: usize, side: usize, along: f64) -> f64 {
    let [start, end] = mesh.triangle(cell).side(side);
    if start < end { along } else { 1.0 - along }
}
