//! Curves in time, averaged over equal bins.

use super::detail::{Detail, DetailKind, DetailProbe};
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::problem::{Problem, Site};

/// The rate at which pollutant leaves the domain.
pub struct Breakthrough {
    pub bins: usize,
}

/// The concentration at a site.
pub struct Observation {
    pub bins: usize,
    pub site: Site,
}

impl Detail for Breakthrough {
    fn kind(&self) -> DetailKind {
        DetailKind::Breakthrough
    }

    fn shape(&self) -> [usize; 2] {
        [self.bins, 1]
    }

    fn reads(&self) -> Reads {
        Reads::Amounts
    }

    fn demand(&self, _: &mut Needs) {}

    fn probe(&self, _: &LevelPlan) -> DetailProbe {
        Box::new(|fields, rates| {
            let (problem, transport) = fields.transport()?;
            bin_rates(&transport.record.outflow, problem.time_step, rates);
            Ok(())
        })
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.amounts()
    }

    fn features(&self, _: &Survey) -> Vec<Feature> {
        Vec::new()
    }
}

impl Detail for Observation {
    fn kind(&self) -> DetailKind {
        DetailKind::Observation(self.site)
    }

    fn shape(&self) -> [usize; 2] {
        [self.bins, 1]
    }

    fn reads(&self) -> Reads {
        Reads::Concentration(Some(self.site))
    }

    fn demand(&self, _: &mut Needs) {}

    fn probe(&self, plan: &LevelPlan) -> DetailProbe {
        let gauge = plan.geometry.gauge_at(self.site);
        Box::new(move |fields, means| {
            bin_rates(&fields.transport()?.1.record.readings[gauge], 1.0, means);
            Ok(())
        })
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.range_of_concentrations()
    }

    fn features(&self, _: &Survey) -> Vec<Feature> {
        Vec::new()
    }
}

/// The mean rate of outflow in equal time bins, with each step's outflow spread evenly over it.
fn bin_rates(outflow: &[f64], time_step: f64, rates: &mut [f64]) {
    // Time is counted in units of which a step has `bins` and a bin has `steps`.
    let (steps, bins) = (outflow.len() as u64, rates.len() as u64);
    let scale = 1.0 / (steps as f64 * time_step);
    let (mut step, mut time) = (0, 0);
    for (end, rate) in (1..).map(|bin| bin * steps).zip(rates) {
        *rate = 0.0;
        while time < end {
            let step_end = (step as u64 + 1) * bins;
            *rate += scale * outflow[step] * (step_end.min(end) - time) as f64;
            time = step_end.min(end);
            step += usize::from(time == step_end);
        }
    }
}
