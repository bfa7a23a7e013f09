//! The steps together, as the estimator's model.

pub mod idle_inputs;
pub mod sensitivity;
pub mod steps;
