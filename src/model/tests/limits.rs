//! Faint limits, young fronts, wells off the vertices, and the advice when a level is lacking.

use super::*;
use crate::RunResult;

fn run(json: Value) -> RunResult {
    crate::run(&scenario(json)).unwrap()
}

#[track_caller]
fn assert_right(json: Value, exact: f64) {
    let report = run(json).report;
    let is_near = report.rmse.is_some_and(|rmse| (report.estimate - exact).abs() <= 2.0 * rmse);
    assert!(report.converged && is_near && report.warnings.is_empty(), "{report:?}");
}

/// 1000 m long, with a pore velocity of 0.2 m/d and a dispersivity of 10 m.
fn channel(inlet: Value, end_time: f64, quantity: Value, rmse: f64) -> Value {
    json!({
        "domain": {"size": [1000, 250], "cells": [4, 1]},
        "permeability": {"kind": "constant", "value": 10},
        "flow": {"boundary": {"left": {"head": 105}, "right": {"head": 100}}},
        "transport": {
            "initial": {"kind": "clean"}, "boundary": {"left": inlet},
            "porosity": 0.25, "dispersivity": [10, 1], "end_time": end_time
        },
        "quantity": quantity, "estimator": {"rmse": rmse}
    })
}

#[test]
fn a_millionth_of_the_source_arrives_when_it_should() {
    let quantity = json!({"kind": "arrival-time", "at": [403, 111], "limit": 0.001});
    assert_right(channel(json!({"concentration": 1000}), 3650.0, quantity, 100.0), 737.9);
}

#[test]
fn a_faint_arrival_takes_no_more_steps_or_levels_than_it_needs() {
    let site = |steps: Value| {
        model(json!({
            "permeability": {"covariance": {"length": [0.12, 0.05]}},
            "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
            "transport": {
                "initial": {"kind": "gaussian", "center": [0.25, 0.5], "width": 0.02},
                "dispersivity": [0.03, 0.003], "end_time": 0.9, "steps": steps
            },
            "quantity": {"kind": "arrival-time", "at": [0.75, 0.5], "limit": 0.001}
        }))
    };
    let chosen = site(json!("auto"));
    let (steps, level) = (chosen.problem().transport.steps, chosen.resolving_level());
    assert_eq!(site(json!(4 * steps)).resolving_level(), level);
    assert!(site(json!(steps / 2)).resolving_level() > level, "{steps} steps");
    assert_eq!(*chosen.levels().start() + 2, level);
}

#[test]
fn a_site_beside_a_source_that_has_just_stopped_is_right() {
    // The same problem in other units: 200 m for 1 m, and 1000 d for 1 d.
    let (inlet, site) = (json!({"concentration": 1, "window": [0, 990]}), [2.6, 111.0]);
    assert_right(
        channel(inlet, 1000.0, json!({"kind": "concentration", "at": site}), 0.035),
        0.7285,
    );
}

#[test]
fn a_sharp_front_exceeds_a_faint_limit_where_it_has_passed() {
    let result = run(json!({
        "permeability": {"log_variance": 0.5, "covariance": {"length": [1e6, 0.3]}},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "transport": {
            "initial": {"kind": "clean"}, "boundary": {"left": {"concentration": 1}},
            "end_time": 0.3
        },
        "quantity": {"kind": "mass"},
        "outputs": {"exceedance_map": {"limit": 1e-6, "pixels": [16, 4]}},
        "estimator": {"rmse": 0.03, "target": {"kind": "map"}}
    }));
    let map = result.exceedance_map.unwrap().chance;
    let exact = |pixel: usize| 0.5 * libm::erfc((((pixel % 16) as f64 + 0.5) / 16.0 / 0.3).ln());
    let squares: f64 = (0..64).map(|pixel| (map.mean[pixel] - exact(pixel)).powi(2)).sum();
    assert!(result.report.converged && (squares / 64.0).sqrt() < 0.03, "{squares}");
    assert!(map.standard_error.unwrap().iter().all(|&error| error > 0.0));
}

#[test]
fn no_concentration_or_interval_is_negative() {
    let result = run(json!({
        "transport": {"end_time": 0.5, "dispersivity": [0.002, 0.0002]},
        "quantity": {"kind": "concentration", "at": [0.5, 0.85]},
        "estimator": {"coarsest_level": 3, "samples": [40]}
    }));
    let Some([low, high]) = result.report.confidence_interval else { panic!("no interval") };
    assert!(result.report.levels[0].mean - 2.0 * result.report.standard_error.unwrap() < 0.0);
    assert!(low == 0.0 && (low..high).contains(&result.report.estimate));
}

#[test]
fn a_well_anywhere_in_constant_soil_converges() {
    let site = |heads: [f64; 2], well: Value, quantity: Value| {
        json!({
            "domain": {"size": [1000, 1000], "cells": [2, 2]},
            "permeability": {"kind": "constant", "value": 10},
            "flow": {
                "boundary": {"left": {"head": heads[0]}, "right": {"head": heads[1]}},
                "wells": [well]
            },
            "transport": {"porosity": 0.25}, "quantity": quantity,
            "estimator": {"relative_rmse": 0.02}
        })
    };
    let (well, time) = (
        json!({"at": [549, 475], "rate": -15}),
        json!({"kind": "travel-time", "from": [433, 532.4]}),
    );
    assert_right(site([105.0, 100.0], well, time), 388.4);
    let (well, stream) =
        (json!({"at": [135, 469], "rate": -10}), json!({"kind": "discharge", "boundary": "right"}));
    let report = run(site([0.0; 2], well, stream)).report;
    assert!(report.converged && (report.estimate + 1.35).abs() < 1e-6);
}

#[test]
fn a_warning_names_what_is_there_and_a_level_that_fits() {
    let raster = model(json!({
        "permeability": {"kind": "raster", "values": [[1, 2], [2, 3]]},
        "quantity": {"kind": "head", "at": [0.25, 0.25]}
    }));
    assert!(raster.guards().features.iter().all(|feature| !feature.name.contains("wall")));
    let plain = model(json!({
        "permeability": {"kind": "constant", "value": 1},
        "quantity": {"kind": "travel-time", "from": [0.5, 0.5]}
    }));
    assert_eq!(plain.guards().cause_of_slow_convergence, None);
    let advice = |length: f64| {
        let model = model(json!({"permeability": {"covariance": {"length": [length, length]}}}));
        model.warnings(3..=4)[0].1.to_string()
    };
    assert!(advice(0.05).contains("Allow that level") && advice(1e-4).contains("does not fit"));
}

#[test]
fn a_limit_that_only_finer_levels_pass_is_not_taken_as_never_passed() {
    let json = json!({
        "domain": {"size": [900, 600], "cells": [3, 2]},
        "permeability": {
            "log_mean": 2.3, "log_variance": 1.5,
            "covariance": {"kind": "spherical", "length": [300, 100]}
        },
        "flow": {
            "boundary": {"left": {"head": 105}, "right": {"head": 100}},
            "wells": [{"at": [650, 300], "rate": -6}]
        },
        "transport": {
            "initial": {"kind": "cosine-hat", "center": [200, 330], "radius": 60, "value": 100},
            "porosity": 0.25, "dispersivity": [15, 3], "end_time": 2500
        },
        "quantity": {"kind": "arrival-time", "well": 0, "limit": 5.5},
        "estimator": {"relative_rmse": 0.3, "max_level": 4}
    });
    let report = crate::run(&scenario(json)).unwrap().report;
    // On level 4, 6000 samples give 838 ± 11, in the 12% of the soils that pass the limit.
    assert!((report.estimate - 838.0).abs() < 3.0 * report.rmse.unwrap(), "{report:?}");
}
