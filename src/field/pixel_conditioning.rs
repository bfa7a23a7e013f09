//! Conditioning on many measurements, each as one of the pixel that it lies in.
//!
//! A point value is its pixel's average plus a rest, which counts as a further error of
//! measurement. With the pixels' covariance C and the measured ones' K, a field Y becomes
//!
//! Y + C·K⁻¹·(z − Y − error),
//!
//! where the product with C is a convolution. The rest vanishes with the pixel size, so its effect
//! is part of the bias. A coarse partner is conditioned by its own level, from the same Y.

use super::kriging::JITTER;
use super::measurements::Measurements;
use super::symmetric::Symmetric;
use crate::linalg::Cholesky;
use crate::mesh::Grid;
use std::collections::BTreeMap;

pub struct PixelConditioning {
    /// The measured pixels, each with the weighted mean of its measurements.
    pixels: Vec<([isize; 2], f64)>,
    /// For each measurement its pixel, and its error's share in that mean for a standard normal.
    errors: Vec<(usize, f64)>,
    factor: Cholesky,
}

impl PixelConditioning {
    /// `lags` has the pixels' covariance, on a grid twice as large as the measurements' window.
    pub fn new(measurements: &Measurements, grid: &Grid, lags: &Symmetric) -> Self {
        let rest = (1.0 - lags.at([0, 0])).max(0.0) + JITTER;
        let (mut numbers, mut pixels) = (BTreeMap::new(), Vec::new());
        let (mut precisions, mut errors) = (Vec::new(), Vec::new());
        for (measurement, pixel) in measurements.all.iter().zip(measurements.pixels(grid)) {
            let number = *numbers.entry(pixel).or_insert(pixels.len());
            if number == pixels.len() {
                pixels.push((pixel, 0.0));
                precisions.push(0.0);
            }
            let precision = 1.0 / (rest + measurement.error_variance);
            pixels[number].1 += precision * measurement.value;
            precisions[number] += precision;
            errors.push((number, precision.sqrt()));
        }
        pixels.iter_mut().zip(&precisions).for_each(|((_, value), sum)| *value /= sum);
        errors.iter_mut().for_each(|(number, share)| *share /= precisions[*number]);
        let entry = |i: usize, j: usize| {
            let own = if i == j { 1.0 / precisions[i] } else { 0.0 };
            lags.at([0, 1].map(|k| pixels[i].0[k] - pixels[j].0[k])) + own
        };
        Self { factor: Cholesky::new(pixels.len(), &entry, 1e-3 * JITTER), pixels, errors }
    }

    /// K⁻¹·(z − Y − error), with each weight's pixel. There is one of the `normals` for each
    /// measurement.
    pub fn weights(
        &self,
        field: impl Fn([isize; 2]) -> f64,
        normals: &[f64],
    ) -> impl Iterator<Item = ([isize; 2], f64)> {
        let mut misses: Vec<f64> = self.pixels.iter().map(|&(at, z)| z - field(at)).collect();
        for (&(number, share), normal) in self.errors.iter().zip(normals) {
            misses[number] -= share * normal;
        }
        self.factor.solve(&mut misses);
        self.pixels.iter().map(|pixel| pixel.0).zip(misses)
    }
}
