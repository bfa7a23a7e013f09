//! `decayed`

use crate::model::outputs::quantities::prelude::*;

/// The mass that has decayed by the end time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Decayed {}

impl Kind for Decayed {
    const FIELDS: &[&str] = &[];
    const DIMENSION: Dimension = Dimension::Mass;

    fn read(_: &Reader) -> Self {
        Self {}
    }
}

impl Measure for Decayed {
    fn check(&self, _: &str, _: &Problem, _: &Mesh) -> Result<()> {
        Ok(())
    }

    fn label(&self, _: &Problem) -> Phrase {
        phrase!("decayed", "decayed mass")
    }

    fn reads(&self) -> Reads {
        Reads::Amounts
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, _: &Problem, _: &LevelPlan) -> Result<Probe> {
        Ok(Box::new(|fields| fields.decayed()))
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.amounts()
    }

    fn guard(&self, _: &Survey) -> Guard {
        Guard {
            features: Vec::new(),
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias::NONE,
            full_scale: 0.0,
        }
    }
}
