//! The pixels of a map, with their rows from the top.

use crate::error::{Error, Result};
use crate::input::{COORDINATE, Reader};
use crate::mesh::{Bounds, Grid, Mesh, Point};
use serde::Serialize;

/// That of a map's outermost contour.
const LEAST_CHANCE: f64 = 0.05;

/// The part of the plane that the maps cover.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "MapWindow"))]
pub struct Window {
    /// The domain's range, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<[f64; 2]>,
    /// Likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<[f64; 2]>,
}

impl Window {
    pub fn read(json: &Reader) -> Self {
        json.allow(&["x", "y"]);
        let [x, y] = ["x", "y"].map(|axis| json.field(axis).optional(|of| of.interval(COORDINATE)));
        Self { x, y }
    }

    pub fn within(self, Bounds { min, max }: Bounds) -> Bounds {
        let [x, y] = [self.x.unwrap_or([min[0], max[0]]), self.y.unwrap_or([min[1], max[1]])];
        Bounds { min: [x[0], y[0]], max: [x[1], y[1]] }
    }

    pub fn check(self, mesh: &Mesh) -> Result<()> {
        let bounds = self.within(mesh.bounds());
        match mesh.triangles().any(|triangle| triangle.clip(&bounds).share() > 0.0) {
            true => Ok(()),
            false => {
                let Bounds { min: [left, bottom], max: [right, top] } = mesh.bounds();
                let why = format!(
                    "lies outside the domain, which reaches from ({left}, {bottom}) to ({right}, \
                     {top})"
                );
                Err(Error::in_field("outputs.window", why))
            }
        }
    }
}

/// Whether ground with some chance goes on beyond the `grid`: a pixel on its rim has that chance,
/// and its neighbour outside lies in the domain.
pub fn reaches_beyond(grid: &Grid, mesh: &Mesh, chances: &[f64]) -> bool {
    let [nx, ny] = grid.shape;
    let bounds = Bounds { min: grid.at([-1.0; 2]), max: grid.at([nx, ny].map(|n| n as f64 + 1.0)) };
    locate_pixels(&Grid { bounds, shape: [nx + 2, ny + 2] }, mesh).into_iter().any(|pixel| {
        let place = [pixel.index % (nx + 2), pixel.index / (nx + 2)];
        let [i, j] = [0, 1].map(|axis| place[axis].clamp(1, grid.shape[axis]));
        [i, j] != place && chances[(j - 1) * nx + i - 1] >= LEAST_CHANCE
    })
}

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

pub fn one_each(grid: &Grid, mesh: &Mesh) -> Vec<Option<Pixel>> {
    let mut pixels = vec![None; grid.pixel_count()];
    locate_pixels(grid, mesh).into_iter().for_each(|pixel| pixels[pixel.index] = Some(pixel));
    pixels
}
