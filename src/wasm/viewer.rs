//! Pictures of single realisations.

use super::scenarios::read_scenario;
use super::{from_js, set, to_js};
use crate::error::Result;
use crate::views;
use js_sys::{Float32Array, Int16Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Viewer(views::Viewer);

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &[u8]) -> Result<Self> {
        views::Viewer::new(read_scenario(source)?).map(Self)
    }

    pub fn picture(&self, request: JsValue) -> Result<JsValue> {
        with_arrays(&self.0.picture(&from_js(request)?, None)?)
    }

    /// A picture of the `origin`'s soil, with this scenario's correlation lengths.
    pub fn deformed(&self, request: JsValue, origin: &Self) -> Result<JsValue> {
        with_arrays(&self.0.picture(&from_js(request)?, Some(&origin.0))?)
    }

    pub fn pairs(&self, level: u32, first: u32) -> Result<JsValue> {
        to_js(&self.0.pairs(level, first.into())?)
    }
}

/// The typed arrays are copies, since canvases and messages refuse views of shared memory.
fn with_arrays(picture: &views::Picture) -> Result<JsValue> {
    let object = to_js(picture)?;
    let arrays = [
        ("logPermeability", &picture.log_permeability),
        ("head", &picture.head),
        ("uncertainty", &picture.uncertainty),
        ("outline", &picture.outline),
        ("streamlines", &picture.streamlines),
        ("edges", &picture.edges),
    ];
    arrays
        .into_iter()
        .for_each(|(key, values)| set(&object, key, &Float32Array::from(&values[..])));
    set(&object, "plume", &Int16Array::from(&picture.plume[..]));
    Ok(object)
}
