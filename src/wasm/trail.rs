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
    coarsest_level: u32,
}

impl Trail {
    pub fn note(&mut self, estimator: &Estimator, is_last: bool) {
        let work = estimator.work();
        if (self.noted..SPACING * self.noted).contains(&work) && !is_last {
            return;
        }
        self.noted = work;
        let Some(report) = estimator.report() else { return };
        let (Some(coarsest), Some(finest)) = (report.levels.first(), report.levels.last()) else {
            return;
        };
        // When the pilot run drops a level, what came before was the course of another estimator.
        if std::mem::replace(&mut self.coarsest_level, coarsest.level) != coarsest.level {
            self.moments.clear();
        }
        self.moments.retain(|moment| moment.work < work);
        self.moments.extend(report.standard_error.map(|standard_error| Moment {
            work,
            estimate: report.estimate,
            standard_error,
            interval: report.confidence_interval,
            finest_level: finest.level,
        }));
    }
}
