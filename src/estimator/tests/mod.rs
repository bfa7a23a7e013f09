mod bias;
mod failures;
mod outputs;
mod rare_events;
mod tails;
mod thrift;
mod weights;

use super::samples::Stored;
use super::toy::*;
use super::*;
use crate::error::{Error, Result};
use crate::testing::{assert_close, rng};
use rand::seq::SliceRandom;

/// Runs up to `width` batches at a time and submits each twice, in shuffled order.
fn drive(
    model: &impl Model,
    schedule: &mut dyn Schedule,
    width: usize,
    mut rounds: usize,
) -> Result<()> {
    let mut rng = rng(width as u64);
    while !schedule.is_finished() && rounds > 0 {
        let mut batches: Vec<Batch> =
            std::iter::from_fn(|| schedule.next_batch(&|_| true)).take(width).collect();
        assert!(!batches.is_empty(), "an unfinished schedule must have work");
        batches.shuffle(&mut rng);
        for batch in batches {
            let workspace = &mut model.workspace(batch.level, batch.paired)?;
            let result = batch.evaluate(model, workspace, &|| false)?;
            schedule.add_seconds(f64::from(batch.count) * model.cost(batch.level));
            schedule.submit(result.clone());
            if width > 1 {
                schedule.submit(result);
            }
        }
        rounds -= 1;
    }
    Ok(())
}

fn finished(model: &impl Model, settings: Settings) -> Estimator {
    let mut estimator = Estimator::new(Outline::of(model), settings).unwrap();
    drive(model, &mut estimator, 1, usize::MAX).unwrap();
    estimator
}

fn resumed(outline: Outline, settings: Settings, state: Stored) -> Result<Estimator> {
    let mut estimator = Estimator::restore(outline, settings.clone(), state)?;
    estimator.retarget(settings.stop).map(|()| estimator)
}

/// Written, and read again as far as a checkpoint of this version holds it.
fn saved(estimator: &Estimator, most_version: u32) -> Stored {
    let mut bytes = Vec::new();
    let version = Stored::write(&estimator.run.state, estimator.run.is_weighted(), &mut bytes);
    Stored::read(version.min(most_version), &bytes).unwrap()
}

fn report(model: &impl Model, settings: Settings) -> Report {
    Report { seconds: 0.0, ..finished(model, settings).report().unwrap() }
}

fn to_rmse(rmse: f64) -> Settings {
    Settings::new(Stop::Rmse(rmse))
}

fn with_counts(counts: &[u64]) -> Settings {
    Settings { coarsest_level: Some(0), ..Settings::new(Stop::Samples(counts.into())) }
}

/// The true RMSE over the one asked for, and the coverage, over 200 seeds.
fn calibrate(
    model: &impl Model<Workspace = ()>,
    settings: Settings,
    rmse: f64,
    truth: f64,
) -> (f64, f64) {
    let reports: Vec<Report> =
        (0..200).map(|seed| report(model, Settings { seed, ..settings.clone() })).collect();
    assert!(reports.iter().all(|report| report.converged && report.rmse.unwrap() <= rmse));
    let squares: f64 = reports.iter().map(|report| (report.estimate - truth).powi(2)).sum();
    let covers = |report: &&Report| {
        report.confidence_interval.is_some_and(|[low, high]| (low..=high).contains(&truth))
    };
    ((squares / 200.0).sqrt() / rmse, reports.iter().filter(covers).count() as f64 / 200.0)
}

#[test]
fn every_method_delivers_the_error_asked_for() {
    for method in [Method::Mlmc, Method::Mlqmc, Method::Mc] {
        let (ratio, coverage) =
            calibrate(&toy(first_order), Settings { method, ..to_rmse(0.03) }, 0.03, 1.0);
        assert!((0.3..1.1).contains(&ratio) && coverage >= 0.92, "{method:?}: {ratio}, {coverage}");
    }
}

#[test]
fn a_warm_up_without_spread_does_not_freeze_a_level() {
    // Levels rarely disagree about an indicator, so most warm-ups see corrections of zero only.
    let model = toy(|level, [a, _]| f64::from(a + 0.1 * h(level) > 1.0));
    let (ratio, coverage) = calibrate(&model, to_rmse(0.005), 0.005, 0.158_655_254);
    assert!(ratio < 1.1 && coverage >= 0.92, "{ratio}, {coverage}");
}

#[test]
fn a_rate_has_an_interval_that_holds_it_or_none() {
    // The corrections' means fall like 2^(−ℓ), under noise that hides them from few samples.
    let model = toy(|level, [a, b]| a + h(level) * (0.3 + b));
    let intervals = |count: u64| {
        let run = |seed| report(&model, Settings { seed, ..with_counts(&[count; 4]) }).rates;
        Vec::from_iter((0..200).map(run).map(|rates| [rates.alpha_interval, rates.beta_interval]))
    };
    assert!(intervals(8).iter().filter(|pair| **pair == [None; 2]).count() > 190);
    let many = intervals(200);
    for (k, theory) in [1.0, 2.0].into_iter().enumerate() {
        let stated = Vec::from_iter(many.iter().filter_map(|pair| pair[k]));
        let held = stated.iter().filter(|[low, high]| (*low..*high).contains(&theory)).count();
        assert!(
            stated.len() > 150 && held * 100 >= 93 * stated.len(),
            "{held} of {}",
            stated.len()
        );
        assert!(stated.iter().all(|[low, high]| high - low < 3.0));
    }
    let holds =
        |pair: &&[Option<[f64; 2]>; 2]| pair[1].is_some_and(|[low, high]| low < 2.0 && 2.0 < high);
    assert!(intervals(24).iter().filter(holds).count() >= 186);
}

#[test]
fn rates_are_fitted_and_counts_are_optimal() {
    let report = report(&toy(first_order), Settings { coarsest_level: Some(0), ..to_rmse(0.002) });
    let Rates { alpha, beta, gamma, .. } = report.rates;
    [(alpha, 1.0), (beta, 2.0), (gamma, 1.0)]
        .into_iter()
        .for_each(|(rate, theory)| assert_close(rate.unwrap(), theory, 0.05));
    let ratio =
        |level: &LevelReport| level.samples as f64 / (level.variance.unwrap() / level.cost).sqrt();
    report.levels[1..4]
        .iter()
        .for_each(|level| assert_close(ratio(level), ratio(&report.levels[0]), 0.1));
    assert_close(report.bias.unwrap(), h(report.levels.last().unwrap().level), 0.3);
}

#[test]
fn useless_coarse_levels_are_dropped() {
    let model =
        toy(|level, z| if level < 3 { z[1] * f64::from(level) } else { first_order(level, z) });
    assert_eq!(report(&model, to_rmse(0.02)).levels[0].level, 3);
}

#[test]
fn order_duplicates_and_pauses_do_not_change_a_bit() {
    for method in [Method::Mlmc, Method::Mlqmc, Method::Mc] {
        let (model, settings) = (toy(first_order), Settings { method, ..to_rmse(0.01) });
        let mut estimator = Estimator::new(Outline::of(&model), settings.clone()).unwrap();
        while !estimator.is_finished() {
            drive(&model, &mut estimator, 7, 3).unwrap();
            // This batch is lost in the pause.
            estimator.next_batch(&|_| true);
            estimator =
                resumed(Outline::of(&model), settings.clone(), saved(&estimator, 4)).unwrap();
        }
        assert_eq!(
            estimator.details(&Panel::row(1)),
            finished(&model, settings.clone()).details(&Panel::row(1))
        );
        assert_eq!(
            Report { seconds: 0.0, ..estimator.report().unwrap() },
            report(&model, settings)
        );
    }
}

#[test]
fn tightening_keeps_every_sample() {
    let model = toy(first_order);
    let mut estimator = finished(&model, to_rmse(0.02));
    let loose = estimator.report().unwrap();
    estimator.retarget(Stop::RelativeRmse(0.005)).unwrap();
    assert_eq!(estimator.report().unwrap().levels, loose.levels);
    drive(&model, &mut estimator, 1, usize::MAX).unwrap();
    let tight = estimator.report().unwrap();
    assert!(tight.converged && tight.rmse.unwrap() <= 0.005 * tight.estimate);
    assert!(tight.seconds < 1.1 * finished(&model, to_rmse(0.005)).report().unwrap().seconds);
}

#[test]
fn a_resumed_run_honours_new_levels_or_refuses_them() {
    let model = toy(first_order);
    let resume = |from: &Estimator, settings| {
        resumed(Outline::of(&model), settings, saved(from, Stored::LATEST_VERSION))
    };
    let finest = |mut estimator: Estimator| {
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        let report = estimator.report().unwrap();
        (report.levels.last().unwrap().level, report.converged)
    };
    let loose = finished(&model, to_rmse(0.05));
    assert_eq!(
        finest(resume(&loose, Settings { finest_level: Some(11), ..to_rmse(0.05) }).unwrap()),
        (11, true)
    );
    assert!(resume(&loose, Settings { max_level: Some(3), ..to_rmse(0.05) }).is_err());
    assert!(resume(&finished(&model, with_counts(&[50, 20])), with_counts(&[50, 10])).is_err());

    let plain = |rmse| Settings { method: Method::Mc, ..to_rmse(rmse) };
    let (level, converged) = finest(resume(&finished(&model, plain(0.1)), plain(0.02)).unwrap());
    assert!(converged && h(level) <= 0.01);
    assert!(
        Estimator::new(Outline::of(&model), Settings { finest_level: Some(31), ..to_rmse(0.1) })
            .is_err()
    );
}

#[test]
fn a_time_budget_is_used_as_well_as_a_tolerance_would_use_it() {
    let model = toy(first_order);
    let by_tolerance = finished(&model, to_rmse(0.005)).report().unwrap();
    let by_time =
        finished(&model, Settings::new(Stop::Seconds(by_tolerance.seconds))).report().unwrap();
    assert_close(by_time.seconds, by_tolerance.seconds, 0.03);
    assert!(by_time.converged && by_time.rmse.unwrap() < 1.15 * by_tolerance.rmse.unwrap());
    let hurried = report(&model, Settings::new(Stop::Seconds(1e-9)));
    assert!(hurried.warning_kinds.contains(&WarningKind::BiasUnknown));
}

#[test]
fn a_run_that_a_deadline_ended_at_any_point_of_its_pilot_goes_on() {
    let model =
        toy(|level, z| if level < 3 { z[1] * f64::from(level) } else { first_order(level, z) });
    let mut level_counts = std::collections::BTreeSet::new();
    for budget in (1..60).map(|k| 2e-4 * f64::from(k)) {
        let mut estimator = finished(&model, Settings::new(Stop::Seconds(budget)));
        level_counts.insert(estimator.report().unwrap().levels.len());
        estimator.retarget(Stop::Rmse(0.02)).unwrap();
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        let report = estimator.report().unwrap();
        assert_eq!((report.converged, report.levels[0].level), (true, 3), "{budget}");
    }
    assert!(level_counts.into_iter().eq(1..=3));
}

#[test]
fn each_doubt_gets_its_warning() {
    let kinds = |report: Report| (report.converged, report.warning_kinds);
    let model = toy(first_order);
    assert_eq!(kinds(report(&model, to_rmse(0.02))), (true, vec![]));
    assert_eq!(
        kinds(report(&model, Settings { max_level: Some(3), ..to_rmse(1e-5) })),
        (false, vec![WarningKind::LevelCap])
    );
    assert_eq!(
        kinds(report(&toy(|_, [a, _]| a), to_rmse(1e-12))),
        (false, vec![WarningKind::OutOfReach])
    );
    assert_eq!(kinds(report(&model, with_counts(&[100]))), (true, vec![WarningKind::BiasUnknown]));
    assert_eq!(
        kinds(report(&model, with_counts(&[100, 3]))),
        (true, vec![WarningKind::FewSamples])
    );
    assert_eq!(
        kinds(report(&toy(|_, [a, _]| f64::from(a > 3.0)), with_counts(&[9000, 50]))),
        (true, vec![WarningKind::Kurtosis])
    );
    let miscoupled = Toy { coupling_error: 0.3, ..model };
    assert_eq!(
        kinds(report(&miscoupled, with_counts(&[4000; 3]))),
        (true, vec![WarningKind::Consistency])
    );
}

#[test]
fn a_quantity_that_is_always_zero_ends_with_zero_and_a_warning() {
    for stop in [Stop::Rmse(1e-9), Stop::RelativeRmse(0.01), Stop::Seconds(100.0)] {
        let report = report(&toy(|_, _| 0.0), Settings::new(stop));
        assert_eq!((report.estimate, report.rmse, report.converged), (0.0, Some(0.0), true));
        assert_eq!(
            (report.warning_kinds, report.levels[0].samples),
            (vec![WarningKind::NoSpread], 1000)
        );
    }
}

#[test]
fn one_sample_gives_no_error_bar() {
    let report = report(&toy(first_order), with_counts(&[1, 1]));
    assert_eq!(
        (report.standard_error, report.bias, report.confidence_interval),
        (None, None, None)
    );
}

#[test]
fn a_bad_sample_is_an_error_that_names_it() {
    let model = toy(|_, [a, _]| (a + 2.0).ln());
    let mut estimator = Estimator::new(Outline::of(&model), with_counts(&[1000])).unwrap();
    let error: Error = drive(&model, &mut estimator, 1, usize::MAX).unwrap_err();
    let first_bad = (0..).find(|&index| Draw::new(1, 0, index, false).normal() < -2.0).unwrap();
    assert!(
        !error.is_bad_input()
            && error.to_string().starts_with(&format!("sample {first_bad} on level 0 with seed 1"))
    );
}

#[test]
fn variances_and_distributions_have_the_errors_that_they_state() {
    // On level 2 the quantity is N(1.25, 1 + 1/64).
    let (model, deviation) = (toy(first_order), (65.0_f64 / 64.0).sqrt());
    let request = DistributionRequest { quantiles: vec![0.9], thresholds: vec![1.25 + deviation] };
    let mut squared_scores = [0.0; 5];
    for seed in 0..200 {
        let estimator = finished(&model, Settings { seed, ..with_counts(&[3000, 1500, 800]) });
        let (quantity, detail) =
            (estimator.report().unwrap().quantities.remove(0), estimator.details(&Panel::row(1)));
        let law = estimator.distribution(0, &request);
        assert!(law.cdf.is_sorted_by_key(|point| point.probability));
        let scores = [
            (quantity.variance.unwrap() - deviation * deviation)
                / quantity.variance_standard_error.unwrap(),
            (detail.mean[0] - 2.5) / detail.standard_error.unwrap()[0],
            (detail.standard_deviation.unwrap()[0] - 2.0 * deviation)
                / detail.standard_deviation_error.unwrap()[0],
            (law.quantiles[0].x - 1.25 - 1.281_551_57 * deviation)
                / law.quantiles[0].standard_error.unwrap(),
            (law.exceedance[0].probability - 0.158_655_254)
                / law.exceedance[0].standard_error.unwrap(),
        ];
        squared_scores
            .iter_mut()
            .zip(scores)
            .for_each(|(sum, score)| *sum += score * score / 200.0);
    }
    // A tail's errors lean to the safe side.
    for (mean_square, least) in squared_scores.into_iter().zip([0.83, 0.83, 0.83, 0.75, 0.8]) {
        assert!((least..1.17).contains(&mean_square.sqrt()), "{squared_scores:?}");
    }
}

#[test]
fn a_quantile_has_its_error_even_where_a_sparse_level_makes_the_law_jump() {
    // On level 3 the median is 1.125.
    let model = toy(|level, [a, b]| 1.0 + a + h(level) * (1.0 + b));
    let request = DistributionRequest { quantiles: vec![0.5], thresholds: vec![] };
    let (mut covered, mut squared_scores) = (0, 0.0);
    for seed in 0..400 {
        let estimator = finished(&model, Settings { seed, ..with_counts(&[4000, 600, 100, 16]) });
        let median = estimator.distribution(0, &request).quantiles[0];
        let error = median.standard_error.unwrap();
        assert!(error > 0.02 && median.bias > Some(0.0), "seed {seed}: {median:?}");
        squared_scores += ((median.x - 1.125) / error).powi(2) / 400.0;
        covered += u32::from((median.x - 1.125).abs() < 1.96 * error);
    }
    // The knots' vote averages over the jumps, so the median scatters less than the law does.
    assert!(covered >= 368 && squared_scores > 0.33, "{covered} of 400, {squared_scores}");
}

#[test]
fn quasi_monte_carlo_beats_the_square_root_law_on_a_smooth_integrand() {
    let error = |method| {
        report(&toy(first_order), Settings { method, ..with_counts(&[1 << 15]) })
            .standard_error
            .unwrap()
    };
    assert!(error(Method::Mlqmc) < 0.1 * error(Method::Mlmc));
}

#[test]
fn the_convergence_test_surveys_levels_and_compares_tolerances() {
    let model = toy(first_order);
    let mut check =
        Check::new(Outline::of(&model), &to_rmse(0.01), &CheckSettings::default()).unwrap();
    drive(&model, &mut check, 1, usize::MAX).unwrap();
    let report = check.report();
    assert!(
        report
            .levels
            .iter()
            .map(|row| (row.statistics.level, row.statistics.samples))
            .eq((0..5).map(|level| (level, 1000)))
    );
    report.levels.iter().for_each(|row| assert_close(row.statistics.kurtosis.unwrap(), 3.0, 0.2));
    assert!(report.comparisons.iter().map(|row| row.rmse).eq([0.04, 0.02, 0.01]));
    assert_close(report.comparisons[2].predicted_mc_samples, 1.0 / 0.75e-4, 0.05);
}
