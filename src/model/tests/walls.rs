//! Thin walls under dispersion.

use super::*;

/// The inlet feeds the half of the flow cell below a wall, and the quantity is read above it.
fn beside(wall: Value, transport: Value, domain: Value) -> SeepageModel {
    let mut json = json!({
        "domain": domain,
        "permeability": {"kind": "constant", "value": 1, "strokes": [wall]},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
        "transport": transport,
        "quantity": {"kind": "concentration", "at": [0.6, 0.75]}
    });
    json["transport"]["initial"] = json!({"kind": "clean"});
    json["transport"]["boundary"] = json!({"left": {"concentration": 1, "y": [0, 0.25]}});
    model(json)
}

#[test]
fn a_thin_wall_keeps_dispersion_out_on_every_level() {
    let transport = json!({"dispersivity": [0.1, 0.1], "end_time": 2});
    for (domain, rise) in [(json!({}), 0.0), (json!({}), 0.3), (square_mesh(), -0.2)] {
        let points = json!([[-1, 0.47 - 1.5 * rise], [2, 0.47 + 1.5 * rise]]);
        let wall = |factor: f64| json!({"points": points, "radius": 1e-4, "factor": factor});
        let [open, walled] =
            [1.0, 1e-9].map(|factor| beside(wall(factor), transport.clone(), domain.clone()));
        assert!(open.solve(4, 0).unwrap().quantity > 0.05 && walled.resolving_level() <= 5);
        for level in 3..=6 {
            let solution = walled.solve(level, 0).unwrap();
            assert!(solution.quantity.abs() < 5e-4, "{rise}, {level}: {}", solution.quantity);
        }
    }
}

#[test]
fn a_leaky_wall_passes_what_it_does_when_the_cells_resolve_it() {
    // It is 1/64 thick, and so has two cells from level 7 on. Water crosses the second.
    for (points, factor) in
        [(json!([[-1, 0.5], [2, 0.5]]), 0.02), (json!([[0.25, 0.1], [0.55, 0.9]]), 0.01)]
    {
        let wall = json!({"points": points, "radius": 1.0 / 128.0, "factor": factor});
        let model = beside(wall, json!({"dispersivity": [0.1, 0.1], "end_time": 2}), json!({}));
        let [thin, resolved] = [6, 8].map(|level| model.solve(level, 0).unwrap());
        assert_close(thin.quantity, resolved.quantity, 0.05);
    }
}

#[test]
fn no_mass_is_lost_at_a_wall() {
    let strokes = json!([
        {"points": [[0.2, 0.3], [0.7, 0.8], [0.9, 0.6]], "radius": 0.002, "factor": 1e-3},
        {"points": [[0.5, -1], [0.5, 0.7]], "radius": 0.01, "factor": 0.3}
    ]);
    let transport = json!({
        "initial": {"x": [0.25, 0.75], "y": [0.5, 1]},
        "dispersivity": [0.05, 0.005], "diffusion": 1e-3
    });
    let model = model(json!({"permeability": {"strokes": strokes}, "transport": transport}));
    for level in [0, 2, 5] {
        let solution = model.solve(level, 3).unwrap();
        assert_close(solution.mass.unwrap() + solution.outflow.unwrap(), 0.25, 1e-10);
    }
}
