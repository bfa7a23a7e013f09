//! How a run's memory is shared between the sums of its curves and maps, and its samples.

use super::memory::{MIB, Memory};
use crate::error::{Error, Result};
use crate::estimator::{DETAIL_BYTES, LEVEL_COUNT};
use std::sync::atomic::{AtomicU32, Ordering};

/// The most that a run in a browser may use; also the largest size of its shared memory.
pub const BROWSER_BYTES: f64 = 1024.0 * MIB;
/// What this device allows, as the page tells each worker and the command finds out; or zero.
pub static DEVICE_MEBIBYTES: AtomicU32 = AtomicU32::new(0);
const NATIVE_BYTES: f64 = 6144.0 * MIB;

/// So many batches' sums are always allowed for.
const FEWEST_BATCHES: f64 = 3.0;
/// For each detail, while a result is worked out and written.
const REPORT_BYTES: f64 = 500.0;
/// A run has at least so many levels.
const FEWEST_LEVELS: u32 = 3;

/// `SEEPAGE_MEMORY_MIB` comes before what a machine has.
fn stated_bytes() -> Option<f64> {
    let setting =
        std::env::var("SEEPAGE_MEMORY_MIB").ok().and_then(|text| text.trim().parse().ok());
    let device = Some(DEVICE_MEBIBYTES.load(Ordering::Relaxed)).filter(|&device| device > 0);
    setting.or(device).map(|mebibytes: u32| f64::from(mebibytes) * MIB)
}

pub fn total_bytes() -> f64 {
    match cfg!(target_arch = "wasm32") {
        true => stated_bytes().map_or(BROWSER_BYTES, |stated| stated.min(BROWSER_BYTES)),
        false => stated_bytes().unwrap_or(NATIVE_BYTES),
    }
}

pub struct Budget<'a> {
    pub sample: &'a Memory,
    pub details: usize,
    pub coarsest_level: u32,
}

impl Budget<'_> {
    fn of_one_level(&self) -> f64 {
        (self.details * DETAIL_BYTES) as f64
    }

    /// Each level up to this one has its sums, and their copy in a checkpoint.
    fn of_outputs(&self, level: u32) -> f64 {
        let levels = (level + 1).saturating_sub(self.coarsest_level).max(FEWEST_LEVELS);
        (2.0 * f64::from(levels) + FEWEST_BATCHES) * self.of_one_level()
            + REPORT_BYTES * self.details as f64
    }

    fn for_samples(&self, level: u32) -> f64 {
        self.sample.total_bytes - self.of_outputs(level)
    }

    /// Refuses a run up to this level before any memory is taken. If the level would fit but for
    /// the maps, the error blames those, and otherwise `field`.
    pub fn admit(&self, field: &str, level: u32, paired: bool) -> Result<()> {
        self.sample.admit(field, level, paired)?;
        if self.sample.fits(level, paired, self.for_samples(level)) {
            return Ok(());
        }
        let why = format!(
            "the curves and maps would take {:.0} MiB, with their batches and checkpoints, and \
             leave too little of the {:.0} MiB of memory; ask for fewer pixels, maps or levels",
            self.of_outputs(level) / MIB,
            self.sample.total_bytes / MIB
        );
        Err(Error::in_field("outputs", why))
    }

    pub fn last_level(&self) -> u32 {
        self.last_level_within(self.sample.total_bytes)
    }

    /// The last that the bias test adds by itself. Where nobody has said what the machine has, that
    /// is a browser's.
    pub fn last_automatic_level(&self) -> u32 {
        self.last_level_within(stated_bytes().unwrap_or(BROWSER_BYTES))
    }

    fn last_level_within(&self, bytes: f64) -> u32 {
        let fits = |&level: &u32| self.sample.fits(level, true, self.for_samples(level).min(bytes));
        (1..LEVEL_COUNT).take_while(fits).last().unwrap_or(0)
    }

    /// The workers on one level may take a sixth of the samples' memory between them, or a third if
    /// that lets a second one in. Several levels hold their memory at once.
    pub fn max_parallel(&self, level: u32) -> usize {
        let third = self.for_samples(level) / 3.0 / self.sample.bytes(level, true);
        (0.5 * third).max(third.min(2.0)).clamp(1.0, 1e6) as usize
    }

    /// Further batches may take another sixth.
    pub fn max_batches(&self) -> u64 {
        let further = self.for_samples(self.last_level()) / 6.0 / self.of_one_level();
        (FEWEST_BATCHES + further.max(0.0)) as u64
    }
}
