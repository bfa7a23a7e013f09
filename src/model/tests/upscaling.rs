//! Levels that make up for the soil within their cells.

use super::*;

fn flow_cell(upscaling: bool, covariance: Value, counts: &[u64]) -> Value {
    json!({
        "permeability": {"log_variance": 2, "covariance": covariance, "upscaling": upscaling},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "quantity": {"kind": "log-discharge", "boundary": "right"},
        "estimator": {"coarsest_level": 5, "samples": counts}
    })
}

#[test]
fn upscaling_takes_most_of_the_bias_out_of_a_rough_soil() {
    for length in [[0.6, 0.15], [0.15, 0.6]] {
        let correction = |upscaling| {
            let json =
                flow_cell(upscaling, json!({"kind": "spherical", "length": length}), &[2, 40]);
            crate::run(&scenario(json)).unwrap().report.levels[1].mean.abs()
        };
        let [plain, upscaled] = [false, true].map(correction);
        assert!(upscaled < 0.3 * plain, "{upscaled} against {plain}");
    }
}

#[test]
fn upscaling_reaches_the_cells_that_a_wall_cuts() {
    // Strata along the flow, with a wall across: all of it scales with κ along x.
    let discharge = |upscaling| {
        let mut json = flow_cell(upscaling, json!({"length": [1e9, 1e-4], "power": 1}), &[2]);
        json["permeability"]["strokes"] =
            json!([{"points": [[0.4, -1], [0.4, 2]], "radius": 0.002, "factor": 1e-3}]);
        model(json).solve(3, 0).unwrap().quantity
    };
    assert_close(discharge(true) - discharge(false), 1.0, 0.01);
}

#[test]
fn upscaling_that_cannot_be_done_is_named() {
    let tilted = json!({"length": [0.3, 0.1], "power": 1, "angle": 0.5});
    let [plain, asked] = [false, true]
        .map(|upscaling| model(flow_cell(upscaling, tilted.clone(), &[2])).solve(3, 0).unwrap());
    assert_eq!((plain.quantity, plain.warnings.len()), (asked.quantity, 0));
    assert!(asked.warnings[0].starts_with("permeability.upscaling has no effect"));
}
