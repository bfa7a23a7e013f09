//! The pilot run: the first samples of each level, and the choice of the coarsest one.

use super::Estimator;
use super::model::LEVEL_COUNT;
use super::tally::Tally;

/// Three levels give the two corrections that a rate needs.
const PILOT_CORRECTIONS: u32 = 2;
/// On the two coarsest levels, which gives a variance to about 15%. Each level above takes half.
pub const PILOT_SAMPLES: u64 = 128;
/// A variance from fewer samples is not to be trusted.
pub const FEWEST_SAMPLES: u64 = 16;
/// A higher start may cost this much more and still win, since near a tie it is the safer one.
const TIE_MARGIN: f64 = 1.05;
/// Modelled. With dearer samples, a new pilot run would cost more than a better start can save.
const DEAREST_PILOT_SECONDS: f64 = 0.05;
/// Modelled seconds for one correction. A higher start must not spend its gain on first samples.
const LONGEST_THRIFTY_PILOT: f64 = 0.5;
/// What quasi-Monte Carlo typically gains on the coarsest level, once it has many samples.
const QUASI_GAIN: f64 = 4.0;

impl Estimator {
    pub(super) fn start_pilot(&mut self) {
        let highest = self.level_cap().saturating_sub(PILOT_CORRECTIONS);
        let suggested = (*self.outline.levels.start()).min(highest);
        let first = self.settings.coarsest_level.unwrap_or(suggested);
        self.state.tallies.push(Tally::new(&self.outline, first, false, self.pilot_samples(0)));
        self.complete_pilot();
        self.state.piloting = self.settings.coarsest_level.is_none() && self.outline.random;
    }

    /// Asks for the levels and first samples that are missing, as they are after a deadline.
    /// Returns whether any were.
    pub(super) fn complete_pilot(&mut self) -> bool {
        let first = self.state.tallies[0].level;
        // Without noise, only a third correction can show that two agreed by chance.
        let corrections = PILOT_CORRECTIONS + u32::from(!self.outline.random);
        let last = self.settings.finest_level.unwrap_or(first + corrections);
        while self.finest() < last.min(self.level_cap()) {
            self.add_level();
        }
        for position in 0..self.state.tallies.len() {
            let (least, tally) = (self.pilot_samples(position), &mut self.state.tallies[position]);
            tally.target = tally.target.max(least);
        }
        self.state.tallies.iter().any(|tally| tally.target > tally.samples)
    }

    /// The first samples of the `position`th level in use.
    pub(super) fn pilot_samples(&self, position: usize) -> u64 {
        let mut halved = PILOT_SAMPLES >> position.saturating_sub(1);
        if let Some(first) =
            self.state.tallies.first().filter(|_| position > 0 && self.is_thrifty())
        {
            let level = (first.level + position as u32).min(LEVEL_COUNT - 1);
            halved = halved.min((LONGEST_THRIFTY_PILOT / self.outline.cost(level, true)) as u64);
        }
        if self.outline.random { halved.max(FEWEST_SAMPLES) } else { 1 }
    }

    /// The modelled seconds for the first samples of one more level.
    pub(super) fn next_pilot_work(&self) -> f64 {
        let samples = self.pilot_samples(self.state.tallies.len());
        samples as f64 * self.outline.cost(self.finest() + 1, true)
    }

    /// Drops the coarsest level if starting higher up is about as cheap, in the measure Σ √(V·C)
    /// whose square is the total cost.
    pub(super) fn raise_coarsest_level(&mut self) -> bool {
        let (levels, first) = (self.statistics(0), self.state.tallies[0].level);
        let last = first + 1 + PILOT_CORRECTIONS;
        if last > self.level_cap() || self.outline.cost(last, true) > DEAREST_PILOT_SECONDS {
            return false;
        }
        let effort = |k: usize, variance: f64, paired: bool| {
            let gain = if self.is_quasi() && !paired { QUASI_GAIN } else { 1.0 };
            (variance / gain * self.outline.cost(first + k as u32, paired)).sqrt()
        };
        let from_below =
            |k: usize| (0..=k).map(|j| effort(j, levels[j].summary.variance, j > 0)).sum::<f64>();
        let directly = |k: usize| effort(k, levels[k].summary.fine_variance, false);
        if !(1..levels.len()).any(|k| directly(k) < TIE_MARGIN * from_below(k)) {
            return false;
        }
        self.state.tallies.remove(0);
        self.state.tallies[0] = Tally::new(&self.outline, first + 1, false, self.pilot_samples(0));
        self.complete_pilot()
    }
}
