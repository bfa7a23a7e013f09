//! Plain Monte Carlo to a tolerance. One level cannot show its own bias, so a multilevel run first
//! surveys the levels; the finest of them is then sampled alone.

use super::tally::Tally;
use super::{Estimator, Method};
use std::f64::consts::FRAC_1_SQRT_2;

impl Estimator {
    pub(super) fn is_surveying(&self) -> bool {
        self.settings.method == Method::Mc
            && self.settings.coarsest_level.is_none()
            && self.state.surveyed_bias.is_none()
    }

    pub(super) fn end_survey(&mut self) {
        let bias = |quantity| {
            self.known_bias(quantity, &self.statistics(quantity)).map_or(f64::NAN, |bias| bias.size)
        };
        self.state.surveyed_bias = Some((0..self.outline.quantities.len()).map(bias).collect());
        let samples = self.pilot_samples(0);
        self.state.tallies = vec![Tally::new(&self.outline, self.finest(), false, samples)];
    }

    /// Starts again if the bias is unknown, or takes over half of a new squared tolerance.
    pub(super) fn reopen_survey(&mut self) {
        let Some(biases) = self.state.surveyed_bias.take() else { return };
        let tolerance = self.tolerance(self.assess().estimate);
        let is_enough = self.resolves(0) && biases[0] <= FRAC_1_SQRT_2 * tolerance;
        let too_biased = tolerance > 0.0 && !is_enough;
        if too_biased && !self.usable().is_empty() && self.finest() < self.level_cap() {
            self.state.tallies.clear();
        } else {
            self.state.surveyed_bias = Some(biases);
        }
    }
}
