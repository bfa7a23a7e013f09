//! What the JavaScript runtime calls. Everything here runs in a worker.

mod facts;
#[cfg(feature = "files")]
mod files;
mod job;
mod scenarios;
#[cfg(feature = "shared-memory")]
mod shared_memory;
#[cfg(feature = "studies")]
mod study;
mod trail;
mod viewer;
#[cfg(not(feature = "shared-memory"))]
mod workers;

use crate::error::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

/// A panic would otherwise reach the page as a bare "unreachable".
#[wasm_bindgen(start)]
fn throw_panics() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// Holds for the models that are made from now on.
#[wasm_bindgen(js_name = limitMemory)]
pub fn limit_memory(mebibytes: u32) {
    crate::model::DEVICE_MEBIBYTES.store(mebibytes, std::sync::atomic::Ordering::Relaxed);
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
