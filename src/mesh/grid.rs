//! A box cut into equal pixels, numbered row by row from the lower left.

use super::{Bounds, Point, Polygon, Triangle};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub bounds: Bounds,
    /// Pixels along x and y.
    pub shape: [usize; 2],
}

impl Grid {
    pub fn pixel_count(&self) -> usize {
        self.shape[0] * self.shape[1]
    }

    pub fn pixel_size(&self) -> Point {
        [0, 1].map(|axis| self.bounds.size()[axis] / self.shape[axis] as f64)
    }

    /// The grid with each pixel halved `times` times along both axes.
    pub fn refined(&self, times: u32) -> Self {
        Self { bounds: self.bounds, shape: self.shape.map(|count| count << times) }
    }

    /// The point that is `steps` pixels from the lower left corner.
    pub fn at(&self, steps: Point) -> Point {
        let size = self.bounds.size();
        [0, 1]
            .map(|axis| self.bounds.min[axis] + size[axis] * steps[axis] / self.shape[axis] as f64)
    }

    /// The inverse of [`Self::at`].
    pub fn steps_to(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.bounds.min[axis]) / self.pixel_size()[axis])
    }

    /// The column and row of each pixel that meets the triangle's bounding box.
    pub fn pixels_near(&self, triangle: &Triangle) -> impl Iterator<Item = [usize; 2]> + use<> {
        let hull = Bounds::around(&triangle.0);
        let [from, to] = [hull.min, hull.max].map(|corner| self.steps_to(corner));
        let [columns, rows] = [0, 1]
            .map(|axis| from[axis] as usize..(to[axis].ceil() as usize).min(self.shape[axis]));
        rows.flat_map(move |j| columns.clone().map(move |i| [i, j]))
    }

    /// The pixels that share a side with one.
    pub fn neighbours([nx, ny]: [usize; 2], pixel: usize) -> impl Iterator<Item = usize> {
        let (i, j) = (pixel % nx, pixel / nx);
        let places = [[i.wrapping_sub(1), j], [i + 1, j], [i, j.wrapping_sub(1)], [i, j + 1]];
        places.into_iter().filter(move |&[i, j]| i < nx && j < ny).map(move |[i, j]| j * nx + i)
    }

    /// Gives each pixel that is 0 the value of a nearest one that is not.
    pub fn spread(shape: [usize; 2], values: &mut [f64]) {
        if !values.contains(&0.0) {
            return;
        }
        let mut front: Vec<usize> = (0..values.len()).filter(|&p| values[p] != 0.0).collect();
        while !front.is_empty() {
            for pixel in std::mem::take(&mut front) {
                for next in Self::neighbours(shape, pixel) {
                    if values[next] == 0.0 {
                        values[next] = values[pixel];
                        front.push(next);
                    }
                }
            }
        }
    }

    /// Each pixel that overlaps the triangle, with the part of the triangle that it covers.
    pub fn overlaps(&self, triangle: Triangle) -> impl Iterator<Item = (usize, Polygon)> {
        self.pixels_near(&triangle).filter_map(move |[i, j]| {
            let (x, y) = (i as f64, j as f64);
            let pixel = Bounds { min: self.at([x, y]), max: self.at([x + 1.0, y + 1.0]) };
            let part = triangle.clip(&pixel);
            (part.share() > 0.0).then_some((j * self.shape[0] + i, part))
        })
    }
}
