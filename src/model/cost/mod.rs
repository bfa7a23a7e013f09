//! What a level costs in time and memory, worked out before anything is built.

mod levels;
mod memory;
mod prices;
mod times;
mod workload;

pub use levels::automatic_levels;
#[cfg(target_arch = "wasm32")]
pub use memory::DEVICE_MEBIBYTES;
pub use memory::Memory;
pub use prices::Prices;
pub use times::Times;
