//! A whole MODFLOW 6 model of one layer, in one steady period.
//!
//! Whatever would change the flow and is not read is refused by name. All else that is passed over
//! goes into the account.

mod arrays;
mod barriers;
mod blocks;
mod files;
mod grid;
mod lists;
mod properties;
mod saved_heads;
mod simulation;
mod stresses;

pub use files::is_simulation;
pub use saved_heads::SavedHeads;

use super::source::Load;
use super::{Account, ImportOptions};
use crate::error::Result;
use files::Files;
use grid::Discretisation;
use properties::Properties;
use serde_json::{Value, json};
use simulation::Simulation;
use stresses::Stresses;

/// The parts of a scenario.
pub struct Model {
    pub domain: Value,
    /// Of the kind `raster`, or `constant` with a factor for each triangle.
    pub permeability: Value,
    pub flow: Value,
    pub length_unit: Option<&'static str>,
    /// With the number of them in a year.
    pub time_unit: Option<(&'static str, f64)>,
    pub saved_heads: Option<SavedHeads>,
}

/// `bytes` are those of `mfsim.nam`, or of a zip file that holds one.
pub fn read(
    bytes: &[u8],
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Model> {
    let files = Files::new(bytes, load, options)?;
    let simulation = Simulation::read(&files, options, account)?;
    let mut grid = simulation
        .with_package("DIS6", &files, |file| Discretisation::read(file, &files, account))?;
    let properties = simulation
        .with_package("NPF6", &files, |file| Properties::read(file, &files, &grid, account))?;
    if properties.takes_starting_thickness() {
        let start =
            simulation.with_package("IC6", &files, |file| grid.starting_heads(file, &files))?;
        properties.lower_tops(&mut grid, &start);
    } else {
        simulation.pass_over(
            "IC6",
            "starting heads, which a steady flow does not need",
            &files,
            account,
        );
    }
    grid.needs_a_mesh |= properties.common_tensor(&grid).is_none();
    let stresses = Stresses::read(&simulation, &files, &grid, account)?;
    let mut permeability = properties.permeability(&grid);
    let strokes = barriers::read(&simulation, &files, (&grid, &properties), &stresses, account)?;
    if !strokes.is_empty() {
        permeability["strokes"] = strokes.into();
    }
    let mut flow = stresses.into_flow(&grid, account)?;
    flow["aquifer"] = json!({
        "bottom": grid.distributed(&grid.bottom),
        "top": grid.distributed(&grid.top),
        "unconfined": properties.unconfined(&grid),
    });
    let (domain, length_unit) = (grid.domain()?, grid.length_unit);
    let saved_heads = SavedHeads::read(&simulation, &files, grid, account)?;
    files.account_for_the_rest(account);
    Ok(Model {
        domain,
        permeability,
        flow,
        length_unit,
        time_unit: simulation.time_unit,
        saved_heads,
    })
}
