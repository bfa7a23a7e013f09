//! What is written down as the transport runs.

use super::TransportProblem;

/// A concentration that is watched: a weighted sum of the nodal values of a few cells.
#[derive(Clone, Debug)]
pub struct Gauge(pub Vec<(usize, Vec<f64>)>);

impl Gauge {
    /// `value` gives that of a cell's node.
    pub fn read_with(&self, value: &dyn Fn(usize, usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for (cell, weights) in &self.0 {
            weights.iter().enumerate().for_each(|(a, weight)| sum += weight * value(*cell, a));
        }
        sum
    }

    pub fn read(&self, nodal: &[f64]) -> f64 {
        let nodes = self.0.first().map_or(0, |(_, weights)| weights.len());
        self.read_with(&|cell, a| nodal[cell * nodes + a])
    }
}

pub struct Record {
    /// The mass that left in each step, through the boundary or a sink.
    pub outflow: Vec<f64>,
    /// The mass that has decayed so far.
    pub decayed: f64,
    /// For each gauge, its reading in the middle of each step.
    pub readings: Vec<Vec<f64>>,
}

impl Record {
    pub fn new(problem: &TransportProblem) -> Self {
        let outflow = vec![0.0; problem.steps];
        Self { readings: vec![outflow.clone(); problem.gauges.len()], outflow, decayed: 0.0 }
    }

    pub fn clear(&mut self) {
        self.readings.iter_mut().chain([&mut self.outflow]).for_each(|series| series.fill(0.0));
        self.decayed = 0.0;
    }

    /// Books a time `dt` within a step, in which the mean state was `stage` and this mass `left`.
    pub fn book(
        &mut self,
        problem: &TransportProblem,
        step: usize,
        dt: f64,
        stage: &[f64],
        left: f64,
    ) {
        self.outflow[step] += left;
        if problem.decay > 0.0 {
            self.decayed += dt * problem.decay * problem.mass(stage);
        }
        for (gauge, readings) in problem.gauges.iter().zip(&mut self.readings) {
            readings[step] += dt / problem.time_step * gauge.read(stage);
        }
    }
}
