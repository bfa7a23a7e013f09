//! Puts a MODFLOW model in the place of a scenario's ground and flow, and keeps what it can of the
//! rest.

use super::{keep_system, make_random, make_tolerance_relative, remove, rescale};
use crate::error::{Error, Result};
use crate::formats::import::account::{extent, rounded};
use crate::formats::import::modflow6::Model;
use crate::formats::import::{Account, ImportOptions, Imported, Purpose};
use crate::mesh::{Mesh, Point};
use crate::problem::Domain;
use crate::scenario::Scenario;
use serde_json::{Value, json};

/// The end time on a new site, and that of its capture zones.
const YEARS: f64 = 10.0;
/// Each repair removes one part of the old scenario.
const MOST_REPAIRS: usize = 40;

pub fn fit_model(
    scenario: &Scenario,
    model: Model,
    purpose: Purpose,
    options: &ImportOptions,
    mut account: Account,
) -> Result<Imported> {
    let (mut json, before) = (scenario.to_value(), scenario.problem.domain.mesh()?.bounds());
    let mesh = Domain::from_value(&model.domain)?.mesh()?;
    let inside = central_point(&mesh);
    let alone = Scenario::from_value(&json!({
        "domain": model.domain,
        "permeability": model.permeability,
        "flow": model.flow,
        "quantity": {"kind": "head", "at": inside}
    }))?;
    account.read(extent(mesh.bounds()));
    model.saved_heads.iter().for_each(|saved| saved.compare(&alone, &mut account));

    account.change("The model replaced the domain, the permeability and the flow.");
    let (mut soil, mut flow) = (model.permeability, model.flow);
    flow["tolerance"] = json["flow"]["tolerance"].take();
    (json["domain"], json["flow"]) = (model.domain, flow);
    (json["transport"]["steps"], json["transport"]["boundary"]) = ("auto".into(), json!({}));
    remove(&mut json, "truth");
    let mut old_soil = json["permeability"].take();
    let is_elsewhere = !(before.contains(inside) && mesh.bounds().contains(before.centre()));
    if is_elsewhere {
        json["permeability"] = json!({"covariance": old_soil["covariance"].take()});
        rescale(&mut json, before, mesh.bounds(), &mut Account::default());
        old_soil["covariance"] = json["permeability"]["covariance"].take();
        leave_old_site(&mut json, &mut old_soil, model.time_unit, &mut account);
        square_pixels(&mut json["outputs"], mesh.bounds().size());
        make_tolerance_relative(scenario, &mut json, &mut account);
    }
    if purpose == Purpose::Trend {
        json["permeability"] = std::mem::take(&mut soil);
        make_random(&mut json, mesh.bounds(), &mut Account::default());
        soil = keep_statistics(json["permeability"].take(), old_soil, &mut account);
    } else if old_soil["kind"] == "lognormal" {
        account.change("The soil is no longer random. To keep it so, import the model as a trend.");
    }
    json["permeability"] = soil;
    take_units(&mut json, [model.length_unit, model.time_unit.map(|unit| unit.0)], &mut account);
    keep_system(&mut json, options, is_elsewhere, &mut account)?;
    if let Some((unit, code)) =
        model.length_unit.filter(|&unit| unit != "m").zip(json["units"]["epsg"].as_u64())
    {
        account.doubt(format!(
            "The model's coordinates are in {unit}, and maps keep them. They lie in the right \
             place only if EPSG:{code} has that unit too; most systems are in metres."
        ));
    }
    account.doubt(format!(
        "A flow model has no porosity. It is still {}, and travel times are proportional to it.",
        json["transport"]["porosity"].as_f64().unwrap_or(1.0)
    ));
    for _ in 0..MOST_REPAIRS {
        match Scenario::from_value(&json) {
            Ok(scenario) => return Ok(Imported { scenario, account, variogram: None }),
            Err(error) => account.change(repair(&mut json, &mesh, inside, &error).ok_or(error)?),
        }
    }
    Scenario::from_value(&json).map(|scenario| Imported { scenario, account, variogram: None })
}

/// A centroid near the middle, to a hundredth of its cell.
fn central_point(mesh: &Mesh) -> Point {
    let [x, y] = mesh.bounds().centre();
    let distance = |at: &Point| (at[0] - x).hypot(at[1] - y);
    let centroids = mesh.triangles().map(|triangle| triangle.centroid());
    let nearest = centroids.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or([x, y]);
    let decimals = (2.0 - libm::log10(mesh.cell_size_at(nearest)).floor()).max(0.0) as usize;
    nearest.map(|x| format!("{x:.decimals$}").parse().unwrap_or(x))
}

/// Each map keeps the count of pixels along its longer side.
fn square_pixels(outputs: &mut Value, size: Point) {
    for map in ["/map", "/soil_map", "/head_map", "/exceedance_map/pixels", "/capture_map/pixels"] {
        let Some(pixels) = outputs.pointer_mut(map).filter(|of| of.is_array()) else { continue };
        let most = (0..2).filter_map(|axis| pixels[axis].as_f64()).fold(1.0, f64::max);
        let count = |side: f64| (most * side / size[0].max(size[1])).round().max(1.0) as usize;
        *pixels = json!(size.map(count));
    }
}

fn leave_old_site(
    json: &mut Value,
    soil: &mut Value,
    unit: Option<(&str, f64)>,
    account: &mut Account,
) {
    for (owner, key) in [(&mut *json, "measurements"), (soil, "boreholes")] {
        if remove(owner, key).is_some() {
            account.change(format!("The {key} of the old site were removed."));
        }
    }
    remove(json, "title");
    remove(&mut json["outputs"], "window");
    if json["estimator"].get("samples").is_none() {
        for key in ["coarsest_level", "finest_level", "max_level"] {
            remove(&mut json["estimator"], key);
        }
    }
    let time = YEARS * unit.map_or(365.25, |(_, a_year)| a_year);
    json["transport"]["end_time"] = time.into();
    let further = json["outputs"]["quantities"].as_array().map_or(0, Vec::len);
    let zones = (0..further).map(|k| format!("/outputs/quantities/{k}"));
    for zone in zones.chain(["/quantity".into(), "/outputs/capture_map".into()]) {
        json.pointer_mut(&(zone + "/time")).into_iter().for_each(|own| *own = time.into());
    }
    account.change(format!(
        "The places of the spill and the quantities were scaled with the domain. The end time, and \
         that of any capture zone, is now {}: ten years{}.",
        rounded(time, 9),
        if unit.is_some() { "" } else { ", if the model counts in days" }
    ));
}

/// The law of a soil that was random before holds around the new trend.
fn keep_statistics(mut soil: Value, mut old: Value, account: &mut Account) -> Value {
    if old["kind"] == "lognormal" {
        for key in ["log_variance", "covariance", "generator", "boreholes", "measurement_error"] {
            remove(&mut old, key).into_iter().for_each(|value| soil[key] = value);
        }
    }
    let figure = |value: &Value| rounded(value.as_f64().unwrap_or(0.0), 4);
    account.doubt(format!(
        "ln K strays from the model's with the variance {} and the correlation length {}. These \
         are not the model's, so set them for your site.",
        figure(&soil["log_variance"]),
        figure(&soil["covariance"]["length"][0])
    ));
    soil
}

fn take_units(json: &mut Value, units: [Option<&str>; 2], account: &mut Account) {
    for (key, unit) in ["length", "time"].into_iter().zip(units) {
        let old = json.get_mut("units").and_then(|units| remove(units, key));
        match (unit, old) {
            (Some(unit), Some(Value::String(old))) if old != unit => account.doubt(format!(
                "The unit of {key} is now the model's, {unit} in place of {old}. Any dispersivity, \
                 diffusion and decay were not converted."
            )),
            (None, _) => account.doubt(format!("The model does not name its unit of {key}.")),
            _ => {}
        }
        unit.into_iter().for_each(|unit| json["units"][key] = unit.into());
    }
}

/// Says what it did. `None` if the old scenario is not what is wrong.
fn repair(json: &mut Value, mesh: &Mesh, inside: Point, error: &Error) -> Option<String> {
    let field = error.field()?;
    let entry = |list: &str| field.strip_prefix(list)?.split(['[', ']']).nth(1)?.parse().ok();
    if field.starts_with("quantity") {
        json["quantity"] = json!({"kind": "head", "at": inside});
        let [x, y] = inside;
        return Some(format!(
            "The quantity was about something that this model does not have. It is now the head \
             in the middle, at ({x}, {y}); set `quantity` to ask for something else."
        ));
    } else if field == "transport.initial" {
        return super::repair(json, mesh, error);
    } else if let Some(k) = entry("outputs.quantities") {
        json["outputs"]["quantities"].as_array_mut()?.remove(k);
    } else if field.starts_with("measurements") {
        remove(json, "measurements")?;
    } else if field.starts_with("estimator.target") {
        remove(&mut json["estimator"], "target")?;
    } else {
        let (owner, key) =
            field.split_once('.').filter(|(owner, _)| ["outputs", "transport"].contains(owner))?;
        remove(&mut json[owner], key.split('.').next()?)?;
    }
    let part = field.split(['.', '[']).take(2).filter(|part| !part.ends_with(']'));
    Some(format!("Removed from the scenario: {} ({error}).", Vec::from_iter(part).join(".")))
}
