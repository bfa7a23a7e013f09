//! Inputs that have laws, their Sobol' indices, and the worth of one more measurement.
#![cfg(not(target_arch = "wasm32"))]

use seepage::{GroundMap, Run, RunResult, Scenario, WarningKind};
use serde_json::{Value, json};

fn scenario(json: &Value) -> Scenario {
    Scenario::from_json(&json.to_string()).unwrap()
}

fn run(json: &Value) -> RunResult {
    seepage::run(&scenario(json)).unwrap()
}

/// With an aquifer, and one of each thing that may have a law.
fn site() -> Value {
    let river = |x: [f64; 2], head: f64| {
        json!({
            "name": "river", "x": x, "y": [0, 40], "head": head, "floor": 17, "conductance": 0.02
        })
    };
    json!({
        "version": 1,
        "domain": {"size": [400, 200], "cells": [2, 1]},
        "permeability": {"log_mean": 2, "log_variance": 0.5, "covariance": {"length": [80, 80]}},
        "flow": {
            "boundary": {
                "left": {"head": 22},
                "right": {"head": 19, "conductance": 1},
                "top": {"inflow": 0.01}
            },
            "source": 1e-4,
            "aquifer": {"bottom": 10, "top": 30, "unconfined": true},
            "wells": [
                {"at": [300, 100], "rate": -40, "size": [50, 50]},
                {"at": [150, 150], "rate": 5, "concentration": 20}
            ],
            "recharge": [{"x": [50, 150], "rate": 1e-3, "concentration": 30}],
            "exchanges": [river([0.0, 200.0], 21.0), river([200.0, 400.0], 20.0)]
        },
        "transport": {
            "initial": {"kind": "gaussian", "center": [100, 110], "width": 30, "value": 100},
            "boundary": {"left": {"concentration": 5}},
            "porosity": 0.25, "dispersivity": [10, 1], "diffusion": 0.01, "retardation": 1.5,
            "decay": 1e-3, "end_time": 900, "steps": 2
        },
        "quantity": {"kind": "mass"}
    })
}

#[test]
fn a_narrow_law_acts_as_that_value_stated() {
    // The inputs' normals come first, so the other scenario has a law that changes nothing.
    let solve = |mut json: Value, input: &str, value: f64| {
        json["uncertain"] = json!([{"input": input, "normal": [value, 1e-12 * value.abs()]}]);
        seepage::solve(&scenario(&json), 2, 3).unwrap().quantity
    };
    let stated = solve(site(), "transport.diffusion", 0.01);
    for (input, value, along) in [
        ("permeability.log_mean", 2.5, None),
        ("permeability.log_variance", 1.2, None),
        ("flow.source", 1e-3, None),
        ("flow.boundary.left.head", 23.0, None),
        ("flow.boundary.right.conductance", 3.0, None),
        ("flow.boundary.top.inflow", 0.1, None),
        ("flow.wells.0.rate", -80.0, None),
        ("flow.wells.1.concentration", 70.0, None),
        ("flow.recharge.0.rate", 3e-3, None),
        ("flow.recharge.0.concentration", 3.0, None),
        ("flow.exchanges.1.head", 19.0, Some(("/flow/exchanges/0/head", 20.0))),
        ("flow.exchanges.0.conductance", 0.1, Some(("/flow/exchanges/1/conductance", 0.1))),
        ("transport.initial.value", 10.0, None),
        ("transport.boundary.left.concentration", 50.0, None),
        ("transport.porosity", 0.1, None),
        ("transport.dispersivity.1", 5.0, None),
        ("transport.retardation", 3.0, None),
        ("transport.decay", 3e-3, None),
    ] {
        let mut changed = site();
        *changed.pointer_mut(&format!("/{}", input.replace('.', "/"))).unwrap() = value.into();
        along
            .into_iter()
            .for_each(|(other, value)| *changed.pointer_mut(other).unwrap() = value.into());
        let [by_law, by_value] =
            [solve(site(), input, value), solve(changed, "transport.diffusion", 0.01)];
        assert!((by_law / by_value - 1.0).abs() < 1e-7, "{input}: {by_law}, {by_value}");
        assert!((by_law / stated - 1.0).abs() > 1e-4, "{input} has no effect");
    }
}

#[test]
fn a_sample_far_from_the_median_is_that_of_a_problem_planned_for_it() {
    for (input, law) in [
        ("permeability.log_mean", [0.0, 4.0]),
        ("permeability.log_variance", [0.0, 3.0]),
        ("flow.boundary.right.conductance", [0.1, 9.0]),
        ("flow.wells.0.rate", [-200.0, 0.0]),
        ("flow.exchanges.0.conductance", [1e-3, 0.2]),
        ("transport.dispersivity", [1.0, 40.0]),
        ("transport.retardation", [1.0, 5.0]),
        ("transport.decay", [0.0, 5e-3]),
    ] {
        let mut json = site();
        json["permeability"]["boreholes"] = json!([[120, 90, 30], [290, 60, 2]]);
        json["estimator"] = json!({"method": "mc", "level": 2, "samples": 1});
        json["uncertain"] = json!([{"input": input, "uniform": law}]);
        let drawn = run(&json);
        let value = drawn.inputs[0].mean;
        json["uncertain"] = json!([{"input": input, "normal": [value, 1e-12 * value.abs()]}]);
        let planned = run(&json).report.estimate;
        assert!((value - 0.5 * (law[0] + law[1])).abs() > 0.02 * (law[1] - law[0]));
        assert!((drawn.report.estimate / planned - 1.0).abs() < 1e-6, "{input}");
    }
}

#[test]
fn a_head_in_a_known_soil_gives_the_recharge_its_gaussian_posterior() {
    // The head in the middle is R/8, so the reading says R = 4 ± 0.8.
    let json = json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": {"boundary": {"left": {"head": 0}, "right": {"head": 0}}},
        "uncertain": [{"input": "flow.source", "normal": [3, 0.6]}],
        "measurements": [{"kind": "head", "at": [0.5, 0.4], "value": 0.5, "error": 0.1}],
        "quantity": {"kind": "discharge", "boundary": "right"},
        "estimator": {"rmse": 0.003}
    });
    let RunResult { report, inputs, .. } = run(&json);
    assert!(report.converged && report.warnings.is_empty(), "{:?}", report.warnings);
    assert!((report.estimate - 0.5 * 3.36).abs() < 3.0 * report.rmse.unwrap());
    assert!((inputs[0].mean - 3.36).abs() < 0.02, "{inputs:?}");
    assert!((inputs[0].standard_deviation.unwrap() - 0.48).abs() < 0.02, "{inputs:?}");
}

#[test]
fn bending_soil_and_inputs_together_gives_the_posterior_of_plain_weighting() {
    let mut json = site();
    json["uncertain"] = json!([
        {"input": "flow.recharge.0.rate", "lognormal": [0.004, 0.6]},
        {"input": "permeability.log_variance", "uniform": [0.1, 1.5]},
        {"input": "flow.exchanges.0.conductance", "lognormal": [0.02, 1]}
    ]);
    json["measurements"] = json!([
        {"kind": "head", "at": [100, 150], "value": 22.1, "error": 0.15},
        {"kind": "discharge", "boundary": "river", "value": 60, "error": 20}
    ]);
    json["quantity"] = json!({"kind": "head", "at": [250, 150]});
    json["estimator"] = json!({"method": "mc", "level": 3, "samples": 2000});
    let bent = run(&json);
    (json["conditioning"], json["estimator"]["samples"]) =
        ("plain-weighting".into(), 10_000.into());
    let plain = run(&json);
    assert!(bent.report.levels[0].effective_samples > Some(1200.0), "{:?}", bent.report.levels);
    for (ours, theirs) in bent.inputs.iter().zip(&plain.inputs) {
        assert!(
            (ours.mean - theirs.mean).abs() < 0.1 * ours.standard_deviation.unwrap(),
            "{ours:?}"
        );
    }
    assert!(bent.inputs[0].mean > 1.2 * bent.inputs[0].prior_mean, "{:?}", bent.inputs);
}

#[test]
fn the_indices_are_salibs_and_no_thread_changes_them() {
    let known: Value = serde_json::from_str(include_str!("inputs/sobol.json")).unwrap();
    let mut json = known["scenario"].clone();
    json["outputs"] = json!({"sensitivity": true});
    json["estimator"] = json!({"method": "mc", "level": known["level"], "samples": 20_000});
    let found = run(&json).sensitivity;
    assert_eq!(found.len(), 6);
    for ours in &found {
        let theirs = |key: &str| known["indices"][&ours.input][key].as_f64().unwrap();
        for (index, key) in [(ours.first_order, "S1"), (ours.total, "ST")] {
            let allowed = 2.0 * theirs(&format!("{key}_conf"));
            assert!((index - theirs(key)).abs() < allowed, "{ours:?}: {}", theirs(key));
        }
    }
    json["estimator"] = json!({"coarsest_level": 1, "samples": [300, 50, 20]});
    let on =
        |threads| Run::new(&scenario(&json)).unwrap().threads(threads).unwrap().finish().unwrap();
    assert_eq!(on(1).sensitivity, on(3).sensitivity);
}

#[test]
fn a_time_that_does_not_always_come_has_no_indices_and_no_worth() {
    let mut json = site();
    json["uncertain"] = json!([{"input": "transport.decay", "uniform": [0, 0.01]}]);
    json["quantity"] = json!({"kind": "arrival-time", "well": 0, "limit": 1});
    json["outputs"] = json!({"sensitivity": true, "worth": {"pixels": [4, 2]}});
    json["estimator"] = json!({"coarsest_level": 1, "samples": [60, 20]});
    let RunResult { report, sensitivity, worth, .. } = run(&json);
    let left_out = report.warnings.iter().filter(|warning| warning.contains("is left out"));
    assert!(
        sensitivity.is_empty() && worth.is_none() && left_out.count() == 2,
        "{:?}",
        report.warnings
    );
}

/// The share of the variance that a reading takes away on average, by Gauss–Hermite's three points
/// and a conditioned run for each.
fn conditioned_share(
    prior: &Value,
    variance: f64,
    [mean, spread]: [f64; 2],
    add: impl Fn(&mut Value, f64),
) -> f64 {
    let left = |(z, weight): (f64, f64)| {
        let mut json = prior.clone();
        add(&mut json, mean + spread * z);
        weight * run(&json).report.quantities[0].variance.unwrap()
    };
    let root = 3_f64.sqrt();
    1.0 - [(-root, 1.0 / 6.0), (0.0, 2.0 / 3.0), (root, 1.0 / 6.0)].map(left).iter().sum::<f64>()
        / variance
}

#[test]
fn the_worth_of_a_reading_is_what_conditioning_on_it_gains() {
    let prior = json!({
        "permeability": {
            "log_variance": 0.7,
            "covariance": {"kind": "matern", "smoothness": 1.5, "length": [0.3, 0.3]}
        },
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "quantity": {"kind": "head", "at": [0.3, 0.5]},
        "estimator": {"method": "mlqmc", "coarsest_level": 4, "samples": [8192]}
    });
    let mut json = prior.clone();
    json["outputs"] = json!({"worth": {"pixels": [5, 5], "head_error": 0.02}, "head_map": [5, 5]});
    let RunResult { report, worth: Some(worth), head_map: Some(heads), .. } = run(&json) else {
        panic!()
    };
    let variance = report.quantities[0].variance.unwrap();
    for pixel in [0, 8, 12, 16] {
        let at = [0.1 + 0.2 * (pixel % 5) as f64, 0.9 - 0.2 * (pixel / 5) as f64];
        let hole = |json: &mut Value, log_k: f64| {
            json["permeability"]["boreholes"] = json!([[at[0], at[1], log_k.exp()]])
        };
        let gauge = |json: &mut Value, value: f64| {
            json["measurements"] =
                json!([{"kind": "head", "at": at, "value": value, "error": 0.02}]);
        };
        let spread = heads.values.standard_deviation.as_ref().unwrap()[pixel].hypot(0.02);
        let real = [
            conditioned_share(&prior, variance, [0.0, 0.7_f64.sqrt()], hole),
            conditioned_share(&prior, variance, [heads.values.mean[pixel], spread], gauge),
        ];
        for (GroundMap { values, .. }, real) in [&worth.borehole, &worth.head].into_iter().zip(real)
        {
            println!("{at:?}: mapped {:.3}, conditioned {real:.3}", values.mean[pixel]);
            assert!((values.mean[pixel] - real).abs() < 0.03);
        }
    }
}

#[test]
fn a_law_that_cannot_hold_is_refused_by_name() {
    let porosity = json!({"input": "transport.porosity", "uniform": [0.1, 0.3]});
    for (laws, words) in [
        (
            json!([{"input": "transport.porosity", "normal": [0.1, 0.05]}]),
            "uncertain[0]: its law reaches -0.1 within four standard deviations, but \
             transport.porosity must be above 0",
        ),
        (json!([{"input": "transport.porosity", "lognormal": [0.3, 0.5]}]), "must be at most 1"),
        (json!([{"input": "transport.retardation", "uniform": [0.5, 2]}]), "must be at least 1"),
        (json!([{"input": "flow.exchanges.0.head", "uniform": [17.5, 22]}]), "must be at least 18"),
        (json!([{"input": "flow.wells[0].rate", "uniform": [30, 50]}]), "must keep the sign"),
        (json!([{"input": "flow.recharge.0.rate", "normal": [1e-3, 1e-3]}]), "must be at least 0"),
        (json!([{"input": "flow.wells.2.rate", "uniform": [3, 5]}]), "has no flow.wells.2.rate"),
        (
            json!([{"input": "transport.porsity", "uniform": [0.1, 0.2]}]),
            "did you mean \"transport.porosity",
        ),
        (json!([{"input": "transport.end_time", "uniform": [1, 2]}]), "no law can be given to"),
        (json!([{"input": "transport.decay", "normal": [1, 0]}]), "must be above 0"),
        (json!([{"input": "transport.decay"}]), "uncertain[0]: needs one law"),
        (json!([porosity, porosity]), "uncertain[1].input: transport.porosity has a law already"),
    ] {
        let mut json = site();
        json["uncertain"] = laws;
        let error = Scenario::from_json(&json.to_string()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let mut json = site();
    (json["uncertain"], json["outputs"]) = (json!([porosity]), json!({"sensitivity": true}));
    json["measurements"] = json!([{"kind": "head", "at": [100, 150], "value": 22, "error": 0.1}]);
    let error = Scenario::from_json(&json.to_string()).unwrap_err().to_string();
    assert!(error.starts_with("outputs.sensitivity: cannot go with measurements"), "{error}");
}

#[test]
fn a_law_that_no_output_reads_gets_a_warning() {
    let mut json = site();
    json["uncertain"] = json!([{"input": "transport.decay", "uniform": [0, 0.01]}]);
    json["quantity"] = json!({"kind": "head", "at": [250, 150]});
    json["estimator"] = json!({"method": "mc", "level": 1, "samples": 20});
    assert!(run(&json).report.warning_kinds.contains(&WarningKind::NoEffect));
}
