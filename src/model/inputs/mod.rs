//! The second step: from the noise to the coefficients of the equations.

pub mod boreholes;
pub mod soil;
pub mod trend;
