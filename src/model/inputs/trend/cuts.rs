//! The sides on which the flow has a thin wall, for dispersion to have it there too.

use super::Trend;
use super::strokes::Strokes;
use crate::flow::Star;
use crate::mesh::{Mesh, Segment, length};
use crate::transport::{Cut, Stretch};

/// A wall of so many cells across holds dispersion back by its own cells.
pub const RESOLVING_CELLS: f64 = 2.0;

impl Trend {
    /// By cell and side.
    pub fn cuts(&self, mesh: &Mesh) -> Vec<Cut> {
        let (strokes, mut stretches) = (Strokes::new(&self.strokes), Vec::new());
        for (cell, triangle) in mesh.triangles().enumerate() {
            let Some(paint) = strokes.near(&triangle) else { continue };
            let star = Star::new(triangle, self.anisotropy);
            for side in 0..3 {
                let Some((link, across)) = star.link(side).zip(mesh.across[cell][side].get())
                else {
                    continue;
                };
                let walls = |line| paint.thin_walls(line, RESOLVING_CELLS * triangle.size());
                // A link spans half of its cell.
                let span = Segment([link.at(-1.0), link.0[1]]);
                let fill = walls(span).map(|[part, ..]| part).sum::<f64>() / length(span.step());
                for [length, width, factor] in walls(link).filter(|_| fill > 0.0) {
                    let stretch = Stretch { length, width, factor, fill };
                    stretches.extend([((cell, side), stretch), (across, stretch)]);
                }
            }
        }
        stretches.sort_by_key(|stretch| stretch.0);
        let cut = |own: &[((usize, usize), Stretch)]| {
            let (cell, side) = own[0].0;
            Cut { cell, side, stretches: own.iter().map(|stretch| stretch.1).collect() }
        };
        stretches.chunk_by(|a, b| a.0 == b.0).map(cut).collect()
    }
}
