//! A raster of permeabilities: the soil itself, or its trend.

use crate::error::{Error, Result};
use crate::input::{COORDINATE, POSITIVE, Reader};
use crate::mesh::{Bounds, Grid, Mesh, Point};
use serde::Serialize;

const MAX_SIDE: usize = 1_000_000;
/// A pixel that holds less than this share of a cell, or of itself, meets it by rounding alone.
const SLIVER: f64 = 1e-5;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Raster {
    /// Rows from the top. A pixel outside the domain may be 0, for no data.
    pub values: Vec<Vec<f64>>,
    /// The lower left and upper right corner; the domain's bounding box if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounds: Option<[Point; 2]>,
}

impl Raster {
    pub const NO_DATA: f64 = 0.0;

    pub(super) fn read(json: &Reader) -> Self {
        let pixel = |value: &Reader| {
            if value.is_zero() { Self::NO_DATA } else { value.number(POSITIVE) }
        };
        Self { values: read_rows(&json.field("values"), pixel), bounds: read_bounds(json) }
    }

    pub fn grid(&self, domain: Bounds) -> Grid {
        let bounds = self.bounds.map_or(domain, |[min, max]| Bounds { min, max });
        Grid { bounds, shape: [self.values[0].len(), self.values.len()] }
    }

    /// The raster must have data wherever the mesh is. It stands at `field`.
    pub(super) fn check(&self, mesh: &Mesh, field: &str) -> Result<()> {
        let grid = self.grid(mesh.bounds());
        let is_blank = |[i, j]: [usize; 2]| self.values[grid.shape[1] - 1 - j][i] == Self::NO_DATA;
        let why = "must be a positive number, since it lies in the domain; 0 means no data";
        check_cover(mesh, (&grid, field), &is_blank, why)
    }
}

pub fn read_rows<T>(json: &Reader, pixel: impl Fn(&Reader) -> T) -> Vec<Vec<T>> {
    let mut width = None;
    json.list(1..=MAX_SIDE, |row| {
        let values = row.list(1..=MAX_SIDE, &pixel);
        if !values.is_empty() && *width.get_or_insert(values.len()) != values.len() {
            let (found, wanted) = (values.len(), width.unwrap_or(0));
            row.complain(&format_args!(
                "the raster is ragged: this row has {found} values and the first has {wanted}"
            ));
        }
        values
    })
}

pub fn read_bounds(raster: &Reader) -> Option<[Point; 2]> {
    raster.field("bounds").optional(|corners| corners.array(|corner| corner.pair(COORDINATE)))
}

/// The raster at `field` must cover the mesh. A blank pixel on it is refused for this reason.
pub fn check_cover(
    mesh: &Mesh,
    (grid, field): (&Grid, &str),
    is_blank: &dyn Fn([usize; 2]) -> bool,
    why: &str,
) -> Result<()> {
    let (hull, &Grid { bounds: Bounds { min, max }, shape: [nx, ny] }) = (mesh.bounds(), grid);
    let lacking = |k: usize| (min[k] - hull.min[k]).max(hull.max[k] - max[k]);
    if (0..2).any(|k| lacking(k) > 1e-8 * hull.size()[k]) {
        let ([left, bottom], [right, top]) = (hull.min, hull.max);
        let why = format!(
            "the raster does not cover the domain, which reaches from ({left}, {bottom}) to \
             ({right}, {top})"
        );
        return Err(Error::in_field(&format!("{field}.bounds"), why));
    }
    if !(0..nx * ny).any(|p| is_blank([p % nx, p / nx])) {
        return Ok(());
    }
    let pixel_area = grid.pixel_size()[0] * grid.pixel_size()[1];
    for cell in mesh.triangles().filter(|cell| grid.pixels_near(cell).any(is_blank)) {
        let least = SLIVER * (pixel_area / cell.area()).min(1.0);
        let met = grid.overlaps(cell).filter(|(_, part)| part.share() > least);
        if let Some([i, j]) = met.map(|(p, _)| [p % nx, p / nx]).find(|&at| is_blank(at)) {
            return Err(Error::in_field(&format!("{field}.values[{}][{i}]", ny - 1 - j), why));
        }
    }
    Ok(())
}
