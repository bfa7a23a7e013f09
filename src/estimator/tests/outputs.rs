//! Smoothed maps and distributions, and tolerances on them.

use super::*;
use std::f64::consts::SQRT_2;

const SIDE: usize = 16;
const MAP: Panel = Panel {
    first: 0,
    shape: [SIDE; 2],
    range: [0.0, f64::INFINITY],
    is_field: true,
    is_chance: false,
    fastest_rate: None,
};

/// A blob of unit mass at a normally distributed place, which coarse levels blur and misplace.
struct Blob;

fn bell(pixel: usize, centre: [f64; 2], variance: f64) -> f64 {
    let [x, y] = [pixel % SIDE, pixel / SIDE].map(|index| index as f64 - 7.5);
    (-((x - centre[0]).powi(2) + (y - centre[1]).powi(2)) / (2.0 * variance)).exp() / variance
}

/// The variances of the blob's place and of its shape.
fn spreads(level: u32) -> [f64; 2] {
    [6.0 + 2.0 * h(2 * level), 0.4 + 0.4 * h(2 * level)]
}

impl Model for Blob {
    type Workspace = ();

    fn levels(&self) -> std::ops::RangeInclusive<u32> {
        0..=8
    }

    fn cost(&self, level: u32) -> f64 {
        1e-5 / h(3 * level)
    }

    fn workspace(&self, _: u32, _: bool) -> Result<()> {
        Ok(())
    }

    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        _: &mut (),
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut z = [0.0; 4];
        draw.fill(&mut z);
        let write = |level: u32, outputs: &mut [f64]| {
            let centre = [0, 1].map(|k| 6.0_f64.sqrt() * z[k] + SQRT_2 * h(level) * z[k + 2]);
            outputs[0] = centre[0] + h(2 * level);
            (0..SIDE * SIDE).for_each(|k| outputs[1 + k] = bell(k, centre, spreads(level)[1]));
        };
        write(level, fine);
        coarse.into_iter().for_each(|coarse| write(level - 1, coarse));
        Ok(())
    }

    fn details(&self) -> usize {
        SIDE * SIDE
    }
}

fn with_outline(
    model: &impl Model<Workspace = ()>,
    settings: Settings,
    change: impl Fn(&mut Outline),
) -> Estimator {
    let mut outline = Outline::of(model);
    change(&mut outline);
    let mut estimator = Estimator::new(outline, settings).unwrap();
    drive(model, &mut estimator, 1, usize::MAX).unwrap();
    estimator
}

fn root_mean_square(values: impl IntoIterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.into_iter().map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

/// The blob's mean and standard deviation in a pixel.
fn exact(level: u32, pixel: usize) -> [f64; 2] {
    let [place, shape] = spreads(level);
    let mean = bell(pixel, [0.0; 2], place + shape);
    [mean, (bell(pixel, [0.0; 2], place + shape / 2.0) / (2.0 * shape) - mean * mean).sqrt()]
}

#[test]
fn smoothing_halves_the_error_of_a_map_and_states_what_is_left() {
    // For the mean and the standard deviation: the true error, and the stated one.
    let errors = |smoothing: bool| {
        let maps: Vec<DetailReport> = (0..20)
            .map(|seed| {
                let settings = Settings { seed, ..with_counts(&[1500, 200, 40]) };
                with_outline(&Blob, settings, |outline| outline.details.smoothing = smoothing)
                    .details(&MAP)
            })
            .collect();
        let over_all = |of: &dyn Fn(&DetailReport, usize) -> f64| {
            root_mean_square(maps.iter().flat_map(|map| (0..SIDE * SIDE).map(|k| of(map, k))))
        };
        let at = |list: &Option<Vec<f64>>, pixel: usize| list.as_ref().unwrap()[pixel];
        let is_sound = |map: &DetailReport| {
            (0..SIDE * SIDE).all(|k| map.mean[k] >= 0.0 && at(&map.standard_deviation, k) > 0.0)
        };
        assert_eq!(maps.iter().all(is_sound), smoothing);
        [
            [
                over_all(&|map, k| map.mean[k] - exact(2, k)[0]),
                over_all(&|map, k| at(&map.standard_error, k)),
            ],
            [
                over_all(&|map, k| at(&map.standard_deviation, k) - exact(2, k)[1]),
                over_all(&|map, k| at(&map.standard_deviation_error, k)),
            ],
        ]
    };
    let (raw, smooth) = (errors(false), errors(true));
    for ([raw, _], [found, stated]) in raw.into_iter().zip(smooth) {
        assert!(
            found < 0.5 * raw && (0.6..1.25).contains(&(found / stated)),
            "{raw} {found} {stated}"
        );
    }
}

#[test]
fn the_groups_of_a_paused_run_give_the_same_map() {
    let smooth = |outline: &mut Outline| outline.details.smoothing = true;
    let whole = with_outline(&Blob, with_counts(&[100, 20]), smooth);
    let map = |version| {
        let samples = saved(&whole, version);
        resumed(whole.outline().clone(), with_counts(&[100, 20]), samples).unwrap().details(&MAP)
    };
    assert_eq!(map(3), whole.details(&MAP));
    // An older checkpoint has none, and its map is merely noisier.
    assert_close(map(2).mean.iter().sum(), whole.details(&MAP).mean.iter().sum(), 0.02);
}

/// The true error of a figure over 100 seeds, and the one stated.
pub fn errors_of(truth: f64, figure: impl Fn(u64) -> (f64, Option<f64>)) -> [f64; 2] {
    let figures: Vec<_> = (0..100).map(figure).collect();
    [
        root_mean_square(figures.iter().map(|figure| figure.0 - truth)),
        root_mean_square(figures.iter().map(|figure| figure.1.unwrap())),
    ]
}

#[test]
fn smoothed_distributions_have_the_errors_that_they_state() {
    type Formula = fn(u32, [f64; 2]) -> f64;
    // On level 2: the 90% quantile, and the least gain over the plain sum.
    let cases: [(Formula, f64, f64); 2] = [
        (|level, [a, b]| a + 0.2 * h(level) * b, 1.281_551_57 * 1.0025_f64.sqrt(), 1.5),
        // The levels lie many standard deviations apart.
        (|level, [a, b]| h(level) + 0.01 * (a + 0.1 * h(level) * b), 0.262_819_5, 5.0),
    ];
    let request = DistributionRequest { quantiles: vec![0.9], thresholds: vec![0.5] };
    let law = |formula: Formula, seed, smoothing: bool| {
        let settings = Settings { seed, ..with_counts(&[8000, 300, 60]) };
        with_outline(&toy(formula), settings, |outline| outline.details.smoothing = smoothing)
            .distribution(0, &request)
    };
    for (formula, truth, gain) in cases {
        let [[raw, _], [found, stated]] = [false, true].map(|smoothing| {
            errors_of(truth, |seed| {
                let quantile = law(formula, seed, smoothing).quantiles[0];
                (quantile.x, quantile.standard_error)
            })
        });
        assert!(
            gain * found < raw && (0.7..1.2).contains(&(found / stated)),
            "{raw} {found} {stated}"
        );
    }
    // With two atoms, a correction is rare and large, and smoothing must not hide it.
    let [found, stated] = errors_of(0.5, |seed| {
        let chance =
            law(|level, [a, b]| f64::from(a + 0.6 * h(level) * b > 0.0), seed, true).exceedance[0];
        (chance.probability, chance.standard_error)
    });
    assert!((0.7..1.2).contains(&(found / stated)), "{found} {stated}");
}

#[test]
fn a_distribution_stays_in_its_range() {
    let model = toy(|level, [a, b]| a.max(0.0) + 0.1 * h(level) * b);
    let request = DistributionRequest { quantiles: vec![0.05], thresholds: vec![] };
    let lowest = |low: f64, smoothing: bool| {
        let change = |outline: &mut Outline| {
            (outline.quantities[0].range[0], outline.details.smoothing) = (low, smoothing)
        };
        let law = with_outline(&model, with_counts(&[999, 99]), change).distribution(0, &request);
        [law.quantiles[0].x, law.cdf[0].x]
    };
    assert!(lowest(-9.0, true)[0] < -0.03);
    assert_eq!([lowest(0.0, true), lowest(0.0, false)], [[0.0; 2]; 2]);
}

#[test]
fn a_tolerance_on_a_quantile_or_a_probability_is_met() {
    let targets = [
        (Target::Quantile { probability: 0.95 }, 2.644_853_6, 0.06),
        (Target::Exceedance { threshold: 3.0 }, 0.022_750_1, 0.003),
    ];
    for (target, truth, rmse) in targets {
        let [found, stated] = errors_of(truth, |seed| {
            let report = report(&toy(first_order), Settings { target, seed, ..to_rmse(rmse) });
            let target = report.target.unwrap();
            assert!(report.converged && target.rmse.unwrap() <= rmse, "{seed}: {report:?}");
            (target.estimate, target.rmse)
        });
        assert!(found < 1.1 * rmse && stated > 0.6 * rmse, "{target:?}: {found} {stated}");
    }
}

#[test]
fn a_tolerance_on_the_map_is_met() {
    let errors = (0..10).map(|seed| {
        let settings =
            Settings { target: Target::Map, seed, ..Settings::new(Stop::RelativeRmse(0.06)) };
        let estimator = with_outline(&Blob, settings, |outline| outline.details.map = Some(MAP));
        assert!(estimator.report().unwrap().converged);
        let mean = estimator.details(&MAP).mean;
        let truth = (0..mean.len()).map(|pixel| exact(15, pixel)[0]);
        root_mean_square(truth.clone().zip(mean).map(|(truth, mean)| truth - mean))
            / root_mean_square(truth)
    });
    let error = root_mean_square(errors);
    assert!((0.03..0.066).contains(&error), "{error}");
}

#[test]
fn a_target_that_cannot_be_met_says_why() {
    let model = toy(|_, [a, _]| a);
    let aiming = |target, stop| Settings { target, ..Settings::new(stop) };
    let fine = report(&model, aiming(Target::Quantile { probability: 0.5 }, Stop::Rmse(1e-3)));
    assert!(!fine.converged && fine.warnings[0].contains("at most 262144 samples"), "{fine:?}");
    let unseen =
        report(&model, aiming(Target::Exceedance { threshold: 9.0 }, Stop::RelativeRmse(0.1)));
    assert!(
        !unseen.converged && unseen.warnings[0].contains("or impossible: 0 samples"),
        "{unseen:?}"
    );
    // A model's own details are not smoothed together, even if it has none.
    let estimator =
        finished(&model, aiming(Target::Quantile { probability: 0.5 }, Stop::Rmse(0.1)));
    assert!(estimator.details(&Panel::row(0)).mean.is_empty());
    let no_map = Estimator::new(Outline::of(&model), aiming(Target::Map, Stop::Rmse(0.1)));
    assert!(no_map.is_err_and(|error| error.to_string().contains("outputs.map")));
}
