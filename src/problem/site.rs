//! Places where something is observed.

use super::Problem;
use super::domain::check_inside;
use crate::error::{Error, Result};
use crate::input::{COORDINATE, Dimension, POSITIVE, Reader};
use crate::mesh::{Mesh, Point};
use crate::phrase::{Phrase, phrase};
use serde::Serialize;

/// Where a concentration is observed: at a point, or in a well.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Site {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<Point>,
    /// In the water that this entry of `flow.wells` pumps, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub well: Option<usize>,
}

impl Site {
    pub fn read(json: &Reader) -> Self {
        let at = json.field("at").optional(|at| at.pair(COORDINATE));
        let well = json.field("well").optional(read_well_number);
        if at.is_some() == well.is_some() {
            json.complain(&"needs either a point `at` or the number of a `well`");
        }
        Self { at, well }
    }

    /// It stands at `path` in the scenario.
    pub fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        self.well.map_or(Ok(()), |well| check_pumps(problem, well, path))?;
        self.at.map_or(Ok(()), |at| check_inside(mesh, at, &format!("{path}.at")))
    }

    pub fn point(&self, problem: &Problem) -> Point {
        self.well.map_or(self.at.unwrap_or_default(), |well| problem.flow.wells[well].at)
    }

    pub fn label(&self, problem: &Problem) -> Phrase {
        let [x, y] = self.point(problem);
        match self.well {
            Some(_) => phrase!("in-well", "in the well at ({x}, {y})", x, y),
            None => phrase!("at-point", "at ({x}, {y})", x, y),
        }
    }
}

/// The ground from which water reaches a well within a time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Zone {
    /// An entry of `flow.wells`, counted from 0.
    pub well: usize,
    pub time: f64,
}

impl Zone {
    pub fn read(json: &Reader) -> Self {
        Self {
            well: read_well_number(&json.field("well")),
            time: json.field("time").number(POSITIVE),
        }
    }

    pub fn check(&self, path: &str, problem: &Problem) -> Result<()> {
        check_pumps(problem, self.well, path)
    }

    pub fn label(&self, problem: &Problem) -> Phrase {
        let well = Site { at: None, well: Some(self.well) }.label(problem);
        let time = problem.units.amount(self.time, Dimension::Time);
        phrase!("within", "{well} within {time}", well, time)
    }
}

fn read_well_number(json: &Reader) -> usize {
    json.integer(0..=1000) as usize
}

/// Refuses the number of a well that does not pump; the error blames `path`'s field `well`.
fn check_pumps(problem: &Problem, well: usize, path: &str) -> Result<()> {
    let wells = &problem.flow.wells;
    let why = match wells.get(well) {
        Some(well) if well.rate < 0.0 => return Ok(()),
        Some(_) => format!("flow.wells[{well}] does not pump; that takes a negative rate"),
        None => {
            format!("there is no flow.wells[{well}] among the {}, which count from 0", wells.len())
        }
    };
    Err(Error::in_field(&format!("{path}.well"), why))
}
