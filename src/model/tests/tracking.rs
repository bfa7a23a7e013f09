//! Travel times and capture zones.

use super::*;
use std::f64::consts::PI;

fn pumped(domain: Value, permeability: Value, quantity: Value) -> Value {
    let head = json!({"head": 0});
    json!({
        "domain": domain, "permeability": permeability, "quantity": quantity,
        "flow": {
            "boundary": {
                "left": {"head": 0.2}, "right": head, "top": {"head": 0.1, "conductance": 1}
            },
            "wells": [{"at": [0.53, 0.47], "rate": -0.4}, {"at": [0.8, 0.2], "rate": -0.1}]
        },
        "transport": {"porosity": 0.25, "retardation": 3}
    })
}

#[test]
fn in_any_soil_the_capture_zone_has_the_area_of_what_is_pumped() {
    for domain in [json!({}), square_mesh()] {
        let mut json =
            pumped(domain, json!({}), json!({"kind": "capture-area", "well": 0, "time": 0.03}));
        json["outputs"] = json!({"capture_map": {"well": 0, "time": 0.03, "pixels": [200, 200]}});
        let (model, exact) = (model(json), 0.4 * 0.03 / 0.25);
        let (mut workspace, mut outputs) =
            (model.workspace(5, false).unwrap(), vec![0.0; 1 + model.details()]);
        for index in 0..3 {
            model.sample(5, &mut model.draw(5, index), &mut workspace, &mut outputs, None).unwrap();
            assert_close(outputs[0], exact, 1e-10);
            // The map follows the water forwards, and the area backwards.
            assert_close(outputs[1..].iter().sum::<f64>() / 40_000.0, exact, 0.01);
        }
    }
}

#[test]
fn under_recharge_the_zone_grows_towards_the_land_that_feeds_the_well() {
    let mut json =
        pumped(json!({}), json!({}), json!({"kind": "capture-area", "well": 0, "time": 0.03}));
    json["flow"]["recharge"] = json!([{"rate": 5}]);
    let exact = 0.4 / 5.0 * (1.0 - (-5.0 * 0.03 / 0.25_f64).exp());
    assert_close(model(json).solve(5, 0).unwrap().quantity, exact, 1e-10);
}

#[test]
fn water_takes_the_time_to_a_well_that_pumps_the_disc_between() {
    let head = json!({"head": 0});
    let model = model(json!({
        "permeability": {"kind": "constant", "value": 7},
        "flow": {
            "boundary": {"left": head, "right": head, "top": head, "bottom": head},
            "wells": [{"at": [0.5, 0.5], "rate": -2}]
        },
        "transport": {"porosity": 0.3},
        "quantity": {"kind": "travel-time", "from": [0.56, 0.58]}
    }));
    assert_close(model.solve(8, 0).unwrap().quantity, 0.3 * PI * 0.01 / 2.0, 5e-3);
}

#[test]
fn water_that_never_leaves_is_reported_and_gives_no_number() {
    let json = json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": {"boundary": {"left": {"head": 0}}, "source": -1},
        "quantity": {"kind": "travel-time", "from": [0.3, 0.4]}
    });
    let solution = model(json.clone()).solve(3, 0).unwrap();
    assert!(solution.quantity.is_nan() && solution.warnings[0].contains("never leaves"));
    let result = crate::run(&scenario(json)).unwrap();
    assert!(
        !result.report.converged && result.report.estimate.is_nan() && result.report.rmse.is_none()
    );
    assert_eq!(result.report.warning_kinds, [WarningKind::Never]);
    assert!(result.distributions[0].quantiles.is_empty());
}

/// In soil of one random κ the water at x moves at κ + ½ − x. It leaves if κ > ½, and otherwise
/// soaks away.
#[test]
fn the_mean_travel_time_is_over_the_soils_in_which_the_water_leaves() {
    let mut json = json!({
        "permeability": {"log_variance": 1, "covariance": {"length": [1e6, 1e6], "power": 2}},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}, "source": -1},
        "quantity": {"kind": "travel-time", "from": [0.25, 0.4]},
        "outputs": {"thresholds": [1, 1e9]},
        "estimator": {"rmse": 0.03}
    });
    let result = crate::run(&scenario(json.clone())).unwrap();
    let time = |k: f64| ((k + 0.25) / (k - 0.5)).ln();
    let normals =
        (0..100_000).map(|k| crate::estimator::normal_quantile((f64::from(k) + 0.5) / 1e5));
    let times: Vec<f64> = normals.map(f64::exp).filter(|&k| k > 0.5).map(time).collect();
    let (mean, never) =
        (times.iter().sum::<f64>() / times.len() as f64, 1.0 - times.len() as f64 / 1e5);
    let (report, law) = (&result.report, &result.distributions[0]);
    assert!(
        report.converged && (report.estimate - mean).abs() < 3.0 * report.rmse.unwrap(),
        "{report:?}"
    );
    assert!(report.warning_kinds.contains(&WarningKind::Never));
    let later = 1.0 - times.iter().filter(|&&time| time <= 1.0).count() as f64 / 1e5;
    let found = [
        report.quantities[0].never.unwrap().probability,
        law.exceedance[1].probability,
        law.exceedance[0].probability,
    ];
    assert_all_close(&found, &[never, never, later], 0.15);
    assert!(law.quantiles.iter().all(|quantile| quantile.probability < 0.9));

    json["estimator"]["target"] = json!({"kind": "quantile", "probability": 0.95});
    let report = crate::run(&scenario(json)).unwrap().report;
    assert!(!report.converged && report.target.is_none());
    assert!(report.warnings.iter().any(|warning| warning.contains("The target quantile")));
}
