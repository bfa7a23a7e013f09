//! The memory of one sample, and how many fit.

use super::workload::{Noise, Workload};
use crate::error::{Error, Result};
use crate::model::inputs::{Needs, Setting};
use crate::transport::Velocity;
use std::sync::atomic::{AtomicU32, Ordering};

const MIB: f64 = (1 << 20) as f64;
/// The most that a run in a browser may use; also the largest size of its shared memory.
pub const BROWSER_BYTES: f64 = 1024.0 * MIB;
/// What this device allows of that, as the page tells each worker.
pub static DEVICE_MEBIBYTES: AtomicU32 = AtomicU32::new(u32::MAX);
const NATIVE_BYTES: f64 = 6144.0 * MIB;
/// Cells are numbered in 30 bits.
const MAX_CELLS: f64 = (1 << 30) as f64;

pub struct Memory {
    workload: Workload,
    bytes_per_cell: f64,
    /// For the outflow, and for the reading at each site.
    bytes_per_step: f64,
    total_bytes: f64,
}

impl Memory {
    pub fn new(setting: &Setting, needs: &Needs) -> Self {
        let workload = Workload::new(setting, needs);
        let transport = if needs.transport { of_transport(setting, &workload, needs) } else { 0.0 };
        Self {
            workload,
            bytes_per_cell: of_flow(setting, &workload) + transport,
            bytes_per_step: 8.0 * (1 + needs.sites.len()) as f64,
            total_bytes: total_bytes(),
        }
    }

    /// One worker's memory.
    fn bytes(&self, level: u32, paired: bool) -> f64 {
        (self.workload.cells_on(level) * self.bytes_per_cell
            + self.bytes_per_step * self.workload.steps_on(level))
            * if paired { 1.25 } else { 1.0 }
            + 8.0 * self.workload.readings_on(level).powi(2)
    }

    /// Refuses a level that does not fit, before any memory is taken; the error blames `field`.
    /// One sample may take half of the memory, which leaves the rest to the coarser levels.
    pub fn admit(&self, field: &str, level: u32, paired: bool) -> Result<()> {
        let fits = |level: u32| {
            self.bytes(level, paired) <= 0.5 * self.total_bytes
                && self.workload.cells_on(level) < MAX_CELLS
        };
        if fits(level) {
            return Ok(());
        }
        let remedy = match (0..32).rev().find(|&level| fits(level)) {
            Some(finest) => format!("the finest level that fits is {finest}"),
            None => "use a smaller mesh".into(),
        };
        Err(Error::in_field(
            field,
            format!(
                "level {level} is too large for memory, where a sample may take {:.0} MiB; \
                 {remedy}",
                0.5 * self.total_bytes / MIB
            ),
        ))
    }

    /// The workers on one level may take a sixth of the memory between them, or a third if that
    /// lets a second one in. Several levels hold their memory at once.
    pub fn max_parallel(&self, level: u32) -> usize {
        let third = self.total_bytes / 3.0 / self.bytes(level, true);
        (0.5 * third).max(third.min(2.0)).clamp(1.0, 1e6) as usize
    }

    /// Whether a browser could take the level too.
    pub fn fits_a_browser(&self, level: u32) -> bool {
        self.bytes(level, true) <= 0.5 * self.total_bytes.min(BROWSER_BYTES)
    }
}

/// Bytes for each cell, with those of the random field.
fn of_flow(setting: &Setting, workload: &Workload) -> f64 {
    let soil = &setting.problem.permeability;
    let mut bytes = if workload.is_structured { 170.0 } else { 900.0 };
    if soil.may_be_rough() {
        // The algebraic cycle may be needed.
        bytes += 200.0;
    }
    if soil.raster().is_some() || !soil.strokes.is_empty() {
        // Each cell may have a tensor of its own.
        bytes += 48.0;
    }
    let noise = match workload.noise {
        Noise::None => 0.0,
        Noise::Modes { pixels, .. } => 8.0 * pixels,
        Noise::Embedding { normals, pixels, vectors, .. } => {
            let conditioning = if vectors > 0.0 { 8.0 * (vectors + 2.0) * normals } else { 0.0 };
            conditioning + 8.0 * pixels + 16.0 * (normals * pixels).sqrt() + 2.0 * normals
        }
    };
    bytes + noise / workload.cells
}

fn of_transport(
    Setting { problem, mesh, .. }: &Setting,
    workload: &Workload,
    needs: &Needs,
) -> f64 {
    let (setup, nodes) = (&problem.transport, workload.nodes_a_cell);
    if setup.disperses() {
        return 800.0;
    }
    // Runge–Kutta, the limiter, and flows that may have cycles keep a matrix for each cell.
    let may_circle = !(workload.is_structured && problem.flow.loads(mesh).supplies.is_empty());
    let extras = [
        (setup.velocity == Velocity::Smooth, 36.0),
        (setup.limiter, 24.0 + 24.0 * nodes),
        (
            setup.scheme.is_explicit() || setup.limiter || may_circle,
            8.0 * nodes * (nodes + 3.0) + 80.0,
        ),
        (needs.pixel_means, 40.0 * nodes),
    ];
    40.0 + 24.0 * nodes + extras.iter().filter(|extra| extra.0).map(|extra| extra.1).sum::<f64>()
}

/// `SEEPAGE_MEMORY_MIB` overrides the native default.
fn total_bytes() -> f64 {
    if cfg!(target_arch = "wasm32") {
        return BROWSER_BYTES.min(f64::from(DEVICE_MEBIBYTES.load(Ordering::Relaxed)) * MIB);
    }
    let setting =
        std::env::var("SEEPAGE_MEMORY_MIB").ok().and_then(|text| text.trim().parse::<u32>().ok());
    setting.map_or(NATIVE_BYTES, |mebibytes| f64::from(mebibytes) * MIB)
}
