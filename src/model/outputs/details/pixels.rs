//! The pixels of a map, with their rows from the top.

use crate::input::Reader;
use crate::mesh::{Grid, Mesh, Point};

pub fn read_pixels(json: &Reader) -> [usize; 2] {
    json.array(|pixels| pixels.integer(1..=256) as usize)
}

/// The field `pixels` of a map of chances.
pub fn read_pixels_of(map: &Reader) -> [usize; 2] {
    map.field("pixels").or([32; 2], read_pixels)
}

/// A pixel whose centre is in the domain.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub index: usize,
    pub cell: usize,
    /// The centre's reference coordinates.
    pub at: Point,
}

/// A centre on an edge comes once for each cell there.
pub fn locate_pixels(grid: &Grid, mesh: &Mesh) -> Vec<Pixel> {
    let mut pixels = Vec::with_capacity(grid.pixel_count());
    for (cell, triangle) in mesh.triangles().enumerate() {
        for [i, j] in grid.pixels_near(&triangle) {
            let centre = grid.at([i as f64 + 0.5, j as f64 + 0.5]);
            if triangle.contains(centre) {
                let index = (grid.shape[1] - 1 - j) * grid.shape[0] + i;
                pixels.push(Pixel { index, cell, at: triangle.reference_coordinates(centre) });
            }
        }
    }
    pixels
}

/// Of a map over the mesh's bounding box.
pub fn one_each(shape: [usize; 2], mesh: &Mesh) -> Vec<Option<Pixel>> {
    let grid = &Grid { bounds: mesh.bounds(), shape };
    let mut pixels = vec![None; grid.pixel_count()];
    locate_pixels(grid, mesh).into_iter().for_each(|pixel| pixels[pixel.index] = Some(pixel));
    pixels
}
