//! Carries the made-up parts of a scenario to another bounding box.

use super::number;
use crate::formats::import::Account;
use crate::mesh::Bounds;
use serde_json::Value;

/// Boreholes and wells stay put.
pub fn rescale(json: &mut Value, old: Bounds, new: Bounds, account: &mut Account) {
    let stretch = [0, 1].map(|axis| new.size()[axis] / old.size()[axis]);
    let place = |axis: usize, value: &mut Value| {
        *value = (new.min[axis] + (number(value) - old.min[axis]) * stretch[axis]).into()
    };
    let scale = |value: &mut Value, factor: f64| *value = (number(value) * factor).into();
    let least = stretch[0].min(stretch[1]);
    let move_shape = |shape: &mut Value| {
        for (key, value) in shape.as_object_mut().into_iter().flatten() {
            match &key[..] {
                "x" | "y" => (0..2).for_each(|end| place(usize::from(key == "y"), &mut value[end])),
                "center" | "at" | "from" => (0..2).for_each(|axis| place(axis, &mut value[axis])),
                "points" => value
                    .as_array_mut()
                    .into_iter()
                    .flatten()
                    .for_each(|point| (0..2).for_each(|axis| place(axis, &mut point[axis]))),
                "radius" | "width" => scale(value, least),
                "length" => (0..2).for_each(|axis| scale(&mut value[axis], least)),
                _ => {}
            }
        }
    };
    for pointer in ["/transport/initial", "/quantity", "/permeability/covariance"] {
        json.pointer_mut(pointer).into_iter().for_each(move_shape);
    }
    for pointer in ["/outputs/quantities", "/permeability/strokes"] {
        json.pointer_mut(pointer)
            .and_then(Value::as_array_mut)
            .into_iter()
            .flatten()
            .for_each(move_shape);
    }
    json["transport"]["boundary"]
        .as_object_mut()
        .into_iter()
        .flatten()
        .for_each(|(_, inlet)| move_shape(inlet));
    // Travel time grows as the length under a given inflow, and as its square between given heads.
    let has_inflow = json["flow"]["boundary"]
        .as_object()
        .into_iter()
        .flatten()
        .any(|(_, condition)| number(&condition["inflow"]) != 0.0);
    let end_time = &mut json["transport"]["end_time"];
    let before = number(end_time);
    scale(end_time, stretch[1] * if has_inflow { 1.0 } else { stretch[0] });
    account.change(format!(
        "Lengths and places were scaled with the domain, and the end time went from {before:.3e} \
         to {:.3e}. Check them against your units.",
        number(end_time)
    ));
}
