//! One number of a scenario changed, as a sweep does.

use super::written::Scenario;
use crate::error::{Error, Result};
use crate::input::shown;
use serde_json::Value;

/// With another `value` for the number at a `path` with dots, and without any law for it.
pub fn with_value(scenario: &Scenario, path: &str, value: f64) -> Result<Scenario> {
    let (mut json, path) = (scenario.to_value(), path.replace('[', ".").replace(']', ""));
    let (owner, key) = path.rsplit_once('.').unwrap_or(("", &path));
    let owner = json.pointer_mut(&format!("/{}", owner.replace('.', "/")));
    match (owner, key.parse::<usize>()) {
        (Some(Value::Array(list)), Ok(k)) if k < list.len() => list[k] = value.into(),
        (Some(Value::Object(fields)), _) if !path.starts_with("estimator") => {
            // The two lengths of a covariance, or of the dispersion, keep their ratio.
            let slot = fields.entry(key).or_insert(Value::Null);
            *slot = match slot
                .as_array()
                .and_then(|pair| pair.first()?.as_f64().zip(pair.get(1)?.as_f64()))
            {
                Some((first, second))
                    if ["length", "dispersivity"].contains(&key) && first > 0.0 =>
                {
                    serde_json::json!([value, second * (value / first)])
                }
                _ => value.into(),
            };
        }
        _ => return Err(Error::input(format!("the problem has no number {}", shown(&path)))),
    }
    if let Some(laws) = json.get_mut("uncertain").and_then(Value::as_array_mut) {
        laws.retain(|law| law["input"] != path[..]);
    }
    if scenario.open.contains(&"/transport/steps") {
        json["transport"]["steps"] = "auto".into();
    }
    let varied = Scenario::from_value(&json)?;
    varied.problem.check_signs().map(|()| varied)
}
