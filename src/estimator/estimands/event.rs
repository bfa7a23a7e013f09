//! The event that a quantile or a probability is about: a value beyond x.

use super::law::Law;
use crate::estimator::samples::{Sampling, Tally};
use crate::estimator::{Event, Stop, Target};

/// So many samples stand for those in which the event happens.
const EXAMPLES: usize = 12;
/// They come from the finest level on which it has happened so often.
const FEWEST_TO_CHOOSE_FROM: usize = 8;

pub struct Tail<'a> {
    run: &'a Sampling,
    x: f64,
    is_above: bool,
    /// The events that a sample of the coarsest level yields.
    rate: f64,
}

impl<'a> Tail<'a> {
    /// `None` for a target that has none.
    pub fn of(run: &'a Sampling) -> Option<Self> {
        let law = || (run.outline.random && !run.usable().is_empty()).then(|| Law::new(run, 0));
        let (law, x, below) = match run.settings.target {
            Target::Quantile { probability } => {
                let law = law()?;
                let x = Some(law.quantile(probability).x).filter(|&x| law.comes(x))?;
                (law, x, probability)
            }
            Target::Exceedance { threshold } | Target::Shortfall { threshold } => {
                let law = law()?;
                let (x, above) = (law.cut_for(threshold), law.beyond(threshold).probability);
                (law, x, 1.0 - above)
            }
            Target::Mean | Target::Map => return None,
        };
        Some(Self { run, x, is_above: below >= 0.5, rate: law.event_rate((x, below)) })
    }

    /// A probability near 1 meets a relative tolerance without its tail.
    pub fn is_rarer_than(&self, rate: f64) -> bool {
        let is_near_one = match self.run.settings.target {
            Target::Exceedance { .. } => !self.is_above,
            target => matches!(target, Target::Shortfall { .. }) && self.is_above,
        };
        self.rate <= rate
            && !(is_near_one && matches!(self.run.settings.stop, Stop::RelativeRmse(_)))
    }

    pub fn event(&self) -> Event {
        let tallies = self.run.usable();
        let is_rich = |tally: &&Tally| self.happenings(tally).count() >= FEWEST_TO_CHOOSE_FROM;
        let tally = tallies.iter().rfind(is_rich).unwrap_or(&tallies[0]);
        let tilt = self.run.state.tilt.as_deref();
        Event {
            x: self.run.settings.target.threshold().unwrap_or(self.x),
            above: self.is_above,
            effective_samples: self.rate * tallies[0].quantities[0].kept.len() as f64,
            shift: tilt.map(|tilt| tilt.shift),
            level: tally.level,
            samples: self.examples(tally),
            tilt: tilt.cloned(),
        }
    }

    /// Each sample in the tail, with its weight.
    fn happenings(&self, tally: &Tally) -> impl Iterator<Item = (usize, f64)> {
        let kept = tally.quantities[0].kept.iter().enumerate();
        let beyond = kept.filter(|(_, pair)| (pair[0] > self.x) == self.is_above);
        beyond.map(|(index, _)| (index, tally.weights_of(index)[0]))
    }

    /// Systematic resampling by weight, so that they follow the law of the soil given the event.
    fn examples(&self, tally: &Tally) -> Vec<u64> {
        let total: f64 = self.happenings(tally).map(|(_, weight)| weight).sum();
        let (mut examples, mut passed) = (Vec::new(), 0.5_f64);
        for (index, weight) in self.happenings(tally) {
            let before = passed.floor();
            passed += EXAMPLES as f64 * weight / total;
            examples.extend((passed.floor() > before).then_some(index as u64));
        }
        examples
    }
}
