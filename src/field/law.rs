//! The mean and the covariance of the field that an embedding draws, given its measurements.

use super::{CirculantEmbedding, FieldScratch};
use crate::linalg::dot;

pub struct FieldLaw<'a> {
    embedding: &'a CirculantEmbedding,
    shape: [usize; 2],
    pub mean: Vec<f64>,
    scratch: FieldScratch,
}

impl<'a> FieldLaw<'a> {
    /// For the embedding of a grid of this `shape`.
    pub fn new(embedding: &'a CirculantEmbedding, shape: [usize; 2]) -> Self {
        let (mut mean, mut scratch) = (vec![0.0; shape[0] * shape[1]], FieldScratch::default());
        embedding.sample(|normals| normals.fill(0.0), &mut scratch, &mut mean);
        Self { embedding, shape, mean, scratch }
    }

    /// C·h. The free field of the noise Lᵀ·h is L·Lᵀ·h. Conditioning it takes away what the
    /// measurements explain, and adds the mean.
    pub fn covariance_with(&mut self, h: &[f64]) -> Vec<f64> {
        let ([nx, ny], mut field) = (self.shape, vec![0.0; h.len()]);
        // A unit vector keeps its digits beside the mean.
        let length = dot(h, h).sqrt();
        if length == 0.0 {
            return field;
        }
        let unit = |[i, j]: [usize; 2]| if i < nx && j < ny { h[j * nx + i] / length } else { 0.0 };
        let mut noise = self.embedding.pull_back(&[unit]).remove(0).into_iter();
        let fill = |normals: &mut [f64]| normals.fill_with(|| noise.next().unwrap_or(0.0));
        self.embedding.sample(fill, &mut self.scratch, &mut field);
        field.iter_mut().zip(&self.mean).for_each(|(z, mean)| *z = length * (*z - mean));
        field
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::tests::powered;
    use crate::field::{Correlation, Measurement, Measurements};
    use crate::linalg::combine;
    use crate::mesh::tests::unit_grid;
    use crate::testing::{assert_all_close, normals};
    use std::sync::Arc;

    #[test]
    fn it_is_the_covariance_of_the_samples_with_none_few_or_many_measurements() {
        let (correlation, grid) = (Correlation::new(&powered([0.2, 0.1], 1.5)), unit_grid(6, 4));
        for count in [0, 3, 210] {
            let measurement = |k: u32| Measurement {
                at: [(0.618 * f64::from(k)).fract(), (f64::from(k) + 0.5) / f64::from(count)],
                value: f64::from(k % 3),
                error_variance: 0.3,
            };
            let all = Vec::from_iter((0..count).map(measurement));
            let given = (count > 0).then(|| Arc::new(Measurements::new(&correlation, all)));
            let embedding = CirculantEmbedding::new(&correlation, &grid, given.as_ref());
            let (mut law, h) = (FieldLaw::new(&embedding, grid.shape), normals(1, 24));
            // Σ l·(l·h) over the sampler's columns l.
            let (mut expected, mut column) = (vec![0.0; 24], vec![0.0; 24]);
            for own in 0..embedding.normals() {
                let mut unit = (0..).map(|k| f64::from(k == own));
                let fill = |normals: &mut [f64]| normals.fill_with(|| unit.next().unwrap());
                embedding.sample(fill, &mut FieldScratch::default(), &mut column);
                combine(1.0, &mut column, -1.0, &law.mean);
                combine(1.0, &mut expected, dot(&column, &h), &column);
            }
            assert_all_close(&law.covariance_with(&h), &expected, 1e-6);
        }
    }
}
