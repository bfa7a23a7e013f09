//! Users' files, in and out. Only the module that is loaded for them has this.

use super::scenarios::read_scenario;
use super::{from_js, to_js};
use crate::error::Result;
use crate::formats::{export, import};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

/// The scenario's JSON with the file in it, and the notes on what that took.
#[wasm_bindgen(js_name = importFile)]
pub fn import_file(
    source: &[u8],
    file: &[u8],
    purpose: JsValue,
    options: JsValue,
) -> Result<JsValue> {
    let load = |_: &str| Err(crate::Error::input("the page opens one file at a time"));
    let imported = import::import(
        &read_scenario(source)?,
        file,
        &load,
        from_js(purpose)?,
        &from_js(options)?,
    )?;
    to_js(&(imported.scenario.to_json(), imported.account.lines()))
}

/// Pairs of a file's name and its bytes.
#[wasm_bindgen(js_name = exportSolution)]
pub fn export_solution(
    source: &[u8],
    level: u32,
    sample: f64,
    name: &str,
    frames: usize,
) -> Result<Array> {
    let files = Array::new();
    let mut save = |name: &str, bytes: &[u8]| {
        files.push(&Array::of2(&name.into(), &Uint8Array::from(bytes)));
        Ok(())
    };
    export::export_solution(
        &read_scenario(source)?,
        level,
        sample as u64,
        name,
        frames,
        &mut save,
    )?;
    Ok(files)
}
