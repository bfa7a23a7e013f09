//! `flow.exchanges`: rivers, lakes, drains and fixed heads inside the domain.

mod entry;
mod group;

#[cfg(target_arch = "wasm32")]
pub use entry::FIELDS;
pub use entry::{Exchange, MAX_EXCHANGES, Stage, read};
pub use group::{Exchanges, MAX_NAMES};
