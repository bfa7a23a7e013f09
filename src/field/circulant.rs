//! Circulant embedding. On a periodic grid at least twice the size of the domain, the covariance
//! matrix is H·Λ·H with the Hartley transform H, so H·√Λ·ξ has that covariance for white noise ξ.
//! This is exact if no eigenvalue in Λ is negative, and the grid is enlarged until none is.

use super::conditioning::Conditioning;
use super::hartley::{Hartley, HartleyScratch};
use super::pixel_covariance::{periodic_correlations, point_correlations};
use super::symmetric::Symmetric;
use super::{Correlation, Kriging, Measurement};
use crate::mesh::Grid;
use std::sync::Arc;

#[derive(Default)]
pub struct FieldScratch {
    hartley: HartleyScratch,
    /// A conditioned field's whole noise, or one row of a random mode.
    pub(super) noise: Vec<f64>,
}

/// Negative eigenvalues with less than this share of the variance are quadrature error.
const EXACT_SHARE: f64 = 1e-9;
/// The same for the variance at a measurement.
const EXACT_CONDITIONING: f64 = 1e-6;
/// The periodic grid grows to at most this many times its least size along each axis...
const MAX_GROWTH: usize = 16;
/// ...and to at most this many points.
const MAX_POINTS: usize = 1 << 22;

pub struct CirculantEmbedding {
    size: [usize; 2],
    hartley: Hartley,
    /// √(λ/points)
    amplitudes: Symmetric,
    clipped_share: f64,
    conditioning: Option<(Arc<Kriging>, Conditioning)>,
}

impl CirculantEmbedding {
    /// The sampler for a field of unit variance on `grid`, given the measurements in `kriging`.
    pub fn new(correlation: &Correlation, grid: &Grid, kriging: Option<&Arc<Kriging>>) -> Self {
        let least = grid.shape.map(|n| (2 * n).next_power_of_two());
        let (mut size, mut tried) = (least, Vec::new());
        // Each measurement keeps a vector as long as the noise.
        let max_points =
            MAX_POINTS / kriging.map_or(1, |kriging| kriging.measurements.len().div_ceil(4));
        loop {
            let mut embedding = Self::with_size(correlation, grid, size);
            if embedding.inexact_share().is_none() {
                embedding.condition(correlation, grid, kriging);
            }
            let Some(share) = embedding.inexact_share() else { return embedding };
            tried.push((size, share));
            // The axis whose period is shorter, in correlation lengths, wraps around more.
            let period = [0, 1]
                .map(|k| size[k] as f64 * grid.pixel_size()[k] / correlation.ellipse.reach()[k]);
            let grows =
                |k: usize| period[k] < 1.5 * period[1 - k] && size[k] < MAX_GROWTH * least[k];
            let larger = [0, 1].map(|k| size[k] << u8::from(grows(k)));
            if larger == size || larger[0] * larger[1] > max_points {
                break;
            }
            size = larger;
        }
        // None is exact. Each doubling costs four times as much, so take the first good one.
        let best = tried.iter().fold(f64::INFINITY, |best, &(_, share)| share.min(best));
        let good = tried.iter().find(|&&(_, share)| share <= (2.0 * best).max(1e-5));
        let mut embedding =
            Self::with_size(correlation, grid, good.map_or(least, |&(size, _)| size));
        embedding.condition(correlation, grid, kriging);
        embedding
    }

    /// A measurement's covariance c with the field is H·(amplitudes ⊙ a), where a is its covariance
    /// with the noise. H is its own inverse, up to the number of points.
    fn condition(
        &mut self,
        correlation: &Correlation,
        grid: &Grid,
        kriging: Option<&Arc<Kriging>>,
    ) {
        let Some(kriging) = kriging else { return };
        let (size, pixel, points) = (self.size, grid.pixel_size(), self.dimension() as f64);
        let (whole, mut scratch) = (Hartley::new(size, size), HartleyScratch::default());
        // Weaker modes are quadrature error, which the division would blow up.
        let weakest = 1e-6 * self.amplitudes.at([0, 0]);
        let response = |measurement: &Measurement| {
            let at = [0, 1].map(|k| (measurement.at[k] - grid.bounds.min[k]) / pixel[k]);
            let c = point_correlations(correlation, pixel, size, at);
            let mut a = vec![0.0; c.len()];
            whole.transform(
                &mut |j, row| row.copy_from_slice(&c[j * size[0]..][..size[0]]),
                &mut scratch,
                &mut a,
            );
            for (j, row) in a.chunks_mut(size[0]).enumerate() {
                self.amplitudes.with_row(j, row, |a, amplitude| {
                    *a = if amplitude > weakest { *a / (points * amplitude) } else { 0.0 }
                });
            }
            a
        };
        let conditioning =
            Conditioning::new(kriging, kriging.measurements.iter().map(response).collect());
        if conditioning.defect > EXACT_CONDITIONING {
            self.clipped_share = self.clipped_share.max(conditioning.defect);
        }
        self.conditioning = Some((Arc::clone(kriging), conditioning));
    }

    fn with_size(correlation: &Correlation, grid: &Grid, size: [usize; 2]) -> Self {
        let lags = periodic_correlations(correlation, grid.pixel_size(), size);
        let (mut amplitudes, points) = (lags.spectrum(), (size[0] * size[1]) as f64);
        let negative = -amplitudes.negative_sum();
        for eigenvalue in amplitudes.quarters.iter_mut().flatten() {
            *eigenvalue = (eigenvalue.max(0.0) / points).sqrt();
        }
        Self {
            size,
            hartley: Hartley::new(size, grid.shape),
            amplitudes,
            conditioning: None,
            clipped_share: negative / (points * lags.at([0, 0])),
        }
    }

    /// The number of standard normals that one field takes.
    pub fn dimension(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// With one more for each measurement.
    pub fn normals(&self) -> usize {
        self.dimension()
            + self.conditioning.as_ref().map_or(0, |(kriging, _)| kriging.measurements.len())
    }

    /// If negative eigenvalues had to be set to zero, the share of the variance that this adds.
    pub fn inexact_share(&self) -> Option<f64> {
        (self.clipped_share > EXACT_SHARE).then_some(self.clipped_share)
    }

    /// The `count` entries of the noise with the largest amplitudes, as (place, rank) by place.
    pub fn leading_modes(&self, count: usize) -> Vec<(usize, usize)> {
        let (mut modes, mut row) = (Vec::with_capacity(count + 1), vec![0.0; self.size[0]]);
        for j in 0..self.size[1] {
            self.amplitudes.with_row(j, &mut row, |out, amplitude| *out = amplitude);
            for (i, amplitude) in row.iter().copied().map(strength).enumerate() {
                if modes.get(count - 1).is_none_or(|&(weakest, _)| amplitude > weakest) {
                    modes.insert(
                        modes.partition_point(|&(other, _)| other >= amplitude),
                        (amplitude, j * self.size[0] + i),
                    );
                    modes.truncate(count);
                }
            }
        }
        let mut by_place = Vec::with_capacity(count);
        for (rank, &(_, place)) in modes.iter().enumerate() {
            by_place.insert(by_place.partition_point(|&(other, _)| other < place), (place, rank));
        }
        by_place
    }

    /// Every place in the noise, from the largest amplitude to the smallest.
    pub fn places_by_strength(&self) -> Vec<u32> {
        let mut amplitudes = vec![0.0; self.dimension()];
        for (j, row) in amplitudes.chunks_mut(self.size[0]).enumerate() {
            self.amplitudes.with_row(j, row, |out, amplitude| *out = amplitude);
        }
        let mut places = Vec::from_iter(0..amplitudes.len() as u32);
        places.sort_by_key(|&place| std::cmp::Reverse(strength(amplitudes[place as usize])));
        places
    }

    /// Turns gradients by the pixels into gradients by the noise. Measurements are left out.
    pub fn pull_back(&self, gradients: &[impl Fn([usize; 2]) -> f64]) -> Vec<Vec<f64>> {
        let (whole, mut scratch) = (Hartley::new(self.size, self.size), HartleyScratch::default());
        let mut pulled = vec![vec![0.0; self.dimension()]; gradients.len()];
        for (gradient, pulled) in gradients.iter().zip(&mut pulled) {
            let mut fill = |j: usize, row: &mut [f64]| {
                row.iter_mut().enumerate().for_each(|(i, entry)| *entry = gradient([i, j]));
            };
            whole.transform(&mut fill, &mut scratch, pulled);
            for (j, row) in pulled.chunks_mut(self.size[0]).enumerate() {
                self.amplitudes.with_row(j, row, |entry, amplitude| *entry *= amplitude);
            }
        }
        pulled
    }

    /// Draws one field. `fill_normals` is called for stretches of the noise in turn, and then
    /// for one more normal for each measurement.
    pub fn sample(
        &self,
        mut fill_normals: impl FnMut(&mut [f64]),
        scratch: &mut FieldScratch,
        field: &mut [f64],
    ) {
        let FieldScratch { hartley, noise } = scratch;
        if let Some((kriging, conditioning)) = &self.conditioning {
            noise.resize(self.normals(), 0.0);
            fill_normals(noise);
            let (noise, extra) = noise.split_at_mut(self.dimension());
            conditioning.apply(kriging, noise, extra);
        }
        let mut scaled_noise = |j: usize, row: &mut [f64]| {
            match self.conditioning {
                Some(_) => row.copy_from_slice(&noise[j * row.len()..][..row.len()]),
                None => fill_normals(row),
            }
            self.amplitudes.with_row(j, row, |xi, amplitude| *xi *= amplitude);
        };
        self.hartley.transform(&mut scaled_noise, hartley, field);
    }
}

/// An amplitude rounded, so that modes of equal strength have the same order on every platform.
fn strength(amplitude: f64) -> u64 {
    amplitude.to_bits() >> 36
}
