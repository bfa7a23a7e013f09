//! What every raster reader needs: a shape within the limit, and rows from a list.

use crate::error::{Error, Result};
use crate::formats::import::account::rounded;
use crate::formats::import::{Account, ImportOptions, MAX_PIXELS};
use crate::input::Geographic;
use crate::mesh::Point;
use crate::problem::Raster;

pub struct Pixels {
    pub shape: [usize; 2],
    /// Row by row from the lower left; [`Raster::NO_DATA`] outside the domain.
    pub values: Vec<f64>,
    /// The file's own cells along each axis. Uneven ones are cut into more pixels.
    pub cells: [usize; 2],
    pub place: Place,
    /// The permeability along y over that along x, if the file gives both.
    pub anisotropy: Option<f64>,
    /// If its coordinates were degrees.
    pub geographic: Option<Geographic>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Unknown,
    Size(Point),
    /// The lower left and the upper right corner.
    Bounds([Point; 2]),
    /// The same in longitude and latitude.
    Degrees([Point; 2]),
}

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

/// How many layers of a shape so many values make.
pub fn layer_count(values: usize, [nx, ny]: [usize; 2]) -> Result<usize> {
    if values == 0 || !values.is_multiple_of(nx * ny) {
        let needed = nx * ny;
        let why = format!("the file has {values} values, but {nx} × {ny} pixels need {needed}");
        return Err(Error::input(why));
    }
    Ok(values / (nx * ny))
}

/// The length of the rows, if each is wrapped over full lines and ends in a shorter one.
pub fn wrapped_width(lines: &[usize]) -> Option<usize> {
    let period = 1 + lines.iter().position(|&count| count != lines[0])?;
    let row = &lines[..period];
    let repeats = lines.len() > period && lines.chunks(period).all(|other| other == row);
    (repeats && row[period - 1] < row[0]).then(|| row.iter().sum())
}

impl Pixels {
    /// From one layer's values, with x running fastest.
    pub fn new(mut values: Vec<f64>, shape: [usize; 2], bottom_first: bool) -> Self {
        if !bottom_first {
            values.reverse();
            values.chunks_mut(shape[0]).for_each(<[f64]>::reverse);
        }
        Self {
            shape,
            values,
            cells: shape,
            place: Place::Unknown,
            anisotropy: None,
            geographic: None,
        }
    }

    /// The chosen layer of a list that may hold several.
    pub fn from_layers(
        mut values: Vec<f64>,
        shape: [usize; 2],
        bottom_first: bool,
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<Self> {
        let (layers, size) = (layer_count(values.len(), shape)?, shape[0] * shape[1]);
        let start = size * options.choose_layer(layers, account)?;
        values.truncate(start + size);
        Ok(Self::new(values.split_off(start), shape, bottom_first))
    }

    pub fn data(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|&k| k != Raster::NO_DATA)
    }

    /// Takes the permeability along y, which is called `name`, if it is one multiple of the other.
    pub fn compare_with(&mut self, along_y: &Self, name: &str, account: &mut Account) {
        let pairs = self.values.iter().zip(&along_y.values).filter(|(k, _)| **k != Raster::NO_DATA);
        let (least, most) = pairs
            .map(|(x, y)| if y.is_nan() { 0.0 } else { y / x })
            .fold((f64::INFINITY, 0.0), |(least, most), ratio| (ratio.min(least), ratio.max(most)));
        // Each array has been rounded by itself.
        if least > 0.0 && most <= 1.002 * least && most.is_finite() {
            let ratio = rounded((least * most).sqrt(), 6);
            account.read(format!("{name} as an anisotropy of {ratio}"));
            self.anisotropy = ratio.parse().ok();
        } else {
            account.unused(name);
            account.doubt(format!(
                "{name} was not used: it is from {} to {} times the permeability along x, and the \
                 anisotropy must be the same everywhere.",
                rounded(least, 3),
                rounded(most, 3)
            ));
        }
    }

    /// As a scenario holds it.
    pub fn to_raster(&self) -> Raster {
        let bounds = if let Place::Bounds(corners) = self.place { Some(corners) } else { None };
        Raster { values: self.values.chunks(self.shape[0]).rev().map(Vec::from).collect(), bounds }
    }
}
