//! Is the posterior right where no closed form is known? Draws a true soil from the prior, measures
//! it, and asks what share of the posterior lies below the truth. That rank is uniform if the
//! posterior is right.
//!
//! `cargo run --release --example ranks -- [TRIALS] [SEED]` prints a Markdown table.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;
use seepage::{Error, Scenario, WarningKind};
use serde_json::{Value, json};

const GAUGES: usize = 8;
const ERROR: f64 = 0.01;
const NAMES: [&str; 2] = ["discharge", "travel time"];
const BINS: usize = 10;

/// With recharge, so that heads tell of the size of κ and not only of its pattern.
fn site(quantity: &Value, seed: u64) -> Value {
    json!({
        "permeability": {"covariance": {"length": [0.3, 0.3]}},
        "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}, "source": 1},
        "quantity": quantity,
        "estimator": {"method": "mlmc", "seed": seed}
    })
}

/// The truth's rank for each quantity, and whether its honest readings were doubted. Its `level` is
/// the finest of the `counts`.
fn trial(seed: u64, level: u32, counts: &[u64]) -> Result<([f64; 2], bool), Error> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let truth = |quantity: &Value| {
        let scenario = Scenario::from_json(&site(quantity, 2 * seed).to_string())?;
        Ok::<_, Error>(seepage::solve(&scenario, level, 0)?.quantity)
    };
    let mut measurements = Vec::new();
    for _ in 0..GAUGES {
        let at = [(); 2].map(|()| rng.random_range(0.05..0.95));
        let noise: f64 = rng.sample(StandardNormal);
        let value = truth(&json!({"kind": "head", "at": at}))? + ERROR * noise;
        measurements.push(json!({"kind": "head", "at": at, "value": value, "error": ERROR}));
    }
    let quantities = [
        json!({"kind": "discharge", "boundary": "right"}),
        json!({"kind": "travel-time", "from": [0.6, 0.45]}),
    ];
    let mut json = site(&quantities[0], 2 * seed + 1);
    json["measurements"] = measurements.into();
    let thresholds = [truth(&quantities[0])?, truth(&quantities[1])?];
    json["outputs"] = json!({"quantities": [quantities[1]], "thresholds": thresholds});
    json["estimator"]["coarsest_level"] = (level + 1 - counts.len() as u32).into();
    json["estimator"]["samples"] = counts.into();
    let result = seepage::run(&Scenario::from_json(&json.to_string())?)?;
    let rank = |k: usize| {
        let collapsed = || Error::failure(format!("the weights of trial {seed} have collapsed"));
        Ok::<_, Error>(
            1.0 - result.distributions[k].exceedance.get(k).ok_or_else(collapsed)?.probability,
        )
    };
    Ok(([rank(0)?, rank(1)?], result.report.warning_kinds.contains(&WarningKind::Measurements)))
}

/// Kolmogorov's distance from the uniform law, times the root of the count. By chance it is over
/// 1.36 once in 20 times, and over 1.63 once in 100.
fn kolmogorov(mut ranks: Vec<f64>) -> f64 {
    ranks.sort_by(f64::total_cmp);
    let count = ranks.len() as f64;
    let gaps = ranks.iter().zip(0..).map(|(rank, k)| (rank - (f64::from(k) + 0.5) / count).abs());
    (gaps.fold(0.0, f64::max) + 0.5 / count) * count.sqrt()
}

fn ranks(trials: u64, seed: u64, level: u32, counts: &[u64]) -> Result<[Vec<f64>; 2], Error> {
    let all = (0..trials).map(|k| trial(seed << 20 | k, level, counts));
    let all = all.collect::<Result<Vec<_>, _>>()?;
    eprintln!("{} of {trials} surveys were doubted.", all.iter().filter(|trial| trial.1).count());
    Ok([0, 1].map(|k| all.iter().map(|(ranks, _)| ranks[k]).collect()))
}

fn main() -> Result<(), Error> {
    let number = |k: usize, default: u64| {
        let parsed = std::env::args().nth(k).map_or(Ok(default), |text| text.parse());
        parsed.map_err(|_| Error::input("TRIALS and SEED must be whole numbers"))
    };
    println!("| quantity | ranks in each tenth | Kolmogorov's statistic |\n| --- | --- | --- |");
    for (name, ranks) in NAMES.iter().zip(ranks(number(1, 400)?, number(2, 1)?, 6, &[400, 48, 8])?)
    {
        let mut counts = [0; BINS];
        ranks.iter().for_each(|rank| counts[((rank * BINS as f64) as usize).min(BINS - 1)] += 1);
        let counts = counts.map(|count: u32| count.to_string()).join(", ");
        println!("| {name} | {counts} | {:.2} |", kolmogorov(ranks));
    }
    Ok(())
}

#[test]
fn the_truth_has_a_uniform_rank() {
    for (name, ranks) in NAMES.iter().zip(ranks(200, 1, 3, &[120]).unwrap()) {
        let statistic = kolmogorov(ranks);
        assert!(statistic < 1.63, "{name}: {statistic}");
    }
}
