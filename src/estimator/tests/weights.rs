//! Weighted samples, against a posterior in closed form.
//!
//! The prior of Q is N(0, 1), and one measurement of it reads 1 with an error of 1. So the
//! posterior is N(½, ½). Each level has its own Q, and so its own weight.

use super::outputs::errors_of;
use super::*;

const DEVIATION: f64 = std::f64::consts::FRAC_1_SQRT_2;
const CURVE: Panel = Panel {
    first: 0,
    shape: [8, 1],
    range: UNBOUNDED,
    is_field: true,
    is_chance: false,
    fastest_rate: None,
};

/// Its quantities are Q, and the same as a time that comes only if it is positive. Its details
/// are 1000 + k·Q.
struct Posterior {
    /// A factor on all weights.
    scale: f64,
}

impl Model for Posterior {
    type Workspace = ();

    fn levels(&self) -> std::ops::RangeInclusive<u32> {
        0..=10
    }

    fn cost(&self, level: u32) -> f64 {
        1e-5 / h(2 * level)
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
        let mut z = [0.0; 2];
        draw.fill_leading(&mut z);
        let write = |level: u32, outputs: &mut [f64]| {
            let q = z[0] + 0.4 * h(2 * level) * (1.0 + z[1]);
            (outputs[0], outputs[1]) = (q, if q > 0.0 { q } else { NEVER });
            (0..8).for_each(|k| outputs[2 + k] = 1000.0 + k as f64 * q);
            outputs[10] = self.scale * (-0.5 * (q - 1.0).powi(2)).exp();
        };
        write(level, fine);
        coarse.into_iter().for_each(|coarse| write(level - 1, coarse));
        Ok(())
    }

    fn quantities(&self) -> usize {
        2
    }

    fn details(&self) -> usize {
        8
    }

    fn is_waiting_time(&self, quantity: usize) -> bool {
        quantity == 1
    }

    fn is_weighted(&self) -> bool {
        true
    }
}

const POSTERIOR: Posterior = Posterior { scale: 1e-9 };

#[test]
fn every_method_delivers_the_posterior_mean() {
    for method in [Method::Mlmc, Method::Mlqmc, Method::Mc] {
        let (ratio, coverage) =
            calibrate(&POSTERIOR, Settings { method, ..to_rmse(0.04) }, 0.04, 0.5);
        assert!((0.3..1.1).contains(&ratio) && coverage >= 0.92, "{method:?}: {ratio}, {coverage}");
    }
}

#[test]
fn every_output_is_the_posteriors_with_the_error_that_it_states() {
    type Figure = fn(&Estimator) -> (f64, Option<f64>);
    fn quantity(of: &Estimator, k: usize) -> QuantityReport {
        of.report().unwrap().quantities.remove(k)
    }
    fn law(of: &Estimator) -> Distribution {
        of.distribution(0, &DistributionRequest { quantiles: vec![0.6], thresholds: vec![0.0] })
    }
    // Φ(0.707) and the mean of N(½, ½) above zero.
    let (positive, truncated) = (0.760_249_9, 0.788_978_2);
    let figures: [(f64, Figure); 7] = [
        (0.5, |of| (quantity(of, 0).variance.unwrap(), quantity(of, 0).variance_standard_error)),
        (truncated, |of| (quantity(of, 1).estimate, quantity(of, 1).standard_error)),
        (1.0 - positive, |of| {
            quantity(of, 1).never.map(|p| (p.probability, p.standard_error)).unwrap()
        }),
        (0.5 + 0.253_347_1 * DEVIATION, |of| {
            law(of).quantiles.first().map(|at| (at.x, at.standard_error)).unwrap()
        }),
        (positive, |of| {
            law(of).exceedance.first().map(|p| (p.probability, p.standard_error)).unwrap()
        }),
        (1002.0, |of| {
            let curve = of.details(&CURVE);
            (curve.mean[4], curve.standard_error.map(|errors| errors[4]))
        }),
        (4.0 * DEVIATION, |of| {
            let curve = of.details(&CURVE);
            (curve.standard_deviation.unwrap()[4], curve.standard_deviation_error.map(|all| all[4]))
        }),
    ];
    for smoothing in [false, true] {
        let runs = Vec::from_iter((0..100).map(|seed| {
            let mut outline = Outline::of(&POSTERIOR);
            outline.details.smoothing = smoothing;
            let settings = Settings { seed, ..with_counts(&[1000, 400, 100, 40, 20]) };
            let mut estimator = Estimator::new(outline, settings).unwrap();
            drive(&POSTERIOR, &mut estimator, 1, usize::MAX).unwrap();
            estimator
        }));
        for (k, (truth, figure)) in figures.into_iter().enumerate() {
            let [found, stated] = errors_of(truth, |seed| figure(&runs[seed as usize]));
            // A sparse level's steps move the distribution function more than its crossing, so an
            // unsmoothed quantile's error is overstated.
            let least = if k == 3 && !smoothing { 0.5 } else { 0.7 };
            assert!((least..1.25).contains(&(found / stated)), "{smoothing} {k}: {found} {stated}");
        }
    }
}

#[test]
fn a_tolerance_on_a_posterior_quantile_is_met() {
    let target = Target::Quantile { probability: 0.9 };
    let [found, stated] = errors_of(0.5 + 1.281_551_6 * DEVIATION, |seed| {
        let report = report(&POSTERIOR, Settings { target, seed, ..to_rmse(0.06) });
        assert!(report.converged);
        report.target.map(|target| (target.estimate, target.rmse)).unwrap()
    });
    assert!(found < 0.066 && stated > 0.03, "{found} {stated}");
}

#[test]
fn weights_survive_a_pause() {
    let (settings, outline) = (to_rmse(0.02), Outline::of(&POSTERIOR));
    let mut estimator = Estimator::new(outline.clone(), settings.clone()).unwrap();
    while !estimator.is_finished() {
        drive(&POSTERIOR, &mut estimator, 7, 2).unwrap();
        estimator = resumed(outline.clone(), settings.clone(), saved(&estimator, 4)).unwrap();
    }
    let whole = finished(&POSTERIOR, settings.clone());
    assert_eq!(estimator.details(&CURVE), whole.details(&CURVE));
    assert_eq!(estimator.report().unwrap().quantities, whole.report().unwrap().quantities);
    assert!(resumed(outline, settings, saved(&whole, 3)).is_err());
}

#[test]
fn negative_weights_are_refused_and_none_at_all_give_no_answer() {
    let model = Posterior { scale: -1.0 };
    let mut estimator = Estimator::new(Outline::of(&model), to_rmse(0.1)).unwrap();
    let error = drive(&model, &mut estimator, 1, 1).unwrap_err();
    assert!(error.to_string().contains("must not be negative"), "{error}");
    let report = report(&Posterior { scale: 0.0 }, to_rmse(0.1));
    assert!(!report.converged && report.estimate.is_nan() && report.confidence_interval.is_none());
}
