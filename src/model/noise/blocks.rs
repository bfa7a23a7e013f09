//! The field's averages over blocks, which are its covariates in the search for a rare event.
//!
//! The blocks do not depend on the level, so what is learnt on one holds on all. They come in three
//! sizes, so that a regression pays no more for a smooth pattern than for a local one.

use crate::mesh::Grid;

const BLOCKS_A_CORRELATION_LENGTH: f64 = 8.0;
const MOST_ALONG_AN_AXIS: f64 = 64.0;
const MOST_BLOCKS: f64 = 256.0;
/// The middle size is so many of the smallest across.
const MIDDLE_SIZE: usize = 4;

/// How many of each size there are along x and y.
#[derive(Clone, Copy, Default)]
pub struct Blocks([[usize; 2]; 3]);

impl Blocks {
    /// `reach` is that of the correlation along each axis.
    pub fn new(grid: &Grid, reach: [f64; 2]) -> Self {
        let wanted = [0, 1].map(|k| {
            (BLOCKS_A_CORRELATION_LENGTH * grid.bounds.size()[k] / reach[k])
                .clamp(1.0, MOST_ALONG_AN_AXIS)
        });
        let share = (MOST_BLOCKS / (wanted[0] * wanted[1])).sqrt().min(1.0);
        let smallest = wanted.map(|count| ((share * count) as usize).max(1));
        Self([smallest, smallest.map(|count| count.div_ceil(MIDDLE_SIZE)), [1, 1]])
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|[nx, ny]| nx * ny).sum()
    }

    /// Scaled so that each size has about the same sum of squares.
    pub fn read(&self, field: &[f64], shape: [usize; 2], covariates: &mut [f64]) {
        covariates.fill(0.0);
        self.for_each_overlap(shape, |pixel, block, weight| {
            covariates[block] += weight * field[pixel]
        });
    }

    /// The gradient by the pixels of the covariates' sum with these factors.
    pub fn gradient(&self, pattern: &[f64], shape: [usize; 2]) -> Vec<f64> {
        let mut gradient = vec![0.0; shape[0] * shape[1]];
        self.for_each_overlap(shape, |pixel, block, weight| {
            gradient[pixel] += weight * pattern[block]
        });
        gradient
    }

    fn for_each_overlap(&self, shape: [usize; 2], mut visit: impl FnMut(usize, usize, f64)) {
        let mut first = 0;
        for [nx, ny] in self.0 {
            let (columns, scale) = (overlaps(shape[0], nx), ((nx * ny) as f64).sqrt());
            for (j, row, height) in overlaps(shape[1], ny) {
                for &(i, column, width) in &columns {
                    visit(j * shape[0] + i, first + row * nx + column, width * height / scale);
                }
            }
            first += nx * ny;
        }
    }
}

/// Along one axis, each pixel and block that overlap, with the share of the block that this is.
fn overlaps(pixels: usize, blocks: usize) -> Vec<(usize, usize, f64)> {
    // In units of which a pixel has `blocks`, and a block has `pixels`.
    let (mut overlaps, mut start) = (Vec::new(), 0);
    while start < pixels * blocks {
        let (pixel, block) = (start / blocks, start / pixels);
        let end = ((pixel + 1) * blocks).min((block + 1) * pixels);
        overlaps.push((pixel, block, (end - start) as f64 / pixels as f64));
        start = end;
    }
    overlaps
}
