//! Files in and out.

pub mod checkpoint;
pub mod comparison;
#[cfg(feature = "files")]
pub mod export;
pub mod fit;
#[cfg(feature = "files")]
pub mod import;
pub mod inputs;
pub mod message;
mod repeat;
pub mod result;
#[cfg(test)]
mod schema;
pub mod text;
mod warnings;
pub mod worth;
