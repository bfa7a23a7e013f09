use super::*;

const INJECTED: f64 = 0.3 * 5.0 * (0.37 - 0.11);

/// Rain with a spill, a leak, decay, a polluted and a pumped well, and a gauge below them.
pub fn everything(mesh: &Mesh, degree: usize, scheme: Scheme) -> (TransportProblem, Vec<[f64; 3]>) {
    let [well, pump, gauged] =
        [[0.71, 0.62], [0.33, 0.29], [0.68, 0.45]].map(|at| mesh.cells_at(at)[0]);
    let mut problem = problem(mesh, SPILL, degree, scheme, 0.6, 24);
    let mut water = vec![0.0; mesh.cell_count()];
    problem.sinks = water.clone();
    (water[well], water[pump], problem.sinks[pump]) = (0.3, -0.4, 0.4);
    problem.injections =
        vec![Injection { cell: well, water: 0.3, concentration: 5.0, window: [0.11, 0.37] }];
    (problem.decay, problem.inlets) = (0.8, leak_on_top(mesh, &problem.basis));
    problem.gauges =
        [gauged, well].map(|cell| Gauge(vec![(cell, problem.basis.means.clone())])).into();
    (problem, rain_fluxes(mesh, Tensor::IDENTITY, water, 1e-13))
}

#[track_caller]
pub fn assert_balanced(
    problem: &TransportProblem,
    Transport { concentration, record, .. }: &Transport,
) {
    let supplied = problem.mass(&problem.initial) + 3.0 * 0.5 * 0.25 + INJECTED;
    let outflow: f64 = record.outflow.iter().sum();
    assert!(outflow > 0.05 * supplied && record.decayed > 0.05 * supplied);
    assert_close(problem.mass(concentration) + outflow + record.decayed, supplied, 1e-12);
}

#[test]
fn what_enters_stays_leaves_or_decays_in_every_scheme() {
    let mesh = Mesh::rectangle(unit_grid(8, 8));
    for (degree, scheme) in (0..4).flat_map(|degree| SCHEMES.map(|scheme| (degree, scheme))) {
        let (mut problem, flux) = everything(&mesh, degree, scheme);
        assert_balanced(&problem, &run(&mesh, &problem, &flux));
        problem.limit(SPILL.peak(), true);
        assert_balanced(&problem, &run(&mesh, &problem, &flux));
    }
}

#[test]
fn the_sweeps_sources_decay_and_gauges_match_the_plain_solvers() {
    let mesh = Mesh::rectangle(unit_grid(8, 8));
    for (degree, scheme) in [(1, SCHEMES[0]), (2, SCHEMES[1]), (3, SCHEMES[0])] {
        let (problem, flux) = everything(&mesh, degree, scheme);
        let mut plain = Transport::new(&problem);
        plain.steppers.remove(0);
        let (plain, sweep) = (run_with(plain, &mesh, &problem, &flux), run(&mesh, &problem, &flux));
        assert_eq!(sweep.chosen, 0);
        assert_all_close(&sweep.concentration, &plain.concentration, 1e-12);
        assert_all_close(&sweep.record.readings.concat(), &plain.record.readings.concat(), 1e-12);
        assert_close(sweep.record.decayed, plain.record.decayed, 1e-12);
    }
}
