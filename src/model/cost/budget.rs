//! What a level costs in time and memory, worked out before anything is built.
//!
//! The constants are rounded from the stage benchmark. Only their ratios steer an estimate, and
//! they are the same everywhere, so that a seed gives the same sample counts on every machine. They
//! also choose the level on which directions are probed, so a change here may change samples.

use crate::estimator::{Settings, Target};
use crate::flow::five_point_grid;
use crate::mesh::Mesh;
use crate::model::inputs::soil::SoilModel;
use crate::model::{Quantity, Question};
use crate::problem::{Generator, Problem, TransportSetup};
use crate::transport::{LONG_STEP_SOLVES, Scheme, Velocity};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, Ordering};

const MIB: f64 = (1 << 20) as f64;
/// The most that a run in a browser may use; also the largest size of its shared memory.
const BROWSER_BYTES: f64 = 1024.0 * MIB;
/// What this device allows of that, as the page tells each worker.
pub static DEVICE_MEBIBYTES: AtomicU32 = AtomicU32::new(u32::MAX);
const NATIVE_BYTES: f64 = 6144.0 * MIB;
/// The bias test adds no level whose single solve is modelled to take longer.
const SLOWEST_AUTOMATIC_SECONDS: f64 = 10.0;
const NANOSECONDS_PER_SAMPLE: f64 = 1500.0;
/// For each pixel of a capture map, and each cell across the domain.
const NANOSECONDS_A_PATH: f64 = 10.0;
/// Cells are numbered in 30 bits.
const MAX_CELLS: f64 = (1 << 30) as f64;
/// Long steps take so many solves while a plume moves by its own standard deviation. On finer
/// levels they take the geometric mean of that and the stated steps, which is order 2.5 in h.
const SOLVES_A_WIDTH: f64 = 1.2;
const FEWEST_RESOLVING_SOLVES: f64 = 10.0;

/// Each figure is for level 0.
pub struct Budget {
    cells: f64,
    steps: f64,
    /// For the field and the flow: per sample, and per cell.
    flow_nanoseconds: [f64; 2],
    /// The direct solver's, per cell and square root of the number of cells.
    front_nanoseconds: f64,
    /// The number of boreholes, if they are read off the pixels.
    many_boreholes: f64,
    /// Per cell, and per cell and step.
    transport_nanoseconds: [f64; 2],
    /// With dispersion the two costs above grow with the mesh, as a direct solver's do.
    disperses: bool,
    /// If the steps are long: the solves that resolve the plume's passage.
    resolving_solves: Option<f64>,
    /// Each window takes two long steps more.
    windows: f64,
    /// Whether a quantity needs the transport, and not just a map.
    prices_transport: bool,
    /// The paths that a capture map follows, and whether the tolerance is for a map.
    paths: f64,
    prices_maps: bool,
    bytes_per_cell: f64,
    /// For the outflow, and for the reading at each site.
    bytes_per_step: f64,
    total_bytes: f64,
}

impl Budget {
    pub fn new(
        problem: &Problem,
        question: &Question,
        settings: &Settings,
        mesh: &Mesh,
        soil: &SoilModel,
        transports: bool,
    ) -> Self {
        let cells = mesh.cell_count() as f64;
        let structured = five_point_grid(mesh, problem.permeability.tensor()).is_some();
        let (mut per_cell, mut bytes_per_cell) =
            if structured { (42.0, 170.0) } else { (80.0, 900.0) };
        if problem.permeability.may_be_rough() {
            // The algebraic cycle may be needed.
            bytes_per_cell += 200.0;
        }
        if problem.permeability.raster().is_some() || !problem.permeability.strokes.is_empty() {
            // Each cell may have a tensor of its own.
            bytes_per_cell += 48.0;
        }
        let (mut per_sample, mut many_boreholes) = (NANOSECONDS_PER_SAMPLE, 0.0);
        if let Some(random) = &soil.random
            && let Generator::Kraichnan { modes } = random.kind
        {
            let pixels = random.grid.pixel_count() as f64;
            per_sample += 500.0 * modes as f64;
            per_cell += 0.5 * modes as f64 * pixels / cells;
            bytes_per_cell += 8.0 * pixels / cells;
        } else if let Some(random) = &soil.random {
            // The embedding's padding hardly depends on the level, so a small one tells.
            let level =
                (0..).find(|&level| random.grid.refined(level).pixel_count() >= 256).unwrap_or(0);
            let pixels = random.grid.pixel_count() as f64;
            let noise = match pixels {
                ..=65_536.0 => {
                    random.generator(level).dimension() as f64 / f64::from(1 << (2 * level))
                }
                _ => 8.0 * pixels,
            };
            // Many boreholes take two more transforms, and a few take a vector each.
            many_boreholes = random.many_boreholes() as f64;
            let (transforms, vectors) = match random.boreholes() as f64 {
                0.0 => (1.0, 0.0),
                _ if many_boreholes > 0.0 => (3.0, 4.0),
                few => (1.0, few),
            };
            per_cell += (11.0 * transforms + 0.5 * vectors) * noise / cells;
            bytes_per_cell +=
                if vectors > 0.0 { 8.0 * (vectors + 2.0) * noise / cells } else { 0.0 };
            bytes_per_cell += (8.0 * pixels + 16.0 * (noise * pixels).sqrt() + 2.0 * noise) / cells;
        }
        if question.quantities().any(|quantity| matches!(quantity, Quantity::CaptureArea { .. })) {
            per_cell += 30.0;
        }
        let setup = &problem.transport;
        let mut transport_nanoseconds = [0.0; 2];
        let disperses = transports && setup.disperses();
        if disperses {
            transport_nanoseconds = [200.0, 10.0];
            bytes_per_cell += 800.0;
        } else if transports {
            let nodes = [1.0, 3.0, 6.0, 10.0][setup.degree];
            let per_step = match setup.scheme {
                Scheme::Rk4 => [250.0, 800.0, 2500.0, 9000.0],
                Scheme::ImplicitMidpoint | Scheme::ImplicitEuler => [1.2, 1.3, 3.5, 6.0],
            };
            transport_nanoseconds =
                [[60.0, 100.0, 300.0, 1000.0], per_step].map(|by_degree| by_degree[setup.degree]);
            bytes_per_cell += 40.0 + 24.0 * nodes;
            if setup.velocity == Velocity::Smooth {
                transport_nanoseconds[0] += 10.0;
                bytes_per_cell += 36.0;
            }
            if question.has_cutoff(problem) && soil.random.is_some() {
                transport_nanoseconds[1] *= 0.5;
            }
            if setup.limiter {
                transport_nanoseconds[0] += 100.0 * nodes;
                transport_nanoseconds[1] += [8.0, 14.0, 40.0, 90.0][setup.degree];
                bytes_per_cell += 24.0 + 24.0 * nodes;
            }
            // Runge–Kutta, the limiter, and flows that may have cycles keep a matrix for each cell.
            if setup.scheme.is_explicit()
                || setup.limiter
                || !structured
                || !problem.flow.loads(mesh).supplies.is_empty()
            {
                bytes_per_cell += 8.0 * nodes * (nodes + 3.0) + 80.0;
            }
            if question.outputs.map.is_some() {
                bytes_per_cell += 40.0 * nodes;
            }
        }
        let steps = if transports { setup.steps as f64 } else { 0.0 };
        Self {
            cells,
            steps,
            flow_nanoseconds: [per_sample, per_cell],
            front_nanoseconds: if structured { 0.0 } else { 0.7 },
            many_boreholes,
            transport_nanoseconds,
            disperses,
            resolving_solves: setup.takes_long_steps().then(|| resolving_solves(setup, mesh)),
            windows: problem.entering_concentrations().len() as f64,
            prices_transport: question.quantities().any(Quantity::needs_transport),
            paths: question
                .outputs
                .capture_map
                .map_or(0.0, |map| (map.pixels[0] * map.pixels[1]) as f64),
            prices_maps: settings.target == Target::Map && question.outputs.map.is_none(),
            bytes_per_cell,
            bytes_per_step: 8.0 * (1 + question.sites().len()) as f64,
            total_bytes: total_bytes(),
        }
    }

    fn cells(&self, level: u32) -> f64 {
        self.cells * libm::exp2(2.0 * f64::from(level))
    }

    fn steps(&self, level: u32) -> f64 {
        self.steps * libm::exp2(f64::from(level))
    }

    /// The number of long steps, if they are taken. Each level has more than the one below, so
    /// that their error shows in the corrections.
    pub fn long_steps(&self, level: u32) -> Option<f64> {
        let stated = self.steps(level);
        let solves = stated.min((stated * self.resolving_solves?).sqrt());
        Some((solves / LONG_STEP_SOLVES as f64).ceil().max(f64::from(level.max(1))))
    }

    pub fn flow_seconds(&self, level: u32) -> f64 {
        let ([per_sample, per_cell], cells) = (self.flow_nanoseconds, self.cells(level));
        let per_sample =
            per_sample + 50.0 * self.many_boreholes + 0.5 * self.readings(level).powi(2);
        1e-9 * (per_sample + cells * (per_cell + self.front_nanoseconds * cells.sqrt()))
    }

    /// On coarse levels those in one pixel count as one.
    fn readings(&self, level: u32) -> f64 {
        let cells = self.cells(level);
        if cells < self.many_boreholes { 0.5 * cells } else { self.many_boreholes }
    }

    /// All that a sample takes, if each of its time steps is so many times the usual work.
    pub fn duration(&self, level: u32, step_factor: f64) -> f64 {
        let [per_cell, per_step] = self.transport_nanoseconds;
        let solves =
            self.long_steps(level).map(|steps| LONG_STEP_SOLVES as f64 * (steps + self.windows));
        let growth = if self.disperses { 1.0 + self.cells(level).sqrt() / 250.0 } else { 1.0 };
        let per_cell =
            growth * (per_cell + step_factor * per_step * solves.unwrap_or(self.steps(level)));
        let tracking = self.paths * NANOSECONDS_A_PATH * self.cells(level).sqrt();
        self.flow_seconds(level) + 1e-9 * self.cells(level) * per_cell + 1e-9 * tracking
    }

    /// What samples are allocated by. It leaves out transport for a map alone, so that asking for
    /// one does not change the estimate.
    pub fn cost(&self, level: u32) -> f64 {
        if self.prices_transport || self.prices_maps {
            self.duration(level, 1.0)
        } else {
            self.flow_seconds(level)
        }
    }

    /// One worker's memory.
    fn bytes(&self, level: u32, paired: bool) -> f64 {
        (self.cells(level) * self.bytes_per_cell + self.bytes_per_step * self.steps(level))
            * if paired { 1.25 } else { 1.0 }
            + 8.0 * self.readings(level).powi(2)
    }

    /// One sample may take half of the memory, which leaves the rest to the coarser levels.
    pub fn admit(&self, level: u32, paired: bool) -> Result<(), String> {
        let fits = |level: u32| {
            self.bytes(level, paired) <= 0.5 * self.total_bytes && self.cells(level) < MAX_CELLS
        };
        if fits(level) {
            return Ok(());
        }
        let remedy = match (0..32).rev().find(|&level| fits(level)) {
            Some(finest) => format!("the finest level that fits is {finest}"),
            None => "use a smaller mesh".into(),
        };
        Err(format!(
            "level {level} is too large for memory, where a sample may take {:.0} MiB; {remedy}",
            0.5 * self.total_bytes / MIB
        ))
    }

    /// The workers on one level may take a sixth of the memory between them, or a third if that
    /// lets a second one in. Several levels hold their memory at once.
    pub fn max_parallel(&self, level: u32) -> usize {
        let third = self.total_bytes / 3.0 / self.bytes(level, true);
        (0.5 * third).max(third.min(2.0)).clamp(1.0, 1e6) as usize
    }

    /// From the first level that shows the soil's structure, to the last that a browser can run.
    pub fn automatic_levels(&self, soil: &SoilModel) -> RangeInclusive<u32> {
        let limit = 0.5 * self.total_bytes.min(BROWSER_BYTES);
        let affordable = |&level: &u32| {
            self.bytes(level, true) <= limit
                && self.duration(level, 1.0) <= SLOWEST_AUTOMATIC_SECONDS
        };
        let last = (1..32).take_while(affordable).last().unwrap_or(0);
        // A random soil starts coarse, and the pilot run moves it up. A fixed one has none.
        let (least_cells, per_feature, most_cells) =
            if soil.random.is_some() { (32.0, 0.5, 2048.0) } else { (512.0, 0.99, 32_768.0) };
        let useful = |&level: &u32| {
            let resolved = soil.cells_per_feature() * libm::exp2(f64::from(level)) >= per_feature;
            self.cells(level) >= least_cells && (resolved || self.cells(level) >= most_cells)
        };
        (0..last).find(useful).unwrap_or(last)..=last
    }
}

/// The steps are chosen to carry the plume two thirds of a cell each, which tells how far it goes.
fn resolving_solves(setup: &TransportSetup, mesh: &Mesh) -> f64 {
    let cell = (2.0 * mesh.area() / mesh.cell_count() as f64).sqrt();
    let distance = setup.steps as f64 * cell / 1.5;
    (SOLVES_A_WIDTH * distance / setup.spread(distance, setup.end_time)[0])
        .max(FEWEST_RESOLVING_SOLVES)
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
