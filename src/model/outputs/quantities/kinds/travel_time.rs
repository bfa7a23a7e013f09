//! `travel-time`, of water at the speed q/φ.

use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::displacement;
use crate::model::scales::points::{catchment, soil_around};
use crate::model::scales::slow::MIXING_RATE;
use crate::problem::check_inside;

/// How long water takes from a point to the boundary, a well or an exchange, in the soils where it
/// leaves.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct TravelTime {
    from: Point,
}

impl Kind for TravelTime {
    const FIELDS: &[&str] = &["from"];
    const DIMENSION: Dimension = Dimension::Time;

    fn read(json: &Reader) -> Self {
        Self { from: json.field("from").pair(COORDINATE) }
    }
}

impl Measure for TravelTime {
    fn check(&self, path: &str, _: &Problem, mesh: &Mesh) -> Result<()> {
        check_inside(mesh, self.from, &format!("{path}.from"))
    }

    fn label(&self, _: &Problem) -> Phrase {
        let [x, y] = self.from;
        phrase!("travel-time", "travel time from ({x}, {y})", x, y)
    }

    fn reads(&self) -> Reads {
        Reads::Speeds
    }

    /// A path may start in the tightest soil.
    fn demand(&self, _: &Mesh, needs: &mut Needs) {
        needs.demands.heads = true;
    }

    fn probe(&self, _: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let start = plan.geometry.place_of(self.from);
        Ok(Box::new(move |fields| Ok(fields.tracker()?.travel_time(start).unwrap_or(NEVER))))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let (setting, wells) = (survey.setting, &survey.setting.problem.flow.wells);
        let mut features = soil_around(setting, self.label(&setting.problem), self.from);
        // Any well may end the journey.
        features.extend(catchment(
            setting,
            survey.trials,
            (0..wells.len()).filter(|&k| wells[k].rate < 0.0),
        ));
        let least_bias = LeastBias { relative: displacement(setting), ..LeastBias::NONE };
        Guard { features, fastest_rate: MIXING_RATE, least_bias, full_scale: 0.0 }
    }

    fn why_never(&self) -> Option<Phrase> {
        Some(phrase!("never-leaves", "the water never leaves"))
    }
}
