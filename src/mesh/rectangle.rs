//! The rectangle generator: each pixel of a grid cut from lower left to upper right.

use super::{Across, BoundarySide, Grid, Mask, Mesh};

pub const RECTANGLE_SIDES: [&str; 4] = ["left", "right", "bottom", "top"];
/// The edges between an active pixel and an inactive one.
const RAGGED_SIDE: &str = "other";

impl Mesh {
    pub fn rectangle(grid: Grid) -> Self {
        Self::on_pixels(grid, None)
    }

    /// The `p`-th active pixel becomes cell 2p below its diagonal and cell 2p + 1 above it. In
    /// both, side 0 is the vertical leg, side 1 the diagonal and side 2 the horizontal leg.
    pub fn on_pixels(grid: Grid, mask: Option<Mask>) -> Self {
        let [nx, ny] = grid.shape;
        let mask = mask.filter(|mask| mask.active.contains(&false));
        let is_active = |i, j| i < nx && j < ny && mask.as_ref().is_none_or(|m| m.get([i, j]));
        let (mut vertices, mut vertex_numbers) = (Vec::new(), Vec::new());
        for (j, i) in (0..=ny).flat_map(|j| (0..=nx).map(move |i| (j, i))) {
            vertex_numbers.push(vertices.len() as u32);
            if (0..4).any(|k| is_active(i.wrapping_sub(k % 2), j.wrapping_sub(k / 2))) {
                vertices.push(grid.at([i as f64, j as f64]));
            }
        }
        let vertex = |i: usize, j: usize| vertex_numbers[j * (nx + 1) + i];
        let pixels = PixelCells::new(grid.shape, mask.as_ref());
        let count = 2 * mask.as_ref().map_or(nx * ny, Mask::count);
        let (mut cells, mut across) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut boundary = Vec::new();
        let [left, right, bottom, top, ragged] = [0, 1, 2, 3, 4];
        for (j, i) in (0..ny).flat_map(|j| (0..nx).map(move |i| (j, i))) {
            let Some(lower) = pixels.lower(i, j) else { continue };
            let upper = lower + 1;
            // A lower cell faces upper ones, and an upper cell lower ones.
            let mut leg = |cell, side, name, [i, j]: [usize; 2]| match pixels.lower(i, j) {
                Some(other) => Across::neighbour(other + (upper - cell), side),
                None => {
                    let name = Some(if i < nx && j < ny { ragged } else { name });
                    boundary.push(BoundarySide { cell, side, name });
                    Across::OUTSIDE
                }
            };
            let east = leg(lower, 0, right, [i + 1, j]);
            let south = leg(lower, 2, bottom, [i, j.wrapping_sub(1)]);
            let west = leg(upper, 0, left, [i.wrapping_sub(1), j]);
            let north = leg(upper, 2, top, [i, j + 1]);
            across.push([east, Across::neighbour(upper, 1), south]);
            across.push([west, Across::neighbour(lower, 1), north]);
            cells.push([vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)]);
            cells.push([vertex(i + 1, j + 1), vertex(i, j + 1), vertex(i, j)]);
        }
        let names = RECTANGLE_SIDES.into_iter().chain(mask.is_some().then_some(RAGGED_SIDE));
        let boundary_names = names.map(String::from).collect();
        Self { vertices, cells, across, boundary, boundary_names, grid: Some(grid), mask }
    }

    /// A mesh on `grid` after `level` refinements, with the names that its boundary has now.
    pub(super) fn on_finer_pixels(&self, grid: Grid, level: u32) -> Self {
        let (fine_grid, parents) =
            (grid.refined(level), PixelCells::new(grid.shape, self.mask.as_ref()));
        let mut fine =
            Self::on_pixels(fine_grid, self.mask.as_ref().map(|mask| mask.refined(level)));
        for k in 0..fine.boundary.len() {
            let BoundarySide { cell, side, .. } = fine.boundary[k];
            let [i, j] = fine.pixel_of(&fine_grid, cell).map(|index| index >> level);
            fine.boundary[k].name = parents
                .lower(i, j)
                .and_then(|lower| self.boundary[self.boundary_index(lower + cell % 2, side)].name);
        }
        Self { boundary_names: self.boundary_names.clone(), ..fine }
    }

    /// The column and row that a cell lies in.
    pub fn pixel_of(&self, grid: &Grid, cell: usize) -> [usize; 2] {
        grid.steps_to(self.triangle(cell).centroid()).map(|steps| steps as usize)
    }
}

/// Finds the cells of [`Mesh::on_pixels`] by their pixel.
pub struct PixelCells {
    shape: [usize; 2],
    /// Empty if all pixels are active.
    lower: Vec<u32>,
}

impl PixelCells {
    const INACTIVE: u32 = u32::MAX;

    pub fn new(shape: [usize; 2], mask: Option<&Mask>) -> Self {
        let mut numbers = (0..).step_by(2);
        let number = |&active: &bool| active.then(|| numbers.next()).flatten();
        let lower = mask.iter().flat_map(|mask| &mask.active).map(number);
        Self { shape, lower: lower.map(|cell| cell.unwrap_or(Self::INACTIVE)).collect() }
    }

    /// The cell below the diagonal; `None` if the pixel is inactive or off the grid.
    #[inline(always)]
    pub fn lower(&self, i: usize, j: usize) -> Option<usize> {
        let pixel = (i < self.shape[0] && j < self.shape[1]).then(|| j * self.shape[0] + i)?;
        match self.lower.get(pixel) {
            None => Some(2 * pixel),
            Some(&cell) => (cell != Self::INACTIVE).then_some(cell as usize),
        }
    }
}
