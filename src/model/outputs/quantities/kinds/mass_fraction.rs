//! `mass-fraction`

use super::mass::undecayed_share;
use crate::model::outputs::quantities::prelude::*;

/// The mass at the end time over the initial mass.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct MassFraction {}

impl Kind for MassFraction {
    const FIELDS: &[&str] = &[];
    const DIMENSION: Dimension = Dimension::None;

    fn read(_: &Reader) -> Self {
        Self {}
    }
}

impl Measure for MassFraction {
    fn check(&self, path: &str, problem: &Problem, _: &Mesh) -> Result<()> {
        if problem.transport.initial.peak() == 0.0 {
            let why = "transport.initial has no mass to take a fraction of; use mass or outflow";
            return Err(Error::in_field(&format!("{path}.kind"), why));
        }
        Ok(())
    }

    fn label(&self, _: &Problem) -> Phrase {
        phrase!("mass-fraction", "mass fraction")
    }

    fn reads(&self) -> Reads {
        Reads::Amounts
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, _: &Problem, _: &LevelPlan) -> Result<Probe> {
        Ok(Box::new(|fields| Ok(fields.mass()? / fields.coefficients.initial_mass)))
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        if problem.entering_concentrations().iter().all(|&value| value == 0.0) {
            [0.0, 1.0]
        } else if problem.amounts() != UNBOUNDED {
            [0.0, f64::INFINITY]
        } else {
            UNBOUNDED
        }
    }

    fn guard(&self, survey: &Survey) -> Guard {
        Guard {
            features: Vec::new(),
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias::NONE,
            full_scale: undecayed_share(&survey.setting.problem),
        }
    }
}
