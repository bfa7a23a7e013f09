use super::*;
use crate::testing::{assert_all_close, assert_close, normals};

/// The same lognormal transmissibilities, with a fixed value on the left, in both storage schemes.
fn network([nx, ny]: [usize; 2], strength: [f64; 2], sigma: f64) -> (FivePointMultigrid, Sparse) {
    let noise = normals(1, 2 * nx * ny);
    let transmissibility =
        |axis: usize, p: usize| strength[axis] * (sigma * noise[2 * p + axis]).exp();
    let mut tuned = FivePointMultigrid::new(FivePoint::zero([nx, ny], vec![0..nx; ny]), strength);
    let mut plain = Sparse::with_columns(nx * ny);
    for p in 0..nx * ny {
        let (i, j) = (p % nx, p / nx);
        let at = tuned.matrix.index(i, j);
        let mut row = Vec::new();
        for (axis, position, count, step) in [(0, i, nx, 1), (1, j, ny, nx)] {
            if position + 1 < count {
                tuned.matrix.transmissibilities[axis][at] = transmissibility(axis, p);
                row.push((p + step, -transmissibility(axis, p)));
            }
            if position > 0 {
                row.push((p - step, -transmissibility(axis, p - step)));
            }
        }
        let to_boundary = if i == 0 { 2.0 * strength[0] } else { 0.0 };
        tuned.matrix.boundary_transmissibilities[0][at] = to_boundary;
        row.push((p, to_boundary - row.iter().map(|(_, value)| value).sum::<f64>()));
        plain.push_row(row);
    }
    tuned.update();
    (tuned, plain)
}

fn padded(matrix: &FivePoint, values: &[f64]) -> Vec<f64> {
    let mut vector = vec![0.0; matrix.len()];
    for (p, &value) in values.iter().enumerate() {
        vector[matrix.index(p % matrix.shape[0], p / matrix.shape[0])] = value;
    }
    vector
}

fn solve(system: &mut impl PreconditionedSystem, b: &[f64]) -> (Vec<f64>, u32) {
    let mut x = vec![f64::NAN; b.len()];
    let iterations = ConjugateGradients::default().solve(system, b, &mut x, 1e-12, 200).unwrap();
    (x, iterations)
}

#[test]
fn both_multigrids_recover_a_known_solution_on_any_shape() {
    let small = (1..8).flat_map(|nx| (1..8).map(move |ny| [nx, ny]));
    for shape in small.chain([[16, 16], [15, 55], [40, 1]]) {
        let (mut tuned, plain) = network(shape, [1.0; 2], 0.5);
        let exact = normals(2, plain.row_count());
        let mut b = exact.clone();
        plain.apply(&exact, &mut b);
        let (padded_b, padded_exact) = (padded(&tuned.matrix, &b), padded(&tuned.matrix, &exact));
        assert_all_close(&solve(&mut tuned, &padded_b).0, &padded_exact, 1e-9);
        assert_all_close(&solve(&mut Multigrid::new(plain, None).unwrap(), &b).0, &exact, 1e-9);
    }
}

#[test]
fn both_cycles_are_symmetric() {
    fn check(system: &mut impl PreconditionedSystem, u: &[f64], v: &[f64]) {
        let mut form = |u: &[f64], v: &[f64]| {
            let mut z = vec![0.0; u.len()];
            system.precondition(u, &mut z);
            z.iter().zip(v).map(|(z, v)| z * v).sum::<f64>()
        };
        assert_close(form(u, v), form(v, u), 1e-11);
    }
    let (mut tuned, plain) = network([13, 10], [1.0; 2], 1.0);
    let (u, v) = (normals(3, 130), normals(4, 130));
    let (padded_u, padded_v) = (padded(&tuned.matrix, &u), padded(&tuned.matrix, &v));
    check(&mut tuned, &padded_u, &padded_v);
    check(&mut Multigrid::new(plain, None).unwrap(), &u, &v);
}

#[test]
fn iteration_counts_hold_under_refinement_and_anisotropy() {
    for strength in [[1.0, 1.0], [1.0, 100.0], [1e4, 1.0]] {
        for n in [32, 128] {
            let (mut tuned, plain) = network([n, n], strength, 0.0);
            let b = normals(5, n * n);
            let padded_b = padded(&tuned.matrix, &b);
            let geometric = solve(&mut tuned, &padded_b).1;
            let algebraic = solve(&mut Multigrid::new(plain, None).unwrap(), &b).1;
            assert!(geometric <= 22 && algebraic <= 12, "{strength:?}: {geometric}, {algebraic}");
        }
    }
}

#[test]
fn algebraic_multigrid_copes_with_transmissibilities_over_ten_decades() {
    let (_, plain) = network([64, 64], [1.0; 2], 3.5);
    let iterations = solve(&mut Multigrid::new(plain, None).unwrap(), &normals(6, 64 * 64)).1;
    assert!(iterations <= 20, "{iterations}");
}

#[test]
fn a_solve_that_runs_out_of_iterations_is_an_error() {
    let (mut tuned, _) = network([16, 16], [1.0; 2], 1.0);
    let b = padded(&tuned.matrix, &normals(7, 256));
    let outcome = ConjugateGradients::default().solve(&mut tuned, &b, &mut b.clone(), 1e-12, 2);
    assert!(outcome.unwrap_err().to_string().contains("after 2 iterations"));
}
