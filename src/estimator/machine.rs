//! The estimator as a state machine: how it hands out work, and takes it back.

use super::estimands::{Law, Tail, collapse, detail_report, stated_shares};
use super::planning::{cut_round_short, plan_round, reopen_survey, validate_work};
use super::samples::{
    Batch, BatchResult, Outdated, Sampling, Schedule, State, Stored, Tally, Verdict,
};
use super::{
    Checkpoint, DetailReport, Distribution, DistributionRequest, Event, NO_MAP, Outline, Panel,
    Report, Settings, Stop, Target, TargetReport, reporting,
};
use crate::error::{Error, Result};

pub struct Estimator {
    pub(super) run: Sampling,
}

impl Estimator {
    pub fn new(outline: Outline, settings: Settings) -> Result<Self> {
        let stop = settings.stop.clone();
        let mut estimator = Self::holding(outline, settings, State::default())?;
        estimator.retarget(stop)?;
        Ok(estimator)
    }

    /// Holds saved samples as they are, until [`Self::retarget`] or [`Self::retire`].
    pub fn restore(outline: Outline, settings: Settings, samples: Stored) -> Result<Self> {
        let state = samples.into_state(&outline);
        Self::holding(outline, settings, state)
    }

    fn holding(outline: Outline, settings: Settings, state: State) -> Result<Self> {
        if outline.quantities.is_empty() || outline.levels.is_empty() {
            return Err(Error::input("a model needs at least one quantity and one level"));
        }
        let first = state.tallies.first().map_or(0, |tally| tally.level);
        let fits = |(k, tally): (usize, &Tally)| {
            tally.details.fits(outline.detail_count, outline.weighted || state.tilt.is_some())
                && tally.quantities.len() == outline.quantities.len()
                && (tally.level as usize, tally.paired) == (first as usize + k, k > 0)
                && tally.level < super::model::LEVEL_COUNT
                && tally.batch_size > 0
                && tally.samples <= tally.target
        };
        let surveyed = state.surveyed_bias.as_ref().map_or(outline.quantities.len(), Vec::len);
        let covariates = state.tilt.as_ref().map_or(outline.covariates, |tilt| tilt.pattern.len());
        if surveyed != outline.quantities.len()
            || covariates != outline.covariates
            || !state.tallies.iter().enumerate().all(fits)
        {
            return Err(Error::input("the saved samples do not fit this model"));
        }
        Ok(Self { run: Sampling { outline, settings, state, outdated: None } })
    }

    /// Ends the run for good, with the `settings` that it had and a warning.
    pub fn retire(&mut self, settings: Settings, outdated: Outdated) {
        (self.run.settings, self.run.outdated) = (settings, Some(outdated));
        self.run.state.verdict = Some(Verdict::Outdated);
    }

    /// Changes the stopping rule and keeps every sample.
    pub fn retarget(&mut self, stop: Stop) -> Result<()> {
        if let Some(Outdated { why, .. }) = &self.run.outdated {
            return Err(Error::input(why.to_string()));
        }
        let settings = Settings { stop, ..self.run.settings.clone() };
        settings.validate()?;
        if settings.target == Target::Map && self.run.outline.details.map.is_none() {
            return Err(Error::in_field("estimator.target", NO_MAP));
        }
        validate_work(&settings, &self.run.outline)?;
        let cap =
            settings.finest_level.or(settings.max_level).filter(|&cap| self.run.finest() > cap);
        if let Some(cap) = cap {
            return Err(Error::input(format!("the run already has samples above level {cap}")));
        }
        if let Stop::Samples(counts) = &settings.stop
            && let Some(tally) = self
                .run
                .state
                .tallies
                .iter()
                .zip(counts.iter().chain([&0]))
                .find(|&(tally, &count)| tally.target > count)
        {
            return Err(Error::in_field(
                "estimator.samples",
                format!("the run already has more on level {}", tally.0.level),
            ));
        }
        (self.run.settings, self.run.state.verdict) = (settings, None);
        reopen_survey(&mut self.run);
        self.plan_if_idle();
        Ok(())
    }

    pub fn outdated(&self) -> Option<&Outdated> {
        self.run.outdated.as_ref()
    }

    pub fn settings(&self) -> &Settings {
        &self.run.settings
    }

    /// The samples so far, as [`Checkpoint::read`] takes them.
    pub fn checkpoint(&self, numerics: u32, subject: &str) -> Vec<u8> {
        Checkpoint::write(numerics, subject, &self.run)
    }

    pub fn outline(&self) -> &Outline {
        &self.run.outline
    }

    /// The modelled seconds that a batch takes, without its coarse partners.
    pub fn duration(&self, batch: &Batch) -> f64 {
        f64::from(batch.count) * self.run.outline.duration(batch.level, false)
    }

    /// `None` until the first samples are in.
    pub fn report(&self) -> Option<Report> {
        reporting::report(&self.run)
    }

    /// The modelled seconds of the samples that are in.
    #[cfg(target_arch = "wasm32")]
    pub fn work(&self) -> f64 {
        self.run.work()
    }

    /// Needs at least one sample.
    pub fn details(&self, panel: &Panel) -> DetailReport {
        let report = detail_report(&self.run, panel);
        match collapse(&self.run) {
            Some(_) => DetailReport { mean: report.mean, ..Default::default() },
            None => report,
        }
    }

    /// Needs at least one sample.
    pub fn distribution(&self, quantity: usize, request: &DistributionRequest) -> Distribution {
        match collapse(&self.run) {
            Some(_) => Distribution { cdf: vec![], quantiles: vec![], exceedance: vec![] },
            None => Law::new(&self.run, quantity).distribution(request),
        }
    }

    /// Of [`DetailsOutline::shares`](super::DetailsOutline::shares); empty if they have no value.
    pub fn shares(&self) -> Vec<TargetReport> {
        stated_shares(&self.run)
    }

    pub fn event(&self) -> Option<Event> {
        Tail::of(&self.run).filter(|_| collapse(&self.run).is_none()).map(|tail| tail.event())
    }

    fn plan_if_idle(&mut self) {
        while self.run.state.verdict.is_none() && !self.run.has_work() {
            plan_round(&mut self.run);
        }
    }
}

impl Schedule for Estimator {
    /// Serves the level that lags most, so that all grow in proportion. Levels whose samples are
    /// larger than a batch run ahead, so that a round does not end waiting for one of them.
    fn next_batch(&mut self, has_room: &dyn Fn(u32) -> bool) -> Option<Batch> {
        let lag = |tally: &Tally| {
            let remaining = (tally.target - tally.issued()) as f64 / tally.target as f64;
            (if tally.batch_size == 1 { 0.05 } else { 0.0 }) + remaining
        };
        // A result that has overtaken another waits in memory, and so still counts.
        let out = |tally: &Tally| tally.in_flight.div_ceil(u64::from(tally.batch_size));
        if self.run.state.open().iter().map(out).sum::<u64>() >= self.run.outline.max_batches {
            return None;
        }
        let open = self.run.state.open().iter().enumerate();
        let open = open.filter(|(_, tally)| tally.issued() < tally.target && has_room(tally.level));
        let (position, tally) = open.rev().max_by(|a, b| lag(a.1).total_cmp(&lag(b.1)))?;
        let count = (tally.target - tally.issued()).min(u64::from(tally.batch_size));
        let batch = self.run.batch(tally, tally.issued(), count as u32);
        self.run.state.open_mut()[position].in_flight += count;
        Some(batch)
    }

    /// A result from before the last change of the tilt belongs to no tally.
    fn submit(&mut self, result: BatchResult) {
        let (run, batch) = (&self.run, &result.batch);
        let owns = |tally: &Tally| run.batch(tally, batch.first, batch.count) == *batch;
        if let Some(position) = run.state.open().iter().position(owns) {
            self.run.state.open_mut()[position].submit(result);
            self.plan_if_idle();
        }
    }

    fn add_seconds(&mut self, seconds: f64) {
        if self.is_finished() {
            return;
        }
        self.run.state.seconds += seconds;
        let spent = self.run.state.seconds;
        if matches!(self.run.settings.stop, Stop::Seconds(budget) if spent >= budget) {
            cut_round_short(&mut self.run);
            self.plan_if_idle();
        }
    }

    fn is_finished(&self) -> bool {
        self.run.state.verdict.is_some()
    }
}
