//! A run's course, for the page's plots. It is noted as the samples come in, so that a short run
//! has as many points as a long one.

use crate::estimator::Estimator;
use serde::Serialize;

/// A point is noted whenever the work has grown by this factor.
const SPACING: f64 = 1.15;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Moment {
    /// In modelled core-seconds.
    work: f64,
    estimate: f64,
    standard_error: f64,
    /// Once the bias is known.
    interval: Option<[f64; 2]>,
    finest_level: u32,
}

#[derive(Default)]
pub struct Trail {
    pub moments: Vec<Moment>,
    /// The work when the last one was due.
    noted: f64,
}

impl Trail {
    pub fn note(&mut self, estimator: &Estimator, is_last: bool) {
        let work = estimator.work();
        if (self.noted..SPACING * self.noted).contains(&work) && !is_last {
            return;
        }
        self.noted = work;
        // The work falls when the pilot run drops a level, and what came before is then void.
        self.moments.retain(|moment| moment.work < work);
        self.moments.extend(estimator.report().and_then(|report| {
            Some(Moment {
                work,
                estimate: report.estimate,
                standard_error: report.standard_error?,
                interval: report.confidence_interval,
                finest_level: report.levels.last()?.level,
            })
        }));
    }
}
