//! `discharge`: ∫q·n.

use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::snapping_error;
use crate::problem::Observable;

/// The water through a boundary or into an exchange, outward positive.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Discharge {
    pub boundary: String,
}

impl Kind for Discharge {
    const FIELDS: &[&str] = &["boundary"];
    const DIMENSION: Dimension = Dimension::Discharge;

    fn read(json: &Reader) -> Self {
        Self { boundary: json.field("boundary").text(200) }
    }
}

impl Measure for Discharge {
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        problem.flow.outlet_number(mesh, &self.boundary, &format!("{path}.boundary")).map(drop)
    }

    fn label(&self, _: &Problem) -> Phrase {
        Observable::Discharge { boundary: self.boundary.clone() }.label()
    }

    fn reads(&self) -> Reads {
        Reads::Heads
    }

    fn demand(&self, mesh: &Mesh, needs: &mut Needs) {
        needs
            .demands
            .boundaries
            .extend(mesh.boundary_names.iter().position(|name| *name == self.boundary));
    }

    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let outlet = problem.flow.outlet_number(&plan.geometry.mesh, &self.boundary, "boundary")?;
        Ok(Box::new(move |fields| Ok(fields.discharge(outlet))))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        UNBOUNDED
    }

    fn guard(&self, survey: &Survey) -> Guard {
        Guard {
            features: Vec::new(),
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias { relative: snapping_error(survey.setting), ..LeastBias::NONE },
            full_scale: 0.0,
        }
    }
}
