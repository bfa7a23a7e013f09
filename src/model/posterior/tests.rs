use super::Posterior;
use crate::estimator::Model;
use crate::linalg::{combine, dot};
use crate::model::SeepageModel;
use crate::model::tests::{aquifers::busy_valley, model, square_mesh};
use crate::testing::{assert_all_close, normals};
use crate::views::{PictureRequest, Viewer};
use serde_json::{Value, json};

fn head(at: [f64; 2], value: f64, error: f64) -> Value {
    json!({"kind": "head", "at": at, "value": value, "error": error})
}

fn flow_cell(measurements: Vec<Value>) -> Value {
    json!({
        "permeability": {"covariance": {"length": [0.3, 0.3]}},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "quantity": {"kind": "log-discharge", "boundary": "right"},
        "measurements": measurements,
        "estimator": {"method": "mlmc"}
    })
}

/// With wells, recharge and a leaky side, and more measurements than one bundle holds.
fn busy_site(domain: Value, anisotropy: Value) -> SeepageModel {
    let spread = (1..=7).map(|k| [(0.618 * f64::from(k)).fract(), f64::from(k) / 16.0]);
    // In a well, beside one, on a vertex and on the boundary.
    let special = [[0.5, 0.35], [0.52, 0.37], [0.25, 0.25], [0.3, 0.0]];
    let heads = spread.chain(special).map(|at| head(at, 0.3, 0.02));
    let discharges = ["left", "right"]
        .map(|side| json!({"kind": "discharge", "boundary": side, "value": 1, "error": 0.1}));
    let mut json = flow_cell(heads.chain(discharges).collect());
    (json["domain"], json["permeability"]["anisotropy"]) = (domain, anisotropy);
    json["permeability"]["log_variance"] = 2.into();
    json["flow"] = json!({
        "boundary": {
            "left": {"head": 1}, "right": {"head": 0, "conductance": 3}, "bottom": {"head": 0.4}
        },
        "source": 0.7,
        "wells": [{"at": [0.5, 0.35], "rate": -0.3, "radius": 0.002}],
        "tolerance": 1e-14
    });
    model(json)
}

fn gradients(posterior: &Posterior, level: u32, field: &[f64]) -> Vec<Vec<f64>> {
    let (mut map, mut rows) = (posterior.forward_map(level).unwrap(), Vec::new());
    let count = map.misfits(field).unwrap().len();
    map.gradients(0..count, |some, bundles| {
        rows.extend((0..some.len()).map(|lane| bundles.iter().map(|of| of[lane]).collect()));
    });
    rows
}

fn assert_exact_gradients(model: &SeepageModel, level: u32, share: f64) {
    let posterior = model.posterior().unwrap();
    let field = model.field_sampler(level).unwrap().sample(&mut model.draw(level, 0)).to_vec();
    let (direction, mut map) = (normals(1, field.len()), posterior.forward_map(level).unwrap());
    let [above, below] = [1e-5, -1e-5].map(|step| {
        let mut moved = field.clone();
        combine(1.0, &mut moved, step, &direction);
        map.misfits(&moved).unwrap()
    });
    for (k, gradient) in gradients(posterior, level, &field).iter().enumerate() {
        let (adjoint, difference) = (dot(gradient, &direction), (above[k] - below[k]) / 2e-5);
        let size = dot(gradient, gradient).sqrt();
        assert!((adjoint - difference).abs() <= share * size, "{k}: {adjoint}, {difference}");
    }
}

#[test]
fn the_adjoint_gives_the_finite_differences_on_every_kind_of_mesh() {
    let (diagonal, tilted) = (json!([[2, 0], [0, 0.5]]), json!([[2, 0.6], [0.6, 1]]));
    let outline = json!({"cells": [2, 2], "active": ["10", "11"]});
    for (domain, anisotropy, level) in [
        (json!({}), &diagonal, 4),
        (json!({}), &tilted, 4),
        (outline, &diagonal, 3),
        (square_mesh(), &tilted, 4),
    ] {
        assert_exact_gradients(&busy_site(domain, anisotropy.clone()), level, 1e-6);
    }
}

#[test]
fn the_adjoint_gives_the_finite_differences_in_an_aquifer() {
    let thirsty = json!({"at": [500_550, 4_000_100], "rate": -3000, "radius": 0.1});
    for anisotropy in [json!([[1, 0], [0, 0.5]]), json!([[1, 0.2], [0.2, 1]])] {
        let mut json = busy_valley();
        json["flow"]["wells"].as_array_mut().unwrap().push(thirsty.clone());
        (json["flow"]["tolerance"], json["permeability"]["anisotropy"]) =
            (1e-13.into(), anisotropy);
        let heads = [[60.0, 330.0], [310.0, 110.0], [560.0, 120.0], [700.0, 50.0], [400.0, 200.0]];
        let heads = heads.map(|[x, y]| head([5e5 + x, 4e6 + y], 55.0, 0.1));
        let discharges = ["left", "river", "lake", "ditch"]
            .map(|name| json!({"kind": "discharge", "boundary": name, "value": 1, "error": 10}));
        json["measurements"] = heads.into_iter().chain(discharges).collect();
        json["quantity"] = json!({"kind": "discharge", "boundary": "river"});
        assert_exact_gradients(&model(json), 2, 1e-5);
    }
}

#[test]
fn a_misfit_is_that_of_the_quantity_of_the_same_name() {
    let mut json = flow_cell(vec![head([0.52, 0.37], 0.3, 0.02)]);
    json["flow"]["wells"] = json!([{"at": [0.5, 0.35], "rate": -0.3}]);
    json["quantity"] = json!({"kind": "head", "at": [0.52, 0.37]});
    let model = model(json);
    let (mut workspace, mut outputs) = (model.workspace(4, false).unwrap(), model.layout.zeros());
    model.sample(4, &mut model.draw(4, 3), &mut workspace, &mut outputs, None).unwrap();
    assert!(outputs[1].abs() < 4.0 && outputs[2] > 0.0);
    assert_all_close(&outputs[..1], &[0.3 + 0.02 * outputs[1]], 1e-7);
}

/// The weighted mean of the quantity on level 3, its standard error, and the unweighted mean.
fn on_one_level(json: Value, samples: u64) -> [f64; 3] {
    let model = model(json);
    let (mut workspace, mut outputs) = (model.workspace(3, false).unwrap(), model.layout.zeros());
    let sample = |index| {
        model.sample(3, &mut model.draw(3, index), &mut workspace, &mut outputs, None).unwrap();
        (outputs[0], outputs[outputs.len() - 1])
    };
    let all = Vec::from_iter((0..samples).map(sample));
    let sum = |of: &dyn Fn(f64, f64) -> f64| all.iter().map(|&(q, w)| of(q, w)).sum::<f64>();
    let mean = sum(&|q, w| w * q) / sum(&|_, w| w);
    let error = sum(&|q, w| (w * (q - mean)).powi(2)).sqrt() / sum(&|_, w| w);
    [mean, error, sum(&|q, _| q) / samples as f64]
}

/// Plain weighting is Bayes's rule itself, and so the reference.
#[test]
fn the_weights_give_the_posterior_that_plain_weighting_gives_also_with_boreholes() {
    // Near a side, the head is far from linear in the soil.
    let gauges = [head([0.15, 0.5], 0.93, 0.06), head([0.7, 0.6], 0.3, 0.05)];
    let mut weights_matter = false;
    for (count, boreholes) in [(1, json!([])), (2, json!([[0.3, 0.6, 3], [0.8, 0.2, 0.4]]))] {
        let mut json = flow_cell(gauges[..count].to_vec());
        json["permeability"]["log_variance"] = 3.into();
        json["permeability"]["boreholes"] = boreholes;
        json["quantity"] = json!({"kind": "head", "at": [0.15, 0.5]});
        let [mean, error, unweighted] = on_one_level(json.clone(), 10_000);
        json["conditioning"] = "plain-weighting".into();
        let [plain, plain_error, _] = on_one_level(json, 40_000);
        let allowed = 3.0 * error.hypot(plain_error);
        assert!((mean - plain).abs() < allowed, "{mean} ± {error}, {plain} ± {plain_error}");
        weights_matter |= (unweighted - plain).abs() > allowed;
    }
    assert!(weights_matter, "equal weights would pass this test");
}

#[test]
fn the_tilt_evens_out_the_weights() {
    let cases: Value =
        serde_json::from_str(include_str!("../../../tests/inputs/posterior.json")).unwrap();
    let model = model(cases[1]["scenario"].clone());
    let weights =
        Vec::from_iter((0..200).map(|index| model.solve(4, index).unwrap().weight.unwrap()));
    // Without it the share is under 0.5.
    let share = weights.iter().sum::<f64>().powi(2) / dot(&weights, &weights) / 200.0;
    assert!(share > 0.6, "{share}");
}

#[test]
fn every_picture_honours_the_heads() {
    let gauges = [([0.265625, 0.515625], 0.55), ([0.765625, 0.265625], 0.35)];
    let json = flow_cell(gauges.map(|(at, value)| head(at, value, 0.002)).into());
    let viewer = Viewer::new(crate::Scenario::from_value(&json).unwrap()).unwrap();
    for (level, sample) in [(3, 0), (5, 0), (5, 1)] {
        let request = PictureRequest {
            level,
            soil_level: 5,
            sample,
            tilt: None,
            pixels: 32,
            frames: 1,
            streamlines: 0,
        };
        let picture = viewer.picture(&request, None).unwrap();
        for ([x, y], value) in gauges {
            let shown = picture.head[32 * (32.0 * (1.0 - y)) as usize + (32.0 * x) as usize];
            assert!((f64::from(shown) - value).abs() < 0.015, "level {level}: {shown}");
        }
    }
}
