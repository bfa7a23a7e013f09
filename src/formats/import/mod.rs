//! Users' own meshes, rasters, boreholes, heads and models. Each is read into the scenario's JSON,
//! so that a scenario stays one self-contained value.

mod account;
mod boreholes;
mod fitting;
mod gmsh;
mod heads;
mod mesh;
mod modflow6;
mod named_files;
mod numbers;
mod options;
mod raster;
mod source;
mod table;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::scenario::Scenario;
use account::Account;
use fitting::Variogram;
pub use named_files::read_with_files;
use numbers::Measure;
pub use options::{ImportOptions, Purpose};
use serde_json::Value;
use source::{Load, unpacked};

const MAX_PIXELS: usize = 2048 * 2048;

/// A scenario with a file in it.
#[derive(Debug)]
pub struct Imported {
    /// With whatever would no longer fit adapted.
    pub scenario: Scenario,
    /// What was read, left out and changed.
    pub account: Account,
    /// Of boreholes that are enough for a fit.
    pub variogram: Option<Variogram>,
}

/// What a file holds.
enum Part {
    Domain(Value),
    Raster(raster::Pixels),
    Boreholes(Vec<[f64; 3]>),
    Heads(Vec<heads::Gauge>),
}

/// A mesh and a MODFLOW model need no `purpose`. `load` fetches the files that this one names.
pub fn import(
    scenario: &Scenario,
    bytes: &[u8],
    load: Load,
    purpose: Option<Purpose>,
    options: &ImportOptions,
) -> Result<Imported> {
    let put = |scenario: &Scenario| put_into(scenario, bytes, load, purpose, options);
    // Heads change no input, and in a fixed soil they need the laws.
    if purpose == Some(Purpose::Heads) {
        put(scenario)
    } else {
        fitting::keeping_laws(scenario, put)
    }
}

fn put_into(
    scenario: &Scenario,
    bytes: &[u8],
    load: Load,
    purpose: Option<Purpose>,
    options: &ImportOptions,
) -> Result<Imported> {
    let unclear = || {
        Error::in_field(
            "as",
            "this is no Gmsh mesh or MODFLOW 6 simulation, so say whether it is a raster, a trend, \
             boreholes or heads. For a whole model, give its mfsim.nam or its folder",
        )
    };
    let mut account = Account::default();
    let bytes = unpacked(bytes, &mut account)?;
    if modflow6::is_simulation(&bytes) {
        let purpose @ (Purpose::Raster | Purpose::Trend) = purpose.unwrap_or(Purpose::Raster)
        else {
            return Err(Error::in_field("as", "must be trend or raster for a MODFLOW model"));
        };
        let model = modflow6::read(&bytes, load, options, &mut account)?;
        options.account_for_idle(None, &mut account);
        return fitting::fit_model(scenario, model, purpose, options, account);
    }
    let purpose = purpose.or(gmsh::is_gmsh(&bytes).then_some(Purpose::Mesh)).ok_or_else(unclear)?;
    let measure = if purpose.is_of_a_layer() { Measure::Signed } else { Measure::Permeability };
    let options = &ImportOptions { measure, ..options.clone() };
    let part = read_part(&bytes, load, purpose, options, &mut account)?;
    match part {
        Part::Raster(pixels) if purpose.is_of_a_layer() => {
            fitting::put_layer(scenario, &pixels, purpose, options, account)
        }
        part => fitting::fit(scenario, purpose, part, options, account),
    }
}

/// Whether it is a MODFLOW 6 simulation, or a zip file with one.
pub fn is_model(bytes: &[u8]) -> bool {
    modflow6::is_simulation(bytes)
}

#[cfg(target_arch = "wasm32")]
pub fn is_mesh(bytes: &[u8]) -> bool {
    unpacked(bytes, &mut Account::default()).is_ok_and(|bytes| gmsh::is_gmsh(&bytes))
}

fn read_part(
    bytes: &[u8],
    load: Load,
    purpose: Purpose,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Part> {
    let part = match purpose {
        Purpose::Mesh => Part::Domain(mesh::to_domain(gmsh::read(bytes)?, account)?),
        Purpose::Boreholes => Part::Boreholes(boreholes::read(bytes, options, account)?),
        Purpose::Heads => Part::Heads(heads::read(bytes, options, account)?),
        Purpose::Raster
        | Purpose::Trend
        | Purpose::Top
        | Purpose::Bottom
        | Purpose::Porosity
        | Purpose::Recharge => Part::Raster(raster::read(bytes, load, options, account)?),
    };
    options.account_for_idle(Some(purpose), account);
    Ok(part)
}
