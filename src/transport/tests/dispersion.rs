use super::sources::{assert_balanced, everything};
use super::*;

fn disperse(
    mesh: &Mesh,
    problem: &mut TransportProblem,
    law: ([f64; 2], f64),
    long_steps: Option<usize>,
) {
    problem.dispersion = Some(Arc::new(Dispersion::new(
        &Arc::new(DispersionPlan::new(mesh, Vec::new())),
        problem,
        law,
        &[],
        long_steps,
    )));
}

#[test]
fn an_oblique_gaussian_spreads_by_the_full_tensor_with_order_two() {
    let (end, width, [along, across], diffusion) = (0.15, 0.04, [0.01, 0.001], 5e-4);
    let blob = Initial::Gaussian { center: [0.455, 0.56], width, value: 1.0 };
    let [long, short] =
        [along, across].map(|alpha| width * width + 2.0 * (alpha + diffusion) * end);
    let exact = |[x, y]: Point| {
        let (s, n) = (0.6 * (x - 0.5) - 0.8 * (y - 0.5) - 0.075, 0.8 * (x - 0.5) + 0.6 * (y - 0.5));
        width * width / (long * short).sqrt()
            * (-0.5 * (s * s / long + n * n / short) - 2.0 * end).exp()
    };
    let meshes =
        [(Mesh::rectangle(unit_grid(48, 48)), true), (crooked_square().on_level(3), false)];
    for (coarsest, is_long) in meshes {
        let error = |level: u32| {
            let mesh = coarsest.on_level(level);
            let mut problem = problem(&mesh, blob, 1, Scheme::ImplicitMidpoint, end, 12 << level);
            problem.decay = 2.0;
            disperse(
                &mesh,
                &mut problem,
                ([along, across], diffusion),
                is_long.then_some(3 + level as usize),
            );
            let transport = run(&mesh, &problem, &stream_fluxes(&mesh, |[x, y]| 0.8 * x + 0.6 * y));
            l2_distance(&mesh, &problem.basis, &transport.concentration, exact)
        };
        assert_order("an oblique Gaussian", [0, 1, 2].map(error), 1.9..=2.5, 3e-4);
    }
}

#[test]
fn mass_balances_with_everything_switched_on() {
    let mesh = Mesh::rectangle(unit_grid(16, 16));
    for (scheme, long_steps) in [(SCHEMES[0], None), (SCHEMES[1], None), (SCHEMES[0], Some(5))] {
        let (mut problem, flux) = everything(&mesh, 1, scheme);
        disperse(&mesh, &mut problem, ([0.01, 0.001], 1e-4), long_steps);
        let free = run(&mesh, &problem, &flux);
        assert_balanced(&problem, &free);
        problem.limit(SPILL.peak(), true);
        let limited = run(&mesh, &problem, &flux);
        assert_balanced(&problem, &limited);
        assert!(limited.concentration.iter().all(|value| (0.0..=5.0).contains(value)));
    }
}

#[test]
fn long_steps_follow_a_pulse_that_is_far_shorter_than_they_are() {
    let mesh = Mesh::rectangle(unit_grid(16, 16));
    let solve = |long_steps| {
        let (mut problem, flux) = everything(&mesh, 1, Scheme::ImplicitMidpoint);
        (problem.initial, problem.inlets) = (vec![0.0; problem.initial.len()], Vec::new());
        problem.injections[0].window = [0.2, 0.2 + 1e-7];
        disperse(&mesh, &mut problem, ([0.05, 0.02], 0.0), Some(long_steps));
        run(&mesh, &problem, &flux).concentration
    };
    assert_all_close(&solve(12), &solve(300), 2e-3);
}

#[test]
fn next_to_no_dispersion_stays_stable_in_the_roughest_flow() {
    for mesh in [Mesh::rectangle(unit_grid(24, 24)), crooked_square().on_level(2)] {
        let rain = flow_problem(&mesh, [CLOSED, CLOSED, Head(0.0), Inflow(1.0)], Tensor::IDENTITY);
        let k: Vec<f64> = rough_soil(&mesh, 3).iter().map(|k| k.powi(4)).collect();
        let flux = solved(&mesh, &rain, &k).flux;
        for end in [0.3, 3.0, 300.0] {
            let mut problem = problem(&mesh, SPILL, 1, Scheme::ImplicitMidpoint, end, 100);
            disperse(&mesh, &mut problem, ([1e-9, 0.0], 0.0), Some(100));
            let size = |nodal: &[f64]| l2_distance(&mesh, &problem.basis, nodal, |_| 0.0);
            assert!(size(&run(&mesh, &problem, &flux).concentration) < size(&problem.initial));
        }
    }
}
