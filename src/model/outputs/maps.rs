//! From one level's solution to the pixels of the maps, with their rows from the top.

use crate::flow::Place;
use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh, Point, TriangleRule};
use crate::model::fields::tracking::Tracker;
use crate::model::outputs::observables::Fields;

use crate::model::Outputs;
use crate::transport::{Basis, TransportProblem};

#[derive(Default)]
pub struct Maps {
    /// From nodal values to the mean concentration in each pixel.
    means: Option<Sparse>,
    /// From nodal values to the concentration at each pixel's centre; and the limit.
    exceedance: Option<(Sparse, f64)>,
    /// The centres of the pixels in the domain, each with its number; the well and the time.
    capture: Option<(Vec<Pixel>, (usize, f64))>,
}

impl Maps {
    pub fn new(outputs: &Outputs, mesh: &Mesh, transport: Option<&TransportProblem>) -> Self {
        let grid = |shape| Grid { bounds: mesh.bounds(), shape };
        let basis = transport.map(|problem| &problem.basis);
        Self {
            means: outputs
                .map
                .zip(basis)
                .map(|(shape, basis)| pixel_means(&grid(shape), mesh, basis)),
            exceedance: (outputs.exceedance_map.zip(basis))
                .map(|(map, basis)| (centre_values(&grid(map.pixels), mesh, basis), map.limit)),
            capture: (outputs.capture_map).map(|map| {
                (
                    one_each(&grid(map.pixels), mesh).into_iter().flatten().collect(),
                    (map.well, map.time),
                )
            }),
        }
    }

    /// Writes those that are asked for, one after another.
    pub fn measure(&self, fields: &Fields, tracker: Option<&Tracker>, mut pixels: &mut [f64]) {
        let nodal = fields.transport.map_or(&[][..], |(_, transport)| &transport.concentration);
        if let Some(means) = &self.means {
            means.apply(nodal, &mut pixels[..means.row_count()]);
            pixels = &mut pixels[means.row_count()..];
        }
        if let Some((values, limit)) = &self.exceedance {
            for (row, pixel) in pixels[..values.row_count()].iter_mut().enumerate() {
                *pixel = f64::from(values.row_times(row, nodal) > *limit);
            }
            pixels = &mut pixels[values.row_count()..];
        }
        if let Some(((centres, zone), tracker)) = self.capture.as_ref().zip(tracker) {
            let upstream = tracker.upstream(fields.stream(), zone.0);
            pixels.fill(0.0);
            for &Pixel { index, cell, at } in centres {
                let start =
                    Place { cell, lambda: [1.0 - at[0] - at[1], at[0], at[1]].map(|x| x.max(0.0)) };
                pixels[index] = tracker.captured(fields.stream(), start, *zone, &upstream);
            }
        }
    }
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

fn one_each(grid: &Grid, mesh: &Mesh) -> Vec<Option<Pixel>> {
    let mut pixels = vec![None; grid.pixel_count()];
    locate_pixels(grid, mesh).into_iter().for_each(|pixel| pixels[pixel.index] = Some(pixel));
    pixels
}

fn centre_values(grid: &Grid, mesh: &Mesh, basis: &Basis) -> Sparse {
    let (nodes, mut row) = (basis.len(), Vec::new());
    let mut values = Sparse::with_columns(nodes * mesh.cell_count());
    for pixel in one_each(grid, mesh) {
        if let Some(Pixel { cell, at, .. }) = pixel {
            (0..nodes).for_each(|a| row.push((cell * nodes + a, basis.value(a, at))));
        }
        values.push_row(row.drain(..));
    }
    values
}

/// Exact means over pixels. Ground outside the domain counts as clean.
fn pixel_means(grid: &Grid, mesh: &Mesh, basis: &Basis) -> Sparse {
    let (rule, [width, height], [nx, ny]) =
        (TriangleRule::exact_to(basis.degree), grid.pixel_size(), grid.shape);
    let (mut transposed, mut parts) = (Sparse::with_columns(grid.pixel_count()), Vec::new());
    for triangle in mesh.triangles() {
        parts.clear();
        parts.extend(grid.overlaps(triangle));
        for a in 0..basis.len() {
            transposed.push_row(parts.iter().map(|(pixel, part)| {
                let integral: f64 =
                    rule.on(part).map(|(at, weight)| weight * basis.value(a, at)).sum();
                (
                    (ny - 1 - pixel / nx) * nx + pixel % nx,
                    integral * triangle.area() / (width * height),
                )
            }));
        }
    }
    transposed.transposed()
}
