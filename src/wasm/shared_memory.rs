//! The back end for isolated pages: a job runs on rayon's threads.

use super::job::Job;
use crate::error::Result;
use std::time::Duration;
use wasm_bindgen::prelude::*;
#[expect(unused_imports, reason = "linking it exports initThreadPool")]
use wasm_bindgen_rayon::init_thread_pool;

#[wasm_bindgen]
impl Job {
    /// Works on the rayon pool for about this long.
    pub fn advance(&mut self, milliseconds: u32) -> Result<bool> {
        self.executor.advance(&mut self.ledger, Duration::from_millis(milliseconds.into()))
    }
}
