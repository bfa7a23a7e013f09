//! What the page must know of scenarios before it has a worker. The build asks for it, and writes
//! it to `www/generated/facts.ts`.

use crate::input::{Dimension, MAX_BYTES};
use crate::model::{BROWSER_BYTES, Quantity};
use crate::problem::{MAX_STROKE_POINTS, stresses, uncertain};
use serde_json::{Map, Value, json};
use wasm_bindgen::prelude::*;

/// As JSON. Its keys name the constants.
#[wasm_bindgen]
pub fn facts() -> String {
    // A list keeps their order.
    let quantities = Quantity::KINDS.iter().map(|&(kind, fields, dimension)| {
        let is_chance = matches!(dimension, Dimension::Chance);
        let dimension = dimension.symbol();
        json!({"kind": kind, "fields": fields, "dimension": dimension, "isChance": is_chance})
    });
    let dimensions = stresses::KINDS.map(|(kind, fields)| {
        let fields = fields.iter().map(|&(key, dimension)| (key.into(), dimension.symbol().into()));
        (kind.into(), Value::Object(fields.collect()))
    });
    let free_fields = include_str!("../formats/free-fields.txt").split_whitespace();
    let facts = json!({
        "QUANTITIES": Vec::from_iter(quantities),
        "DIMENSIONS": Map::from_iter(dimensions),
        "FREE_FIELDS": Vec::from_iter(free_fields),
        "UNCERTAIN_PATHS": uncertain::PATHS,
        "MAX_BYTES": MAX_BYTES,
        "BROWSER_BYTES": BROWSER_BYTES,
        "MAX_STROKE_POINTS": MAX_STROKE_POINTS
    });
    facts.to_string()
}
