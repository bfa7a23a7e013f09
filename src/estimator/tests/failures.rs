//! Samples that a weighted model could not make.

use super::*;

/// Q is normal about 1, and the samples above a `limit` fail.
struct Failing {
    limit: f64,
}

impl Model for Failing {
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
        let z = [draw.normal(), draw.normal()];
        let weight = if z[0] > self.limit { FAILED } else { 1.0 };
        let outputs = |level: u32| [1.0 + z[0] + 0.2 * h(2 * level) * (1.0 + z[1]), weight];
        fine.copy_from_slice(&outputs(level));
        coarse.into_iter().for_each(|coarse| coarse.copy_from_slice(&outputs(level - 1)));
        Ok(())
    }

    fn is_weighted(&self) -> bool {
        true
    }
}

#[test]
fn failures_are_counted_and_the_bias_allows_for_them() {
    // 2.3% fail, which takes 0.055 off the mean.
    let report =
        report(&Failing { limit: 2.0 }, Settings { coarsest_level: Some(0), ..to_rmse(0.01) });
    let share = report.levels[0].failed_samples.unwrap() as f64 / report.levels[0].samples as f64;
    assert!((0.015..0.03).contains(&share), "{share}");
    assert_eq!(
        (report.converged, &report.warning_kinds[..]),
        (false, &[WarningKind::FailedSamples][..])
    );
    let [low, high] = report.confidence_interval.unwrap();
    assert!(low < 1.0 && 1.0 < high && report.bias > Some(0.055), "{low} to {high}");
    assert!(report.levels.len() <= 5, "no finer level is a remedy");
}

#[test]
fn if_many_fail_there_is_no_interval() {
    let report = report(&Failing { limit: 0.5 }, to_rmse(0.01));
    assert_eq!((report.converged, report.confidence_interval), (false, None));
    assert!(report.warnings[0].contains("could not be made to honour"), "{:?}", report.warnings);
}
