//! Users' own meshes, rasters and boreholes. Each is read into the scenario's JSON, so that a
//! scenario stays one self-contained value.

mod boreholes;
mod fitting;
mod gmsh;
mod mesh;
mod numbers;
mod raster;
mod table;
#[cfg(test)]
mod tests;

use super::text::decode;
use crate::error::{Error, Result};
use crate::model::change_since;
use crate::scenario::{MAX_BYTES, Scenario, parse_json};
use serde::Deserialize;
use serde_json::{Value, json};

const MAX_PIXELS: usize = 2048 * 2048;

/// What a file is to be used as.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// A Gmsh mesh as level 0
    Mesh,
    /// A raster as the permeability itself
    Raster,
    /// A raster under the random field
    Trend,
    /// A table of x, y and measured permeability
    Boreholes,
}

/// What some files leave open.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub struct ImportOptions {
    /// The raster's pixels along x and y, for a file that only lists values
    #[cfg_attr(feature = "cli", arg(long, num_args = 2, value_names = ["NX", "NY"]))]
    pub shape: Option<Vec<usize>>,
    /// Which column of a table holds the permeability, counted from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub column: Option<usize>,
    /// The raster's first row is its bottom
    #[cfg_attr(feature = "cli", arg(long))]
    pub bottom_first: bool,
    /// Commas in numbers are decimal commas
    #[cfg_attr(feature = "cli", arg(long))]
    pub decimal_comma: bool,
}

const OPTION_NAMES: [&str; 5] = ["file", "shape", "column", "bottom_first", "decimal_comma"];

/// A file as a part of a scenario, with remarks on what was left out.
fn read_part(
    bytes: &[u8],
    purpose: Purpose,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<Value> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::input(format!(
            "the file is larger than the limit of {} MiB",
            MAX_BYTES >> 20
        )));
    }
    match purpose {
        Purpose::Mesh => mesh::to_domain(gmsh::read(bytes)?, notes),
        Purpose::Raster | Purpose::Trend => {
            let raster = raster::read(bytes, options, notes)?;
            if options.bottom_first && raster.bounds.is_some() {
                notes.push(
                    "The file gives its own coordinates, so \"bottom first\" was not used.".into(),
                );
            }
            Ok(json!(raster))
        }
        Purpose::Boreholes => Ok(json!(boreholes::read(bytes, options, notes)?)),
    }
}

/// Puts a file into a scenario, and adapts whatever would no longer fit. The notes say what was
/// adapted or left out. Only a mesh needs no `purpose`.
pub fn import(
    scenario: &Scenario,
    bytes: &[u8],
    purpose: Option<Purpose>,
    options: &ImportOptions,
) -> Result<(Scenario, Vec<String>)> {
    let unclear = || {
        Error::in_field(
            "as",
            "this is no Gmsh mesh, so say whether it is a raster, a trend or boreholes",
        )
    };
    let purpose = purpose.or(gmsh::is_gmsh(bytes).then_some(Purpose::Mesh)).ok_or_else(unclear)?;
    let mut notes = Vec::new();
    let part = read_part(bytes, purpose, options, &mut notes)?;
    Ok((fitting::fit(scenario, purpose, part, &mut notes)?, notes))
}

/// Reads a scenario or result file in which `{"file": …}` may stand for a mesh, a raster, a trend
/// or the boreholes. `load` fetches those files. Nothing is adapted, but a file of boreholes may
/// supply a `log_mean` that a scenario without a version leaves out.
pub fn read_with_files(
    bytes: &[u8],
    load: &dyn Fn(&str) -> Result<Vec<u8>>,
) -> Result<(Scenario, Vec<String>)> {
    let (mut json, mut notes) = (parse_json(&decode(bytes)?)?, Vec::new());
    let has = |pointer| json.pointer(pointer).is_some();
    let mean_is_open =
        has("/permeability/boreholes/file") && !has("/permeability/log_mean") && !has("/version");
    let places = [
        ("/domain", Purpose::Mesh),
        ("/permeability/trend", Purpose::Trend),
        ("/permeability/boreholes", Purpose::Boreholes),
        ("/permeability", Purpose::Raster),
    ];
    for (pointer, purpose) in places {
        let Some(place) = json.pointer_mut(pointer).filter(|place| place.get("file").is_some())
        else {
            continue;
        };
        let field = pointer[1..].replace('/', ".");
        let name = place["file"]
            .as_str()
            .ok_or_else(|| Error::in_field(&format!("{field}.file"), "must be a file's name"))?;
        let options = ImportOptions::deserialize(&*place)
            .map_err(|cause| Error::in_field(&field, format!("a file option is wrong: {cause}")))?;
        let part = read_part(&load(name)?, purpose, &options, &mut notes)
            .map_err(|error| error.context(name))?;
        let mut rest = place.as_object().cloned().unwrap_or_default();
        rest.retain(|key, _| !OPTION_NAMES.contains(&&key[..]));
        *place = match part {
            // What the scenario says itself wins.
            Value::Object(part) => {
                let kind = (purpose == Purpose::Raster).then(|| ("kind".into(), "raster".into()));
                Value::Object(part.into_iter().chain(kind).chain(rest).collect())
            }
            list => match rest.keys().next() {
                Some(key) => {
                    return Err(Error::in_field(&format!("{field}.{key}"), "unknown field"));
                }
                None => list,
            },
        };
    }
    if mean_is_open {
        fitting::take_mean_from_boreholes(&mut json["permeability"], &mut notes);
    }
    let scenario = Scenario::from_file_json(&json)?;
    // Only a result has levels, and those of 0.2.0 have no revision.
    let numerics = json.get("levels").map(|_| json["numerics"].as_u64().unwrap_or(1) as u32);
    if let Some(change) = numerics.and_then(|numerics| change_since(numerics, &scenario)) {
        notes.push(format!(
            "Other numerics drew this result's samples, so it may not repeat: {change}."
        ));
    }
    Ok((scenario, notes))
}

/// An error at a line of a file.
fn at_line(line: usize, why: impl std::fmt::Display) -> Error {
    Error::input(format!("line {line}: {why}"))
}

/// A data file as text with plain newlines. Its numbers are ASCII, so a title in an unknown code
/// page does no harm.
fn data_text(bytes: &[u8]) -> String {
    decode(bytes)
        .unwrap_or_else(|_| String::from_utf8_lossy(bytes))
        .replace("\r\n", "\n")
        .replace(['\r'], "\n")
        .replace('\u{1a}', "")
}
