//! What the JavaScript runtime calls. Everything here runs in a worker.

#[cfg(feature = "files")]
mod files;
mod job;
#[cfg(not(feature = "shared-memory"))]
mod runner;
mod viewer;

use crate::error::{Error, Result};
use crate::execution::now;
use crate::model::Profiler;
use crate::scenario::Scenario;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[cfg(feature = "shared-memory")]
#[expect(unused_imports, reason = "linking it exports initThreadPool")]
use wasm_bindgen_rayon::init_thread_pool;

/// Without this a panic would reach the page as a bare "unreachable".
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// The `kind` tells these apart from a crash, after which the runtime discards the worker.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        set(&thrown, "kind", &(if error.is_bad_input() { "input" } else { "failure" }).into());
        set(&thrown, "field", &error.field().into());
        thrown.into()
    }
}

fn set(object: &JsValue, key: &str, value: &JsValue) {
    js_sys::Reflect::set(object, &key.into(), value).expect_throw("a plain object takes any field");
}

fn to_js(value: &impl Serialize) -> Result<JsValue> {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .map_err(|cause| Error::failure(cause.to_string()))
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| Error::input(cause.to_string()))
}

/// A preset's name, or the contents of a scenario or result file.
fn read_scenario(source: &[u8]) -> Result<Scenario> {
    match str::from_utf8(source) {
        Ok(name)
            if !name.is_empty()
                && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)) =>
        {
            Scenario::preset(name)
        }
        _ => Scenario::from_file_contents(source),
    }
}

/// The scenario with every field spelt out.
#[wasm_bindgen(js_name = readScenario)]
pub fn spell_out(source: &[u8]) -> Result<String> {
    Ok(read_scenario(source)?.to_json())
}

#[wasm_bindgen]
pub fn solve(source: &[u8], level: u32, sample: f64) -> Result<JsValue> {
    to_js(&crate::solve(&read_scenario(source)?, level, sample as u64)?)
}

#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<f64> {
    crate::fresh_seed().map(|seed| seed as f64)
}

/// The mean seconds of each stage over `count` samples, after a few to warm up.
#[wasm_bindgen]
pub fn profile(source: &[u8], level: u32, count: u32) -> Result<JsValue> {
    let mut profiler = Profiler::new(&read_scenario(source)?, level)?;
    profiler.measure(u64::from(count.div_ceil(4)), now)?;
    to_js(&profiler.measure(u64::from(count), now)?)
}
