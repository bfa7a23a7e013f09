use super::*;
use crate::testing::{assert_all_close, assert_close};

pub fn studied(name: &str, settings: Value) -> Value {
    run_study(&OpenStudy::new(name, &settings, false).unwrap(), None, &|_, _| {}).unwrap()
}

pub fn refusal(name: &str, settings: Value) -> String {
    let error = OpenStudy::new(name, &settings, false).err().unwrap();
    assert!(error.is_bad_input());
    error.to_string()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// One column of a list of rows.
pub fn numbers(rows: &Value, key: &str) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| number(&row[key])).collect()
}

fn scales(report: &Value, rule: &str) -> Value {
    report["rules"].as_array().unwrap().iter().find(|row| row["rule"] == rule).unwrap()["scales"]
        .clone()
}

#[test]
fn a_reports_settings_are_the_documented_ones_and_open_again() {
    for kind in &STUDIES {
        let mut settings = OpenStudy::new(kind.name, &json!({}), false).unwrap().study.settings();
        let mut names: Vec<&str> = kind.settings().map(|setting| setting.0).collect();
        names.sort_unstable();
        assert_eq!(Vec::from_iter(settings.as_object().unwrap().keys()), names);
        let whole = settings.clone();
        settings.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        assert_eq!(OpenStudy::new(kind.name, &settings, false).unwrap().study.settings(), whole);
    }
}

#[test]
fn mistakes_are_named() {
    assert!(refusal("multigird", json!({})).contains("did you mean \"multigrid\""));
    assert!(
        refusal("multigrid", json!({"method": "GAP-M1,GAP-M3"}))
            .starts_with("method: there is no \"GAP-M3\"")
    );
    assert!(refusal("multigrid", json!({"method": ","})).starts_with("method: needs at least one"));
    assert!(
        refusal("multigrid", json!({"level": 12}))
            .starts_with("level: must be a whole number from 4 to 9")
    );
    assert!(refusal("upscaling", json!({"varience": 1})).contains("did you mean \"variance\""));
    assert!(
        refusal("upscaling", json!({"medium": "inclusion", "level": 5}))
            .starts_with("level: must be at least 6")
    );
}

#[test]
fn laminates_upscale_exactly_both_directly_and_scale_by_scale() {
    for (medium, exact) in
        [("laminate", [5.0, 0.0, 0.0, 1.8]), ("laminate-across", [1.8, 0.0, 0.0, 5.0])]
    {
        let report = studied("upscaling", json!({"medium": medium, "contrast": 9, "level": 5}));
        for rule in ["direct-nzf", "iterated-nzf"] {
            let whole: [[f64; 2]; 2] =
                serde_json::from_value(scales(&report, rule)[5]["permeability"].clone()).unwrap();
            assert_all_close(&whole.concat(), &exact, 1e-12);
            assert!(
                numbers(&scales(&report, rule), "squared_flux_error")
                    .iter()
                    .all(|&error| error < 1e-22)
            );
        }
        let miss = (3.0 / exact[0] - 1.0).powi(2);
        assert_close(number(&scales(&report, "geometric")[5]["squared_flux_error"]), miss, 1e-10);
    }
}

#[test]
fn coarse_graining_follows_the_theoretical_curve_and_keeps_the_flux() {
    let report = studied("upscaling", json!({"level": 5, "samples": 8, "modes": 300}));
    let (grained, theory) =
        (scales(&report, "direct-nzf"), numbers(&report["theory"], "permeability"));
    for (row, theory) in grained.as_array().unwrap().iter().zip(theory) {
        assert_close(number(&row["permeability"][0][0]), theory, 0.1);
    }
    // Table 5.1 at four correlation lengths: 4.6e-4, against 0.21 and 0.092.
    let error = |rule| number(&scales(&report, rule)[3]["squared_flux_error"]);
    assert!(error("direct-nzf") < 5e-3 && error("arithmetic") > 0.1 && error("harmonic") > 0.05);
}
