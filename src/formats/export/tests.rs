use super::export_maps;
use crate::formats::import::{ImportOptions, Purpose, import};
use crate::scenario::Scenario;
use serde_json::{Value, json};

/// A well that draws a disc of this radius from the middle of a square without one corner.
const RADIUS: f64 = 100.0;

fn site() -> Scenario {
    let (held, rate) = (json!({"head": 3}), -std::f64::consts::PI * RADIUS * RADIUS);
    let json = json!({
        "units": {"length": "m", "epsg": 25832},
        "domain": {
            "size": [1000, 1000], "cells": [4, 4], "origin": [5e5, 6e6],
            "active": ["0111", "1111", "1111", "1111"]
        },
        "permeability": {"kind": "constant", "value": 1e5},
        "flow": {
            "boundary": {"left": held, "right": held, "top": held, "bottom": held},
            "wells": [{"at": [500_500, 6_000_500], "rate": rate}]
        },
        "quantity": {"kind": "capture-area", "well": 0, "time": 1},
        "outputs": {
            "capture_map": {"well": 0, "time": 1, "pixels": [120, 100]},
            "head_map": [6, 5],
            "window": {"x": [500_150, 500_750], "y": [6_000_350, 6_000_850]}
        },
        "estimator": {"method": "mc", "level": 5, "samples": 1}
    });
    Scenario::from_value(&json).unwrap()
}

#[test]
fn a_geotiff_reads_back_in_its_place_with_no_data_outside_the_domain() {
    let (site, result) = (site(), crate::run(&site()).unwrap());
    let files = export_maps(&site, Some(&result), "zone.tif").unwrap();
    assert_eq!(Vec::from_iter(files.iter().map(|file| &file.0)), ["zone.tif", "zone-head.tif"]);
    let (rain, first) =
        (Scenario::preset("rain").unwrap(), ImportOptions { layer: Some(1), ..Default::default() });
    let absent = |_: &str| Err(crate::Error::input("absent"));
    let back = import(&rain, &files[1].1, &absent, Some(Purpose::Raster), &first)
        .unwrap()
        .scenario
        .to_value();
    assert_eq!(
        (&back["units"]["epsg"], &back["domain"]["origin"]),
        (&json!(25832), &json!([500_150.0, 6_000_350.0]))
    );
    assert_eq!(
        (&back["domain"]["size"], &back["domain"]["active"][0]),
        (&json!([600.0, 500.0]), &json!("011111"))
    );
    assert_eq!(
        back["permeability"]["values"][3][2],
        result.head_map.unwrap().values.mean[3 * 6 + 2]
    );
}

#[test]
fn the_contours_of_a_round_zone_are_circles_that_run_anticlockwise() {
    let files = export_maps(&site(), Some(&crate::run(&site()).unwrap()), "zone.geojson").unwrap();
    let [(_, bytes)] = &files[..] else { panic!("a head has no contours") };
    let layer: Value = serde_json::from_slice(bytes).unwrap();
    assert_eq!(layer["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::25832");
    let even = &layer["features"][2];
    assert_eq!(
        (&even["properties"]["chance"], &even["properties"]["well"]),
        (&json!(0.5), &json!(0))
    );
    let rings: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(even["geometry"]["coordinates"].clone()).unwrap();
    let arms = Vec::from_iter(rings[0][0].iter().map(|[x, y]| [x - 500_500.0, y - 6_000_500.0]));
    assert!(arms.iter().all(|[x, y]| (x.hypot(*y) - RADIUS).abs() < 6.0));
    let area: f64 = arms.windows(2).map(|pair| 0.5 * crate::mesh::cross(pair[0], pair[1])).sum();
    crate::testing::assert_close(area, std::f64::consts::PI * RADIUS * RADIUS, 0.02);
}

#[test]
fn a_zone_that_the_window_cuts_or_misses_says_so() {
    let (whole, north) = ([6_000_350, 6_000_850], [6_000_450, 6_001_000]);
    for (x, y, is_cut) in [
        ([500_350, 500_650], whole, false),
        ([500_450, 500_750], whole, true),
        ([500_150, 500_550], whole, true),
        ([500_150, 500_750], north, true),
        ([500_700, 500_900], whole, true),
    ] {
        let mut json = site().to_value();
        json["outputs"]["window"] = json!({"x": x, "y": y});
        (json["estimator"]["level"], json["flow"]["wells"][0]["name"]) = (3.into(), "town".into());
        let site = Scenario::from_value(&json).unwrap();
        let result = crate::run(&site).unwrap();
        assert_eq!(result.report.warning_kinds.contains(&crate::WarningKind::CutOff), is_cut);
        let (_, bytes) = &export_maps(&site, Some(&result), "zone.geojson").unwrap()[0];
        let layer: Value = serde_json::from_slice(bytes).unwrap();
        let features = layer["features"].as_array().unwrap();
        assert_eq!(features.is_empty(), x[0] == 500_700);
        for of in features.iter().map(|feature| &feature["properties"]) {
            assert!(of["cut_off"] == is_cut && of["well_name"] == "town", "{of}");
        }
    }
}

#[test]
fn a_run_in_which_every_sample_fails_writes_no_map() {
    let json = json!({
        "measurements": [{"kind": "head", "at": [0.5, 0.5], "value": -400, "error": 0.01}],
        "quantity": {"kind": "head", "at": [0.2, 0.5]},
        "outputs": {"head_map": [4, 4]}
    });
    let site = Scenario::from_value(&json).unwrap();
    let error = export_maps(&site, Some(&crate::run(&site).unwrap()), "head.tif").unwrap_err();
    assert!(error.to_string().contains("no sample honours the measurements"), "{error}");
}
