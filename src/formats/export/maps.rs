//! A run's maps as files.

use super::{borrowed, coordinates, geojson, geotiff, split, table};
use crate::error::{Error, Result};
use crate::estimator::DetailReport;
use crate::formats::result::{RunResult, has_weight};
use crate::input::{Dimension, Units};
use crate::mesh::{Bounds, Grid, Point};
use crate::model::one_each;
use crate::scenario::Scenario;
use serde::Deserialize;

const ENDINGS: [&str; 5] = ["npy", "csv", "tif", "tiff", "geojson"];

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MapKind {
    Concentration,
    Exceedance,
    Capture,
    Soil,
    Head,
    BoreholeWorth,
    HeadWorth,
}

impl MapKind {
    pub fn name(self) -> &'static str {
        ["concentration", "exceedance", "capture", "soil", "head", "borehole-worth", "head-worth"]
            [self as usize]
    }

    fn dimension(self) -> Dimension {
        match self {
            Self::Concentration => Dimension::Concentration,
            Self::Exceedance | Self::Capture => Dimension::Chance,
            Self::Soil | Self::BoreholeWorth | Self::HeadWorth => Dimension::None,
            Self::Head => Dimension::Length,
        }
    }

    fn is_a_chance(self) -> bool {
        matches!(self.dimension(), Dimension::Chance)
    }
}

/// As a result has it, with its rows from the top.
#[derive(Deserialize)]
pub struct Map {
    shape: [usize; 2],
    bounds: [Point; 2],
    pub(super) mean: Vec<f64>,
    pub(super) standard_error: Option<Vec<f64>>,
    pub(super) bias: Option<Vec<f64>>,
    standard_deviation: Option<Vec<f64>>,
    standard_deviation_error: Option<Vec<f64>>,
}

/// The first gets this `name`, and any others have their kind added. GeoJSON is for chances alone.
/// With no `result` yet, this only checks that the scenario and the name will do.
pub fn export_maps(
    scenario: &Scenario,
    result: Option<&RunResult>,
    name: &str,
) -> Result<Vec<(String, Vec<u8>)>> {
    let ((stem, ending), outputs) = (split(name, &ENDINGS)?, &scenario.question.outputs);
    if scenario.baseline.is_some() {
        return Err(Error::in_field("baseline", "makes this a comparison, which has no maps"));
    } else if ending == "geojson"
        && outputs.exceedance_map.is_none()
        && outputs.capture_map.is_none()
    {
        let why = "or outputs.exceedance_map is needed, since GeoJSON has the contours of a chance";
        return Err(Error::in_field("outputs.capture_map", why));
    } else if !outputs.has_a_map() && outputs.worth.is_none() {
        return Err(Error::in_field(
            "outputs.map",
            "must be given for a run to have a map to write, as in \
             \"outputs\": {\"map\": [64, 64]}",
        ));
    }
    let Some(result) = result else { return Ok(Vec::new()) };
    if !has_weight(&result.report) {
        let why = format!("{name} was not written, since no sample honours the measurements");
        return Err(Error::failure(why));
    }
    let chances =
        [(MapKind::Exceedance, &result.exceedance_map), (MapKind::Capture, &result.capture_map)];
    let ground = [
        (MapKind::Soil, result.soil_map.as_ref()),
        (MapKind::Head, result.head_map.as_ref()),
        (MapKind::BoreholeWorth, result.worth.as_ref().map(|worth| &worth.borehole)),
        (MapKind::HeadWorth, result.worth.as_ref().map(|worth| &worth.head)),
    ];
    let mut maps = Vec::new();
    maps.extend(
        result
            .map
            .iter()
            .map(|of| (MapKind::Concentration, of.shape, of.bounds, &of.concentration)),
    );
    for (kind, map) in chances {
        maps.extend(map.iter().map(|of| (kind, of.shape, of.bounds, &of.chance)));
    }
    for (kind, map) in ground {
        maps.extend(map.iter().map(|of| (kind, of.shape, of.bounds, &of.values)));
    }
    maps.retain(|(kind, ..)| ending != "geojson" || kind.is_a_chance());
    let write = |(k, (kind, shape, bounds, values)): (usize, (MapKind, _, _, &DetailReport))| {
        let name = if k == 0 { name.into() } else { format!("{stem}-{}.{ending}", kind.name()) };
        let bytes = Map::new(shape, bounds, values.clone()).write(scenario, kind, &name)?;
        Ok((name, bytes))
    };
    maps.into_iter().enumerate().map(write).collect()
}

impl Map {
    fn new(shape: [usize; 2], bounds: [Point; 2], values: DetailReport) -> Self {
        let DetailReport {
            mean,
            standard_error,
            bias,
            standard_deviation,
            standard_deviation_error,
            ..
        } = values;
        Self {
            shape,
            bounds,
            mean,
            standard_error,
            bias,
            standard_deviation,
            standard_deviation_error,
        }
    }

    pub(super) fn grid(&self) -> Grid {
        Grid { bounds: Bounds { min: self.bounds[0], max: self.bounds[1] }, shape: self.shape }
    }

    /// The figures that are known, each with its name and unit.
    fn columns(&self, units: &Units, kind: MapKind) -> Vec<(String, &[f64])> {
        let all = [
            ("mean", Some(&self.mean)),
            ("standard_error", self.standard_error.as_ref()),
            ("bias", self.bias.as_ref()),
            ("standard_deviation", self.standard_deviation.as_ref()),
            ("standard_deviation_error", self.standard_deviation_error.as_ref()),
        ];
        let named =
            all.map(|(name, column)| Some((units.heading(name, kind.dimension()), &column?[..])));
        named.into_iter().flatten().collect()
    }

    /// The ending of `name` picks the format.
    pub fn write(&self, scenario: &Scenario, kind: MapKind, name: &str) -> Result<Vec<u8>> {
        let (units, grid) = (&scenario.problem.units, self.grid());
        let (columns, count) =
            (self.columns(units, kind), self.shape[0].checked_mul(self.shape[1]));
        if self.mean.is_empty() || columns.iter().any(|(_, column)| Some(column.len()) != count) {
            return Err(Error::input("the map's values do not fill its shape"));
        }
        let mesh = scenario.problem.domain.mesh()?;
        let inside = Vec::from_iter(one_each(&grid, &mesh).iter().map(Option::is_some));
        match split(name, &ENDINGS)?.1 {
            "tif" | "tiff" => geotiff::write(&grid, units, &columns, &inside),
            "geojson" => geojson::write(self, scenario, &mesh, kind),
            ending => {
                let is_of_ground = !(kind.is_a_chance() || kind == MapKind::Concentration);
                Ok(self.table(ending, units, columns, if is_of_ground { &inside } else { &[] }))
            }
        }
    }

    /// Where a pixel is not `inside`, a further column says so.
    fn table(
        &self,
        ending: &str,
        units: &Units,
        figures: Vec<(String, &[f64])>,
        inside: &[bool],
    ) -> Vec<u8> {
        let ([nx, ny], [min, max]) = (self.shape, self.bounds);
        let x =
            (0..nx * ny).map(|p| min[0] + (max[0] - min[0]) * ((p % nx) as f64 + 0.5) / nx as f64);
        let y =
            (0..nx * ny).map(|p| max[1] - (max[1] - min[1]) * ((p / nx) as f64 + 0.5) / ny as f64);
        let places = coordinates(units, [x.collect(), y.collect()]);
        let is_inside = Vec::from_iter(inside.iter().map(|&inside| f64::from(inside)));
        let mut columns = borrowed(&places);
        columns.extend(figures);
        columns.extend(inside.contains(&false).then(|| ("inside".into(), &is_inside[..])));
        table::write(ending, &[ny, nx], &columns)
    }
}

/// In degrees, if the scenario was projected from those.
pub fn on_earth(units: &Units, [x, y]: Point) -> Point {
    units.geographic.map_or([x, y], |of| [of.degrees(0, x), of.degrees(1, y)])
}
