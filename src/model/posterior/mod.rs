//! Conditioning on measured heads and discharges: from a free field to one that honours them, and
//! its weight. Each level has its own posterior, and a coarse partner is conditioned by its own.

// Each module uses only those above it.
mod forward;
mod prior;

mod linearisation;

mod tilt;

mod conditioner;

mod levels;

mod contradictions;
mod prior_ranges;

#[cfg(test)]
mod tests;

pub use conditioner::{Conditioner, soil_of};
pub use forward::ForwardMap;
pub use levels::{Posterior, first_level_to_fit};
