use super::flux::Law;
use super::moving_average::MovingAverage;
use super::plate::Plate;
use super::*;
use crate::studies::summarise;
use crate::studies::tests::{number, refusal, studied};
use crate::testing::{assert_all_close, assert_close};
use serde_json::json;
use std::f64::consts::PI;

const SMALL: Plate =
    Plate { half_width: 3.0, height: 2.0, diffusivity: 0.7, robin_sides: 0.4, robin_far: 1.3 };

fn quadratic(lag: f64) -> f64 {
    (1.0 - lag).max(0.0).powi(2)
}

#[test]
fn the_covariance_solves_the_lyapunov_equation() {
    let mesh = PlateMesh::new(&SMALL, 4, 0.3);
    let (all, inverse) =
        (Vec::from_iter(0..mesh.size()), mesh.mass.to_dense().try_inverse().unwrap());
    let a = &inverse * mesh.stiffness.to_dense();
    let c = &inverse * mesh.surface_mass.to_dense() * &inverse * 2.5;
    let (modes, decay) = (Modes::new(&mesh, 2.5).unwrap(), |time: f64| (&a * -time).exp());
    // (3.13) for the times 0.6 and 0.8.
    let r = modes.covariance(&all, 0.8, 0.2);
    let right = (&c - decay(0.6) * &c * decay(0.6).transpose()) * decay(0.2).transpose();
    assert_all_close((&a * &r + &r * a.transpose()).as_slice(), right.as_slice(), 1e-10);
}

#[test]
fn the_series_is_the_half_planes_variance_while_the_walls_are_out_of_reach() {
    let wide = Plate { half_width: 30.0, height: 20.0, ..SMALL };
    let exact = libm::erfc(0.5 / (2.0 * 0.7 * 3.0_f64).sqrt()) / (2.0 * PI * 0.7 * 0.5);
    assert_close(series::unit_variance(&wide, 3.0, 0.5), exact, 1e-9);
}

#[test]
fn the_computed_variance_converges_to_the_series_with_robin_walls() {
    let error = |rows: usize| {
        let mesh = PlateMesh::new(&SMALL, rows, 10.0);
        let variance =
            Modes::new(&mesh, 1.0).unwrap().covariance(&[mesh.centre(2 * rows / 3)], 9.0, 0.0)[0];
        (variance / series::unit_variance(&SMALL, 9.0, 4.0 / 3.0) - 1.0).abs()
    };
    // Finer meshes come closer to 2, but their dense eigenproblems take seconds.
    crate::testing::assert_order("variance", [3, 6, 12].map(error), 1.9..=2.3, 0.012);
}

#[test]
fn the_fitted_field_has_the_correlation_asked_for() {
    let average = MovingAverage::fit(5, quadratic, 2.0 / 3.0).unwrap();
    let lags = [0.0, 1.0 / 7.0, 0.2, 3.0 / 7.0, 0.6, 0.9, 1.0];
    let misfit = (0..=100)
        .map(|k| f64::from(k) / 100.0)
        .map(|lag| (average.correlation(lag) - quadratic(lag)).abs());
    let misfit = misfit.fold(0.0, f64::max);
    println!("largest misfit {misfit}");
    assert!(
        misfit < 0.06
            && (average.correlation(0.0) - 1.0).abs() < 1e-10
            && average.correlation(1.0).abs() < 1e-30
    );
    let expected = lags.map(|lag| average.correlation(lag));
    let flux = Flux {
        law: Law::MovingAverage(average),
        amplitude: 2.0,
        ranges: [1.0, 0.5],
        extents: [[0.0, 1.2], [-0.1, 0.6]],
    };
    assert_close(flux.intensity(), 4.0 * 4.0 / 9.0 * 0.5, 1e-10);

    // Values at points, from a grid line on: without the shift their variance would be too large.
    let points = |range: f64| lags.map(|lag| mean_over(lag * range, lag * range + 1e-6));
    let fields: Vec<_> = (0..20_000)
        .map(|k| flux.integrals(Draw::new(1, 0, k, false), &points(1.0), &points(0.5)))
        .collect();
    for (i, j) in (0..lags.len()).flat_map(|k| [(k, 0), (0, k), (k, k)]) {
        let product = summarise(fields.iter().map(|field| field[0][0] * field[i][j] / 4.0));
        let miss = (product.mean - expected[i] * expected[j]).abs();
        assert!(
            miss < 4.0 * (product.variance / product.count).sqrt(),
            "lags {i}, {j}: {}",
            product.mean
        );
    }
}

#[test]
fn the_on_off_flux_has_two_values_in_the_right_shares() {
    let flux = Flux {
        law: Law::OnOff(0.2),
        amplitude: 5.0,
        ranges: [1.0, 2.0],
        extents: [[0.0, 60.0], [-61.0, 61.0]],
    };
    let times: Vec<_> = (0..60).map(|k| mean_over(k.into(), (k + 1).into())).collect();
    let places: Vec<_> = (-30..30).map(|k| mean_over((2 * k).into(), (2 * k + 2).into())).collect();
    let values = flux.integrals(Draw::new(1, 0, 0, false), &times, &places).concat();
    assert!(values.iter().all(|value| (value - 4.0).abs() < 1e-9 || (value + 1.0).abs() < 1e-9));
    let found = summarise(values.into_iter());
    assert!(
        found.mean.abs() < 0.12 && (2.0 * found.variance / flux.intensity() - 1.0).abs() < 0.08
    );
}

#[test]
fn computed_and_simulated_agree_away_from_the_surface_and_not_at_it() {
    for flux in ["moving-average", "on-off"] {
        let settings = json!({
            "flux": flux,
            "half_width": 8,
            "height": 8,
            "diffusivity": 1,
            "time": 30,
            "robin_sides": 0.3,
            "cells": 9,
            "samples": 3000
        });
        let report = studied("random-flux", settings);
        let rows = report["profile"].as_array().unwrap();
        let distance = |row: &Value| {
            (number(&row["computed"]) - number(&row["simulated"])) / number(&row["standard_error"])
        };
        let deep: Vec<f64> =
            rows.iter().filter(|row| number(&row["depth"]) >= 3.0).map(distance).collect();
        assert!(deep.len() >= 5 && deep.iter().all(|z| z.abs() < 3.0), "{flux}: {deep:?}");
        assert!(distance(&rows[0]) > 6.0, "{flux}: {}", rows[0]);
        let correlation = &report["correlation"];
        for row in correlation["by_lag"]
            .as_array()
            .unwrap()
            .iter()
            .chain(&correlation["by_depth"].as_array().unwrap()[4..])
        {
            assert!(
                (number(&row["computed"]) - number(&row["simulated"])).abs() < 0.06,
                "{flux}: {row}"
            );
        }
    }
}

#[test]
fn what_cannot_be_fitted_or_held_is_refused() {
    assert!(
        refusal("random-flux", json!({"correlation_time": 1e-5}))
            .starts_with("correlation_time: is too short")
    );
    assert!(refusal("random-flux", json!({"height": 1e9})).starts_with("height: must be at most"));
    // A box is no correlation: its spectrum is negative in places.
    assert!(MovingAverage::fit(5, |lag| f64::from(lag < 0.5), 1.0).is_none());
}
