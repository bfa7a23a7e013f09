//! From pixel values to coarser pixels, and to mesh cells.

use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh};
use std::ops::Range;

/// Overwrites the start of `values` with its means over blocks of 2 × 2 pixels, and returns those.
pub fn coarsen(values: &mut [f64], [nx, ny]: [usize; 2]) -> &[f64] {
    for (j, i) in (0..ny).flat_map(|j| (0..nx).map(move |i| (j, i))) {
        let [lower, upper] = [2 * j, 2 * j + 1].map(|row| 2 * (row * nx + i));
        values[j * nx + i] =
            0.25 * ((values[lower] + values[lower + 1]) + (values[upper] + values[upper + 1]));
    }
    &values[..nx * ny]
}

/// The mean over each cell of a function that is constant on pixels.
pub enum CellAverages {
    /// The mesh is the grid's own rectangle, with two cells to a pixel.
    Halves,
    /// The same, on these runs of pixels only.
    ActiveHalves(Vec<Range<usize>>),
    Overlaps(Sparse),
}

impl CellAverages {
    pub fn new(grid: &Grid, mesh: &Mesh) -> Self {
        if mesh.grid == Some(*grid) {
            let Some(mask) = &mesh.mask else { return Self::Halves };
            let (mut runs, mut start) = (Vec::new(), 0);
            for run in mask.active.chunk_by(|a, b| a == b) {
                runs.extend(run[0].then_some(start..start + run.len()));
                start += run.len();
            }
            return Self::ActiveHalves(runs);
        }
        let mut shares = Sparse::with_columns(grid.pixel_count());
        for triangle in mesh.triangles() {
            shares.push_row(grid.overlaps(triangle).map(|(pixel, part)| (pixel, part.share())));
        }
        Self::Overlaps(shares)
    }

    /// Each cell and pixel that overlap, with the pixel's share in the cell's mean.
    #[inline]
    pub fn for_each_share(&self, cells: usize, mut visit: impl FnMut(usize, usize, f64)) {
        match self {
            Self::Halves => (0..cells).for_each(|cell| visit(cell, cell / 2, 1.0)),
            Self::ActiveHalves(runs) => {
                for (pair, pixel) in runs.iter().cloned().flatten().enumerate() {
                    visit(2 * pair, pixel, 1.0);
                    visit(2 * pair + 1, pixel, 1.0);
                }
            }
            Self::Overlaps(shares) => {
                for cell in 0..cells {
                    shares.row(cell).for_each(|(pixel, share)| visit(cell, pixel, share));
                }
            }
        }
    }

    /// Sets each cell to `then` of its mean.
    #[inline]
    pub fn apply(&self, pixels: &[f64], cells: &mut [f64], then: impl Fn(f64) -> f64) {
        match self {
            Self::Halves => {
                for (pair, &pixel) in cells.as_chunks_mut::<2>().0.iter_mut().zip(pixels) {
                    *pair = [then(pixel); 2];
                }
            }
            Self::ActiveHalves(runs) => {
                let mut pairs = cells.as_chunks_mut::<2>().0.iter_mut();
                for run in runs {
                    for (&pixel, pair) in pixels[run.clone()].iter().zip(&mut pairs) {
                        *pair = [then(pixel); 2];
                    }
                }
            }
            Self::Overlaps(shares) => {
                for (cell, value) in cells.iter_mut().enumerate() {
                    *value = then(shares.row_times(cell, pixels));
                }
            }
        }
    }
}
