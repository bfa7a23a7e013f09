//! `seepage study`, as a user runs it.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod common;

use common::{assert_refused, command, folder_with, result};
use serde_json::{Value, json};

const QUICK: [&str; 4] = [
    "upscaling --level 4 --samples 3 --modes 50",
    "multigrid --method gap-m1,CN-CP --variance 2 --level 4 --samples 3 --modes 50",
    "perturbed --tolerance 0.2",
    "random-flux --preset brake --cells 8 --samples 90",
];

fn untimed(value: Value) -> Value {
    match value {
        Value::Object(fields) => {
            let kept = fields.into_iter().filter(|(key, _)| !key.ends_with("seconds"));
            kept.map(|(key, value)| (key, untimed(value))).collect()
        }
        Value::Array(items) => items.into_iter().map(untimed).collect(),
        other => other,
    }
}

fn study(line: &str) -> Value {
    untimed(result(json!({}), &format!("study {line}")))
}

#[test]
fn a_seed_fixes_each_study_on_any_number_of_threads() {
    for line in QUICK {
        let [single, several, mut reseeded] = ["--threads 1", "--threads 3", "--seed 2"]
            .map(|option| study(&format!("{line} {option}")));
        assert_eq!(single, several, "{line}");
        reseeded["settings"]["seed"] = 1.into();
        assert_ne!(single, reseeded, "{line}");
    }
}

#[test]
fn the_contracts_fields_are_there() {
    let [_, multigrid, perturbed, flux] = QUICK.map(study);
    assert!(
        multigrid["rate"].as_f64().is_some_and(|rate| 0.0 < rate && rate < 0.5)
            && multigrid["diverged"] == 0
    );
    let tables = [
        (&perturbed["cdf"], ["x", "estimate", "bound", "direct"]),
        (&flux["profile"], ["depth", "computed", "simulated", "standard_error"]),
    ];
    for (rows, keys) in tables {
        let rows = rows.as_array().unwrap();
        assert!(
            rows.len() > 8 && rows.iter().all(|row| keys.iter().all(|&key| row[key].is_number()))
        );
    }
}

#[test]
fn people_get_tables_and_are_told_of_divergence() {
    let diverging = "multigrid --method MGG-M1 --medium laminate --level 5";
    let words = ["migdal-kadanoff", "CN-CP", "truncation", "fails nearer the surface", "1 of 1"];
    for (line, word) in QUICK.into_iter().chain([diverging]).zip(words) {
        let output = command(folder_with(b"").path(), &format!("study {line}")).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success() && text.contains(word) && !text.contains("NaN"), "{text}");
    }
}

#[test]
fn bad_settings_are_named() {
    let folder = folder_with(b"");
    for (line, words) in [
        ("multigrid --variance -1", "variance: must be a number from 0 to 25, not -1"),
        ("multigrid --variance nan", "variance: must be a number"),
        ("multigrid --method XYZ", "method: there is no \"XYZ\""),
        ("multigrid --samples 0", "samples: must be a whole number from 1"),
        ("multigrid --threads 0", "threads"),
        ("perturbed --perturbation 2", "positive coefficient"),
        ("random-flux --preset brakes", "did you mean \"brake\""),
        ("tables --seed 0.5", "seed"),
    ] {
        assert_refused(folder.path(), &format!("study {line}"), 2, words);
    }
}
