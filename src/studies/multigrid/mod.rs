//! The multigrid study (chapter 6): several methods solve the model problem on the same
//! realisations.

mod contest;
mod effective;
mod hierarchy;
mod iteration;
mod method;
mod schur;
#[cfg(test)]
mod tests;
mod transfers;

pub use contest::preconditioner_contest;

use super::cache::Cache;
use super::coarsening::{CellBoundary, Medium, Squares};
use super::image::Image;
use super::{Setting, Study, choice, summarise};
use crate::error::Result;
use crate::execution::now;
use crate::flow::Tensor;
use crate::input::{Reader, shown};
use crate::phrase::in_english;
use hierarchy::Graining;
use iteration::{Ending, History, Load};
use method::{Method, NAMING};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub const SETTINGS: &[Setting] = &[
    ("method", "One method or several, as in GAP-M1,CN-CP,MG-RS"),
    ("cell_boundary", "For the cell problems: nzf, zero, or usual (zero with M1 and M2)"),
];
const BOUNDARIES: [(&str, Option<CellBoundary>); 3] =
    [("usual", None), ("nzf", Some(CellBoundary::Nzf)), ("zero", Some(CellBoundary::Zero))];

#[derive(Serialize)]
pub struct Race {
    method: String,
    #[serde(skip)]
    methods: Vec<(String, Method)>,
    cell_boundary: &'static str,
    #[serde(skip)]
    boundary: Option<CellBoundary>,
    #[serde(flatten)]
    medium: Medium,
    #[serde(skip)]
    pictures: bool,
    /// A soil and its load.
    #[serde(skip)]
    realisations: Cache<u64, (Squares, Load)>,
}

/// One method on one realisation.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    method: usize,
    history: History,
    setup_seconds: f64,
    cycle_seconds: f64,
    effective: [[f64; 2]; 2],
    soil: Option<Image>,
    errors: Vec<Image>,
}

fn read_methods(json: &Reader) -> Vec<(String, Method)> {
    let (text, mut methods) = (json.or("GAP-M1".into(), |json| json.text(300)), Vec::new());
    for name in text.to_uppercase().split([',', ' ']).filter(|name| !name.is_empty()) {
        match Method::named(name).map(|method| (name.into(), method)) {
            Some(method) if methods.contains(&method) => {}
            Some(method) => methods.push(method),
            None => json.complain(&format_args!("there is no \"{}\"; use {NAMING}", shown(name))),
        }
    }
    if text.trim_matches([',', ' ']).is_empty() {
        json.complain(&format_args!("needs at least one name; use {NAMING}"));
    }
    methods
}

impl Race {
    /// θ of section 6.4, times the correlation length.
    fn least_grained_width(&self) -> f64 {
        match self.medium.statistics() {
            Some([variance, length]) if variance >= 2.0 => length / 2.0,
            Some([variance, length]) if variance >= 1.0 => length / 8.0,
            _ => 0.0,
        }
    }

    fn method_report(&self, method: usize, done: &[Outcome]) -> Option<Value> {
        let outcomes: Vec<&Outcome> =
            done.iter().filter(|outcome| outcome.method == method).collect();
        let first = outcomes.first()?;
        let rates: Vec<Option<f64>> =
            outcomes.iter().map(|outcome| outcome.history.rate()).collect();
        let converged = summarise(rates.iter().flatten().copied());
        let mean = |of: fn(&Outcome) -> f64| summarise(outcomes.iter().copied().map(of)).mean;
        let tensors: Vec<Tensor> =
            outcomes.iter().map(|outcome| Tensor(outcome.effective)).collect();
        let unfinished =
            outcomes.iter().filter(|outcome| outcome.history.ending == Ending::Unfinished);
        let mut report = json!({
            "method": self.methods[method].0,
            "rate": converged.mean,
            "standard_error": (converged.variance / converged.count).sqrt(),
            "diverged": rates.iter().filter(|rate| rate.is_none()).count(),
            "unfinished": unfinished.count(),
            "rates": rates,
            "cycles": mean(|outcome| outcome.history.cycles() as f64),
            "setup_seconds": mean(|outcome| outcome.setup_seconds),
            "cycle_seconds": mean(|outcome| outcome.cycle_seconds),
            "effective": Tensor::mean(&tensors),
            "residuals": first.history.residuals
        });
        if self.pictures {
            report["errors"] = json!(first.errors);
        }
        Some(report)
    }
}

impl Study for Race {
    /// The sample and the method.
    type Task = (u64, usize);
    type Outcome = Outcome;

    fn read(json: &Reader, pictures: bool) -> Self {
        let methods = read_methods(&json.field("method"));
        let (cell_boundary, boundary) = choice(&json.field("cell_boundary"), &BOUNDARIES);
        Self {
            method: methods.iter().map(|(name, _)| &name[..]).collect::<Vec<_>>().join(","),
            methods,
            cell_boundary,
            boundary,
            medium: Medium::read(json, 8, 4..=9),
            pictures,
            realisations: Cache::default(),
        }
    }

    fn check(&self) -> Result<()> {
        self.medium.check()
    }

    fn next_round(&self, done: &[Outcome]) -> Vec<(u64, usize)> {
        if done.is_empty() { self.medium.tasks(self.methods.len()) } else { Vec::new() }
    }

    fn work(&self, (sample, index): (u64, usize)) -> Result<Outcome> {
        let (soil, load) = &*self.realisations.get(sample, || {
            let soil = self.medium.soil(sample);
            Ok((soil.clone(), Load::new(&soil)))
        })?;
        let (method, start) = (self.methods[index].1, now());
        let boundary = self.boundary.unwrap_or(method.usual_boundary());
        let graining = Graining { boundary, least_width: self.least_grained_width() };
        let (mut multigrid, effective) =
            hierarchy::build(method, soil, graining).map_err(|error| {
                error.context(format_args!("{} on soil {sample}", self.methods[index].0))
            })?;
        let built = now();
        let history = History::of(&mut multigrid, load);
        let cycle_seconds = (now() - built) / history.cycles() as f64;
        let is_shown = self.pictures && sample == 0;
        Ok(Outcome {
            method: index,
            history,
            setup_seconds: built - start,
            cycle_seconds,
            effective: hierarchy::effective_coefficient(method, soil, effective)?.0,
            soil: (is_shown && index == 0).then(|| soil.image()),
            errors: if is_shown {
                iteration::error_images(&mut multigrid, soil.side)
            } else {
                Vec::new()
            },
        })
    }

    fn report(&self, done: &[Outcome]) -> Value {
        let methods: Vec<Value> =
            (0..self.methods.len()).filter_map(|method| self.method_report(method, done)).collect();
        let mut report = json!({
            "rate": methods[0]["rate"],
            "diverged": methods[0]["diverged"],
            "methods": methods,
            "warnings": in_english(&self.medium.warnings()),
            "phrases": {"warnings": self.medium.warnings()}
        });
        if self.pictures {
            report["soil"] = json!(done[0].soil);
        }
        report
    }
}
