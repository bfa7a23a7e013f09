//! `mass`: ∫R·φ·c.

use crate::model::outputs::quantities::prelude::*;

/// The mass at the end time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Mass {}

impl Kind for Mass {
    const FIELDS: &[&str] = &[];
    const DIMENSION: Dimension = Dimension::Mass;

    fn read(_: &Reader) -> Self {
        Self {}
    }
}

impl Measure for Mass {
    fn check(&self, _: &str, _: &Problem, _: &Mesh) -> Result<()> {
        Ok(())
    }

    fn label(&self, _: &Problem) -> Phrase {
        phrase!("mass", "mass")
    }

    fn reads(&self) -> Reads {
        Reads::Amounts
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, _: &Problem, _: &LevelPlan) -> Result<Probe> {
        Ok(Box::new(|fields| fields.mass()))
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.amounts()
    }

    fn guard(&self, survey: &Survey) -> Guard {
        Guard {
            features: Vec::new(),
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias::NONE,
            full_scale: undecayed_share(&survey.setting.problem) * survey.mass(),
        }
    }
}

/// About the share of all pollutant that would be left at the end time if none flowed out.
pub fn undecayed_share(problem: &Problem) -> f64 {
    let lifetimes = problem.transport.decay * problem.transport.end_time;
    if problem.entering_concentrations().is_empty() {
        libm::exp(-lifetimes)
    } else {
        1.0 / lifetimes.max(1.0)
    }
}
