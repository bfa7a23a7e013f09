//! Files in and out.

pub mod checkpoint;
#[cfg(feature = "files")]
pub mod export;
#[cfg(feature = "files")]
pub mod import;
#[cfg(any(feature = "studies", all(target_arch = "wasm32", not(feature = "shared-memory"))))]
pub mod message;
pub mod result;
pub mod text;
