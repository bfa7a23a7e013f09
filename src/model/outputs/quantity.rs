//! The `quantity` field, and each entry of `outputs.quantities`.

use crate::error::{Error, Result};
use crate::input::Dimension;
use crate::input::{COORDINATE, POSITIVE, Reader, shown};
use crate::mesh::{Mesh, Point};
use crate::phrase::{Phrase, phrase};
use crate::problem::{Problem, boundary_number, check_inside};
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Quantity {
    /// The mass at the end time over the initial mass.
    MassFraction,
    /// The mass at the end time.
    Mass,
    /// The mass that has left by the end time.
    Outflow,
    /// The mass that has decayed by the end time.
    Decayed,
    /// The water through a boundary, outward positive.
    Discharge { boundary: String },
    /// The logarithm of that.
    LogDischarge { boundary: String },
    /// The head at a point.
    Head { at: Point },
    /// The concentration at the end time.
    Concentration {
        #[serde(flatten)]
        site: Site,
    },
    /// The highest concentration up to the end time.
    PeakConcentration {
        #[serde(flatten)]
        site: Site,
    },
    /// When the concentration first passes a limit, in the soils where it does by the end time.
    ArrivalTime {
        #[serde(flatten)]
        site: Site,
        limit: f64,
    },
    /// How long water takes from a point to the boundary or a well, in the soils where it leaves.
    TravelTime { from: Point },
    /// The chance that water from a point reaches a well within a time.
    CaptureChance { from: Point, well: usize, time: f64 },
    /// The area from which water reaches a well within a time.
    CaptureArea { well: usize, time: f64 },
}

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
    fn read(json: &Reader) -> Self {
        let at = json.field("at").optional(|at| at.pair(COORDINATE));
        let well = json.field("well").optional(read_well);
        if at.is_some() == well.is_some() {
            json.complain(&"needs either a point `at` or the number of a `well`");
        }
        Self { at, well }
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

pub fn read_well(json: &Reader) -> usize {
    json.integer(0..=1000) as usize
}

/// Refuses the number of a well that does not pump; the error blames `path`'s field `well`.
pub fn check_pumps(problem: &Problem, well: usize, path: &str) -> Result<()> {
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

impl Quantity {
    pub fn read(json: &Reader) -> Self {
        let kinds = [
            ("mass-fraction", &[][..]),
            ("mass", &[]),
            ("outflow", &[]),
            ("decayed", &[]),
            ("discharge", &["boundary"]),
            ("log-discharge", &["boundary"]),
            ("head", &["at"]),
            ("concentration", &["at", "well"]),
            ("peak-concentration", &["at", "well"]),
            ("arrival-time", &["at", "well", "limit"]),
            ("travel-time", &["from"]),
            ("capture-chance", &["from", "well", "time"]),
            ("capture-area", &["well", "time"]),
        ];
        let (boundary, well) =
            (|| json.field("boundary").text(200), || read_well(&json.field("well")));
        let point = |key| json.field(key).pair(COORDINATE);
        let positive = |key| json.field(key).number(POSITIVE);
        match json.kind("kind", &kinds).0 {
            "mass" => Self::Mass,
            "outflow" => Self::Outflow,
            "decayed" => Self::Decayed,
            "discharge" => Self::Discharge { boundary: boundary() },
            "log-discharge" => Self::LogDischarge { boundary: boundary() },
            "head" => Self::Head { at: point("at") },
            "concentration" => Self::Concentration { site: Site::read(json) },
            "peak-concentration" => Self::PeakConcentration { site: Site::read(json) },
            "arrival-time" => {
                Self::ArrivalTime { site: Site::read(json), limit: positive("limit") }
            }
            "travel-time" => Self::TravelTime { from: point("from") },
            "capture-chance" => {
                Self::CaptureChance { from: point("from"), well: well(), time: positive("time") }
            }
            "capture-area" => Self::CaptureArea { well: well(), time: positive("time") },
            _ => Self::MassFraction,
        }
    }

    pub fn needs_transport(&self) -> bool {
        matches!(self, Self::Mass | Self::MassFraction | Self::Outflow | Self::Decayed)
            || self.site().is_some()
    }

    /// Whether it follows the paths of the water.
    pub fn needs_tracking(&self) -> bool {
        matches!(
            self,
            Self::TravelTime { .. } | Self::CaptureChance { .. } | Self::CaptureArea { .. }
        )
    }

    /// Whether it is the time of something that need not happen.
    pub fn is_waiting_time(&self) -> bool {
        matches!(self, Self::TravelTime { .. } | Self::ArrivalTime { .. })
    }

    /// What it means that a waiting time has no value.
    pub fn why_never(&self) -> Phrase {
        match self {
            Self::TravelTime { .. } => phrase!("never-leaves", "the water never leaves"),
            _ => phrase!("never-passed", "the limit is not passed by the end time"),
        }
    }

    pub fn site(&self) -> Option<Site> {
        match *self {
            Self::Concentration { site }
            | Self::PeakConcentration { site }
            | Self::ArrivalTime { site, .. } => Some(site),
            _ => None,
        }
    }

    /// Where the water that it follows starts.
    pub fn start(&self) -> Option<Point> {
        match *self {
            Self::TravelTime { from } | Self::CaptureChance { from, .. } => Some(from),
            _ => None,
        }
    }

    pub fn well(&self) -> Option<usize> {
        match *self {
            Self::CaptureChance { well, .. } | Self::CaptureArea { well, .. } => Some(well),
            _ => self.site()?.well,
        }
    }

    pub fn dimension(&self) -> Dimension {
        match self {
            Self::MassFraction | Self::LogDischarge { .. } | Self::CaptureChance { .. } => {
                Dimension::None
            }
            Self::Mass | Self::Outflow | Self::Decayed => Dimension::Mass,
            Self::Discharge { .. } => Dimension::Discharge,
            Self::Head { .. } => Dimension::Length,
            Self::Concentration { .. } | Self::PeakConcentration { .. } => Dimension::Concentration,
            Self::ArrivalTime { .. } | Self::TravelTime { .. } => Dimension::Time,
            Self::CaptureArea { .. } => Dimension::Area,
        }
    }

    pub fn check(&self, path: &str, mesh: &Mesh, problem: &Problem) -> Result<()> {
        self.well().map_or(Ok(()), |well| check_pumps(problem, well, path))?;
        for (key, point) in [("from", self.start()), ("at", self.site().and_then(|site| site.at))] {
            point.map_or(Ok(()), |point| check_inside(mesh, point, &format!("{path}.{key}")))?;
        }
        let (at_fault, why) = match self {
            Self::Discharge { boundary } | Self::LogDischarge { boundary } => {
                boundary_number(mesh, boundary, &format!("{path}.boundary"))?;
                let may_leave = problem
                    .flow
                    .boundary
                    .get(boundary)
                    .is_some_and(|c| !matches!(c, crate::flow::Condition::Inflow(0.0..)));
                if may_leave || matches!(self, Self::Discharge { .. }) {
                    return Ok(());
                }
                ("boundary", "no water leaves through it, so its discharge has no logarithm")
            }
            &Self::Head { at } => return check_inside(mesh, at, &format!("{path}.at")),
            Self::MassFraction if problem.transport.initial.peak() == 0.0 => {
                ("kind", "transport.initial has no mass to take a fraction of; use mass or outflow")
            }
            _ => return Ok(()),
        };
        Err(Error::in_field(&format!("{path}.{at_fault}"), why))
    }

    /// Its name in words.
    pub fn label(&self, problem: &Problem) -> Phrase {
        let within = |well, time: f64| {
            let well = Site { at: None, well: Some(well) }.label(problem);
            phrase!(
                "within",
                "{well} within {time}",
                well,
                time = problem.units.amount(time, Dimension::Time)
            )
        };
        match self {
            Self::MassFraction => phrase!("mass-fraction", "mass fraction"),
            Self::Mass => phrase!("mass", "mass"),
            Self::Outflow => phrase!("outflow", "outflow"),
            Self::Decayed => phrase!("decayed", "decayed mass"),
            Self::Discharge { boundary } => {
                phrase!("discharge", "discharge through {side}", side = shown(boundary))
            }
            Self::LogDischarge { boundary } => {
                phrase!("log-discharge", "log discharge through {side}", side = shown(boundary))
            }
            &Self::Head { at: [x, y] } => phrase!("head", "head at ({x}, {y})", x, y),
            Self::Concentration { site } => {
                phrase!("concentration", "concentration {site}", site = site.label(problem))
            }
            Self::PeakConcentration { site } => {
                phrase!(
                    "peak-concentration",
                    "peak concentration {site}",
                    site = site.label(problem)
                )
            }
            Self::ArrivalTime { site, limit } => {
                let limit = problem.units.amount(*limit, Dimension::Concentration);
                phrase!(
                    "arrival-time",
                    "time until {limit} is passed {site}",
                    limit,
                    site = site.label(problem)
                )
            }
            &Self::TravelTime { from: [x, y] } => {
                phrase!("travel-time", "travel time from ({x}, {y})", x, y)
            }
            &Self::CaptureChance { from: [x, y], well, time } => {
                phrase!(
                    "capture-chance",
                    "chance that water from ({x}, {y}) is {there}",
                    x,
                    y,
                    there = within(well, time)
                )
            }
            &Self::CaptureArea { well, time } => {
                phrase!("capture-area", "area whose water is {there}", there = within(well, time))
            }
        }
    }
}
