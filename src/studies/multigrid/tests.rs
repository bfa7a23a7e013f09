use super::transfers::alcouffe;
use super::*;
use crate::flow::tests::TILTED;
use crate::linalg::{Nodes, de_zeeuw};
use crate::studies::coarsening::coarse_grain;
use crate::studies::tests::{number, numbers, studied};
use crate::testing::{assert_all_close, normals};

fn method(report: &Value, name: &str) -> Value {
    report["methods"].as_array().unwrap().iter().find(|row| row["method"] == name).unwrap().clone()
}

fn every_method() -> String {
    let operators = ["MGA", "MGG", "MGK", "MGM", "GAP", "CN"];
    let composed =
        operators.map(|operator| ["ST", "M1", "M2", "CP"].map(|t| format!("{operator}-{t}")));
    composed.concat().join(",") + ",MG-RS,MG-SC"
}

#[test]
fn every_method_is_fast_on_uniform_soil_and_all_composed_ones_are_then_the_same() {
    let settings =
        json!({"method": every_method(), "variance": 0, "level": 5, "samples": 1, "modes": 10});
    let report = studied("multigrid", settings);
    let rates = numbers(&report["methods"], "rate");
    assert_all_close(&rates[..24], &[rates[0]; 24], 1e-3);
    // Tables 6.17 and 6.21 have 0.051 for these, 0.107 for MG-RS and 0.065 for MG-SC.
    assert!((rates[0] - 0.051).abs() < 0.01 && rates[24] < 0.15 && rates[25] < 0.15, "{rates:?}");
}

#[test]
fn every_prolongation_keeps_constants() {
    let values = normals(1, 64);
    let soil = Squares::scalar(8, |i, j| values[8 * j + i].exp());
    let (nodes, matrix) = (Nodes([9; 2]), soil.stiffness());
    for prolongation in [
        nodes.standard(),
        nodes.operator_dependent(&matrix, alcouffe),
        nodes.operator_dependent(&matrix, de_zeeuw),
        nodes.with_correctors(&coarse_grain(&soil, 2, CellBoundary::Nzf).unwrap().correctors),
        schur::eliminate(&matrix, nodes).prolongation,
    ] {
        assert_all_close(&prolongation.product(&[1.0; 25]), &[1.0; 81], 1e-13);
    }
}

#[test]
fn operator_dependent_transfers_are_exact_for_flow_across_layers() {
    let layers = [1.0, 9.0, 0.2, 3.0];
    let heads = [0, 1, 2, 3, 4].map(|k| layers[..k].iter().map(|k| 1.0 / k).sum::<f64>());
    for (axis, weights) in
        [(0, alcouffe as fn(_) -> _), (1, alcouffe), (0, de_zeeuw), (1, de_zeeuw)]
    {
        let matrix = Squares::scalar(4, |i, j| layers[[i, j][axis]]).stiffness();
        let coarse: Vec<f64> = (0..9).map(|node| heads[2 * [node % 3, node / 3][axis]]).collect();
        let fine: Vec<f64> = (0..25).map(|node| heads[[node % 5, node / 5][axis]]).collect();
        let prolongation = Nodes([5; 2]).operator_dependent(&matrix, weights);
        assert_all_close(&prolongation.product(&coarse), &fine, 1e-13);
    }
}

#[test]
fn the_effective_coefficient_of_a_constant_tensor_is_that_tensor() {
    let coarsest = Squares::new(2, |_, _| TILTED).stiffness();
    assert_all_close(&effective::of_coarsest(&coarsest).0.concat(), &TILTED.0.concat(), 1e-14);
    // An irregular grid interpolates less well, which adds energy.
    let uniform = effective::of_ruge_stuben(&Squares::scalar(64, |_, _| 3.0));
    assert_all_close(&uniform.0.concat(), &[3.5, 0.0, 0.0, 3.5], 0.15);
}

#[test]
fn a_laminate_has_the_published_rates_and_coefficients() {
    let settings =
        json!({"method": "GAP-ST,GAP-M1,CN-CP,MGG-M1,MGM-M1", "medium": "laminate", "level": 7});
    let report = studied("multigrid", settings);
    // Table 6.17 for a contrast of 100 or 1/100, since the layers' order is not given.
    for (name, published) in
        [("GAP-ST", 0.645..0.697), ("GAP-M1", 0.118..0.216), ("MGM-M1", 0.609..0.693)]
    {
        let rate = number(&method(&report, name)["rate"]);
        assert!((published.start - 0.05..published.end + 0.05).contains(&rate), "{name}: {rate}");
    }
    let effective = |name| {
        serde_json::from_value::<[[f64; 2]; 2]>(method(&report, name)["effective"].clone())
            .unwrap()
            .concat()
    };
    assert_all_close(&effective("CN-CP"), &[50.5, 0.0, 0.0, 200.0 / 101.0], 1e-10);
    assert_all_close(&effective("GAP-ST"), &[50.5, 0.0, 0.0, 50.5], 1e-10);
    assert_all_close(&effective("MGG-M1"), &[10.0, 0.0, 0.0, 10.0], 1e-10);
    let diverging = method(&report, "MGG-M1");
    assert_eq!([&diverging["rate"], &diverging["diverged"]], [&Value::Null, &json!(1)]);
}

#[test]
fn a_chessboard_has_the_published_rates_and_pyamgs() {
    let method = "GAP-ST,GAP-M1,GAP-M2,CN-M1,CN-CP,MG-SC,MG-RS";
    let settings = json!({"method": method, "medium": "chessboard", "contrast": 1e-4, "level": 7});
    // Table 6.26, but for MG-RS. That has 0.206 there, and 0.54 in PyAMG's Ruge–Stüben solver.
    let outside = [0.534, 0.512, 0.515, 0.450, 0.424, 0.545, 0.54];
    let methods = &studied("multigrid", settings)["methods"];
    assert_all_close(&numbers(methods, "rate"), &outside, 0.05);
    // MG-SC in table 6.27, for a contrast of 1/100.
    let schur: [[f64; 2]; 2] = serde_json::from_value(methods[5]["effective"].clone()).unwrap();
    assert_all_close(&schur.concat(), &[0.48, 0.11, 0.11, 0.48], 0.03);
}

#[test]
fn rough_soil_slows_standard_transfers_and_not_alcouffes() {
    let settings =
        json!({"method": "GAP-ST,GAP-M1", "variance": 3, "level": 6, "samples": 4, "modes": 300});
    let rates = numbers(&studied("multigrid", settings)["methods"], "rate");
    assert!((0.5..0.8).contains(&rates[0]) && rates[1] < 0.25, "{rates:?}");
}

#[test]
fn a_slow_galerkin_method_is_unfinished_and_never_diverged() {
    let settings =
        json!({"method": "GAP-ST,GAP-CP", "level": 5, "samples": 40, "modes": 50, "variance": 25});
    let methods = &studied("multigrid", settings)["methods"];
    assert_eq!(numbers(methods, "diverged"), [0.0; 2]);
    assert!(numbers(methods, "unfinished").iter().all(|&count| count > 20.0));
}

#[test]
fn rounding_does_not_count_as_slow_convergence() {
    let settings =
        json!({"method": "GAP-M1,MG-RS", "level": 6, "medium": "inclusion", "contrast": 1e6});
    let rates = numbers(&studied("multigrid", settings)["methods"], "rate");
    assert!(rates.iter().all(|&rate| rate < 0.25), "{rates:?}");
}
