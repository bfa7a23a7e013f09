//! Runs the stages of a sample one at a time, for benchmarks.
#![allow(missing_docs, reason = "exported for the benchmarks only")]

use crate::error::Result;
use crate::estimator::Model;
use crate::linalg::{BLACK, FivePoint, RED};
use crate::model::{SeepageModel, Workspace};
use crate::scenario::Scenario;
use crate::simd::vectorised;
use serde::Serialize;

pub struct Profiler {
    model: SeepageModel,
    level: u32,
    workspace: Workspace,
    outputs: Vec<f64>,
}

/// Means per sample.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct StageSeconds {
    pub field: f64,
    pub flow: f64,
    pub transport: f64,
    pub iterations: f64,
}

impl Profiler {
    pub fn new(scenario: &Scenario, level: u32) -> Result<Self> {
        let model = scenario.model()?;
        let outputs = model.layout.zeros();
        Ok(Self { workspace: model.workspace(level, false)?, model, level, outputs })
    }

    pub fn field(&mut self, index: u64) -> Result<()> {
        let (Workspace { noise, fine, .. }, mut draw) =
            (&mut self.workspace, self.model.draw(self.level, index));
        noise.iter_mut().for_each(|noise| _ = noise.sample(&mut draw));
        fine.take(noise.as_ref())
    }

    /// Returns the iteration count.
    pub fn flow(&mut self) -> Result<u32> {
        self.workspace.fine.solve_flow().map(|()| self.workspace.fine.fields().flow.iterations)
    }

    /// The latest flow solve's matrix, load and grid, if it was on a rectangle.
    pub(crate) fn five_point_system(&self) -> Option<crate::flow::System> {
        self.workspace.fine.solver.flow.five_point_system()
    }

    /// Returns the quantity.
    pub fn transport(&mut self) -> Result<f64> {
        self.workspace.fine.solve_transport(1, |_, _| {})?;
        self.workspace.fine.measure(&mut self.outputs).map(|()| self.outputs[0])
    }

    /// Times samples `0..count`. A browser's clock ticks more slowly than a stage lasts, but the
    /// ticks fall in each stage in proportion to its length, so the means are still right.
    pub fn measure(&mut self, count: u64, now: fn() -> f64) -> Result<StageSeconds> {
        let (mut means, share) = (StageSeconds::default(), 1.0 / count as f64);
        let mut last = now();
        let mut lap = || {
            let start = std::mem::replace(&mut last, now());
            (last - start) * share
        };
        for index in 0..count {
            self.field(index)?;
            means.field += lap();
            means.iterations += f64::from(self.flow()?) * share;
            means.flow += lap();
            self.transport()?;
            means.transport += lap();
        }
        Ok(means)
    }
}

/// The seconds that the smoother takes for each point that it updates, on an `n` × `n` grid.
pub fn smoother_seconds(n: usize, cycles: usize, now: fn() -> f64) -> f64 {
    let mut matrix = FivePoint::zero([n; 2], vec![0..n; n]);
    matrix
        .transmissibilities
        .iter_mut()
        .chain(&mut matrix.boundary_transmissibilities)
        .for_each(|values| values.fill(1.0));
    matrix.update_diagonal();
    let (b, mut x) = (vec![1.0; matrix.len()], vec![0.0; matrix.len()]);
    let ((red, black), start) = (matrix.colours(&mut x), now());
    for _ in 0..cycles {
        vectorised!(simd => matrix.pipeline(4, #[inline(always)] |pass, points| match pass % 2 {
            0 => matrix.relax(simd, (BLACK, points), &b, red, black),
            _ => matrix.relax(simd, (RED, points), &b, black, red),
        }));
    }
    std::hint::black_box(red);
    (now() - start) / (2 * n * n * cycles) as f64
}
