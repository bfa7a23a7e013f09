//! `capture-chance`. In each soil it is 0 or 1.

use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::points::{catchment, soil_around};
use crate::model::scales::slow::MIXING_RATE;
use crate::problem::{Zone, check_inside};

/// The chance that water from a point reaches a well within a time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct CaptureChance {
    from: Point,
    #[serde(flatten)]
    zone: Zone,
}

impl Kind for CaptureChance {
    const FIELDS: &[&str] = &["from", "well", "time"];
    const DIMENSION: Dimension = Dimension::Chance;

    fn read(json: &Reader) -> Self {
        Self { from: json.field("from").pair(COORDINATE), zone: Zone::read(json) }
    }
}

impl Measure for CaptureChance {
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()> {
        self.zone.check(path, problem)?;
        check_inside(mesh, self.from, &format!("{path}.from"))
    }

    fn label(&self, problem: &Problem) -> Phrase {
        let ([x, y], there) = (self.from, self.zone.label(problem));
        phrase!("capture-chance", "chance that water from ({x}, {y}) is {there}", x, y, there)
    }

    fn reads(&self) -> Reads {
        Reads::Speeds
    }

    fn demand(&self, _: &Mesh, _: &mut Needs) {}

    fn probe(&self, _: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let (start, zone) = (plan.geometry.place_of(self.from), self.zone);
        // Rounded, so that a level whose pairs all agree is known to have seen no event.
        Ok(Box::new(move |fields| {
            let mut share = [0.0];
            fields.tracker()?.captured([Some(start)].into_iter(), zone, &[], &mut share);
            Ok(share[0].round())
        }))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let setting = survey.setting;
        let mut features = soil_around(setting, self.label(&setting.problem), self.from);
        features.extend(catchment(setting, survey.trials, [self.zone.well]));
        Guard { features, fastest_rate: MIXING_RATE, least_bias: LeastBias::NONE, full_scale: 1.0 }
    }
}
