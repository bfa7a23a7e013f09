//! Runs that are conditioned on measured heads and discharges.
#![cfg(not(target_arch = "wasm32"))]

use seepage::{Run, RunResult, Scenario, WarningKind};
use serde_json::{Value, json};
use std::time::Duration;

/// Two cases with nine and 25 heads, and the posterior mean that another code has found for each.
fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("inputs/posterior.json")).unwrap()
}

fn nine_heads(estimator: Value) -> Value {
    let mut json = cases()[0]["scenario"].take();
    json["estimator"] = estimator;
    json
}

fn scenario(json: &Value) -> Scenario {
    Scenario::from_json(&json.to_string()).unwrap()
}

fn run(json: &Value) -> RunResult {
    seepage::run(&scenario(json)).unwrap()
}

fn doubts(json: &Value) -> Vec<String> {
    seepage::solve(&scenario(json), 4, 0).unwrap().warnings
}

#[test]
fn both_outside_answers_are_met_and_each_gauge_is_fitted() {
    for mut case in cases() {
        case["scenario"]["estimator"] = json!({"rmse": 0.025});
        let (result, figure) = (run(&case["scenario"]), |key: &str| case[key].as_f64().unwrap());
        let report = &result.report;
        assert!(report.converged && report.warnings.is_empty(), "{:?}", report.warnings);
        let allowed = 2.5 * report.rmse.unwrap().hypot(figure("standard_error"));
        assert!((report.estimate - figure("expect")).abs() < allowed, "{}", report.estimate);
        let deviation = report.quantities[0].variance.unwrap().sqrt();
        assert!((deviation / figure("posterior_standard_deviation") - 1.0).abs() < 0.1);
        let coarsest = &report.levels[0];
        assert!(coarsest.effective_samples.unwrap() > 0.4 * coarsest.samples as f64);
        for fit in &result.measurements {
            let ([low, high], before) = (fit.posterior_range.unwrap(), fit.prior_range.unwrap());
            assert!((2.0..4.8).contains(&((high - low) / fit.error)), "{fit:?}");
            assert!((0.5 * (low + high) - fit.value).abs() < 2.0 * fit.error, "{fit:?}");
            assert!(before[1] - before[0] > 5.0 * (high - low), "{fit:?}");
        }
    }
}

#[test]
fn the_maps_are_the_posteriors() {
    let mut json = nine_heads(json!({"coarsest_level": 4, "samples": [600, 60]}));
    json["measurements"][4]["at"] = json!([0.5625, 0.5625]);
    json["measurements"][4]["value"] = 0.64.into();
    json["permeability"]["boreholes"] = json!([[0.0625, 0.9375, 20]]);
    json["outputs"] = json!({"soil_map": [8, 8], "head_map": [8, 8]});
    let RunResult { soil_map: Some(soil), head_map: Some(head), .. } = run(&json) else { panic!() };
    let (gauge, spread) = (3 * 8 + 4, head.values.standard_deviation.unwrap());
    assert!((head.values.mean[gauge] - 0.64).abs() < 0.015 && spread[gauge] < 0.012);
    assert!(spread[7 * 8 + 6] > 0.025, "far from the gauges: {}", spread[7 * 8 + 6]);
    let spread = soil.values.standard_deviation.unwrap();
    assert!((soil.values.mean[0] - 20_f64.ln()).abs() < 0.3 && spread[0] < 0.5 * spread[63]);
}

#[test]
fn threads_and_pauses_change_no_bit() {
    let mut json = nine_heads(json!({"rmse": 0.05}));
    json["outputs"] = json!({"head_map": [4, 4]});
    let scenario = scenario(&json);
    let untimed = |mut result: RunResult| {
        result.report.seconds = 0.0;
        result.report.levels.iter_mut().for_each(|level| level.seconds = 0.0);
        result
    };
    let whole = Run::new(&scenario).unwrap().threads(1).unwrap().finish().unwrap();
    let mut paused = Run::new(&scenario).unwrap().threads(3).unwrap();
    for _ in 0..3 {
        paused.advance(Duration::from_millis(1)).unwrap();
        paused = Run::resume(&scenario, &paused.checkpoint()).unwrap().threads(2).unwrap();
    }
    assert_eq!(untimed(paused.finish().unwrap()), untimed(whole));
    json["measurements"][0]["value"] = 0.8.into();
    let other = Run::resume(&self::scenario(&json), &paused.checkpoint()).err().unwrap();
    assert!(other.to_string().contains("measurements differs"), "{other}");
}

#[test]
fn weights_that_collapse_give_no_error_anywhere() {
    for estimator in [json!({"rmse": 0.05}), json!({"method": "mc", "level": 4, "samples": 300})] {
        let mut json = nine_heads(estimator);
        (json["conditioning"], json["outputs"]) =
            ("plain-weighting".into(), json!({"head_map": [4, 4]}));
        let result = run(&json);
        let report = &result.report;
        assert_eq!(
            (report.converged, &report.warning_kinds[..]),
            (false, &[WarningKind::CollapsedWeights][..])
        );
        assert_eq!(
            (report.standard_error, report.rmse, report.confidence_interval),
            (None, None, None)
        );
        assert!(
            report.levels[0].effective_samples.unwrap() < 5.0 && report.levels[0].samples < 5000
        );
        assert!(report.levels.iter().all(|level| level.standard_error.is_none()));
        assert!(result.distributions[0].quantiles.is_empty());
        assert!(result.head_map.unwrap().values.standard_error.is_none());
        assert!(result.measurements.iter().all(|fit| fit.posterior_range.is_none()));
    }
}

#[test]
fn a_reading_that_contradicts_the_prior_or_its_neighbours_is_named() {
    let honest = nine_heads(json!({}));
    assert_eq!(doubts(&honest), [""; 0]);
    let with = |measurement: Value| {
        let mut json = honest.clone();
        json["measurements"].as_array_mut().unwrap().push(measurement);
        doubts(&json)
    };
    let impossible = with(json!({"name": "P10", "at": [0.4, 0.4], "value": 7.1, "error": 0.01}));
    assert!(
        impossible[0]
            .starts_with("measurements[9] (P10, head at (0.4, 0.4)) contradicts the prior")
    );
    assert!(!impossible.iter().any(|doubt| doubt.contains("other measurements")), "{impossible:?}");
    // In the prior's range, but far higher than the gauges upstream.
    let uphill = with(json!({"at": [0.6, 0.52], "value": 0.8, "error": 0.01}));
    assert!(
        uphill[0].starts_with("measurements[9]") && uphill[0].contains("measurements[4]"),
        "{uphill:?}"
    );
    let sign = with(json!({"kind": "discharge", "boundary": "left", "value": 1.1, "error": 0.05}));
    assert!(sign[0].contains("discharge through left) contradicts the prior"), "{sign:?}");
    let vague = with(json!({"at": [0.4, 0.4], "value": 0.6, "error": 100}));
    assert!(vague[0].starts_with("measurements[9] has no effect"), "{vague:?}");
    let mut in_centimetres = honest.clone();
    (0..9).for_each(|k| in_centimetres["measurements"][k]["error"] = 1.into());
    assert!(doubts(&in_centimetres)[0].starts_with("The measurements tell little"));
}

#[test]
fn heads_above_another_datum_end_soon_and_without_an_interval() {
    // With recharge, a soil tight enough would raise any mound.
    for (datum, source) in [(100.0, 0.0), (-400.0, 0.0), (-400.0, 1.0), (4e4, 1.0)] {
        let mut json = nine_heads(json!({"rmse": 0.05}));
        json["flow"]["source"] = source.into();
        json["quantity"] = json!({"kind": "travel-time", "from": [0.6, 0.5]});
        for measurement in json["measurements"].as_array_mut().unwrap() {
            measurement["value"] = (measurement["value"].as_f64().unwrap() + datum).into();
        }
        let report = run(&json).report;
        assert!(!report.converged && report.confidence_interval.is_none());
        assert!(report.levels[0].samples < 1000 && report.quantities[0].never.is_none());
        let said = report.warnings.join("\n");
        assert!(said.contains("9 of the 9 measurements lie outside the prior's range"), "{said}");
    }
}

#[test]
fn what_cannot_be_conditioned_is_refused_by_name() {
    let gauge = json!({"kind": "head", "at": [0.5, 0.5], "value": 0.5, "error": 0.01});
    let closed = json!({"kind": "discharge", "boundary": "top", "value": 1, "error": 0.1});
    for (pointer, value, words) in [
        ("/measurements/2/error", json!(0), "measurements[2].error: must be above 0"),
        (
            "/measurements/1/at",
            json!([1.5, 0.5]),
            "measurements[1].at: the point (1.5, 0.5) is outside",
        ),
        ("/measurements/3", closed, "measurements[3].boundary: \"top\" has no head"),
        ("/measurements", json!(vec![gauge; 201]), "measurements: must be a list of 0 to 200"),
        (
            "/permeability",
            json!({"kind": "constant", "value": 1}),
            "measurements: need a random soil",
        ),
        ("/permeability/log_variance", json!(0), "measurements: need a random soil"),
        ("/permeability", json!({"generator": {"kind": "kraichnan"}}), "permeability.generator"),
        ("/flow", json!({"wells": [{"at": [0.194, 0.25], "rate": -1}]}), "give the well a radius"),
    ] {
        let mut json = nine_heads(json!({}));
        *json.pointer_mut(pointer).unwrap() = value;
        let error = Scenario::from_json(&json.to_string()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
    }
}
