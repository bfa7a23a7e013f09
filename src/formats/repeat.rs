//! Reading a scenario's file, or a result's as the scenario that repeats it.

use super::result::VERSION;
use crate::error::{Error, Result};
use crate::estimator::{Method, Settings, Stop};
use crate::input::parse_json;
use crate::scenario::Scenario;
use serde_json::Value;

impl Scenario {
    /// Reads a scenario file, in UTF-8 or UTF-16. A result file gives the scenario that repeats it:
    /// its own, with the levels and counts fixed at those that it reached, unless it took
    /// importance sampling.
    pub fn from_file_contents(bytes: &[u8]) -> Result<Self> {
        Self::from_file_json(&parse_json(&super::text::decode(bytes)?)?)
    }

    pub(super) fn from_file_json(json: &Value) -> Result<Self> {
        if json.get("scenario").is_some() && json.get("levels").is_some() {
            repeating(json)
        } else {
            Self::from_value(json)
        }
    }
}

fn repeating(result: &Value) -> Result<Scenario> {
    if result["version"].as_f64() != Some(VERSION as f64) {
        return Err(Error::in_field(
            "version",
            format!("this Seepage reads result files of version {VERSION}"),
        ));
    }
    let scenario = Scenario::from_value(&result["scenario"])
        .map_err(|error| error.context("the result's scenario"))?;
    // Fixed counts would be drawn without importance sampling.
    if result["event"]["shift"].is_number() {
        return Ok(scenario);
    }
    let column = |key: &str| {
        let whole = |level: &Value| {
            level[key].as_f64().filter(|x| *x >= 0.0 && x.fract() == 0.0).map(|x| x as u64)
        };
        result["levels"].as_array()?.iter().map(whole).collect::<Option<Vec<u64>>>()
    };
    let successive = |levels: &Vec<u64>| {
        levels.first().is_some_and(|&first| {
            first < 32 && levels.iter().copied().eq(first..first + levels.len() as u64)
        })
    };
    let (Some(levels), Some(counts)) = (column("level").filter(successive), column("samples"))
    else {
        return Err(Error::in_field(
            "levels",
            "must list successive levels, each with its level and samples",
        ));
    };
    let own = scenario.estimator.clone();
    // A plain run that is interrupted while it looks for its level has several.
    let method =
        if own.method == Method::Mc && levels.len() > 1 { Method::Mlmc } else { own.method };
    let coarsest_level = Some(levels[0] as u32);
    scenario.with_settings(Settings {
        method,
        stop: Stop::Samples(counts),
        coarsest_level,
        finest_level: None,
        max_level: None,
        ..own
    })
}
