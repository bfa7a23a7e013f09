//! The mean and the spread of a curve or a map, entry by entry.

use super::bias::tail_bias;
use super::entry::{Centre, Entry, Moment};
use super::mean::Mean;
use super::shrinkage::{Noisy, Uncertain, shrink};
use crate::estimator::report::known;
use crate::estimator::samples::{GROUPS, Sampling, Tally};
use crate::estimator::{DetailReport, Panel};
use crate::mesh::Grid;

/// Each level's term in a telescoping sum, for each entry.
pub struct Terms(pub Vec<Vec<Uncertain>>);

impl Terms {
    pub fn of(run: &Sampling, panel: &Panel, moment: Moment) -> Self {
        let mut terms = Self(Vec::new());
        let centres: Vec<_> = panel.details().map(|detail| Centre::of(run, detail)).collect();
        for tally in run.usable() {
            let entries = panel.details().zip(&centres);
            let entries = entries.map(|(detail, &centre)| Entry { run, tally, detail, centre });
            terms.0.push(level_terms(&entries.collect::<Vec<_>>(), panel, moment, &terms));
        }
        terms
    }

    pub fn sum(&self, entry: usize) -> Uncertain {
        self.0.iter().fold(Uncertain::default(), |sum, level| Uncertain {
            value: sum.value + level[entry].value,
            squared_error: sum.squared_error + level[entry].squared_error,
        })
    }

    pub fn bias(&self, entry: usize, tail_factor: f64) -> f64 {
        let mut corrections = self.0[1..].iter().rev().map(|level| level[entry].value);
        let last = corrections.next().unwrap_or(0.0);
        tail_bias(tail_factor, corrections.next().unwrap_or(0.0), last)
    }
}

/// The details are taken to converge as the first quantity does, as far as theory allows.
pub fn tail_factor(run: &Sampling, panel: &Panel) -> f64 {
    let borrowed = Mean::of(run, 0).tail_factor(run.outline.details.resolving_level);
    let least = panel.fastest_rate.map_or(0.0, |alpha| 1.0 / (libm::exp2(alpha) - 1.0));
    if borrowed < least { least } else { borrowed }
}

fn level_terms(entries: &[Entry], panel: &Panel, moment: Moment, below: &Terms) -> Vec<Uncertain> {
    let mut terms: Vec<Uncertain> = entries.iter().map(|entry| entry.term(moment)).collect();
    let Some(&Entry { run, tally, .. }) = entries.first() else { return terms };
    let has_groups = tally.details.groups.cover(tally.samples, run.outline.detail_count);
    if !(run.smooths() && panel.is_field && has_groups) {
        return terms;
    }
    let noisy = |(entry, term): (&Entry, &Uncertain)| {
        let mut noisy: Noisy = [term.value; 1 + GROUPS];
        noisy[1..].copy_from_slice(&entry.noise(moment));
        noisy
    };
    let field: Vec<Noisy> = entries.iter().zip(&terms).map(noisy).collect();
    let below: Vec<f64> = (0..terms.len()).map(|entry| below.sum(entry).value).collect();
    // What never varies is exact, as is the ground outside the domain.
    for (term, smooth) in
        terms.iter_mut().zip(shrink(&field, tally.paired.then_some(&below), panel.shape))
    {
        *term = if term.squared_error > 0.0 { smooth } else { *term };
    }
    terms
}

pub fn detail_report(run: &Sampling, panel: &Panel) -> DetailReport {
    let (entries, tail_factor) = (0..panel.details().len(), tail_factor(run, panel));
    let [means, variances] = [Moment::Mean, Moment::Variance].map(|of| Terms::of(run, panel, of));
    let mut mean: Vec<f64> = entries.clone().map(|entry| means.sum(entry).value).collect();
    let unfitted = mean.clone();
    if run.smooths() {
        let raw_sum = |tally: &Tally| -> f64 {
            let entry = |detail| Entry { run, tally, detail, centre: Centre::of(run, detail) };
            panel.details().map(|detail| entry(detail).term(Moment::Mean).value).sum()
        };
        fit_into_range(&mut mean, panel.range, run.usable().iter().map(raw_sum).sum());
    }
    let deviation = |entry: usize| {
        let Uncertain { value, squared_error } = variances.sum(entry);
        match run.smooths() {
            // A variance that is lost in its noise is about half of that, and not zero.
            true => 0.5 * (value + (value * value + squared_error).sqrt()),
            false if value < 0.0 => 0.0,
            false => value,
        }
        .sqrt()
    };
    let rise = |entry: usize, in_variance: f64| {
        (deviation(entry).powi(2) + in_variance).sqrt() - deviation(entry)
    };
    let error = |entry: usize| {
        let scaled = unfitted[entry].clamp(panel.range[0], panel.range[1]) - mean[entry];
        let scaled = if run.smooths() { scaled } else { 0.0 };
        (means.sum(entry).squared_error + scaled * scaled).sqrt()
    };
    // A chance at which all samples agree may still be one sample off, where others are near.
    let unseen = |entry: usize| {
        let is_near =
            || Grid::neighbours(panel.shape, entry).chain([entry]).any(|other| mean[other] > 0.0);
        let samples = run.usable()[0].samples as f64;
        if panel.is_chance && run.outline.random && is_near() { 1.0 / samples } else { 0.0 }
    };
    let all =
        |figure: &dyn Fn(usize) -> f64| entries.clone().map(|entry| known(figure(entry))).collect();
    let standard_error = all(&|entry| libm::hypot(error(entry), unseen(entry)));
    DetailReport {
        mean,
        standard_error,
        bias: all(&|entry| means.bias(entry, tail_factor)),
        standard_deviation: all(&deviation),
        standard_deviation_error: all(&|entry| {
            rise(entry, variances.sum(entry).squared_error.sqrt())
        }),
        standard_deviation_bias: all(&|entry| rise(entry, variances.bias(entry, tail_factor))),
    }
}

/// Clips the values. If they have one sign, they are then scaled down to the `total` that the
/// samples gave, so that clipping adds no mass.
fn fit_into_range(values: &mut [f64], [low, high]: [f64; 2], total: f64) {
    values.iter_mut().for_each(|value| *value = value.clamp(low, high));
    let scale = total / values.iter().sum::<f64>();
    if (low == 0.0 || high == 0.0) && scale < 1.0 {
        values.iter_mut().for_each(|value| *value *= scale.max(0.0));
    }
}
