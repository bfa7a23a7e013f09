//! The law of the unit Gaussian field, with a generator for each level.

use super::blocks::Blocks;
use super::sampler::FieldSampler;
use crate::field::{
    CirculantEmbedding, Correlation, Covariance, FieldGenerator, FieldLaw, Kraichnan, Measurement,
    Measurements,
};
use crate::mesh::Grid;
use crate::phrase::{Phrase, phrase};
use crate::problem::{Generator, Lognormal};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

pub struct RandomField {
    pub covariance: Covariance,
    pub correlation: Correlation,
    pub kind: Generator,
    pub measurements: Option<Arc<Measurements>>,
    /// The field's pixels on level 0.
    pub grid: Grid,
    generators: [OnceLock<Arc<FieldGenerator>>; 32],
}

impl RandomField {
    pub fn new(soil: &Lognormal, grid: Grid, measurements: Vec<Measurement>) -> Self {
        let correlation = Correlation::new(&soil.covariance);
        let measurements = (!measurements.is_empty())
            .then(|| Arc::new(Measurements::new(&correlation, measurements)));
        let (covariance, kind) = (soil.covariance, soil.generator);
        Self { covariance, correlation, kind, measurements, grid, generators: Default::default() }
    }

    pub fn sampler(&self, level: u32) -> FieldSampler {
        FieldSampler::new(
            Arc::clone(self.generator(level)),
            &self.grid.refined(level),
            self.blocks(),
        )
    }

    fn blocks(&self) -> Blocks {
        Blocks::new(&self.grid, self.correlation.ellipse.reach())
    }

    /// Kraichnan's field has none, since it is not linear in its noise.
    pub fn covariates(&self) -> usize {
        if matches!(self.kind, Generator::Circulant) { self.blocks().count() } else { 0 }
    }

    /// What conditions a coarse partner on this level, if averaging the finer field will not do.
    pub fn partner(&self, level: u32) -> Option<Arc<FieldGenerator>> {
        (self.many_boreholes() > 0).then(|| Arc::clone(self.generator(level)))
    }

    /// Those near enough to count.
    pub fn boreholes(&self) -> usize {
        self.measurements.as_ref().map_or(0, |given| given.all.len())
    }

    /// The same, if they are so many that they are read off the pixels; and otherwise 0.
    pub fn many_boreholes(&self) -> usize {
        self.measurements.as_ref().filter(|given| given.are_many()).map_or(0, |_| self.boreholes())
    }

    pub fn generator(&self, level: u32) -> &Arc<FieldGenerator> {
        let (grid, covariance) = (self.grid.refined(level), self.covariance);
        let build =
            || match self.kind {
                Generator::Circulant => FieldGenerator::Circulant(Box::new(
                    CirculantEmbedding::new(&self.correlation, &grid, self.measurements.as_ref()),
                )),
                Generator::Kraichnan { modes } => {
                    FieldGenerator::Kraichnan(Kraichnan { covariance, grid, modes, averaged: true })
                }
            };
        self.generators[level as usize].get_or_init(|| Arc::new(build()))
    }

    /// Given boreholes: the field's mean on this level's pixels, and the mean that it would have if
    /// they all read 1.
    pub fn kriged(&self, level: u32) -> Option<[Vec<f64>; 2]> {
        let (given, grid) = (self.measurements.as_ref()?, self.grid.refined(level));
        let ones = given.all.iter().map(|&hole| Measurement { value: 1.0, ..hole }).collect();
        let ones = Arc::new(Measurements::new(&self.correlation, ones));
        let of_ones = CirculantEmbedding::new(&self.correlation, &grid, Some(&ones));
        Some(
            [self.generator(level).embedding()?, &of_ones]
                .map(|of| FieldLaw::new(of, grid.shape).mean),
        )
    }

    pub fn inexact_field_warning(&self, levels: RangeInclusive<u32>) -> Option<Phrase> {
        if let Generator::Kraichnan { modes: modes @ ..1000 } = self.kind {
            return Some(phrase!(
                "few-modes",
                "With {modes} modes the field is only roughly Gaussian, and the error does not \
                 include that. Take at least 1000.",
                modes
            ));
        }
        let share = levels
            .filter_map(|level| self.generator(level).embedding()?.inexact_share())
            .reduce(f64::max)?;
        Some(phrase!(
            "inexact-embedding",
            "The circulant embedding could not be made exact: a share of {share:.1e} of the \
             field's variance is affected. A shorter correlation length avoids this.",
            share
        ))
    }
}
