use crate::model::tests::{model, square_mesh};
use crate::testing::{assert_close, normals};
use serde_json::{Value, json};

fn discharge(domain: &Value, permeability: &Value, [from, to]: [&str; 2], level: u32) -> f64 {
    let scenario = json!({
        "domain": domain, "permeability": permeability,
        "flow": {"boundary": {from: {"head": 1}, to: {"head": 0}}},
        "quantity": {"kind": "discharge", "boundary": to}
    });
    model(scenario).solve(level, 0).unwrap().quantity
}

const ALONG_X: [&str; 2] = ["left", "right"];
const ALONG_Y: [&str; 2] = ["bottom", "top"];

/// The unit square on the fast solver, on the general one, and in irregular triangles.
fn squares() -> [Value; 3] {
    let mut irregular = square_mesh();
    irregular["vertices"] = json!([[0, 0], [1, 0], [1, 1], [0, 1], [0.47, 0.52]]);
    irregular["triangles"] = json!([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]);
    [json!({}), square_mesh(), irregular]
}

fn painted(points: Value, radius: f64, factor: f64) -> Value {
    let stroke = json!({"points": points, "radius": radius, "factor": factor});
    json!({"kind": "constant", "value": 1, "strokes": [stroke]})
}

#[test]
fn a_stroke_along_an_axis_is_exact_on_every_level_and_in_both_directions() {
    for (radius, factor) in [(5e-4, 1e-8), (5e-4, 1e8), (0.11, 1e-3), (0.11, 50.0)] {
        let soil = painted(json!([[0.503, -1], [0.503, 2]]), radius, factor);
        let mean = |f: f64| 1.0 + 2.0 * radius * (f - 1.0);
        for (domain, level) in squares()[..2].iter().flat_map(|d| [0, 2, 5].map(|level| (d, level)))
        {
            assert_close(discharge(domain, &soil, ALONG_X, level), 1.0 / mean(1.0 / factor), 1e-5);
            assert_close(discharge(domain, &soil, ALONG_Y, level), mean(factor), 1e-5);
        }
    }
}

#[test]
fn a_thin_wall_keeps_its_resistance_and_a_seam_its_conductance_at_any_angle() {
    for slope in [0.003, 0.2, 0.55, 0.8] {
        let ends = json!([[0.49 - 0.6 * slope, -0.1], [0.49 + 0.6 * slope, 1.1]]);
        // Each carries all of the head drop or all of the water, so only its length counts.
        let (thickness, length) = (1e-4, f64::hypot(1.0, slope));
        let [wall, seam] = [1e-8, 1e8].map(|factor| painted(ends.clone(), 0.5 * thickness, factor));
        for (domain, level) in squares().iter().flat_map(|d| [3, 5, 7].map(|level| (d, level))) {
            // The network ends within a cell of where the stroke does, and obtuse cells add a
            // little.
            let tolerance = 0.7 / f64::from(1 << level)
                + if domain["vertices"][4].is_null() { 0.0 } else { 0.05 };
            assert_close(
                discharge(domain, &wall, ALONG_X, level),
                1e-8 * length / thickness,
                tolerance,
            );
            assert_close(
                discharge(domain, &seam, ALONG_Y, level),
                1e8 * thickness / length,
                tolerance,
            );
        }
    }
}

#[test]
fn a_bent_wall_does_not_leak_at_its_corners() {
    let corners = [[0.3, -0.1], [0.3, 0.21], [0.62, 0.43], [0.41, 0.77], [0.41, 1.1]];
    let length = 0.21 + f64::hypot(0.32, 0.22) + f64::hypot(0.21, 0.34) + 0.23;
    for (level, tolerance) in [(4, 0.08), (7, 0.01)] {
        let passed = discharge(&json!({}), &painted(json!(corners), 5e-5, 1e-8), ALONG_X, level);
        assert_close(passed, 1e-4 * length, tolerance);
    }
}

#[test]
fn fine_beds_keep_their_harmonic_and_arithmetic_means() {
    let beds: Vec<f64> = normals(5, 999).iter().map(|z| (3.0 * z).exp()).collect();
    let arithmetic = beds.iter().sum::<f64>() / 999.0;
    let harmonic = 999.0 / beds.iter().map(|k| 1.0 / k).sum::<f64>();
    let upright = json!({"kind": "raster", "values": [beds], "anisotropy": [[2, 0], [0, 3]]});
    let lying = json!({
        "log_variance": 0,
        "trend": {"values": beds.iter().map(|&k| [k]).collect::<Vec<_>>()}
    });
    for level in [0, 3, 6] {
        assert_close(discharge(&json!({}), &upright, ALONG_X, level), 2.0 * harmonic, 1e-6);
        assert_close(discharge(&json!({}), &upright, ALONG_Y, level), 3.0 * arithmetic, 1e-6);
        assert_close(discharge(&json!({}), &lying, ALONG_X, level), arithmetic, 1e-6);
        assert_close(discharge(&json!({}), &lying, ALONG_Y, level), harmonic, 1e-6);
    }
}

#[test]
fn beds_and_single_pixels_hold_on_general_meshes() {
    let row = |k: &dyn Fn(usize) -> f64| {
        json!({
            "kind": "raster",
            "values": [(0..1000).map(k).collect::<Vec<_>>()]
        })
    };
    let beds = row(&|i| if i % 2 == 0 { 1.0 } else { 99.0 });
    let [wall, seam] = [1e-6, 1e6].map(|k| row(&|i| if i == 377 { k } else { 1.0 }));
    for (domain, level) in squares()[1..].iter().flat_map(|d| [2, 4].map(|level| (d, level))) {
        assert_close(discharge(domain, &beds, ALONG_X, level), 1.98, 0.01);
        assert_close(discharge(domain, &beds, ALONG_Y, level), 50.0, 0.01);
        assert_close(discharge(domain, &wall, ALONG_X, level), 1.0 / 1000.999, 0.01);
        assert_close(discharge(domain, &seam, ALONG_Y, level), 1000.999, 0.06);
    }
}

#[test]
fn an_oblique_line_of_pixels_acts_on_coarse_levels_as_it_does_where_it_is_resolved() {
    for (k, sides) in [(1e-6, ALONG_X), (1e6, ALONG_Y)] {
        let pixel = |i: i32, j: i32| if (0..4).contains(&(i - 70 - 2 * j / 5)) { k } else { 1.0 };
        let values: Vec<Vec<f64>> =
            (0..256).map(|j| (0..256).map(|i| pixel(i, j)).collect()).collect();
        let soil = json!({"kind": "raster", "values": values});
        let resolved = discharge(&json!({}), &soil, sides, 8);
        for level in [2, 4, 6] {
            // The corners of the steps count only where they are resolved.
            assert_close(discharge(&json!({}), &soil, sides, level), resolved, 0.3);
        }
    }
}
