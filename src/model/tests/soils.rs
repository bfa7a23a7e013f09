//! What a sample's inputs depend on, and what they do not.

use super::{model, scenario};
use crate::estimator::Model;
use crate::model::SeepageModel;
use crate::model::cost::{Prices, Times};
use crate::model::inputs::Coefficients;
use crate::views::Viewer;
use serde_json::{Value, json};
use std::sync::Arc;

/// The unit field of one sample, on two levels.
fn soils(model: &SeepageModel) -> [Vec<f64>; 2] {
    [3, 4].map(|level| {
        assert!(model.directions(level).count() > 0, "without directions the test is empty");
        model.field_sampler(level).unwrap().sample(&mut model.draw(level, 5)).to_vec()
    })
}

fn with_well(quantity: &Value, outputs: Value) -> Value {
    let flow = json!({"wells": [{"at": [0.6, 0.4], "rate": -0.2}]});
    json!({"flow": flow, "quantity": quantity, "outputs": outputs})
}

fn further_outputs() -> [Value; 5] {
    [
        json!({"capture_map": {"well": 0, "time": 1, "pixels": [16, 16]}}),
        json!({"map": [32, 32], "breakthrough": 20}),
        json!({"exceedance_map": {"limit": 0.1, "pixels": [16, 16]}}),
        json!({"quantities": [{"kind": "peak-concentration", "at": [0.5, 0.3]}]}),
        json!({"quantities": [{"kind": "head", "at": [0.2, 0.2]}, {"kind": "outflow"}]}),
    ]
}

#[test]
fn further_outputs_leave_the_soils_as_they_are() {
    for quantity in [json!({"kind": "mass-fraction"}), json!({"kind": "head", "at": [0.3, 0.7]})] {
        let alone = soils(&model(with_well(&quantity, json!({}))));
        for outputs in further_outputs() {
            let asked = scenario(with_well(&quantity, outputs.clone()));
            assert!(soils(&asked.model().unwrap()) == alone, "{quantity} with {outputs}");
            assert!(soils(&model(asked.to_value())) == alone, "{outputs}, spelt out");
        }
    }
}

#[test]
fn retuned_prices_leave_the_soils_as_they_are() {
    const DEARER: Prices = Prices { sample: 1e5, structured_flow: 400.0, ..Prices::FIXED };
    let (usual, mut retuned) = (model(json!({})), model(json!({})));
    retuned.times = Times::new(&DEARER, &retuned.setting, &retuned.needs);
    assert!(retuned.cost(2) > 10.0 * usual.cost(2));
    assert!(soils(&retuned) == soils(&usual));
}

#[test]
fn the_viewer_shows_the_samples_of_the_run() {
    for outputs in further_outputs() {
        let asked = scenario(with_well(&json!({"kind": "mass-fraction"}), outputs.clone()));
        let model = asked.model().unwrap();
        let [mut fine, mut coarse] = [(); 2].map(|()| model.layout.zeros());
        let (draw, workspace) = (&mut model.draw(4, 7), &mut model.workspace(4, true).unwrap());
        model.sample(4, draw, workspace, &mut fine, Some(&mut coarse)).unwrap();
        let shown = Viewer::new(asked).unwrap().pairs(4, 7).unwrap()[0];
        assert_eq!(shown, [coarse[0], fine[0]], "{outputs}");
    }
}

#[test]
fn a_sample_may_have_coefficients_of_its_own_on_the_planned_geometry() {
    let problem = |factor: f64, dispersivity: f64| {
        model(json!({
            "version": 1,
            "flow": {
                "boundary": {"top": {"inflow": factor}, "bottom": {"head": 1.0 - factor}},
                "wells": [{"at": [0.6, 0.4], "rate": -0.2 * factor}],
                "recharge": [{"x": [0, 0.8], "y": [0, 1], "rate": 0.1, "concentration": factor}]
            },
            "transport": {
                "porosity": 0.5 / factor,
                "decay": 0.3 * factor,
                "dispersivity": [dispersivity * factor, dispersivity]
            },
            "outputs": {"quantities": [
                {"kind": "concentration", "well": 0},
                {"kind": "travel-time", "from": [0.2, 0.9]},
                {"kind": "head", "at": [0.62, 0.4]}
            ]}
        }))
    };
    for dispersivity in [0.0, 0.01] {
        let (stated, other) = (problem(1.0, dispersivity), problem(1.5, dispersivity));
        let noise = stated.field_sampler(4).unwrap().sample(&mut stated.draw(4, 0)).to_vec();
        let [mut before, mut after, mut expected] = [(); 3].map(|()| stated.layout.zeros());
        let mut realisation = stated.realisation(4).unwrap();
        realisation.evaluate(Some(&noise), &mut before).unwrap();
        let own = Coefficients::new(&realisation.inputs.plan.geometry, other.problem(), None);
        realisation.inputs.coefficients = Arc::new(own);
        realisation.evaluate(Some(&noise), &mut after).unwrap();
        other.realisation(4).unwrap().evaluate(Some(&noise), &mut expected).unwrap();
        let have_moved =
            before[..4].iter().zip(&after).all(|(was, is)| (is / was - 1.0).abs() > 1e-3);
        assert!(have_moved, "{before:?} {after:?}");
        crate::testing::assert_all_close(&after, &expected, 1e-9);
    }
}
