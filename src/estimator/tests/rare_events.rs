//! Importance sampling, on a model whose law is known.

use super::tails::verdicts;
use super::*;
use crate::estimator::normal::normal_probability;
use crate::linalg::{combine, dot};
use std::ops::RangeInclusive;

const NORMALS: usize = 12;

/// Tends to the exponential of a standard normal, which is a sum of the first four covariates.
struct Leaning;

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
        let score = 0.5 * noise[..4].iter().sum::<f64>();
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
                verdicts(&Leaning, &Settings { method, ..settings.clone() }, exact);
            assert!(converged == 100 && off <= 1, "{method:?}, {exact}: {converged}, {off}");
        }
    }
}

#[test]
fn it_starts_only_for_a_rare_target_and_leaves_the_mean_right() {
    assert_eq!(finished(&Leaning, beyond(1.0)).event().unwrap().shift, None);
    let rare = finished(&Leaning, Settings { stop: Stop::RelativeRmse(0.05), ..beyond(4.5) });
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
        Leaning.sample(event.level, &mut draw, &mut [0.0; NORMALS], &mut value, None).unwrap();
        assert!(value[0] > event.x);
    }
}

#[test]
fn neither_the_order_of_the_batches_nor_a_pause_changes_a_bit() {
    let (outline, settings) = (|| Outline::of(&Leaning), beyond(4.5));
    let whole = report(&Leaning, settings.clone());
    let mut stages = std::collections::BTreeSet::new();
    for rounds in (1..200).step_by(9) {
        let mut paused = Estimator::new(outline(), settings.clone()).unwrap();
        drive(&Leaning, &mut paused, 5, rounds).unwrap();
        stages.insert([paused.run.state.search.is_some(), paused.run.state.tilt.is_some()]);
        let mut resumed = resumed(outline(), settings.clone(), saved(&paused, 5)).unwrap();
        drive(&Leaning, &mut resumed, 7, usize::MAX).unwrap();
        assert_eq!(Report { seconds: 0.0, ..resumed.report().unwrap() }, whole);
    }
    assert_eq!(stages.len(), 3, "pauses before, in and after the search");
}

#[test]
fn a_deadline_ends_a_search_with_the_samples_from_before() {
    let run =
        |seconds| finished(&Leaning, Settings { stop: Stop::Seconds(seconds), ..beyond(4.5) });
    let [short, long] = [0.4, 10.0].map(run);
    assert!(short.report().unwrap().target.is_some() && short.event().unwrap().shift.is_none());
    assert_close(long.report().unwrap().target.unwrap().estimate, normal_probability(-4.5), 0.3);
}

#[test]
fn no_more_batches_are_out_than_fit_in_memory() {
    let mut outline = Outline::of(&Leaning);
    outline.max_batches = 3;
    let mut estimator = Estimator::new(outline, to_rmse(0.1)).unwrap();
    assert_eq!(std::iter::from_fn(|| estimator.next_batch(&|_| true)).count(), 3);
}

#[test]
fn a_small_value_has_a_target_of_its_own() {
    let threshold = (-4.5_f64).exp();
    let low = report(&Leaning, Settings { target: Target::Shortfall { threshold }, ..beyond(0.0) });
    let TargetReport { estimate, rmse, .. } = low.target.unwrap();
    assert!(low.converged && (estimate - normal_probability(-4.5)).abs() < 3.0 * rmse.unwrap());
    assert!(rmse < Some(0.2 * estimate));
    assert!(report(&Leaning, beyond(-4.5)).warnings[0].contains("shortfall"));
}
