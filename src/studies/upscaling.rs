//! The upscaling study (sections 5.4 and 5.5): each rule coarsens the same realisations scale by
//! scale.

use super::cache::Cache;
use super::coarsening::{Average, CellBoundary, Medium, Squares, coarse_grain, flux};
use super::image::Image;
use super::{Study, summarise};
use crate::error::Result;
use crate::flow::Tensor;
use crate::input::Reader;
use crate::phrase::{in_english, phrase};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::f64::consts::SQRT_2;

#[derive(Clone, Copy)]
enum Rule {
    /// Each scale from the finest soil.
    Direct(CellBoundary),
    /// Each scale from the one before.
    Iterated(CellBoundary),
    Average(Average),
}

const RULES: [(&str, Rule); 9] = [
    ("direct-nzf", Rule::Direct(CellBoundary::Nzf)),
    ("iterated-nzf", Rule::Iterated(CellBoundary::Nzf)),
    ("direct-zero", Rule::Direct(CellBoundary::Zero)),
    ("iterated-zero", Rule::Iterated(CellBoundary::Zero)),
    ("arithmetic", Rule::Average(Average::Arithmetic)),
    ("geometric", Rule::Average(Average::Geometric)),
    ("harmonic", Rule::Average(Average::Harmonic)),
    ("king", Rule::Average(Average::King)),
    ("migdal-kadanoff", Rule::Average(Average::MigdalKadanoff)),
];

#[derive(Serialize)]
pub struct Upscaling {
    #[serde(flatten)]
    medium: Medium,
    #[serde(skip)]
    pictures: bool,
    /// A soil and its flux.
    #[serde(skip)]
    realisations: Cache<u64, (Squares, f64)>,
}

/// One realisation by one rule, on each scale from the finest.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    rule: usize,
    /// (5.64)
    squared_errors: Vec<f64>,
    mean_tensors: Vec<[[f64; 2]; 2]>,
    /// Blocks whose tensor was indefinite.
    replaced: usize,
    images: Vec<Image>,
}

impl Study for Upscaling {
    /// The sample and the rule.
    type Task = (u64, usize);
    type Outcome = Outcome;

    fn read(json: &Reader, pictures: bool) -> Self {
        Self { medium: Medium::read(json, 7, 4..=8), pictures, realisations: Cache::default() }
    }

    fn check(&self) -> Result<()> {
        self.medium.check()
    }

    fn next_round(&self, done: &[Outcome]) -> Vec<(u64, usize)> {
        if done.is_empty() { self.medium.tasks(RULES.len()) } else { Vec::new() }
    }

    fn work(&self, (sample, rule): (u64, usize)) -> Result<Outcome> {
        let (fine, fine_flux) = &*self.realisations.get(sample, || {
            let soil = self.medium.soil(sample);
            flux(&soil).map(|flux| (soil, flux))
        })?;
        let (mut scales, mut squared_errors) = (vec![fine.clone()], vec![0.0]);
        let mut replaced = 0;
        let mut grained = |soil: &Squares, size, boundary| {
            coarse_grain(soil, size, boundary)
                .inspect(|coarse| replaced += coarse.replaced)
                .map(|coarse| coarse.soil)
        };
        for halvings in 1..=self.medium.level as usize {
            let finer = &scales[halvings - 1];
            let coarse = match RULES[rule].1 {
                Rule::Direct(boundary) => grained(fine, 1 << halvings, boundary)?,
                Rule::Iterated(boundary) => grained(finer, 2, boundary)?,
                Rule::Average(average) => average.coarsen(finer),
            };
            // Solved on the finest grid, so that only the soil differs.
            let coarse_flux = flux(&coarse.block([0, 0], coarse.side, fine.side))?;
            squared_errors.push((coarse_flux / fine_flux - 1.0).powi(2));
            scales.push(coarse);
        }
        let shown = scales.iter().filter(|_| self.pictures && sample == 0);
        Ok(Outcome {
            rule,
            squared_errors,
            mean_tensors: scales.iter().map(|soil| soil.mean().0).collect(),
            replaced,
            images: shown.map(Squares::image).collect(),
        })
    }

    fn report(&self, done: &[Outcome]) -> Value {
        let width = |scale: usize| (1 << scale) as f64 / self.medium.side() as f64;
        let scales = 0..=self.medium.level as usize;
        let rule_report = |(rule, (name, _)): (usize, &(&str, Rule))| {
            let outcomes: Vec<&Outcome> =
                done.iter().filter(|outcome| outcome.rule == rule).collect();
            let first = outcomes.first()?;
            let row = |scale: usize| {
                let errors =
                    summarise(outcomes.iter().map(|outcome| outcome.squared_errors[scale]));
                let tensors: Vec<Tensor> =
                    outcomes.iter().map(|outcome| Tensor(outcome.mean_tensors[scale])).collect();
                json!({
                    "width": width(scale),
                    "squared_flux_error": errors.mean,
                    "standard_error": (errors.variance / errors.count).sqrt(),
                    "permeability": Tensor::mean(&tensors),
                })
            };
            let rows: Vec<Value> = scales.clone().map(row).collect();
            let mut report = json!({"rule": name, "samples": outcomes.len(), "scales": rows});
            if self.pictures {
                report["images"] = json!(first.images);
            }
            Some(report)
        };
        let theory = self.medium.statistics().map(|[variance, length]| {
            let row = |width| {
                json!({
                    "width": width,
                    "permeability": effective(variance, width / length)
                })
            };
            scales.clone().map(width).map(row).collect::<Vec<_>>()
        });
        let rules: Vec<Value> = RULES.iter().enumerate().filter_map(rule_report).collect();
        let (mut warnings, replaced) =
            (self.medium.warnings(), done.iter().map(|outcome| outcome.replaced).sum::<usize>());
        if replaced > 0 {
            warnings.push(phrase!(
                "indefinite-tensors",
                "The cell problems gave an indefinite tensor on {replaced} blocks, which got their \
                 arithmetic mean instead.",
                replaced
            ));
        }
        json!({
            "rules": rules,
            "theory": theory,
            "warnings": in_english(&warnings),
            "phrases": {"warnings": warnings}
        })
    }
}

/// (5.56) with aₛ = 2: the effective permeability on a scale of so many correlation lengths. It
/// falls from the arithmetic to the geometric mean, which is 1.
fn effective(variance: f64, lengths: f64) -> f64 {
    libm::exp(0.5 * variance * libm::erf(SQRT_2 / lengths).powi(2))
}
