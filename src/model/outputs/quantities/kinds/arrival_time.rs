//! `arrival-time`, at a point or in a well's water.

use crate::estimator::centred_in_gap;
use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::{fronts, sites};
use crate::problem::Site;

/// When the concentration first passes a limit, in the soils where it does by the end time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct ArrivalTime {
    #[serde(flatten)]
    site: Site,
    limit: f64,
}

impl Kind for ArrivalTime {
    const FIELDS: &[&str] = &["at", "well", "limit"];
    const DIMENSION: Dimension = Dimension::Time;

    fn read(json: &Reader) -> Self {
        Self { site: Site::read(json), limit: json.field("limit").number(POSITIVE) }
    }
}

impl ArrivalTime {
    fn limit_in_use(&self, problem: &Problem) -> f64 {
        centred_in_gap(self.limit, problem.least_concentration_at(self.site))
    }
}

impl Measure for ArrivalTime {
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        self.site.check(path, problem, mesh)
    }

    fn label(&self, problem: &Problem) -> Phrase {
        let limit = problem.units.amount(self.limit, Dimension::Concentration);
        let site = self.site.label(problem);
        phrase!("arrival-time", "time until {limit} is passed {site}", limit, site)
    }

    fn reads(&self) -> Reads {
        Reads::Concentration(Some(self.site))
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let (gauge, limit) = (plan.geometry.gauge_at(self.site), self.limit_in_use(problem));
        Ok(Box::new(move |fields| {
            Ok(fields.course(gauge)?.time_of_passing(limit).unwrap_or(NEVER))
        }))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let problem = &survey.setting.problem;
        let edges = fronts::leading_edges(
            survey,
            self.limit_in_use(problem),
            Some(self.site.point(problem)),
        );
        Guard {
            features: [sites::features(survey, self.site, self.label(problem), false), edges]
                .concat(),
            fastest_rate: sites::fastest_rate(survey),
            least_bias: LeastBias::NONE,
            full_scale: 0.0,
        }
    }

    fn why_never(&self) -> Option<Phrase> {
        Some(phrase!("never-passed", "the limit is not passed by the end time"))
    }

    /// They may blur every peak below the limit.
    fn is_blind_on_coarse_levels(&self) -> bool {
        true
    }
}
