//! Heat conduction under an ε-correlated random boundary flux, by computation and by simulation.
//! Section and equation numbers are those of A. Kandler, J. vom Scheidt and R. Unger (Chemnitz).

mod flux;
mod lyapunov;
mod moving_average;
mod plate;
mod report;
mod series;
mod settings;
mod simulation;
#[cfg(test)]
mod tests;

pub use settings::SETTINGS;

use super::Study;
use super::cache::Cache;
use super::image::Image;
use crate::error::Result;
use crate::estimator::{Draw, Moments};
use crate::execution::now;
use crate::input::Reader;
use flux::{Flux, mean_over};
use lyapunov::Modes;
use plate::PlateMesh;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use settings::Settings;
use simulation::{LANES, Simulator, State};
use std::ops::Range;

const SAMPLES_PER_TASK: u64 = 5 * LANES as u64;
/// The correlation in time is taken every so many steps.
const LAG_STRIDE: usize = 6;

#[derive(Serialize)]
pub struct RandomFlux {
    #[serde(flatten)]
    settings: Settings,
    #[serde(skip)]
    pictures: bool,
    #[serde(skip)]
    simulator: Cache<(), Simulator>,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    Simulate(Range<u64>),
    Compute,
}

/// Statistics on the centre line, where the reference point is the first at a trusted depth.
#[derive(Clone, Serialize, Deserialize)]
pub struct CentreLine<T> {
    /// For the temperature at each depth...
    variances: Vec<T>,
    /// ...with that at the reference point, and for the reference point's with its own past.
    by_depth: Vec<T>,
    by_lag: Vec<T>,
    seconds: f64,
}

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    /// With the first sample's flux and temperature.
    Simulated(CentreLine<Moments>, Option<[Image; 2]>),
    /// Variances, correlations, and the series's variances.
    Computed(CentreLine<f64>, Vec<Option<f64>>),
}

impl RandomFlux {
    fn mesh(&self) -> PlateMesh {
        PlateMesh::new(&self.settings.plate, self.settings.cells, self.settings.finest_cell())
    }

    fn reference_row(&self, mesh: &PlateMesh) -> usize {
        let depth = self.settings.trusted_depth().min(0.5 * self.settings.plate.height);
        mesh.depths.partition_point(|&other| other < depth)
    }

    /// The time from the end of each step to the end of all, from the last step backwards.
    fn step_lags(&self) -> Vec<f64> {
        let stretches = simulation::stretches(self.settings.time, self.settings.correlation_time);
        let steps = stretches.into_iter().flat_map(|(step, count)| vec![step; count]);
        steps.scan(0.0, |lag, step| Some(std::mem::replace(lag, *lag + step))).collect()
    }

    fn lags(&self) -> Vec<f64> {
        self.step_lags().into_iter().step_by(LAG_STRIDE).collect()
    }

    fn compute(&self, mesh: &PlateMesh, flux: &Flux) -> Result<Outcome> {
        let (Settings { plate, time, .. }, start) = (&self.settings, now());
        let strength = flux.intensity() * plate.diffusivity.powi(2);
        let (modes, row) = (Modes::new(mesh, strength)?, self.reference_row(mesh));
        let line: Vec<usize> = (0..mesh.depths.len()).map(|row| mesh.centre(row)).collect();
        let covariance = modes.covariance(&line, *time, 0.0);
        let variances: Vec<f64> =
            covariance.diagonal().iter().map(|variance| variance.max(0.0)).collect();
        let by_depth =
            (0..line.len()).map(|k| covariance[(k, row)] / (variances[k] * variances[row]).sqrt());
        let at_reference = |time: f64, lag: f64| modes.covariance(&[line[row]], time, lag)[0];
        let lagged = |lag: f64| {
            at_reference(*time, lag) / (at_reference(time - lag, 0.0) * variances[row]).sqrt()
        };
        let (by_depth, by_lag) =
            (by_depth.collect(), self.lags().into_iter().map(lagged).collect());
        let computed = CentreLine { variances, by_depth, by_lag, seconds: now() - start };
        let exact = |&depth: &f64| {
            (depth > 0.0).then(|| strength * series::unit_variance(plate, *time, depth))
        };
        Ok(Outcome::Computed(computed, mesh.depths.iter().map(exact).collect()))
    }

    fn simulate(&self, mesh: &PlateMesh, flux: &Flux, samples: Range<u64>) -> Result<Outcome> {
        let (Settings { plate, time, correlation_time, .. }, start) = (&self.settings, now());
        let simulator = self
            .simulator
            .get((), || Simulator::new(mesh, plate.diffusivity, *time, *correlation_time))?;
        let (reference, mut images) = (mesh.centre(self.reference_row(mesh)), None);
        let [variances, by_depth, by_lag] =
            [mesh.depths.len(), mesh.depths.len(), self.lags().len()]
                .map(|count| vec![Moments::default(); count]);
        let mut line = CentreLine { variances, by_depth, by_lag, seconds: 0.0 };
        for first in samples.clone().step_by(LANES) {
            let (group, mut history) = (first..samples.end.min(first + LANES as u64), Vec::new());
            let u = simulator.run(mesh, flux, group.clone().map(|k| self.draw(k)), |u| {
                history.push(u[reference])
            });
            for lane in 0..group.count() {
                for row in 0..mesh.depths.len() {
                    line.variances[row].add(u[mesh.centre(row)][lane], 0.0);
                    line.by_depth[row].add(u[mesh.centre(row)][lane], u[reference][lane]);
                }
                let past = history.iter().rev().step_by(LAG_STRIDE);
                line.by_lag
                    .iter_mut()
                    .zip(past)
                    .for_each(|(pair, then)| pair.add(then[lane], u[reference][lane]));
            }
            if self.pictures && first == 0 {
                images = Some(self.images(mesh, flux, &u));
            }
        }
        line.seconds = now() - start;
        Ok(Outcome::Simulated(line, images))
    }

    fn draw(&self, sample: u64) -> Draw {
        Draw::new(self.settings.seed, 0, sample, false)
    }

    /// The time and the stretch of surface that the flux's picture shows.
    fn flux_window(&self) -> [[f64; 2]; 2] {
        let Settings { plate, time, correlation_time, correlation_length, .. } = self.settings;
        let reach = plate.half_width.min(12.0 * correlation_length);
        [[(time - 10.0 * correlation_time).max(0.0), time], [-reach, reach]]
    }

    /// The first sample's flux, with time running up, and its temperature, with the surface on top.
    fn images(&self, mesh: &PlateMesh, flux: &Flux, u: &State) -> [Image; 2] {
        const SHAPE: [usize; 2] = [240, 96];
        let pixels = |[start, end]: [f64; 2], count: usize| {
            let edge = |k: usize| start + (end - start) * k as f64 / count as f64;
            (0..count).map(|k| mean_over(edge(k), edge(k + 1))).collect::<Vec<_>>()
        };
        let ([when, across], plate) = (self.flux_window(), self.settings.plate);
        let means =
            flux.integrals(self.draw(0), &pixels(when, SHAPE[1]), &pixels(across, SHAPE[0]));
        let first: Vec<f64> = u.iter().map(|lanes| lanes[0]).collect();
        let temperature = |i: usize, j: usize| {
            let [x, y] =
                [(i, SHAPE[0]), (j, SHAPE[1])].map(|(k, count)| (k as f64 + 0.5) / count as f64);
            mesh.interpolate(&first, (2.0 * x - 1.0) * plate.half_width, (1.0 - y) * plate.height)
        };
        [Image::new(SHAPE, |i, j| means[j][i]), Image::new(SHAPE, temperature)]
    }
}

impl Study for RandomFlux {
    type Task = Task;
    type Outcome = Outcome;

    fn read(json: &Reader, pictures: bool) -> Self {
        Self { settings: Settings::read(json), pictures, simulator: Cache::default() }
    }

    fn check(&self) -> Result<()> {
        self.settings.flux().map(drop)
    }

    fn next_round(&self, done: &[Outcome]) -> Vec<Task> {
        if !done.is_empty() {
            return Vec::new();
        }
        let (count, step) = (self.settings.samples, SAMPLES_PER_TASK);
        let firsts = (0..count).step_by(step as usize);
        let mut tasks: Vec<Task> =
            firsts.map(|first| Task::Simulate(first..count.min(first + step))).collect();
        // Second, so that a page has a realisation to show while it waits.
        tasks.insert(1, Task::Compute);
        tasks
    }

    fn work(&self, task: Task) -> Result<Outcome> {
        let (mesh, flux) = (self.mesh(), self.settings.flux()?);
        match task {
            Task::Simulate(samples) => self.simulate(&mesh, &flux, samples),
            Task::Compute => self.compute(&mesh, &flux),
        }
    }

    fn report(&self, done: &[Outcome]) -> Value {
        report::report(self, done)
    }
}
