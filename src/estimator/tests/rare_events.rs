//! Importance sampling, on a model whose law is known.

use super::tails::verdicts;
use super::*;
use crate::estimator::normal::normal_probability;
use crate::linalg::{combine, dot};
use std::ops::RangeInclusive;

const NORMALS: usize = 12;

/// Tends to the exponential of a standard normal, which is a sum of the first four covariates.
struct Leaning {
    /// Adds so many times the squares of the last four, on which no tilt can lean.
    curvature: f64,
}

const LEANING: Leaning = Leaning { curvature: 0.0 };

impl Model for Leaning {
    type Workspace = [f64; NORMALS];

    fn levels(&self) -> RangeInclusive<u32> {
        0..=12
    }

    fn cost(&self, level: u32) -> f64 {
        2e-4 / h(level)
    }

    fn workspace(&self, _: u32, _: bool) -> Result<[f64; NORMALS]> {
        Ok([0.0; NORMALS])
    }

    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        noise: &mut [f64; NORMALS],
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut first = [0.0];
        draw.fill_leading(&mut first);
        draw.fill(noise);
        if let Some(pattern) = draw.pattern().map(<[f64]>::to_vec) {
            let length = dot(&pattern, &pattern).sqrt();
            let change = draw.lean(first[0]) - dot(&pattern, noise) / length;
            combine(1.0, noise, change / length, &pattern);
        }
        let score =
            0.5 * noise[..4].iter().sum::<f64>() + self.curvature * dot(&noise[8..], &noise[8..]);
        let value = |level: u32| (score + h(level) * h(level) * (0.3 + 0.2 * noise[4])).exp();
        fine[0] = value(level);
        coarse.into_iter().for_each(|coarse| coarse[0] = value(level - 1));
        Ok(())
    }

    fn covariates(&self) -> usize {
        NORMALS
    }

    fn read_covariates(&self, noise: &[f64; NORMALS], covariates: &mut [f64]) {
        covariates.copy_from_slice(noise);
    }
}

fn beyond(score: f64) -> Settings {
    let target = Target::Exceedance { threshold: score.exp() };
    Settings { target, ..Settings::new(Stop::RelativeRmse(0.2)) }
}

#[test]
fn a_probability_and_a_quantile_of_one_in_ten_million_hold_their_errors() {
    let low = Settings { target: Target::Quantile { probability: 1e-7 }, ..beyond(0.0) };
    for (settings, exact) in
        [(beyond(5.2), normal_probability(-5.2)), (low, normal_quantile(1e-7).exp())]
    {
        for method in [Method::Mlmc, Method::Mlqmc] {
            let [converged, off] =
                verdicts(&LEANING, &Settings { method, ..settings.clone() }, exact);
            assert!(converged == 100 && off <= 1, "{method:?}, {exact}: {converged}, {off}");
        }
    }
}

#[test]
fn an_event_that_the_tilt_explains_in_part_holds_its_error_too() {
    let (model, score) = (Leaning { curvature: 0.095 }, 4.9);
    // Over the law of χ² with four degrees of freedom.
    let part = |k: u32| {
        let square = 0.1 * (f64::from(k) + 0.5);
        0.025
            * square
            * (-0.5 * square).exp()
            * normal_probability(model.curvature * square - score)
    };
    let chance: f64 = (0..2000).map(part).sum();
    let quantile =
        Settings { target: Target::Quantile { probability: 1.0 - chance }, ..beyond(0.0) };
    for (settings, exact) in [(beyond(score), chance), (quantile, score.exp())] {
        let squared_miss = |seed: u64| {
            // On one level no stated bias can cover for the standard error.
            let (coarsest_level, max_level) = (Some(4), Some(4));
            let settings = Settings { seed, coarsest_level, max_level, ..settings.clone() };
            let target = report(&model, settings).target.unwrap();
            ((target.estimate - exact) / target.standard_error.unwrap()).powi(2)
        };
        let ratio = ((0..30).map(squared_miss).sum::<f64>() / 30.0).sqrt();
        assert!((0.4..1.3).contains(&ratio), "{exact}: {ratio}");
    }
}

#[test]
fn it_starts_only_for_a_rare_target_and_leaves_the_mean_right() {
    assert_eq!(finished(&LEANING, beyond(1.0)).event().unwrap().shift, None);
    let rare = finished(&LEANING, Settings { stop: Stop::RelativeRmse(0.05), ..beyond(4.5) });
    let (event, report) = (rare.event().unwrap(), rare.report().unwrap());
    assert!((4.2..5.2).contains(&event.shift.unwrap()) && event.effective_samples >= 50.0);
    assert!(
        (report.estimate - 0.5_f64.exp()).abs() < 3.0 * report.rmse.unwrap()
            && report.rmse < Some(0.1)
    );
    assert!(event.above && event.samples.len() >= 8);
    for &index in &event.samples {
        let mut value = [0.0];
        let mut draw =
            Draw::new(1, event.level, index, false).with_tilt(event.tilt.clone().map(Into::into));
        LEANING.sample(event.level, &mut draw, &mut [0.0; NORMALS], &mut value, None).unwrap();
        assert!(value[0] > event.x);
    }
}

#[test]
fn neither_the_order_of_the_batches_nor_a_pause_changes_a_bit() {
    let (outline, settings) = (|| Outline::of(&LEANING), beyond(4.5));
    let whole = report(&LEANING, settings.clone());
    let mut stages = std::collections::BTreeSet::new();
    for rounds in (1..200).step_by(9) {
        let mut paused = Estimator::new(outline(), settings.clone()).unwrap();
        drive(&LEANING, &mut paused, 5, rounds).unwrap();
        stages.insert([paused.run.state.search.is_some(), paused.run.state.tilt.is_some()]);
        let mut resumed = resumed(outline(), settings.clone(), saved(&paused, 5)).unwrap();
        drive(&LEANING, &mut resumed, 7, usize::MAX).unwrap();
        assert_eq!(Report { seconds: 0.0, ..resumed.report().unwrap() }, whole);
    }
    assert_eq!(stages.len(), 3, "pauses before, in and after the search");
}

#[test]
fn a_deadline_ends_a_search_with_the_samples_from_before() {
    let run =
        |seconds| finished(&LEANING, Settings { stop: Stop::Seconds(seconds), ..beyond(4.5) });
    let [short, long] = [0.4, 10.0].map(run);
    assert!(short.report().unwrap().target.is_some() && short.event().unwrap().shift.is_none());
    assert_close(long.report().unwrap().target.unwrap().estimate, normal_probability(-4.5), 0.3);
}

#[test]
fn no_more_batches_are_out_than_fit_in_memory() {
    let mut outline = Outline::of(&LEANING);
    outline.max_batches = 3;
    let mut estimator = Estimator::new(outline, to_rmse(0.1)).unwrap();
    assert_eq!(std::iter::from_fn(|| estimator.next_batch(&|_| true)).count(), 3);
}

#[test]
fn rounding_is_not_taken_for_an_event() {
    for seed in 0..4 {
        let impossible = report(&LEANING, Settings { seed, ..beyond(50.0) });
        let TargetReport { estimate, rmse, .. } = impossible.target.unwrap();
        assert!(estimate == 0.0 && rmse >= Some(1e-10), "{estimate} ± {rmse:?}");
        assert!(!impossible.converged && impossible.warnings[0].contains("too rare"));
    }
}

#[test]
fn a_small_value_has_a_target_of_its_own() {
    let threshold = (-4.5_f64).exp();
    let low = report(&LEANING, Settings { target: Target::Shortfall { threshold }, ..beyond(0.0) });
    let TargetReport { estimate, rmse, .. } = low.target.unwrap();
    assert!(low.converged && (estimate - normal_probability(-4.5)).abs() < 3.0 * rmse.unwrap());
    assert!(rmse < Some(0.2 * estimate));
    assert!(report(&LEANING, beyond(-4.5)).warnings[0].contains("shortfall"));
}
