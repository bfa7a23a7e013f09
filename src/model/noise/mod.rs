//! The first step of a sample: from standard normals to a unit Gaussian field.

pub mod field_sampler;
