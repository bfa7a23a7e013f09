pub mod aquifers;
mod features;
mod limits;
mod plumes;
mod soils;
mod splitting;
mod tracking;
mod upscaling;
mod walls;

use super::pipeline::Workspace;
use super::*;
use crate::error::Result;
use crate::estimator::{Draw, Model, Settings, Stop, WarningKind};
use crate::execution::Estimation;
use crate::scenario::Scenario;
use crate::testing::{assert_all_close, assert_close};
use crate::views::{PictureRequest, Profiler, Viewer};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

fn scenario(json: Value) -> Scenario {
    Scenario::from_value(&json).unwrap()
}

pub fn model(json: Value) -> SeepageModel {
    scenario(json).model().unwrap()
}

/// The unit square as a general mesh, which takes none of the structured paths.
pub fn square_mesh() -> Value {
    json!({
        "kind": "mesh",
        "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]],
        "triangles": [[0, 1, 2], [0, 2, 3]],
        "boundaries": {"bottom": [[0, 1]], "right": [[1, 2]], "top": [[2, 3]], "left": [[3, 0]]}
    })
}

#[test]
fn rain_needs_at_most_15_iterations_on_levels_4_to_9() {
    let rain = Scenario::preset("rain").unwrap();
    for (level, samples) in [(4, 100), (5, 50), (6, 20), (7, 8), (8, 4), (9, 2)] {
        let mut profiler = Profiler::new(&rain, level).unwrap();
        let iterations = (0..samples).map(|index| {
            profiler.field(index).unwrap();
            profiler.flow().unwrap()
        });
        let mean = f64::from(iterations.sum::<u32>()) / samples as f64;
        assert!((3.0..=15.0).contains(&mean), "level {level}: {mean}");
    }
}

#[test]
fn the_general_path_gives_the_rectangles_samples() {
    let [structured, general] = [json!({}), square_mesh()]
        .map(|domain| model(json!({"domain": domain, "flow": {"tolerance": 1e-13}})));
    for index in 0..3 {
        assert_close(
            general.solve(4, index).unwrap().quantity,
            structured.solve(4, index).unwrap().quantity,
            1e-9,
        );
    }
}

#[test]
fn a_linear_head_is_exact_at_any_point_and_for_a_tensor() {
    for at in [[0.5, 0.5], [0.0, 1.0], [0.31, 0.77]] {
        let solution = model(json!({
            "permeability": {"kind": "constant", "value": 3, "anisotropy": [[2, 1], [1, 4]]},
            // u = 1 − x has the flux 3·(2, 1).
            "flow": {
                "boundary": {
                    "left": {"head": 1}, "right": {"head": 0},
                    "bottom": {"inflow": 3}, "top": {"inflow": -3}
                },
                "tolerance": 1e-13
            },
            "quantity": {"kind": "head", "at": at}
        }));
        let solution = solution.solve(3, 0).unwrap();
        assert_close(solution.quantity, 1.0 - at[0], 1e-10);
        assert_close(solution.discharge["right"], 6.0, 1e-10);
        assert_eq!(solution.mass, None);
    }
}

#[test]
fn a_uniform_sink_removes_pollutant_with_the_water() {
    let closed_box = model(json!({
        "permeability": {"kind": "constant", "value": 1},
        "flow": {"boundary": {"top": {"head": 0}}, "source": -0.5}
    }));
    assert_close(closed_box.solve(6, 0).unwrap().quantity, (-0.5_f64).exp(), 1e-5);
}

#[test]
fn the_curve_and_the_map_account_for_all_the_mass() {
    let outputs = json!({"quantities": [{"kind": "outflow"}], "breakthrough": 7, "map": [5, 3]});
    let estimator = json!({"coarsest_level": 2, "samples": [40, 20, 16]});
    let result = crate::run(&scenario(
        json!({"quantity": {"kind": "mass"}, "outputs": outputs, "estimator": estimator}),
    ))
    .unwrap();
    let [mass, outflow] = [0, 1].map(|k| result.report.quantities[k].estimate);
    assert_close(mass + outflow, 0.375 * 0.0625, 1e-12);
    assert_close(result.breakthrough.unwrap().rate.mean.iter().sum::<f64>() / 7.0, outflow, 1e-12);
    let map = result.map.unwrap().concentration.mean;
    assert_close(map.iter().sum::<f64>() / 15.0, mass, 1e-12);
    assert!(
        map[10..].iter().sum::<f64>() > map[..5].iter().sum::<f64>(),
        "the last row is the bottom"
    );
}

/// Makes the coarse partner from the arithmetic mean of κ, which has another law.
struct Miscoupled(SeepageModel);

impl Model for Miscoupled {
    type Workspace = Workspace;

    fn levels(&self) -> RangeInclusive<u32> {
        self.0.levels()
    }

    fn cost(&self, level: u32) -> f64 {
        self.0.cost(level)
    }

    fn workspace(&self, level: u32, paired: bool) -> Result<Workspace> {
        self.0.workspace(level, paired)
    }

    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        workspace: &mut Workspace,
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        self.0.sample(level, draw, workspace, fine, None)?;
        let (Some(solver), Some(outputs)) = (&mut workspace.coarse, coarse) else { return Ok(()) };
        let mut k: Vec<f64> =
            workspace.fine.inputs.permeability.iter().step_by(2).copied().collect();
        let means = crate::field::coarsen(&mut k, [1 << (level - 1); 2]);
        solver.evaluate(Some(&means.iter().map(|k| k.ln()).collect::<Vec<_>>()), outputs)
    }
}

#[test]
fn the_consistency_check_passes_on_rain_and_catches_a_wrong_coupling() {
    let settings = Settings {
        coarsest_level: Some(2),
        ..Settings::new(Stop::Samples(vec![4000, 4000, 2000, 1000]))
    };
    let rain = Estimation::new(model(json!({})), settings.clone()).unwrap().finish().unwrap();
    assert!(
        rain.warnings.is_empty()
            && rain.levels[1..].iter().all(|level| level.consistency.unwrap() < 1.0)
    );

    let flow_cell = || Scenario::preset("flow-cell").unwrap().model().unwrap();
    let right = Estimation::new(flow_cell(), settings.clone()).unwrap().finish().unwrap();
    let wrong = Estimation::new(Miscoupled(flow_cell()), settings).unwrap().finish().unwrap();
    let fails = |report: crate::Report| report.warning_kinds.contains(&WarningKind::Consistency);
    assert_eq!([right, wrong].map(fails), [false, true]);
}

#[test]
fn fine_levels_get_fewer_workers_and_too_fine_ones_none() {
    let rain = model(json!({}));
    assert!(
        rain.max_parallel(6) > 100
            && rain.max_parallel(10) < rain.max_parallel(9)
            && rain.max_parallel(11) == 1
    );
    assert_eq!(rain.levels(), 2..=9);
    for level in [13, 40, u32::MAX] {
        let error = rain.solve(level, 0).unwrap_err();
        assert!(
            error.field() == Some("level")
                && error.to_string().contains("finest level that fits is 11"),
            "{error}"
        );
    }
}

#[test]
fn active_directions_keep_the_law_and_cut_the_error() {
    let level = |directions: u32| {
        let estimator = json!({
            "method": "mlqmc",
            "directions": directions,
            "coarsest_level": 3,
            "samples": [8192]
        });
        let mut spill = Scenario::preset("spill").unwrap().to_value();
        spill["estimator"] = estimator;
        crate::run(&Scenario::from_value(&spill).unwrap()).unwrap().report.levels.remove(0)
    };
    let [plain, led] = [0, 6].map(level);
    let errors = [&plain, &led].map(|level| level.standard_error.unwrap());
    assert!(errors[1] < 0.8 * errors[0], "{errors:?}");
    assert!((plain.mean - led.mean).abs() < 3.0 * errors[0].hypot(errors[1]));
    assert_close(led.variance.unwrap(), plain.variance.unwrap(), 0.02);
}

#[test]
fn a_limited_realisation_keeps_its_mass_in_physical_units() {
    let json = json!({
        "domain": {"size": [800, 300], "cells": [8, 3], "origin": [450_000, 5_400_000]},
        "permeability": {"log_mean": -9, "log_variance": 3, "covariance": {"length": [120, 40]}},
        "flow": {
            "boundary": {"left": {"head": 212}, "right": {"head": 207}},
            "wells": [{"at": [450_600, 5_400_170], "rate": -1e-4}]
        },
        "transport": {
            "initial": {"x": [450_055, 450_130], "y": [5_400_101, 5_400_190], "value": 3e-6},
            "porosity": 0.2,
            "end_time": 1e8,
            "limiter": true
        }
    });
    let model = model(json);
    for level in 0..4 {
        let Solution { mass, outflow, quantity, .. } = model.solve(level, 0).unwrap();
        assert_close(mass.unwrap() + outflow.unwrap(), 0.2 * 75.0 * 89.0 * 3e-6, 1e-10);
        assert!(0.0 < quantity && quantity < 1.0);
    }
}

#[test]
fn a_change_of_length_deforms_the_pictured_soil_even_as_the_embedding_grows() {
    let viewer = |length: f64| {
        let soil = json!({"covariance": {"length": [length, length]}});
        Viewer::new(scenario(json!({"permeability": soil}))).unwrap()
    };
    let request = PictureRequest {
        tilt: None,
        level: 4,
        soil_level: 7,
        sample: 0,
        pixels: 16,
        frames: 1,
        streamlines: 0,
    };
    let soil = |length: f64, origin: Option<f64>| {
        viewer(length).picture(&request, origin.map(viewer).as_ref()).unwrap().log_permeability
    };
    // In standard deviations of ln k.
    let distance = |a: Vec<f32>, b: Vec<f32>| {
        let squares: f32 = a.iter().zip(&b).map(|(a, b)| (a - b).powi(2)).sum();
        std::f32::consts::LN_10 * (squares / a.len() as f32).sqrt()
    };
    assert!(distance(soil(0.22, None), soil(0.24, None)) > 0.8);
    assert!(distance(soil(0.22, None), soil(0.22, Some(0.22))) < 1e-5);
    for origin in [0.15, 0.22, 0.24] {
        let step = distance(soil(0.22, Some(origin)), soil(0.24, Some(origin)));
        assert!(0.01 < step && step < 0.15, "from {origin}: {step}");
    }
}

#[test]
fn a_picture_shows_the_sample_that_solve_gives() {
    let rain = Viewer::new(scenario(json!({}))).unwrap();
    let request = PictureRequest {
        tilt: None,
        level: 4,
        soil_level: 4,
        sample: 5,
        pixels: 256,
        frames: 8,
        streamlines: 10,
    };
    let picture = rain.picture(&request, None).unwrap();
    assert_close(picture.quantity, model(json!({})).solve(4, 5).unwrap().quantity, 1e-12);
    assert_close(picture.quantity, rain.pairs(4, 5).unwrap()[0][1], 1e-12);
    let last_frame: f64 =
        picture.plume[8 << 16..].iter().map(|&value| f64::from(value) * picture.units[8]).sum();
    assert_close(last_frame / 65_536.0, picture.quantity * 0.375 * 0.0625, 0.02);
    assert!(
        picture.uncertainty.iter().all(|&sigma| sigma == 1.0) && picture.outline.len() == 6 * 64
    );
    assert!(picture.head[0] > picture.head[65_535] && picture.edges.len() == 6 * 800);

    // Rain falls evenly, so its streamlines start evenly, and all end at the bottom.
    let lines: Vec<&[f32]> =
        picture.streamlines.split(|x| x.is_nan()).filter(|line| !line.is_empty()).collect();
    let starts: Vec<f64> = lines.iter().map(|line| f64::from(line[0])).collect();
    assert_all_close(
        &starts,
        &(0..10).map(|k| 0.05 + 0.1 * f64::from(k)).collect::<Vec<_>>(),
        1e-6,
    );
    assert!(lines.iter().all(|line| line[1] == 0.0 && line[line.len() - 1] == 1.0));

    let coarse = rain.picture(&PictureRequest { level: 2, ..request }, None).unwrap();
    let mean = |image: &[f32]| image.iter().map(|&x| f64::from(x)).sum::<f64>();
    assert_close(mean(&coarse.log_permeability), mean(&picture.log_permeability), 1e-5);
}

#[test]
fn an_input_is_called_idle_exactly_when_it_changes_nothing() {
    let inlet = |name: &str, inflow: Value, flow: Value| {
        json!({
            "flow": flow,
            "transport": {"initial": {"kind": "clean"}, "boundary": {name: inflow}},
            "quantity": {"kind": "mass"}
        })
    };
    let (plain, rain) = (json!({"concentration": 1}), json!({}));
    let sides = |left: Value| json!({"boundary": {"left": left, "right": {"head": 0}}});
    for (json, cause) in [
        (inlet("top", plain.clone(), rain.clone()), None),
        (inlet("left", plain.clone(), sides(json!({"head": 1}))), None),
        (inlet("right", plain.clone(), sides(json!({"inflow": -1}))), None),
        (inlet("bottom", plain.clone(), json!({"source": -3})), None),
        (inlet("bottom", plain.clone(), json!({"wells": [{"at": [0.4, 0.5], "rate": -3}]})), None),
        (inlet("left", plain.clone(), rain.clone()), Some("no water")),
        (inlet("bottom", plain.clone(), rain.clone()), Some("no water")),
        (inlet("left", plain.clone(), sides(json!({"inflow": -1}))), Some("no water")),
        (inlet("top", json!({"concentration": 1, "x": [2, 3]}), rain.clone()), Some("miss")),
        (inlet("top", json!({"concentration": 1, "y": [0, 0.5]}), rain.clone()), Some("miss")),
        (inlet("top", json!({"concentration": 1, "window": [1, 2]}), rain), Some("window")),
    ] {
        let solution = model(json.clone()).solve(3, 0).unwrap();
        assert_eq!(solution.quantity == 0.0, cause.is_some(), "{json}");
        assert_eq!(solution.warnings.len(), usize::from(cause.is_some()), "{json}");
        assert!(solution.warnings.iter().zip(cause).all(|(text, cause)| text.contains(cause)));
    }

    let untouched = model(json!({})).solve(3, 0).unwrap().quantity;
    for (x, is_idle) in [(1.1, false), (1.3, true)] {
        let stroke = json!({"points": [[x, 0], [x, 1]], "radius": 0.2, "factor": 10});
        let painted = model(json!({"permeability": {"strokes": [stroke]}}));
        assert_eq!(painted.solve(3, 0).unwrap().quantity == untouched, is_idle);
        let kinds = Vec::from_iter(painted.warnings(5..=5).into_iter().map(|(kind, _)| kind));
        assert_eq!(kinds, Vec::from_iter(is_idle.then_some(WarningKind::NoEffect)));
    }
}
