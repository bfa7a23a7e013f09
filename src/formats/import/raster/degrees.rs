//! Longitude and latitude, which are not lengths.

use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::input::Geographic;
use crate::mesh::{Bounds, Point};

/// A raster with larger pixels is more likely in metres.
pub const LARGEST_PIXEL: f64 = 0.1;
/// Of WGS 84.
pub const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_99;

fn is_on_earth(Bounds { min, max }: Bounds) -> bool {
    min[0] >= -180.0 && max[0] <= 360.0 && min[1] >= -90.0 && max[1] <= 90.0
}

/// A small site far from (0, 0), with coordinates that degrees could have.
pub fn doubt_degrees(bounds: Bounds, remedy: &str, account: &mut Account) {
    let (size, [x, y]) = (bounds.size()[0].max(bounds.size()[1]), bounds.min);
    if is_on_earth(bounds) && size > 0.0 && x.abs().max(y.abs()) > (2.0 * size).max(2.0) {
        account.doubt(format!(
            "The coordinates look like degrees of longitude and latitude, but were taken as \
             lengths. If they are degrees, {remedy}."
        ));
    }
}

/// The box's size in metres, in the tangent plane at its middle, and the way back.
pub fn project(bounds: Bounds, account: &mut Account) -> Result<(Point, Geographic)> {
    if !is_on_earth(bounds) {
        return Err(Error::input("the coordinates are beyond those of longitude and latitude"));
    }
    let middle = (0.5 * (bounds.min[1] + bounds.max[1])).to_radians();
    let flattening = 1.0 - ECCENTRICITY_SQUARED * libm::sin(middle).powi(2);
    let parallel = EQUATOR_RADIUS / flattening.sqrt() * libm::cos(middle);
    let meridian = EQUATOR_RADIUS * (1.0 - ECCENTRICITY_SQUARED) / (flattening * flattening.sqrt());
    let [across, up] = bounds.size().map(f64::to_radians);
    let size = [parallel * across, meridian * up];
    account.change(format!(
        "The degrees were projected to {} × {} metres from the lower left corner, at longitude {} \
         and latitude {}. Widths are off by up to {}%.",
        rounded(size[0], 6),
        rounded(size[1], 6),
        rounded(bounds.min[0], 9),
        rounded(bounds.min[1], 9),
        rounded(50.0 * up * libm::tan(middle).abs().max(0.25 * up), 1)
    ));
    let metres_per_degree = [parallel, meridian].map(f64::to_radians);
    Ok((size, Geographic { origin: bounds.min, metres_per_degree }))
}
