//! Dispersion, sorption, decay and sources, against closed forms and MODFLOW.

use super::*;
use crate::testing::assert_order;
use std::f64::consts::TAU;

fn with(mut json: Value, quantity: Value) -> SeepageModel {
    json["quantity"] = quantity;
    model(json)
}

/// Wexler's semi-infinite column with a flux inlet, for v = 0.2, D = 0.41, R = 2 and λ = 0.002.
fn wexler(x: f64, t: f64) -> f64 {
    let (v, d, decay): (f64, f64, f64) = (0.1, 0.205, 0.002);
    let u = (v * v + 4.0 * decay * d).sqrt();
    let front = |speed: f64| libm::erfc((x + speed * t) / (2.0 * (d * t).sqrt()));
    v / (v + u) * ((v - u) * x / (2.0 * d)).exp() * front(-u)
        + v / (v - u) * ((v + u) * x / (2.0 * d)).exp() * front(u)
        + v * v / (2.0 * decay * d) * (v * x / d - decay * t).exp() * front(v)
}

fn column() -> Value {
    json!({
        "domain": {"size": [160, 10], "cells": [16, 1]},
        "permeability": {"kind": "constant", "value": 5},
        "flow": {"boundary": {"left": {"inflow": 0.05}, "right": {"head": 0}}},
        "transport": {
            "initial": {"kind": "clean"}, "boundary": {"left": {"concentration": 1}},
            "porosity": 0.25, "dispersivity": [2, 0.2], "diffusion": 0.01,
            "retardation": 2, "decay": 0.002, "end_time": 300
        }
    })
}

#[test]
fn a_column_converges_to_wexlers_solution_with_order_two() {
    // From adepy's finite3, for a column of length 100.
    assert_close(wexler(30.0, 300.0), 0.313_599, 1e-5);
    for scheme in [None, Some("implicit-midpoint")] {
        let mut json = column();
        scheme.inspect(|&scheme| json["transport"]["scheme"] = scheme.into());
        let model = with(json, json!({"kind": "concentration", "at": [20, 5]}));
        let errors = [3, 4, 5]
            .map(|level| (model.solve(level, 0).unwrap().quantity - wexler(20.0, 300.0)).abs());
        assert_order("a column", errors, 1.8..=2.8, 3e-5);
    }
}

#[test]
fn a_curve_with_its_peak_and_its_arrival_follows_a_pulse() {
    let mut json = column();
    json["transport"]["boundary"]["left"]["window"] = json!([10, 47]);
    json["quantity"] = json!({"kind": "peak-concentration", "at": [15, 5]});
    json["outputs"] = json!({"breakthrough": 150, "quantities": [
        {"kind": "arrival-time", "at": [15, 5], "limit": 0.1},
        {"kind": "arrival-time", "at": [15, 5], "limit": 0.9}
    ]});
    json["estimator"] = json!({"method": "mc", "level": 6, "samples": 1});
    let since = |t: f64| if t > 0.0 { wexler(15.0, t) } else { 0.0 };
    let exact = |t: f64| since(t - 10.0) - since(t - 47.0);
    let result = crate::run(&scenario(json)).unwrap();
    let [curve] = &result.observations[..] else { panic!("one site has one curve") };
    assert_all_close(
        &curve.concentration.mean,
        &Vec::from_iter(curve.times.iter().map(|&t| exact(t))),
        3e-3,
    );
    let [peak, arrival, never] = &result.report.quantities[..] else { panic!() };
    assert_close(
        peak.estimate,
        (0..3000).map(|k| exact(0.1 * f64::from(k))).fold(0.0, f64::max),
        1e-3,
    );
    assert_close(exact(arrival.estimate), 0.1, 4e-3);
    assert!(never.estimate.is_nan() && never.never.unwrap().probability == 1.0);
    assert_eq!(serde_json::to_value(never).unwrap()["estimate"], Value::Null);
    assert!(
        result
            .report
            .warnings
            .iter()
            .any(|warning| warning.contains("is not passed by the end time"))
    );
}

/// An eighth of the plane around a well, where the water moves at 0.02/r.
fn wedge(mut transport: Value) -> Value {
    (transport["initial"], transport["porosity"]) = (json!({"kind": "clean"}), 0.5.into());
    json!({
        "domain": {
            "kind": "mesh", "vertices": [[0, 0], [1, 0], [0.5_f64.sqrt(), 0.5_f64.sqrt()]],
            "triangles": [[0, 1, 2]], "boundaries": {"far": [[1, 2]]}
        },
        "permeability": {"kind": "constant", "value": 1},
        "flow": {
            "boundary": {"far": {"head": 0}},
            "wells": [{"at": [0, 0], "rate": 0.5 * 0.02 * TAU / 8.0, "concentration": 1}]
        },
        "transport": transport
    })
}

#[test]
fn radial_injection_converges_with_order_two() {
    // With diffusion alone c = Γ(ν, r²/4Dt)/Γ(ν), and here ν = 0.02/2D = 2.
    let s = 0.25_f64.powi(2) / (4.0 * 0.005);
    // With dispersion its Laplace transform is an Airy function, which mpmath has inverted.
    for (transport, exact) in [
        (json!({"diffusion": 0.005}), (1.0 + s) * (-s).exp()),
        (json!({"dispersivity": [0.02, 0.002]}), 0.136_147),
    ] {
        let model = with(wedge(transport), json!({"kind": "concentration", "at": [0.25, 0]}));
        let errors = [5, 6, 7].map(|level| (model.solve(level, 0).unwrap().quantity - exact).abs());
        assert_order("radial injection", errors, 1.7..=2.6, 5e-4);
    }
}

/// The masses and concentrations are MODFLOW 6.8.1's, extrapolated in the cell size and the step.
#[test]
fn the_modflow_plume_agrees_and_so_does_its_mirror_image() {
    let mut json: Value =
        serde_json::from_str(include_str!("../../../tests/inputs/modflow-plume.json")).unwrap();
    for [observed, start] in [[35, 37], [45, 43]] {
        for (quantity, expected) in [
            (json!({"kind": "mass-fraction"}), 0.3407),
            (json!({"kind": "concentration", "at": [125, observed]}), 0.03663),
            (json!({"kind": "travel-time", "from": [23, start]}), 292.7),
        ] {
            assert_close(
                with(json.clone(), quantity).solve(7, 0).unwrap().quantity,
                expected,
                3e-3,
            );
        }
        json["permeability"]["values"].as_array_mut().unwrap().reverse();
    }
}

#[test]
fn mass_balances_with_everything_switched_on() {
    for (domain, dispersivity, limiter) in
        [(json!({}), 0.02, true), (square_mesh(), 0.02, false), (json!({}), 0.0, false)]
    {
        let solution = model(json!({
            "domain": domain,
            "flow": {
                "boundary": {"top": {"inflow": 1}, "bottom": {"head": 0, "conductance": 3}},
                "wells": [
                    {"at": [0.3, 0.4], "rate": -0.5},
                    {"at": [0.7, 0.6], "rate": 0.2, "concentration": 3, "window": [0.1, 0.33]}
                ],
                "recharge": [{
                    "x": [0.11, 0.52], "y": [0.7, 9],
                    "rate": 0.6, "concentration": 2, "window": [0.4, 7]
                }]
            },
            "transport": {
                "boundary": {"top": {"concentration": 0.5, "x": [0.6, 0.9], "window": [0, 0.21]}},
                "dispersivity": [dispersivity, dispersivity / 10.0],
                "diffusion": dispersivity / 20.0,
                "porosity": 0.4, "retardation": 1.7, "decay": 0.9, "limiter": limiter
            }
        }))
        .solve(4, 0)
        .unwrap();
        let supplied = 1.7 * 0.4 * 0.375 * 0.0625
            + 0.5 * 0.3 * 0.21
            + 0.2 * 3.0 * 0.23
            + 0.41 * 0.3 * 0.6 * 2.0 * 0.6;
        let parts = [solution.mass, solution.outflow, solution.decayed].map(Option::unwrap);
        assert!(parts.iter().all(|&part| part > 0.1 * supplied), "{parts:?}");
        assert_close(parts.iter().sum(), supplied, 1e-11);
    }
}

#[test]
fn the_exceedance_map_outlines_a_gaussian_that_diffuses_in_still_water() {
    let result = crate::run(&scenario(json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": {"boundary": {"left": {"head": 3}}},
        "transport": {
            "initial": {"kind": "gaussian", "center": [0.5, 0.625], "width": 0.05},
            "diffusion": 0.0025, "retardation": 2
        },
        "quantity": {"kind": "concentration", "at": [0.5, 0.625]},
        "outputs": {"exceedance_map": {"limit": 0.1, "pixels": [16, 16]}}
    })))
    .unwrap();
    assert!(result.report.converged && (result.report.estimate - 0.5).abs() < 5e-3);
    let is_over = |k: i32| {
        let [x, y] = [f64::from(k % 16) - 7.5, 5.5 - f64::from(k / 16)].map(|pixels| pixels / 16.0);
        f64::from(0.5 * (-(x * x + y * y) / 0.01).exp() > 0.1)
    };
    assert_eq!(result.exceedance_map.unwrap().chance.mean, Vec::from_iter((0..256).map(is_over)));
}

#[test]
fn bad_physics_and_bad_sites_are_refused_by_name() {
    let pump = json!({"wells": [{"at": [0.5, 0.5], "rate": 1}]});
    for (json, field) in [
        (json!({"transport": {"dispersivity": [1, -0.1]}}), "transport.dispersivity[1]"),
        (json!({"transport": {"diffusion": -1}}), "transport.diffusion"),
        (json!({"transport": {"retardation": 0.9}}), "transport.retardation"),
        (json!({"transport": {"decay": -1}}), "transport.decay"),
        (
            json!({"flow": {"boundary": {"top": {"head": 0, "conductance": 0}}}}),
            "flow.boundary.top.conductance",
        ),
        (json!({"flow": {"recharge": [{"x": [2, 3], "rate": 1}]}}), "flow.recharge[0]"),
        (json!({"quantity": {"kind": "travel-time", "from": [2, 0]}}), "quantity.from"),
        (json!({"quantity": {"kind": "concentration", "at": [2, 0]}}), "quantity.at"),
        (json!({"quantity": {"kind": "concentration"}}), "quantity"),
        (json!({"flow": pump, "quantity": {"kind": "concentration", "well": 0}}), "quantity.well"),
        (json!({"outputs": {"capture_map": {"well": 0, "time": 1}}}), "outputs.capture_map.well"),
        (json!({"units": {"length": "<m>"}}), "units.length"),
    ] {
        assert_eq!(Scenario::from_value(&json).unwrap_err().field(), Some(field));
    }
}

#[test]
fn the_bias_test_waits_for_a_bed_that_dispersion_would_cross_and_for_a_sharp_peak() {
    let bed = Vec::from_iter((0..500).map(|row| [if row == 240 { 1e-6 } else { 1.0 }]));
    let level = |dispersivity: f64| {
        let flow = json!({"boundary": {"left": {"head": 1}, "right": {"head": 0}}});
        let (permeability, transport) = (
            json!({"kind": "raster", "values": bed}),
            json!({"dispersivity": [dispersivity, dispersivity]}),
        );
        model(json!({"permeability": permeability, "flow": flow, "transport": transport}))
            .resolving_level()
    };
    assert!(level(0.0) < 9 && level(0.01) >= 9);
    let peak = model(json!({"quantity": {"kind": "peak-concentration", "at": [0.5, 0.5]}}));
    assert!(
        peak.guards()
            .unresolved_feature(12, 31)
            .unwrap()
            .to_string()
            .contains("Give transport.dispersivity")
    );
}
