//! Far quantiles, rare events, skewed means and faint concentrations, in metres and days.

use crate::plumes::{POROSITY, Passing, over_strata, strata};
use crate::strata::below;
use crate::{Case, Dice, Family};
use serde_json::{Value, json};
use std::f64::consts::PI;

pub const FAMILIES: [Family; 10] = [
    ("far-quantile", far_quantile),
    ("rare-haste", rare_haste),
    ("rare-beside-a-hole", rare_beside_a_hole),
    ("rare-breach", rare_breach),
    ("skewed-mean", skewed_mean),
    ("faint-arrival", faint_arrival),
    ("faint-fringe", faint_fringe),
    ("stopped-source", stopped_source),
    ("column-with-a-wall", column_with_a_wall),
    ("stream-depletion", stream_depletion),
];

/// A normal score in the upper tail, and the chance of more: from 1e-7 to 0.02.
fn far_score(dice: &mut Dice) -> (f64, f64) {
    let score = dice.between(2.05, 5.19);
    (score, below((-score).exp(), 1.0))
}

fn aimed_at(mut scenario: Value, target: Value) -> Value {
    scenario["estimator"]["target"] = target;
    scenario
}

fn exceedance(threshold: f64) -> Value {
    json!({"kind": "exceedance", "threshold": threshold})
}

fn travel_time(dice: &mut Dice, variance: f64, from: [f64; 2]) -> Value {
    let (quantity, error) =
        (json!({"kind": "travel-time", "from": from}), dice.one_of(&[0.1, 0.3]));
    strata(variance, json!({}), quantity, error)
}

/// Water takes (100 − x)/κ days, where κ is over the median.
fn far_quantile(dice: &mut Dice) -> Case {
    let (variance, from) =
        (dice.scale(0.1, 2.0), [dice.between(5.0, 60.0), dice.between(5.0, 45.0)]);
    let score = dice.one_of(&[-1.0, 1.0]) * far_score(dice).0;
    let target = json!({"kind": "quantile", "probability": below(score.exp(), 1.0)});
    (
        aimed_at(travel_time(dice, variance, from), target),
        (100.0 - from[0]) * (variance.sqrt() * score).exp(),
    )
}

/// The discharge, with one random κ everywhere.
fn rare_haste(dice: &mut Dice) -> Case {
    let (variance, (score, chance)) = (dice.scale(0.1, 3.0), far_score(dice));
    let mut scenario = uniform_soil(variance, dice.one_of(&[0.05, 0.2, 0.5]));
    scenario["estimator"]["method"] = dice.one_of(&["mlmc", "mlqmc"]).into();
    (aimed_at(scenario, exceedance(12.5 * (variance.sqrt() * score).exp())), chance)
}

/// The median discharge is 12.5.
fn uniform_soil(variance: f64, relative_rmse: f64) -> Value {
    let discharge = json!({"kind": "discharge", "boundary": "right"});
    let mut scenario = strata(variance, json!({}), discharge, relative_rmse);
    scenario["permeability"]["covariance"]["length"] = json!([1e8, 1e8]);
    scenario
}

/// One borehole in another stratum leaves ln κ normal, with the kriging mean and variance.
fn rare_beside_a_hole(dice: &mut Dice) -> Case {
    let (variance, (score, chance)) = (dice.scale(0.2, 1.5), far_score(dice));
    let (from, apart) =
        ([dice.between(5.0, 60.0), dice.between(5.0, 20.0)], dice.between(12.0, 25.0));
    let (measured, correlation) = (dice.between(-1.0, 1.0), (-(apart / 20.0_f64).powi(2)).exp());
    let mut scenario = travel_time(dice, variance, from);
    scenario["permeability"]["covariance"] =
        json!({"kind": "powered-exponential", "length": [1e8, 20], "power": 2});
    scenario["permeability"]["boreholes"] = json!([[70, from[1] + apart, 25.0 * measured.exp()]]);
    let deviation = (variance * (1.0 - correlation * correlation)).sqrt();
    let threshold = (100.0 - from[0]) * (deviation * score - correlation * measured).exp();
    (aimed_at(scenario, exceedance(threshold)), chance)
}

/// A sharp front has passed a point only in the fastest soils. In all others the point is clean.
fn rare_breach(dice: &mut Dice) -> Case {
    let (variance, (score, chance), x) =
        (dice.scale(0.05, 0.5), far_score(dice), dice.between(30.0, 70.0));
    let mut scenario = uniform_soil(variance, 0.3);
    scenario["quantity"] = json!({"kind": "concentration", "at": [x, dice.between(5.0, 45.0)]});
    scenario["transport"] = json!({
        "initial": {"kind": "clean"}, "boundary": {"left": {"concentration": 500}},
        "porosity": POROSITY, "end_time": x * (-variance.sqrt() * score).exp()
    });
    (aimed_at(scenario, exceedance(500.0 * dice.scale(1e-6, 0.5))), chance)
}

fn skewed_mean(dice: &mut Dice) -> Case {
    let variance = dice.between(2.0, 6.0);
    let mut scenario = uniform_soil(variance, dice.one_of(&[0.05, 0.1, 0.3]));
    scenario["permeability"]["covariance"]["length"][1] = dice.one_of(&[20.0, 1e8]).into();
    scenario["estimator"]["method"] = dice.one_of(&["mlmc", "mlqmc"]).into();
    (scenario, 12.5 * (0.5 * variance).exp())
}

/// The concentration behind a flux inlet that opens at time 0, for a speed of 1 (van Genuchten).
fn column(x: f64, time: f64, dispersivity: f64) -> f64 {
    let [a, b] = [x - time, x + time].map(|way| way / (2.0 * (dispersivity * time).sqrt()));
    0.5 * libm::erfc(a) + (time / (PI * dispersivity)).sqrt() * (-a * a).exp()
        - 0.5 * (1.0 + (x + time) / dispersivity) * (x / dispersivity).exp() * libm::erfc(b)
}

fn behind_an_inlet(
    variance: f64,
    dispersivity: f64,
    window: [f64; 2],
    end_time: f64,
    quantity: Value,
) -> Value {
    let transport = json!({
        "initial": {"kind": "clean"}, "boundary": {"left": {"concentration": 1, "window": window}},
        "dispersivity": [dispersivity, 0], "end_time": end_time
    });
    strata(variance, transport, quantity, 0.05)
}

/// In a stratum that is κ times as fast, all happens κ times as soon.
fn faint_arrival(dice: &mut Dice) -> Case {
    let (x, dispersivity, limit) =
        (dice.between(8.0, 70.0), dice.scale(0.3, 5.0), dice.scale(1e-6, 1e-2));
    let (variance, [mut early, mut late]) = (dice.one_of(&[0.0, 0.0, 0.1]), [0.0, x]);
    for _ in 0..60 {
        let middle = 0.5 * (early + late);
        *(if column(x, middle, dispersivity) > limit { &mut late } else { &mut early }) = middle;
    }
    let quantity =
        json!({"kind": "arrival-time", "at": [x, dice.between(5.0, 45.0)], "limit": limit});
    let end_time = late * dice.scale(6.0, 20.0);
    let mut scenario = behind_an_inlet(variance, dispersivity, [0.0, end_time], end_time, quantity);
    scenario["estimator"]["relative_rmse"] = dice.one_of(&[0.05, 0.2]).into();
    (scenario, late * (0.5 * variance).exp())
}

/// The fringe of a Gaussian plume reaches a point, with dispersion or without.
fn faint_fringe(dice: &mut Dice) -> Case {
    let mut plume = Passing::new(dice);
    (plume.variance, plume.offset[0]) = (0.0, plume.width * dice.between(6.5, 9.0));
    plume.end_time = plume.retardation * plume.offset[0] * dice.between(1.0, 2.0);
    let limit = dice.scale(1e-6, 1e-3);
    let passed = plume.course(1.0).find(|&(_, c)| c > limit).map_or(f64::NAN, |(time, _)| time);
    let mut scenario = plume.scenario(json!({"kind": "arrival-time", "limit": limit}));
    scenario["estimator"]["relative_rmse"] = dice.one_of(&[0.05, 0.2]).into();
    (scenario, passed - plume.end_time / 8000.0)
}

/// A site by the inlet, soon after the water has turned clean.
fn stopped_source(dice: &mut Dice) -> Case {
    let (x, dispersivity, age) = (dice.scale(0.2, 4.0), dice.scale(0.5, 4.0), dice.scale(0.3, 4.0));
    let (variance, end_time) = (dice.one_of(&[0.0, 0.0, 0.2]), dice.between(20.0, 60.0));
    let quantity = json!({"kind": "concentration", "at": [x, dice.between(5.0, 45.0)]});
    let mut scenario =
        behind_an_inlet(variance, dispersivity, [0.0, end_time - age], end_time, quantity);
    scenario["estimator"] = json!({"rmse": dice.one_of(&[0.02, 0.05])});
    (
        scenario,
        over_strata(variance, |k| {
            column(x, k * end_time, dispersivity) - column(x, k * age, dispersivity)
        }),
    )
}

/// A thin wall across the whole channel slows all the water alike, and so only stretches the time.
fn column_with_a_wall(dice: &mut Dice) -> Case {
    let (place, radius, factor) =
        (dice.between(10.0, 30.0), dice.scale(0.01, 0.2), dice.scale(1e-4, 0.1));
    let (x, dispersivity) = (dice.between(35.0, 55.0), dice.scale(0.5, 3.0));
    let (way, slowing) = (x * dice.between(0.8, 1.3), 1.0 + 0.02 * radius * (1.0 / factor - 1.0));
    let quantity = json!({"kind": "concentration", "at": [x, dice.between(5.0, 45.0)]});
    let mut scenario = behind_an_inlet(0.0, dispersivity, [0.0, 1e9], way * slowing, quantity);
    scenario["permeability"]["strokes"] =
        json!([{"points": [[place, -5], [place, 55]], "radius": radius, "factor": factor}]);
    (scenario, column(x, way, dispersivity))
}

/// A well takes its water from two streams, from each in proportion to its distance from the other.
fn stream_depletion(dice: &mut Dice) -> Case {
    let (size, rate) =
        ([dice.scale(300.0, 3000.0), dice.scale(500.0, 2000.0)], -dice.scale(1.0, 1e3));
    let share = [dice.between(0.03, 0.97), dice.between(0.05, 0.95)];
    let scenario = json!({
        "domain": {"size": size, "cells": [1, 1]},
        "permeability": {"kind": "constant", "value": dice.scale(0.1, 100.0)},
        "flow": {
            "boundary": {"left": {"head": 20}, "right": {"head": 20}},
            "wells": [{"at": [share[0] * size[0], share[1] * size[1]], "rate": rate}]
        },
        "quantity": {"kind": "discharge", "boundary": "right"},
        "estimator": {"relative_rmse": dice.one_of(&[0.002, 0.01])}
    });
    (scenario, share[0] * rate)
}
