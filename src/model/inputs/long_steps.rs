//! How many long steps each level takes, where dispersion allows them.

use super::setting::Setting;
use crate::transport::LONG_STEP_SOLVES;

/// Long steps take so many solves while a plume moves by its own standard deviation. On finer
/// levels they take the geometric mean of that and the stated steps, which is order 2.5 in h.
const SOLVES_A_WIDTH: f64 = 1.2;
const FEWEST_RESOLVING_SOLVES: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct LongSteps {
    /// On level 0.
    stated_steps: f64,
    /// The solves that resolve the plume's passage.
    resolving_solves: f64,
}

impl LongSteps {
    /// `None` if they are not taken.
    pub fn of(Setting { problem, mesh, .. }: &Setting) -> Option<Self> {
        let (setup, stated_steps) = (&problem.transport, problem.transport.steps as f64);
        setup.takes_long_steps().then(|| {
            // The stated steps carry the plume two thirds of a cell each, so they tell its way.
            let cell = (2.0 * mesh.area() / mesh.cell_count() as f64).sqrt();
            let distance = stated_steps * cell / 1.5;
            let solves = SOLVES_A_WIDTH * distance / setup.spread(distance, setup.end_time)[0];
            Self { stated_steps, resolving_solves: solves.max(FEWEST_RESOLVING_SOLVES) }
        })
    }

    /// Each level has more than the one below, so that their error shows in the corrections.
    pub fn on(&self, level: u32) -> f64 {
        let stated = self.stated_steps * libm::exp2(f64::from(level));
        let solves = stated.min((stated * self.resolving_solves).sqrt());
        (solves / LONG_STEP_SOLVES as f64).ceil().max(f64::from(level.max(1)))
    }
}
