//! Far quantiles and skewed means, by plain sampling.

use super::*;
use crate::estimator::normal::normal_probability;

const SEEDS: u64 = 100;

fn lognormal(deviation: f64) -> impl Model<Workspace = ()> {
    toy(move |level, [a, b]| (deviation * a + 0.05 * h(level) * h(level) * b).exp())
}

/// How many runs have converged, and how many of those are over three errors off.
pub fn verdicts(model: &impl Model, settings: &Settings, exact: f64) -> [usize; 2] {
    let reports = (0..SEEDS).map(|seed| report(model, Settings { seed, ..settings.clone() }));
    let is_off = |report: Report| {
        let (estimate, rmse) =
            report.target.map_or((report.estimate, report.rmse), |of| (of.estimate, of.rmse));
        (estimate - exact).abs() > 3.0 * rmse.unwrap()
    };
    let converged: Vec<bool> = reports.filter(|report| report.converged).map(is_off).collect();
    [converged.len(), converged.iter().filter(|&&off| off).count()]
}

#[test]
fn a_far_quantile_waits_for_samples_beyond_it() {
    for (method, probability) in
        [(Method::Mlmc, 0.998), (Method::Mlqmc, 0.998), (Method::Mlqmc, 0.01)]
    {
        let target = Target::Quantile { probability };
        let settings = Settings { method, target, ..Settings::new(Stop::RelativeRmse(0.2)) };
        let [converged, off] =
            verdicts(&lognormal(1.0), &settings, normal_quantile(probability).exp());
        assert!(converged == 100 && off <= 1, "{method:?}, {probability}: {converged}, {off}");
    }
}

#[test]
fn one_fine_sample_does_not_capture_a_quantile() {
    // A correction of 16 samples steps by 1/16, which is six times the probability.
    let model = toy(|level, [a, b]| a + 0.1 * h(level) * b);
    let request = DistributionRequest { quantiles: vec![0.01], thresholds: Vec::new() };
    let quantile = |seed| {
        let settings = Settings { seed, ..with_counts(&[4000, 64, 16]) };
        finished(&model, settings).distribution(0, &request).quantiles[0]
    };
    let is_off = |at: &Quantile| {
        (at.x + 2.326).abs() > 3.0 * at.standard_error.unwrap().hypot(at.bias.unwrap_or(0.0))
    };
    assert!((0..2 * SEEDS).map(quantile).filter(is_off).count() <= 2);
}

#[test]
fn a_quantile_that_few_samples_reach_has_no_error() {
    let request = DistributionRequest { quantiles: vec![0.95, 0.999], thresholds: Vec::new() };
    let law = finished(&lognormal(1.0), with_counts(&[200, 50, 20])).distribution(0, &request);
    assert!(law.quantiles[0].standard_error.is_some() && law.quantiles[1].standard_error.is_none());
}

#[test]
fn no_tolerance_makes_an_unseen_event_converge_and_none_is_advised() {
    let target = Target::Exceedance { threshold: 4.3_f64.exp() };
    assert!(normal_probability(-4.3) < 1e-5);
    for share in [0.1, 0.4, 5.0] {
        let report = report(
            &lognormal(1.0),
            Settings { target, ..Settings::new(Stop::RelativeRmse(share)) },
        );
        let advice = report.warnings.concat();
        assert!(
            !report.converged && advice.contains("too rare") && !advice.contains("larger error"),
            "{advice}"
        );
    }
}

#[test]
fn a_skewed_mean_counts_the_tail_that_it_has_not_seen() {
    for method in [Method::Mlmc, Method::Mlqmc] {
        let settings = Settings { method, ..Settings::new(Stop::RelativeRmse(0.2)) };
        let [converged, off] = verdicts(&lognormal(2.0), &settings, 2.0_f64.exp());
        assert!(converged == 100 && off <= 1, "{method:?}: {converged}, {off}");
    }
    // A normal law hides nothing, and keeps the error of its samples.
    let level = &report(&toy(first_order), with_counts(&[2000])).levels[0];
    assert_close(level.standard_error.unwrap(), (level.variance.unwrap() / 2000.0).sqrt(), 1e-12);
}
