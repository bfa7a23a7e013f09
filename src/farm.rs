//! An estimator's batches as tasks for other machines, and their results back. Who carries the
//! bytes and where they run is someone else's business.

use crate::error::Result;
use crate::estimator::{Batch, BatchResult, Estimator, Schedule, Stop};
use crate::execution::{Sampler, now};
use crate::formats::message::{decode, encode};
use crate::scenario::Scenario;
use crate::subject::subject_of;
use std::collections::VecDeque;
use std::sync::Arc;

/// Modelled. A scheduler spends some milliseconds on a task, however short it is.
const SHORTEST_TASK_SECONDS: f64 = 0.1;
const LONGEST_TASK_SECONDS: f64 = 2.0;
/// A task takes at most this share of a slot's waiting work, so that all slots end a round
/// together.
const TASK_SHARE: f64 = 0.25;

/// Packs a run's batches into tasks.
pub struct Dispatcher {
    /// With their modelled seconds.
    waiting: VecDeque<(Batch, f64)>,
    last_tick: f64,
}

impl Default for Dispatcher {
    fn default() -> Self {
        Self { waiting: VecDeque::new(), last_tick: now() }
    }
}

impl Dispatcher {
    /// Takes finished tasks, in any order and any number of times. Returns whether the run has
    /// ended.
    pub fn submit(&mut self, estimator: &mut Estimator, results: &[Vec<u8>]) -> Result<bool> {
        let last = std::mem::replace(&mut self.last_tick, now());
        estimator.add_seconds(self.last_tick - last);
        for bytes in results {
            decode::<Vec<BatchResult>>(bytes)?
                .into_iter()
                .for_each(|result| estimator.submit(result));
        }
        Ok(estimator.is_finished())
    }

    /// At most `wanted` tasks, for a cluster that runs `slots` at once.
    pub fn take(
        &mut self,
        estimator: &mut Estimator,
        wanted: usize,
        slots: usize,
    ) -> Result<Vec<Vec<u8>>> {
        // What has been handed out is finished even after a deadline.
        let longest = match estimator.settings().stop {
            Stop::Seconds(budget) => LONGEST_TASK_SECONDS.min(budget / 200.0),
            _ => LONGEST_TASK_SECONDS,
        };
        let (mut tasks, share) = (Vec::new(), TASK_SHARE / slots.max(1) as f64);
        let mut queued: f64 = self.waiting.iter().map(|entry| entry.1).sum();
        while tasks.len() < wanted {
            while share * queued < longest
                && let Some(batch) = estimator.next_batch(&|_| true)
            {
                let seconds = estimator.duration(&batch);
                self.waiting.push_back((batch, seconds));
                queued += seconds;
            }
            let shortest = SHORTEST_TASK_SECONDS.min(queued / slots.max(1) as f64);
            let (mut task, rest) =
                (Vec::new(), queued - (share * queued).max(shortest).min(longest));
            while (task.is_empty() || queued > rest)
                && let Some((batch, seconds)) = self.waiting.pop_front()
            {
                task.push(batch);
                queued -= seconds;
            }
            if task.is_empty() {
                break;
            }
            tasks.push(encode(&task)?);
        }
        Ok(tasks)
    }
}

/// Evaluates one model's tasks on the calling thread.
pub struct TaskRunner(Arc<dyn Sampler>);

impl TaskRunner {
    /// Nothing is built until a task needs it.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Ok(Self(subject_of(scenario)?.sampler()))
    }

    /// The result that [`Dispatcher::submit`] takes.
    pub fn evaluate(&self, task: &[u8]) -> Result<Vec<u8>> {
        let batches: Vec<Batch> = decode(task)?;
        encode(
            &batches
                .iter()
                .map(|batch| self.0.evaluate(batch, None))
                .collect::<Result<Vec<_>>>()?,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimator::toy::{first_order, toy};
    use crate::estimator::{Outline, Settings};
    use crate::execution::{Estimation, sampler_of};
    use crate::run::{Run, estimator_of};

    /// Every result so far comes again, the newest first.
    fn farm_out(estimator: &mut Estimator, runner: &TaskRunner) {
        let (mut dispatcher, mut history) = (Dispatcher::default(), Vec::new());
        while !dispatcher.submit(estimator, &history).unwrap() {
            for task in dispatcher.take(estimator, 5, 3).unwrap() {
                history.insert(0, runner.evaluate(&task).unwrap());
            }
        }
    }

    #[test]
    fn late_and_repeated_results_give_the_bits_of_a_threaded_run() {
        let scenario = Scenario::preset("rain").unwrap().with_stop(Stop::Rmse(0.02)).unwrap();
        let mut run = Run::new(&scenario).unwrap();
        farm_out(estimator_of(&mut run), &TaskRunner::new(scenario.clone()).unwrap());
        let [farmed, threaded] =
            [run.finish().unwrap(), crate::run(&scenario).unwrap()].map(|result| {
                let levels = result.report.levels.iter();
                (
                    result.report.estimate,
                    levels.map(|level| level.samples).collect::<Vec<_>>(),
                    result.breakthrough,
                )
            });
        assert_eq!(farmed, threaded);
    }

    #[test]
    fn any_model_can_be_farmed_out() {
        let (model, settings) = (|| toy(first_order), Settings::new(Stop::Rmse(0.02)));
        let mut estimator = Estimator::new(Outline::of(&model()), settings.clone()).unwrap();
        farm_out(&mut estimator, &TaskRunner(sampler_of(Arc::new(model()))));
        let threaded = Estimation::new(model(), settings).unwrap().finish().unwrap();
        assert_eq!(estimator.report().unwrap().quantities, threaded.quantities);
    }
}
