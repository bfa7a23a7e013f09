//! Files written by released versions must keep opening. Never rewrite those in `formats/`.
#![cfg(not(target_arch = "wasm32"))]

use seepage::{Run, Scenario, Stop, WarningKind};
use serde_json::{Value, json};

fn stored_estimate() -> f64 {
    serde_json::from_slice::<Value>(include_bytes!("formats/result-v1.json")).unwrap()["estimate"]
        .as_f64()
        .unwrap()
}

#[test]
fn a_result_of_version_1_repeats() {
    let repeated = seepage::run(
        &Scenario::from_file_contents(include_bytes!("formats/result-v1.json")).unwrap(),
    )
    .unwrap();
    assert!((repeated.report.estimate - stored_estimate()).abs() < 1e-7);
}

#[test]
fn a_scenario_and_checkpoint_of_version_1_resume() {
    let scenario =
        Scenario::from_file_contents(include_bytes!("formats/scenario-v1.json")).unwrap();
    let result = Run::resume(&scenario, include_bytes!("formats/checkpoint-v1.bin"))
        .unwrap()
        .result()
        .unwrap();
    assert_eq!(result.report.estimate, stored_estimate());
    assert_eq!(
        (result.map.unwrap().concentration.mean.len(), result.distributions[0].exceedance.len()),
        (16, 1)
    );
}

#[test]
fn a_checkpoint_saved_in_mid_run_by_0_2_0_goes_on() {
    let scenario = Scenario::from_json(include_str!("formats/mid-run-v1.json")).unwrap();
    let saved = include_bytes!("formats/mid-run-v1.bin");
    let mut run = Run::resume(&scenario, saved).unwrap();
    let so_far = run.report().unwrap();
    assert!(so_far.progress.is_some() && so_far.estimate == 0.361540454493732);
    // Its samples are the ones that a new run draws.
    let resumed = run.finish().unwrap();
    let [new, resumed] = [seepage::run(&resumed.scenario).unwrap().report, resumed.report];
    assert!(resumed.converged && (resumed.estimate - new.estimate).abs() < 1e-7);
}

#[test]
fn a_pilot_run_that_a_deadline_cut_short_in_0_2_0_goes_on() {
    let scenario = Scenario::from_json(include_str!("formats/cut-pilot-v1.json")).unwrap();
    let scenario = scenario.with_stop(Stop::Rmse(0.02)).unwrap();
    let mut run = Run::resume(&scenario, include_bytes!("formats/cut-pilot-v1.bin")).unwrap();
    let report = run.finish().unwrap().report;
    assert!(report.converged && (report.estimate - 0.314).abs() < 0.06);
}

#[test]
fn a_checkpoint_whose_samples_have_changed_shows_its_result_and_stays_as_it_is() {
    let scenario = Scenario::from_json(include_str!("formats/thin-wall-v1.json")).unwrap();
    let saved = include_bytes!("formats/thin-wall-v1.bin");
    let mut run = Run::resume(&scenario, saved).unwrap();
    let result = run.finish().unwrap();
    // The wall was lost, and the true discharge is about 0.016.
    let report = &result.report;
    assert!(
        (report.estimate - 1.0).abs() < 0.1 && report.warnings[0].contains("thinner than a cell")
    );
    assert_eq!((report.converged, report.confidence_interval, result.numerics), (false, None, 1));
    assert_eq!(report.warning_kinds, [WarningKind::Outdated]);
    assert!(run.retarget(Stop::Rmse(1e-3)).is_err() && run.checkpoint() == saved);
}

/// Its raster is resolved on every level, and 0.2.0 took one time step where today more are chosen.
#[test]
fn an_old_checkpoint_keeps_its_steps_and_goes_on_where_the_change_misses_its_samples() {
    let scenario = Scenario::from_json(include_str!("formats/long-flush-v1.json")).unwrap();
    assert!(!scenario.to_json().contains("\"steps\":1}"));
    let mut saved = include_bytes!("formats/long-flush-v1.bin").to_vec();
    // The second time it has been saved by this version.
    for _ in 0..2 {
        let mut run = Run::resume(&scenario, &saved).unwrap();
        let result = run.finish().unwrap();
        assert!(result.report.converged && result.scenario.to_json().contains("\"steps\":1}"));
        saved = run.checkpoint();
    }
}

#[test]
fn a_preset_goes_on_from_0_2_0_with_the_method_that_it_had() {
    let preset = Scenario::preset("l-shape").unwrap().with_stop(Stop::Rmse(0.03)).unwrap();
    let mut run = Run::resume(&preset, include_bytes!("formats/l-shape-v1.bin")).unwrap();
    let result = run.finish().unwrap();
    let scenario: Value = serde_json::from_str(&result.scenario.to_json()).unwrap();
    assert!(result.report.converged && scenario["transport"].get("velocity").is_none());
    assert_eq!(
        [&scenario["transport"]["steps"], &scenario["estimator"]["method"]],
        [&json!(2), &json!("mlmc")]
    );
}

#[test]
fn a_checkpoint_of_version_3_gives_its_smoothed_map() {
    let saved: Value = serde_json::from_slice(include_bytes!("formats/smoothed-v3.json")).unwrap();
    let scenario = Scenario::from_json(&saved["scenario"].to_string()).unwrap();
    let run = Run::resume(&scenario, include_bytes!("formats/smoothed-v3.bin")).unwrap();
    assert_eq!(json!(run.result().unwrap().map.unwrap().concentration.mean), saved["map"]["mean"]);
    let repeated =
        Scenario::from_file_contents(include_bytes!("formats/smoothed-v3.json")).unwrap();
    let estimate = seepage::run(&repeated).unwrap().report.estimate;
    assert!((estimate - saved["estimate"].as_f64().unwrap()).abs() < 1e-7);
}

#[test]
fn a_checkpoint_of_version_2_goes_on() {
    let scenario = Scenario::from_json(include_str!("formats/thin-wall-v1.json")).unwrap();
    let mut run = Run::resume(&scenario, include_bytes!("formats/thin-wall-v2.bin")).unwrap();
    let report = run.finish().unwrap().report;
    assert!(report.converged && (report.estimate - 0.016).abs() < 0.002);
}

/// Goes on from a checkpoint that 0.4.0 saved in mid-run. Gives the distance from the estimate that
/// 0.4.0 ended with, over its RMSE.
fn distance_after_resuming(ending: &Value, checkpoint: &[u8]) -> f64 {
    let scenario = Scenario::from_json(&ending["scenario"].to_string()).unwrap();
    let mut run = Run::resume(&scenario, checkpoint).unwrap();
    assert!(run.report().unwrap().progress.is_some());
    let report = run.finish().unwrap().report;
    assert!(report.converged, "{:?}", report.warnings);
    let [estimate, rmse] = ["estimate", "rmse"].map(|key| ending[key].as_f64().unwrap());
    (report.estimate - estimate).abs() / rmse
}

#[test]
fn checkpoints_saved_in_mid_run_by_0_4_0_end_as_it_would_have() {
    let parsed = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    // In some of its soils the limit is never passed. Today's plan takes other counts.
    let arrival = parsed(include_str!("formats/arrival-v3.json"));
    assert!(distance_after_resuming(&arrival, include_bytes!("formats/arrival-v3.bin")) < 0.1);

    // Rain's quantiles ask for more samples than they did.
    let mut rain = parsed(include_str!("formats/rain-v3.json"));
    let checkpoint = include_bytes!("formats/rain-v3.bin");
    assert!(distance_after_resuming(&rain, checkpoint) < 0.5);
    rain["scenario"]["outputs"]["quantiles"] = Value::Array(Vec::new());
    assert!(distance_after_resuming(&rain, checkpoint) < 1e-4);
}

/// Its well is off the vertices, and was spread over other cells in 0.4.0.
#[test]
fn a_checkpoint_of_0_4_0_with_a_capture_map_shows_its_map() {
    let ending: Value = serde_json::from_str(include_str!("formats/capture-v3.json")).unwrap();
    let scenario = Scenario::from_json(&ending["scenario"].to_string()).unwrap();
    let run = Run::resume(&scenario, include_bytes!("formats/capture-v3.bin")).unwrap();
    let result = run.result().unwrap();
    assert_eq!(result.report.warning_kinds, [WarningKind::Outdated]);
    assert!(result.report.warnings[0].contains("a well is now spread"));
    let distance = (result.report.estimate - ending["estimate"].as_f64().unwrap()).abs();
    assert!(distance < 3.0 * result.report.standard_error.unwrap());
    assert!(result.capture_map.unwrap().chance.mean.iter().any(|&chance| chance > 0.9));
}
