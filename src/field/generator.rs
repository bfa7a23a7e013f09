//! Either way of turning standard normals into a field of unit variance.

use super::{CirculantEmbedding, FieldScratch, Kraichnan};

pub enum FieldGenerator {
    Circulant(Box<CirculantEmbedding>),
    Kraichnan(Kraichnan),
}

impl FieldGenerator {
    pub fn embedding(&self) -> Option<&CirculantEmbedding> {
        match self {
            Self::Circulant(embedding) => Some(embedding),
            Self::Kraichnan(_) => None,
        }
    }

    /// The number of normals that a field takes, apart from one for each measurement.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Circulant(embedding) => embedding.dimension(),
            Self::Kraichnan(modes) => modes.dimension(),
        }
    }

    /// `fill_normals` is called for stretches of the noise in turn.
    pub fn sample(
        &self,
        fill_normals: impl FnMut(&mut [f64]),
        scratch: &mut FieldScratch,
        field: &mut [f64],
    ) {
        match self {
            Self::Circulant(embedding) => embedding.sample(fill_normals, scratch, field),
            Self::Kraichnan(modes) => modes.sample(fill_normals, &mut scratch.noise, field),
        }
    }
}
