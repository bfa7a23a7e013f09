use super::*;
use crate::flow::tests::{CLOSED, problem, solved};
use crate::flow::{Condition, Flow, FlowProblem, Tensor};
use crate::mesh::Mesh;
use crate::mesh::tests::{crooked_square, unit_grid};
use crate::testing::{assert_all_close, assert_close, normals, rng};
use rand::RngExt;

fn with_aquifer(plain: FlowProblem, layers: Vec<Layer>, terms: Vec<Term>) -> FlowProblem {
    FlowProblem {
        aquifer: Some(Aquifer { datum: 0.0, layers: layers.into(), terms, walled: [].into() }),
        ..plain
    }
}

fn on_each_side(cell: usize, law: Law) -> [Term; 3] {
    [0, 1, 2].map(|side| Term { cell, side, law, outlet: None })
}

#[test]
fn on_a_flat_bottom_it_is_the_linear_solver_in_the_potential() {
    for mesh in [Mesh::rectangle(unit_grid(24, 20)), crooked_square().on_level(2)] {
        let k = Vec::from_iter(normals(1, mesh.cell_count()).into_iter().map(f64::exp));
        let (layer, sources) = (Layer::unconfined(0.0, 2.5, 1.0), vec![1e-3; mesh.cell_count()]);
        let between = |[left, right]: [f64; 2]| {
            let sides = [Condition::Head(left), Condition::Head(right), CLOSED, CLOSED];
            FlowProblem { sources: sources.clone(), ..problem(&mesh, sides, Tensor::IDENTITY) }
        };
        // Confined at the left end, and shallow at the right.
        let heads = [3.0, 0.2];
        let table = with_aquifer(between(heads), vec![layer; mesh.cell_count()], Vec::new());
        let plain = solved(&mesh, &between(heads.map(|head| layer.potential(head))), &k);
        assert_all_close(
            solved(&mesh, &table, &k).flux.as_flattened(),
            plain.flux.as_flattened(),
            1e-10,
        );
    }
}

#[test]
fn water_spills_over_a_step_however_far_it_falls() {
    let mesh = Mesh::rectangle(unit_grid(8, 2));
    for depth in [2.0, 50.0] {
        let layer = |x: f64| Layer::unconfined(if x < 0.5 { 0.0 } else { -depth }, 100.0, 1.0);
        let layers = mesh.triangles().map(|cell| layer(cell.centroid()[0])).collect();
        let sides = [Condition::Head(1.0), Condition::Head(0.5 - depth), CLOSED, CLOSED];
        let table = with_aquifer(problem(&mesh, sides, Tensor::IDENTITY), layers, Vec::new());
        // Dupuit's discharge k·h²/2L, but for what the film in dry ground passes.
        assert_close(solved(&mesh, &table, &vec![1.0; 32]).discharge(&mesh, 1), 1.0, 3e-6 * depth);
    }
}

/// A rough and steep bottom under a river or a fixed head, with wells that ask for far too much.
fn hostile_site(seed: u64) -> (Mesh, FlowProblem) {
    let (mut mesh, mut dice) = (Mesh::rectangle(unit_grid(16, 16)), rng(seed));
    mesh.grid = mesh.grid.filter(|_| !seed.is_multiple_of(4));
    let mut one_of = |choices: &[f64]| choices[dice.random_range(0..choices.len())];
    let [slope, roughness] = [one_of(&[0.0, 3.0, 20.0]), one_of(&[0.0, 0.2, 1.0])];
    let [rain, top] = [one_of(&[0.0, 0.01, 10.0, -0.3]), one_of(&[0.5, 1000.0])];
    let (bed, bumps) = (one_of(&[3.0, 1e5, f64::INFINITY]), normals(seed, 64));
    let (mut layers, mut terms, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for (cell, triangle) in mesh.triangles().enumerate() {
        let ([i, j], area) = (triangle.centroid().map(|x| (8.0 * x) as usize), triangle.area());
        let (ground, head) = (slope * i as f64 / 8.0, 1.0 + slope * i as f64 / 8.0);
        layers.push(Layer::unconfined(ground + roughness * bumps[8 * j + i], top, 1.0));
        let pumped = if cell % 200 == 77 { one_of(&[0.1, 1.0, 1000.0]) } else { 0.0 };
        let taken = pumped - rain.min(0.0) * area;
        sources.push(rain.max(0.0) * area - taken);
        if taken > 0.0 {
            terms.extend(on_each_side(cell, Law::Shortfall { rate: taken / 3.0, cone: 0.0 }));
        }
        let river = Law::Bed { conductance: bed * area / 3.0, head, floor: head - 0.1 };
        if j == 3 {
            terms.extend(on_each_side(cell, if bed.is_finite() { river } else { Law::Held(head) }));
        }
    }
    let closed = problem(&mesh, [CLOSED; 4], Tensor::IDENTITY);
    let problem = with_aquifer(FlowProblem { sources, tolerance: 1e-8, ..closed }, layers, terms);
    (mesh, problem)
}

#[test]
fn hostile_sites_have_a_water_table_and_every_cell_balances() {
    let mut dry_sites = 0;
    for seed in 0..150 {
        let (mesh, problem) = hostile_site(seed);
        let k = Vec::from_iter(normals(seed, 512).into_iter().map(|z| (1.4 * z).exp()));
        let (flow, aquifer): (Flow, _) =
            (solved(&mesh, &problem, &k), problem.aquifer.as_ref().unwrap());
        let mut supplies = problem.sources.clone();
        for (term, &water) in aquifer.terms.iter().zip(&flow.supplied) {
            supplies[term.cell] += water;
            if let Law::Shortfall { rate, .. } = term.law {
                assert!((0.0..=rate + 1e-8).contains(&water), "seed {seed}: {water} of {rate}");
            }
        }
        let gaps = flow.flux.iter().zip(&supplies).map(|(out, own)| out.iter().sum::<f64>() - own);
        let throughflow = supplies.iter().map(|water| water.abs()).sum::<f64>().max(1e-2);
        assert!(gaps.map(f64::abs).sum::<f64>() <= 1e-6 * throughflow, "seed {seed}");
        dry_sites += usize::from((0..512).any(|cell| flow.thickness(&problem, cell) < 1e-5));
    }
    assert!(dry_sites > 50, "{dry_sites}");
}

#[test]
fn the_stand_in_and_newtons_method_find_the_same_flow() {
    for seed in [1, 2, 3, 5, 6, 7] {
        let (mesh, mut problem) = hostile_site(seed);
        let Aquifer { layers, terms, .. } = problem.aquifer.as_mut().unwrap();
        *layers =
            layers.iter().map(|of| Layer::unconfined(0.1 * of.bottom - 9.0, 30.0, 9.0)).collect();
        terms.retain(|term| term.law.head().is_some());
        problem.sources.fill(0.01);
        let k = Vec::from_iter(normals(seed, 512).into_iter().map(f64::exp));
        let [quick, exact] =
            [&mesh, &Mesh { grid: None, ..mesh.clone() }].map(|on| solved(on, &problem, &k));
        assert_all_close(quick.flux.as_flattened(), exact.flux.as_flattened(), 1e-6);
        // Newton's method would give the very same digits.
        assert!(quick.iterations < 40 && quick.flux != exact.flux);
    }
}
