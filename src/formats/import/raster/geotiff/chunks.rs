//! The values of one band of a TIFF, from its strips or tiles.

use super::{Tiff, code, unreadable};
use crate::error::{Error, Result};
use std::borrow::Cow;
use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::Tag;

const BLACK_IS_ZERO: u32 = 1;

/// The file with its present page retagged so that the library gives the stored values. It would
/// invert those of a page whose white is zero. And it reads a cut tile row by row, where its LZW
/// decoder takes some valid ones for damaged, so the page is widened to whole tiles.
pub fn retagged<'a>(bytes: &'a [u8], file: &mut Tiff) -> Option<Cow<'a, [u8]>> {
    let mut tags = Vec::new();
    if file.get_chunk_type() == ChunkType::Tile {
        let ((nx, ny), (width, height)) = (file.dimensions().ok()?, file.chunk_dimensions());
        tags.push((Tag::ImageWidth, nx.checked_next_multiple_of(width)?));
        tags.push((Tag::ImageLength, ny.checked_next_multiple_of(height)?));
    }
    if code(file, Tag::PhotometricInterpretation, BLACK_IS_ZERO) == 0 {
        tags.push((Tag::PhotometricInterpretation, BLACK_IS_ZERO));
    }
    if tags.is_empty() {
        return Some(Cow::Borrowed(bytes));
    }
    let (is_little, is_big_tiff) = (bytes[0] == b'I', bytes[2..4].contains(&b'+'));
    let ordered = |value: u64, size: usize| match is_little {
        true => value.to_le_bytes()[..size].to_vec(),
        false => value.to_be_bytes()[8 - size..].to_vec(),
    };
    // After their count, each entry is a tag, a type, a count and a value. These tags are among
    // the first.
    let (head, field) = if is_big_tiff { (8, 8) } else { (2, 4) };
    let (start, mut bytes) = (usize::try_from(file.ifd_pointer()?.0).ok()?, bytes.to_vec());
    for (tag, value) in tags {
        let mut entries =
            bytes.get_mut(start.checked_add(head)?..)?.chunks_exact_mut(4 + 2 * field).take(40);
        let entry = entries.find(|entry| entry[..2] == ordered(tag.to_u16().into(), 2))?;
        let long = [ordered(4, 2), ordered(1, field), ordered(value.into(), 4)].concat();
        entry[2..8 + field].copy_from_slice(&long);
    }
    Some(Cow::Owned(bytes))
}

/// One of the `bands` of the present page, whose tiles are whole.
pub fn samples(
    file: &mut Tiff,
    [nx, ny]: [usize; 2],
    [band, bands]: [usize; 2],
) -> Result<Vec<f64>> {
    let bits = file.find_tag_unsigned_vec::<u32>(Tag::BitsPerSample).ok().flatten();
    let bits = bits.and_then(|bits| bits.first().copied()).unwrap_or(1);
    let is_picture = match code(file, Tag::PhotometricInterpretation, BLACK_IS_ZERO) {
        BLACK_IS_ZERO => bits < 8,
        2 => bits <= 8,
        _ => true,
    };
    if is_picture || code(file, Tag::Orientation, 1) != 1 {
        return Err(Error::input("the TIFF is a picture in colours, and not a grid of values"));
    }
    // Chunk by chunk, since the library cannot read a whole image whose bands are tiled apart.
    let (width, height) = file.chunk_dimensions();
    let [width, height] = [width, height].map(|size| (size as usize).max(1));
    let (across, chunks) = (nx.div_ceil(width), nx.div_ceil(width) * ny.div_ceil(height));
    let is_planar = code(file, Tag::PlanarConfiguration, 1) == 2;
    let (first, skipped, step) = if is_planar { (band * chunks, 0, 1) } else { (0, band, bands) };
    let is_tiled = file.get_chunk_type() == ChunkType::Tile;
    let sizes = if is_tiled { Tag::TileByteCounts } else { Tag::StripByteCounts };
    let (sizes, mut values) =
        (file.get_tag_u64_vec(sizes).map_err(unreadable)?, vec![f64::NAN; nx * ny]);
    // A sparse file leaves out the chunks that have no data.
    for chunk in (0..chunks).filter(|chunk| sizes.get(first + chunk) != Some(&0)) {
        let (left, top) = (chunk % across * width, chunk / across * height);
        let rows = height.min(ny - top);
        let stored = as_doubles(file.read_chunk((first + chunk) as u32).map_err(unreadable)?);
        if stored.len() < width * rows * step {
            return Err(Error::input(
                "the TIFF has a kind of number that is not read; save it as float32",
            ));
        }
        for (j, row) in stored.chunks(width * step).take(rows).enumerate() {
            let targets = values[(top + j) * nx..][left..nx].iter_mut();
            targets
                .zip(row.iter().skip(skipped).step_by(step))
                .for_each(|(value, &stored)| *value = stored);
        }
    }
    Ok(values)
}

/// Empty for half precision.
fn as_doubles(chunk: DecodingResult) -> Vec<f64> {
    macro_rules! converted {
        ($($kind:ident)*) => {
            match chunk {
                DecodingResult::F64(all) => all,
                $(DecodingResult::$kind(all) => all.into_iter().map(|x| x as f64).collect(),)*
                _ => Vec::new(),
            }
        };
    }
    converted!(U8 U16 U32 U64 I8 I16 I32 I64 F32)
}
