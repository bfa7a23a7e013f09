//! The distribution function of a quantity under a randomly perturbed coefficient, with a
//! computable bound. The method is that of A. Målqvist, D. Estep and S. Tavener.

mod adaptive;
mod adjoint;
mod bound;
mod lions;
mod problem;
mod subdomains;
#[cfg(test)]
mod tests;

use super::cache::Cache;
use super::image::Image;
use super::{Setting, Study, choice, seed, summarise};
use crate::error::{Error, Result};
use crate::estimator::normal_quantile;
use crate::input::Reader;
use crate::phrase::{in_english, phrase};
use adaptive::{Controller, MAX_ITERATIONS, MAX_SAMPLES, MAX_SQUARES, MAX_TERMS};
use adjoint::{Discretisation, Sample, Sampler};
use bound::Bound;
use problem::{LEAST_COEFFICIENT, Problem};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::ops::Range;

pub const SETTINGS: &[Setting] = &[
    ("problem", "uniform-load, or manufactured, whose distribution is known"),
    ("subdomains", "Subdomains along each side of the square"),
    ("perturbation", "Each subdomain's constant is uniform between ± this"),
    ("tolerance", "The largest bound on the distribution function to accept"),
    ("confidence", "The probability with which the bound holds at a point"),
    ("cells", "Fixes h, as the squares along a subdomain's side"),
    ("iterations", "Fixes J, the sweeps over the subdomains"),
    ("terms", "Fixes P, the terms of the Neumann series"),
    ("samples", "Fixes N"),
    ("seed", "A whole number that fixes the samples"),
];

/// A term of the series may be this share of the one before.
const SLOWEST_SERIES: f64 = 0.9;
const LEAST_PERTURBATION: f64 = 0.01;
const SAMPLES_PER_TASK: usize = 32;

#[derive(Serialize)]
pub struct Perturbed {
    problem: &'static str,
    subdomains: usize,
    perturbation: f64,
    tolerance: f64,
    confidence: f64,
    cells: Option<usize>,
    iterations: Option<usize>,
    terms: Option<usize>,
    samples: Option<usize>,
    seed: u64,
    #[serde(skip)]
    equation: Problem,
    #[serde(skip)]
    pictures: bool,
    #[serde(skip)]
    samplers: Cache<Discretisation, Sampler>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    round: usize,
    discretisation: Discretisation,
    samples: Range<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    task: Task,
    samples: Vec<Sample>,
    setup_seconds: f64,
    /// The first sample's coefficient and solution.
    images: Option<[Image; 2]>,
}

/// The last outcomes that have one discretisation: every sample that still counts.
fn current(done: &[Outcome]) -> &[Outcome] {
    let mut stretches = done.chunk_by(|a, b| a.task.discretisation == b.task.discretisation);
    stretches.next_back().unwrap_or_default()
}

fn samples_in(done: &[Outcome]) -> Vec<Sample> {
    current(done).iter().flat_map(|outcome| outcome.samples.iter().copied()).collect()
}

impl Perturbed {
    fn controller(&self) -> Controller {
        Controller {
            tolerance: self.tolerance,
            tau: normal_quantile(0.5 + 0.5 * self.confidence),
            subdomains: self.subdomains,
            fixed: [self.cells, self.iterations, self.terms],
            fixed_samples: self.samples,
        }
    }

    fn images(&self, sampler: &Sampler) -> [Image; 2] {
        let (deltas, side) = (self.equation.perturbations(self.seed, 0), self.subdomains);
        let (u, pixels) = (sampler.solution(&deltas), 16 * side);
        let coefficient = |i: usize, j: usize| {
            let at = [i, j].map(|k| (k as f64 + 0.5) / pixels as f64);
            self.equation.coefficient(at) + deltas[j / 16 * side + i / 16]
        };
        let width = u.len().isqrt();
        [Image::new([pixels; 2], coefficient), Image::new([width; 2], |i, j| u[j * width + i])]
    }

    /// The state at the end of `done`.
    fn round_report(&self, done: &[Outcome]) -> Value {
        let samples = samples_in(done);
        let (bound, last) =
            (Bound::new(&samples, self.controller().tau), &done[done.len() - 1].task);
        let mut row = json!(last.discretisation);
        row["samples"] = samples.len().into();
        let [mesh, iteration, truncation] = bound.numerical;
        row["errors"] = json!({
            "mesh": mesh,
            "iteration": iteration,
            "truncation": truncation,
            "sampling": bound.sampling
        });
        row["bound"] = bound.largest.into();
        row
    }
}

impl Study for Perturbed {
    type Task = Task;
    type Outcome = Outcome;

    fn read(json: &Reader, pictures: bool) -> Self {
        let whole = |name, least: u64, most: usize| {
            json.field(name).optional(|value| value.integer(least..=most as u64) as usize)
        };
        let (problem, manufactured) =
            choice(&json.field("problem"), &[("uniform-load", false), ("manufactured", true)]);
        let subdomains = whole("subdomains", 2, 8).unwrap_or(3);
        let perturbation = json.field("perturbation").or(0.5, |size| size.number(-1e30..=1e30));
        Self {
            problem,
            subdomains,
            perturbation,
            tolerance: json.field("tolerance").or(0.06, |tolerance| tolerance.number(0.01..=0.5)),
            confidence: json
                .field("confidence")
                .or(0.95, |confidence| confidence.number(0.5..=0.999)),
            cells: whole("cells", 2, MAX_SQUARES / subdomains),
            iterations: whole("iterations", 1, MAX_ITERATIONS),
            terms: whole("terms", 1, MAX_TERMS),
            samples: whole("samples", 16, MAX_SAMPLES),
            seed: seed(json),
            equation: Problem { manufactured, side: subdomains, perturbation },
            pictures,
            samplers: Cache::default(),
        }
    }

    /// A⁻¹K has eigenvalues up to 1/min a, so the series goes like the powers of |δ|/min a.
    fn check(&self) -> Result<()> {
        let (size, limit) = (self.perturbation, SLOWEST_SERIES * LEAST_COEFFICIENT);
        if size < LEAST_PERTURBATION {
            return Err(Error::in_field(
                "perturbation",
                format!("must be from {LEAST_PERTURBATION} to {limit}, not {size}"),
            ));
        }
        let why = match size / LEAST_COEFFICIENT {
            ..=SLOWEST_SERIES => return Ok(()),
            ratio @ ..1.0 => {
                format!("the Neumann series, whose terms would shrink by a factor of only {ratio}")
            }
            _ => format!(
                "a positive coefficient, since a falls to {LEAST_COEFFICIENT}; the Neumann series \
                 would diverge too"
            ),
        };
        Err(Error::in_field(
            "perturbation",
            format!("{size} is too large for {why}. The limit is {limit}."),
        ))
    }

    fn next_round(&self, done: &[Outcome]) -> Vec<Task> {
        let (controller, last, samples) =
            (self.controller(), done.last().map(|last| &last.task), samples_in(done));
        let next = last.map_or(Some(controller.first()), |last| {
            controller.after(
                last.discretisation,
                samples.len(),
                &Bound::new(&samples, controller.tau),
            )
        });
        let Some((discretisation, total)) = next else { return Vec::new() };
        let kept = if last.is_some_and(|last| last.discretisation == discretisation) {
            samples.len()
        } else {
            0
        };
        let round = last.map_or(0, |last| last.round + 1);
        let task = |first: usize| Task {
            round,
            discretisation,
            samples: first..total.min(first + SAMPLES_PER_TASK),
        };
        (kept..total).step_by(SAMPLES_PER_TASK).map(task).collect()
    }

    fn work(&self, task: Task) -> Result<Outcome> {
        let sampler = self
            .samplers
            .get(task.discretisation, || Sampler::new(&self.equation, task.discretisation))?;
        let sample =
            |index: usize| sampler.sample(&self.equation.perturbations(self.seed, index as u64));
        Ok(Outcome {
            samples: task.samples.clone().map(sample).collect::<Result<_>>()?,
            setup_seconds: sampler.setup_seconds,
            images: (self.pictures && task.samples.start == 0).then(|| self.images(&sampler)),
            task,
        })
    }

    fn report(&self, done: &[Outcome]) -> Value {
        let (samples, first) = (samples_in(done), &current(done)[0]);
        let bound = Bound::new(&samples, self.controller().tau);
        let ends = (1..=done.len()).filter(|&end| {
            done.get(end).is_none_or(|next| next.task.round > done[end - 1].task.round)
        });
        let row = |point: &bound::Point| {
            json!({
                "x": point.x,
                "estimate": point.estimate,
                "bound": point.bound,
                "direct": point.direct,
                "exact": self.equation.exact_distribution(point.x),
            })
        };
        let [decomposition, error_estimate, direct] =
            [0, 1, 2].map(|k| summarise(samples.iter().map(|sample| sample.seconds[k])).mean);
        let converged = bound.largest <= self.tolerance;
        let shortfall = phrase!(
            "bound-stuck",
            "The bound is above the tolerance, and the parameters that would lower it are fixed or \
             at their limits."
        );
        let is_stuck = !converged && Study::next_round(self, done).is_empty();
        let distances = samples.iter().map(|sample| (sample.quantity - sample.direct).abs());
        let warnings = Vec::from_iter(is_stuck.then_some(shortfall));
        let mut report = json!({
            "cdf": bound.points.iter().map(row).collect::<Vec<_>>(),
            "rounds": ends.map(|end| self.round_report(&done[..end])).collect::<Vec<_>>(),
            "converged": converged,
            "warnings": in_english(&warnings),
            "phrases": {"warnings": warnings},
            "distance_to_direct": distances.fold(0.0, f64::max),
            "cost": {
                "factorisations": self.subdomains.pow(2),
                "setup_seconds": first.setup_seconds,
                "decomposition_seconds": decomposition,
                "error_estimate_seconds": error_estimate,
                "direct_seconds": direct
            }
        });
        if let Some([coefficient, solution]) = &first.images {
            report["images"] = json!({"coefficient": coefficient, "solution": solution});
        }
        report
    }
}
