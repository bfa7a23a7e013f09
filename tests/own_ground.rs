//! Users' own meshes, rasters, boreholes and units, through the command.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod common;

use common::{assert_close, command, folder_with, made_up, parsed, public_data, result};
use serde_json::{Value, json};
use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use tempfile::{TempDir, tempdir};

fn written(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn flow_cell(from: &str, to: &str, tolerance: f64) -> Value {
    json!({
        "flow": {"boundary": {from: {"head": 1}, to: {"head": 0}}, "tolerance": tolerance},
        "quantity": {"kind": "discharge", "boundary": to}
    })
}

/// A section of 100 × 20 values in Eclipse's format, and a map of 60 × 220 as the first column of a
/// table. `discharges` are NGSolve's for each, with one rectangle a pixel and with four.
fn assert_ngsolves_discharges(
    section: &Path,
    layer: &Path,
    discharges: [f64; 4],
    most_iterations: u64,
) {
    let mut first = flow_cell("left", "right", 1e-10);
    first["domain"] = json!({"size": [2500, 50], "cells": [25, 5]});
    first["permeability"] = json!({"file": section, "shape": [100, 20]});
    let mut second = flow_cell("bottom", "top", 1e-10);
    second["domain"] = json!({"size": [1200, 2200], "cells": [15, 55]});
    second["permeability"] =
        json!({"file": layer, "shape": [60, 220], "column": 1, "bottom_first": true});
    let solves = [(&first, 2), (&first, 3), (&second, 2), (&second, 3)];
    for ((scenario, level), discharge) in solves.into_iter().zip(discharges) {
        let solution = result(scenario.clone(), &format!("solve s.json --level {level}"));
        println!(
            "level {level}: {} in {} iterations",
            solution["quantity"], solution["iterations"]
        );
        assert_close(&solution["quantity"], discharge, 1e-7);
        assert!(solution["iterations"].as_u64().unwrap() <= most_iterations);
    }
}

#[test]
#[ignore = "needs the public data in SEEPAGE_DATA"]
fn spe10_gives_ngsolves_discharges_in_few_iterations() {
    let [section, layer] = ["spe10/model1.inc", "spe10/model2-layer37.csv"].map(public_data);
    assert_ngsolves_discharges(
        &section,
        &layer,
        [2.39291252, 2.49573080, 1.86182913, 2.02029777],
        80,
    );
}

#[test]
fn made_up_rough_ground_gives_ngsolves_discharges() {
    let folder = tempdir().unwrap();
    let section: Vec<String> = made_up::patches([100, 20], [10, 1]).collect();
    let section = written(&folder, "section.inc", &format!("PERMX\n{}\n/\n", section.join("\n")));
    let layer: String = made_up::patches([60, 220], [3, 11]).map(|k| k + ",1,1\n").collect();
    let layer = written(&folder, "layer.csv", &layer);
    assert_ngsolves_discharges(
        &section,
        &layer,
        [0.79311232, 0.89322200, 0.084058075, 0.097599905],
        400,
    );
}

fn assert_runs_and_keeps_its_mass(path: &Path) {
    let mut scenario = parsed(command(Path::new("."), "import rain").arg(path).output().unwrap());
    scenario["permeability"]["anisotropy"] = json!([[1, 0.9], [0.9, 1]]);
    scenario["quantity"] = json!({"kind": "mass"});
    scenario["outputs"]["quantities"] = json!([{"kind": "mass-fraction"}, {"kind": "outflow"}]);
    scenario["estimator"] = json!({"coarsest_level": 0, "samples": [20, 10]});
    let run = result(scenario, "run s.json");
    let [mass, fraction, outflow] =
        [0, 1, 2].map(|k| run["quantities"][k]["estimate"].as_f64().unwrap());
    assert_close(&json!(mass + outflow), mass / fraction, 1e-10);
}

#[test]
#[ignore = "needs the public data in SEEPAGE_DATA"]
fn every_example_mesh_opens_and_runs_and_keeps_its_mass() {
    for name in ["annulus", "cylinder_stokes", "internal", "mixedtriquad", "square"] {
        assert_runs_and_keeps_its_mass(&public_data(&format!("gmsh/{name}.msh")));
    }
}

#[test]
fn a_made_up_mesh_runs_and_keeps_its_mass_with_names_or_without() {
    let (folder, named) = (tempdir().unwrap(), made_up::annulus(11, 3));
    let names = named.find("$PhysicalNames").unwrap()..named.find("$Nodes").unwrap();
    for text in [&named, &named.replace(&named[names], "")] {
        assert_runs_and_keeps_its_mass(&written(&folder, "ring.msh", text));
    }
}

fn assert_radial_flow(path: &Path) {
    let mut scenario = flow_cell("inter", "exter", 1e-10);
    (scenario["domain"], scenario["permeability"]) =
        (json!({"file": path}), json!({"kind": "constant", "value": 1}));
    let boundaries = &result(scenario.clone(), "show s.json")["domain"]["boundaries"];
    // A regular n-gon in a circle of radius r acts from outside like one of radius r·outer(n), and
    // from inside like one of r·inner(n); both are classical conformal radii.
    let [hole, rim] =
        ["inter", "exter"].map(|name| boundaries[name].as_array().unwrap().len() as f64);
    let gamma = libm::tgamma;
    let outer = |n: f64| gamma(1.0 + 1.0 / n) / (gamma(1.0 + 2.0 / n) * gamma(1.0 - 1.0 / n));
    let inner = |n: f64| gamma(1.0 - 1.0 / n) / (gamma(1.0 + 1.0 / n) * gamma(1.0 - 2.0 / n));
    let (circles, polygons) = (TAU / 5.0_f64.ln(), TAU / (5.0 * inner(rim) / outer(hole)).ln());
    let discharges = [1, 3, 5].map(|level| {
        result(scenario.clone(), &format!("solve s.json --level {level}"))["quantity"]
            .as_f64()
            .unwrap()
    });
    println!("{discharges:?} against {polygons} for the polygons and {circles} for the circles");
    assert!(
        discharges.is_sorted()
            && (discharges[2] - polygons).abs() < 1e-3 * polygons
            && (polygons - circles).abs() < 0.04 * circles
    );
}

#[test]
#[ignore = "needs the public data in SEEPAGE_DATA"]
fn the_annulus_approaches_radial_flow() {
    assert_radial_flow(&public_data("gmsh/annulus.msh"));
}

#[test]
fn a_made_up_annulus_approaches_radial_flow() {
    assert_radial_flow(&written(&tempdir().unwrap(), "ring.msh", &made_up::annulus(13, 4)));
}

#[test]
fn a_sheet_pile_through_half_the_layer_passes_half_the_head() {
    // In an endless layer, conformal mapping gives exactly ½.
    let (columns, width) = (16, 8.0);
    let node = |i: usize, j: usize| j * (columns + 1) + i;
    let mut vertices: Vec<[f64; 2]> = (0..3 * (columns + 1))
        .map(|p| {
            [(p % (columns + 1)) as f64 * width / columns as f64, (p / (columns + 1)) as f64 / 2.0]
        })
        .collect();
    vertices.push([width / 2.0, 1.0]);
    let top_left = |i: usize, j: usize| {
        if (i, j) == (columns / 2, 1) { vertices.len() - 1 } else { node(i, j + 1) }
    };
    let cells = (0..2 * columns).map(|p| (p % columns, p / columns));
    let triangles: Vec<_> = cells
        .flat_map(|(i, j)| {
            [
                [node(i, j), node(i + 1, j), node(i + 1, j + 1)],
                [node(i, j), node(i + 1, j + 1), top_left(i, j)],
            ]
        })
        .collect();
    let picks = json!([
        {"name": "up", "x": [0, 4], "y": [0.99, 1]},
        {"name": "down", "x": [4, 8], "y": [0.99, 1]}
    ]);
    let mut scenario = flow_cell("up", "down", 1e-10);
    scenario["domain"] =
        json!({"kind": "mesh", "vertices": vertices, "triangles": triangles, "picks": picks});
    scenario["permeability"] = json!({"kind": "constant", "value": 1});
    let [coarse, fine] = [4, 5].map(|level| {
        result(scenario.clone(), &format!("solve s.json --level {level}"))["quantity"]
            .as_f64()
            .unwrap()
    });
    // The pile's tip makes the error first order.
    assert_close(&json!(2.0 * fine - coarse), 0.5, 5e-4);
}

#[test]
fn physical_units_and_map_coordinates_give_the_same_answer() {
    let in_units = |[x0, y0]: [f64; 2], length: f64, k: f64, datum: f64, porosity: f64| {
        let at = |x: f64, y: f64| [x0 + x * length, y0 + y * length];
        let ([left, low], [right, high]) = (at(0.25, 0.7), at(0.75, 0.9));
        let wall = [at(0.2, 0.4), at(0.55, 0.3)];
        json!({
            "domain": {"size": [length, length], "origin": [x0, y0]},
            "permeability": {
                "log_mean": k.ln(),
                "covariance": {"length": [0.2 * length, 0.2 * length]},
                "boreholes": [[at(0.3, 0.6)[0], at(0.3, 0.6)[1], 4.0 * k]],
                "strokes": [
                    {"points": wall, "radius": 0.0437 * length, "factor": 0.01}
                ]
            },
            "flow": {
                "boundary": {"top": {"head": datum + 1.0}, "bottom": {"head": datum}},
                "tolerance": 1e-12,
                "wells": [
                    {"at": at(0.5, 0.5), "rate": -0.3 * k},
                    {"at": at(0.81, 0.33), "rate": 0.1 * k}
                ]
            },
            "transport": {
                "initial": {"x": [left, right], "y": [low, high]},
                "porosity": porosity,
                "end_time": 0.6 * porosity * length * length / k
            }
        })
    };
    let unit = result(in_units([0.0; 2], 1.0, 1.0, 0.0, 1.0), "solve s.json --level 5");
    let physical = result(
        in_units([512_345.6, 5_432_109.8], 3000.0, 1e-12, 850.0, 0.25),
        "solve s.json --level 5",
    );
    let number = |value: &Value| value.as_f64().unwrap();
    assert!((0.1..0.9).contains(&number(&unit["quantity"])));
    assert_close(&physical["quantity"], number(&unit["quantity"]), 1e-7);
    assert_close(&physical["mass"], 0.25 * 9e6 * number(&unit["mass"]), 1e-7);
    assert_close(&json!(number(&unit["mass"]) + number(&unit["outflow"])), 0.1, 1e-12);
    assert_close(
        &json!(number(&physical["discharge"]["top"]) + number(&physical["discharge"]["bottom"])),
        -0.2e-12,
        1e-9,
    );
}

#[test]
fn a_painted_wall_conducts_as_its_harmonic_mean() {
    let mut scenario = flow_cell("left", "right", 1e-12);
    let wall =
        |factor: f64| json!({"points": [[0.5, -1], [0.5, 2]], "radius": 0.125, "factor": factor});
    scenario["permeability"] =
        json!({"kind": "constant", "value": 2, "strokes": [wall(50.0), wall(0.1)]});
    assert_close(
        &result(scenario, "solve s.json --level 4")["quantity"],
        2.0 / (0.75 + 0.25 / 0.1),
        1e-10,
    );
}

#[test]
fn boreholes_pin_the_soil_and_pass_the_consistency_check() {
    let mut scenario = flow_cell("left", "right", 1e-8);
    scenario["quantity"]["kind"] = "log-discharge".into();
    scenario["estimator"] = json!({"coarsest_level": 1, "samples": [4000, 4000, 2000, 1000, 500]});
    let free = result(scenario.clone(), "run s.json");
    let holes: Vec<_> = (0..16)
        .map(|p| json!([0.1 + 0.26 * f64::from(p % 4), 0.13 + 0.25 * f64::from(p / 4), 3]))
        .collect();
    scenario["permeability"] = json!({"boreholes": holes, "measurement_error": 0.1});
    let pinned = result(scenario, "run s.json");
    assert!(!pinned["warning_kinds"].as_array().unwrap().contains(&json!("boreholes")));
    assert!(
        pinned["levels"].as_array().unwrap()[1..]
            .iter()
            .all(|level| level["consistency"].as_f64().unwrap() < 1.0)
    );
    let variance = |run: &Value| run["quantities"][0]["variance"].as_f64().unwrap();
    assert!(
        variance(&pinned) < 0.3 * variance(&free)
            && (0.7..3.0_f64.ln()).contains(&pinned["estimate"].as_f64().unwrap())
    );
}

#[test]
fn a_file_of_boreholes_supplies_a_mean_that_is_left_out_and_contradicts_a_wrong_one() {
    let run = |soil: Value| {
        let mut scenario = flow_cell("left", "right", 1e-8);
        (scenario["permeability"], scenario["estimator"]) = (soil, json!({"relative_rmse": 0.03}));
        scenario["permeability"]["boreholes"] = json!({"file": "holes.csv"});
        let folder = folder_with(scenario.to_string().as_bytes());
        let holes = "x,y,k\n0.2,0.25,1.2e-5\n0.75,0.2,0.8e-5\n0.5,0.5,2e-5\n0.25,0.8,0.5e-5\n0.8,\
                     0.75,1.1e-5";
        std::fs::write(folder.path().join("holes.csv"), holes).unwrap();
        parsed(command(folder.path(), "run s.json --json").output().unwrap())
    };
    let supplied = run(json!({}));
    assert_close(&supplied["estimate"], 1.02e-5, 0.1);
    assert_eq!(supplied["warnings"], json!([]));
    assert_eq!(run(json!({"log_mean": 0}))["warning_kinds"], json!(["boreholes"]));
}

#[test]
fn written_tables_hold_the_solution_and_the_map() {
    let folder = folder_with(
        br#"{"quantity": {"kind": "mass"}, "outputs": {"map": [4, 2]},
             "estimator": {"coarsest_level": 2, "samples": [20, 20]}}"#,
    );
    let column_sum = |name: &str, weight: fn(&[f64]) -> f64| {
        let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
        json!(
            text.lines()
                .skip(1)
                .map(|line| weight(
                    &line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()
                ))
                .sum::<f64>()
        )
    };
    let solution = parsed(
        command(folder.path(), "solve s.json --level 3 --output cells.csv --json")
            .output()
            .unwrap(),
    );
    assert_close(
        &column_sum("cells.csv", |row| row[2] * row[8]),
        solution["mass"].as_f64().unwrap(),
        1e-12,
    );
    let run =
        parsed(command(folder.path(), "run s.json --output map.csv --json").output().unwrap());
    assert_close(
        &column_sum("map.csv", |row| row[2] / 8.0),
        run["estimate"].as_f64().unwrap(),
        1e-12,
    );
}

#[test]
fn units_head_every_column_and_each_map_gets_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = json!({
        "units": {"length": "m", "time": "d", "concentration": "µg/L"},
        "flow": {"wells": [{"at": [0.5, 0.5], "rate": -1}]},
        "quantity": {"kind": "travel-time", "from": [0.5, 0.9]},
        "outputs": {"map": [2, 2], "capture_map": {"well": 0, "time": 0.1, "pixels": [3, 1]}},
        "estimator": {"coarsest_level": 3, "samples": [20]}
    });
    std::fs::write(folder.path().join("s.json"), scenario.to_string()).unwrap();
    let run = |line: &str| {
        String::from_utf8(command(folder.path(), line).output().unwrap().stdout).unwrap()
    };
    let read = |name: &str| {
        String::from_utf8_lossy(&std::fs::read(folder.path().join(name)).unwrap()).into_owned()
    };
    assert!(
        run("run s.json --output map.csv")
            .starts_with("Expected travel time from (0.5, 0.9) [d]: ")
    );
    assert!(read("map.csv").starts_with("x [m],y [m],mean [µg/L],"));
    assert!(read("map-capture.csv").starts_with("x [m],y [m],mean,"));
    assert_eq!(read("map-capture.csv").lines().count(), 4);
    for (name, heading) in [("soil.vtu", "Name=\"flux [m/d]\""), ("soil.npy", "NUMPY\u{3}")] {
        run(&format!("solve s.json --level 1 --output {name}"));
        assert!(read(name).contains(heading) && read(name).contains("concentration [µg/L]"));
    }
}
