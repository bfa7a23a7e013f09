//! Does the stated error hold? Each problem has an exact answer, so every run's true error is
//! known. On the unit flow cell, duality makes E[ln discharge] the mean of ln κ for any isotropic
//! covariance, and strata along the flow give the transport in closed form.
//!
//! `cargo run --release --example calibration -- [SEEDS] [METHOD…]` prints a Markdown table.

#[path = "known_answers/strata.rs"]
mod strata;

use seepage::{Error, Report, Scenario};
use serde_json::{Value, json};
use strata::{arrived, below, mean};

const METHODS: [&str; 2] = ["mlmc", "mlqmc"];

struct Problem {
    name: &'static str,
    scenario: Value,
    exact: f64,
    /// The RMSE to ask for.
    rmse: f64,
}

fn log_discharge(name: &'static str, variance: f64, covariance: Value, rmse: f64) -> Problem {
    let exact = 0.3;
    let scenario = json!({
        "permeability": {"log_mean": exact, "log_variance": variance, "covariance": covariance},
        "quantity": {"kind": "log-discharge", "boundary": "right"}
    });
    Problem { name, scenario, exact, rmse }
}

fn in_strata(variance: f64, transport: Value, quantity: &str) -> Value {
    let soil = json!({"log_variance": variance, "covariance": {"length": [1e6, 0.2]}});
    json!({"permeability": soil, "transport": transport, "quantity": {"kind": quantity}})
}

fn slab(name: &'static str, variance: f64, rmse: f64) -> Problem {
    let transport = json!({"initial": {"x": [0.1, 0.25], "y": [0.25, 0.75]}, "end_time": 0.7});
    let exact = mean(|s| below((0.9 - 0.15 * s) / 0.7, variance));
    Problem { name, scenario: in_strata(variance, transport, "mass-fraction"), exact, rmse }
}

fn pulse(name: &'static str, variance: f64, rmse: f64) -> Problem {
    let inlet = json!({"left": {"concentration": 1, "window": [0, 0.05]}});
    let transport = json!({"initial": {"kind": "clean"}, "boundary": inlet, "end_time": 0.9});
    let exact = 0.05 * (variance / 2.0).exp() * mean(|s| arrived(0.9 - 0.05 * s, variance));
    Problem { name, scenario: in_strata(variance, transport, "outflow"), exact, rmse }
}

/// Water takes 0.7/κ from a point, so the time's quantiles are those of a lognormal law.
fn travel_quantile(name: &'static str, score: f64, share: f64) -> Problem {
    let (mut scenario, exact) =
        (in_strata(0.5, json!({}), "travel-time"), 0.7 * (0.5_f64.sqrt() * score).exp());
    scenario["permeability"]["covariance"]["length"][1] = 0.3.into();
    scenario["quantity"]["from"] = json!([0.3, 0.43]);
    scenario["estimator"]["target"] =
        json!({"kind": "quantile", "probability": below(score.exp(), 1.0)});
    Problem { name, scenario, exact, rmse: (1e3 * share * exact).round() / 1e3 }
}

fn problems() -> [Problem; 9] {
    let powered =
        |power: f64| json!({"kind": "powered-exponential", "length": [0.15, 0.15], "power": power});
    let smooth = json!({"kind": "matern", "length": [0.15, 0.15], "smoothness": 2.5});
    // Duality makes the whole law symmetric.
    let mut median = log_discharge("log discharge, median", 1.0, powered(1.5), 0.005);
    median.scenario["estimator"]["target"] = json!({"kind": "quantile", "probability": 0.5});
    [
        log_discharge("log discharge, smooth (Matérn 2.5)", 1.0, smooth, 0.004),
        log_discharge("log discharge, rough (power 1)", 1.0, powered(1.0), 0.005),
        log_discharge("log discharge, variance 3", 3.0, powered(1.5), 0.01),
        slab("mass fraction, strata of variance 1", 1.0, 0.01),
        slab("mass fraction, strata of variance 0.05", 0.05, 0.01),
        pulse("outflow of a pulse, strata of variance 0.5", 0.5, 0.001),
        median,
        travel_quantile("travel time in strata, 95% quantile", 1.644_853_627, 0.02),
        travel_quantile("the same, 0.1% quantile", -3.090_232_306, 0.03),
    ]
}

struct Calibration {
    /// The true RMSE over the one asked for.
    ratio: f64,
    /// The share of 95% intervals that hold the truth.
    coverage: f64,
    converged: usize,
    /// Over the RMSE that was asked for.
    mean_error: f64,
}

/// The target's estimate and 95% interval. Like the mean's, a tail's is widened by the bias.
fn answer(report: &Report) -> (f64, Option<[f64; 2]>) {
    let Some(target) = report.target else { return (report.estimate, report.confidence_interval) };
    let reach = target.standard_error.zip(target.bias).map(|(error, bias)| 1.96 * error + bias);
    (target.estimate, reach.map(|reach| [target.estimate - reach, target.estimate + reach]))
}

fn calibrate(method: &str, problem: &Problem, seeds: u64) -> Result<Calibration, Error> {
    let Problem { exact, rmse, .. } = *problem;
    let run = |seed: u64| {
        let mut scenario = problem.scenario.clone();
        scenario["flow"] = json!({"boundary": {"left": {"head": 1}, "right": {"head": 0}}});
        for (key, value) in
            [("method", json!(method)), ("rmse", json!(rmse)), ("seed", json!(seed))]
        {
            scenario["estimator"][key] = value;
        }
        Ok(seepage::run(&Scenario::from_json(&scenario.to_string())?)?.report)
    };
    let reports = (1..=seeds).map(run).collect::<Result<Vec<Report>, Error>>()?;
    let mean = |f: &dyn Fn(&Report) -> f64| reports.iter().map(f).sum::<f64>() / seeds as f64;
    let covers = |[low, high]: [f64; 2]| (low..=high).contains(&exact);
    Ok(Calibration {
        ratio: mean(&|report| (answer(report).0 - exact).powi(2)).sqrt() / rmse,
        coverage: mean(&|report| f64::from(answer(report).1.is_some_and(covers))),
        converged: reports.iter().filter(|report| report.converged).count(),
        mean_error: mean(&|report| (answer(report).0 - exact) / rmse),
    })
}

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let seeds = arguments.first().map_or(Ok(100), |text| text.parse());
    let seeds = seeds.map_err(|_| Error::input("SEEDS must be a number"))?;
    let is_wanted =
        |method: &&str| arguments.len() < 2 || arguments.iter().any(|word| word == method);
    println!(
        "| method | problem | RMSE asked | true / asked | coverage | mean error / asked | \
         converged |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for method in METHODS.into_iter().filter(is_wanted) {
        for problem in problems() {
            let Calibration { ratio, coverage, converged, mean_error } =
                calibrate(method, &problem, seeds)?;
            let (Problem { name, rmse, .. }, percent) = (problem, 100.0 * coverage);
            println!(
                "| {method} | {name} | {rmse} | {ratio:.2} | {percent:.1}% | {mean_error:.2} | \
                 {converged} of {seeds} |"
            );
        }
    }
    Ok(())
}

/// The same study, at three times the tolerance. The searches for the last, rare target would take
/// most of the time, so the estimator's own tests cover that.
#[test]
fn the_stated_error_holds() {
    for method in METHODS {
        for problem in problems().into_iter().take(8) {
            let problem = Problem { rmse: 3.0 * problem.rmse, ..problem };
            let Calibration { ratio, coverage, converged, .. } =
                calibrate(method, &problem, 100).unwrap();
            let name = problem.name;
            assert!(
                ratio <= 1.1 && coverage >= 0.92 && converged == 100,
                "{method}, {name}: {ratio}, {coverage}"
            );
        }
    }
}
