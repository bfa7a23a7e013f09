use super::*;
use crate::field::kriging::Kriging;
use crate::mesh::{Point, difference};
use nalgebra::{DMatrix, DVector, Matrix3, Vector3};
use std::sync::Arc;

const HOLES: [(Point, f64, f64); 3] =
    [([0.3, 0.4], 1.5, 0.0), ([0.42, 0.33], -0.5, 0.0), ([1.0, 0.8], 0.7, 0.2)];

fn conditioned_moments(model: Covariance, grid: Grid, coarsened: bool) -> [Vec<f64>; 2] {
    let holes = HOLES.map(|(at, value, error_variance)| Measurement { at, value, error_variance });
    moments(model, &holes, grid, coarsened)
}

/// The exact mean and variance of each output, from the responses to no noise and to unit vectors.
fn moments(model: Covariance, holes: &[Measurement], grid: Grid, coarsened: bool) -> [Vec<f64>; 2] {
    let correlation = Correlation::new(&model);
    let given = Arc::new(Measurements::new(&correlation, holes.into()));
    let embedding = CirculantEmbedding::new(&correlation, &grid, Some(&given));
    let half = Grid { shape: grid.shape.map(|n| n / 2), ..grid };
    let partner = (coarsened && given.are_many())
        .then(|| CirculantEmbedding::new(&correlation, &half, Some(&given)));
    assert_eq!(embedding.inexact_share(), None);
    let mut scratch = FieldScratch::default();
    let mut response = |unit: usize| {
        let (mut noise, mut field) =
            ((0..).map(|k| f64::from(k == unit)), vec![0.0; grid.pixel_count()]);
        embedding.sample(|row| row.fill_with(|| noise.next().unwrap()), &mut scratch, &mut field);
        if coarsened {
            coarsen(&mut field, half.shape);
            field.truncate(half.pixel_count());
        }
        partner.iter().for_each(|partner| partner.sample_partner(&mut scratch, &mut field));
        field
    };
    let mean = response(usize::MAX);
    let mut variance = vec![0.0; mean.len()];
    for unit in 0..embedding.normals() {
        variance
            .iter_mut()
            .zip(response(unit))
            .zip(&mean)
            .for_each(|((sum, value), mean)| *sum += (value - mean).powi(2));
    }
    [mean, variance]
}

#[test]
fn conditioned_pixels_have_the_kriging_mean_and_variance() {
    // Block kriging from the textbook, with the Gaussian model's averages in closed form.
    let (n, length) = (8, 0.25);
    let (model, h) = (powered([length; 2], 2.0), 1.0 / n as f64);
    let along = |x: f64, index: usize| {
        let erf = |edge: usize| libm::erf((edge as f64 * h - x) / length);
        0.5 * PI.sqrt() * length / h * (erf(index + 1) - erf(index))
    };
    let between = |a: Point, b: Point| model.correlation((a[0] - b[0]).hypot(a[1] - b[1]) / length);
    let k = Matrix3::from_fn(|i, j| {
        between(HOLES[i].0, HOLES[j].0) + if i == j { HOLES[i].2 } else { 0.0 }
    });
    let prior = implied_covariance(model, unit_grid(n, n), false)[0];
    let [mean, variance] = conditioned_moments(model, unit_grid(n, n), false);
    for p in 0..n * n {
        let c = Vector3::from_fn(|i, _| along(HOLES[i].0[0], p % n) * along(HOLES[i].0[1], p / n));
        let weights = k.try_inverse().unwrap() * c;
        assert!((mean[p] - weights.dot(&Vector3::from_fn(|i, _| HOLES[i].1))).abs() < 1e-6, "{p}");
        assert!((variance[p] - (prior - weights.dot(&c))).abs() < 1e-6, "{p}");
    }
}

#[test]
fn a_conditioned_coarse_partner_has_the_law_of_its_own_level() {
    for model in [
        powered([0.15; 2], 1.5),
        powered([0.2, 0.1], 1.0),
        matern([0.3; 2], 2.5),
        tilted(spherical([0.6, 0.2]), 1.0),
    ] {
        for grid in [unit_grid(1, 1), unit_grid(6, 4)] {
            let [partner, own] = [(grid.refined(1), true), (grid, false)]
                .map(|(grid, coarsened)| conditioned_moments(model, grid, coarsened));
            assert_all_close(&partner.concat(), &own.concat(), 1e-5);
        }
    }
}

#[test]
fn the_kriging_variance_vanishes_at_an_exact_measurement_only() {
    let correlation = Correlation::new(&powered([0.1; 2], 1.5));
    let kriging = Kriging::new(
        &correlation,
        HOLES.map(|(at, value, error_variance)| Measurement { at, value, error_variance }).into(),
    );
    let variances =
        [HOLES[0].0, HOLES[2].0, [5.0, 5.0]].map(|at| kriging.variance(&correlation, at));
    assert_all_close(&variances, &[0.0, 0.2 / 1.2, 1.0], 1e-6);
}

/// Values of one field at random points, from `-margin` to 1 + `margin` on both axes.
pub fn survey(model: Covariance, count: usize, margin: f64, seed: u64) -> Vec<Measurement> {
    let mut rng = rng(seed);
    let points = (0..count).map(|_| [(); 2].map(|()| rng.random_range(-margin..1.0 + margin)));
    measured_at(model, points.collect(), seed)
}

fn measured_at(model: Covariance, points: Vec<Point>, seed: u64) -> Vec<Measurement> {
    let (correlation, count) = (Correlation::new(&model), points.len());
    let error_variance = model.nugget.unwrap_or(0.0);
    let covariance = DMatrix::from_fn(count, count, |i, j| {
        correlation.at_offset(difference(points[i], points[j])) + f64::from(i == j) * error_variance
    });
    let values =
        covariance.cholesky().unwrap().l() * DVector::from_vec(normals(seed + 1000, count));
    points
        .into_iter()
        .zip(&values)
        .map(|(at, &value)| Measurement { at, value, error_variance })
        .collect()
}

#[test]
fn a_hole_outside_conditions_the_grid_as_it_does_a_larger_one() {
    let model = powered([0.3; 2], 1.0);
    let holes = [([1.1, 0.3], 1.0), ([-0.4, 0.5], -2.0), ([0.5, 1.3], 1.5)]
        .map(|(at, value)| Measurement { at, value, error_variance: 0.0 });
    let wide = Grid { bounds: unit_grid(1, 1).bounds.widened(0.5), shape: [8, 8] };
    let [own, larger] = [unit_grid(4, 4), wide].map(|grid| moments(model, &holes, grid, false));
    for (own, larger) in own.iter().zip(&larger) {
        let inner: Vec<f64> = (0..16).map(|p| larger[(p / 4 + 2) * 8 + p % 4 + 2]).collect();
        assert_all_close(own, &inner, 1e-5);
    }
}

#[test]
fn with_many_holes_a_coarse_partner_still_has_the_law_of_its_own_level() {
    let model = tilted(powered([0.25, 0.1], 1.0), 0.7);
    for (grid, margin) in [
        (unit_grid(1, 1), 0.0),
        (unit_grid(8, 4), 0.0),
        (unit_grid(3, 4), 0.3),
        (unit_grid(16, 8), 0.0),
    ] {
        let holes = survey(model, 220, margin, 1);
        let [partner, own] = [(grid.refined(1), true), (grid, false)]
            .map(|(grid, coarsened)| moments(model, &holes, grid, coarsened));
        assert_all_close(&partner.concat(), &own.concat(), 1e-6);
    }
}

#[test]
fn many_holes_tend_to_kriging_at_their_points_however_they_cluster() {
    for (model, spread) in [
        (powered([0.15; 2], 1.0), 1.0),
        (powered([0.15; 2], 1.5), 0.03),
        (powered([0.15; 2], 1.9), 0.01),
    ] {
        // Clusters of eight.
        let (correlation, mut rng) = (Correlation::new(&model), rng(2));
        let centres = [(); 25].map(|()| [(); 2].map(|()| rng.random::<f64>()));
        let points = (0..200)
            .map(|k| centres[k / 8].map(|x| (1.0 - spread) * x + spread * rng.random::<f64>()));
        let mut holes = measured_at(model, points.collect(), 2);
        let mean = |holes: &[Measurement], n: usize| {
            let given = Arc::new(Measurements::new(&correlation, holes.into()));
            let mut field = vec![0.0; n * n];
            let embedding = CirculantEmbedding::new(&correlation, &unit_grid(n, n), Some(&given));
            embedding.sample(|row| row.fill(0.0), &mut FieldScratch::default(), &mut field);
            (3..n.ilog2()).rev().for_each(|k| _ = coarsen(&mut field, [1 << k; 2]));
            DVector::from_column_slice(&field[..64])
        };
        let exact = mean(&holes, 8);
        // One more says nothing, and makes them many.
        holes.push(Measurement { at: [0.5; 2], value: 0.0, error_variance: 1e12 });
        let errors = [16, 64, 128].map(|n| (mean(&holes, n) - &exact).norm() / 8.0);
        assert!(errors[2] < errors[1] && errors[2] < (errors[0] / 3.0).min(0.01), "{errors:?}");
    }
}

#[test]
fn neighbourhoods_give_nearly_the_kriging_variance_and_scores_of_all_holes() {
    let model = Covariance { nugget: Some(0.05), ..powered([0.15; 2], 1.0) };
    let (correlation, holes) = (Correlation::new(&model), survey(model, 201, 0.0, 2));
    let (all, near) =
        (Kriging::new(&correlation, holes.clone()), Measurements::new(&correlation, holes));
    for at in [[0.3, 0.6], [0.0, 1.0], [0.71, 0.2]] {
        assert_close(near.variance(&correlation, at), all.variance(&correlation, at), 0.01);
    }
    let scores =
        [all.cross_validation(), near.cross_validation(&correlation)].map(|check| check.scores);
    assert_all_close(&scores[1], &scores[0], 0.15);
}

/// The means and the variances without the nugget are GSTools 1.7's; see tests/inputs/outside.py.
#[test]
fn kriging_agrees_with_gstools() {
    let holes = [([0.3, 0.4], 1.5), ([0.42, 0.33], -0.5), ([1.1, 0.8], 0.7), ([0.6, 0.7], -1.2)]
        .map(|(at, value)| Measurement { at, value, error_variance: 0.1 });
    let (length, pixels) = ([0.6, 0.25], [[8, 7], [14, 11]]);
    for (model, expected) in [
        (spherical(length), [0.105819099, 0.1659658, 0.74931983, 0.772405816]),
        (powered(length, 1.5), [0.029007444, 0.043835014, 0.291277666, 0.310612375]),
        (matern(length, 1.2), [0.034236673, 0.05023787, 0.232399075, 0.249214974]),
    ] {
        let correlation = Correlation::new(&tilted(model, 0.5));
        let (kriging, mut weights) =
            (Kriging::new(&correlation, holes.into()), holes.map(|m| m.value));
        kriging.solve(&mut weights);
        let points = pixels.map(|pixel| pixel.map(|k| (f64::from(k) + 0.5) / 16.0));
        let mean = |at: Point| {
            let terms = holes.iter().zip(weights);
            terms
                .map(|(hole, weight)| weight * correlation.at_offset(difference(at, hole.at)))
                .sum()
        };
        let found = [points.map(mean), points.map(|at| kriging.variance(&correlation, at))];
        assert_all_close(found.as_flattened(), &expected, 1e-7);

        // The sampler's own mean is over a pixel around each point.
        let (given, mut field) =
            (Arc::new(Measurements::new(&correlation, holes.into())), vec![0.0; 256]);
        let embedding = CirculantEmbedding::new(&correlation, &unit_grid(16, 16), Some(&given));
        embedding.sample(|row| row.fill(0.0), &mut FieldScratch::default(), &mut field);
        for ([i, j], expected) in pixels.into_iter().zip(expected) {
            assert!((field[(16 * j + i) as usize] - expected).abs() < 0.01, "{model:?}");
        }
    }
}

#[test]
fn a_gradient_by_the_normals_is_that_of_the_conditioned_field() {
    let (correlation, grid) =
        (Correlation::new(&powered([0.25; 2], 1.0)), crate::mesh::tests::unit_grid(8, 8));
    let (by_pixels, places) = (crate::testing::normals(1, 64), crate::testing::normals(2, 500));
    for count in [0, 3, 250] {
        let hole = |at: &Point| Measurement {
            at: at.map(|z| 0.5 + 0.5 * z.tanh()),
            value: at[0],
            error_variance: 0.1,
        };
        let holes = places.as_chunks::<2>().0[..count].iter().map(hole).collect();
        let given = (count > 0).then(|| Arc::new(Measurements::new(&correlation, holes)));
        let embedding = CirculantEmbedding::new(&correlation, &grid, given.as_ref());
        let sum = |unit: usize| {
            let (mut noise, mut field) = ((0..).map(|k| f64::from(k == unit)), vec![0.0; 64]);
            embedding.sample(
                |row| row.fill_with(|| noise.next().unwrap()),
                &mut FieldScratch::default(),
                &mut field,
            );
            crate::linalg::dot(&field, &by_pixels)
        };
        let (gradient, base) = (embedding.gradient_by_normals(&by_pixels), sum(usize::MAX));
        let differences = Vec::from_iter((0..gradient.len()).map(|unit| sum(unit) - base));
        crate::testing::assert_all_close(&gradient, &differences, 1e-8);
    }
}
