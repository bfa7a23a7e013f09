//! `baseline`: another scenario, against which a run compares this one.

use super::written::Scenario;
use crate::error::{Error, Result};
use crate::estimator::{Settings, Target};
use crate::input::{Dimension, shown};
use crate::model::{Extent, Outputs, Pair, Question, SeepageModel};
use serde_json::Value;

/// Whether a comparison would leave out something that the scenario asks for.
pub fn asks_for_more(scenario: &Scenario) -> bool {
    scenario.question.has_outputs_beyond_curves() || scenario.estimator.target != Target::Mean
}

impl Scenario {
    /// A run of the result estimates this scenario's quantity less the `baseline`'s, in the same
    /// soils where that is possible. Only the first quantity is compared, so the further outputs
    /// are dropped, and the tolerance applies to the mean of the difference.
    pub fn compared_with(mut self, mut baseline: Self) -> Result<Self> {
        for scenario in [&mut self, &mut baseline] {
            let Outputs { smoothing, distribution, .. } = &scenario.question.outputs;
            let mut outputs = Outputs { smoothing: *smoothing, ..Outputs::default() };
            outputs.distribution.quantiles.clone_from(&distribution.quantiles);
            (scenario.question.outputs, scenario.truth) = (outputs, None);
            scenario.estimator.target = Target::Mean;
        }
        if self.baseline.is_some() || baseline.baseline.is_some() {
            return Err(Error::in_field("baseline", "a comparison cannot be compared again"));
        }
        self.baseline = Some(Box::new(baseline));
        self.check_baseline().map(|()| self)
    }

    pub(super) fn read_baseline(json: &Value) -> Result<Box<Self>> {
        let baseline = match json.get("baseline") {
            Some(_) => Err(Error::input("it cannot have a baseline of its own")),
            None => Self::from_value(json),
        };
        baseline.map(Box::new).map_err(|error| Error::in_field("baseline", error))
    }

    pub(super) fn check_baseline(&self) -> Result<()> {
        let Some(baseline) = &self.baseline else { return Ok(()) };
        let [theirs, ours] = [&**baseline, self].map(|of| {
            let (quantity, units) = (&of.question.quantity, &of.problem.units);
            let has_thickness =
                matches!(quantity.dimension(), Dimension::Discharge | Dimension::Mass)
                    && units.has_thickness;
            let kind = serde_json::json!(quantity)["kind"].take();
            (kind, units.of(quantity.dimension()), has_thickness)
        });
        let why = if theirs.0 != ours.0 {
            format!("is of the kind {}, and the baseline's of the kind {}", ours.0, theirs.0)
        } else if theirs.1 != ours.1 {
            format!("is in \"{}\", and the baseline's in \"{}\"", shown(&ours.1), shown(&theirs.1))
        } else if theirs.2 != ours.2 {
            "is per unit of thickness in only one of the two scenarios".into()
        } else if self.estimator.target == Target::Map {
            return Err(Error::in_field("estimator.target", "a comparison has no map"));
        } else {
            return Ok(());
        };
        Err(Error::in_field("quantity", why + ", so they cannot be compared"))
    }

    /// The model of its comparison, if it has a baseline.
    pub(crate) fn pair(&self) -> Result<Option<Pair>> {
        let Some(baseline) = &self.baseline else { return Ok(None) };
        // With the same time steps, their errors cancel too.
        let ends_alike = baseline.problem.transport.end_time == self.problem.transport.end_time;
        let shared_steps = if ends_alike { self.steps().max(baseline.steps()) } else { 1 };
        let Outputs { smoothing, distribution, .. } = &self.question.outputs;
        let member = |of: &Self| {
            let (smoothing, distribution) = (*smoothing, distribution.clone());
            let outputs = Outputs { smoothing, distribution, ..Outputs::default() };
            SeepageModel::new(
                of.with_steps(of.steps().max(shared_steps)),
                Question { quantity: of.question.quantity.clone(), outputs },
                Settings { target: Target::Mean, ..self.estimator.clone() },
                Extent::Asked,
            )
        };
        let first = member(baseline).map_err(|error| Error::in_field("baseline", error))?;
        let pair = Pair::new([first, member(self)?]);
        match pair.why_unpaired.as_ref().filter(|_| self.estimator.target != Target::Mean) {
            None => Ok(Some(pair)),
            Some(why) => Err(Error::in_field(
                "estimator.target",
                format!("must be the mean, since the two scenarios cannot share a soil: {why}"),
            )),
        }
    }
}
