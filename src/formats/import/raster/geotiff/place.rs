//! Where a GeoTIFF lies, and what its coordinates measure.

use super::Tiff;
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::formats::import::raster::Place;
use crate::formats::import::raster::degrees::EQUATOR_RADIUS;
use crate::input::EPSG_CODES;
use crate::mesh::Point;
use tiff::tags::Tag;

/// Keys in the GeoKey directory.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const PROJECTED_SYSTEM: u16 = 3072;
const LINEAR_UNIT: u16 = 3076;
/// Values of the first three.
const GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;
/// The EPSG codes of Mercator's projection of the whole world.
const WORLD_MERCATORS: [u16; 3] = [3395, 3785, 3857];

/// With whether the first row is the bottom, if the file says.
pub fn place(
    file: &mut Tiff,
    [nx, ny]: [usize; 2],
    account: &mut Account,
) -> Result<(Place, Option<bool>)> {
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
    if matrix.is_empty() && step[1] > 0.0 {
        account.doubt(
            "The pixels' height is negative, so by the standard the first row is the southern one. \
             GDAL and QGIS take it as the northern one. Check that the raster is not upside down.",
        );
    }
    let keys = file.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let key = |wanted: u16| {
        let mut entries = keys.as_chunks::<4>().0.iter().skip(1);
        entries.find(|entry| entry[..3] == [wanted, 0, 1]).map(|entry| entry[3])
    };
    let first = if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) { -0.5 } else { 0.0 };
    let ends = |k: usize, count: usize| [0, count].map(|n| start[k] + (first + n as f64) * step[k]);
    let ([left, right], [a, b]) = (ends(0, nx), ends(1, ny));
    if !(left < right && a != b && (left + right + a + b).is_finite()) {
        return Err(Error::input("the GeoTIFF's pixels have no size, or run from east to west"));
    }
    let corners = [[left, a.min(b)], [right, a.max(b)]];
    if key(MODEL_TYPE) == Some(GEOGRAPHIC) {
        return Ok((Place::Degrees(corners), Some(a < b)));
    }
    let system = key(PROJECTED_SYSTEM).filter(|&code| code != USER_DEFINED);
    account.epsg = system.filter(|&code| EPSG_CODES.contains(&code.into()));
    account_for_unit(system, key(LINEAR_UNIT), account);
    let names = file.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    let is_named_so = ["Pseudo", "Web", "World"].iter().any(|word| names.contains(word));
    if system
        .map_or(is_named_so && names.contains("Mercator"), |code| WORLD_MERCATORS.contains(&code))
    {
        doubt_mercator(corners, account);
    }
    Ok((Place::Bounds(corners), Some(a < b)))
}

/// Both are EPSG codes.
fn account_for_unit(system: Option<u16>, unit: Option<u16>, account: &mut Account) {
    let is_utm = matches!(system, Some(25828..=25838 | 32601..=32660 | 32701..=32760));
    let is_metric = is_utm || system.is_some_and(|code| WORLD_MERCATORS.contains(&code));
    let of_system = system.map_or(String::new(), |code| format!(" of EPSG:{code}"));
    let name = match unit {
        Some(9001) => return account.read(format!("coordinates{of_system} in metres")),
        None if is_metric => return account.read(format!("coordinates{of_system} in metres")),
        Some(9002) => "feet".into(),
        Some(9003) => "US survey feet".into(),
        Some(9036) => "kilometres".into(),
        Some(code) => format!("the unit EPSG:{code}"),
        None => "a unit that the file does not state".into(),
    };
    account.doubt(format!(
        "The coordinates{of_system} are in {name}, and were not converted. All other lengths must \
         have the same unit."
    ));
}

/// On the sphere, Mercator's projection stretches every length by 1/cos(latitude) = cosh(y/R).
fn doubt_mercator([min, max]: [Point; 2], account: &mut Account) {
    let stretch = libm::cosh(0.5 * (min[1] + max[1]) / EQUATOR_RADIUS);
    let [width, height] = [0, 1].map(|axis| rounded((max[axis] - min[axis]) / stretch, 3));
    account.doubt(format!(
        "Mercator's projection makes lengths here {} times too long: on the ground the raster \
         measures {width} × {height} metres. It was not converted, so reproject it, for instance \
         to UTM.",
        rounded(stretch, 3)
    ));
}
