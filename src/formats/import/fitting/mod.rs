//! Makes a scenario fit what was just imported into it, and says what that took.

mod gauges;
mod laws;
mod layer;
mod model;
mod outline;
mod repair;
mod rescale;
mod statistics;

use super::account::{counted, extent, rounded};
use super::raster::{Pixels, Place};
use super::{Account, ImportOptions, Imported, Part, Purpose};
use crate::error::{Error, Result};
use crate::estimator::{Stop, Target};
use crate::input::{Dimension, EPSG_CODES};
use crate::mesh::{Bounds, Mesh};
use crate::problem::{Domain, Soil};
use crate::scenario::Scenario;
pub use laws::keeping_laws;
pub use layer::put_layer;
pub use model::fit_model;
pub use outline::fit_rectangle;
use repair::repair;
use rescale::rescale;
use serde_json::{Value, json};
pub use statistics::Variogram;

/// No preset is longer.
const MADE_UP_SIZE: f64 = 10.0;
/// The presets' tolerance suits values near 1. A real site starts with a relative one.
const PRESET_TOLERANCE: f64 = 0.005;
const SITE_TOLERANCE: f64 = 0.02;

pub fn fit(
    scenario: &Scenario,
    purpose: Purpose,
    part: Part,
    options: &ImportOptions,
    mut account: Account,
) -> Result<Imported> {
    let (mut json, before) = (scenario.to_value(), scenario.problem.domain.mesh()?);
    let is_table = matches!(purpose, Purpose::Boreholes | Purpose::Heads);
    let was_fitted = !is_table && Variogram::is_taken_by(scenario)?;
    doubt_unit(scenario, purpose, &mut account);
    if remove(&mut json, "truth").is_some() {
        account.change("The hidden soil was removed, since the data are not its own.");
    }
    let picks = remove(&mut json["domain"], "picks");
    let old_domain = json["domain"].clone();
    let is_projected = matches!(&part, Part::Raster(pixels) if pixels.geographic.is_some());
    match part {
        Part::Domain(domain) => json["domain"] = domain,
        Part::Boreholes(holes) => put_boreholes(&mut json, &holes, before.bounds(), &mut account),
        Part::Heads(heads) => {
            json["measurements"] =
                json!(gauges::with_gauges(&scenario.problem, &before, &heads, &mut account)?)
        }
        Part::Raster(pixels) => {
            put_raster(&mut json, purpose, pixels, before.bounds(), options, &mut account)?
        }
    }
    if json["domain"] != old_domain && scenario.problem.flow.has_an_aquifer() {
        account.doubt("The domain has changed, and the aquifer and its exchanges have not.");
    }
    if let Some(picks) = picks {
        let is_same = json["domain"] == old_domain
            || (purpose != Purpose::Mesh && rectangle(&json["domain"]) == rectangle(&old_domain));
        json["domain"]["picks"] = picks;
        if !(is_same
            && Domain::from_value(&json["domain"]).and_then(|domain| domain.mesh()).is_ok())
        {
            remove(&mut json["domain"], "picks");
            account.change("The boundaries that were picked on the old domain were removed.");
        }
    }
    let mesh = Domain::from_value(&json["domain"])?.mesh()?;
    let has_left = !before.bounds().contains(mesh.triangle(0).centroid());
    if has_left
        && !is_projected
        && json.get_mut("units").and_then(|units| remove(units, "geographic")).is_some()
    {
        account.change("The old domain's longitude and latitude were removed.");
    }
    keep_system(&mut json, options, has_left, &mut account)?;
    if mesh.bounds() != before.bounds() {
        rescale(&mut json, before.bounds(), mesh.bounds(), &mut account);
        make_tolerance_relative(scenario, &mut json, &mut account);
    }
    let share = (mesh.cell_count() as f64 / before.cell_count() as f64).sqrt();
    let old = scenario.steps() as f64;
    let new = (old * share).round().clamp(1.0, 100_000.0);
    if share != 1.0 && new != old {
        json["transport"]["steps"] = new.into();
        account.change(format!(
            "The time steps on level 0 went from {old} to {new}, to suit the cells."
        ));
    }
    let mut scenario = repaired(&mut json, &mesh, &mut account)
        .map_err(|error| account.doubts.iter().map(Error::input).fold(error, Error::and))?;
    check_boreholes(&scenario, &mesh, purpose == Purpose::Boreholes, &mut account)?;
    let mut variogram = None;
    let has_holes = json["permeability"].get("boreholes").is_some();
    let wants_fit =
        was_fitted || (options.fit && !matches!(purpose, Purpose::Mesh | Purpose::Heads));
    if purpose == Purpose::Boreholes || (has_holes && wants_fit) {
        if was_fitted {
            account.change("The statistics came from the boreholes, so they were fitted anew.");
        }
        variogram = Variogram::of(&scenario, &mut account)?;
        if !(wants_fit && variogram.is_some()) {
            take_mean_from_boreholes(&mut json["permeability"], &mut account);
        }
        variogram
            .iter()
            .for_each(|of| of.apply(&mut json["permeability"], wants_fit, &mut account));
        match variogram.as_ref().filter(|_| options.uncertain_mean) {
            Some(variogram) if wants_fit => json["uncertain"] = variogram.law_of_mean(&mut account),
            _ if options.uncertain_mean => account.unused("the uncertain mean, which needs a fit"),
            _ => {}
        }
        scenario = Scenario::from_value(&json)?;
    } else if has_holes && purpose == Purpose::Trend {
        account.doubt(
            "The variance and the correlation length now describe how the soil strays from this \
             trend. If they came from the boreholes, fit them again.",
        );
    }
    Ok(Imported { scenario, account, variogram })
}

fn doubt_unit(scenario: &Scenario, purpose: Purpose, account: &mut Account) {
    let (what, dimension) = match purpose {
        Purpose::Heads => ("heads", Dimension::Length),
        _ => ("permeability", Dimension::Speed),
    };
    let own = scenario.problem.units.of(dimension);
    if let Some(stated) = account.unit.take().filter(|stated| !own.is_empty() && *stated != own) {
        account.doubt(format!(
            "The file gives the {what} in {stated}, and the scenario in {own}. Nothing was \
             converted."
        ));
    }
}

/// A share of a head or of a chance is no use as a tolerance, so these keep theirs.
fn make_tolerance_relative(scenario: &Scenario, json: &mut Value, account: &mut Account) {
    let (settings, dimension) = (scenario.settings(), scenario.question.quantity.dimension());
    if settings.stop == Stop::Rmse(PRESET_TOLERANCE)
        && settings.target == Target::Mean
        && !matches!(dimension, Dimension::None | Dimension::Chance | Dimension::Length)
    {
        remove(&mut json["estimator"], "rmse");
        json["estimator"]["relative_rmse"] = SITE_TOLERANCE.into();
        account.change(format!(
            "The target error is now {}% of the estimate, in place of {PRESET_TOLERANCE}.",
            100.0 * SITE_TOLERANCE
        ));
    }
}

/// So that results can be placed on a map, if the raster was projected from degrees.
pub fn keep_place_on_earth(json: &mut Value, pixels: &Pixels) {
    let has_room = json["units"].is_null() || json["units"].is_object();
    if let Some(geographic) = pixels.geographic.filter(|_| has_room) {
        json["units"]["geographic"] = json!(geographic);
    }
}

/// The coordinate system that the user or the file names. An old one does not go `elsewhere`.
fn keep_system(
    json: &mut Value,
    options: &ImportOptions,
    is_elsewhere: bool,
    account: &mut Account,
) -> Result<()> {
    let mut forget = |key| json.get_mut("units").and_then(|units| remove(units, key)).is_some();
    match options.epsg.or(account.epsg) {
        Some(code) if !EPSG_CODES.contains(&code.into()) => {
            let (first, last) = EPSG_CODES.into_inner();
            return Err(Error::in_field("epsg", format!("must be a code from {first} to {last}")));
        }
        Some(code) => json["units"]["epsg"] = code.into(),
        None if is_elsewhere && forget("epsg") => {
            account.change("The old domain's coordinate system was removed.")
        }
        None => {}
    }
    Ok(())
}

/// Each repair removes the fault that it answers, so a few rounds are enough.
fn repaired(json: &mut Value, mesh: &Mesh, account: &mut Account) -> Result<Scenario> {
    for _ in 0..8 {
        match Scenario::from_value(json) {
            Err(error) => account.change(repair(json, mesh, &error).ok_or(error)?),
            outcome => return outcome,
        }
    }
    Scenario::from_value(json)
}

/// Of a `domain` that may leave its fields out.
pub fn rectangle(domain: &Value) -> Bounds {
    let min = [0, 1].map(|axis| number(&domain["origin"][axis]));
    Bounds { min, max: [0, 1].map(|axis| min[axis] + domain["size"][axis].as_f64().unwrap_or(1.0)) }
}

fn number(json: &Value) -> f64 {
    json.as_f64().unwrap_or(0.0)
}

fn remove(json: &mut Value, key: &str) -> Option<Value> {
    json.as_object_mut()?.remove(key)
}

/// Keeps what every kind of permeability has.
fn replace_soil(json: &mut Value, mut soil: Value) {
    for key in ["anisotropy", "strokes", "triangles"] {
        remove(&mut json["permeability"], key).into_iter().for_each(|value| soil[key] = value);
    }
    json["permeability"] = soil;
}

/// Makes the soil lognormal; a raster that it was becomes the trend.
fn make_random(json: &mut Value, bounds: Bounds, account: &mut Account) {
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
    account.change(format!(
        "The soil is now random, with variance 1 and correlation length {}.",
        rounded(length, 4)
    ));
}

/// A preset's small rectangle moves to boreholes that mostly lie elsewhere.
fn put_boreholes(json: &mut Value, holes: &[[f64; 3]], bounds: Bounds, account: &mut Account) {
    make_random(json, bounds, account);
    let site = Bounds::around(&Vec::from_iter(holes.iter().map(|&[x, y, _]| [x, y])));
    let [own, theirs] = [bounds, site].map(|bounds| bounds.size()[0].max(bounds.size()[1]));
    let (soil, domain) = (&json["permeability"], &json["domain"]);
    let is_made_up = own <= MADE_UP_SIZE
        && json["units"].get("length").is_none()
        && domain["kind"] == "rectangle"
        && domain.get("active").or(soil.get("trend")).is_none();
    let inside = holes.iter().filter(|&&[x, y, _]| bounds.contains([x, y])).count();
    if is_made_up && theirs > 2.0 * own && 2 * inside < holes.len() {
        let unit = libm::exp10(libm::log10(theirs).round() - 2.0);
        let [min, max] = [(site.min, -2.0), (site.max, 2.0)]
            .map(|(corner, margin)| corner.map(|x| ((x / unit).round() + margin) * unit));
        let site = Bounds { min, max };
        (json["domain"]["origin"], json["domain"]["size"]) = (json!(min), json!(site.size()));
        account.change(format!("The domain moved to the boreholes, and has {}.", extent(site)));
    }
    if let Some(old) = json["permeability"]["boreholes"].as_array() {
        account.change(format!("These replace the {} before.", counted(old.len(), "borehole")));
    }
    json["permeability"]["boreholes"] = json!(holes);
}

/// Boreholes may lie outside the domain, but if `new` ones all do so far away, they are a mistake.
fn check_boreholes(
    scenario: &Scenario,
    mesh: &Mesh,
    new: bool,
    account: &mut Account,
) -> Result<()> {
    let Soil::Lognormal(soil) = &scenario.problem.permeability.soil else { return Ok(()) };
    let (bounds, all) = (mesh.bounds(), soil.boreholes.len());
    let inside = |[x, y]: [usize; 2]| {
        soil.boreholes.iter().filter(|hole| bounds.contains([hole[x], hole[y]])).count()
    };
    let (near, within) = (soil.boreholes_near(bounds).len(), inside([0, 1]));
    let hint = match inside([1, 0]) {
        swapped if new && swapped > 2 * within => {
            " With x and y swapped, more would lie in it; name the columns, or choose northing \
             first."
        }
        _ => "",
    };
    if new && near == 0 {
        return Err(Error::input(format!(
            "no borehole is near the domain, which has {}.{hint}",
            extent(bounds)
        )));
    } else if within < all {
        account.doubt(format!(
            "Boreholes outside the domain: {} of {all}. Near enough to condition the field: \
             {}.{hint}",
            all - within,
            near - within
        ));
    }
    Ok(())
}

/// Permeabilities in m² under a prior around 1 would make each borehole a deep pit. So holes that
/// lie over three standard deviations from the `log_mean` replace it by their own.
pub fn take_mean_from_boreholes(soil: &mut Value, account: &mut Account) {
    let holes = soil["boreholes"].as_array().into_iter().flatten();
    let logs: Vec<f64> = holes.map(|hole| libm::log(number(&hole[2]))).collect();
    let (old, mean) = (number(&soil["log_mean"]), logs.iter().sum::<f64>() / logs.len() as f64);
    let plain = ["trend", "regions", "triangles"].iter().all(|key| soil.get(key).is_none());
    if plain && (mean - old).abs() > 3.0 * soil["log_variance"].as_f64().unwrap_or(1.0).sqrt() {
        soil["log_mean"] = mean.into();
        account.change(format!(
            "The boreholes lie far from the old log_mean of {old}. It is now their own mean, \
             {mean:.3}."
        ));
    }
}

fn put_raster(
    json: &mut Value,
    purpose: Purpose,
    mut pixels: Pixels,
    bounds: Bounds,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<()> {
    keep_place_on_earth(json, &pixels);
    if json["domain"]["kind"] == "rectangle" {
        let own = match pixels.place {
            Place::Bounds([min, max]) | Place::Degrees([min, max]) => Bounds { min, max },
            Place::Size(size) => {
                let min = rectangle(&json["domain"]).min;
                Bounds { min, max: [min[0] + size[0], min[1] + size[1]] }
            }
            Place::Unknown => frame_of_raster(&json["permeability"], pixels.shape)
                .unwrap_or(rectangle(&json["domain"])),
        };
        fit_rectangle(json, &mut pixels, own, options.snap, account)?;
    } else if let Place::Size(_) = pixels.place {
        account.unused("the size, since the raster is stretched over the mesh");
    }
    if json["permeability"].get("triangles").is_some() {
        remove(&mut json["permeability"], "triangles");
        account.change("The raster replaced the permeability of each triangle.");
    }
    let mut raster = json!(pixels.to_raster());
    if purpose == Purpose::Raster {
        if json["permeability"].get("boreholes").is_some() {
            account.change("The boreholes are gone, since the soil is no longer random.");
        }
        raster["kind"] = "raster".into();
        replace_soil(json, raster);
    } else {
        make_random(json, bounds, account);
        let soil = &mut json["permeability"];
        if number(&soil["log_mean"]) != 0.0 {
            account.change("The log_mean now counts from the trend, and is 0 unless it is fitted.");
        }
        (soil["trend"], soil["log_mean"]) = (raster, 0.into());
    }
    if let Some(ratio) = pixels.anisotropy {
        let soil = &mut json["permeability"];
        if remove(soil, "anisotropy").is_some() {
            account.change("The file's anisotropy replaced the scenario's.");
        }
        put_anisotropy(soil, ratio);
    }
    Ok(())
}

pub fn put_anisotropy(soil: &mut Value, ratio: f64) {
    if ratio != 1.0 {
        soil["anisotropy"] = json!([[1.0, 0.0], [0.0, ratio]]);
    }
}

/// Another layer lies where the last one did, which may be beyond the domain.
fn frame_of_raster(soil: &Value, [nx, ny]: [usize; 2]) -> Option<Bounds> {
    let raster = soil.get("trend").unwrap_or(soil);
    let (rows, corners) = (raster["values"].as_array()?, raster.get("bounds")?);
    let [min, max] = [0, 1].map(|corner| [0, 1].map(|axis| number(&corners[corner][axis])));
    (rows.len() == ny && rows[0].as_array()?.len() == nx).then_some(Bounds { min, max })
}
