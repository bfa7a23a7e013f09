//! The second step of a sample: from the noise to the coefficients of the equations.
//!
//! A level's geometry is planned once and shared. The permeability and the other
//! [`Coefficients`] belong to the sample, though without uncertain inputs all samples share the
//! stated ones.

mod aquifer;
mod boreholes;
mod coefficients;
mod drainage;
mod geometry;
mod lone_well;
mod long_steps;
mod plan;
mod setting;
mod soil;
pub mod trend;
mod variation;

pub use boreholes::detrended_boreholes;
pub use coefficients::{CUTOFF_CELLS, Coefficients};
pub use drainage::Drainage;
pub use lone_well::LoneWell;
pub use long_steps::LongSteps;
pub use plan::{Inputs, LevelPlan};
pub use setting::{Needs, Setting};
