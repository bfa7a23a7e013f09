//! From the levels' tallies to a [`Report`].

mod warnings;
mod weights;

use super::Stop;
use super::estimands::{
    Mean, Weights, collapse, consistency, cost_rate, mean_rate, target, variance_rate,
};
use super::planning::variance_goal;
use super::report::{
    LevelReport, Progress, QuantityReport, Rates, Report, TargetReport, known,
    root_mean_square_error,
};
use super::samples::{LevelStatistics, Sampling, Tally, Verdict};
use crate::phrase::in_english;

/// `None` until the first samples are in.
pub fn report(run: &Sampling) -> Option<Report> {
    let first = Mean::of(run, 0);
    let corrections = first.levels.get(1..)?;
    let further = (1..run.outline.quantities.len()).map(|k| Mean::of(run, k).report());
    let mut quantities: Vec<_> = std::iter::once(first.report()).chain(further).collect();
    let (mut levels, mut answer) = (level_reports(run, &first.levels), target(run).stated());
    let has_collapsed = collapse(run).is_some();
    if has_collapsed {
        quantities.iter_mut().for_each(QuantityReport::withhold_errors);
        for level in &mut levels {
            (level.variance, level.quantity_variance, level.standard_error) = (None, None, None);
            (level.kurtosis, level.consistency) = (None, None);
        }
        answer = answer.and_then(|answer| TargetReport::new(answer.estimate, None, None));
    }
    let QuantityReport { estimate, standard_error, bias, confidence_interval, .. } = quantities[0];
    let (warning_kinds, warning_phrases) =
        warnings::warnings(run, &first, &quantities[0], answer, &levels).into_iter().unzip();
    Some(Report {
        estimate,
        standard_error,
        bias,
        rmse: root_mean_square_error(standard_error, bias),
        confidence_interval,
        converged: run.state.verdict == Some(Verdict::Met) && answer.is_some() && !has_collapsed,
        warnings: in_english(&warning_phrases),
        warning_kinds,
        warning_phrases,
        seconds: run.state.seconds,
        rates: Rates::of([
            mean_rate(corrections),
            variance_rate(corrections),
            cost_rate(levels[1..].iter().map(|level| level.cost)),
        ]),
        levels,
        quantities,
        target: answer.filter(|_| !run.aims_at_mean()),
        progress: run.state.verdict.is_none().then(|| progress(run)),
    })
}

fn level_reports(run: &Sampling, statistics: &[LevelStatistics]) -> Vec<LevelReport> {
    let report = |(k, tally): (usize, &Tally)| {
        let LevelStatistics { summary, error_variance, .. } = statistics[k];
        let weights = Weights::of(run, tally);
        LevelReport {
            level: tally.level,
            samples: tally.samples,
            effective_samples: weights.map(|weights| weights.effective),
            failed_samples: weights.map(|weights| weights.incomplete),
            mean: summary.mean,
            variance: known(summary.variance),
            standard_error: known(error_variance.sqrt()),
            kurtosis: known(summary.kurtosis),
            quantity_mean: summary.fine_mean,
            quantity_variance: known(summary.fine_variance),
            consistency: k
                .checked_sub(1)
                .and_then(|below| consistency(&statistics[below], &statistics[k])),
            cost: run.cost(tally),
            seconds: tally.seconds,
        }
    };
    run.usable().iter().enumerate().map(report).collect()
}

fn progress(run: &Sampling) -> Progress {
    let now = target(run).assess();
    let planned: f64 =
        run.state.tallies.iter().map(|tally| tally.target as f64 * run.cost(tally)).sum();
    let fraction = match run.settings.stop {
        Stop::Seconds(budget) => (run.state.seconds / budget).min(1.0),
        Stop::Samples(_) => run.work() / planned,
        _ => {
            let goal = variance_goal(run, &now, run.tolerance(now.estimate));
            run.work() / planned.max(now.unit_work() / goal)
        }
    };
    Progress { fraction, seconds_left: known(run.state.seconds * (1.0 - fraction) / fraction) }
}
