//! Rasters, whatever their format.

mod degrees;
mod eclipse;
mod esri;
mod geotiff;
mod modflow;
mod npy;
mod pixels;
mod points;
mod tabular;

use super::account::{counted, extent, range, rounded};
use super::numbers::Measure;
use super::source::Load;
use super::table::Contents;
use super::{Account, ImportOptions};
use crate::error::{Error, Result};
use crate::mesh::Bounds;
use crate::problem::Raster;
pub use degrees::doubt_degrees;
pub use pixels::{Pixels, Place};

/// The contents tell the format.
pub fn read(
    bytes: &[u8],
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let mut pixels = if bytes.starts_with(npy::MARK) {
        npy::read(bytes, options, account)
    } else if geotiff::MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        geotiff::read(bytes, load, options, account)
    } else {
        from_text_or_table(bytes, load, options, account)
    }?;
    let data =
        Vec::from_iter(pixels.values.iter().copied().filter(|&at| options.measure.is_data(at)));
    let ([nx, ny], blank) = (pixels.shape, pixels.values.len() - data.len());
    if blank == nx * ny {
        return Err(Error::input("no pixel of the raster has data"));
    }
    account.read(format!("{nx} × {ny} pixels"));
    place(&mut pixels, options, account)?;
    account.read(range(data.into_iter()));
    if blank > 0 {
        account.read(format!("{} with no data", counted(blank, "pixel")));
    }
    if options.measure == Measure::Permeability {
        doubt_values(&pixels, blank > 0, account);
    }
    Ok(pixels)
}

fn from_text_or_table(
    bytes: &[u8],
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let contents = Contents::of(bytes, options, account)?;
    if let Contents::Text(text) = &contents
        && let Some(pixels) = esri::read(text, options, account)
            .or_else(|| from_a_simulator(text, load, options, account))
    {
        return pixels;
    }
    tabular::read(&contents.into_table(options, account)?, options, account)
}

/// Only the permeability is read from an Eclipse deck or a MODFLOW package.
fn from_a_simulator(
    text: &str,
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Option<Result<Pixels>> {
    let pixels = eclipse::read(text, load, options, account)
        .inspect(|_| account.unit = Some("mD".into()))
        .or_else(|| modflow::read(text, load, options, account))?;
    let why = "this simulator's file can only give a permeability; open the whole MODFLOW 6 model, \
               or save the array as a plain matrix";
    Some(if options.measure == Measure::Signed { Err(Error::input(why)) } else { pixels })
}

/// Applies the options that say where the raster lies, and accounts for those that the file
/// overrules.
fn place(pixels: &mut Pixels, options: &ImportOptions, account: &mut Account) -> Result<()> {
    let shape = pixels.shape.map(|count| count as f64);
    match (options.pixel_size.as_deref(), pixels.place) {
        (None, _) => {}
        (Some(&[dx, dy]), Place::Unknown) if dx.min(dy) > 0.0 && (dx * dy).is_finite() => {
            pixels.place = Place::Size([dx * shape[0], dy * shape[1]]);
        }
        (_, Place::Unknown) => {
            return Err(Error::in_field("pixel_size", "must be two positive numbers"));
        }
        _ => account.unused("the pixel size option, since the file gives its own"),
    }
    if options.shape.as_ref().is_some_and(|given| *given != pixels.cells) {
        account.unused("the shape option, since the file gives its own");
    }
    match pixels.place {
        Place::Unknown | Place::Size(_) if options.degrees => {
            return Err(Error::in_field("degrees", "needs a file that gives its coordinates"));
        }
        Place::Unknown => account.read("no position or size, so it is stretched over the domain"),
        Place::Size([width, height]) => {
            account.read(format!("a size of {} × {}", rounded(width, 7), rounded(height, 7)))
        }
        Place::Bounds([min, max]) | Place::Degrees([min, max]) => {
            let bounds = Bounds { min, max };
            account.read(extent(bounds));
            if options.bottom_first {
                account.unused("\"bottom first\", since the file gives its own coordinates");
            }
            if options.degrees || matches!(pixels.place, Place::Degrees(_)) {
                let (size, geographic) = degrees::project(bounds, account)?;
                (pixels.place, pixels.geographic) =
                    (Place::Bounds([[0.0; 2], size]), Some(geographic));
            } else if bounds.size()[0] / shape[0] <= degrees::LARGEST_PIXEL {
                doubt_degrees(bounds, "choose the degrees option", account);
            }
        }
    }
    Ok(())
}

/// A mark for no data that nothing declares, and values that were printed with too few digits.
fn doubt_values(pixels: &Pixels, has_blanks: bool, account: &mut Account) {
    let least = pixels.data().fold(f64::INFINITY, f64::min);
    let most = pixels.data().fold(Raster::NO_DATA, f64::max);
    let second = pixels.data().filter(|&k| k < most).fold(Raster::NO_DATA, f64::max);
    let is_nines = [999.0, 9999.0, 99_999.0, 999_999.0].contains(&most);
    if second > 0.0 && ((is_nines && most > 3.0 * second) || most > 1e12 * second) {
        account.doubt(format!(
            "{} was read as a permeability. If it marks no data, replace it by 0.",
            rounded(most, 7)
        ));
    }
    let is_whole = |x: f64| (x - x.round()).abs() < 1e-6;
    if has_blanks
        && least < 0.5
        && most < 30.0 * least
        && is_whole(libm::log10(least))
        && pixels.data().all(|k| is_whole(k / least))
    {
        account.doubt(format!(
            "Every value is a multiple of {}. If the file was rounded to that, smaller values \
             became 0 and are now outside the domain. Save it with more digits.",
            rounded(least, 1)
        ));
    }
}
