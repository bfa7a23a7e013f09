//! The scales of a problem, and the level that each needs.
//!
//! Levels that cannot see a feature agree with each other, so their small corrections prove
//! nothing. The bias test passes only on a level that sees every feature. Here are those of the
//! problem, and the means by which an output finds its own.

mod aquifer;
mod feature;
pub mod fronts;
mod ground;
pub mod points;
mod raster;
mod scouting;
pub mod sites;
pub mod slow;
mod survey;
mod transport;

pub use aquifer::{displacement, displacement_of_heads};
pub use feature::{Feature, Scope, allow_level, level_for};
pub use ground::snapping_error;
pub use scouting::Trials;
pub use survey::{SoilSurvey, Survey};
pub use transport::Passage;
