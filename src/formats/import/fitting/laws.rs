//! An import keeps the law of an uncertain input only if it leaves that input as it was.

use super::remove;
use crate::error::Result;
use crate::formats::import::Imported;
use crate::input::shown;
use crate::scenario::Scenario;
use serde_json::{Value, json};

/// What a law is about: the number, or the whole entry of a list that has it.
fn subject<'a>(json: &'a Value, input: &str) -> Option<&'a Value> {
    let keys = Vec::from_iter(input.split('.'));
    let depth = if keys.len() > 3 { keys.len() - 1 } else { keys.len() };
    json.pointer(&format!("/{}", keys[..depth].join("/")))
}

/// The `import` sees the scenario without its laws, since it may take away what they are about.
pub fn keeping_laws(
    scenario: &Scenario,
    import: impl FnOnce(&Scenario) -> Result<Imported>,
) -> Result<Imported> {
    if scenario.problem.uncertain.is_empty() {
        return import(scenario);
    }
    let (before, mut certain) = (scenario.to_value(), scenario.clone());
    (certain.problem.uncertain, certain.question.outputs.sensitivity) = (Vec::new(), false);
    // Measurements in a fixed soil are valid only with the laws.
    let is_valid = Scenario::from_value(&certain.to_value()).is_ok();
    let Imported { scenario: after, mut account, variogram } =
        import(if is_valid { &certain } else { scenario })?;
    let mut json = after.to_value();
    let fresh = remove(&mut json, "uncertain").filter(|_| is_valid);
    let mut laws = fresh.as_ref().and_then(Value::as_array).cloned().unwrap_or_default();
    for law in before["uncertain"].as_array().into_iter().flatten() {
        let input = law["input"].as_str().unwrap_or_default();
        if laws.iter().any(|other| other["input"] == input) {
            continue;
        } else if subject(&before, input) == subject(&json, input) {
            laws.push(law.clone());
        } else {
            account
                .doubt(format!("The law of {} was removed, since that has changed.", shown(input)));
        }
    }
    json["outputs"]["sensitivity"] =
        json!(scenario.question.outputs.sensitivity && !laws.is_empty());
    json["uncertain"] = laws.into();
    Ok(Imported { scenario: Scenario::from_value(&json)?, account, variogram })
}
