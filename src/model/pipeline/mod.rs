//! The steps together, as the estimator's model.

pub mod defaults;
pub mod idle_inputs;
pub mod revision;
pub mod sensitivity;
