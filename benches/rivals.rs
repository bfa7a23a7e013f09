//! Other ways to the posterior, on Seepage's own flow solver. `benches/posterior.ts` runs them.
//!
//! - `chain CASE LEVEL SECONDS` runs a preconditioned Crank–Nicolson chain.
//! - `serve CASE LEVEL` answers lines of JSON for `benches/smoother.py`: a number with the prior's
//!   field of that number, and a field with its misfits.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use seepage::internal::Misfits;
use seepage::{Error, Scenario};
use serde_json::{Value, json};
use std::time::Instant;

/// The chain's step is tuned to each of these acceptance rates, and the best one is kept.
const ACCEPTANCE_RATES: [f64; 4] = [0.1, 0.2, 0.3, 0.45];
const TUNING_STEPS: usize = 8000;
/// Batches that are shorter than the chain's memory understate its error, and so flatter it.
const BATCHES: usize = 16;

/// The last misfit is the quantity's discharge itself.
fn misfits_of(case: usize, level: u32) -> Result<Misfits, Error> {
    let mut cases: Value = serde_json::from_str(include_str!("../tests/inputs/posterior.json"))
        .map_err(|cause| Error::failure(cause.to_string()))?;
    let mut json = cases[case]["scenario"].take();
    let discharge = json!({"kind": "discharge", "boundary": "right", "value": 0, "error": 1});
    json["measurements"].as_array_mut().into_iter().for_each(|all| all.push(discharge.clone()));
    (json["conditioning"], json["estimator"]) =
        ("plain-weighting".into(), json!({"method": "mlmc"}));
    Misfits::new(&Scenario::from_json(&json.to_string())?, level)
}

struct Chain {
    misfits: Misfits,
    rng: Xoshiro256PlusPlus,
    draws: u64,
    field: Vec<f64>,
    /// ½·|g|², and the log discharge.
    potential: f64,
    quantity: f64,
}

impl Chain {
    /// Proposes √(1 − β²)·z + β·ξ, which keeps the prior. Returns whether it was accepted.
    fn step(&mut self, beta: f64) -> Result<bool, Error> {
        self.draws += 1;
        let (fresh, kept) = (self.misfits.free_field(self.draws), (1.0 - beta * beta).sqrt());
        let field =
            Vec::from_iter(self.field.iter().zip(fresh).map(|(z, xi)| kept * z + beta * xi));
        let mut misfits = self.misfits.of(&field)?;
        let quantity = misfits.pop().map_or(f64::NAN, f64::ln);
        let potential = 0.5 * misfits.iter().map(|g| g * g).sum::<f64>();
        let is_accepted = self.rng.random::<f64>().ln() < self.potential - potential;
        if is_accepted {
            (self.field, self.potential, self.quantity) = (field, potential, quantity);
        }
        Ok(is_accepted)
    }

    /// By Robbins and Monro's rule. Returns β, and the quantity's mean squared jump.
    fn tune(&mut self, acceptance: f64) -> Result<(f64, f64), Error> {
        let (mut beta, mut jumps) = (0.1_f64, 0.0);
        for k in 0..TUNING_STEPS {
            let before = self.quantity;
            let miss = f64::from(self.step(beta)?) - acceptance;
            beta = (beta * (miss / (10.0 + k as f64).powf(0.6)).exp()).min(1.0);
            jumps += if 2 * k >= TUNING_STEPS { (self.quantity - before).powi(2) } else { 0.0 };
        }
        Ok((beta, jumps))
    }
}

/// Neither the tuning nor the burn-in is counted.
fn chain(mut misfits: Misfits, seconds: f64) -> Result<Value, Error> {
    let (field, rng) = (misfits.free_field(0).to_vec(), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut chain =
        Chain { misfits, rng, draws: 0, field, potential: f64::INFINITY, quantity: 0.0 };
    chain.tune(ACCEPTANCE_RATES[1])?;
    let tried =
        ACCEPTANCE_RATES.map(|rate| chain.tune(rate)).into_iter().collect::<Result<Vec<_>, _>>()?;
    let beta = tried.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(1.0, |best| best.0);
    let (start, mut values, mut accepted) = (Instant::now(), Vec::new(), 0.0);
    while start.elapsed().as_secs_f64() < seconds {
        accepted += f64::from(chain.step(beta)?);
        values.push(chain.quantity);
    }
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let batches = Vec::from_iter(values.chunks_exact(values.len() / BATCHES).map(mean));
    let squares: f64 = batches.iter().map(|batch| (batch - mean(&batches)).powi(2)).sum();
    Ok(json!({
        "beta": beta,
        "steps": values.len(),
        "acceptance": accepted / values.len() as f64,
        "mean": mean(&values),
        "standard_error": (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt()
    }))
}

fn serve(mut misfits: Misfits) -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        match line.parse() {
            Ok(index) => println!("{}", json!(misfits.free_field(index))),
            Err(_) => println!("{}", json!(misfits.of(&serde_json::from_str::<Vec<f64>>(&line)?)?)),
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["chain", case, level, seconds] => {
            println!("{}", chain(misfits_of(case.parse()?, level.parse()?)?, seconds.parse()?)?)
        }
        ["serve", case, level] => serve(misfits_of(case.parse()?, level.parse()?)?)?,
        _ => println!("Run `npm run bench rivals`."),
    }
    Ok(())
}
