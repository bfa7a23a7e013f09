//! Rasters, whatever their format.

mod eclipse;
mod esri;
mod npy;
mod pixels;
mod tabular;

use super::table::Table;
use super::{ImportOptions, data_text};
use crate::error::{Error, Result};
use crate::scenario::Raster;

/// The contents tell the format.
pub fn read(bytes: &[u8], options: &ImportOptions, notes: &mut Vec<String>) -> Result<Raster> {
    if bytes.starts_with(npy::MARK) {
        return npy::read(bytes, options);
    }
    let text = data_text(bytes);
    if text.contains('\0') {
        return Err(Error::input(
            "this is a binary file, but not a NumPy .npy; save the raster as CSV",
        ));
    }
    if let Some(raster) = esri::read(&text, options).or_else(|| eclipse::read(&text, options)) {
        return raster;
    }
    tabular::read(&Table::read(&text, options)?, options, notes)
}
