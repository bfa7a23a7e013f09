//! The concentration at a site, and what is read off its course in time.

use crate::transport::{Transport, TransportProblem};

/// One gauge's readings: at the start, in the middle of each step, and at the end.
pub struct Course<'a> {
    first: f64,
    middles: &'a [f64],
    pub last: f64,
    time_step: f64,
}

impl<'a> Course<'a> {
    pub fn new(gauge: usize, (problem, transport): (&TransportProblem, &'a Transport)) -> Self {
        let [first, last] = [&problem.initial, &transport.concentration]
            .map(|nodal| problem.gauges[gauge].read(nodal));
        Self {
            first,
            middles: &transport.record.readings[gauge],
            last,
            time_step: problem.time_step,
        }
    }

    /// The time and the value of reading number `k`.
    fn reading(&self, k: usize) -> [f64; 2] {
        let time = self.time_step * (k as f64 - 0.5).clamp(0.0, self.middles.len() as f64);
        [
            time,
            if k == 0 { self.first } else { self.middles.get(k - 1).copied().unwrap_or(self.last) },
        ]
    }

    pub fn peak(&self) -> f64 {
        self.middles.iter().fold(self.first.max(self.last), |peak, &value| peak.max(value))
    }

    /// By linear interpolation.
    pub fn time_of_passing(&self, limit: f64) -> Option<f64> {
        let k = (0..self.middles.len() + 2).find(|&k| self.reading(k)[1] > limit)?;
        let Some(before) = k.checked_sub(1) else { return Some(0.0) };
        let ([start, below], [end, above]) = (self.reading(before), self.reading(k));
        Some(start + (end - start) * (limit - below) / (above - below))
    }
}
