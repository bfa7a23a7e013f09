//! `head`

use crate::model::fields::HeadProbe;
use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::points::{cone_beside, wall_beside};
use crate::model::scales::{Feature, Scope, displacement_of_heads};
use crate::problem::{Observable, check_inside};

/// The head at a point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Head {
    at: Point,
}

impl Kind for Head {
    const FIELDS: &[&str] = &["at"];
    const DIMENSION: Dimension = Dimension::Length;

    fn read(json: &Reader) -> Self {
        Self { at: json.field("at").pair(COORDINATE) }
    }
}

impl Measure for Head {
    fn check(&self, path: &str, _: &Problem, mesh: &Mesh) -> Result<()> {
        check_inside(mesh, self.at, &format!("{path}.at"))
    }

    fn label(&self, _: &Problem) -> Phrase {
        Observable::Head { at: self.at }.label()
    }

    fn reads(&self) -> Reads {
        Reads::Heads
    }

    fn demand(&self, _: &Mesh, needs: &mut Needs) {
        needs.demands.heads = true;
    }

    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let probe = HeadProbe::at_each(&[self.at], problem, &plan.geometry.mesh)?.remove(0);
        Ok(Box::new(move |fields| Ok(probe.measure(fields))))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        UNBOUNDED
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let (setting, problem) = (survey.setting, &survey.setting.problem);
        let mut features = vec![wall_beside(setting, self.label(problem), self.at)];
        features.extend(self.singularity(problem).or_else(|| cone_beside(setting, self.at)));
        Guard {
            features,
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias { absolute: displacement_of_heads(setting), ..LeastBias::NONE },
            full_scale: 0.0,
        }
    }

    fn singularity(&self, problem: &Problem) -> Option<Feature> {
        let k = problem.flow.point_well_at(self.at)?;
        let name = format!("flow.wells[{k}]");
        let remedy = phrase!(
            "give-radius",
            "It has no finite value: give {name}.radius, or move the point.",
            name = &name
        );
        let head = phrase!("head-at-point-well", "the head at {name}, which is a point", name);
        Some(Feature::beyond_all_levels(Scope::Own, head, remedy))
    }
}

#[cfg(test)]
mod tests {
    use crate::model::tests::{model, square_mesh};
    use crate::testing::assert_order;
    use serde_json::json;
    use std::f64::consts::TAU;

    /// The head at a small distance from a unit sink at (x, y) in a rectangle held at 0, from the
    /// sine series of its Green's function with the logarithm summed in closed form.
    fn exact_head([x, y]: [f64; 2], [width, height]: [f64; 2], distance: f64) -> f64 {
        let wave = std::f64::consts::PI / width;
        let rest = (1..200).map(f64::from).map(|n| {
            let decay = |length: f64| 1.0 - (-2.0 * n * wave * length).exp();
            2.0 * (n * wave * x).sin().powi(2) / n
                * (decay(y) * decay(height - y) / decay(height) - 1.0)
        });
        -((2.0 * (wave * x).sin() / (wave * distance)).ln() + rest.sum::<f64>()) / TAU
    }

    #[test]
    fn the_head_in_and_beside_a_well_converges_with_order_two() {
        let sides = json!({
            "left": {"head": 0},
            "right": {"head": 0},
            "top": {"head": 0},
            "bottom": {"head": 0}
        });
        for (domain, [x, y], offset, stretch) in [
            (json!({}), [0.5, 0.5], 0.0, 1.0),
            (json!({}), [0.375, 0.5], 2e-5, 1.0),
            (square_mesh(), [0.5, 0.375], 0.0, 2.0),
        ] {
            let model = model(json!({
                "domain": domain,
                "permeability": {
                    "kind": "constant",
                    "value": 3,
                    "anisotropy": [[1, 0], [0, stretch * stretch]]
                },
                "flow": {
                    "boundary": sides,
                    "wells": [{"at": [x, y], "rate": -2, "radius": 1e-5}],
                    "tolerance": 1e-12
                },
                "quantity": {"kind": "head", "at": [x, y + offset]}
            }));
            // Squeezing y makes the soil isotropic, and the rim an ellipse.
            let distance = if offset > 0.0 { offset } else { 0.5e-5 * (1.0 + 1.0 / stretch) };
            let exact = 2.0 / (3.0 * stretch)
                * exact_head([x, y / stretch], [1.0, 1.0 / stretch], distance);
            let errors =
                [5, 6, 7].map(|level| (model.solve(level, 0).unwrap().quantity - exact).abs());
            assert_order("the head at a well", errors, 1.7..=2.3, 1e-5);
        }
    }
}
