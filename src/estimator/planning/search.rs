//! The search for the [tilt](crate::estimator::tilt) that makes a rare target common.
//!
//! It is the cross-entropy method with one direction. Each stage regresses the quantity's ranks on
//! the covariates, and shifts their fitted sum to where the outermost tenth of its samples lie. The
//! stage whose outermost tenth is in the event is the last. The samples steer, and are then
//! dropped.

use super::pilot::start_pilot;
use super::regression::{predict, ridge};
use crate::estimator::estimands::Tail;
use crate::estimator::samples::{Sampling, Search};
use crate::estimator::{Stop, Target, Tilt, centred_in_gap, normal_quantile};
use crate::linalg::{combine, dot};
use std::sync::Arc;

/// With more events a sample, plain sampling is through before a search would be.
const RARE: f64 = 0.015;
/// To so large an absolute error, plain sampling soon tells that a probability is small.
const LOOSE_PROBABILITY: f64 = 0.005;
/// Modelled seconds. A run that has come further keeps its samples.
const DISPENSABLE_WORK: f64 = 10.0;
/// No stage begins, and no tilt is taken up, after this share of a time budget.
const SEARCH_SHARE: f64 = 0.6;
const STAGES: u32 = 8;
/// A stage's samples, and the modelled seconds that decide between those.
const SAMPLES: [f64; 2] = [512.0, 2048.0];
const STAGE_SECONDS: f64 = 0.1;
/// The share of a stage's samples at which the next one aims.
const ELITE: f64 = 0.1;
/// None of those counts for more than so many times their mean weight, or it would set the shift.
const HEAVIEST: f64 = 3.0;
/// A fit that explains less of the variance points nowhere.
const LEAST_EXPLAINED: f64 = 0.1;
/// One that explains more is not tried in another way.
const WELL_EXPLAINED: f64 = 0.5;
/// An event is not followed beyond this probability.
const REMOTEST: f64 = 1e-9;

pub fn is_wanted(run: &Sampling) -> bool {
    let is_loose = run.settings.target.threshold().is_some()
        && matches!(run.settings.stop, Stop::Rmse(LOOSE_PROBABILITY..));
    let is_early = run.work() <= DISPENSABLE_WORK
        || (run.state.tilt.is_none() && run.state.tallies[0].samples as f64 <= SAMPLES[0]);
    let is_possible = run.outline.covariates > 0 && !run.state.has_searched && has_time(run);
    is_possible
        && is_early
        && !is_loose
        && Tail::of(run).is_some_and(|tail| tail.is_rarer_than(RARE))
}

fn has_time(run: &Sampling) -> bool {
    !matches!(run.settings.stop, Stop::Seconds(budget) if run.state.seconds > SEARCH_SHARE * budget)
}

pub fn start(run: &mut Sampling) {
    run.state.has_searched = true;
    begin_stage(run, 0, true, None);
}

/// On the finest level that is cheap, since a coarse one may put the event elsewhere.
fn begin_stage(run: &mut Sampling, stage: u32, is_above: bool, tilt: Option<Arc<Tilt>>) {
    let (outline, first) = (&run.outline, *run.outline.levels.start());
    let fine_enough =
        outline.quantities[0].resolving_level.max(first + 2).min(*outline.levels.end());
    let affordable = |level: u32| STAGE_SECONDS / outline.duration(level, false);
    let level =
        (first..=fine_enough).rfind(|&level| affordable(level) >= SAMPLES[0]).unwrap_or(first);
    let tally = run.new_search_tally(level, affordable(level).clamp(SAMPLES[0], SAMPLES[1]) as u64);
    run.state.search = Some(Search { stage, is_above, tilt, tally });
}

/// Once a stage's samples are in. Without a tilt to show for it, the run goes on as it was.
pub fn advance(run: &mut Sampling) {
    let Some(mut search) = run.state.search.take().filter(|_| has_time(run)) else { return };
    let values: Vec<f64> = search.tally.quantities[0].kept.iter().map(|pair| pair[0]).collect();
    // Either probability is aimed at on the side of its threshold that holds less.
    let target = run.settings.target.threshold().map_or(run.settings.target, |threshold| {
        Target::Exceedance { threshold: centred_in_gap(threshold, run.outline.quantities[0].gap) }
    });
    if search.stage == 0 {
        search.is_above = match target {
            Target::Exceedance { threshold } => {
                2 * values.iter().filter(|&&value| value > threshold).count() < values.len()
            }
            target => matches!(target, Target::Quantile { probability: 0.5.. }),
        };
    }
    let stage = Stage::of(&search, values);
    let (elite, is_last) = stage.elite(target, search.is_above);
    let Some(tilt) = stage.aim_at(elite, &search, run.outline.covariates) else { return };
    if !is_last && search.stage + 1 < STAGES {
        return begin_stage(run, search.stage + 1, search.is_above, Some(Arc::new(tilt)));
    }
    let tilt = Some(Arc::new(Tilt { mixed: true, ..tilt }));
    // A resumed run may find the tilt that it has.
    if tilt != run.state.tilt {
        run.state.tilt = tilt;
        run.state.tallies.clear();
        start_pilot(run);
    }
}

struct Stage {
    values: Vec<f64>,
    weights: Vec<f64>,
    /// The samples, from the one that is furthest towards the event.
    order: Vec<usize>,
}

impl Stage {
    fn of(search: &Search, values: Vec<f64>) -> Self {
        let mut order = Vec::from_iter(0..values.len());
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        if search.is_above {
            order.reverse();
        }
        let weights = (0..values.len()).map(|k| search.tally.weights_of(k)[0]).collect();
        Self { values, weights, order }
    }

    /// The samples to aim at, and whether they are the event's or too remote to go on from.
    fn elite(&self, target: Target, is_above: bool) -> (&[usize], bool) {
        let count = self.values.len() as f64;
        let probabilities = self.order.iter().scan(0.0, |sum, &k| {
            *sum += self.weights[k] / count;
            Some(*sum)
        });
        let within = |tail: f64| probabilities.clone().take_while(|&sum| sum <= tail).count();
        let in_event = match target {
            Target::Exceedance { threshold } => {
                self.values.iter().filter(|&&value| (value > threshold) == is_above).count()
            }
            Target::Quantile { probability } => within(probability.min(1.0 - probability)),
            _ => 0,
        };
        // Samples that share their value with the rest are no further out than those.
        let border = self.values[self.order[(ELITE * count) as usize]];
        let outermost = self.order.iter().take_while(|&&k| self.values[k] != border).count();
        let is_last = in_event >= outermost || within(REMOTEST) >= outermost;
        (&self.order[..in_event.max(outermost)], is_last)
    }

    /// The normal score of each sample's rank, less their mean. Equal values share one.
    fn scores(&self) -> Vec<f64> {
        let (mut scores, mut ahead) = (vec![0.0; self.values.len()], 0.0);
        for tied in self.order.chunk_by(|&a, &b| self.values[a] == self.values[b]) {
            let score = -normal_quantile((ahead + 0.5 * tied.len() as f64) / scores.len() as f64);
            tied.iter().for_each(|&k| scores[k] = score);
            ahead += tied.len() as f64;
        }
        centred(scores)
    }

    /// `None` if the samples show no way towards the event.
    fn aim_at(&self, elite: &[usize], search: &Search, covariates: usize) -> Option<Tilt> {
        let column = |k: usize| search.tally.covariates[k..].iter().step_by(covariates).copied();
        let columns: Vec<Vec<f64>> =
            (0..covariates).map(|k| centred(column(k).collect())).collect();
        // Far from the event a quantity may be no more than ripples of either sign. Then only the
        // half on the event's side shows the way.
        let scores = self.scores();
        let mut fit = ridge(&columns, &scores);
        if fit.explained < WELL_EXPLAINED {
            let one_sided =
                ridge(&columns, &centred(scores.iter().map(|score| score.max(0.0)).collect()));
            fit = if one_sided.explained > fit.explained { one_sided } else { fit };
        }
        // A shift leaves the covariance alone, so every stage has the same standard deviations.
        let standardised = |mut pattern: Vec<f64>| {
            let sums = predict(&columns, &pattern);
            let deviation = (dot(&sums, &sums) / sums.len() as f64).sqrt();
            pattern.iter_mut().for_each(|factor| *factor /= deviation);
            pattern
        };
        let before = search.tilt.as_deref();
        let pattern = match before {
            _ if fit.explained < LEAST_EXPLAINED => before?.pattern.clone(),
            None => standardised(fit.factors),
            // All stages count alike. The last alone could follow one of several ways to the event.
            Some(before) => {
                let mut pattern = standardised(fit.factors);
                combine(1.0, &mut pattern, f64::from(search.stage), &before.pattern);
                standardised(pattern)
            }
        };
        let sums = predict(&columns, &pattern);
        let centre = before.map_or(0.0, |before| {
            before.shift * dot(&sums, &predict(&columns, &before.pattern)) / sums.len() as f64
        });
        let heaviest =
            HEAVIEST * elite.iter().map(|&k| self.weights[k]).sum::<f64>() / elite.len() as f64;
        let total = |of: &dyn Fn(usize) -> f64| {
            elite.iter().map(|&k| self.weights[k].min(heaviest) * of(k)).sum::<f64>()
        };
        let shift = centre + total(&|k| sums[k]) / total(&|_| 1.0);
        (shift > 0.0 && shift.is_finite()).then_some(Tilt { pattern, shift, mixed: false })
    }
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    values
}
