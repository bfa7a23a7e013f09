//! NumPy's .npy: a mark, a header that is a Python dictionary, and the numbers.

use super::pixels::{Pixels, check_size, given_shape, layer_count};
use crate::error::{Error, Result};
use crate::formats::import::{Account, ImportOptions};
use crate::input::shown;

pub const MARK: &[u8] = b"\x93NUMPY";

struct Header<'a> {
    /// Such as "<f8".
    kind: &'a str,
    fortran_order: bool,
    /// Without axes of length 1, if there are more than two.
    shape: Vec<usize>,
}

fn split_header(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let (length, rest) = match bytes.get(MARK.len()..)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (text, data) = rest.split_at_checked(length as usize)?;
    let after = |key: &str| {
        Some(str::from_utf8(text).ok()?.split_once(key)?.1.split_once(':')?.1.trim_start())
    };
    let sizes = after("shape")?
        .strip_prefix('(')?
        .split_once(')')?
        .0
        .split(',')
        .map(str::trim)
        .filter(|size| !size.is_empty());
    let mut shape: Vec<usize> =
        sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    while let Some(axis) = shape.iter().position(|&size| size == 1).filter(|_| shape.len() > 2) {
        shape.remove(axis);
    }
    let kind = after("descr")?
        .strip_prefix(['\'', '"'])
        .map_or(Some("structured"), |rest| rest.split(['\'', '"']).next())?;
    Some((Header { kind, fortran_order: after("fortran_order")?.starts_with("True"), shape }, data))
}

pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Pixels> {
    let (Header { kind, fortran_order, shape }, data) =
        split_header(bytes).ok_or_else(|| Error::input("the .npy header is damaged"))?;
    let (order, class, size) = match *kind.as_bytes() {
        [order @ (b'<' | b'>' | b'|'), class @ b'f', size @ (b'4' | b'8')]
        | [
            order @ (b'<' | b'>' | b'|'),
            class @ (b'i' | b'u'),
            size @ (b'1' | b'2' | b'4' | b'8'),
        ] => (order, class, usize::from(size - b'0')),
        _ => {
            return Err(Error::input(format!(
                "the array's type is {}; save it as float64, float32 or integers",
                shown(kind)
            )));
        }
    };
    account.read("a NumPy array");
    let ([nx, ny], layers) = match (&shape[..], given_shape(options)?) {
        (&[rows, columns], _) => (check_size([columns, rows])?, 1),
        (&[layers, rows, columns], _) => (check_size([columns, rows])?, layers),
        (&[count], Some(shape)) => (shape, layer_count(count, shape)?),
        (&[count], _) => {
            return Err(Error::in_field(
                "shape",
                format!("must give the pixels along x and y for this list of {count} values"),
            ));
        }
        _ => {
            return Err(Error::input(format!(
                "the array has {} axes, and a raster has 2 or 3",
                shape.len()
            )));
        }
    };
    let needed = (nx * ny * size).saturating_mul(layers);
    if data.len() != needed || layers == 0 {
        let why =
            format!("the array needs {needed} bytes of data, and the file has {}", data.len());
        return Err(Error::input(why));
    }
    let layer = options.choose_layer(layers, account)?;
    let value = |p: usize| {
        let stored = match fortran_order && shape.len() > 1 {
            true => ((p % nx) * ny + p / nx) * layers + layer,
            false => layer * nx * ny + p,
        };
        let bytes = &data[stored * size..][..size];
        let bits = (0..size).fold(0, |bits, k| {
            (bits << 8) | u64::from(bytes[if order == b'>' { k } else { size - 1 - k }])
        });
        let value = match (class, size) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', _) => f32::from_bits(bits as u32).into(),
            (b'u', _) => bits as f64,
            _ => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        };
        (options.measure.pixel(value))
            .map_err(|why| Error::input(format!("entry [{}, {}]: {why}", p / nx, p % nx)))
    };
    Ok(Pixels::new((0..nx * ny).map(value).collect::<Result<_>>()?, [nx, ny], options.bottom_first))
}
