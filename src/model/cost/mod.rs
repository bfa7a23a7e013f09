//! What a level costs in time and memory, worked out before anything is built.

mod levels;
mod memory;
mod prices;
mod times;
mod workload;

pub use levels::automatic_levels;
pub use memory::Memory;
#[cfg(target_arch = "wasm32")]
pub use memory::{BROWSER_BYTES, DEVICE_MEBIBYTES};
pub use prices::Prices;
pub use times::Times;
