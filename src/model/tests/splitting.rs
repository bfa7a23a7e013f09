//! Importance sampling beside splitting, on the same level and for the same event. It prints the
//! table by which the method was chosen.

use super::*;
use crate::estimator::Target;
use crate::testing::rng;
use rand_distr::{Distribution, StandardNormal};

const LEVEL: u32 = 4;
const SEEDS: u64 = 20;
const CHAINS: usize = 200;
const STEPS: usize = 10;

/// From a seed to the probability and the number of solves.
type Method<'a> = &'a dyn Fn(u64) -> (f64, usize);

/// Au and Beck's subset simulation, with Crank–Nicolson steps that adapt to an acceptance of 0.44.
/// Gives the probability and the number of solves.
fn by_splitting(model: &SeepageModel, threshold: f64, seed: u64) -> (f64, usize) {
    let Workspace { noise: Some(mut field), mut fine, .. } = model.workspace(LEVEL, false).unwrap()
    else {
        panic!("a fixed soil")
    };
    let size = model.setting.soil.random.as_ref().unwrap().generator(LEVEL).dimension();
    let (mut rng, mut outputs, mut solves) = (rng(seed), model.layout.zeros(), 0);
    let mut step_from = |noise: &[f64], step: f64| {
        let moved = |&old: &f64| {
            (1.0 - step * step).sqrt() * old
                + step * Distribution::<f64>::sample(&StandardNormal, &mut rng)
        };
        let noise: Vec<f64> = noise.iter().map(moved).collect();
        field.transform(&noise);
        fine.evaluate(Some(field.values()), &mut outputs).unwrap();
        solves += 1;
        (outputs[0], noise)
    };
    let mut samples = Vec::from_iter((0..CHAINS * STEPS).map(|_| step_from(&vec![0.0; size], 1.0)));
    let (mut probability, mut step) = (1.0, 0.6_f64);
    loop {
        samples.sort_by(|a, b| b.0.total_cmp(&a.0));
        let border = samples[CHAINS].0;
        if border >= threshold {
            let beyond = samples.iter().filter(|sample| sample.0 > threshold).count();
            return (probability * beyond as f64 / samples.len() as f64, solves);
        }
        probability /= STEPS as f64;
        samples.truncate(CHAINS);
        for _ in 1..STEPS {
            let mut accepted = 0.0;
            for chain in samples.len() - CHAINS..samples.len() {
                let next = step_from(&samples[chain].1, step);
                accepted += f64::from(next.0 > border) / CHAINS as f64;
                samples.push(if next.0 > border { next } else { samples[chain].clone() });
            }
            step = (step * (accepted - 0.44).exp()).min(1.0);
        }
    }
}

/// The solves are all that it makes, with those of its search.
fn by_importance_sampling(json: &Value, threshold: f64, seed: u64) -> (f64, usize) {
    use crate::estimator::{Estimator, Outline, Schedule};
    let scenario = scenario(json.clone());
    let (target, stop, level) =
        (Target::Exceedance { threshold }, Stop::RelativeRmse(0.2), Some(LEVEL));
    let settings = Settings {
        target,
        stop,
        seed,
        coarsest_level: level,
        max_level: level,
        ..scenario.settings().clone()
    };
    let model = scenario.with_settings(settings.clone()).unwrap().model().unwrap();
    let (mut estimator, mut solves) = (Estimator::new(Outline::of(&model), settings).unwrap(), 0);
    let sampler = crate::execution::sampler_of(model.into());
    while let Some(batch) = estimator.next_batch(&|_| true) {
        solves += batch.count as usize;
        estimator.submit(sampler.evaluate(&batch, None).unwrap());
    }
    (estimator.report().unwrap().target.unwrap().estimate, solves)
}

#[test]
#[ignore = "it takes minutes"]
fn importance_sampling_beside_splitting() {
    let flow = json!({"boundary": {"left": {"head": 1}, "right": {"head": 0}}});
    let discharge = json!({"kind": "log-discharge", "boundary": "right"});
    println!("| event | method | probability | scatter | solves | solves for 20% |");
    let time = json!({"kind": "travel-time", "from": [0.2, 0.53]});
    for (name, length, quantity, threshold) in [
        ("travel time in strata", [1e6, 0.4], &time, 90.0),
        ("discharge", [0.15; 2], &discharge, 1.31),
    ] {
        let soil = json!({"covariance": {"length": length}});
        let json = json!({"permeability": soil, "flow": flow, "quantity": quantity});
        let model = model(json.clone());
        let methods: [(&str, Method); 2] = [
            ("importance sampling", &|seed| by_importance_sampling(&json, threshold, seed)),
            ("splitting", &|seed| by_splitting(&model, threshold, seed)),
        ];
        let [(first, error), (second, other)] = methods.map(|(method, run)| {
            let runs = Vec::from_iter((0..SEEDS).map(run));
            let mean =
                |of: &dyn Fn(&(f64, usize)) -> f64| runs.iter().map(of).sum::<f64>() / SEEDS as f64;
            let (probability, solves) = (mean(&|run| run.0), mean(&|run| run.1 as f64));
            let scatter = mean(&|run| (run.0 / probability - 1.0).powi(2)).sqrt();
            let needed = solves * (scatter / 0.2).powi(2);
            print!("| {name} | {method} | {probability:.2e} | {scatter:.2} ");
            println!("| {solves:.0} | {needed:.0} |");
            (probability, probability * scatter / (SEEDS as f64).sqrt())
        });
        assert!((first - second).abs() < 4.0 * error.hypot(other));
    }
}
