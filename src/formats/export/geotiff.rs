//! A map as a GeoTIFF, with a band for each of its figures.

use super::maps::on_earth;
use crate::error::{Error, Result};
use crate::input::Units;
use crate::mesh::Grid;
use std::io::Cursor;
use tiff::TiffResult;
use tiff::encoder::TiffEncoder;
use tiff::tags::Tag;

/// GDAL's tag for the bands' names.
const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// Keys in the GeoKey directory.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const WGS_84: u16 = 4326;

/// A pixel that is not `inside` the domain is NaN, which is named as no data.
pub fn write(
    grid: &Grid,
    units: &Units,
    bands: &[(String, &[f64])],
    inside: &[bool],
) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    encode(&mut bytes, grid, units, bands, inside)
        .map_err(|cause| Error::failure(format!("cannot write the GeoTIFF: {cause}")))?;
    Ok(bytes.into_inner())
}

fn encode(
    bytes: &mut Cursor<Vec<u8>>,
    &Grid { bounds, shape: [nx, ny] }: &Grid,
    units: &Units,
    bands: &[(String, &[f64])],
    inside: &[bool],
) -> TiffResult<()> {
    let figures = |pixel: usize| {
        bands.iter().map(move |(_, band)| if inside[pixel] { band[pixel] } else { f64::NAN })
    };
    let values = Vec::from_iter((0..nx * ny).flat_map(figures));
    let (mut encoder, count) = (TiffEncoder::new(bytes)?, bands.len());
    let mut image = encoder.image_directory()?;
    let start = image.write_data(&values[..])? as u32;
    for (tag, value) in [
        (Tag::ImageWidth, nx as u32),
        (Tag::ImageLength, ny as u32),
        (Tag::RowsPerStrip, ny as u32),
        (Tag::StripOffsets, start),
        (Tag::StripByteCounts, 8 * values.len() as u32),
    ] {
        image.write_tag(tag, value)?;
    }
    // Uncompressed doubles, pixel by pixel, that are no colours.
    for (tag, values) in [
        (Tag::Compression, vec![1]),
        (Tag::PhotometricInterpretation, vec![1]),
        (Tag::PlanarConfiguration, vec![1]),
        (Tag::SamplesPerPixel, vec![count as u16]),
        (Tag::BitsPerSample, vec![64; count]),
        (Tag::SampleFormat, vec![3; count]),
        (Tag::ExtraSamples, vec![0; count - 1]),
        (Tag::GeoKeyDirectoryTag, keys(units)),
    ] {
        if !values.is_empty() {
            image.write_tag(tag, &values[..])?;
        }
    }
    let [[left, bottom], [right, top]] = [bounds.min, bounds.max].map(|at| on_earth(units, at));
    let scale = [(right - left) / nx as f64, (top - bottom) / ny as f64, 0.0];
    image.write_tag(Tag::ModelPixelScaleTag, &scale[..])?;
    image.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, left, top, 0.0][..])?;
    image.write_tag(Tag::GdalNodata, "nan")?;
    image.write_tag(GDAL_METADATA, &names(bands)[..])?;
    image.finish()
}

/// None, if the coordinate system is not known.
fn keys(units: &Units) -> Vec<u16> {
    let (model, key, code) = match (units.geographic, units.epsg) {
        (Some(_), _) => (2, GEOGRAPHIC_SYSTEM, WGS_84),
        (None, Some(code)) => (1, PROJECTED_SYSTEM, code),
        (None, None) => return Vec::new(),
    };
    // The version and the count; then each key has its value in place. A pixel is an area.
    [[1, 1, 0, 3], [MODEL_TYPE, 0, 1, model], [RASTER_TYPE, 0, 1, 1], [key, 0, 1, code]].concat()
}

/// A TIFF's texts are ASCII, and a unit holds none of XML's marks.
fn names(bands: &[(String, &[f64])]) -> String {
    let escaped = |c: char| if c.is_ascii() { c.into() } else { format!("&#{};", u32::from(c)) };
    let items = bands.iter().enumerate().map(|(k, (name, _))| {
        let name: String = name.chars().map(escaped).collect();
        format!("<Item name=\"DESCRIPTION\" sample=\"{k}\" role=\"description\">{name}</Item>")
    });
    format!("<GDALMetadata>{}</GDALMetadata>", String::from_iter(items))
}
