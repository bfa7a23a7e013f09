//! A raster as an aquifer's top or bottom, its porosity or its recharge. The domain stays as it is.

use super::keep_system;
use crate::error::{Error, Result};
use crate::formats::import::raster::Pixels;
use crate::formats::import::{Account, ImportOptions, Imported, Purpose};
use crate::problem::Raster;
use crate::scenario::Scenario;
use serde_json::{Value, json};

/// Recharge is 0 where it has no data.
fn distributed(pixels: &Pixels, purpose: Purpose) -> Value {
    let Raster { values, bounds } = pixels.to_raster();
    let pixel = |value: &f64| {
        if value.is_nan() { (purpose == Purpose::Recharge).then_some(0.0) } else { Some(*value) }
    };
    let rows = values.iter().map(|row| Vec::from_iter(row.iter().map(pixel)));
    let mut raster = json!({"values": Vec::from_iter(rows)});
    bounds.into_iter().for_each(|bounds| raster["bounds"] = json!(bounds));
    raster
}

pub fn put_layer(
    scenario: &Scenario,
    pixels: &Pixels,
    purpose: Purpose,
    options: &ImportOptions,
    mut account: Account,
) -> Result<Imported> {
    let (mut json, raster) = (scenario.to_value(), distributed(pixels, purpose));
    if purpose == Purpose::Recharge {
        let mut areas = json["flow"]["recharge"].as_array().cloned().unwrap_or_default();
        let is_rain =
            |area: &Value| ["x", "y", "concentration"].iter().all(|key| area.get(key).is_none());
        if areas.extract_if(.., |area| is_rain(area)).count() > 0 {
            account.change("It replaced the clean recharge that fell everywhere.");
        }
        json["flow"]["recharge"] = areas.into_iter().chain([json!({"rate": raster})]).collect();
    } else if purpose == Purpose::Porosity {
        super::remove(&mut json["transport"], "porosity_pattern");
        json["transport"]["porosity"] = raster;
    } else if scenario.problem.flow.aquifer.is_some() {
        json["flow"]["aquifer"][if purpose == Purpose::Top { "top" } else { "bottom" }] = raster;
    } else {
        let why = "is missing; give it a bottom and a top first, which a raster can then replace";
        return Err(Error::in_field("flow.aquifer", why));
    }
    keep_system(&mut json, options, false, &mut account)?;
    Ok(Imported { scenario: Scenario::from_value(&json)?, account, variogram: None })
}
