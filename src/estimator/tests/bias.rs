//! What the estimator says of errors that its samples hardly show.

use super::*;

#[test]
fn a_correction_that_passes_through_zero_does_not_end_the_run() {
    // The mean correction on level 2 is exactly zero, where the bias is at its largest.
    let model = toy(|level, [a, b]| 0.3 * a + h(level) * (0.6 + 0.1 * b) - 0.8 * h(2 * level));
    let (ratio, coverage) = calibrate(&model, to_rmse(0.05), 0.05, 0.0);
    assert!(ratio < 1.1 && coverage >= 0.92, "{ratio}, {coverage}");
}

#[test]
fn slow_corrections_give_a_wide_bias_and_stalled_ones_none() {
    let with_rate =
        |alpha: f64| toy(move |level, [a, b]| 0.1 * a + h(level).powf(alpha) * (1.0 + 0.01 * b));
    for alpha in [0.15, 0.25, 0.4] {
        let report = report(&with_rate(alpha), to_rmse(0.02));
        let (bias, [low, high]) = (report.bias.unwrap(), report.confidence_interval.unwrap());
        assert!(!report.converged && report.warning_kinds.contains(&WarningKind::SlowConvergence));
        assert!(
            (0.9..1.4).contains(&(bias / h(12).powf(alpha))) && low < 0.0 && high > 0.0,
            "{alpha}: {bias}"
        );
    }
    // The corrections are 1% of the tolerance, and their sum is twice it.
    for settings in [to_rmse(0.5), Settings { method: Method::Mc, ..to_rmse(0.5) }] {
        let report = report(&with_rate(0.01), settings);
        assert_eq!(
            (report.converged, report.rmse, report.confidence_interval),
            (false, None, None)
        );
        assert!(!report.warnings.is_empty() && report.quantities[0].bias.is_none());
    }
    let harmless = report(&toy(|level, [a, _]| a + 1e-6 * f64::from(level)), to_rmse(0.05));
    assert!(harmless.converged && harmless.warnings.is_empty());
}

#[test]
fn no_bias_is_stated_below_the_resolving_level() {
    // Nothing changes until the mesh sees the feature.
    let model = toy(|level, [a, _]| 0.1 * a + if level < 6 { 0.0 } else { 1.0 + h(level) });
    let run = |settings| {
        let mut outline = Outline::of(&model);
        (outline.quantities[0].resolving_level, outline.details.resolving_level) = (7, 7);
        let mut estimator = Estimator::new(outline, settings).unwrap();
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        (estimator.report().unwrap(), estimator.details(&Panel::row(1)).bias)
    };
    let (report, detail_bias) = run(to_rmse(0.02));
    assert!(report.converged && (report.estimate - 1.0).abs() < 0.05 && detail_bias.is_some());
    let capped = Settings { max_level: Some(5), ..to_rmse(0.02) };
    for settings in
        [capped.clone(), Settings { method: Method::Mc, ..capped }, with_counts(&[100; 4])]
    {
        let is_counted = matches!(settings.stop, Stop::Samples(_));
        let (report, detail_bias) = run(settings);
        assert_eq!((report.bias, report.confidence_interval, detail_bias), (None, None, None));
        assert_eq!((report.converged, report.warnings.is_empty()), (is_counted, is_counted));
    }
}

#[test]
fn an_event_too_rare_for_the_pilot_run_is_within_the_error() {
    let model = toy(|level, [a, b]| f64::from(a > 2.6) + 1e-6 * b * h(level));
    let covers = |&seed: &u64| {
        let mut outline = Outline::of(&model);
        outline.quantities[0].full_scale = 1.0;
        let mut estimator = Estimator::new(outline, Settings { seed, ..to_rmse(0.01) }).unwrap();
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        let [low, high] = estimator.report().unwrap().confidence_interval.unwrap();
        (low..high).contains(&0.004_661)
    };
    assert!((0..100).filter(covers).count() >= 95);
}

#[test]
fn a_dear_level_is_spared_if_more_samples_will_do() {
    // On level 6 the bias takes about half of the squared tolerance.
    let model = toy(|level, [a, b]| 0.1 * a + h(level) * (1.0 + 0.01 * b));
    let finest = |seconds: f64| {
        let report = report(&Toy { seconds, ..toy(model.formula) }, to_rmse(0.028));
        assert!(report.converged);
        report.levels.last().unwrap().level
    };
    assert_eq!([1e-5, 2e-3].map(finest), [7, 6]);
}

#[test]
fn noise_alone_seldom_adds_a_level() {
    // No level is biased, each correction takes a fair share of the variance, and the sines are too
    // rough for quasi-Monte Carlo.
    let model =
        toy(|level, [a, b]| 0.4 * (1e5 * a).sin() + 2.0 * h(level).sqrt() * (1e5 * b).sin());
    let added = |method| -> usize {
        let settings = Settings { method, coarsest_level: Some(0), ..to_rmse(0.02) };
        (0..100)
            .map(|seed| report(&model, Settings { seed, ..settings.clone() }).levels.len() - 3)
            .sum()
    };
    let (textbook, thrifty) = (added(Method::Mlmc), added(Method::Mlqmc));
    assert!(2 * thrifty < textbook, "{thrifty} against {textbook}");
}

#[test]
fn one_level_has_an_interval_only_if_no_tolerance_was_asked_of_it() {
    let model = toy(first_order);
    let capped = report(&model, Settings { max_level: Some(0), ..to_rmse(0.1) });
    assert_eq!((capped.converged, capped.confidence_interval), (false, None));
    assert!(report(&model, with_counts(&[100])).confidence_interval.is_some());
}
