//! An estimator's batches as tasks for other machines, and their results back. Who carries the
//! bytes and where they run is someone else's business.

use crate::error::Result;
use crate::estimator::{Batch, BatchResult, Model, Schedule, Stop};
use crate::execution::{Sampler, now};
use crate::formats::message::{decode, encode};
use crate::model::SeepageModel;
use crate::run::Run;
use crate::scenario::Scenario;
use std::collections::VecDeque;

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
    /// What the workers need. A checkpoint may have settled what the user's scenario left open.
    pub fn scenario(run: &Run) -> String {
        run.executor.model().scenario.to_json()
    }

    /// Takes finished tasks, in any order and any number of times. Returns whether the run has
    /// ended.
    pub fn submit(&mut self, run: &mut Run, results: &[Vec<u8>]) -> Result<bool> {
        let last = std::mem::replace(&mut self.last_tick, now());
        run.estimator.add_seconds(self.last_tick - last);
        for bytes in results {
            decode::<Vec<BatchResult>>(bytes)?
                .into_iter()
                .for_each(|result| run.estimator.submit(result));
        }
        Ok(run.estimator.is_finished())
    }

    /// At most `wanted` tasks, for a cluster that runs `slots` at once.
    pub fn take(&mut self, run: &mut Run, wanted: usize, slots: usize) -> Result<Vec<Vec<u8>>> {
        // What has been handed out is finished even after a deadline.
        let longest = match run.estimator.settings().stop {
            Stop::Seconds(budget) => LONGEST_TASK_SECONDS.min(budget / 200.0),
            _ => LONGEST_TASK_SECONDS,
        };
        let (mut tasks, share) = (Vec::new(), TASK_SHARE / slots.max(1) as f64);
        let mut queued: f64 = self.waiting.iter().map(|entry| entry.1).sum();
        while tasks.len() < wanted {
            while share * queued < longest
                && let Some(batch) = run.estimator.next_batch(&|_| true)
            {
                let seconds = f64::from(batch.count) * run.executor.model().duration(batch.level);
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

/// Evaluates one scenario's tasks on the calling thread.
pub struct TaskRunner(Sampler<SeepageModel>);

impl TaskRunner {
    /// Nothing is built until a task needs it.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Ok(Self(Sampler::new(SeepageModel::new(scenario)?)))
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

    #[test]
    fn late_and_repeated_results_give_the_bits_of_a_threaded_run() {
        let scenario = Scenario::preset("rain").unwrap().with_stop(Stop::Rmse(0.02)).unwrap();
        let (mut run, mut dispatcher) = (Run::new(&scenario).unwrap(), Dispatcher::default());
        let (runner, mut history) = (TaskRunner::new(scenario.clone()).unwrap(), Vec::new());
        // Every result so far comes again, the newest first.
        while !dispatcher.submit(&mut run, &history).unwrap() {
            for task in dispatcher.take(&mut run, 5, 3).unwrap() {
                history.insert(0, runner.evaluate(&task).unwrap());
            }
        }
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
}
