//! The two routes side by side.

use super::flux::{Flux, Law};
use super::{CentreLine, Outcome, RandomFlux};
use crate::estimator::Moments;
use crate::phrase::{Phrase, in_english, phrase};
use serde_json::{Value, json};

/// The correlation of a pair that was added as fine and coarse value.
fn correlation(pair: &Moments) -> f64 {
    let summary = pair.summary(true);
    let (first, second) =
        (summary.fine_variance, summary.fine_variance - summary.variance_difference);
    0.5 * (first + second - summary.variance) / (first * second).sqrt()
}

fn merged(mut all: CentreLine<Moments>, later: &CentreLine<Moments>) -> CentreLine<Moments> {
    let sums = all.variances.iter_mut().chain(&mut all.by_depth).chain(&mut all.by_lag);
    let parts = later.variances.iter().chain(&later.by_depth).chain(&later.by_lag);
    sums.zip(parts).for_each(|(sum, part)| sum.merge(part));
    all.seconds += later.seconds;
    all
}

pub fn report(study: &RandomFlux, done: &[Outcome]) -> Value {
    let Outcome::Simulated(first, images) = &done[0] else { return json!({}) };
    let (mut simulated, mut computed, mut series) = (first.clone(), None, &[][..]);
    for outcome in &done[1..] {
        match outcome {
            Outcome::Simulated(line, _) => simulated = merged(simulated, line),
            Outcome::Computed(line, exact) => (computed, series) = (Some(line), exact),
        }
    }
    let (mesh, settings) = (study.mesh(), &study.settings);
    let profile = mesh.depths.iter().enumerate().map(|(row, depth)| {
        let summary = simulated.variances[row].summary(true);
        let deviation = summary.variance.sqrt();
        let spread = if deviation > 0.0 { summary.kurtosis - 1.0 } else { 0.0 };
        json!({
            "depth": depth,
            "computed": computed.map(|line| line.variances[row].sqrt()),
            "simulated": deviation,
            "standard_error": 0.5 * deviation * (spread / summary.count).sqrt(),
            "series": series.get(row).copied().flatten().map(f64::sqrt),
        })
    });
    let correlations =
        |key: &str, places: &[f64], computed: Option<&Vec<f64>>, simulated: &[Moments]| {
            let row = |k: usize| {
                json!({
                    key: places[k],
                    "computed": computed.map(|values| values[k]),
                    "simulated": correlation(&simulated[k])
                })
            };
            (0..places.len()).map(row).collect::<Value>()
        };
    let misses = |((depth, variance), exact): ((&f64, &f64), &Option<f64>)| {
        *depth >= settings.trusted_depth()
            && exact.is_some_and(|exact| ((variance / exact).sqrt() - 1.0).abs() > 0.05)
    };
    let is_unresolved = computed
        .is_some_and(|line| mesh.depths.iter().zip(&line.variances).zip(series).any(misses));
    let samples = simulated.variances[0].summary(true).count;
    let by_depth = correlations(
        "depth",
        &mesh.depths,
        computed.map(|line| &line.by_depth),
        &simulated.by_depth,
    );
    let by_lag =
        correlations("lag", &study.lags(), computed.map(|line| &line.by_lag), &simulated.by_lag);
    let warnings = warnings(study, is_unresolved);
    let mut report = json!({
        "profile": profile.collect::<Value>(),
        "trusted_depth": settings.trusted_depth(),
        "correlation": {
            "depth": mesh.depths[study.reference_row(&mesh)],
            "by_depth": by_depth,
            "by_lag": by_lag
        },
        "fit": settings.flux().ok().and_then(|flux| fit(study, &flux)),
        "vertices": mesh.size(),
        "samples": samples as u64,
        "cost": {
            "computed_seconds": computed.map(|line| line.seconds),
            "simulation_seconds": simulated.seconds / samples
        },
        "warnings": in_english(&warnings),
        "phrases": {"warnings": warnings}
    });
    if let Some([flux, temperature]) = images {
        report["images"] =
            json!({"flux": flux, "flux_window": study.flux_window(), "temperature": temperature});
    }
    report
}

/// The moving average's correlation beside the one asked for, by the lag in units of ε.
fn fit(study: &RandomFlux, flux: &Flux) -> Option<Value> {
    let Law::MovingAverage(average) = &flux.law else { return None };
    let row = |lag: f64| {
        json!({
            "lag": lag,
            "asked": study.settings.correlation(lag),
            "fitted": average.correlation(lag)
        })
    };
    Some((0..=40).map(|k| row(f64::from(k) / 40.0)).collect())
}

fn warnings(study: &RandomFlux, is_unresolved: bool) -> Vec<Phrase> {
    let settings = &study.settings;
    let doubts = [
        (
            is_unresolved,
            phrase!(
                "spread-unresolved",
                "The computed spread is over 5% from the series at some depth, and the simulation \
                 shares its mesh. Raise cells, or the time if little heat has got that far."
            ),
        ),
        (
            settings.trusted_depth() >= settings.plate.height,
            phrase!(
                "thin-plate",
                "The whole plate lies within a few correlation lengths of the surface, where the \
                 expansion in ε fails. Trust the simulation."
            ),
        ),
        (
            settings.time < 5.0 * settings.correlation_time,
            phrase!(
                "short-time",
                "The time spans fewer than five correlation times, so the expansion in ε is rough \
                 at every depth."
            ),
        ),
    ];
    doubts.into_iter().filter_map(|(holds, doubt)| holds.then_some(doubt)).collect()
}
