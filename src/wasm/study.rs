//! A companion study, as each of its workers holds it.

use super::to_js;
use crate::error::Result;
use crate::input::parse_json;
use crate::studies::OpenStudy;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Study(OpenStudy);

fn owned(messages: Vec<Uint8Array>) -> Vec<Vec<u8>> {
    messages.iter().map(Uint8Array::to_vec).collect()
}

#[wasm_bindgen]
impl Study {
    #[wasm_bindgen(constructor)]
    pub fn new(name: &str, settings: &str) -> Result<Self> {
        OpenStudy::new(name, &parse_json(settings)?, true).map(Self)
    }

    #[wasm_bindgen(js_name = nextRound)]
    pub fn next_round(&self, done: Vec<Uint8Array>) -> Result<Vec<Uint8Array>> {
        Ok(self
            .0
            .next_round(&owned(done))?
            .iter()
            .map(|task| Uint8Array::from(&task[..]))
            .collect())
    }

    pub fn work(&self, task: &[u8]) -> Result<Vec<u8>> {
        self.0.work(task)
    }

    pub fn report(&self, done: Vec<Uint8Array>) -> Result<JsValue> {
        to_js(&self.0.report(&owned(done))?)
    }
}
