//! One thread's sampler of the unit Gaussian field on one level.

use crate::estimator::{Draw, QUASI_DIMENSIONS};
use crate::field::{FieldGenerator, FieldScratch, coarsen};
use crate::mesh::Grid;
use std::sync::Arc;

pub struct FieldSampler {
    generator: Arc<FieldGenerator>,
    scratch: FieldScratch,
    /// For quasi-Monte Carlo, the strongest modes as (place in the noise, rank), by place.
    leading: Vec<(usize, usize)>,
    leading_normals: Vec<f64>,
    shape: [usize; 2],
    values: Vec<f64>,
    coarsened: u32,
}

impl FieldSampler {
    pub fn new(generator: Arc<FieldGenerator>, grid: &Grid, quasi: bool) -> Self {
        // Kraichnan's modes are all equally strong, so none leads.
        let embedding = generator.embedding().filter(|_| quasi);
        let leading =
            embedding.map_or(Vec::new(), |embedding| embedding.leading_modes(QUASI_DIMENSIONS));
        Self {
            leading_normals: vec![0.0; leading.len()],
            leading,
            generator,
            scratch: FieldScratch::default(),
            shape: grid.shape,
            values: vec![0.0; grid.pixel_count()],
            coarsened: 0,
        }
    }

    pub fn sample(&mut self, draw: &mut Draw) -> &[f64] {
        draw.fill_leading(&mut self.leading_normals);
        let (mut leading, mut start) = (self.leading.iter().peekable(), 0);
        let fill_row = |row: &mut [f64]| {
            draw.fill(row);
            while let Some(&(place, rank)) =
                leading.next_if(|(place, _)| *place < start + row.len())
            {
                row[place - start] = self.leading_normals[rank];
            }
            start += row.len();
        };
        self.generator.sample(fill_row, &mut self.scratch, &mut self.values);
        self.coarsened = 0;
        &self.values
    }

    /// The field that this noise makes.
    pub fn transform(&mut self, mut noise: &[f64]) {
        let fill = |stretch: &mut [f64]| {
            let next;
            (next, noise) = noise.split_at(stretch.len());
            stretch.copy_from_slice(next);
        };
        self.generator.sample(fill, &mut self.scratch, &mut self.values);
        self.coarsened = 0;
    }

    /// Replaces the field by its average on the next coarser level.
    pub fn coarsen(&mut self) -> &[f64] {
        self.coarsened += 1;
        coarsen(&mut self.values, self.shape.map(|pixels| pixels >> self.coarsened))
    }

    pub fn values(&self) -> &[f64] {
        &self.values[..self.values.len() >> (2 * self.coarsened)]
    }
}
