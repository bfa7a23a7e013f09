//! The `measurements` field: heads and discharges that the flow must honour.

use super::{Generator, Problem, Soil, check_inside};
use crate::error::{Error, Result};
use crate::input::{ANY, COORDINATE, POSITIVE, Reader, shown};
use crate::mesh::{Mesh, Point};
use crate::phrase::{Phrase, phrase};
use serde::Serialize;

pub const MAX_MEASUREMENTS: usize = 200;
pub const MAX_NAME_CHARS: usize = 60;

/// A measured head or discharge.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Measurement {
    #[serde(flatten)]
    pub observable: Observable,
    pub value: f64,
    /// The standard deviation of its error, which is Gaussian and independent of the others.
    pub error: f64,
    /// What results and warnings call it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Observable {
    Head {
        at: Point,
    },
    /// Outward positive.
    Discharge {
        boundary: String,
    },
}

/// How the soils come to follow the measurements. Both ways have the same posterior.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Conditioning {
    /// Each soil is bent until it fits, and weighted by what that took.
    #[default]
    RandomiseThenOptimise,
    /// Each soil stays as it was drawn, and is weighted by its likelihood.
    PlainWeighting,
}

impl Observable {
    pub fn label(&self) -> Phrase {
        match self {
            &Self::Head { at: [x, y] } => phrase!("head", "head at ({x}, {y})", x, y),
            Self::Discharge { boundary } => {
                phrase!("discharge", "discharge through {side}", side = shown(boundary))
            }
        }
    }
}

impl Conditioning {
    pub(super) fn read(json: &Reader) -> Self {
        match json.position_among(&["randomise-then-optimise", "plain-weighting"]) {
            Some(1) => Self::PlainWeighting,
            _ => Self::RandomiseThenOptimise,
        }
    }

    pub fn optimises(&self) -> bool {
        *self == Self::RandomiseThenOptimise
    }
}

impl Measurement {
    pub(super) fn read(json: &Reader) -> Self {
        let kinds = [
            ("head", &["at", "value", "error", "name"][..]),
            ("discharge", &["boundary", "value", "error", "name"]),
        ];
        let observable = match json.kind("kind", &kinds).0 {
            "head" => Observable::Head { at: json.field("at").pair(COORDINATE) },
            "discharge" => Observable::Discharge { boundary: json.field("boundary").text(200) },
            _ => Observable::Head { at: [0.0; 2] },
        };
        let error = json.field("error");
        if error.is_zero() {
            error.complain(
                &"must be above 0, since no soil fits a reading exactly; give the standard \
                  deviation of the reading's error",
            );
        }
        Self {
            observable,
            value: json.field("value").number(ANY),
            error: if error.is_zero() { 1.0 } else { error.number(POSITIVE) },
            name: json.field("name").or(String::new(), |name| name.text(MAX_NAME_CHARS)),
        }
    }

    /// Where a head is measured.
    pub fn point(&self) -> Option<Point> {
        match self.observable {
            Observable::Head { at } => Some(at),
            Observable::Discharge { .. } => None,
        }
    }

    /// The value that has this misfit, in errors.
    pub fn value_at(&self, misfit: f64) -> f64 {
        self.value + self.error * misfit
    }

    /// The same for a sentence: to its error's first digit, and to three digits at least.
    pub fn rounded(&self, misfit: f64) -> f64 {
        let value = self.value_at(misfit);
        let digits =
            (libm::log10(value.abs()).floor() - libm::log10(self.error).floor()).clamp(2.0, 9.0);
        format!("{value:.*e}", digits as usize).parse().unwrap_or(value)
    }

    /// "P3, head at (1, 2)"
    pub fn label(&self) -> Phrase {
        let what = self.observable.label();
        match self.name.is_empty() {
            true => what,
            false => phrase!("named", "{name}, {what}", name = shown(&self.name), what),
        }
    }

    /// With its place in the scenario, for a warning.
    pub fn citation(&self, number: usize) -> Phrase {
        phrase!("measurement", "measurements[{number}] ({label})", number, label = self.label())
    }

    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        match &self.observable {
            &Observable::Head { at } => {
                let field = format!("{path}.at");
                check_inside(mesh, at, &field)?;
                match problem.flow.point_well_at(at) {
                    Some(k) => Err(Error::in_field(
                        &field,
                        format!(
                            "the head in flow.wells[{k}] is infinite, since that well is a point; \
                             give the well a radius"
                        ),
                    )),
                    None => Ok(()),
                }
            }
            Observable::Discharge { boundary } => {
                let field = format!("{path}.boundary");
                problem.flow.outlet_number(mesh, boundary, &field)?;
                let why = "has no head in flow.boundary, so its discharge is given and says \
                           nothing of the soil";
                match problem.flow.has_a_head_at(boundary) {
                    true => Ok(()),
                    false => Err(Error::in_field(&field, format!("\"{}\" {why}", shown(boundary)))),
                }
            }
        }
    }
}

pub fn not_random() -> Error {
    Error::in_field(
        "measurements",
        "need a random soil to tell them about; make the permeability lognormal, with a \
         log_variance above 0 and any raster as its trend, or make an input of the flow \
         uncertain",
    )
}

pub(super) fn check(problem: &Problem, mesh: &Mesh) -> Result<()> {
    if problem.measurements.is_empty() {
        return Ok(());
    }
    let generator = match &problem.permeability.soil {
        Soil::Lognormal(soil) => {
            let variances = soil.regions.values().map(|region| region.log_variance);
            variances.chain([soil.log_variance]).any(|of| of > 0.0).then_some(soil.generator)
        }
        Soil::Constant { .. } | Soil::Raster(_) => None,
    };
    if generator.is_none() && !problem.uncertain.iter().any(|input| input.moves_the_water()) {
        return Err(not_random());
    } else if generator.is_some_and(|generator| generator != Generator::Circulant) {
        let why = "must be circulant to honour measurements";
        return Err(Error::in_field("permeability.generator", why));
    }
    let faults = problem.measurements.iter().enumerate().filter_map(|(k, measurement)| {
        measurement.check(&format!("measurements[{k}]"), problem, mesh).err()
    });
    faults.take(8).reduce(Error::and).map_or(Ok(()), Err)
}
