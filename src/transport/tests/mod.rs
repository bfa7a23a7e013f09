mod dispersion;
mod limiter;
mod sources;

use super::scheme::ThetaMethod;
use super::*;
use crate::flow::tests::{CLOSED, TILTED, problem as flow_problem, rough_soil, solved};
use crate::flow::{Condition::Head, Condition::Inflow, Tensor};
use crate::mesh::tests::{crooked_square, unit_grid};
use crate::mesh::{Point, TriangleRule};
use crate::testing::{assert_all_close, assert_close, assert_order, normals};
use std::f64::consts::PI;

const SCHEMES: [Scheme; 3] = [Scheme::ImplicitMidpoint, Scheme::ImplicitEuler, Scheme::Rk4];
const SPILL: Initial = Initial::Box { x: [0.3, 0.7], y: [0.6, 0.9], value: 2.0 };

fn problem(
    mesh: &Mesh,
    initial: Initial,
    degree: usize,
    scheme: Scheme,
    end: f64,
    steps: usize,
) -> TransportProblem {
    let basis = Basis::new(degree);
    TransportProblem {
        scheme,
        steps,
        time_step: end / steps as f64,
        pore_volumes: mesh.triangles().map(|triangle| triangle.area()).collect(),
        initial: initial.project(mesh, &basis),
        inlets: Vec::new(),
        sinks: Vec::new(),
        injections: Vec::new(),
        decay: 0.0,
        gauges: Vec::new(),
        dispersion: None,
        recovery: None,
        cutoff: 0.0,
        bounds: None,
        basis,
    }
}

fn leak_on_top(mesh: &Mesh, basis: &Basis) -> Vec<Inlet> {
    let leak = InletCondition {
        concentration: 3.0,
        window: Some([0.03, 0.28]),
        x: Some([0.1, 0.6]),
        y: None,
        held: false,
    };
    let inlet = |side: &crate::mesh::BoundarySide| match side.name {
        Some(3) => leak.on_side(mesh.triangle(side.cell).side(side.side), basis),
        _ => Inlet::default(),
    };
    mesh.boundary.iter().map(inlet).collect()
}

/// The fluxes of the divergence-free velocity (∂ψ/∂y, −∂ψ/∂x).
fn stream_fluxes(mesh: &Mesh, psi: impl Fn(Point) -> f64) -> Vec<[f64; 3]> {
    mesh.triangles().map(|t| [0, 1, 2].map(|i| psi(t.side(i)[1]) - psi(t.side(i)[0]))).collect()
}

fn rain_fluxes(mesh: &Mesh, tensor: Tensor, sources: Vec<f64>, tolerance: f64) -> Vec<[f64; 3]> {
    let mut rain = flow_problem(mesh, [CLOSED, CLOSED, Head(0.0), Inflow(1.0)], tensor);
    (rain.sources, rain.tolerance) = (sources, tolerance);
    solved(mesh, &rain, &rough_soil(mesh, 1)).flux
}

/// Runs to the end, after an unrelated run that leaves the scratch dirty.
fn run_with(
    mut transport: Transport,
    mesh: &Mesh,
    problem: &TransportProblem,
    flux: &[[f64; 3]],
) -> Transport {
    let sideways = stream_fluxes(mesh, |[_, y]| y);
    for (flux, steps) in [(&sideways[..], problem.steps.min(3)), (flux, problem.steps)] {
        let advection = Advection::new(mesh, problem, flux);
        transport.start(advection).unwrap();
        transport.advance_to(advection, steps).unwrap();
    }
    transport
}

fn run(mesh: &Mesh, problem: &TransportProblem, flux: &[[f64; 3]]) -> Transport {
    run_with(Transport::new(problem), mesh, problem, flux)
}

fn l2_distance(mesh: &Mesh, basis: &Basis, nodal: &[f64], exact: impl Fn(Point) -> f64) -> f64 {
    let rule = TriangleRule::exact_to(2 * basis.degree + 3).0;
    let cell_error = |(triangle, nodal): (crate::mesh::Triangle, &[f64])| {
        let value = |at| nodal.iter().enumerate().map(|(a, v)| v * basis.value(a, at)).sum::<f64>();
        let square = |&(at, w): &(Point, f64)| w * (value(at) - exact(triangle.at(at))).powi(2);
        triangle.area() * rule.iter().map(square).sum::<f64>()
    };
    mesh.triangles().zip(nodal.chunks(basis.len())).map(cell_error).sum::<f64>().sqrt()
}

const WIDTH: f64 = 0.07;
const BLOB: Initial = Initial::Gaussian { center: [0.45, 0.55], width: WIDTH, value: 1.0 };

/// The L² error of the blob carried by the velocity (0.6, −0.8).
fn blob_error(level: u32, degree: usize, scheme: Scheme, end: f64, steps: usize) -> f64 {
    let mesh = crooked_square().on_level(level);
    let problem = problem(&mesh, BLOB, degree, scheme, end, steps);
    let transport = run(&mesh, &problem, &stream_fluxes(&mesh, |[x, y]| 0.8 * x + 0.6 * y));
    l2_distance(&mesh, &problem.basis, &transport.concentration, |[x, y]| {
        (-((x - 0.45 - 0.6 * end).powi(2) + (y - 0.55 + 0.8 * end).powi(2)) / (2.0 * WIDTH * WIDTH))
            .exp()
    })
}

#[test]
fn dg_converges_with_order_p_and_a_half() {
    for (degree, first, cap) in [(0, 3, 9e-3), (1, 2, 6e-4), (2, 2, 2e-5), (3, 2, 9e-7)] {
        let errors = [0, 1, 2].map(|k| blob_error(first + k, degree, Scheme::Rk4, 0.1, 8 << k));
        // p + ½ is proved for any mesh, and p + 1 is the best that polynomials allow.
        let p = degree as f64;
        assert_order(&format!("degree {degree}"), errors, p + 0.5..=p + 1.1, cap);
    }
}

#[test]
fn a_smooth_velocity_lifts_the_order_that_a_constant_one_caps() {
    // The shear flow (0, −1 − 2x), which is linear and so is recovered exactly.
    let error = |cells: usize, is_smooth: bool| {
        let mesh = Mesh::rectangle(unit_grid(cells, cells));
        let mut problem = problem(&mesh, BLOB, 2, Scheme::ImplicitMidpoint, 0.05, 256);
        problem.recovery = is_smooth.then(|| Arc::new(Recovery::new(&mesh, &|_, _| false)));
        let transport = run(&mesh, &problem, &stream_fluxes(&mesh, |[x, _]| x + x * x));
        l2_distance(&mesh, &problem.basis, &transport.concentration, |[x, y]| {
            BLOB.shape([x, y + 0.05 * (1.0 + 2.0 * x)])
        })
    };
    assert_order("constant velocity", [32, 64, 128].map(|n| error(n, false)), 0.9..=1.2, 3e-4);
    assert_order("smooth velocity", [16, 32, 64].map(|n| error(n, true)), 2.5..=3.2, 4e-5);
}

#[test]
fn a_smooth_velocity_keeps_a_uniform_concentration_and_the_jumps_between_layers() {
    let mesh = crooked_square().on_level(2);
    let flux = stream_fluxes(&mesh, |[x, y]| (PI * x).sin() * (PI * y).sin());
    for degree in 0..4 {
        let full = Initial::Box { x: [0.0, 1.0], y: [0.0, 1.0], value: 1.0 };
        let mut problem = problem(&mesh, full, degree, Scheme::Rk4, 0.1, 2);
        problem.recovery = Some(Arc::new(Recovery::new(&mesh, &|_, _| false)));
        assert_all_close(&run(&mesh, &problem, &flux).concentration, &problem.initial, 1e-11);
    }

    let mesh = Mesh::rectangle(unit_grid(8, 8));
    let flux = stream_fluxes(&mesh, |[x, _]| x + 9.0 * (x - 0.5).max(0.0));
    let is_gravel = |cell: usize| mesh.triangle(cell).centroid()[0] > 0.5;
    let steepest = |jumps: &dyn Fn(usize, usize) -> bool| {
        let mut slopes = Slopes::default();
        Recovery::new(&mesh, jumps).recover(&mesh, &flux, &mut slopes);
        slopes.on_sides.as_flattened().iter().fold(0.0, |most, slope| slope.abs().max(most))
    };
    assert!(
        steepest(&|a, b| is_gravel(a) != is_gravel(b)) < 1e-14 && steepest(&|_, _| false) > 0.1
    );
}

#[test]
fn implicit_schemes_converge_with_their_own_order() {
    let errors = |scheme, steps: usize| [1, 2, 4].map(|k| blob_error(3, 3, scheme, 0.1, k * steps));
    assert_order("implicit Euler", errors(Scheme::ImplicitEuler, 16), 0.95..=1.05, 2e-3);
    assert_order("implicit midpoint", errors(Scheme::ImplicitMidpoint, 4), 1.95..=2.05, 2e-4);
}

#[test]
fn runge_kutta_converges_with_order_four() {
    // Degree 0 on a row of cells is a chain of stirred tanks, whose exact solution is Poisson's
    // law.
    let mesh = Mesh::rectangle(unit_grid(4, 1));
    let flux = stream_fluxes(&mesh, |[_, y]| y);
    let error = |steps| {
        let mut problem = problem(&mesh, Initial::Clean, 0, Scheme::Rk4, 0.5, steps);
        problem.initial[1] = 1.0;
        let mut exact = (-4.0_f64).exp();
        let concentration = run(&mesh, &problem, &flux).concentration;
        (0..8).fold(0.0_f64, |worst, k| {
            let miss = (concentration[k ^ 1] - exact).abs();
            exact *= 4.0 / (k + 1) as f64;
            worst.max(miss)
        })
    };
    assert_order("rk4", [16, 32, 64].map(error), 3.9..=4.2, 1e-7);
}

#[test]
fn runge_kutta_substeps_keep_any_step_stable() {
    let square = Mesh::rectangle(unit_grid(24, 24));
    let crooked = crooked_square().on_level(2);
    let mut flows = vec![(&crooked, rain_fluxes(&crooked, TILTED, Vec::new(), 1e-12))];
    for [a, b] in [[1.0, 0.0], [1.0, 1.0], [1.0, -1.0], [1.0, 0.4]] {
        flows.push((&square, stream_fluxes(&square, |[x, y]| a * x + b * y)));
    }
    for (degree, (mesh, flux)) in (0..4).flat_map(|p| flows.iter().map(move |flow| (p, flow))) {
        let mut problem = problem(mesh, Initial::Clean, degree, Scheme::Rk4, 0.4, 1);
        problem.initial = normals(2, problem.initial.len());
        let norm = |nodal: &[f64]| l2_distance(mesh, &problem.basis, nodal, |_| 0.0);
        assert!(
            norm(&run(mesh, &problem, flux).concentration) < norm(&problem.initial),
            "{degree}"
        );
    }
}

#[test]
fn mass_and_outflow_add_up_whatever_the_flow_tolerance() {
    let mesh = crooked_square().on_level(2);
    let sources: Vec<f64> = normals(4, mesh.cell_count()).iter().map(|x| 0.004 * x).collect();
    for (sources, tolerance) in [(Vec::new(), 1e-3), (sources, 1e-10)] {
        let flux = rain_fluxes(&mesh, TILTED, sources.clone(), tolerance);
        for (degree, scheme) in (0..4).flat_map(|p| SCHEMES.map(|scheme| (p, scheme))) {
            let mut problem = problem(&mesh, SPILL, degree, scheme, 0.8, 10);
            problem.inlets = leak_on_top(&mesh, &problem.basis);
            problem.sinks = sources.iter().map(|source| (-source).max(0.0)).collect();
            problem.recovery =
                (!sources.is_empty()).then(|| Arc::new(Recovery::new(&mesh, &|_, _| false)));
            let transport = run(&mesh, &problem, &flux);
            let left: f64 = transport.record.outflow.iter().sum();
            assert!(left > 0.01);
            let (spilled, leaked) = (2.0 * 0.4 * 0.3, 3.0 * 0.5 * 0.25);
            assert_close(problem.mass(&transport.concentration) + left, spilled + leaked, 1e-12);
        }
    }
}

#[test]
fn the_sweep_matches_the_plain_solver() {
    let (square, crooked) = (Mesh::rectangle(unit_grid(20, 24)), crooked_square().on_level(1));
    let sinks: Vec<f64> =
        (0..square.cell_count()).map(|cell| if cell == 500 { 2.0 } else { 0.0 }).collect();
    let cases = [
        (
            &square,
            rain_fluxes(&square, Tensor::IDENTITY, sinks.iter().map(|s| -s).collect(), 1e-10),
            sinks,
        ),
        (&crooked, stream_fluxes(&crooked, |[x, y]| x + 0.3 * y), Vec::new()),
    ];
    for (mesh, flux, sinks) in cases {
        for (degree, &scheme) in (0..4).flat_map(|p| SCHEMES[..2].iter().map(move |s| (p, s))) {
            // More steps than one block holds.
            let mut problem = problem(mesh, SPILL, degree, scheme, 0.7, 300);
            (problem.inlets, problem.sinks) = (leak_on_top(mesh, &problem.basis), sinks.clone());
            let is_smooth = scheme == Scheme::ImplicitMidpoint;
            problem.recovery = is_smooth.then(|| Arc::new(Recovery::new(mesh, &|_, _| false)));
            let tuned = run(mesh, &problem, &flux);
            assert_eq!(tuned.chosen, 0);
            let mut plain = Transport::new(&problem);
            plain.steppers.remove(0);
            let plain = run_with(plain, mesh, &problem, &flux);
            assert_all_close(&tuned.concentration, &plain.concentration, 1e-12);
            assert_all_close(&tuned.record.outflow, &plain.record.outflow, 1e-12);
        }
    }
}

#[test]
fn a_cutoff_loses_no_mass_and_changes_little() {
    let mesh = Mesh::rectangle(unit_grid(32, 32));
    let flux = rain_fluxes(&mesh, Tensor::IDENTITY, Vec::new(), 1e-10);
    for (degree, steps) in [(0, 50), (1, 300), (2, 50)] {
        let mut problem = problem(&mesh, SPILL, degree, Scheme::ImplicitMidpoint, 0.7, steps);
        problem.inlets = leak_on_top(&mesh, &problem.basis);
        problem.recovery = Some(Arc::new(Recovery::new(&mesh, &|_, _| false)));
        let [exact, cut] = [0.0, 1e-3].map(|cutoff| {
            problem.cutoff = cutoff;
            let transport = run(&mesh, &problem, &flux);
            [problem.mass(&transport.concentration), transport.record.outflow.iter().sum()]
        });
        assert_close(cut[0] + cut[1], exact[0] + exact[1], 1e-12);
        assert!((1e-9..1e-3).contains(&(cut[0] - exact[0]).abs()), "{cut:?} {exact:?}");
    }
}

#[test]
fn a_cutoff_does_not_hold_back_what_a_fast_channel_dilutes() {
    // Clay on the left bleeds into a channel on the right that is 10⁴ times as fast.
    let mesh = Mesh::rectangle(unit_grid(8, 8));
    let flux = stream_fluxes(&mesh, |[x, y]| y + 1e4 * (x - 0.5).max(0.0));
    let source = Initial::Box { x: [0.0, 0.25], y: [0.0, 1.0], value: 1.0 };
    let mut problem = problem(&mesh, source, 1, Scheme::ImplicitEuler, 1.0, 64);
    problem.cutoff = 1e-3;
    assert!(problem.mass(&run(&mesh, &problem, &flux).concentration) < 0.01);
}

#[test]
fn any_theta_damps_a_stirred_tank_by_its_own_factor() {
    // With degree 0, the first cell downstream of clean water follows ρ' = −2·ρ.
    let mesh = Mesh::rectangle(unit_grid(1, 1));
    let mut problem = problem(&mesh, Initial::Clean, 0, Scheme::ImplicitEuler, 1.0, 10);
    problem.initial[1] = 1.0;
    for theta in [0.5, 0.7, 1.0] {
        let (element, method) = (Element::<1, 1>::new(&problem.basis), ThetaMethod { theta });
        let steppers: [Box<dyn Stepper>; 2] = [
            Box::new(Sweep::<1, 1, 1>::new(element.clone(), method, &problem)),
            Box::new(BlockSolver::new(element, method, &problem)),
        ];
        for stepper in steppers {
            let transport = Transport { steppers: vec![stepper], ..Transport::new(&problem) };
            let transport = run_with(transport, &mesh, &problem, &stream_fluxes(&mesh, |[_, y]| y));
            let factor = (1.0 - 0.2 * (1.0 - theta)) / (1.0 + 0.2 * theta);
            assert_close(transport.concentration[1], factor.powi(10), 1e-13);
        }
    }
}

#[test]
fn a_vortex_is_solved_around_its_cycles_and_keeps_its_mass() {
    let mesh = crooked_square().on_level(2);
    let flux = stream_fluxes(&mesh, |[x, y]| 4.0 * x * (1.0 - x) * y * (1.0 - y));
    let [implicit, explicit] = [Scheme::ImplicitMidpoint, Scheme::Rk4].map(|scheme| {
        let problem = problem(&mesh, BLOB, 2, scheme, 1.0, 200);
        let transport = run(&mesh, &problem, &flux);
        assert_close(problem.mass(&transport.concentration), problem.mass(&problem.initial), 1e-12);
        transport
    });
    assert_eq!(implicit.chosen, 1);
    assert_all_close(&implicit.concentration, &explicit.concentration, 1e-3);
}

#[test]
fn even_two_triangles_start_with_the_right_mass() {
    let hat = Initial::CosineHat { center: [0.4, 0.5], radius: 0.2, value: 3.0 };
    let narrow = Initial::Gaussian { center: [0.4, 0.5], width: 0.01, value: 1.0 };
    let hat_mass = 3.0 * 0.04 * (PI / 2.0 - 2.0 / PI);
    for (initial, mass, tolerance) in
        [(SPILL, 0.24, 1e-13), (hat, hat_mass, 1e-6), (narrow, 2.0 * PI * 1e-4, 1e-8)]
    {
        for mesh in [Mesh::rectangle(unit_grid(1, 1)), crooked_square().on_level(2)] {
            for degree in 0..4 {
                let problem = problem(&mesh, initial, degree, Scheme::Rk4, 1.0, 1);
                assert_close(problem.mass(&problem.initial), mass, tolerance);
            }
        }
    }
}
