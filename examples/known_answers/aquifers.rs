//! Water tables, exchanges and held sides, in units and at places of all sizes.

use crate::{Case, Dice, Family};
use serde_json::{Value, json};
use std::f64::consts::PI;

pub const FAMILIES: [Family; 7] = [
    ("dupuit", dupuit),
    ("random-dupuit", random_dupuit),
    ("leaky-aquifer", leaky_aquifer),
    ("unconfined-well", unconfined_well),
    ("perched-river", perched_river),
    ("narrow-river", narrow_river),
    ("held-side", held_side),
];

/// A strip from x = 0, which is a quarter as wide as long.
struct Strip {
    length: f64,
    k: f64,
    bottom: f64,
    thickness: f64,
}

impl Strip {
    fn new(dice: &mut Dice) -> Self {
        let (length, k) = (dice.scale(20.0, 2e4), dice.scale(1e-6, 50.0));
        Self { length, k, bottom: dice.between(-100.0, 900.0), thickness: dice.scale(2.0, 60.0) }
    }

    /// A water table stays below the top.
    fn scenario(&self, dice: &mut Dice, unconfined: bool, quantity: Value) -> Value {
        let top = self.bottom + self.thickness * if unconfined { 50.0 } else { 1.0 };
        json!({
            "domain": {
                "size": [self.length, self.length / 4.0], "cells": [dice.one_of(&[3, 4, 7]), 1]
            },
            "permeability": {"kind": "constant", "value": self.k},
            "flow": {"aquifer": {"bottom": self.bottom, "top": top, "unconfined": unconfined}},
            "quantity": quantity,
            "estimator": {"relative_rmse": dice.one_of(&[0.003, 0.02, 0.1])}
        })
    }

    /// The head so many thicknesses above the bottom.
    fn head(&self, height: f64) -> f64 {
        self.bottom + height * self.thickness
    }
}

fn discharge(name: &str) -> Value {
    json!({"kind": "discharge", "boundary": name})
}

/// b² is a parabola.
fn dupuit(dice: &mut Dice) -> Case {
    let (strip, share, outlet) =
        (Strip::new(dice), dice.between(0.05, 0.98), dice.between(0.0, 0.9));
    let (mound, at) = (dice.scale(0.1, 20.0), [share * strip.length, 0.1 * strip.length]);
    let mut scenario = strip.scenario(dice, true, json!({"kind": "head", "at": at}));
    scenario["flow"]["boundary"] =
        json!({"left": {"head": strip.head(1.0)}, "right": {"head": strip.head(outlet)}});
    scenario["flow"]["source"] =
        (mound * strip.k * (strip.thickness / strip.length).powi(2)).into();
    scenario["estimator"] = json!({"rmse": strip.thickness * dice.scale(1e-3, 0.03)});
    let square = 1.0 - (1.0 - outlet * outlet) * share + mound * share * (1.0 - share);
    (scenario, strip.head(square.sqrt()))
}

/// In a square of isotropic soil the mean log discharge is that of the geometric mean.
fn random_dupuit(dice: &mut Dice) -> Case {
    let (strip, outlet) = (Strip::new(dice), dice.between(0.0, 0.9));
    let mut scenario =
        strip.scenario(dice, true, json!({"kind": "log-discharge", "boundary": "right"}));
    let length = strip.length * dice.scale(0.1, 0.5);
    scenario["domain"] = json!({"size": [strip.length, strip.length]});
    scenario["permeability"] = json!({
        "log_mean": strip.k.ln(),
        "log_variance": dice.between(0.3, 4.0),
        "covariance": {"length": [length, length]}
    });
    scenario["flow"]["boundary"] =
        json!({"left": {"head": strip.head(1.0)}, "right": {"head": strip.head(outlet)}});
    scenario["estimator"] = json!({"rmse": 0.03});
    (scenario, (0.5 * strip.k * strip.thickness.powi(2) * (1.0 - outlet * outlet)).ln())
}

/// A lake covers the far part. Its bed acts as coth(covered/λ) leakage lengths more of aquifer.
fn leaky_aquifer(dice: &mut Dice) -> Case {
    let (strip, share) = (Strip::new(dice), dice.between(0.1, 0.9));
    let (rim, transmissivity) = (strip.length * dice.scale(0.005, 1.0), strip.k * strip.thickness);
    let mut scenario = strip.scenario(dice, false, discharge("lake"));
    scenario["flow"]["boundary"] = json!({"left": {"head": strip.head(2.0) + 1.0}});
    scenario["flow"]["exchanges"] = json!([{
        "name": "lake", "x": [share * strip.length, strip.length],
        "head": strip.head(2.0), "conductance": transmissivity / (rim * rim)
    }]);
    let way = share * strip.length + rim / ((1.0 - share) * strip.length / rim).tanh();
    (scenario, transmissivity * 0.25 * strip.length / way)
}

/// A square with one head all round acts on its centre as a circle of 0.539 sides does.
fn unconfined_well(dice: &mut Dice) -> Case {
    let (strip, load) = (Strip::new(dice), dice.between(0.1, 0.9));
    let (at, radius) = ([0.5 * strip.length; 2], strip.length * dice.scale(1e-5, 3e-3));
    let most = PI * strip.k * strip.thickness.powi(2) / (0.539_352_6 * strip.length / radius).ln();
    let mut scenario = strip.scenario(dice, true, json!({"kind": "head", "at": at}));
    let (held, cells) = (json!({"head": strip.head(1.0)}), dice.one_of(&[[1, 1], [3, 2], [5, 5]]));
    scenario["domain"] = json!({"size": [strip.length, strip.length], "cells": cells});
    scenario["flow"]["boundary"] =
        json!({"left": held, "right": held, "top": held, "bottom": held});
    scenario["flow"]["wells"] = json!([{"at": at, "rate": -load * most, "radius": radius}]);
    scenario["estimator"] = json!({"rmse": strip.thickness * dice.scale(1e-3, 0.03)});
    (scenario, strip.head((1.0 - load).sqrt()))
}

/// Up to a contact the river drips through its floor, and beyond that the aquifer is leaky.
fn perched_river(dice: &mut Dice) -> Case {
    let (strip, depth) = (Strip::new(dice), dice.scale(0.05, 2.0));
    let [contact, rim] =
        [dice.between(0.1, 0.9), dice.scale(0.05, 1.0)].map(|of| of * strip.length);
    let (floor, conductance) = (strip.head(3.0), strip.k * strip.thickness / (rim * rim));
    let dripping = contact + rim * ((strip.length - contact) / rim).tanh();
    let fall = depth * contact * (dripping - 0.5 * contact) / (rim * rim);
    let mut scenario = strip.scenario(dice, false, discharge("river"));
    scenario["flow"]["boundary"] = json!({"left": {"head": floor - fall}});
    scenario["flow"]["exchanges"] = json!([
        {"name": "river", "head": floor + depth, "floor": floor, "conductance": conductance}
    ]);
    (scenario, -0.25 * strip.length * conductance * depth * dripping)
}

/// A line across a water table, anywhere between the cells' sides, with a bed or without.
fn narrow_river(dice: &mut Dice) -> Case {
    let (strip, share, beside) = (Strip::new(dice), dice.between(0.1, 0.9), dice.between(0.3, 0.9));
    let (x, width) = (share * strip.length, 1e-5 * strip.length);
    let flow = strip.k * strip.thickness.powi(2) * (1.0 - beside * beside) / (2.0 * x);
    let loss = dice.one_of(&[0.0, 0.02, 0.25]);
    let mut river = json!({
        "name": "river", "points": [[x, -1.0], [x, strip.length]], "width": width,
        "head": strip.head(beside - loss)
    });
    if loss > 0.0 {
        river["conductance"] = (flow / (width * loss * strip.thickness)).into();
    }
    let mut scenario = strip.scenario(dice, true, discharge("river"));
    scenario["flow"]["boundary"] = json!({"left": {"head": strip.head(1.0)}});
    scenario["flow"]["exchanges"] = json!([river]);
    scenario["estimator"] = json!({"relative_rmse": dice.one_of(&[0.01, 0.03, 0.1])});
    if dice.one_of(&[true, false]) {
        return (scenario, 0.25 * strip.length * flow);
    }
    let part = dice.between(0.2, 0.8);
    scenario["quantity"] = json!({"kind": "head", "at": [part * x, 0.1 * strip.length]});
    scenario["estimator"] = json!({"rmse": strip.thickness * dice.one_of(&[0.01, 0.05])});
    (scenario, strip.head((1.0 - (1.0 - beside * beside) * part).sqrt()))
}

/// Ogata and Banks, from nearly pure diffusion to a Péclet number of 30.
fn held_side(dice: &mut Dice) -> Case {
    let (strip, porosity, time) = (Strip::new(dice), dice.between(0.05, 0.5), dice.scale(1.0, 1e9));
    let (x, peclet) = (strip.length * dice.between(0.03, 0.12), dice.scale(0.01, 30.0));
    let diffusion = dice.between(0.5, 1.5) * x * x / (time * (1.0 + peclet));
    let (speed, spread) = (peclet * diffusion / x, 2.0 * (diffusion * time).sqrt());
    let quantity = json!({"kind": "concentration", "at": [x, 0.11 * strip.length]});
    let mut scenario = strip.scenario(dice, false, quantity);
    let fall = speed * porosity * strip.length / strip.k;
    scenario["flow"]["boundary"] = json!({"left": {"head": fall}, "right": {"head": 0}});
    scenario["transport"] = json!({
        "initial": {"kind": "clean"}, "boundary": {"left": {"concentration": 1, "held": true}},
        "porosity": porosity, "diffusion": diffusion, "end_time": time
    });
    scenario["estimator"] = json!({"rmse": dice.one_of(&[0.003, 0.02])});
    let front = |way: f64| libm::erfc((x + way) / spread);
    (scenario, 0.5 * (front(-speed * time) + peclet.exp() * front(speed * time)))
}
