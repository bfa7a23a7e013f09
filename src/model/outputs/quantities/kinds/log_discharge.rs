//! `log-discharge`

use super::discharge::Discharge;
use crate::flow::Condition;
use crate::input::shown;
use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::snapping_error;

/// The logarithm of the water that leaves through a boundary.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct LogDischarge {
    #[serde(flatten)]
    discharge: Discharge,
}

impl Kind for LogDischarge {
    const FIELDS: &[&str] = &["boundary"];
    const DIMENSION: Dimension = Dimension::None;

    fn read(json: &Reader) -> Self {
        Self { discharge: Discharge::read(json) }
    }
}

impl Measure for LogDischarge {
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        self.discharge.check(path, problem, mesh)?;
        let may_leave = |condition: &Condition| match *condition {
            Condition::Head(_) | Condition::Leaky { .. } => true,
            Condition::Inflow(density) => density < 0.0,
        };
        let name = &self.discharge.boundary;
        if !(problem.flow.boundary.get(name).is_some_and(may_leave)
            || problem.flow.has_a_head_at(name))
        {
            let why = "no water leaves through it, so its discharge has no logarithm";
            return Err(Error::in_field(&format!("{path}.boundary"), why));
        }
        Ok(())
    }

    fn label(&self, _: &Problem) -> Phrase {
        let side = shown(&self.discharge.boundary);
        phrase!("log-discharge", "log discharge through {side}", side)
    }

    fn reads(&self) -> Reads {
        Reads::Heads
    }

    fn demand(&self, mesh: &Mesh, needs: &mut Needs) {
        self.discharge.demand(mesh, needs);
    }

    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let discharge = self.discharge.probe(problem, plan)?;
        Ok(Box::new(move |fields| match discharge(fields)? {
            discharge if discharge > 0.0 => Ok(libm::log(discharge)),
            discharge => Err(Error::failure(format!(
                "the discharge is {discharge:.3e} and has no logarithm; set quantity.boundary to \
                 one where water leaves"
            ))),
        }))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        UNBOUNDED
    }

    fn guard(&self, survey: &Survey) -> Guard {
        Guard {
            features: Vec::new(),
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias { absolute: snapping_error(survey.setting), ..LeastBias::NONE },
            full_scale: 0.0,
        }
    }
}
