//! Differences of two scenarios, means over uncertain inputs, and Sobol' indices.

use crate::strata::{below, mean};
use crate::{Case, Dice, Family, flow_cell};
use serde_json::{Value, json};

pub const FAMILIES: [Family; 7] = [
    ("paired-wall", paired_wall),
    ("paired-strata", paired_strata),
    ("paired-mean", paired_mean),
    ("uncertain-mound", uncertain_mound),
    ("uncertain-spill", uncertain_spill),
    ("uncertain-river", uncertain_river),
    ("travel-time-indices", travel_time_indices),
];

/// One random K between two rivers, in metres and days.
fn strip(size: [f64; 2], [log_mean, log_variance]: [f64; 2], head: f64) -> Value {
    json!({
        "domain": {"size": size},
        "permeability": {
            "log_mean": log_mean,
            "log_variance": log_variance,
            "covariance": {"length": [1e12, 1e12]}
        },
        "flow": {"boundary": {"left": {"head": head}, "right": {"head": 0}}},
        "quantity": {"kind": "discharge", "boundary": "right"}
    })
}

fn draw_strip(dice: &mut Dice) -> ([f64; 2], [f64; 2], f64) {
    let length = dice.scale(50.0, 5000.0);
    let statistics = [dice.between(-9.0, 5.0), dice.between(0.1, 1.5)];
    ([length, length * dice.scale(0.5, 2.0)], statistics, dice.scale(0.5, 20.0))
}

/// A wall across the strip, with a resistance of a hundredth of the soil's up to all of it.
fn paired_wall(dice: &mut Dice) -> Case {
    let (size @ [length, width], [mu, variance], head) = draw_strip(dice);
    let (x, radius, resistance) =
        (dice.between(0.2, 0.8) * length, 1e-4 * length, dice.scale(0.01, 1.0));
    let factor = 2.0 * radius / (resistance * length + 2.0 * radius);
    let mut json = strip(size, [mu, variance], head);
    json["baseline"] = json.clone();
    json["permeability"]["strokes"] =
        json!([{"points": [[x, 0], [x, width]], "radius": radius, "factor": factor}]);
    json["estimator"] = json!({"relative_rmse": dice.scale(0.01, 0.1)});
    let before = (mu + 0.5 * variance).exp() * head * width / length;
    (json, -before * resistance / (1.0 + resistance))
}

/// What is left of a slab in strata along the flow, if it has a little longer to leave.
fn paired_strata(dice: &mut Dice) -> Case {
    let (variance, time, more) =
        (dice.between(0.2, 1.5), dice.between(0.3, 0.9), dice.scale(0.02, 0.3));
    let mut json = json!({
        "permeability": {
            "log_variance": variance, "covariance": {"length": [1e12, dice.scale(0.1, 0.4)]}
        },
        "flow": flow_cell(),
        "transport": {"initial": {"x": [0.2, 0.5], "y": [0, 1]}, "end_time": time},
        "estimator": {"relative_rmse": dice.scale(0.03, 0.1)}
    });
    json["baseline"] = json.clone();
    json["transport"]["retardation"] = (1.0 + more).into();
    let left = |time: f64| mean(|s| below((0.8 - 0.3 * s) / time, variance));
    (json, left(time / (1.0 + more)) - left(time))
}

/// By duality, the mean log discharge of the flow cell is `log_mean`, whatever the variance.
fn paired_mean(dice: &mut Dice) -> Case {
    let (shift, length) = (dice.between(-0.2, 0.2), dice.scale(0.1, 0.4));
    let mut json = json!({
        "permeability": {
            "log_variance": dice.between(0.3, 2.0), "covariance": {"length": [length, length]}
        },
        "flow": flow_cell(),
        "quantity": {"kind": "log-discharge", "boundary": "right"},
        "estimator": {"rmse": dice.scale(0.002, 0.02)}
    });
    json["baseline"] = json.clone();
    // Another covariance shares no soil.
    if dice.one_of(&[false, false, true]) {
        json["permeability"]["covariance"]["length"] = json!([0.25, 0.25]);
        json["estimator"]["rmse"] = 0.02.into();
    }
    json["permeability"]["log_variance"] = dice.between(0.3, 2.0).into();
    json["permeability"]["log_mean"] = shift.into();
    (json, shift)
}

/// The head is h·(1 − x/L) + R·x·(L − x)/2K, with a law for h, R, and both statistics of ln K.
fn uncertain_mound(dice: &mut Dice) -> Case {
    let (size @ [length, _], [mu, variance], head) = draw_strip(dice);
    let (share, doubt) = (dice.between(0.2, 0.8), dice.between(0.1, 0.7));
    let rain = dice.scale(0.3, 3.0) * 8.0 * head * mu.exp() / (length * length);
    let mut json = strip(size, [0.0, 1.0], 0.0);
    json["uncertain"] = json!([
        {"input": "flow.source", "uniform": [0.0, 2.0 * rain]},
        {"input": "flow.boundary.left.head", "normal": [head, 0.3 * head]},
        {"input": "permeability.log_mean", "normal": [mu, doubt]},
        {"input": "permeability.log_variance", "uniform": [0.0, variance]}
    ]);
    json["quantity"] = json!({"kind": "head", "at": [share * length, 0.5 * size[1]]});
    json["estimator"] = json!({"relative_rmse": dice.scale(0.005, 0.03)});
    let resistivity =
        (0.5 * doubt * doubt - mu).exp() * (0.5 * variance).exp_m1() / (0.5 * variance);
    (
        json,
        head * (1.0 - share) + 0.5 * rain * share * (1.0 - share) * length * length * resistivity,
    )
}

/// A slab in a known soil. It moves at 1/(R·φ) and decays, and its strength is uncertain too.
fn uncertain_spill(dice: &mut Dice) -> Case {
    let (porosity, retardation) = ([0.1, dice.between(0.2, 0.4)], [1.0, dice.between(1.2, 3.0)]);
    let (time, decay, sigma) =
        (dice.between(0.1, 0.25), dice.scale(0.5, 10.0), dice.between(0.1, 0.8));
    let json = json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": flow_cell(),
        "transport": {"initial": {"x": [0.2, 0.5], "y": [0, 1]}, "end_time": time},
        "uncertain": [
            {"input": "transport.porosity", "uniform": porosity},
            {"input": "transport.retardation", "uniform": retardation},
            {"input": "transport.decay", "uniform": [0.0, decay]},
            {"input": "transport.initial.value", "lognormal": [40, sigma]}
        ],
        "quantity": {"kind": "mass"},
        "estimator": {"relative_rmse": dice.scale(0.01, 0.05)}
    });
    let within = |[low, high]: [f64; 2], s: f64| low + s * (high - low);
    let held = |capacity: f64| capacity * (0.8 - time / capacity).clamp(0.0, 0.3);
    let of_porosity = |k: i32| {
        mean(|s| held(within(porosity, (f64::from(k) + 0.5) / 400.0) * within(retardation, s)))
    };
    let undecayed = -(-decay * time).exp_m1() / (decay * time);
    (
        json,
        (0..400).map(of_porosity).sum::<f64>() / 400.0
            * undecayed
            * 40.0
            * (0.5 * sigma * sigma).exp(),
    )
}

/// A leaky aquifer gives √(T·C)·tanh(L·√(C/T))·Δh, for a bed C and a stage that are both uncertain.
fn uncertain_river(dice: &mut Dice) -> Case {
    let (length, transmissivity) = (dice.scale(200.0, 3000.0), dice.scale(10.0, 1000.0));
    let most = transmissivity * (dice.scale(0.5, 6.0) / length).powi(2);
    let json = json!({
        "domain": {"size": [length, 0.25 * length], "cells": [4, 1]},
        "permeability": {"kind": "constant", "value": transmissivity / 10.0},
        "flow": {
            "boundary": {"left": {"head": 50}},
            "aquifer": {"bottom": 20, "top": 30},
            "exchanges": [{"name": "lake", "head": 50, "conductance": 1}]
        },
        "uncertain": [
            {"input": "flow.exchanges.0.conductance", "uniform": [0.1 * most, most]},
            {"input": "flow.exchanges.0.head", "normal": [48, 1]}
        ],
        "quantity": {"kind": "discharge", "boundary": "lake"},
        "estimator": {"relative_rmse": dice.scale(0.003, 0.03)}
    });
    let gain =
        |bed: f64| (transmissivity * bed).sqrt() * (length * (bed / transmissivity).sqrt()).tanh();
    (json, 2.0 * 0.25 * length * mean(|s| gain(most * (0.1 + 0.9 * s))))
}

/// The time φ·L²/(K·h) is a product of independent factors, with the squared coefficients of
/// variation cᵢ. A total index is cᵢ·Πⱼ≠ᵢ(1 + cⱼ) / (Π(1 + cⱼ) − 1).
fn travel_time_indices(dice: &mut Dice) -> Case {
    let (size, [mu, _], head) = draw_strip(dice);
    let (variance, sigma, most) =
        (dice.between(0.02, 0.3), dice.between(0.1, 0.5), dice.between(0.15, 0.5));
    let mut json = strip(size, [mu, variance], head);
    json["uncertain"] = json!([
        {"input": "transport.porosity", "uniform": [0.1, most]},
        {"input": "flow.boundary.left.head", "lognormal": [head, sigma]}
    ]);
    json["quantity"] = json!({"kind": "travel-time", "from": size.map(|side| 0.37 * side)});
    (json["outputs"], json["estimator"]) =
        (json!({"sensitivity": true}), json!({"relative_rmse": 0.05}));
    let (own, others) =
        (((most - 0.1) / (most + 0.1)).powi(2) / 3.0, (variance + sigma * sigma).exp());
    (json, own * others / ((1.0 + own) * others - 1.0))
}
