//! Giles's adaptive algorithm. After a [pilot run](super::pilot), each round
//!
//! 1. estimates the variances Vℓ and the [bias](super::bias),
//! 2. [raises the counts](super::allocation) to Nℓ ∝ √(Vℓ/Cℓ),
//! 3. adds a level if the bias test fails,
//!
//! and the run ends with the first round that changes nothing.

use super::assessment::{Assessment, SAMPLING_SHARE};
use super::model::LEVEL_COUNT;
use super::state::Verdict;
use super::tally::Tally;
use super::{Estimator, Method, Stop};

/// A round cuts the variance by at most this factor, which halves the error. So every plan rests on
/// good variances, and the estimate is balanced whenever one looks.
pub const ROUND_GAIN: f64 = 4.0;
/// The last round may gain more, which saves a small one after it.
const LAST_ROUND_GAIN: f64 = 1.5 * ROUND_GAIN;
/// Quasi-Monte Carlo's variance is known less well, and falls faster than planned. So a long last
/// round would overshoot, and it first aims this far above the goal.
const QUASI_APPROACH: f64 = 1.4;
/// Samples that all agree are believed only once there are this many.
const SAMPLES_TO_TRUST_A_CONSTANT: u64 = 1000;
/// The modelled seconds spent on a rough answer when the tolerance is out of reach.
const CONSOLATION_WORK: f64 = 1.0;

impl Estimator {
    /// Raises some target or gives a verdict. Called only when no work is outstanding.
    pub(super) fn plan_round(&mut self) {
        match self.settings.stop.clone() {
            Stop::Samples(counts) => self.plan_counts(&counts),
            _ if self.state.tallies.is_empty() => self.start_pilot(),
            Stop::Seconds(budget) if self.is_out_of_time(budget) => self.end_at_deadline(),
            _ if self.complete_pilot() => {}
            _ if self.state.piloting => self.state.piloting = self.raise_coarsest_level(),
            Stop::Seconds(budget) => self.plan_for_time(budget),
            Stop::Rmse(_) | Stop::RelativeRmse(_) => self.plan_for_tolerance(),
        }
        self.size_batches();
    }

    fn plan_for_tolerance(&mut self) {
        let now = self.assess();
        if let Some(core_hours) = self.hours_if_out_of_reach(&now) {
            self.state.verdict = Some(Verdict::OutOfReach { core_hours });
            return;
        }
        let tolerance = self.tolerance(now.estimate);
        let goal = self.variance_goal(&now, tolerance);
        let aim = match now.variance / goal {
            LAST_ROUND_GAIN.. => now.variance / ROUND_GAIN,
            excess if self.is_quasi() && excess > QUASI_APPROACH.powi(2) => QUASI_APPROACH * goal,
            _ => goal,
        };
        let needs_samples = now.variance > goal && self.allocate(&now, aim);

        let reached = Self::reached(&now, tolerance);
        // A bias that is not yet the larger error is judged once all the samples are in.
        let can_wait = needs_samples
            && self.is_thrifty()
            && self.resolves(self.target_output())
            && now.evident_bias.powi(2) < reached;
        if !can_wait && self.fails_bias_test(&now, reached) && self.may_refine(&now, tolerance) {
            self.add_level();
        } else if !needs_samples
            && !self.doubt_constant(&now)
            && !self.allocate_for_outputs(tolerance)
        {
            self.conclude(&now, tolerance);
        }
    }

    /// Whether the bias takes more than its share of this mean square error, or may do so unseen.
    pub(super) fn fails_bias_test(&self, now: &Assessment, squared_error: f64) -> bool {
        let is_large = |bias: f64| bias * bias > (1.0 - SAMPLING_SHARE) * squared_error;
        // Levels that cannot reach a feature are not added for its sake.
        let may_resolve = self.outline.resolving_level(self.target_output()) <= self.level_cap();
        (now.bias.is_none_or(is_large) && !self.prefers_samples(now, squared_error))
            || (may_resolve && !self.resolves(self.target_output()))
    }

    fn conclude(&mut self, now: &Assessment, tolerance: f64) {
        if self.is_surveying() {
            return self.end_survey();
        }
        // Sampling may have been given exactly what the bias leaves, so rounding must not decide.
        let allowed = tolerance * tolerance * (1.0 + 1e-12);
        self.state.verdict = Some(match now.bias {
            None => Verdict::BiasUnknown,
            Some(_) if !self.resolves(self.target_output()) => Verdict::Unresolved,
            Some(bias) if now.variance + bias * bias > allowed => {
                let is_noisy = now.variance > SAMPLING_SHARE * allowed && self.has_kept_its_fill();
                if is_noisy { Verdict::KeptItsFill } else { Verdict::BiasTooLarge }
            }
            Some(_) => Verdict::Met,
        });
    }

    /// The core-hours that the tolerance would take, if they are too many and a rough answer is in.
    fn hours_if_out_of_reach(&self, now: &Assessment) -> Option<f64> {
        // A relative tolerance gets the benefit of the doubt: two standard errors on the estimate.
        // An event that has not been seen gets none, or the run would look for it for ever.
        let doubt = if now.is_unseen { 0.0 } else { 2.0 * now.variance.sqrt() };
        let hopeful = self.tolerance(now.estimate.abs() + doubt);
        // The floor keeps the hours finite if the estimate, and so the tolerance, is zero.
        let work = now.unit_work / self.variance_goal(now, hopeful).max(1e-280);
        let core_hours = work * self.slowdown() / 3600.0;
        let limit = self.settings.max_core_hours;
        let is_short = now.variance > self.variance_goal(now, self.tolerance(now.estimate));
        (is_short && core_hours > limit && self.work() >= CONSOLATION_WORK.min(3600.0 * limit))
            .then_some(core_hours)
    }

    /// How many times as long the finest samples take as their cost says.
    fn slowdown(&self) -> f64 {
        self.outline.duration(self.finest(), false) / self.outline.cost(self.finest(), false)
    }

    /// Asks for more samples if a random model has shown no spread at all.
    pub(super) fn doubt_constant(&mut self, now: &Assessment) -> bool {
        let coarsest = &mut self.state.tallies[0];
        if self.outline.random && now.variance == 0.0 {
            coarsest.target = coarsest.target.max(SAMPLES_TO_TRUST_A_CONSTANT);
        }
        coarsest.target > coarsest.samples
    }

    fn plan_counts(&mut self, counts: &[u64]) {
        let (first, tallies) = (self.settings.coarsest_level.unwrap_or(0), &mut self.state.tallies);
        for (k, &count) in counts.iter().enumerate() {
            match tallies.get_mut(k) {
                Some(tally) => tally.target = tally.target.max(count),
                None => tallies.push(Tally::new(&self.outline, first + k as u32, k > 0, count)),
            }
        }
        if tallies.iter().all(|tally| tally.samples == tally.target) {
            self.state.verdict = Some(Verdict::Met);
        }
    }

    pub(super) fn level_cap(&self) -> u32 {
        let settings = &self.settings;
        let cap =
            settings.finest_level.or(settings.max_level).unwrap_or(*self.outline.levels.end());
        match settings.coarsest_level {
            Some(level) if settings.method == Method::Mc => level,
            _ if self.state.surveyed_bias.is_some() => self.finest(),
            level => cap.max(level.unwrap_or(0)).min(LEVEL_COUNT - 1),
        }
    }

    pub(super) fn can_add_level(&self) -> bool {
        self.finest() < self.level_cap()
            && self.next_pilot_work() * self.slowdown() <= 3600.0 * self.settings.max_core_hours
    }

    pub(super) fn add_level(&mut self) {
        let target = self.pilot_samples(self.state.tallies.len());
        self.state.tallies.push(Tally::new(&self.outline, self.finest() + 1, true, target));
    }
}
