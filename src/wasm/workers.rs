//! The back end for ordinary workers, which share no memory and so get their batches as bytes.

use super::job::Job;
use super::scenarios::read_scenario;
use super::set;
use crate::error::Result;
use crate::estimator::Schedule;
use crate::execution::Sampler;
use crate::formats::message::{decode, encode};
use crate::subject::subject_of;
use js_sys::{Array, Object, Uint8Array};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

const BATCHES_PER_WORKER: usize = 3;

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(js_name = addSeconds)]
    pub fn add_seconds(&mut self, seconds: f64) {
        self.ledger.add_seconds(seconds);
    }

    pub fn submit(&mut self, result: &[u8]) -> Result<()> {
        decode(result).map(|result| self.ledger.submit(result))
    }

    /// Tops up the batches that are out. Each comes with its modelled `seconds`, and the number of
    /// `workers` that have memory for its level.
    pub fn take(&mut self, workers: usize) -> Result<Array> {
        let (taken, sampler) = (Array::new(), self.executor.sampler());
        while self.ledger.outstanding.len() < BATCHES_PER_WORKER * workers {
            let levels: Vec<u32> =
                self.ledger.outstanding.iter().map(|batch| batch.level).collect();
            let has_room = |level: u32| {
                let batches = levels.iter().filter(|&&other| other == level).count();
                batches / BATCHES_PER_WORKER < sampler.max_parallel(level)
            };
            let Some(batch) = self.ledger.next_batch(&has_room) else { break };
            let entry = Object::new();
            set(&entry, "bytes", &Uint8Array::from(&encode(&batch)?[..]));
            set(&entry, "seconds", &self.seconds(&batch).into());
            set(&entry, "workers", &sampler.max_parallel(batch.level).into());
            taken.push(&entry);
        }
        Ok(taken)
    }
}

#[wasm_bindgen]
pub struct BatchRunner(Arc<dyn Sampler>);

#[wasm_bindgen]
impl BatchRunner {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &[u8]) -> Result<Self> {
        Ok(Self(subject_of(read_scenario(source)?)?.sampler()))
    }

    /// Takes a batch and gives its result, both encoded by postcard.
    pub fn evaluate(&self, batch: &[u8]) -> Result<Vec<u8>> {
        encode(&self.0.evaluate(&decode(batch)?, None)?)
    }
}
