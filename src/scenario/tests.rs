use super::*;
use crate::testing::rng;
use rand::RngExt;
use serde_json::{Value, json};

fn read(json: Value) -> Scenario {
    Scenario::from_value(&json).unwrap()
}

fn spelt_out(json: Value) -> Value {
    serde_json::to_value(read(json)).unwrap()
}

fn with_every_feature() -> Value {
    json!({
        "title": "<b>",
        "domain": {
            "kind": "mesh",
            "vertices": [[0, 0], [2, 0], [0, 1], [2, 1]],
            "triangles": [[0, 1, 2], [1, 2, 3]],
            "boundaries": {"in": [[0, 2]], "out": [[1, 3]]}
        },
        "permeability": {
            "covariance": {"kind": "matern", "length": [1, 0.5], "smoothness": 1.5},
            "anisotropy": [[2, 1], [1, 2]]
        },
        "flow": {"boundary": {"in": {"inflow": 1}, "out": {"head": 0}}, "source": 0.1},
        "transport": {
            "initial": {"kind": "gaussian", "center": [1, 0.5], "width": 0.1},
            "scheme": "rk4",
            "degree": 2,
            "boundary": {"in": {"concentration": 2, "window": [0, 0.5], "y": [0.2, 0.4]}}
        },
        "outputs": {
            "quantities": [
                {"kind": "head", "at": [1, 0.5]},
                {"kind": "log-discharge", "boundary": "out"}
            ],
            "map": [4, 2]
        },
        "estimator": {"method": "mc", "level": 2, "samples": 10}
    })
}

#[test]
fn rain_is_the_documented_scenario() {
    let documented = json!({
        "version": 1,
        "domain": {"kind": "rectangle", "size": [1, 1], "cells": [1, 1]},
        "permeability": {
            "kind": "lognormal",
            "log_mean": 0,
            "log_variance": 1,
            "covariance": {"kind": "powered-exponential", "length": [0.15, 0.15], "power": 1.5}
        },
        "flow": {"boundary": {"top": {"inflow": 1}, "bottom": {"head": 0}}, "tolerance": 1e-8},
        "transport": {
            "initial": {"kind": "box", "x": [0.3125, 0.6875], "y": [0.875, 0.9375], "value": 1},
            "end_time": 1,
            "degree": 1,
            "scheme": "implicit-midpoint",
            "steps": 1
        },
        "quantity": {"kind": "mass-fraction"},
        "estimator": {"method": "mlmc", "rmse": 0.005, "seed": 1}
    });
    let first = read(json!({"version": 1}));
    assert_eq!(read(documented), first);
    // Today's preset is the same problem.
    let today = Scenario::preset("rain").unwrap();
    assert_eq!(today, read(json!({})));
    let mut textbook = Scenario { estimator: first.estimator.clone(), steps: 1.into(), ..today };
    textbook.problem.transport.cutoff = false;
    textbook.problem.transport.velocity = first.problem.transport.velocity;
    textbook.question.outputs.smoothing = false;
    assert_eq!(textbook, first);
}

#[test]
fn scenarios_survive_being_written_and_read() {
    let presets = Scenario::preset_names().into_iter().map(|name| Scenario::preset(name).unwrap());
    for scenario in presets.chain([read(with_every_feature())]) {
        assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
    }
}

#[test]
fn untagged_objects_merge_and_tagged_ones_replace() {
    let merged = spelt_out(
        json!({"permeability": {"covariance": {"power": 1}}, "estimator": {"seconds": 2}}),
    );
    assert_eq!(
        merged["permeability"]["covariance"],
        json!({"kind": "powered-exponential", "length": [0.15, 0.15], "power": 1.0})
    );
    assert_eq!(merged["estimator"]["rmse"], Value::Null);
    let replaced = spelt_out(json!({
        "flow": {"boundary": {"left": {"head": 1}}},
        "estimator": {"method": "mc", "level": 6, "samples": 200}
    }));
    assert_eq!(replaced["flow"]["boundary"], json!({"left": {"head": 1.0}}));
    assert_eq!(
        replaced["estimator"],
        json!({"method": "mc", "level": 6, "samples": 200, "seed": 1, "max_core_hours": 10.0})
    );
}

#[test]
fn each_fault_names_its_field() {
    let faults = [
        (json!({"permeabilty": {}}), "permeabilty", "did you mean \"permeability\""),
        (json!({"permeability": {"log_variance": -1}}), "permeability.log_variance", "not -1"),
        (
            json!({"permeability": {"covariance": {"power": 2.5}}}),
            "permeability.covariance.power",
            "to 2",
        ),
        (
            json!({"permeability": {"covariance": {"kind": "matern", "length": [1, 1]}}}),
            "permeability.covariance.smoothness",
            "missing",
        ),
        (
            json!({"permeability": {"kind": "lognormal", "log_variance": 2}}),
            "permeability.covariance",
            "missing",
        ),
        (
            json!({"permeability": {"kind": "raster", "values": [[1, 2], [3]]}}),
            "permeability.values[1]",
            "ragged",
        ),
        (
            json!({"permeability": {"kind": "raster", "values": [[1, 0]]}}),
            "permeability.values[0][1]",
            "positive",
        ),
        (
            json!({"permeability": {"kind": "constant", "value": 1, "log_mean": 0}}),
            "permeability.log_mean",
            "unknown field",
        ),
        (
            json!({"permeability": {"anisotropy": [[1, 2], [2, 1]]}}),
            "permeability.anisotropy",
            "positive definite",
        ),
        (
            json!({"flow": {"boundary": {"top": {"inflow": 1}}}}),
            "flow.boundary",
            "no boundary has a head",
        ),
        (
            json!({"flow": {"boundary": {"botom": {"head": 0}}}}),
            "flow.boundary.botom",
            "did you mean \"bottom\"",
        ),
        (
            json!({"flow": {"boundary": {"top": {"head": 0, "inflow": 1}}}}),
            "flow.boundary.top",
            "either",
        ),
        (json!({"flow": 3}), "flow", "an object"),
        (json!({"transport": {"degree": 4}}), "transport.degree", "0 to 3"),
        (json!({"transport": {"scheme": "euler"}}), "transport.scheme", "implicit-euler"),
        (json!({"transport": {"initial": {"x": [0.6, 0.4]}}}), "transport.initial.x", "must rise"),
        (json!({"transport": {"initial": {"x": [2, 3]}}}), "transport.initial", "outside"),
        (json!({"transport": {"initial": {"kind": "clean"}}}), "quantity.kind", "no mass"),
        (json!({"quantity": {"kind": "head", "at": [2, 0.5]}}), "quantity.at", "outside"),
        (
            json!({"quantity": {"kind": "log-discharge", "boundary": "top"}}),
            "quantity.boundary",
            "no water leaves",
        ),
        (
            json!({"outputs": {"quantities": [{"kind": "discharge", "boundary": "x"}]}}),
            "outputs.quantities[0].boundary",
            "left, right",
        ),
        (json!({"estimator": {"rmse": 0}}), "estimator.rmse", "positive"),
        (json!({"estimator": {"rmse": 0.1, "seconds": 1}}), "estimator.seconds", "one way to stop"),
        (json!({"estimator": {"method": "mc", "samples": 5}}), "estimator.level", "needed"),
        (
            json!({"estimator": {"coarsest_level": 5, "finest_level": 4}}),
            "estimator.finest_level",
            "below level 5",
        ),
        (json!({"version": 2, "novelty": 1}), "version", "2 is unknown"),
        (json!([1]), "scenario", "an object"),
    ];
    for (json, field, words) in faults {
        let error = Scenario::from_value(&json).unwrap_err();
        assert!(
            error.is_bad_input()
                && error.field() == Some(field)
                && error.to_string().contains(words),
            "{json}: {error}"
        );
    }
}

#[test]
fn several_faults_are_reported_together() {
    let error =
        Scenario::from_value(&json!({"flow": {"tolerance": "x"}, "transport": {"steps": 0}}))
            .unwrap_err();
    assert_eq!(error.to_string().lines().count(), 2);
}

#[test]
fn broken_json_gives_its_line() {
    let error = Scenario::from_json("{\n\"version\": 1,\n\"flow\" {}\n}").unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("line 3"), "{error}");
}

#[test]
fn no_value_in_any_place_makes_the_pipeline_panic() {
    fn places(json: &Value, path: String, found: &mut Vec<String>) {
        json.as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, inner)| places(inner, format!("{path}/{key}"), found));
        json.as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .for_each(|(k, inner)| places(inner, format!("{path}/{k}"), found));
        found.push(path);
    }
    let odd = json!([
        0,
        -1,
        3,
        0.1,
        1e-30,
        1e-12,
        1000,
        1e12,
        1e30,
        -1e30,
        1e300,
        "",
        "left",
        null,
        [],
        [0, 0],
        {}
    ]);
    let (odd, mut rng, mut solved) = (odd.as_array().unwrap(), rng(1), 0);
    for original in [spelt_out(with_every_feature()), spelt_out(json!({}))] {
        let mut paths = Vec::new();
        places(&original, String::new(), &mut paths);
        for _ in 0..700 {
            let mut altered = original.clone();
            *altered.pointer_mut(&paths[rng.random_range(0..paths.len())]).unwrap() =
                odd[rng.random_range(0..odd.len())].clone();
            if let Ok(solution) =
                Scenario::from_value(&altered).and_then(|scenario| crate::solve(&scenario, 1, 0))
            {
                assert!(
                    solution.discharge.values().chain([&solution.quantity]).all(|x| x.is_finite()),
                    "{altered}"
                );
                solved += 1;
            }
        }
    }
    assert!(solved > 100, "{solved}");
}
