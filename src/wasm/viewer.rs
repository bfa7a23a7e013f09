//! Pictures of single realisations.

use super::scenarios::read_scenario;
use super::{from_js, set, to_js};
use crate::error::Result;
use crate::model::{Picture, PictureRequest, SeepageModel};
use js_sys::{Float32Array, Int16Array};
use wasm_bindgen::prelude::*;

/// Keeps a scenario's level plans from one picture to the next.
#[wasm_bindgen]
pub struct Viewer(SeepageModel);

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &[u8]) -> Result<Self> {
        SeepageModel::for_pictures(read_scenario(source)?).map(Self)
    }

    /// The typed arrays are copies, since canvases and messages refuse views of shared memory.
    pub fn picture(&self, request: JsValue) -> Result<JsValue> {
        let picture: Picture = self.0.picture(&from_js::<PictureRequest>(request)?)?;
        let object = to_js(&picture)?;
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

    /// The coarse and fine value of the quantity in a moment's worth of samples from `first` on.
    pub fn pairs(&self, level: u32, first: u32) -> Result<JsValue> {
        let count = (0.015 / self.0.duration(level)).clamp(1.0, 100.0) as u64;
        to_js(&self.0.pairs(level, u64::from(first)..u64::from(first) + count)?)
    }
}
