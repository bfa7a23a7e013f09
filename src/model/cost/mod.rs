//! What a level costs in time and memory, worked out before anything is built.

pub mod budget;
