//! Users' files, in and out. Only the module that is loaded for them has this.

use super::scenarios::read_scenario;
use super::{from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::{export, import};
use js_sys::{Array, Uint8Array};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// Whether the file can be nothing but a mesh.
#[wasm_bindgen(js_name = isMesh)]
pub fn is_mesh(file: &[u8]) -> bool {
    import::is_mesh(file)
}

/// Whether it is a MODFLOW 6 simulation, or a zip file with one.
#[wasm_bindgen(js_name = isModel)]
pub fn is_model(file: &[u8]) -> bool {
    import::is_model(file)
}

/// `others` has pairs of a name and the bytes of the files that came with this one. Returns the
/// scenario's JSON, the account, any variogram, and the names of the others that were read.
#[wasm_bindgen(js_name = importFile)]
pub fn import_file(
    source: &[u8],
    file: &[u8],
    others: Vec<Array>,
    purpose: JsValue,
    options: JsValue,
) -> Result<JsValue> {
    let included = RefCell::new(Vec::new());
    // A browser may not say which folder a file is from.
    let load = |path: &str| {
        let named = |wanted: &str| {
            let all = others.iter().map(|pair| (pair.get(0).as_string().unwrap_or_default(), pair));
            Vec::from_iter(all.filter(|(name, _)| name.eq_ignore_ascii_case(wanted)))
        };
        let mut found = named(path);
        if found.is_empty() {
            found = named(path.rsplit('/').next().unwrap_or(path));
        }
        let (name, pair) = match &found[..] {
            [] => return Err(Error::input("open or drop the files together")),
            [found] => found.clone(),
            _ => return Err(Error::input("several of the files have that name")),
        };
        included.borrow_mut().push(name);
        Ok(Uint8Array::from(pair.get(1)).to_vec())
    };
    let import::Imported { scenario, account, variogram } = import::import(
        &read_scenario(source)?,
        file,
        &load,
        from_js(purpose)?,
        &from_js(options)?,
    )?;
    to_js(&(scenario.to_json(), account, variogram, included.into_inner()))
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

/// One of a result's maps, in the format of this `name`.
#[wasm_bindgen(js_name = exportMap)]
pub fn export_map(source: &[u8], kind: JsValue, map: JsValue, name: &str) -> Result<Vec<u8>> {
    let (kind, map): (export::MapKind, export::Map) = (from_js(kind)?, from_js(map)?);
    map.write(&read_scenario(source)?, kind, name)
}
