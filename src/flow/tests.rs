use super::*;
use crate::mesh::Point;
use crate::mesh::tests::{crooked_square, ragged, unit_grid};
use crate::mesh::{Bounds, Grid, Mask, TriangleRule};
use crate::testing::{assert_all_close, assert_close, assert_order, normals};
use Condition::{Head, Inflow};

pub const CLOSED: Condition = Inflow(0.0);
pub const TILTED: Tensor = Tensor([[2.0, 0.9], [0.9, 0.7]]);

/// Conditions on the left, right, bottom and top, and on an outline.
pub fn problem<const N: usize>(
    mesh: &Mesh,
    sides: [Condition; N],
    anisotropy: Tensor,
) -> FlowProblem {
    let conditions = mesh.boundary.iter().map(|side| sides[side.name.unwrap()]).collect();
    let (sources, tensors, demands) = Default::default();
    FlowProblem {
        conditions,
        sources,
        anisotropy,
        tensors,
        tolerance: 1e-13,
        demands,
        aquifer: None,
    }
}

pub fn rough_soil(mesh: &Mesh, seed: u64) -> Vec<f64> {
    normals(seed, mesh.cell_count()).into_iter().map(f64::exp).collect()
}

pub fn solved(mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> Flow {
    let mut solver = FlowPlan::new(mesh, problem).solver(mesh, problem);
    // An unrelated solve first leaves the scratch dirty.
    solver.solve(mesh, problem, &rough_soil(mesh, 99)).unwrap();
    solver.solve(mesh, problem, k).unwrap();
    solver.flow
}

/// As the largest general meshes are solved.
fn solved_by_multigrid(mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> Flow {
    let system = Arc::new(EdgeSystem::new(mesh, problem));
    let mut solver = HybridSolver::new(mesh, Arc::clone(&system));
    solver.multigrid = Some(auxiliary::AuxiliaryMultigrid::new(mesh, &system));
    let (method, flow) =
        (Method::Linear(LinearSolver::General(Box::new(solver))), Flow::zero(mesh.cell_count()));
    let mut solver = FlowSolver { method, flow };
    solver.solve(mesh, problem, k).unwrap();
    solver.flow
}

/// L² errors of the flux and the piecewise constant head, for u = sin 2x·cos y and k = eˣ.
fn manufactured_errors(mesh: &Mesh, anisotropy: Tensor) -> [f64; 2] {
    let u = |[x, y]: Point| (2.0 * x).sin() * y.cos();
    let q = |[x, y]: Point| {
        let gradient = [2.0 * (2.0 * x).cos() * y.cos(), -(2.0 * x).sin() * y.sin()];
        anisotropy.times(gradient).map(|component| -x.exp() * component)
    };
    let midpoint = |cell: usize, side: usize| {
        let [a, b] = mesh.triangle(cell).side(side);
        [0, 1].map(|k| 0.5 * (a[k] + b[k]))
    };
    let outflow = |cell, side| dot(q(midpoint(cell, side)), mesh.triangle(cell).normal(side));
    let conditions = mesh.boundary.iter().map(|s| match s.name.unwrap() {
        0 | 3 => Head(u(midpoint(s.cell, s.side))),
        _ => Inflow(-outflow(s.cell, s.side) / mesh.triangle(s.cell).side_length(s.side)),
    });
    let sources = (0..mesh.cell_count()).map(|cell| (0..3).map(|i| outflow(cell, i)).sum());
    let (conditions, sources) = (conditions.collect(), sources.collect());
    let problem = FlowProblem {
        conditions,
        sources,
        tolerance: 1e-12,
        ..problem(mesh, [CLOSED; 4], anisotropy)
    };
    let k: Vec<f64> = mesh.triangles().map(|triangle| triangle.centroid()[0].exp()).collect();
    let flow = solved(mesh, &problem, &k);

    let (mut squares, rule) = ([0.0; 2], TriangleRule::exact_to(4));
    for (cell, triangle) in mesh.triangles().enumerate() {
        let head = flow.head(mesh, &problem, &k, cell, triangle.centroid());
        for &(point, weight) in &rule.0 {
            let x = triangle.at(point);
            let miss = difference(flow.velocity(mesh, cell), q(x));
            squares[0] += weight * triangle.area() * dot(miss, miss);
            squares[1] += weight * triangle.area() * (head - u(x)).powi(2);
        }
    }
    squares.map(f64::sqrt)
}

#[test]
fn flux_and_head_converge_with_order_one() {
    let stretched = Tensor([[1.0, 0.0], [0.0, 3.0]]);
    for (mesh, tensor) in
        [(Mesh::rectangle(unit_grid(4, 3)), stretched), (crooked_square(), TILTED)]
    {
        let errors = [2, 3, 4].map(|level| manufactured_errors(&mesh.on_level(level), tensor));
        assert_order("flux", errors.map(|error| error[0]), 0.98..=1.05, 0.08);
        assert_order("head", errors.map(|error| error[1]), 0.98..=1.05, 0.006);
    }
}

#[test]
fn the_condensed_solver_matches_the_general_one() {
    for shape in [[1, 1], [1, 5], [12, 7], [16, 16]] {
        let mesh =
            Mesh::rectangle(Grid { bounds: Bounds { min: [0.0; 2], max: [3.0, 1.0] }, shape });
        let sides = [Head(2.0), Inflow(-0.3), CLOSED, Head(0.5)];
        let mut problem = problem(&mesh, sides, Tensor([[2.0, 0.0], [0.0, 0.5]]));
        for sources in [Vec::new(), normals(2, mesh.cell_count())] {
            problem.sources = sources;
            let k = rough_soil(&mesh, 1);
            let tuned = solved(&mesh, &problem, &k);
            let plain = solved(&Mesh { grid: None, ..mesh.clone() }, &problem, &k);
            assert_all_close(tuned.flux.as_flattened(), plain.flux.as_flattened(), 1e-10);
            assert_all_close(&tuned.mean_multiplier, &plain.mean_multiplier, 1e-10);
        }
    }
}

#[test]
fn an_outline_is_solved_as_its_triangles_are() {
    let bounds = Bounds { min: [0.0; 2], max: [3.0, 1.0] };
    // The band leaves long idle runs to skip.
    let band = Mask::from_fn([150, 90], |[i, j]| (3 * i).abs_diff(5 * j) < 40);
    let band = Mesh::on_pixels(Grid { bounds, shape: band.shape }, Some(band));
    for (mesh, roughness) in [
        (ragged(bounds), 1),
        (ragged(bounds).on_level(3), 1),
        (ragged(bounds).on_level(4), 5),
        (band, 1),
    ] {
        let sides = [Head(2.0), Inflow(-0.3), CLOSED, Head(0.5), CLOSED];
        let mut problem = problem(&mesh, sides, Tensor([[2.0, 0.0], [0.0, 0.5]]));
        problem.conditions.iter_mut().step_by(40).for_each(|side| *side = Head(1.0));
        problem.sources = normals(2, mesh.cell_count());
        let soil = rough_soil(&mesh, 1);
        let k: Vec<f64> = (0..soil.len()).map(|cell| soil[cell / 2].powi(roughness)).collect();
        let tuned = solved(&mesh, &problem, &k);
        let plain = solved(&Mesh { grid: None, ..mesh.clone() }, &problem, &k);
        assert_all_close(tuned.flux.as_flattened(), plain.flux.as_flattened(), 1e-6);
        assert!((tuned.iterations > 50) == (roughness > 1), "{}", tuned.iterations);
    }
}

#[test]
fn the_direct_solver_matches_multigrid() {
    let strip = Mesh { grid: None, ..Mesh::rectangle(unit_grid(37, 1)) };
    let one_pixel = Mesh { grid: None, ..Mesh::rectangle(unit_grid(1, 1)) };
    let meshes = [0, 1, 3].map(|level| crooked_square().on_level(level));
    for mesh in meshes.iter().chain([&strip, &one_pixel]) {
        let mixed = [Head(2.0), Inflow(-0.3), CLOSED, Head(0.5)];
        for sides in [mixed, [1.0, 2.0, 3.0, 4.0].map(Head)] {
            let sources = normals(2, mesh.cell_count());
            let (problem, k) =
                (FlowProblem { sources, ..problem(mesh, sides, TILTED) }, rough_soil(mesh, 1));
            let (direct, plain) =
                (solved(mesh, &problem, &k), solved_by_multigrid(mesh, &problem, &k));
            assert_eq!(direct.iterations, 1);
            assert_all_close(direct.flux.as_flattened(), plain.flux.as_flattened(), 1e-10);
            assert_all_close(&direct.mean_multiplier, &plain.mean_multiplier, 1e-10);
        }
    }
}

#[test]
fn dissection_finds_cuts_as_short_as_those_of_a_grid() {
    // George's nested dissection of a grid with n² pixels takes 829/84·n³ multiplications. The
    // smallest parts are dense here, which adds some. Cuts twice as long would take 8 times that.
    for mesh in [Mesh::rectangle(unit_grid(48, 48)), crooked_square().on_level(4)] {
        let sides = [Head(1.0), Head(0.0), CLOSED, CLOSED];
        let system = EdgeSystem::new(&mesh, &problem(&mesh, sides, Tensor::IDENTITY));
        let grids = 829.0 / 84.0 * (mesh.cell_count() as f64 / 2.0).powf(1.5);
        assert!(
            (1.0..1.7).contains(&(system.fronts.work / grids)),
            "{}",
            system.fronts.work / grids
        );
    }
}

#[test]
fn each_cell_balances_and_each_edge_has_one_flux() {
    let mesh = crooked_square().on_level(2);
    let mut problem = problem(&mesh, [CLOSED, CLOSED, Head(0.0), Inflow(1.0)], TILTED);
    problem.sources = mesh.triangles().map(|triangle| 0.5 * triangle.area()).collect();
    let flow = solved(&mesh, &problem, &rough_soil(&mesh, 1));
    for (cell, flux) in flow.flux.iter().enumerate() {
        assert!((flux.iter().sum::<f64>() - problem.sources[cell]).abs() < 1e-12);
        for (side, across) in mesh.across[cell].iter().enumerate() {
            across
                .get()
                .inspect(|&(other, facing)| assert_eq!(flux[side], -flow.flux[other][facing]));
        }
    }
    assert_close(flow.discharge(&mesh, 2), 1.5, 1e-11);
}

#[test]
fn layers_conduct_as_their_harmonic_and_arithmetic_means() {
    let mesh = Mesh::rectangle(unit_grid(8, 8));
    let k: Vec<f64> =
        mesh.triangles().map(|t| if t.centroid()[0] < 0.5 { 1.0 } else { 9.0 }).collect();
    let discharge = |sides, outlet| {
        solved(&mesh, &problem(&mesh, sides, Tensor::IDENTITY), &k).discharge(&mesh, outlet)
    };
    assert_close(discharge([Head(1e6 + 1.0), Head(1e6), CLOSED, CLOSED], 1), 1.8, 1e-12);
    assert_close(discharge([CLOSED, CLOSED, Head(0.0), Head(1.0)], 2), 5.0, 1e-12);
}

#[test]
fn the_head_under_a_uniform_source_has_the_parabolas_cell_means() {
    // u = 1 − x² − y² has a flux in the RT0 space, so the method gives its exact cell means.
    let (mesh, rule) = (crooked_square(), TriangleRule::exact_to(2));
    let u = |point: Point| 1.0 - dot(point, point);
    let side_mean =
        |[a, b]: [Point; 2]| (u(a) + 4.0 * u([0, 1].map(|k| 0.5 * (a[k] + b[k]))) + u(b)) / 6.0;
    let problem = FlowProblem {
        conditions: mesh
            .boundary
            .iter()
            .map(|s| Head(side_mean(mesh.triangle(s.cell).side(s.side))))
            .collect(),
        sources: mesh.triangles().map(|triangle| 4.0 * triangle.area()).collect(),
        ..problem(&mesh, [CLOSED; 4], Tensor::IDENTITY)
    };
    let k = vec![1.0; mesh.cell_count()];
    let flow = solved(&mesh, &problem, &k);
    for (cell, triangle) in mesh.triangles().enumerate() {
        let mean: f64 = rule.0.iter().map(|&(point, weight)| weight * u(triangle.at(point))).sum();
        assert!((flow.head(&mesh, &problem, &k, cell, triangle.centroid()) - mean).abs() < 1e-11);
    }
}

#[test]
fn multigrid_on_a_general_mesh_needs_no_more_iterations_on_finer_meshes() {
    for level in [2, 5] {
        let mesh = crooked_square().on_level(level);
        let sides = [CLOSED, CLOSED, Head(0.0), Inflow(1.0)];
        let problem = FlowProblem { tolerance: 1e-8, ..problem(&mesh, sides, Tensor::IDENTITY) };
        let k: Vec<f64> =
            mesh.triangles().map(|t| (2.0 * (9.0 * t.centroid()[0]).sin()).exp()).collect();
        let iterations = solved_by_multigrid(&mesh, &problem, &k).iterations;
        assert!((5..=15).contains(&iterations), "level {level}: {iterations}");
    }
}

/// The unit square for each of the two solvers.
fn both_squares(cells: usize) -> [Mesh; 2] {
    let mesh = Mesh::rectangle(unit_grid(cells, cells));
    [Mesh { grid: None, ..mesh.clone() }, mesh]
}

fn at_default_tolerance(mesh: &Mesh, sides: [Condition; 4], demands: Demands) -> FlowProblem {
    FlowProblem { tolerance: 1e-8, demands, ..problem(mesh, sides, Tensor::IDENTITY) }
}

#[test]
fn a_band_of_any_contrast_passes_its_harmonic_mean() {
    for (mesh, band) in
        both_squares(64).iter().flat_map(|mesh| [1e-8, 1e-5, 1e8].map(|k| (mesh, k)))
    {
        let layers: Vec<f64> = normals(3, 64).into_iter().map(f64::exp).collect();
        let of_column = |i: usize| layers[i] * if (24..28).contains(&i) { band } else { 1.0 };
        let k: Vec<f64> = (0..mesh.cell_count()).map(|cell| of_column(cell / 2 % 64)).collect();
        let sides = [Head(1.0), Head(0.0), CLOSED, CLOSED];
        let flow = solved(mesh, &at_default_tolerance(mesh, sides, Demands::default()), &k);
        let exact = 64.0 / (0..64).map(|i| 1.0 / of_column(i)).sum::<f64>();
        assert_close(flow.discharge(mesh, 1), exact, 2e-6);
        assert_close(flow.discharge(mesh, 0), -exact, 2e-6);
    }
}

#[test]
fn a_trickle_and_a_sealed_pocket_are_right_when_they_are_asked_for() {
    for mesh in &both_squares(32) {
        let soil = |is_clay: fn(Point) -> bool| -> Vec<f64> {
            mesh.triangles().map(|t| if is_clay(t.centroid()) { 1e-8 } else { 1.0 }).collect()
        };
        // By symmetry the head amid a ring of clay is ½.
        let k = soil(|[x, y]| (0.125..0.25).contains(&(x - 0.5).abs().max((y - 0.5).abs())));
        let sides = [Head(1.0), Head(0.0), CLOSED, CLOSED];
        let problem =
            at_default_tolerance(mesh, sides, Demands { heads: true, ..Demands::default() });
        let (flow, cell) = (solved(mesh, &problem, &k), mesh.cells_at([0.5; 2])[0]);
        assert_close(flow.head(mesh, &problem, &k, cell, [0.5; 2]), 0.5, 1e-5);

        // Under a cap of clay the head is ½ on average.
        let k = soil(|[_, y]| y > 0.75);
        let sides = [CLOSED, CLOSED, CLOSED, Head(0.0)];
        let mut problem = at_default_tolerance(
            mesh,
            sides,
            Demands { boundaries: vec![3], ..Demands::default() },
        );
        for (side, condition) in mesh.boundary.iter().zip(&mut problem.conditions) {
            let [x, y] = mesh.triangle(side.cell).midpoint(side.side);
            if y < 0.75 && side.name != Some(2) {
                *condition = Head(1.0 - x);
            }
        }
        assert_close(solved(mesh, &problem, &k).discharge(mesh, 3), 0.5e-8 / 0.25, 1e-5);
    }
}

#[test]
fn a_direct_solve_takes_over_where_anisotropic_cells_stall_multigrid() {
    let mesh = crooked_square().on_level(4);
    let problem = FlowProblem {
        tensors: vec![Tensor([[1e-8, 0.0], [0.0, 1.0]]); mesh.cell_count()].into(),
        ..at_default_tolerance(&mesh, [Head(1.0), Head(0.0), CLOSED, CLOSED], Demands::default())
    };
    let flow = solved_by_multigrid(&mesh, &problem, &vec![1.0; mesh.cell_count()]);
    assert_close(flow.discharge(&mesh, 1), 1e-8, 1e-5);
    assert!((51..70).contains(&flow.iterations), "{}", flow.iterations);
}

#[test]
fn a_leaky_side_is_one_more_resistance_in_series() {
    for mesh in both_squares(8) {
        let k = vec![3.0; mesh.cell_count()];
        for conductance in [1e-6, 0.4, 1e9] {
            let leaky = |head| Condition::Leaky { head, conductance };
            for (left, beds) in [(Head(102.0), 1.0), (leaky(102.0), 2.0)] {
                let sides = [left, leaky(100.0), CLOSED, CLOSED];
                let flow = solved(&mesh, &problem(&mesh, sides, Tensor::IDENTITY), &k);
                assert_close(
                    flow.discharge(&mesh, 1),
                    2.0 / (1.0 / 3.0 + beds / conductance),
                    1e-7,
                );
            }
        }
    }
}

#[test]
fn all_solvers_agree_on_leaky_sides_with_sources() {
    let mesh = Mesh::rectangle(unit_grid(12, 9));
    let leaky = |head, conductance| Condition::Leaky { head, conductance };
    let sides = [leaky(1.0, 5.0), leaky(-2.0, 0.3), CLOSED, Inflow(0.5)];
    let mut problem = problem(&mesh, sides, Tensor::IDENTITY);
    problem.sources = normals(2, mesh.cell_count()).iter().map(|z| 0.01 * z).collect();
    let (k, general) = (rough_soil(&mesh, 1), Mesh { grid: None, ..mesh.clone() });
    let condensed = solved(&mesh, &problem, &k);
    for other in [solved(&general, &problem, &k), solved_by_multigrid(&general, &problem, &k)] {
        assert_all_close(other.flux.as_flattened(), condensed.flux.as_flattened(), 1e-9);
    }
}
