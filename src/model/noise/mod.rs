//! The first step of a sample: from standard normals to a unit Gaussian field.

mod blocks;
mod random_field;
mod sampler;

pub use random_field::RandomField;
pub use sampler::FieldSampler;
