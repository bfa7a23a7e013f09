//! GeoTIFF: the pixels, their place, and GDAL's tags for no data and for a scale.

mod chunks;

use super::pixels::{Pixels, Place, check_size};
use crate::error::{Error, Result};
use crate::formats::import::account::rounded;
use crate::formats::import::numbers::{is_mark, parse, permeability};
use crate::formats::import::{Account, ImportOptions, MAX_PIXELS};
use crate::input::MAX_BYTES;
use chunks::{samples, with_whole_tiles};
use std::io::Cursor;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

pub const MARKS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
/// The largest raster in one strip of doubles.
const MOST_CHUNK_BYTES: usize = 8 * MAX_PIXELS;
const MOST_PAGES: usize = 1000;
const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// Keys in the GeoKey directory, each with the value that matters here.
const IS_GEOGRAPHIC: (u16, u16) = (1024, 2);
const PIXEL_IS_POINT: (u16, u16) = (1025, 2);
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

pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Pixels> {
    let mut file = open(bytes)?;
    account.read("a TIFF");
    let size = file.dimensions().map_err(unreadable)?;
    let shape = check_size([size.0 as usize, size.1 as usize])?;
    let (place, bottom_first) = place(&mut file, shape)?;
    if place == Place::Unknown {
        account.unused("any world file (.tfw) beside it");
    }
    let mark = file.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|mark| parse(mark.trim()));
    let metadata = file.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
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
    let widened = with_whole_tiles(bytes, &mut file)
        .ok_or_else(|| Error::input("the TIFF's tiles are damaged"))?;
    let mut file = open(&widened)?;
    file.seek_to_image(pages[layer / bands.max(1)]).map_err(unreadable)?;
    let [scale, offset] = ["scale", "offset"].map(|role| band_item(&metadata, role, band));
    let [scale, offset] = [scale.unwrap_or(1.0), offset.unwrap_or(0.0)];
    if [scale, offset] != [1.0, 0.0] {
        account.read(format!(
            "a scale of {} and an offset of {}",
            rounded(scale, 9),
            rounded(offset, 9)
        ));
    }
    let pixel = |(p, stored): (usize, f64)| {
        let is_blank = mark.is_some_and(|mark| is_mark(stored, mark));
        permeability(if is_blank { f64::NAN } else { scale * stored + offset }).map_err(|why| {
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

/// With whether the first row is the bottom, if the file says.
fn place(file: &mut Tiff, [nx, ny]: [usize; 2]) -> Result<(Place, Option<bool>)> {
    let mut doubles = |tag| file.get_tag_f64_vec(tag).unwrap_or_default();
    let matrix = doubles(Tag::ModelTransformationTag);
    let (scale, ties) = (doubles(Tag::ModelPixelScaleTag), doubles(Tag::ModelTiepointTag));
    let (start, step) = match (&matrix[..], &scale[..], &ties[..]) {
        (&[dx, 0.0, _, x, 0.0, dy, _, y, ..], ..) => ([x, y], [dx, dy]),
        ([], &[dx, dy, ..], &[i, j, _, x, y, _]) => ([x - i * dx, y + j * dy], [dx, -dy]),
        ([], _, []) => return Ok((Place::Unknown, None)),
        _ => {
            return Err(Error::input(
                "the GeoTIFF is rotated or warped; resample it with north up",
            ));
        }
    };
    let keys = file.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let has =
        |(key, value)| keys.as_chunks().0.iter().skip(1).any(|entry| *entry == [key, 0, 1, value]);
    let first = if has(PIXEL_IS_POINT) { -0.5 } else { 0.0 };
    let ends = |k: usize, count: usize| [0, count].map(|n| start[k] + (first + n as f64) * step[k]);
    let ([left, right], [a, b]) = (ends(0, nx), ends(1, ny));
    if !(left < right && a != b && (left + right + a + b).is_finite()) {
        return Err(Error::input("the GeoTIFF's pixels have no size, or run from east to west"));
    }
    let corners = [[left, a.min(b)], [right, a.max(b)]];
    let place = if has(IS_GEOGRAPHIC) { Place::Degrees(corners) } else { Place::Bounds(corners) };
    Ok((place, Some(a < b)))
}

/// From `<Item name="SCALE" sample="0" role="scale">0.01</Item>`.
fn band_item(metadata: &str, role: &str, band: usize) -> Option<f64> {
    let wanted = [format!("role=\"{role}\""), format!("sample=\"{band}\"")];
    let items = metadata.split("<Item").filter_map(|item| item.split_once('>'));
    let (_, rest) =
        items.into_iter().find(|(tag, _)| wanted.iter().all(|word| tag.contains(word)))?;
    parse(rest.split('<').next()?.trim())
}
