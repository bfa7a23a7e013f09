//! Conditioning on many measurements, as [`Readings`] t = B·Y + η of the pixels. With their
//! covariance C, a field Y becomes
//!
//! Y + C·Bᵀ·(B·C·Bᵀ + I)⁻¹·(t − B·Y − η),
//!
//! where the product with C is a convolution. What the readings miss vanishes with the pixel size,
//! so it is part of the bias. A coarse partner is conditioned by its own level, from the same Y.

use super::readings::{Reading, Readings};
use super::symmetric::Symmetric;
use crate::linalg::Cholesky;

pub struct PixelConditioning {
    readings: Readings,
    factor: Cholesky,
}

impl PixelConditioning {
    pub fn new(readings: Readings, lags: &Symmetric) -> Self {
        let all = &readings.all;
        let entry =
            |i: usize, j: usize| readings.covariance(&all[i], &all[j], lags) + f64::from(i == j);
        Self { factor: Cholesky::new(all.len(), &entry, 1.0), readings }
    }

    /// Passes the terms of what C multiplies to `add`, each with its pixel. There is one of the
    /// `normals` for each measurement.
    pub fn weigh(
        &self,
        field: impl Fn([isize; 2]) -> f64,
        normals: &[f64],
        mut add: impl FnMut([isize; 2], f64),
    ) {
        let readings = &self.readings;
        let miss = |reading: &Reading| {
            reading.value
                - readings.terms(reading).map(|(at, weight)| weight * field(at)).sum::<f64>()
        };
        let mut misses: Vec<f64> = readings.all.iter().map(miss).collect();
        for (&(number, share), normal) in readings.noise.iter().zip(normals) {
            misses[number] -= share * normal;
        }
        self.factor.solve(&mut misses);
        for (reading, miss) in readings.all.iter().zip(misses) {
            readings.terms(reading).for_each(|(at, weight)| add(at, weight * miss));
        }
    }
}
