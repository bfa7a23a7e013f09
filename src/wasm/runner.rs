//! Batches for ordinary workers, which share no memory and so get them as bytes.

use super::scenarios::read_scenario;
use crate::error::Result;
use crate::execution::Sampler;
use crate::formats::message::{decode, encode};
use crate::model::SeepageModel;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct BatchRunner(Sampler<SeepageModel>);

#[wasm_bindgen]
impl BatchRunner {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &[u8]) -> Result<Self> {
        Ok(Self(Sampler::new(SeepageModel::new(read_scenario(source)?)?)))
    }

    /// Takes a batch and gives its result, both encoded by postcard.
    pub fn evaluate(&self, batch: &[u8]) -> Result<Vec<u8>> {
        encode(&self.0.evaluate(&decode(batch)?, None)?)
    }
}
