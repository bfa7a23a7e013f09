//! What a level costs in time and memory, worked out before anything is built.

mod budget;
mod levels;
mod memory;
mod prices;
mod times;
mod workload;

#[cfg(target_arch = "wasm32")]
pub use budget::BROWSER_BYTES;
pub use budget::{Budget, DEVICE_MEBIBYTES};
pub use levels::{automatic_levels, first_useful_level};
pub use memory::Memory;

pub use prices::Prices;
pub use times::Times;
