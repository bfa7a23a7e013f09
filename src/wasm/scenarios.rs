//! Reading a scenario, and single solves.

use super::to_js;
use crate::error::Result;
use crate::execution::now;
use crate::scenario::Scenario;
use crate::views::Profiler;
use wasm_bindgen::prelude::*;

/// A preset's name, or the contents of a scenario or result file.
pub fn read_scenario(source: &[u8]) -> Result<Scenario> {
    match str::from_utf8(source) {
        Ok(name)
            if !name.is_empty()
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) =>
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

/// The same for a scenario that is being edited, which gets no leeway for having a version.
#[wasm_bindgen(js_name = readDraft)]
pub fn read_draft(source: &[u8]) -> Result<String> {
    let scenario = read_scenario(source)?;
    scenario.problem.check_signs().map(|()| scenario.to_json())
}

#[wasm_bindgen(js_name = hasAutomaticSteps)]
pub fn has_automatic_steps(source: &[u8]) -> Result<bool> {
    Ok(read_scenario(source)?.has_automatic_steps())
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
