//! The Gaussian law of a sampler's values: the unit field, and after it the uncertain inputs'
//! independent standard normals. Conditioning treats them as one vector z.

use crate::field::FieldLaw;

pub struct Prior<'a> {
    /// `None` if the soil is not random.
    field: Option<FieldLaw<'a>>,
    pub mean: Vec<f64>,
}

impl<'a> Prior<'a> {
    pub fn new(field: Option<FieldLaw<'a>>, inputs: usize) -> Self {
        let of_field = field.iter().flat_map(|law| &law.mean).copied();
        Self { mean: of_field.chain(std::iter::repeat_n(0.0, inputs)).collect(), field }
    }

    /// C·h
    pub fn covariance_with(&mut self, h: &[f64]) -> Vec<f64> {
        let Some(law) = &mut self.field else { return h.into() };
        let (pixels, inputs) = h.split_at(law.mean.len());
        let mut product = law.covariance_with(pixels);
        product.extend(inputs);
        product
    }
}
