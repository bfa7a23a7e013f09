//! One thread's sampler of the unit Gaussian field on one level.

use super::blocks::Blocks;
use crate::estimator::{Draw, QUASI_DIMENSIONS};
use crate::field::{CirculantEmbedding, Directions, FieldGenerator, FieldScratch, coarsen};
use crate::mesh::Grid;
use std::sync::Arc;

pub struct FieldSampler {
    generator: Arc<FieldGenerator>,
    /// That of the next coarser level, if it must condition the coarse partner itself.
    pub partner: Option<Arc<FieldGenerator>>,
    scratch: FieldScratch,
    directions: Directions,
    /// For quasi-Monte Carlo, the strongest modes as (place in the noise, rank), by place.
    leading: Vec<(usize, usize)>,
    leading_normals: Vec<f64>,
    blocks: Blocks,
    /// The last pattern that a draw has leant along, and the direction that it has in the noise.
    leaning: (Vec<f64>, Directions),
    /// All of it, if there are directions or it is asked for.
    noise: Vec<f64>,
    shape: [usize; 2],
    values: Vec<f64>,
    coarsened: u32,
    /// One standard normal for each measured head or discharge.
    pub errors: Vec<f64>,
}

impl FieldSampler {
    pub fn new(generator: Arc<FieldGenerator>, grid: &Grid, blocks: Blocks) -> Self {
        Self {
            generator,
            partner: None,
            scratch: FieldScratch::default(),
            directions: Directions::default(),
            leading: Vec::new(),
            leading_normals: Vec::new(),
            blocks,
            leaning: Default::default(),
            noise: Vec::new(),
            shape: grid.shape,
            values: vec![0.0; grid.pixel_count()],
            coarsened: 0,
            errors: Vec::new(),
        }
    }

    /// For quasi-Monte Carlo: a draw's leading normals go to the directions, then to the strongest
    /// modes. Kraichnan's modes are all equally strong, so none leads.
    pub fn lead_with(&mut self, directions: Directions) {
        let Some(embedding) = self.generator.embedding() else { return };
        self.leading = embedding.leading_modes(QUASI_DIMENSIONS - directions.count());
        self.leading_normals = vec![0.0; directions.count() + self.leading.len()];
        self.directions = directions;
    }

    pub fn sample(&mut self, draw: &mut Draw) -> &[f64] {
        self.sample_keeping(draw, false);
        draw.fill(&mut self.errors);
        &self.values
    }

    /// The field that `origin`, with other correlation lengths, makes of the draw, as this
    /// sampler's lengths deform it. `spare` gives the noise that only this one needs.
    pub fn deform(&mut self, mut origin: Self, draw: &mut Draw, spare: &mut Draw) {
        let generators = [&origin.generator, &self.generator].map(Arc::clone);
        let (Some(theirs), Some(own)) = (generators[0].embedding(), generators[1].embedding())
        else {
            // Kraichnan's modes stretch with the lengths by themselves.
            self.sample(draw);
            return;
        };
        origin.sample_keeping(draw, true);
        let mut normals = vec![0.0; own.normals()];
        spare.fill(&mut normals);
        own.imitate(theirs, origin.noise, &mut normals);
        self.transform(&normals);
        draw.fill(&mut self.errors);
    }

    fn sample_keeping(&mut self, draw: &mut Draw, keeps_noise: bool) {
        draw.fill_leading(&mut self.leading_normals);
        let leant = self.lean(draw);
        let (components, modes) = self.leading_normals.split_at(self.directions.count());
        let (mut leading, mut start) = (self.leading.iter().peekable(), 0);
        let mut fill_row = |row: &mut [f64]| {
            draw.fill(row);
            while let Some(&(place, rank)) =
                leading.next_if(|(place, _)| *place < start + row.len())
            {
                row[place - start] = modes[rank];
            }
            start += row.len();
        };
        if components.is_empty() && leant.is_none() && !keeps_noise {
            self.generator.sample(fill_row, &mut self.scratch, &mut self.values);
            self.coarsened = 0;
            return;
        }
        let mut noise = std::mem::take(&mut self.noise);
        noise.resize(self.generator.embedding().map_or(0, CirculantEmbedding::normals), 0.0);
        fill_row(&mut noise);
        self.directions.impose(components, &mut noise);
        self.leaning.1.impose(leant.as_slice(), &mut noise);
        self.transform(&noise);
        self.noise = noise;
    }

    /// The noise's component along the draw's pattern, if it has one. That matters most, so it
    /// takes the first leading normal, and leaves a plain one in its place.
    fn lean(&mut self, draw: &mut Draw) -> Option<f64> {
        let (pattern, embedding) = draw.pattern().zip(self.generator.embedding())?;
        if pattern != self.leaning.0 {
            let gradient =
                embedding.gradient_by_normals(&self.blocks.gradient(pattern, self.shape));
            self.leaning = (pattern.to_vec(), Directions::new(vec![gradient], 1));
        }
        // A level may be too coarse to show the pattern at all.
        if self.leaning.1.count() == 0 {
            return None;
        }
        let plain = draw.normal();
        let first = self.leading_normals.first_mut();
        Some(draw.lean(first.map_or(plain, |first| std::mem::replace(first, plain))))
    }

    pub fn read_covariates(&self, covariates: &mut [f64]) {
        self.blocks.read(&self.values, self.shape, covariates);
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

    /// Replaces the field by its partner on the next coarser level.
    pub fn coarsen(&mut self) -> &[f64] {
        self.coarsened += 1;
        let shape = self.shape.map(|pixels| pixels >> self.coarsened);
        let own = self.partner.as_ref().filter(|_| self.coarsened == 1);
        let Some(embedding) = own.and_then(|generator| generator.embedding()) else {
            return coarsen(&mut self.values, shape);
        };
        embedding.sample_partner(&mut self.scratch, &mut self.values[..shape[0] * shape[1]]);
        self.values()
    }

    pub fn values(&self) -> &[f64] {
        &self.values[..self.values.len() >> (2 * self.coarsened)]
    }
}
