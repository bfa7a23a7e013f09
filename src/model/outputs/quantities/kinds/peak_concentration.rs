//! `peak-concentration`, at a point or in a well's water.

use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::sites;
use crate::problem::Site;

/// The highest concentration up to the end time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct PeakConcentration {
    #[serde(flatten)]
    site: Site,
}

impl Kind for PeakConcentration {
    const FIELDS: &[&str] = &["at", "well"];
    const DIMENSION: Dimension = Dimension::Concentration;

    fn read(json: &Reader) -> Self {
        Self { site: Site::read(json) }
    }
}

impl Measure for PeakConcentration {
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        self.site.check(path, problem, mesh)
    }

    fn label(&self, problem: &Problem) -> Phrase {
        let (site, time) = (self.site.label(problem), problem.transport.end_time);
        let time = problem.units.amount(time, Dimension::Time);
        phrase!("peak-by", "peak concentration {site} up to time {time}", site, time)
    }

    fn reads(&self) -> Reads {
        Reads::Concentration(Some(self.site))
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, _: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let gauge = plan.geometry.gauge_at(self.site);
        Ok(Box::new(move |fields| Ok(fields.course(gauge)?.peak())))
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.range_of_concentrations()
    }

    fn concentration_site(&self) -> Option<Site> {
        Some(self.site)
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let site = self.site.label(&survey.setting.problem);
        let name = phrase!("peak-concentration", "peak concentration {site}", site);
        Guard {
            features: sites::features(survey, self.site, name, true),
            fastest_rate: sites::fastest_rate(survey),
            least_bias: LeastBias::NONE,
            full_scale: sites::full_scale(survey, self.site),
        }
    }
}
