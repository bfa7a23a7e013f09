//! The estimator and an executor together, for a model of the user's own.

use super::{Executor, sampler_of};
use crate::error::{Error, Result};
use crate::estimator::{
    Check, CheckReport, CheckSettings, Checkpoint, DetailReport, Distribution, DistributionRequest,
    Estimator, Model, Outline, Panel, Report, Settings, Stop,
};
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

/// A Monte Carlo estimate of a [`Model`], under way or finished.
pub struct Estimation<M: Model> {
    estimator: Estimator,
    executor: Executor,
    model: PhantomData<fn() -> M>,
}

/// All that is known to decide a model's samples.
fn subject(settings: &Settings) -> String {
    serde_json::json!({"method": settings.method, "seed": settings.seed}).to_string()
}

impl<M: Model> Estimation<M> {
    /// Prepares a run on all cores.
    pub fn new(model: M, settings: Settings) -> Result<Self> {
        let estimator = Estimator::new(Outline::of(&model), settings)?;
        Ok(Self::of(model, estimator))
    }

    /// Goes on from a [checkpoint](Self::checkpoint), to the same bits as a run that never paused.
    /// The settings may have another stopping rule. The first samples are drawn again, and a model
    /// that gives other values for them is refused.
    pub fn resume(model: M, settings: Settings, checkpoint: &[u8]) -> Result<Self> {
        let (saved, stop) = (Checkpoint::read(checkpoint)?, settings.stop.clone());
        if saved.subject != subject(&settings) {
            return Err(Error::input(
                "the checkpoint is from another method or seed, or a scenario",
            ));
        }
        let estimator = Estimator::restore(Outline::of(&model), settings, saved.samples)?;
        let mut resumed = Self::of(model, estimator);
        if !resumed.estimator.repeats_in(&|batch| resumed.executor.sampler().evaluate(batch, None))
        {
            return Err(Error::input("the checkpoint is from a model that draws other samples"));
        }
        resumed.retarget(stop).map(|()| resumed)
    }

    fn of(model: M, estimator: Estimator) -> Self {
        Self { estimator, executor: Executor::new(sampler_of(Arc::new(model))), model: PhantomData }
    }

    /// The state of the run, for [`Self::resume`].
    pub fn checkpoint(&self) -> Vec<u8> {
        // A model of the user's own has no revisions.
        self.estimator.checkpoint(0, &subject(self.estimator.settings()))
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
        self.report()
            .map(|_| self.estimator.details(&Panel::row(self.estimator.outline().detail_count)))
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
        Executor::new(sampler_of(Arc::new(model))).advance(&mut check, Duration::MAX)?;
        Ok(check.report().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimator::toy::{first_order, toy};

    #[test]
    fn any_model_goes_on_from_its_own_checkpoint_and_from_no_other() {
        let settings = |rmse| Settings::new(Stop::Rmse(rmse));
        let mut unbroken = Estimation::new(toy(first_order), settings(0.05)).unwrap();
        unbroken.finish().unwrap();
        let saved = unbroken.checkpoint();
        unbroken.retarget(Stop::Rmse(0.01)).unwrap();
        let mut resumed = Estimation::resume(toy(first_order), settings(0.01), &saved).unwrap();
        assert_eq!(resumed.finish().unwrap().quantities, unbroken.finish().unwrap().quantities);
        assert_eq!(resumed.details(), unbroken.details());

        let other_model = Estimation::resume(toy(|_, [a, _]| a), settings(0.01), &saved);
        assert!(other_model.is_err_and(|error| error.to_string().contains("other samples")));
        let other_seed = Settings { seed: 2, ..settings(0.01) };
        assert!(Estimation::resume(toy(first_order), other_seed, &saved).is_err());
    }
}
