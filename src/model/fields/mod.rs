//! The third step: from the coefficients to heads, fluxes, paths and concentrations.

pub mod gauges;
pub mod level;
pub mod tracking;
