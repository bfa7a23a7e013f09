//! JSON as users write it: its limits, a reader that names the field at fault, and units.

mod reader;
mod units;

pub use reader::{ANY, COORDINATE, LENGTH, POSITIVE, Problems, Reader, not_among, shown};
pub use units::{Dimension, Units};
#[cfg(feature = "files")]
pub use units::{EPSG_CODES, Geographic};

use crate::error::{Error, Result};
use serde_json::Value;

/// Room for a raster of 2000 × 2000 values at full precision.
pub const MAX_BYTES: usize = 96 << 20;
const MAX_VALUES: usize = 6_000_000;

/// Parses JSON within the size limits. The error gives the line and column.
pub fn parse_json(text: &str) -> Result<Value> {
    let values = || text.bytes().filter(|byte| b",[{".contains(byte)).count();
    if text.len() > MAX_BYTES || values() > MAX_VALUES {
        return Err(Error::input(format!(
            "the file is too large: the limits are {} MiB and {MAX_VALUES} values",
            MAX_BYTES >> 20
        )));
    }
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|cause| Error::input(format!("broken JSON: {cause}")))
}
