//! The root mean square of the mean map over its pixels. Its errors are the pixels' own, likewise.

use super::assessment::{Assessment, ErrorShares, Estimand};
use super::details::{Terms, tail_factor};
use super::entry::Moment;
use crate::estimator::report::known;
use crate::estimator::samples::Sampling;
use crate::estimator::{Panel, TargetReport};

/// A smoothed map's true error can be a fifth above the stated one.
const DOUBT: f64 = 1.2 * 1.2;

pub struct MapNorm<'a> {
    pub run: &'a Sampling,
    pub map: Panel,
}

impl MapNorm<'_> {
    fn shares(&self) -> ErrorShares {
        let (terms, pixels) =
            (Terms::of(self.run, &self.map, Moment::Mean), self.map.details().len());
        let tail_factor = tail_factor(self.run, &self.map);
        let mean = |of: &dyn Fn(usize) -> f64| (0..pixels).map(of).sum::<f64>() / pixels as f64;
        ErrorShares::new(
            self.run,
            mean(&|pixel| terms.sum(pixel).value.powi(2)).sqrt(),
            known(mean(&|pixel| terms.bias(pixel, tail_factor).powi(2)).sqrt()),
            terms.0.iter().map(|level| mean(&|pixel| level[pixel].squared_error)).collect(),
        )
    }
}

impl Estimand for MapNorm<'_> {
    fn assess(&self) -> Assessment {
        self.shares().assess(self.run, self.run.outline.details.resolving_level, u64::MAX, DOUBT)
    }

    fn stated(&self) -> Option<TargetReport> {
        self.shares().stated()
    }
}
