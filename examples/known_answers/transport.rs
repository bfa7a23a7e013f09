//! Masses and outflows. In each family the water keeps to straight lines, at a speed whose law is
//! known.

use crate::strata::{arrived, below, mean};
use crate::{Case, Dice, Family, flow_cell};
use serde_json::{Value, json};
use std::f64::consts::PI;

pub const FAMILIES: [Family; 10] = [
    ("slab", slab),
    ("rain-front", rain_front),
    ("pulse", pulse),
    ("small-spill", small_spill),
    ("long-flush", long_flush),
    ("low-order", low_order),
    ("bedded-plume", bedded_plume),
    ("through-a-wall", through_a_wall),
    ("leak-into-a-seam", leak_into_a_seam),
    ("pumped-plume", pumped_plume),
];

/// From none through the nearly uniform, which hides most, to the wild.
fn any_variance(dice: &mut Dice) -> f64 {
    dice.one_of(&[0.0, 1.0, 1.0]) * dice.scale(1e-3, 3.0)
}

/// In the flow cell each stratum moves at its own κ.
fn in_strata(variance: f64, transport: Value, rmse: f64) -> Value {
    json!({
        "permeability": {"log_variance": variance, "covariance": {"length": [1e6, 0.2]}},
        "flow": flow_cell(), "transport": transport, "estimator": {"rmse": rmse}
    })
}

/// A box that straddles the outlet at the end time, if it moves at speed 1.
fn straddling_box(dice: &mut Dice, width: f64, y: [f64; 2], variance: f64, rmse: f64) -> Case {
    let start = dice.between(0.02, 0.4);
    let time = 1.0 - start - width * dice.between(-0.2, 1.2);
    let transport =
        json!({"initial": {"kind": "box", "x": [start, start + width], "y": y}, "end_time": time});
    (
        in_strata(variance, transport, rmse),
        mean(|s| below((1.0 - start - s * width) / time, variance)),
    )
}

fn slab(dice: &mut Dice) -> Case {
    let (width, variance) = (dice.scale(0.04, 0.3), any_variance(dice));
    straddling_box(dice, width, [0.2, 0.9], variance, 0.015)
}

/// Far smaller than a cell of the levels that the soil needs.
fn small_spill(dice: &mut Dice) -> Case {
    let (width, y, variance) =
        (dice.scale(1e-3, 0.02), dice.between(0.2, 0.8), dice.scale(0.02, 2.0));
    straddling_box(dice, width, [y, y + width], variance, 0.02)
}

/// The smearing of degree 0 and implicit Euler, or the steps of version 1.
fn low_order(dice: &mut Dice) -> Case {
    let (width, variance) = (dice.scale(0.1, 0.3), any_variance(dice));
    let (mut scenario, exact) = straddling_box(dice, width, [0.0, 1.0], variance, 0.04);
    scenario["version"] = 1.into();
    scenario["transport"]["degree"] = dice.one_of(&[0, 1]).into();
    scenario["transport"]["scheme"] = dice.one_of(&["implicit-euler", "implicit-midpoint"]).into();
    (scenario, exact)
}

/// Rain falls through lying strata at its own speed, however wild they are.
fn rain_front(dice: &mut Dice) -> Case {
    let (time, variance) = (dice.between(0.86, 0.95), dice.one_of(&[0.0, 0.0, 1.0]));
    let scenario = json!({
        "permeability": {"log_variance": variance, "covariance": {"length": [1e6, 0.2]}},
        "transport": {"end_time": time}, "estimator": {"rmse": 0.02}
    });
    (scenario, ((0.9375 - time) / 0.0625).clamp(0.0, 1.0))
}

/// In metres and days.
fn pulse(dice: &mut Dice) -> Case {
    let (length, variance) = (dice.scale(0.02, 0.2), any_variance(dice).min(1.0));
    let (opens, time) = (dice.between(0.0, 0.3), 1.0 + length * dice.between(0.1, 1.2));
    // The water crosses the site in 1000 days.
    let inlet = json!({
        "concentration": 5,
        "window": [1e3 * opens, 1e3 * (opens + length)],
        "y": [50, 130]
    });
    let full = 5.0 * 80.0 * 0.05 * 1e3 * length * (variance / 2.0).exp();
    let scenario = json!({
        "domain": {"size": [200, 200]},
        "permeability": {
            "log_mean": 10.0_f64.ln(),
            "log_variance": variance,
            "covariance": {"length": [1e9, 40]}
        },
        "flow": {"boundary": {"left": {"head": 31}, "right": {"head": 30}}},
        "transport": {
            "initial": {"kind": "clean"},
            "boundary": {"left": inlet},
            "porosity": 0.25,
            "end_time": 1e3 * (opens + time)
        },
        "quantity": {"kind": "outflow"},
        "estimator": {"rmse": 0.03 * full}
    });
    (scenario, full * mean(|s| arrived(time - s * length, variance)))
}

/// The end time is many crossing times.
fn long_flush(dice: &mut Dice) -> Case {
    let (variance, time) =
        (dice.one_of(&[0.0, 1.0]) * dice.between(0.5, 3.0), dice.scale(3.0, 500.0));
    let transport =
        json!({"initial": {"kind": "box", "x": [0.1, 0.3], "y": [0.3, 0.7]}, "end_time": time});
    (in_strata(variance, transport, 0.01), mean(|s| below((0.9 - 0.2 * s) / time, variance)))
}

/// Beds along the flow, which coarse levels move as one.
fn bedded_plume(dice: &mut Dice) -> Case {
    let (count, contrast, time) =
        (dice.one_of(&[12, 50, 128, 1000]), dice.scale(1.3, 30.0), dice.between(0.5, 1.2));
    let beds: Vec<[f64; 1]> = (0..count).map(|_| [dice.scale(1.0 / contrast, contrast)]).collect();
    let transport =
        json!({"initial": {"kind": "box", "x": [0.1, 0.4], "y": [0, 1]}, "end_time": time});
    let mut scenario = in_strata(0.0, transport, 0.02);
    scenario["permeability"] = json!({"kind": "raster", "values": beds});
    (
        scenario,
        beds.iter().map(|[k]| ((0.9 - k * time) / 0.3).clamp(0.0, 1.0)).sum::<f64>() / count as f64,
    )
}

/// A thin wall sets the speed of all the water.
fn through_a_wall(dice: &mut Dice) -> Case {
    let (width, radius, factor) =
        (dice.scale(0.1, 0.3), dice.scale(1e-4, 2e-3), dice.scale(1e-8, 1e-3));
    let ((mut scenario, exact), x) =
        (straddling_box(dice, width, [0.1, 0.6], 0.0, 0.01), dice.between(0.1, 0.9));
    scenario["permeability"]["strokes"] =
        json!([{"points": [[x, -1], [x, 2]], "radius": radius, "factor": factor}]);
    let time = &mut scenario["transport"]["end_time"];
    *time = (time.as_f64().unwrap_or(0.0) * (1.0 + 2.0 * radius * (1.0 / factor - 1.0))).into();
    (scenario, exact)
}

/// Only what runs through the seam has arrived by the end time.
fn leak_into_a_seam(dice: &mut Dice) -> Case {
    let (y, radius, factor) =
        (dice.between(0.2, 0.8), dice.scale(1e-3, 0.03), dice.scale(10.0, 1e3));
    let time = dice.between(1.5, 6.0) / factor;
    let exact = 2.0 * radius * (factor * time - 1.0);
    let transport = json!({
        "initial": {"kind": "clean"},
        "boundary": {"left": {"concentration": 1}},
        "end_time": time
    });
    let mut scenario = in_strata(0.0, transport, 0.1 * exact);
    scenario["permeability"]["strokes"] =
        json!([{"points": [[-1, y], [2, y]], "radius": radius, "factor": factor}]);
    scenario["quantity"] = json!({"kind": "outflow"});
    (scenario, exact)
}

/// A well has drawn the disc of area Q·T. In the middle of the square, the flow is radial to
/// (r/0.5)⁴.
fn pumped_plume(dice: &mut Dice) -> Case {
    let (width, reach) = (dice.scale(0.015, 0.05), dice.between(0.5, 2.0));
    let sides = json!({
        "left": {"head": 0},
        "right": {"head": 0},
        "top": {"head": 0},
        "bottom": {"head": 0}
    });
    let centre = [dice.between(0.499, 0.501), 0.5];
    let scenario = json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": {"boundary": sides, "wells": [{"at": centre, "rate": -1}]},
        "transport": {
            "initial": {"kind": "gaussian", "center": centre, "width": width},
            "end_time": PI * (reach * width).powi(2)
        },
        "estimator": {"rmse": 0.01}
    });
    (scenario, (-0.5 * reach * reach).exp())
}
