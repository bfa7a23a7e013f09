//! Files written by released versions must keep opening. Never rewrite those in `formats/`.
#![cfg(not(target_arch = "wasm32"))]

use seepage::{Run, Scenario, Stop};
use serde_json::Value;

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
    let [resumed, new] = [run.finish().unwrap().report, seepage::run(&scenario).unwrap().report];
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
