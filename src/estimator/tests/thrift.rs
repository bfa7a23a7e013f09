//! MLQMC spends few samples on dear levels, and its errors still hold.

use super::*;

fn thrifty(rmse: f64) -> Settings {
    Settings { method: Method::Mlqmc, ..to_rmse(rmse) }
}

#[test]
fn a_dear_level_borrows_its_variance_and_the_error_holds() {
    // The corrections are skewed, so that a few of them mostly show too little of their variance.
    let skewed = |level, [a, b]: [f64; 2]| 0.1 * a + 0.3 * h(level) * ((1.2 * b).exp() - 2.0);
    let (model, settings) = (Toy { seconds: 0.1, ..toy(skewed) }, thrifty(0.4));
    let fewest = |method| {
        let run = |seed| report(&model, Settings { method, seed, ..settings.clone() });
        (0..20).map(|seed| run(seed).levels.last().unwrap().samples).min().unwrap()
    };
    assert_eq!([Method::Mlqmc, Method::Mlmc].map(|method| fewest(method).min(16)), [4, 16]);
    let (ratio, coverage) = calibrate(&model, settings, 0.4, 0.0);
    assert!(ratio < 1.0 && coverage >= 0.95, "{ratio}, {coverage}");
}

#[test]
fn a_level_of_four_samples_still_resolves_its_feature_while_it_waits_for_more() {
    let model = Toy { seconds: 0.1, ..toy(|level, [a, b]| a + 2.0 * h(level) * b) };
    let finest = |seed| {
        let (mut outline, settings) = (Outline::of(&model), thrifty(0.3));
        outline.quantities[0].resolving_level = 2;
        let settings = Settings { seed, coarsest_level: Some(0), ..settings };
        let mut estimator = Estimator::new(outline, settings).unwrap();
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        estimator.report().unwrap().levels.len() - 1
    };
    let kept = (0..40).filter(|&seed| finest(seed) == 2).count();
    assert!(kept >= 20, "{kept}");
}

#[test]
fn a_quiet_level_of_few_samples_is_not_believed() {
    let model = toy(|level, [a, b]| a + if level == 0 { b } else { 0.0 });
    let error = |count| {
        let settings = Settings { method: Method::Mlqmc, ..with_counts(&[64, 64, count]) };
        let levels = report(&model, settings).levels;
        levels[2].standard_error.unwrap() / (levels[1].variance.unwrap() / count as f64).sqrt()
    };
    // Half the variance of the correction below, and a quarter of that with more samples.
    assert_close(error(8), 0.5_f64.sqrt(), 1e-12);
    assert_close(error(56), 0.125_f64.sqrt(), 1e-12);
}

#[test]
fn a_yes_or_no_has_an_error_that_holds_and_no_warning() {
    let model = toy(|level, [a, b]| f64::from(a + 0.05 * h(level) * (1.0 + b) > 0.5));
    let run = |seed| {
        let mut outline = Outline::of(&model);
        outline.quantities[0].is_yes_or_no = true;
        let mut estimator = Estimator::new(outline, Settings { seed, ..thrifty(0.01) }).unwrap();
        drive(&model, &mut estimator, 1, usize::MAX).unwrap();
        estimator.report().unwrap()
    };
    let reports: Vec<Report> = (0..200).map(run).collect();
    let covers = |report: &&Report| {
        report.confidence_interval.is_some_and(|[low, high]| (low..=high).contains(&0.308_537_5))
    };
    assert!(reports.iter().filter(covers).count() >= 190);
    assert!(reports.iter().all(|report| report.converged && report.warnings.is_empty()));
    let levels = || reports.iter().flat_map(|report| &report.levels);
    assert!(levels().any(|level| level.kurtosis > Some(100.0)));
    assert!(levels().all(|level| level.standard_error > Some(0.0)));
}

#[test]
fn a_loose_tolerance_keeps_a_coarsest_level_that_a_tight_one_drops() {
    // Level 0 knows nothing of the others, and each level costs twice the one before.
    let formula = |level, [a, b]: [f64; 2]| if level == 0 { b } else { a + 1e-4 * h(level) * b };
    let first =
        |rmse| report(&Toy { seconds: 1e-3, ..toy(formula) }, thrifty(rmse)).levels[0].level;
    assert_eq!([2.0, 0.05].map(first), [0, 1]);
}
