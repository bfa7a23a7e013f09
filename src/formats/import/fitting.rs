//! Makes a scenario fit what was just imported into it, and says what that took.

use super::Purpose;
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Mesh};
use crate::scenario::{Domain, Scenario, shown};
use serde_json::{Value, json};

pub fn fit(
    scenario: &Scenario,
    purpose: Purpose,
    part: Value,
    notes: &mut Vec<String>,
) -> Result<Scenario> {
    let (mut json, before) = (scenario.to_value(), scenario.domain.mesh()?);
    match purpose {
        Purpose::Mesh => json["domain"] = part,
        Purpose::Boreholes => put_boreholes(&mut json, part, before.bounds(), notes),
        Purpose::Raster | Purpose::Trend => {
            put_raster(&mut json, purpose, part, before.bounds(), notes)
        }
    }
    let mesh = Domain::from_value(&json["domain"])?.mesh()?;
    if mesh.bounds() != before.bounds() {
        rescale(&mut json, before.bounds(), mesh.bounds(), notes);
    }
    if mesh.cell_count() != before.cell_count() {
        let steps = scenario.transport.steps as f64
            * (mesh.cell_count() as f64 / before.cell_count() as f64).sqrt();
        let (old, new) = (scenario.transport.steps as f64, steps.round().clamp(1.0, 100_000.0));
        json["transport"]["steps"] = new.into();
        if new != old {
            notes.push(format!(
                "The time steps on level 0 went from {old} to {new}, to suit the cells."
            ));
        }
    }
    // Each repair removes the fault that it answers, so a few rounds are enough.
    for _ in 0..8 {
        match Scenario::from_value(&json) {
            Err(error) if purpose == Purpose::Mesh => {
                notes.push(repair(&mut json, &mesh, &error).ok_or(error)?)
            }
            outcome => return outcome,
        }
    }
    Scenario::from_value(&json)
}

fn number(json: &Value) -> f64 {
    json.as_f64().unwrap_or(0.0)
}

fn remove(json: &mut Value, key: &str) -> Option<Value> {
    json.as_object_mut()?.remove(key)
}

/// Keeps what every kind of permeability has.
fn replace_soil(json: &mut Value, mut soil: Value) {
    for key in ["anisotropy", "strokes"] {
        remove(&mut json["permeability"], key).into_iter().for_each(|value| soil[key] = value);
    }
    json["permeability"] = soil;
}

/// Makes the soil lognormal; a raster that it was becomes the trend.
fn make_random(json: &mut Value, bounds: Bounds, notes: &mut Vec<String>) {
    let old = &mut json["permeability"];
    if old["kind"] == "lognormal" {
        return;
    }
    let (length, log_mean) = (
        0.15 * bounds.size()[0].min(bounds.size()[1]),
        old["value"].as_f64().map_or(0.0, libm::log),
    );
    let covariance =
        json!({"kind": "powered-exponential", "length": [length, length], "power": 1.5});
    let mut soil = json!({
        "kind": "lognormal",
        "log_mean": log_mean,
        "log_variance": 1,
        "covariance": covariance
    });
    for key in ["values", "bounds"] {
        remove(old, key).into_iter().for_each(|value| soil["trend"][key] = value);
    }
    replace_soil(json, soil);
    notes.push(format!("The soil is now random, with variance 1 and correlation length {length}."));
}

fn put_boreholes(json: &mut Value, holes: Value, bounds: Bounds, notes: &mut Vec<String>) {
    make_random(json, bounds, notes);
    json["permeability"]["boreholes"] = holes;
    take_mean_from_boreholes(&mut json["permeability"], notes);
}

/// Permeabilities in m² under a prior around 1 would make each borehole a deep pit. So holes that
/// lie over three standard deviations from the `log_mean` replace it by their own.
pub fn take_mean_from_boreholes(soil: &mut Value, notes: &mut Vec<String>) {
    let holes = soil["boreholes"].as_array().into_iter().flatten();
    let logs: Vec<f64> = holes.map(|hole| libm::log(number(&hole[2]))).collect();
    let (old, mean) = (number(&soil["log_mean"]), logs.iter().sum::<f64>() / logs.len() as f64);
    let plain = soil.get("trend").is_none() && soil.get("regions").is_none();
    if plain && (mean - old).abs() > 3.0 * soil["log_variance"].as_f64().unwrap_or(1.0).sqrt() {
        soil["log_mean"] = mean.into();
        notes.push(format!(
            "The boreholes lie far from the old log_mean of {old}. It is now their own mean, \
             {mean:.3}."
        ));
    }
}

fn put_raster(
    json: &mut Value,
    purpose: Purpose,
    mut raster: Value,
    bounds: Bounds,
    notes: &mut Vec<String>,
) {
    let domain = &mut json["domain"];
    if domain["kind"] == "rectangle" {
        // Some level then has one rectangle for each pixel.
        let shape = [&raster["values"][0], &raster["values"]]
            .map(|list| list.as_array().map_or(1, Vec::len));
        let level = (shape[0] | shape[1]).trailing_zeros();
        let cells = shape.map(|pixels| pixels >> level);
        domain["cells"] = json!(cells);
        notes.push(format!(
            "Level 0 now has {} × {} rectangles, so that level {level} matches the raster.",
            cells[0], cells[1]
        ));
        if let Some(corners) = remove(&mut raster, "bounds") {
            domain["size"] =
                json!([0, 1].map(|axis| number(&corners[1][axis]) - number(&corners[0][axis])));
            domain["origin"] = corners[0].clone();
        }
    }
    if purpose == Purpose::Raster {
        if json["permeability"].get("boreholes").is_some() {
            notes.push("The boreholes are gone, since the soil is no longer random.".into());
        }
        raster["kind"] = "raster".into();
        return replace_soil(json, raster);
    }
    make_random(json, bounds, notes);
    let soil = &mut json["permeability"];
    if number(&soil["log_mean"]) != 0.0 {
        notes.push("The log_mean is now 0, so that the trend is the median permeability.".into());
    }
    (soil["trend"], soil["log_mean"]) = (raster, 0.into());
}

/// Carries the made-up parts of a scenario to another bounding box. Boreholes and wells stay put.
fn rescale(json: &mut Value, old: Bounds, new: Bounds, notes: &mut Vec<String>) {
    let stretch = [0, 1].map(|axis| new.size()[axis] / old.size()[axis]);
    let place = |axis: usize, value: &mut Value| {
        *value = (new.min[axis] + (number(value) - old.min[axis]) * stretch[axis]).into()
    };
    let scale = |value: &mut Value, factor: f64| *value = (number(value) * factor).into();
    let least = stretch[0].min(stretch[1]);
    let move_shape = |shape: &mut Value| {
        for (key, value) in shape.as_object_mut().into_iter().flatten() {
            match &key[..] {
                "x" | "y" => (0..2).for_each(|end| place(usize::from(key == "y"), &mut value[end])),
                "center" | "at" => (0..2).for_each(|axis| place(axis, &mut value[axis])),
                "points" => value
                    .as_array_mut()
                    .into_iter()
                    .flatten()
                    .for_each(|point| (0..2).for_each(|axis| place(axis, &mut point[axis]))),
                "radius" | "width" => scale(value, least),
                "length" => (0..2).for_each(|axis| scale(&mut value[axis], least)),
                _ => {}
            }
        }
    };
    for pointer in ["/transport/initial", "/quantity", "/permeability/covariance"] {
        json.pointer_mut(pointer).into_iter().for_each(move_shape);
    }
    for pointer in ["/outputs/quantities", "/permeability/strokes"] {
        json.pointer_mut(pointer)
            .and_then(Value::as_array_mut)
            .into_iter()
            .flatten()
            .for_each(move_shape);
    }
    json["transport"]["boundary"]
        .as_object_mut()
        .into_iter()
        .flatten()
        .for_each(|(_, inlet)| move_shape(inlet));
    // Travel time grows as the length under a given inflow, and as its square between given heads.
    let has_inflow = json["flow"]["boundary"]
        .as_object()
        .into_iter()
        .flatten()
        .any(|(_, condition)| number(&condition["inflow"]) != 0.0);
    let end_time = &mut json["transport"]["end_time"];
    let before = number(end_time);
    scale(end_time, stretch[1] * if has_inflow { 1.0 } else { stretch[0] });
    notes.push(format!(
        "Lengths and places were scaled with the domain, and the end time went from {before:.3e} \
         to {:.3e}. Check them against your units.",
        number(end_time)
    ));
}

/// Mends what refers to the old domain. `None` if that is not what is wrong.
fn repair(json: &mut Value, mesh: &Mesh, error: &Error) -> Option<String> {
    let (field, names) = (error.field()?, &mesh.boundary_names);
    let has = |name: &str| names.iter().any(|known| known == name);
    let inside = mesh.triangle(mesh.cell_count() / 2).centroid();
    Some(if field.starts_with("flow.boundary.") {
        let pairs = [["inlet", "outlet"], ["top", "bottom"], ["left", "right"]];
        let [from, to] = pairs
            .into_iter()
            .find(|pair| pair.iter().all(|name| has(name)))
            .unwrap_or([names.last()?, names.first()?]);
        json["flow"]["boundary"] = json!({from: {"head": 1}});
        json["flow"]["boundary"][to] = json!({"head": 0});
        if from == to {
            json["flow"]["source"] = 1.into();
            return Some(format!(
                "Water now rises everywhere and leaves through \"{}\".",
                shown(to)
            ));
        }
        let closed: Vec<String> = names
            .iter()
            .filter(|name| ![from, to].contains(&&name[..]))
            .take(12)
            .map(|name| format!("\"{}\"", shown(name)))
            .collect();
        let rest = if closed.is_empty() {
            String::new()
        } else {
            format!(" Closed: {}.", closed.join(", "))
        };
        format!(
            "Water now flows from head 1 at \"{}\" to head 0 at \"{}\".{rest}",
            shown(from),
            shown(to)
        )
    } else if field.starts_with("transport.boundary") {
        json["transport"]["boundary"].as_object_mut()?.retain(|name, _| has(name));
        "Polluted inflow through boundaries that are gone was removed.".into()
    } else if field == "transport.initial" {
        let radius = 0.1 * mesh.bounds().size()[0].min(mesh.bounds().size()[1]);
        json["transport"]["initial"] =
            json!({"kind": "cosine-hat", "center": inside, "radius": radius});
        "The spill was moved into the domain.".into()
    } else if field.starts_with("permeability.regions") {
        remove(&mut json["permeability"], "regions");
        "The old mesh's regions were removed.".into()
    } else if field.starts_with("quantity") || field.starts_with("outputs.quantities") {
        let outlet = json["flow"]["boundary"]
            .as_object()?
            .iter()
            .filter_map(|(name, condition)| Some((name.clone(), condition["head"].as_f64()?)));
        let outlet = outlet.min_by(|a, b| a.1.total_cmp(&b.1))?.0;
        let slot =
            json.pointer_mut(&format!("/{}", field.replace(['.', '['], "/").replace(']', "")))?;
        *slot = if field.ends_with(".at") { json!(inside) } else { outlet.into() };
        format!("{field} is now {slot}.")
    } else {
        return None;
    })
}
