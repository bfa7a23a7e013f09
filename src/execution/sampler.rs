//! Evaluates batches, and keeps workspaces between them.

use super::now;
use crate::error::Result;
use crate::estimator::{Batch, BatchResult, Model};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Any [`Model`], as threads, workers and clusters see it.
pub trait Sampler: Send + Sync {
    /// `thread` tells callers apart, so that each gets back the workspace that is in its cache.
    fn evaluate(&self, batch: &Batch, thread: Option<usize>) -> Result<BatchResult>;

    /// How many batches on `level` fit in memory at once.
    fn max_parallel(&self, level: u32) -> usize;

    /// Makes every batch, now and later, give up after its current sample.
    fn cancel(&self);
}

pub fn sampler_of<M: Model>(model: Arc<M>) -> Arc<dyn Sampler> {
    Arc::new(Workspaces { model, idle: Mutex::default(), cancelled: AtomicBool::new(false) })
}

/// A level has only as many workspaces as have been in use on it at once.
struct Workspaces<M: Model> {
    model: Arc<M>,
    idle: Mutex<Vec<Idle<M::Workspace>>>,
    cancelled: AtomicBool,
}

struct Idle<W> {
    level: u32,
    paired: bool,
    last_thread: Option<usize>,
    workspace: W,
}

/// A panic elsewhere is reported by itself, and leaves these simple lists intact.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<M: Model> Sampler for Workspaces<M> {
    fn evaluate(&self, batch: &Batch, thread: Option<usize>) -> Result<BatchResult> {
        let Batch { level, paired, .. } = *batch;
        let reused = {
            let mut idle = lock(&self.idle);
            let fitting =
                (0..idle.len()).filter(|&k| (idle[k].level, idle[k].paired) == (level, paired));
            fitting
                .max_by_key(|&k| idle[k].last_thread == thread)
                .map(|k| idle.swap_remove(k).workspace)
        };
        let mut workspace = reused.map_or_else(|| self.model.workspace(level, paired), Ok)?;
        let start = now();
        let mut result = batch
            .evaluate(&*self.model, &mut workspace, &|| self.cancelled.load(Ordering::Relaxed))?;
        result.seconds = now() - start;
        lock(&self.idle).push(Idle { level, paired, last_thread: thread, workspace });
        Ok(result)
    }

    fn max_parallel(&self, level: u32) -> usize {
        self.model.max_parallel(level)
    }

    fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
