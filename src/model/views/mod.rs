//! Single realisations, for pictures, files, benchmarks and other samplers.

pub mod function;
pub mod picture;
pub mod profile;
pub mod snapshots;
pub mod streamlines;
