//! The estimator and an executor together, for a model of the user's own.

use super::Executor;
use crate::error::{Error, Result};
use crate::estimator::{
    Check, CheckReport, CheckSettings, DetailReport, Distribution, DistributionRequest, Estimator,
    Model, Outline, Panel, Report, Settings, Stop,
};
use std::time::Duration;

/// A Monte Carlo estimate of a [`Model`], under way or finished.
pub struct Estimation<M: Model> {
    estimator: Estimator,
    executor: Executor<M>,
}

impl<M: Model> Estimation<M> {
    /// Prepares a run on all cores.
    pub fn new(model: M, settings: Settings) -> Result<Self> {
        let estimator = Estimator::new(Outline::of(&model), settings)?;
        Ok(Self { estimator, executor: Executor::new(model) })
    }

    /// Sets the number of threads, which never changes the result.
    pub fn threads(mut self, threads: usize) -> Result<Self> {
        self.executor.set_threads(threads).map(|()| self)
    }

    /// Works for about `slice`, and returns whether the run has ended.
    pub fn advance(&mut self, slice: Duration) -> Result<bool> {
        self.executor.advance(&mut self.estimator, slice)
    }

    /// Works until the run ends.
    pub fn finish(&mut self) -> Result<Report> {
        self.advance(Duration::MAX)?;
        self.report().ok_or_else(|| Error::failure("the run ended without a sample"))
    }

    /// Changes the stopping rule, to tighten the tolerance say, and keeps every sample.
    pub fn retarget(&mut self, stop: Stop) -> Result<()> {
        self.estimator.retarget(stop)
    }

    /// The estimate so far; `None` until the first samples are in.
    pub fn report(&self) -> Option<Report> {
        self.estimator.report()
    }

    /// The statistics of the model's [details](Model::details); `None` until samples are in.
    pub fn details(&self) -> Option<DetailReport> {
        self.report().map(|_| self.estimator.details(&Panel::row(self.executor.model().details())))
    }

    /// The law of one quantity; `None` until samples are in, or if there is no such quantity.
    pub fn distribution(
        &self,
        quantity: usize,
        quantiles: &[f64],
        thresholds: &[f64],
    ) -> Option<Distribution> {
        let request =
            DistributionRequest { quantiles: quantiles.into(), thresholds: thresholds.into() };
        self.report()?
            .quantities
            .get(quantity)
            .map(|_| self.estimator.distribution(quantity, &request))
    }

    /// Runs the convergence test on all cores.
    pub fn check(model: M, settings: &Settings, coverage: &CheckSettings) -> Result<CheckReport> {
        let mut check = Check::new(Outline::of(&model), settings, coverage)?;
        Executor::new(model).advance(&mut check, Duration::MAX)?;
        Ok(check.report().clone())
    }
}
