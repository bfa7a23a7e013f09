//! The last step: from the fields to the numbers that are averaged.

pub mod head_probe;
pub mod maps;
pub mod observables;
pub mod quantity;
pub mod question;
pub mod ranges;
pub mod request;
