//! Files in and out.

pub mod checkpoint;
pub mod export;
pub mod import;
pub mod message;
pub mod result;
#[cfg(test)]
mod schema;
pub mod text;
