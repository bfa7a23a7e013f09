//! GeoTIFF: its pages and bands as a raster.

mod chunks;
mod coding;
mod place;

use super::pixels::{Pixels, Place, check_size};
use crate::error::{Error, Result};
use crate::formats::import::source::Load;
use crate::formats::import::{Account, ImportOptions, MAX_PIXELS};
use crate::input::MAX_BYTES;
use chunks::{retagged, samples};
use coding::Coding;
use place::place;
use std::io::Cursor;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

pub const MARKS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
/// The largest raster in one strip of doubles.
const MOST_CHUNK_BYTES: usize = 8 * MAX_PIXELS;
const MOST_PAGES: usize = 1000;
/// Bits of the subfile type.
const OVERVIEW: u32 = 1;
const MASK: u32 = 4;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

fn unreadable(cause: tiff::TiffError) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::input(match cause.contains("unsupported") {
        true => format!("{cause}; save the TIFF with LZW, Deflate or no compression"),
        false => format!("the TIFF is damaged, cut short or too large: {cause}"),
    })
}

fn open(bytes: &[u8]) -> Result<Tiff<'_>> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (MOST_CHUNK_BYTES, MAX_BYTES);
    Ok(Decoder::new(Cursor::new(bytes)).map_err(unreadable)?.with_limits(limits))
}

pub fn read(
    bytes: &[u8],
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let mut file = open(bytes)?;
    account.read("a TIFF");
    let size = file.dimensions().map_err(unreadable)?;
    let shape = check_size([size.0 as usize, size.1 as usize])?;
    let (place, bottom_first) = place(&mut file, shape, account)?;
    if place == Place::Unknown {
        account.unused("any world file (.tfw) beside it");
    }
    let (bands, pages) =
        (code(&mut file, Tag::SamplesPerPixel, 1) as usize, pages(&mut file, account)?);
    let layer = options.choose_layer(bands.max(1) * pages.len(), account)?;
    file.seek_to_image(pages[layer / bands.max(1)]).map_err(unreadable)?;
    if file.dimensions().ok() != Some(size)
        || code(&mut file, Tag::SamplesPerPixel, 1) as usize != bands
    {
        return Err(Error::input("the pages of the TIFF differ in size; save the one you need"));
    }
    let band = layer % bands.max(1);
    let plain =
        retagged(bytes, &mut file).ok_or_else(|| Error::input("the TIFF's tags are damaged"))?;
    let mut file = open(&plain)?;
    let side_file = load(&format!("{}.aux.xml", options.name)).ok();
    let coding = Coding::of(&mut file, side_file.as_deref(), band, account);
    file.seek_to_image(pages[layer / bands.max(1)]).map_err(unreadable)?;
    let pixel = |(p, stored): (usize, f64)| {
        options.measure.pixel(coding.value(stored)).map_err(|why| {
            Error::input(format!("row {}, column {}: {why}", p / shape[0] + 1, p % shape[0] + 1))
        })
    };
    let values = samples(&mut file, shape, [band, bands])?.into_iter().enumerate();
    let bottom_first = bottom_first.unwrap_or(options.bottom_first);
    Ok(Pixels {
        place,
        ..Pixels::new(values.map(pixel).collect::<Result<_>>()?, shape, bottom_first)
    })
}

fn code(file: &mut Tiff, tag: Tag, default: u32) -> u32 {
    file.find_tag_unsigned(tag).ok().flatten().unwrap_or(default)
}

/// The images of full size.
fn pages(file: &mut Tiff, account: &mut Account) -> Result<Vec<usize>> {
    let mut pages = vec![0];
    for page in 1..=MOST_PAGES {
        if !file.more_images() {
            if page > pages.len() {
                account.unused("the overviews");
            }
            return Ok(pages);
        }
        file.next_image().map_err(unreadable)?;
        match code(file, Tag::NewSubfileType, 0) {
            kind if kind & MASK != 0 => {
                return Err(Error::input(
                    "the TIFF has a mask; save it with a no-data value instead",
                ));
            }
            kind => pages.extend((kind & OVERVIEW == 0).then_some(page)),
        }
    }
    Err(Error::input(format!("the TIFF has more than {MOST_PAGES} pages")))
}
