//! The `quantity` and `outputs` fields.

use super::Scenario;
use super::domain::{boundary_number, check_inside};
use super::reader::{ANY, COORDINATE, Reader, shown};
use crate::error::{Error, Result};
use crate::estimator::DistributionRequest;
use crate::mesh::{Mesh, Point};
use serde::Serialize;
use std::fmt;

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
    /// The water through a boundary, outward positive.
    Discharge { boundary: String },
    /// The logarithm of that.
    LogDischarge { boundary: String },
    /// The head at a point.
    Head { at: Point },
}

/// What else is estimated from the same samples.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Outputs {
    pub quantities: Vec<Quantity>,
    /// The number of time bins of the breakthrough curve; 0 for none.
    pub breakthrough: usize,
    /// Pixels along x and y for the map of the final concentration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<[usize; 2]>,
    /// Smooths the sampling noise out of the curve, the map and the distributions.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub smoothing: bool,
    #[serde(flatten)]
    pub distribution: DistributionRequest,
}

impl Quantity {
    pub(super) fn read(json: &Reader) -> Self {
        let kinds = [
            ("mass-fraction", &[][..]),
            ("mass", &[]),
            ("outflow", &[]),
            ("discharge", &["boundary"]),
            ("log-discharge", &["boundary"]),
            ("head", &["at"]),
        ];
        let boundary = || json.field("boundary").text(200);
        match json.kind("kind", &kinds).0 {
            "mass" => Self::Mass,
            "outflow" => Self::Outflow,
            "discharge" => Self::Discharge { boundary: boundary() },
            "log-discharge" => Self::LogDischarge { boundary: boundary() },
            "head" => Self::Head { at: json.field("at").pair(COORDINATE) },
            _ => Self::MassFraction,
        }
    }

    pub fn needs_transport(&self) -> bool {
        matches!(self, Self::Mass | Self::MassFraction | Self::Outflow)
    }

    pub(super) fn check(&self, path: &str, mesh: &Mesh, scenario: &Scenario) -> Result<()> {
        let (at_fault, why) = match self {
            Self::Discharge { boundary } | Self::LogDischarge { boundary } => {
                boundary_number(mesh, boundary, &format!("{path}.boundary"))?;
                let may_leave = scenario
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
            Self::MassFraction if scenario.transport.initial.peak() == 0.0 => {
                ("kind", "transport.initial has no mass to take a fraction of; use mass or outflow")
            }
            _ => return Ok(()),
        };
        Err(Error::in_field(&format!("{path}.{at_fault}"), why))
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MassFraction => f.write_str("mass fraction"),
            Self::Mass => f.write_str("mass"),
            Self::Outflow => f.write_str("outflow"),
            Self::Discharge { boundary } => write!(f, "discharge through {}", shown(boundary)),
            Self::LogDischarge { boundary } => {
                write!(f, "log discharge through {}", shown(boundary))
            }
            Self::Head { at: [x, y] } => write!(f, "head at ({x}, {y})"),
        }
    }
}

impl Outputs {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&["quantities", "breakthrough", "map", "smoothing", "quantiles", "thresholds"]);
        let numbers = |list: &Reader, range: std::ops::RangeInclusive<f64>| {
            list.list(0..=100, |x| x.number(range.clone()))
        };
        Self {
            quantities: json
                .field("quantities")
                .or(Vec::new(), |list| list.list(0..=15, Quantity::read)),
            breakthrough: json.field("breakthrough").or(32, |bins| bins.integer(0..=1024) as usize),
            map: json
                .field("map")
                .optional(|shape| shape.array(|pixels| pixels.integer(1..=256) as usize)),
            smoothing: json.field("smoothing").or(false, |flag| flag.flag()),
            distribution: DistributionRequest {
                quantiles: json
                    .field("quantiles")
                    .or(vec![0.05, 0.25, 0.5, 0.75, 0.95], |list| numbers(list, 1e-6..=0.999_999)),
                thresholds: json.field("thresholds").or(Vec::new(), |list| numbers(list, ANY)),
            },
        }
    }
}
