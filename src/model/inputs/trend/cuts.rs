//! The sides on which the flow has a thin wall, for dispersion to have it there too.

use super::Trend;
use super::strokes::Strokes;
use crate::flow::Star;
use crate::mesh::Mesh;
use crate::transport::Cut;

/// A wall of so many cells across holds dispersion back by its own cells.
const RESOLVING_CELLS: f64 = 2.0;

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
                for wall in paint.thin_walls(link, RESOLVING_CELLS * triangle.size()) {
                    stretches.extend([((cell, side), wall), (across, wall)]);
                }
            }
        }
        stretches.sort_by_key(|stretch| stretch.0);
        let in_series = |stretches: &[((usize, usize), [f64; 3])]| {
            let ((cell, side), walls) =
                (stretches[0].0, || stretches.iter().map(|stretch| stretch.1));
            let passage: f64 = walls().map(|[length, ..]| length).sum();
            let resistance: f64 = walls().map(|[length, _, factor]| length / factor).sum();
            let width = walls().fold(0.0, |widest, [_, width, _]| width.max(widest));
            Cut { cell, side, passage, thickness: passage.min(width), factor: passage / resistance }
        };
        stretches.chunk_by(|a, b| a.0 == b.0).map(in_series).collect()
    }
}
