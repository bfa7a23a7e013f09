//! Curves and maps. Of their entries only the mean and the spread are kept.

mod budget;
mod capture_map;
mod concentration_map;
mod curves;
mod detail;
mod exceedance_map;
mod ground_maps;
mod pixels;

pub use budget::{Account, AccountKind, Dryness, WaterBudget};
pub use capture_map::CaptureMap;
pub use concentration_map::ConcentrationMap;
pub use curves::{Breakthrough, Observation};
pub use detail::{Detail, DetailKind, DetailProbe};
pub use exceedance_map::ExceedanceMap;
pub use ground_maps::{Ground, GroundMap};
pub use pixels::{
    Pixel, Window, locate_pixels, one_each, reaches_beyond, read_pixels, read_pixels_of,
};
