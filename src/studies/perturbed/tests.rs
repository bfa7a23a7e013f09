use super::*;
use crate::studies::tests::{number, numbers, refusal, studied};
use std::f64::consts::PI;

const LOADED: Problem = Problem { manufactured: false, side: 3, perturbation: 0.5 };
const MANUFACTURED: Problem = Problem { manufactured: true, ..LOADED };

fn sampled(problem: Problem, [cells, iterations, terms]: [usize; 3], count: u64) -> Vec<Sample> {
    let sampler = Sampler::new(&problem, Discretisation { cells, iterations, terms }).unwrap();
    (0..count).map(|index| sampler.sample(&problem.perturbations(1, index)).unwrap()).collect()
}

#[test]
fn the_decomposition_converges_to_direct_solves_as_both_j_and_p_grow() {
    let distance = |iterations, terms| {
        let samples = sampled(LOADED, [4, iterations, terms], 8);
        samples
            .iter()
            .map(|sample| (sample.quantity / sample.direct - 1.0).abs())
            .fold(0.0, f64::max)
    };
    let by_iterations = [5, 10, 20, 40].map(|iterations| distance(iterations, 50));
    let by_terms = [2, 4, 8, 16].map(|terms| distance(400, terms));
    println!("J = 5, 10, 20, 40: {by_iterations:?}\nP = 2, 4, 8, 16: {by_terms:?}");
    for distances in [by_iterations, by_terms] {
        assert!(distances.windows(2).all(|pair| pair[1] < 0.4 * pair[0]), "{distances:?}");
    }
    assert!(distance(400, 50) < 1e-12);
}

#[test]
fn the_error_estimate_is_within_a_factor_of_two_and_blames_the_right_part() {
    for (part, discretisation) in
        [(0, [4, 200, 30]), (0, [12, 200, 30]), (1, [16, 1, 30]), (2, [16, 200, 1])]
    {
        let mut ratios = Vec::new();
        for (index, sample) in sampled(MANUFACTURED, discretisation, 12).into_iter().enumerate() {
            let delta =
                MANUFACTURED.perturbations(1, index as u64)[MANUFACTURED.observed_subdomain()];
            let error = 4.0 / (PI * PI * (1.0 + delta)) - sample.quantity;
            let estimate: f64 = sample.errors.iter().sum();
            ratios.push(estimate / error);
            let algebraic = sample.direct - sample.quantity;
            let own = if part == 0 { error - algebraic } else { algebraic };
            assert!(
                (0.5..2.0).contains(&(sample.errors[part] / own)),
                "{discretisation:?}: {:?}, {own}",
                sample.errors
            );
        }
        ratios.sort_by(f64::total_cmp);
        println!("{discretisation:?}: estimate / error from {:.2} to {:.2}", ratios[0], ratios[11]);
        assert!(ratios[0] > 0.5 && ratios[11] < 2.0, "{discretisation:?}: {ratios:?}");
    }
}

#[test]
fn the_bound_covers_the_exact_distribution_and_each_of_its_terms_is_needed() {
    let (runs, count) = (60, 100);
    let coverage = |samples: &[Sample]| {
        let points: Vec<_> =
            samples.chunks(count).flat_map(|run| Bound::new(run, 1.96).points).collect();
        let covers = |point: &&bound::Point| {
            (MANUFACTURED.exact_distribution(point.x).unwrap() - point.estimate).abs()
                <= point.bound
        };
        points.iter().filter(covers).count() as f64 / points.len() as f64
    };
    let problem = Problem { side: 2, ..MANUFACTURED };
    let mut samples = sampled(problem, [6, 8, 5], (runs * count) as u64);
    let whole = coverage(&samples);
    samples.iter_mut().for_each(|sample| sample.errors = [0.0; 3]);
    let sampling_only = coverage(&samples);
    // With exact values nothing is left over, so the rate itself shows.
    for (index, sample) in samples.iter_mut().enumerate() {
        sample.quantity = 4.0 / (PI * PI * (1.0 + problem.perturbations(1, index as u64)[3]));
    }
    let sharp = coverage(&samples);
    println!(
        "coverage {whole}; without the numerical term {sampling_only}; of exact values {sharp}"
    );
    assert!(whole >= 0.95 && sampling_only < 0.8 && (0.89..0.98).contains(&sharp));
}

#[test]
fn the_adaptive_loop_meets_its_tolerance_and_raises_all_four_parameters() {
    let report = studied(
        "perturbed",
        json!({"problem": "manufactured", "subdomains": 2, "tolerance": 0.15}),
    );
    assert!(report["converged"] == true && report["warnings"] == json!([]));
    for row in report["cdf"].as_array().unwrap() {
        let [estimate, bound, exact, direct] =
            ["estimate", "bound", "exact", "direct"].map(|key| number(&row[key]));
        assert!(
            bound <= 0.15 && (estimate - exact).abs() <= 0.15 && (estimate - direct).abs() <= 0.03
        );
    }
    for parameter in ["cells", "iterations", "terms", "samples"] {
        let values = numbers(&report["rounds"], parameter);
        assert!(values[0] < values[values.len() - 1], "{parameter}: {values:?}");
    }
}

#[test]
fn fixed_parameters_stay_and_a_missed_tolerance_is_flagged() {
    let report = studied("perturbed", json!({"cells": 2, "terms": 3, "samples": 50}));
    let last = report["rounds"].as_array().unwrap().last().unwrap();
    assert_eq!([&last["cells"], &last["terms"], &last["samples"]], [2, 3, 50]);
    assert!(
        report["converged"] == false && report["warnings"][0].as_str().unwrap().contains("fixed")
    );
}

#[test]
fn samples_that_all_agree_because_the_series_has_one_term_get_no_small_bound() {
    let bound = Bound::new(&sampled(LOADED, [4, 20, 1], 40), 1.96);
    assert!(bound.points.iter().all(|point| point.bound > 0.05));
    assert!(bound.largest == 1.0 && bound.numerical[2] > 0.5, "{:?}", bound.numerical);
}

#[test]
fn too_large_a_perturbation_is_refused_with_its_reason() {
    assert!(
        refusal("perturbed", json!({"perturbation": 0.95}))
            .contains("too large for the Neumann series")
    );
    assert!(
        refusal("perturbed", json!({"perturbation": 1}))
            .contains("too large for a positive coefficient")
    );
}
