use super::*;

fn limited(mut problem: TransportProblem, initial: Initial) -> TransportProblem {
    problem.limit(initial.peak(), !problem.sinks.is_empty());
    problem
}

/// Of the polynomials themselves, at points between the nodes too.
fn extremes(basis: &Basis, nodal: &[f64]) -> Interval {
    let points = (0..=6).flat_map(|i| (0..=6 - i).map(move |j| [i, j].map(|k| f64::from(k) / 6.0)));
    let weights: Vec<Vec<f64>> =
        points.map(|at| (0..basis.len()).map(|a| basis.value(a, at)).collect()).collect();
    let values = nodal
        .chunks(basis.len())
        .flat_map(|cell| weights.iter().map(|weights| bounds::weighted(cell, weights)));
    let first = Interval { low: nodal[0], high: nodal[0] };
    values.fold(first, Interval::including)
}

fn assert_within(found: Interval, low: f64, high: f64) {
    assert!(found.low >= low - 1e-13 && found.high <= high + 1e-13, "{found:?}");
}

#[test]
fn every_scheme_stays_in_bounds_and_conserves_mass_with_any_step() {
    let mesh = crooked_square().on_level(2);
    let sources: Vec<f64> = normals(4, mesh.cell_count()).iter().map(|x| 0.004 * x).collect();
    for (sources, steps) in [(Vec::new(), 2), (sources, 20)] {
        let flux = rain_fluxes(&mesh, TILTED, sources.clone(), 1e-10);
        for (degree, scheme) in (0..4).flat_map(|p| SCHEMES.map(|scheme| (p, scheme))) {
            let mut problem = problem(&mesh, SPILL, degree, scheme, 0.4, steps);
            problem.inlets = leak_on_top(&mesh, &problem.basis);
            problem.sinks = sources.iter().map(|source| (-source).max(0.0)).collect();
            problem.recovery = (steps > 2).then(|| Arc::new(Recovery::new(&mesh, &|_, _| false)));
            let plain = run(&mesh, &problem, &flux).concentration;
            assert!(degree == 0 || extremes(&problem.basis, &plain).low < -1e-3);

            let problem = limited(problem, SPILL);
            assert_within(extremes(&problem.basis, &problem.initial), 0.0, 2.0);
            let Transport { concentration, record: Record { outflow, .. }, .. } =
                run(&mesh, &problem, &flux);
            assert_within(extremes(&problem.basis, &concentration), 0.0, 3.0);
            assert!(outflow.iter().all(|&left| left > -1e-15));
            let total = problem.mass(&concentration) + outflow.iter().sum::<f64>();
            assert_close(total, 2.0 * 0.4 * 0.3 + 3.0 * 0.5 * 0.25, 1e-12);
        }
    }
}

#[test]
fn the_bounds_are_those_of_the_data_even_if_zero_is_not_among_them() {
    let mesh = Mesh::rectangle(unit_grid(16, 16));
    // The loose tolerance leaves cells that gain water.
    let flux = rain_fluxes(&mesh, Tensor::IDENTITY, Vec::new(), 1e-5);
    for (inside, entering) in [(5.0, 2.0), (-1.0, -4.0)] {
        let full = Initial::Box { x: [0.0, 1.0], y: [0.0, 1.0], value: inside };
        let mut problem = problem(&mesh, full, 1, Scheme::ImplicitMidpoint, 0.3, 5);
        let inlet =
            InletCondition { concentration: entering, window: None, x: None, y: None, held: false };
        problem.inlets = vec![inlet.on_side([[0.0; 2], [1.0, 0.0]], &problem.basis); 64];
        let problem = limited(problem, full);
        let concentration = run(&mesh, &problem, &flux).concentration;
        assert_within(extremes(&problem.basis, &concentration), entering, inside);
    }
}

#[test]
fn a_vortex_stays_in_bounds_around_its_cycles() {
    let mesh = crooked_square().on_level(2);
    let flux = stream_fluxes(&mesh, |[x, y]| 4.0 * x * (1.0 - x) * y * (1.0 - y));
    for (degree, scheme) in (1..3).flat_map(|p| SCHEMES.map(|scheme| (p, scheme))) {
        let problem = limited(problem(&mesh, SPILL, degree, scheme, 0.5, 10), SPILL);
        let concentration = run(&mesh, &problem, &flux).concentration;
        assert_within(extremes(&problem.basis, &concentration), 0.0, 2.0);
        assert_close(problem.mass(&concentration), 0.24, 1e-12);
    }
}

#[test]
fn a_limited_plume_is_far_sharper_than_degree_0() {
    let error = |cells: usize, degree: usize| {
        let mesh = Mesh::rectangle(unit_grid(cells, cells));
        let problem = problem(&mesh, BLOB, degree, Scheme::ImplicitMidpoint, 0.2, cells / 2);
        let problem = if degree > 0 { limited(problem, BLOB) } else { problem };
        let transport = run(&mesh, &problem, &stream_fluxes(&mesh, |[x, y]| 0.8 * x + 0.6 * y));
        let exact = |[x, y]: Point| BLOB.shape([x - 0.12, y + 0.16]);
        l2_distance(&mesh, &problem.basis, &transport.concentration, exact)
    };
    let errors = [16, 32, 64].map(|cells| error(cells, 1));
    assert_order("limited degree 1", errors, 1.8..=2.3, 2e-3);
    assert!(10.0 * errors[2] < error(64, 0), "{}", error(64, 0));
}
