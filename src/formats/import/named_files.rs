//! Scenarios that name files in place of their data.

use super::fitting::{
    fit_rectangle, keep_place_on_earth, put_anisotropy, rectangle, take_mean_from_boreholes,
};
use super::heads::Gauge;
use super::raster::{Pixels, Place};
use super::source::{Load, unpacked};
use super::{Account, ImportOptions, Part, Purpose, read_part};
use crate::error::{Error, Result};
use crate::formats::text::decode;
use crate::input::parse_json;
use crate::mesh::Bounds;
use crate::problem::Raster;
use crate::scenario::Scenario;
use crate::scenario::why_not_repeated;
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::Path;

/// Reads a scenario or result file in which `{"file": …}` may stand for a mesh, a raster, a trend,
/// the boreholes or the measurements. `load` fetches those files. Nothing is adapted, but a raster
/// may supply an outline, and boreholes a `log_mean` that a scenario without a version leaves out.
pub fn read_with_files(bytes: &[u8], load: Load) -> Result<(Scenario, Vec<String>)> {
    let (mut json, mut notes) = (parse_json(&decode(bytes)?)?, Vec::new());
    let has = |pointer| json.pointer(pointer).is_some();
    let mean_is_open =
        has("/permeability/boreholes/file") && !has("/permeability/log_mean") && !has("/version");
    let places = [
        ("/domain", Purpose::Mesh),
        ("/permeability/trend", Purpose::Trend),
        ("/permeability/boreholes", Purpose::Boreholes),
        ("/permeability", Purpose::Raster),
        ("/measurements", Purpose::Heads),
    ];
    for (pointer, purpose) in places {
        let Some(place) = json.pointer(pointer).filter(|place| place.get("file").is_some()) else {
            continue;
        };
        let field = pointer[1..].replace('/', ".");
        let name = place["file"]
            .as_str()
            .ok_or_else(|| Error::in_field(&format!("{field}.file"), "must be a file's name"))?;
        let mut options = ImportOptions::deserialize(place)
            .map_err(|cause| Error::in_field(&field, format!("a file option is wrong: {cause}")))?;
        options.name = Path::new(name).file_name().unwrap_or_default().to_string_lossy().into();
        let (name, mut account) = (name.to_owned(), Account::default());
        let mut rest = place.as_object().cloned().unwrap_or_default();
        rest.retain(|key, _| !ImportOptions::IN_SCENARIOS.contains(&&key[..]));
        let beside = |other: &str| load(&Path::new(&name).with_file_name(other).to_string_lossy());
        let bytes = load(&name)?;
        let part = unpacked(&bytes, &mut account)
            .and_then(|bytes| read_part(&bytes, &beside, purpose, &options, &mut account))
            .map_err(|error| error.context(&name))?;
        let mut anisotropy = None;
        let mut value = match part {
            Part::Domain(domain) => domain,
            Part::Boreholes(holes) => json!(holes),
            Part::Heads(gauges) => json!(Vec::from_iter(gauges.iter().map(Gauge::measurement))),
            Part::Raster(mut pixels) => {
                take_outline(&mut json, &mut pixels, &mut account)?;
                anisotropy = pixels.anisotropy;
                keep_place_on_earth(&mut json, &pixels);
                let is_open =
                    json.get("units").is_none_or(|of| of.is_object() && of.get("epsg").is_none());
                if let Some(code) = account.epsg.filter(|_| is_open) {
                    json["units"]["epsg"] = code.into();
                }
                json!(pixels.to_raster())
            }
        };
        // What the scenario says itself wins.
        match (value.as_object_mut(), rest.keys().next()) {
            (Some(fields), _) => {
                fields
                    .extend((purpose == Purpose::Raster).then(|| ("kind".into(), "raster".into())));
                fields.extend(rest);
            }
            (None, Some(key)) => {
                return Err(Error::in_field(&format!("{field}.{key}"), "unknown field"));
            }
            (None, None) => {}
        }
        json.pointer_mut(pointer).into_iter().for_each(|place| *place = value.take());
        match anisotropy {
            Some(_) if json["permeability"].get("anisotropy").is_some() => {
                account.unused("that anisotropy, since the scenario has its own")
            }
            ratio => {
                ratio.into_iter().for_each(|ratio| put_anisotropy(&mut json["permeability"], ratio))
            }
        }
        if purpose == Purpose::Boreholes && mean_is_open {
            take_mean_from_boreholes(&mut json["permeability"], &mut account);
        }
        notes.extend(account.lines().iter().map(|line| format!("{name}: {line}")));
    }
    let scenario = Scenario::from_file_json(&json)?;
    if let Err(error) = scenario.problem.check_signs() {
        notes.push(format!(
            "Check: {error}. It is used as it stands, since the file has a version."
        ));
    }
    // Only a result has levels, and those of 0.2.0 have no revision.
    let numerics = json.get("levels").map(|_| json["numerics"].as_u64().unwrap_or(1) as u32);
    if let Some(change) = numerics.and_then(|numerics| why_not_repeated(numerics, &scenario)) {
        notes.push(format!(
            "Other numerics drew this result's samples, so it may not repeat: {change}."
        ));
    }
    Ok((scenario, notes))
}

/// A raster that lacks data in places shapes a rectangle that has no outline of its own.
fn take_outline(json: &mut Value, pixels: &mut Pixels, account: &mut Account) -> Result<()> {
    if let Place::Size(_) = pixels.place {
        account.unused("that size, since the raster is stretched over the scenario's domain");
    }
    let domain = &json["domain"];
    let is_plain = (domain.is_null() || domain.is_object())
        && domain.get("kind").is_none_or(|kind| kind == "rectangle")
        && domain.get("active").is_none();
    if !(is_plain && pixels.values.contains(&Raster::NO_DATA)) {
        return Ok(());
    }
    let bounds = match pixels.place {
        Place::Bounds([min, max]) => Bounds { min, max },
        _ => rectangle(domain),
    };
    fit_rectangle(json, pixels, bounds, None, account)
}
