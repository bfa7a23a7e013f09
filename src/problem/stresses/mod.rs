//! Stresses, as groundwater models call all that adds or takes water or pollutant.
//!
//! Each kind has one file, with its fields and their units, its loads on a mesh, and what the bias
//! test must know of it. The rest of the crate knows it as a [`Stress`].

pub mod exchange;
pub mod inlet;
mod loads;
pub mod plume;
pub mod recharge;
mod release;
pub mod side;
mod stress;
pub mod uniform_source;
pub mod well;

pub use loads::{Footprint, Loads, Origin, SideLaw, Supply, water};
pub use release::{Current, Emitter, Release, Trial};
pub use stress::{Entry, Named, Numbered, Stress};

/// From these the page takes the units of its labels.
#[cfg(target_arch = "wasm32")]
pub const KINDS: [(&str, stress::Fields); 7] = [
    ("side", side::FIELDS),
    ("inlet", inlet::FIELDS),
    ("well", well::FIELDS),
    ("recharge", recharge::FIELDS),
    ("exchange", exchange::FIELDS),
    ("uniform", uniform_source::FIELDS),
    ("plume", plume::FIELDS),
];
