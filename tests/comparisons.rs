//! Two scenarios in the same soils, through the command.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod common;

use common::{assert_close, assert_refused, folder_with, printed, result};
use serde_json::{Value, json};

fn flow_cell() -> Value {
    json!({
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "quantity": {"kind": "discharge", "boundary": "right"},
        "estimator": {"coarsest_level": 3, "samples": [200, 40, 16]}
    })
}

fn with(mut json: Value, pointer: &str, value: Value) -> Value {
    let keys = pointer.split('/').skip(1);
    *keys.fold(&mut json, |json, key| &mut json[key]) = value;
    json
}

fn steeper(json: &Value) -> Value {
    with(json.clone(), "/flow/boundary/left/head", json!(1.1))
}

fn compared(baseline: &Value, scenario: Value) -> Value {
    result(with(scenario, "/baseline", baseline.clone()), "run s.json")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_tenth_more_head_gives_a_tenth_more_in_every_soil() {
    let folder = folder_with(steeper(&flow_cell()).to_string().as_bytes());
    std::fs::write(folder.path().join("a.json"), flow_cell().to_string()).unwrap();
    let (found, _) = printed(&folder, "compare a.json s.json");
    let [difference, before, after] = [0, 1, 2].map(|k| &found["quantities"][k]);
    assert_eq!(before["estimate"], result(flow_cell(), "run s.json")["estimate"]);
    assert_close(&after["estimate"], 1.1 * number(&before["estimate"]), 1e-7);
    for key in ["estimate", "standard_error"] {
        assert_close(&difference[key], 0.1 * number(&before[key]), 1e-5);
    }
    let chances = ["lower", "higher"].map(|key| number(&found["comparison"][key]["probability"]));
    assert_eq!((chances, &found["comparison"]["paired"]), ([0.0, 1.0], &json!(true)));
    assert!(number(&found["distributions"][0]["quantiles"][0]["x"]) > 0.0);
    // The result file repeats the comparison, and a checkpoint goes on with it.
    assert_eq!(result(found.clone(), "run s.json")["quantities"], found["quantities"]);
    for _ in 0..2 {
        let (again, _) = printed(&folder, "run s.json --baseline a.json --checkpoint c");
        assert_eq!(again["quantities"], found["quantities"]);
    }
    assert_refused(folder.path(), "run s.json --checkpoint c", 2, "baseline differs");
}

#[test]
fn other_cells_and_shared_laws_keep_the_soil() {
    let law = json!([{"input": "permeability.log_mean", "normal": [0, 1]}]);
    let baseline = with(flow_cell(), "/uncertain", law);
    let mut finer = with(baseline.clone(), "/domain/cells", json!([2, 2]));
    let laws = finer["uncertain"].as_array_mut().unwrap();
    laws.insert(0, json!({"input": "flow.boundary.left.head", "uniform": [1.0999, 1.1001]}));
    let found = compared(&baseline, finer);
    assert_close(&found["estimate"], 0.1 * number(&found["quantities"][1]["estimate"]), 1e-3);
}

#[test]
fn a_law_goes_with_its_well_and_one_that_misleads_gets_a_warning() {
    let [idle, well] =
        [(0.2, -1e-9), (0.6, -0.2)].map(|(x, rate)| json!({"at": [x, 0.5], "rate": rate}));
    let site = |wells: Value, number: Option<usize>| {
        let law = |k| json!({"input": format!("flow.wells.{k}.rate"), "uniform": [-0.3, -0.1]});
        with(
            with(flow_cell(), "/flow/wells", wells),
            "/uncertain",
            number.map(law).into_iter().collect(),
        )
    };
    let (baseline, less) =
        (site(json!([idle, well]), Some(1)), with(well.clone(), "/rate", json!(-0.15)));
    let renumbered = compared(&baseline, site(json!([well]), Some(0)));
    assert!(number(&renumbered["quantities"][0]["variance"]) < 1e-12);
    assert!(!renumbered["warnings"].to_string().contains("law"), "{}", renumbered["warnings"]);
    for (scenario, words) in [
        (
            site(json!([well]), None),
            "Only one of the two scenarios has a law for flow.wells.1.rate",
        ),
        (site(json!([idle, less]), Some(1)), "from -0.2 to -0.15 has no effect"),
        (site(json!([idle, well]), Some(0)), "flow.wells[0].rate has no effect: the law"),
    ] {
        let said = compared(&baseline, scenario)["warnings"].to_string();
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn the_baselines_measurements_condition_both() {
    let gauge = json!([{"kind": "discharge", "boundary": "right", "value": 2, "error": 0.01}]);
    let baseline = with(flow_cell(), "/measurements", gauge);
    for scenario in [steeper(&baseline), steeper(&flow_cell())] {
        let found = compared(&baseline, scenario);
        assert_close(&found["estimate"], 0.2, 0.005);
        assert_close(&found["measurements"][0]["posterior_range"][0], 1.98, 0.005);
    }
}

#[test]
fn scenarios_that_cannot_share_a_soil_say_so_and_have_no_distribution() {
    let gauge = json!([{"kind": "head", "at": [0.5, 0.5], "value": 0.6, "error": 0.05}]);
    for (pointer, value, words) in [
        ("/permeability/covariance/length", json!([0.3, 0.3]), "their covariances"),
        ("/permeability/boreholes", json!([[0.5, 0.5, 2]]), "their boreholes"),
        ("/domain/size", json!([1, 1.5]), "their domains"),
        ("/measurements", gauge, "their measurements"),
    ] {
        let other = with(flow_cell(), pointer, value);
        for found in [compared(&flow_cell(), other.clone()), compared(&other, flow_cell())] {
            assert!(found["warnings"].to_string().contains(words), "{}", found["warnings"]);
            assert_eq!(
                found["comparison"],
                json!({"paired": false, "lower": null, "higher": null})
            );
            assert_eq!(found["distributions"][0]["cdf"], json!([]));
        }
    }
}

#[test]
fn a_known_soil_is_compared_with_every_random_one() {
    let known = with(flow_cell(), "/permeability", json!({"kind": "constant", "value": 1}));
    // By duality, half of the soils pass more than the median one.
    for found in [compared(&flow_cell(), known.clone()), compared(&known, flow_cell())] {
        assert_close(&found["comparison"]["lower"]["probability"], 0.5, 0.3);
    }
}

#[test]
fn other_statistics_make_other_soils_of_the_same_measurements() {
    let gauge = json!([{"kind": "discharge", "boundary": "right", "value": 2, "error": 0.01}]);
    let baseline = with(flow_cell(), "/measurements", gauge);
    let found = compared(&baseline, with(baseline.clone(), "/permeability/log_mean", json!(0.5)));
    assert!(found["comparison"]["paired"] == false && number(&found["estimate"]).abs() < 0.01);
}

#[test]
fn a_time_that_never_comes_counts_as_the_longest() {
    let mut baseline = flow_cell();
    baseline["transport"] = json!({"initial": {"x": [0.1, 0.3], "y": [0, 1]}, "end_time": 0.5});
    baseline["quantity"] = json!({"kind": "arrival-time", "at": [0.8, 0.5], "limit": 0.3});
    let found = compared(&baseline, with(baseline.clone(), "/flow/boundary/left/head", json!(2)));
    let never = |k: usize| number(&found["quantities"][k]["never"]["probability"]);
    assert!(never(1) > 0.1 && number(&found["estimate"]) < 0.0, "{}", found["quantities"]);
    assert!((number(&found["comparison"]["lower"]["probability"]) + never(2) - 1.0).abs() < 0.1);
    assert!(found["warnings"].to_string().contains("the change is the mean over the others"));
    assert_eq!(found["distributions"][0]["cdf"], json!([]));
}

#[test]
fn a_wall_that_has_moved_by_less_than_a_cell_has_no_error_bar() {
    let wall = |x: f64| json!([{"points": [[x, 0], [x, 0.7]], "radius": 1e-4, "factor": 1e-6}]);
    let [before, after] = [0.5, 0.502].map(|x| with(flow_cell(), "/permeability/strokes", wall(x)));
    let found = compared(&before, after);
    assert!(found["rmse"].is_null() && found["warnings"].to_string().contains("has moved"));
}

#[test]
fn a_sweep_compares_each_value_with_the_scenario() {
    let line = "sweep s.json --input flow.boundary.left.head --values 0.5,1.1,1";
    let points = &result(flow_cell(), line)["points"];
    let alone = compared(&flow_cell(), steeper(&flow_cell()));
    assert_eq!(points[1]["result"]["quantities"], alone["quantities"]);
    assert_close(&points[0]["result"]["estimate"], -5.0 * number(&alone["estimate"]), 1e-6);
    let own = &points[2]["result"];
    assert!(own["estimate"] == 0.0 && own["standard_error"] == 0.0);
    assert!(!own["warning_kinds"].to_string().contains("no-spread"));
}

#[test]
fn what_cannot_be_compared_is_refused_by_name() {
    let folder = folder_with(with(flow_cell(), "/baseline", flow_cell()).to_string().as_bytes());
    for (line, words) in [
        ("compare rain flow-cell", "so they cannot be compared"),
        ("compare flow-cell s.json", "a comparison cannot be compared again"),
        ("solve s.json --level 2", "baseline: makes this a comparison"),
        ("run s.json --output map.csv", "which has no maps"),
        ("sweep rain --input transport.porosity --values 0.5,1.2", "at 1.2: transport.porosity"),
        ("sweep rain --input flow.wells.0.rate --values 1", "has no number flow.wells.0.rate"),
        ("sweep rain --input transport.porsity --values 1", "did you mean \"porosity\""),
    ] {
        assert_refused(folder.path(), line, 2, words);
    }
}
