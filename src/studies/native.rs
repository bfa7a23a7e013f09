//! Runs a study on rayon's threads.

use super::OpenStudy;
use crate::error::Result;
use crate::execution::{now, thread_pool};
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde_json::Value;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The report, on `threads` threads or on all cores. `watch` is told how many of a round's tasks
/// are done, and how many it has.
pub fn run_study(
    study: &OpenStudy,
    threads: Option<usize>,
    watch: &(dyn Fn(usize, usize) + Sync),
) -> Result<Value> {
    let pool = thread_pool(threads.unwrap_or_else(rayon::current_num_threads))?;
    let (start, mut done) = (now(), Vec::new());
    loop {
        let (tasks, finished) = (study.next_round(&done)?, AtomicUsize::new(0));
        if tasks.is_empty() {
            let mut report = study.report(&done)?;
            report["seconds"] = (now() - start).into();
            return Ok(report);
        }
        let work = |(position, task): (usize, &Vec<u8>)| {
            let outcome = study.work(task)?;
            watch(finished.fetch_add(1, Ordering::Relaxed) + 1, tasks.len());
            Ok((position, outcome))
        };
        // A bridge hands out the tasks in order, so neighbours find their set-up in the cache.
        let mut outcomes: Vec<_> = pool
            .install(|| tasks.iter().enumerate().par_bridge().map(work).collect::<Result<_>>())?;
        outcomes.sort_by_key(|outcome| outcome.0);
        done.extend(outcomes.into_iter().map(|outcome| outcome.1));
    }
}
