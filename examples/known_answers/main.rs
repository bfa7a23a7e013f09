//! Is the answer right away from the presets? Draws problems whose target is known in closed form,
//! and judges each run.
//!
//! `cargo run --release --example known_answers -- [SEED] [CASES] [FAMILY…]` prints a Markdown
//! table, and on standard error each scenario that was not right.

mod aquifers;
mod decisions;
mod flow;
mod plumes;
mod posteriors;
mod strata;
mod tails;
mod transport;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use seepage::{Error, RunResult, Scenario};
use serde_json::{Value, json};

/// A scenario and the exact value of its target.
type Case = (Value, f64);
type Family = (&'static str, fn(&mut Dice) -> Case);

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Evenly in the logarithm.
    fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }
}

/// Head 1 on the left and 0 on the right.
fn flow_cell() -> Value {
    json!({"boundary": {"left": {"head": 1}, "right": {"head": 0}}})
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    /// Converged, and within three times the stated RMSE.
    Right,
    /// Not converged, with a warning.
    Flagged,
    /// Converged and further off; or not converged, with an interval that is as far off.
    False,
    Failed,
}

/// The target's estimate and RMSE. With Sobol' indices, the target is the first input's total one.
fn answer(RunResult { report, sensitivity, .. }: &RunResult) -> (f64, Option<f64>) {
    if let Some(indices) = sensitivity.first() {
        return (indices.total, indices.total_error);
    }
    report.target.map_or((report.estimate, report.rmse), |target| (target.estimate, target.rmse))
}

fn judge(result: &RunResult, exact: f64) -> Verdict {
    let ((estimate, rmse), report) = (answer(result), &result.report);
    // Some of the closed forms are good to four digits only.
    let allowed = 3.0 * rmse.unwrap_or(f64::INFINITY) + 1e-4 * exact.abs() + 1e-9;
    match (report.converged, (estimate - exact).abs() <= allowed) {
        (true, true) if rmse.is_some() => Verdict::Right,
        (false, true) if !report.warnings.is_empty() => Verdict::Flagged,
        _ => Verdict::False,
    }
}

/// `adapt` may change the scenario before it runs.
fn run_case((name, draw): Family, seed: u64, case: u64, adapt: fn(&mut Value)) -> Verdict {
    let key =
        name.bytes().fold(seed << 20 | case, |key, byte| key.wrapping_mul(257) ^ u64::from(byte));
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(key));
    let (mut scenario, exact) = draw(&mut dice);
    scenario["estimator"]["seed"] = dice.0.random_range(0..1_000_000).into();
    adapt(&mut scenario);
    let text = scenario.to_string();
    let (verdict, seen) = match Scenario::from_json(&text).and_then(|s| seepage::run(&s)) {
        Ok(result) => {
            let ((estimate, rmse), warning_kinds) = (answer(&result), &result.report.warning_kinds);
            (judge(&result, exact), format!("{estimate} ± {rmse:?} {warning_kinds:?}"))
        }
        Err(error) => (Verdict::Failed, error.to_string()),
    };
    if verdict != Verdict::Right {
        eprintln!("{name} {case}: {verdict:?}: {seen}, exact {exact}\n{text:.2000}");
    }
    verdict
}

fn families() -> impl Iterator<Item = Family> {
    flow::FAMILIES
        .into_iter()
        .chain(transport::FAMILIES)
        .chain(plumes::FAMILIES)
        .chain(tails::FAMILIES)
        .chain(posteriors::FAMILIES)
        .chain(aquifers::FAMILIES)
        .chain(decisions::FAMILIES)
}

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |k: usize, default: u64| {
        let parsed = arguments.get(k).map_or(Ok(default), |text| text.parse());
        parsed.map_err(|_| Error::input("SEED and CASES must be whole numbers"))
    };
    let (seed, cases, names) = (number(0, 1)?, number(1, 10)?, arguments.get(2..).unwrap_or(&[]));
    println!("| family | right | flagged | false | failed | longest run (s) |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for family in
        families().filter(|family| names.is_empty() || names.iter().any(|name| name == family.0))
    {
        let (mut counts, mut longest) = ([0; 4], 0.0_f64);
        for case in 0..cases {
            let start = std::time::Instant::now();
            counts[run_case(family, seed, case, |_| {}) as usize] += 1;
            longest = longest.max(start.elapsed().as_secs_f64());
        }
        let [right, flagged, wrong, failed] = counts;
        println!("| {} | {right} | {flagged} | {wrong} | {failed} | {longest:.1} |", family.0);
    }
    Ok(())
}

/// Two cases of each family. The level cap keeps it quick, and flags some that would be right.
#[test]
fn no_answer_is_false_and_most_are_right() {
    let cases = families().flat_map(|family| [0, 1].map(|case| (family, case)));
    let capped = |scenario: &mut Value| scenario["estimator"]["max_level"] = 8.into();
    let verdicts: Vec<Verdict> =
        cases.map(|(family, case)| run_case(family, 1, case, capped)).collect();
    let count = |verdict| verdicts.iter().filter(|&&own| own == verdict).count();
    assert_eq!((count(Verdict::False), count(Verdict::Failed)), (0, 0));
    assert!(3 * count(Verdict::Right) >= 2 * verdicts.len(), "{verdicts:?}");
}
