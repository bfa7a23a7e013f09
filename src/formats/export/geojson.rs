//! The contours of a chance as GeoJSON: for each level, the ground on which the chance reaches it.

use super::maps::{Map, MapKind, on_earth};
use crate::error::{Error, Result};
use crate::mesh::{Grid, Mesh, Point, cross, difference};
use crate::scenario::Scenario;
use contour::ContourBuilder;
use serde_json::{Value, json};

const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// A share of the samples may be just a level, and its contour would then touch itself.
const NUDGE: f64 = 1e-6;

pub fn write(map: &Map, scenario: &Scenario, mesh: &Mesh, kind: MapKind) -> Result<Vec<u8>> {
    let (units, grid @ Grid { shape: [nx, ny], .. }) = (&scenario.problem.units, map.grid());
    let upward = Vec::from_iter(map.mean.chunks(nx).rev().flatten().copied());
    let contours = ContourBuilder::new(nx, ny, true)
        .contours(&upward, &LEVELS.map(|level| level - NUDGE))
        .map_err(|cause| Error::failure(format!("cannot draw the contours: {cause}")))?;
    let outputs = &scenario.question.outputs;
    let zone = outputs.capture_map.filter(|_| kind == MapKind::Capture).map(|map| map.zone);
    let mut event = match zone {
        Some(zone) => json!(zone),
        None => json!({"limit": outputs.exceedance_map.map(|map| map.limit)}),
    };
    let well = zone.map(|zone| &scenario.problem.flow.wells[zone.well]);
    if let Some(well) = well.filter(|well| !well.name.is_empty()) {
        event["well_name"] = well.name.as_str().into();
    }
    event["cut_off"] =
        outputs.window_cuts((&scenario.problem, mesh), (&grid, &map.mean), zone.is_some()).into();
    let errors = map.standard_error.iter().flatten().zip(map.bias.iter().flatten());
    let error = errors.map(|(sampling, bias)| sampling.hypot(*bias)).reduce(f64::max);
    let mut features = Vec::new();
    for (level, contour) in LEVELS.into_iter().zip(&contours) {
        let polygons = contour.geometry().iter().map(|polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.interiors()).enumerate();
            Value::from_iter(rings.map(|(k, ring)| {
                let points = ring.coords().map(|at| on_earth(units, grid.at([at.x, at.y])));
                json!(turning(points.collect(), k == 0))
            }))
        });
        let geometry = json!({"type": "MultiPolygon", "coordinates": Value::from_iter(polygons)});
        let mut properties = json!({"map": kind.name(), "chance": level, "largest_error": error});
        event.as_object().into_iter().flatten().for_each(|(key, of)| properties[key] = of.clone());
        if !contour.geometry().0.is_empty() {
            features
                .push(json!({"type": "Feature", "properties": properties, "geometry": geometry}));
        }
    }
    let mut layer = json!({"type": "FeatureCollection", "features": features});
    // RFC 7946 knows only degrees, but GDAL and QGIS still read this member.
    if let Some(code) = units.epsg.filter(|_| units.geographic.is_none()) {
        let name = format!("urn:ogc:def:crs:EPSG::{code}");
        layer["crs"] = json!({"type": "name", "properties": {"name": name}});
    }
    Ok(format!("{layer}\n").into_bytes())
}

/// An outer ring runs anticlockwise, and a hole clockwise.
fn turning(mut ring: Vec<Point>, anticlockwise: bool) -> Vec<Point> {
    let sweep = |pair: &[Point]| cross(difference(pair[0], ring[0]), difference(pair[1], ring[0]));
    if (ring.windows(2).map(sweep).sum::<f64>() > 0.0) != anticlockwise {
        ring.reverse();
    }
    ring
}
