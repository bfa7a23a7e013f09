use super::model;
use crate::estimator::Model;
use crate::scenario::Scenario;
use serde_json::{Value, json};

/// The name and level of the finest feature, in uniform soil unless the scenario has its own.
fn finest(mut scenario: Value) -> (String, Option<u32>) {
    scenario["version"] = 1.into();
    if scenario["permeability"].get("kind").is_none() {
        scenario["permeability"]["log_variance"] = 0.into();
    }
    let model = model(scenario);
    model.guards().features.first().map_or((String::new(), Some(0)), |f| (f.name.clone(), f.level))
}

#[track_caller]
fn assert_needs(scenario: Value, name: &str, level: u32) {
    let (found, needed) = finest(scenario);
    assert!(found.contains(name) && needed == Some(level), "{found} needs {needed:?}");
}

fn flow_only(permeability: Value) -> Value {
    json!({"permeability": permeability, "quantity": {"kind": "discharge", "boundary": "bottom"}})
}

fn raster(shape: [usize; 2], k: impl Fn(usize, usize) -> f64) -> Value {
    let rows: Vec<Vec<f64>> =
        (0..shape[1]).map(|j| (0..shape[0]).map(|i| k(i, j)).collect()).collect();
    json!({"kind": "raster", "values": rows})
}

#[test]
fn transport_needs_its_plume_its_pulse_and_its_time_steps_resolved() {
    assert_needs(
        json!({"transport": {"end_time": 0.9}}),
        "time step against the passage of the plume",
        9,
    );
    assert_needs(json!({"transport": {"end_time": 0.9, "steps": 16}}), "front of the plume", 8);
    assert_needs(
        json!({"transport": {"end_time": 200}}),
        "time step against the fastest water",
        10,
    );
    let speck = json!({"x": [0.5, 0.501], "y": [0.9, 0.901]});
    assert_needs(
        json!({"transport": {"initial": speck, "end_time": 0.1}}),
        "width of the plume",
        11,
    );
    let leak = |inlet: Value, end_time: f64| {
        let transport =
            json!({"initial": {"kind": "clean"}, "boundary": {"top": inlet}, "end_time": end_time});
        json!({"transport": transport, "quantity": {"kind": "outflow"}})
    };
    assert_needs(
        leak(json!({"concentration": 1, "window": [0, 0.02]}), 1.01),
        "passage of the inlet on top",
        11,
    );
    assert_needs(
        leak(json!({"concentration": 1, "x": [0.5, 0.51]}), 3.0),
        "width of the inlet on top",
        8,
    );
}

#[test]
fn random_soil_widens_a_plume_only_if_it_spreads_the_travel_times() {
    let levels = |length: [f64; 2]| {
        let soil = json!({"covariance": {"length": length}});
        model(json!({"version": 1, "permeability": soil, "transport": {"end_time": 0.9}}))
            .resolving_level()
    };
    // Rain passes lying strata at its own speed.
    assert_eq!([levels([0.15; 2]), levels([1e6, 0.15])], [5, 9]);
}

#[test]
fn a_raster_needs_its_pixels_unless_it_is_bedded_or_smooth() {
    let wall = |i: usize| if i == 100 { 1e-6 } else { 1.0 };
    assert_needs(
        flow_only(raster([64; 2], |i, j| [1.0, 9.0][(i + j) % 2])),
        "permeability.values",
        7,
    );
    assert_needs(flow_only(raster([1000, 1], |i, _| wall(i))), "permeability.values", 1);
    assert_needs(
        flow_only(raster([256; 2], |i, j| 1.0 + (i * j) as f64 / 65_536.0)),
        "permeability.values",
        1,
    );
    let holed = raster([256; 2], |i, j| if j == 128 { 1.0 } else { wall(i) });
    assert_needs(flow_only(holed), "permeability.values", 9);
    // The flow through beds is exact on any level, but not the speeds in them.
    let beds = raster([1000, 1], |i, _| [1.0, 2.0][i % 2]);
    assert_needs(json!({"permeability": beds}), "speeds within", 11);
}

#[test]
fn a_stroke_needs_its_length_and_its_gaps_resolved_and_not_its_width() {
    let line = |from: [f64; 2], to: [f64; 2], factor: f64| {
        json!({
            "points": [from, to],
            "radius": 1e-4,
            "factor": factor
        })
    };
    let painted = |strokes: Value| flow_only(json!({"strokes": strokes}));
    let wall = line([-1.0, 0.4], [2.0, 0.6], 1e-6);
    assert_needs(painted(json!([wall])), "length of permeability.strokes[0]", 1);
    assert_needs(painted(json!([line([0.5, 0.5], [0.51, 0.5], 1e-6)])), "length of", 9);
    assert_needs(painted(json!([line([-1.0, 0.5], [0.99, 0.5], 1e-6)])), "gap at an end", 8);
    let halves = [line([-1.0, 0.5], [0.5, 0.5], 1e-6), line([0.505, 0.5], [2.0, 0.5], 1e-6)];
    assert_needs(painted(json!(halves)), "gap between permeability.strokes[1] and [0]", 9);
    assert_needs(painted(json!([wall, line([0.5, -1.0], [0.5, 2.0], 1e3)])), "meeting of", 14);
    let mut tilted = painted(json!([wall]));
    tilted["permeability"]["anisotropy"] = json!([[1, -0.5], [-0.5, 1]]);
    assert_needs(tilted, "obtuse", 14);
}

#[test]
fn a_head_needs_its_distance_to_a_wall_and_to_a_well_that_is_not_clear() {
    let head = |at: [f64; 2], well: Value| {
        json!({
            "flow": {"wells": [well]},
            "quantity": {"kind": "head", "at": at}
        })
    };
    let well = |x: f64| json!({"at": [x, 0.5], "rate": -1});
    assert_needs(head([0.501, 0.5], well(0.5)), "cone of flow.wells[0]", 4);
    assert_needs(head([0.001, 0.5], well(0.0)), "cone of flow.wells[0]", 12);
    assert_eq!(finest(head([0.5, 0.5], well(0.5))).1, None);
    let at_well = model(head([0.5, 0.5], well(0.5))).solve(3, 0).unwrap();
    assert!(at_well.warnings[0].contains("give flow.wells[0].radius"));
    let mut walled = head([0.5, 0.31], well(0.9));
    walled["permeability"]["strokes"] =
        json!([{"points": [[-1, 0.3], [2, 0.3]], "radius": 1e-4, "factor": 1e-6}]);
    assert_needs(walled, "wall beside the head at (0.5, 0.31)", 8);
}

#[test]
fn a_feature_withholds_the_bias_of_only_those_outputs_that_depend_on_it() {
    let scenario = json!({
        "version": 1,
        "permeability": {"log_variance": 0},
        "transport": {"end_time": 200},
        "quantity": {"kind": "head", "at": [0.5, 0.5]},
        "outputs": {"quantities": [{"kind": "mass"}]}
    });
    let result = crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap();
    let (report, curve) = (&result.report, result.breakthrough.as_ref().unwrap());
    assert!(
        report.converged
            && report.bias.is_some()
            && report.warnings[0].contains("bias of the mass is unknown")
    );
    assert_eq!((report.quantities[1].confidence_interval, &curve.rate.bias), (None, &None));
}

#[test]
fn slow_convergence_is_put_down_to_its_cause() {
    let warning = |mut scenario: Value| {
        scenario["estimator"] = json!({"relative_rmse": 0.2, "max_level": 7});
        let report = crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap().report;
        assert_eq!((report.converged, report.confidence_interval), (false, None));
        report.warnings.join(" ")
    };
    let mut board = flow_only(raster([2; 2], |i, j| [1.0, 1e4][(i + j) % 2]));
    board["flow"] = json!({"boundary": {"top": {"head": 1}, "bottom": {"head": 0}}});
    assert!(warning(board).contains("singular corner at (0.5, 0.5)"));
    let mut meeting = flow_only(json!({"log_variance": 0}));
    meeting["flow"] = json!({"boundary": {"right": {"head": 1}, "bottom": {"head": 0}}});
    assert!(warning(meeting).contains("at (1, 0), where two different heads meet"));
}

#[test]
fn transport_for_a_map_counts_in_a_samples_duration_and_not_in_its_cost() {
    let mut scenario = flow_only(json!({}));
    scenario["transport"] = json!({"steps": 1000, "degree": 2});
    let bare = model(scenario.clone());
    scenario["outputs"] = json!({"map": [8, 8]});
    let mapped = model(scenario.clone());
    assert!(mapped.cost(6) == bare.cost(6) && mapped.duration(6) > 1000.0 * bare.duration(6));
    assert!(mapped.levels().end() < bare.levels().end());

    let with_end = |end_time: f64| {
        model(json!({"transport": {"scheme": "rk4", "steps": 1, "end_time": end_time}}))
    };
    assert!(with_end(100.0).duration(5) > 50.0 * with_end(1.0).duration(5));
}

#[test]
fn a_plume_that_has_not_arrived_has_an_error_and_no_relative_one() {
    let scenario = json!({
        "transport": {"end_time": 0.02},
        "quantity": {"kind": "outflow"},
        "estimator": {"relative_rmse": 0.1, "max_level": 5}
    });
    let report = crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap().report;
    let bound = 1.5 * 0.375 * 0.0625 / report.levels[0].samples as f64;
    crate::testing::assert_close(report.standard_error.unwrap(), bound, 1e-9);
    assert!(!report.converged && report.warnings[0].contains("cannot be told from zero"));
}

#[test]
fn a_sharp_front_at_the_outlet_converges_to_the_right_mass() {
    let scenario = json!({"permeability": {"log_variance": 0}, "transport": {"end_time": 0.9}});
    let report = crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap().report;
    assert!(report.converged && (report.estimate - 0.6).abs() < 1e-3, "{report:?}");
}

#[test]
fn errors_that_stay_the_same_from_level_to_level_are_within_the_bias() {
    let report = |permeability: Value| {
        let mut scenario = flow_only(permeability);
        scenario["flow"] = json!({"boundary": {"left": {"head": 1}, "right": {"head": 0}}});
        scenario["quantity"]["boundary"] = "right".into();
        scenario["estimator"] = json!({"relative_rmse": 0.5, "max_level": 7});
        crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap().report
    };
    // Two thirds of these corners lie inside a cell on every level.
    let board = report(raster([6; 2], |i, j| [1.0, 7569.0][(i + j) % 2]));
    assert!(board.bias.is_none_or(|bias| (board.estimate - 87.0).abs() < bias));
    assert!(board.warnings.iter().any(|warning| warning.contains("singular corner")));

    // Both ends move by the same step from level 4 to level 7.
    let stroke =
        json!({"points": [[-0.1, 0.786537], [1.1, 0.298075]], "radius": 5e-5, "factor": 1e9});
    let seam = report(json!({"kind": "constant", "value": 1, "strokes": [stroke]}));
    let exact = 1e5 / f64::hypot(1.0, (0.786537 - 0.298075) / 1.2);
    assert!(seam.converged && Some((seam.estimate - exact).abs()) < seam.bias);
}

#[test]
fn a_rough_field_does_not_pass_where_its_corrections_change_sign() {
    // Those of levels 3 and 4 are −0.005 and 0.005, and the rest add up to 0.04. Duality makes the
    // mean and the median zero.
    let soil = json!({"log_variance": 4, "covariance": {"length": [0.3, 0.3], "power": 0.7}});
    for target in [json!({"kind": "mean"}), json!({"kind": "quantile", "probability": 0.5})] {
        let scenario = super::scenario(json!({
            "permeability": soil,
            "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
            "quantity": {"kind": "log-discharge", "boundary": "right"},
            "estimator": {"rmse": 0.03, "max_level": 4, "target": target}
        }));
        let report = crate::run(&scenario).unwrap().report;
        let bias = report.target.map_or(report.bias, |target| target.bias).unwrap();
        assert!(!report.converged && (0.03..0.08).contains(&bias), "{report:?}");
    }
}

#[test]
fn beds_off_the_mesh_do_not_pass_on_a_lucky_correction() {
    // The corrections on levels 7 to 9 are 0.047, 0.009 and 0.021.
    let beds: [f64; 50] = [
        2.68, 1.44, 2.15, 16.8, 0.222, 0.3, 0.538, 3.49, 19.0, 0.0796, 0.0652, 0.239, 0.0422, 1.95,
        0.191, 0.0559, 0.452, 2.06, 0.85, 3.79, 0.114, 0.89, 0.169, 11.6, 9.13, 4.02, 8.83, 17.1,
        0.099, 4.44, 0.308, 0.749, 0.439, 14.5, 2.34, 20.7, 0.159, 2.86, 1.75, 0.952, 3.69, 1.37,
        1.59, 0.0509, 0.515, 3.58, 2.51, 0.201, 0.371, 8.4,
    ];
    let scenario = json!({
        "permeability": raster([1, 50], |_, j| beds[j]),
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "transport": {"end_time": 0.678, "initial": {"x": [0.1, 0.4], "y": [0, 1]}},
        "estimator": {"rmse": 0.02, "max_level": 8}
    });
    let exact = beds.iter().map(|k| ((0.9 - 0.678 * k) / 0.3).clamp(0.0, 1.0)).sum::<f64>() / 50.0;
    let report = crate::run(&Scenario::from_value(&scenario).unwrap()).unwrap().report;
    assert!(!report.converged && (report.estimate - exact).abs() < 2.0 * report.rmse.unwrap());
}

#[test]
fn a_guard_that_cannot_run_does_not_pass() {
    let wild = json!({
        "boreholes": [[0.5, 0.5, 1e9], [0.51, 0.5, 1e-9]],
        "covariance": {"power": 2}
    });
    let board = json!({"kind": "raster", "values": [[1e-30, 1e30], [1e30, 1e-30]]});
    let zone = json!({"kind": "capture-area", "well": 0, "time": 1});
    let flow = json!({"wells": [{"at": [0.2, 0.2], "rate": -0.1}]});
    let tail = json!({"kind": "gaussian", "center": [1.2, 0.5], "width": 0.04});
    for (scenario, name, why) in [
        (json!({"permeability": wild}), "the pollutant’s way", "the flow solve failed"),
        (json!({"permeability": board, "flow": flow, "quantity": zone}), "the stream", "failed"),
        (json!({"transport": {"initial": tail}}), "the plume", "No trial particle"),
    ] {
        let model = model(scenario);
        assert_eq!(model.resolving_level(), crate::estimator::LEVEL_COUNT, "{name}");
        let warning = model.guards().unresolved_feature(12, 31).unwrap().to_string();
        assert!(warning.contains(name) && warning.contains(why), "{warning}");
    }
}
