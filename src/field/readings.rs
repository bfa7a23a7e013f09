//! Many point measurements as readings t = B·Y + η of the pixel averages Y, with white noise η.

use super::pixel_covariance::PointAverages;
use super::symmetric::Symmetric;
use super::{Correlation, Measurements};
use crate::linalg::Cholesky;
use crate::mesh::{Grid, difference};

/// The pixels along each axis that one reading takes in.
pub const BLOCK: usize = 4;
/// So many hold every block that a point is in.
const PATCH: usize = 2 * BLOCK - 1;
/// Added to each variance. It is well above the error of the quadrature.
const JITTER: f64 = 1e-7;

pub struct Reading {
    /// The lower left pixel of its block.
    pub corner: [isize; 2],
    /// Its row of B, as rows of the block.
    pub weights: [[f64; BLOCK]; BLOCK],
    pub value: f64,
}

pub struct Readings {
    pub all: Vec<Reading>,
    /// The part of a block that is used.
    pub shape: [usize; 2],
    /// For each measurement its reading, and the share of its own normal in that one's noise.
    pub noise: Vec<(usize, f64)>,
}

impl Readings {
    /// `lags` has the pixels' covariance, on a grid twice as large as the measurements' window.
    pub fn new(
        given: &Measurements,
        correlation: &Correlation,
        grid: &Grid,
        lags: &Symmetric,
    ) -> Self {
        if 2 * grid.pixel_count() < given.all.len() {
            Self::by_pixels(given, grid, lags)
        } else {
            Self::in_turn(given, correlation, grid, lags)
        }
    }

    /// Crude and cheap, for coarse levels. A point value is its pixel's average plus a rest, which
    /// counts as a further error, and the values in one pixel make one reading.
    fn by_pixels(given: &Measurements, grid: &Grid, lags: &Symmetric) -> Self {
        let rest = (1.0 - lags.at([0, 0])).max(0.0) + JITTER;
        let (mut all, mut noise) = (Vec::<Reading>::new(), Vec::new());
        for (measurement, corner) in given.all.iter().zip(given.pixels(grid)) {
            let number = all.iter().take_while(|known| known.corner != corner).count();
            all.extend((number == all.len()).then_some(Reading {
                corner,
                weights: Default::default(),
                value: 0.0,
            }));
            let precision = 1.0 / (rest + measurement.error_variance);
            all[number].value += precision * measurement.value;
            all[number].weights[0][0] += precision;
            noise.push((number, precision.sqrt()));
        }
        for Reading { weights, value, .. } in &mut all {
            weights[0][0] = weights[0][0].sqrt();
            *value /= weights[0][0];
        }
        noise.iter_mut().for_each(|(number, share)| *share /= all[*number].weights[0][0]);
        Self { all, shape: [1, 1], noise }
    }

    /// As in sequential simulation, each value is predicted from the pixels around it and the
    /// earlier values among them. Its miss, in standard deviations, is the white noise.
    fn in_turn(
        given: &Measurements,
        correlation: &Correlation,
        grid: &Grid,
        lags: &Symmetric,
    ) -> Self {
        let (hull, pixels) = (given.hull(grid), Vec::from_iter(given.pixels(grid)));
        let shape = hull.map(|[low, high]| BLOCK.min((high - low) as usize + 1));
        let (area, averages) =
            (shape[0] * shape[1], PointAverages::new(correlation, grid.pixel_size()).quicker());
        let mut patches = vec![[[f64::NAN; PATCH]; PATCH]; pixels.len()];
        let mut all = Vec::new();
        for (number, measurement) in given.all.iter().enumerate() {
            let steps = grid.steps_to(measurement.at);
            let corner = [0, 1].map(|k| {
                let centred = steps[k].round() as isize - BLOCK as isize / 2;
                centred.min(hull[k][1] + 1 - shape[k] as isize).max(hull[k][0])
            });
            let pixel = |p: usize| {
                [corner[0] + (p % shape[0]) as isize, corner[1] + (p / shape[0]) as isize]
            };
            let mut points = given.predecessors(correlation, number);
            points.retain(|&other| {
                (0..2).all(|k| ((pixels[other][k] - corner[k]) as usize) < shape[k])
            });
            points.push(number);
            let mut with_pixels = Vec::with_capacity(points.len() * area);
            for (point, at) in points.iter().flat_map(|&point| (0..area).map(move |p| (point, p))) {
                let [i, j] =
                    [0, 1].map(|k| (pixel(at)[k] - pixels[point][k] + BLOCK as isize - 1) as usize);
                let (known, steps) =
                    (&mut patches[point][j][i], grid.steps_to(given.all[point].at));
                if known.is_nan() {
                    *known = averages.at([0, 1].map(|k| pixel(at)[k] as f64 + 0.5 - steps[k]));
                }
                with_pixels.push(*known);
            }
            let point = |i: usize| given.all[points[i - area]];
            let entry = |i: usize, j: usize| match (i < area, j < area) {
                (true, _) => {
                    lags.at([0, 1].map(|k| pixel(i)[k] - pixel(j)[k])) + JITTER * f64::from(i == j)
                }
                (_, true) => with_pixels[(i - area) * area + j],
                _ if i == j => 1.0 + point(i).error_variance + JITTER,
                _ => correlation.at_offset(difference(point(i).at, point(j).at)),
            };
            // The last row of L⁻¹.
            let mut row = vec![0.0; area + points.len()];
            row[area + points.len() - 1] = 1.0;
            Cholesky::new(row.len(), &entry, JITTER).backward(&mut row);
            let mut weights = [[0.0; BLOCK]; BLOCK];
            (0..area).for_each(|p| weights[p / shape[0]][p % shape[0]] = -row[p]);
            let value = (area..row.len()).map(|i| row[i] * point(i).value).sum();
            all.push(Reading { corner, weights, value });
        }
        Self { noise: (0..all.len()).map(|number| (number, 1.0)).collect(), all, shape }
    }

    /// The pixels of one reading, each with its weight.
    pub fn terms<'a>(
        &self,
        reading: &'a Reading,
    ) -> impl Iterator<Item = ([isize; 2], f64)> + use<'a> {
        let ([nx, ny], [left, bottom]) = (self.shape, reading.corner);
        let places = (0..ny).flat_map(move |j| (0..nx).map(move |i| (i, j)));
        places.map(move |(i, j)| ([left + i as isize, bottom + j as isize], reading.weights[j][i]))
    }

    /// An entry of B·C·Bᵀ.
    pub fn covariance(&self, a: &Reading, b: &Reading, lags: &Symmetric) -> f64 {
        let offset = [0, 1].map(|k| a.corner[k] - b.corner[k]);
        // For each shift between a pixel of the one and a pixel of the other.
        let mut near = [[0.0; PATCH]; PATCH];
        let [columns, rows] = self.shape.map(|count| BLOCK - count..BLOCK + count - 1);
        for (j, i) in rows.flat_map(|j| columns.clone().map(move |i| (j, i))) {
            near[j][i] = lags.at([
                offset[0] + i as isize + 1 - BLOCK as isize,
                offset[1] + j as isize + 1 - BLOCK as isize,
            ]);
        }
        let mut sums = [0.0; BLOCK];
        for (j, i) in (0..self.shape[1]).flat_map(|j| (0..self.shape[0]).map(move |i| (j, i))) {
            for (row, own) in near[BLOCK - 1 - j..].iter().zip(&a.weights) {
                let row = &row[BLOCK - 1 - i..][..BLOCK];
                (0..BLOCK).for_each(|k| sums[k] += b.weights[j][i] * own[k] * row[k]);
            }
        }
        sums.iter().sum()
    }
}
