//! `capture-area`

use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::points::catchment;
use crate::model::scales::slow::MIXING_RATE;
use crate::problem::Zone;

/// The area from which water reaches a well within a time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct CaptureArea {
    #[serde(flatten)]
    zone: Zone,
}

impl Kind for CaptureArea {
    const FIELDS: &[&str] = &["well", "time"];
    const DIMENSION: Dimension = Dimension::Area;

    fn read(json: &Reader) -> Self {
        Self { zone: Zone::read(json) }
    }
}

impl Measure for CaptureArea {
    fn check(&self, path: &str, problem: &Problem, _: &Mesh) -> Result<()> {
        self.zone.check(path, problem)
    }

    fn label(&self, problem: &Problem) -> Phrase {
        phrase!("capture-area", "area whose water is {there}", there = self.zone.label(problem))
    }

    fn reads(&self) -> Reads {
        Reads::Speeds
    }

    fn demand(&self, _: &Mesh, needs: &mut Needs) {
        needs.backward_paths = true;
    }

    fn probe(&self, _: &Problem, _: &LevelPlan) -> Result<Probe> {
        let zone = self.zone;
        Ok(Box::new(move |fields| Ok(fields.tracker()?.capture_area(zone))))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn guard(&self, survey: &Survey) -> Guard {
        Guard {
            features: Vec::from_iter(catchment(survey.setting, survey.trials, [self.zone.well])),
            fastest_rate: MIXING_RATE,
            least_bias: LeastBias::NONE,
            full_scale: 0.0,
        }
    }
}
