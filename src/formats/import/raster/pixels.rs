//! What every raster reader needs: a shape within the limit, and rows from a list.

use crate::error::{Error, Result};
use crate::formats::import::{ImportOptions, MAX_PIXELS};
use crate::scenario::Raster;

pub fn check_size([nx, ny]: [usize; 2]) -> Result<[usize; 2]> {
    match nx.checked_mul(ny) {
        Some(1..=MAX_PIXELS) => Ok([nx, ny]),
        _ => Err(Error::input(format!(
            "a raster of {nx} × {ny} pixels is empty or beyond the limit of {MAX_PIXELS}"
        ))),
    }
}

pub fn given_shape(options: &ImportOptions) -> Result<Option<[usize; 2]>> {
    let pair = |shape: &[usize]| {
        shape
            .try_into()
            .map_err(|_| Error::in_field("shape", "must be two numbers"))
            .and_then(check_size)
    };
    options.shape.as_deref().map(pair).transpose()
}

/// From values with x running fastest.
pub fn from_list(values: Vec<f64>, [nx, ny]: [usize; 2], bottom_first: bool) -> Result<Raster> {
    if values.len() != nx * ny {
        return Err(Error::input(format!(
            "the file has {} values, but {nx} × {ny} pixels need {}",
            values.len(),
            nx * ny
        )));
    }
    let mut rows: Vec<Vec<f64>> = values.chunks(nx).map(Vec::from).collect();
    if bottom_first {
        rows.reverse();
    }
    Ok(Raster { values: rows, bounds: None })
}
