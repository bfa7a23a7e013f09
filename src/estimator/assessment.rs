//! What the samples so far say about the target, and how its error is shared out.

use super::statistics::cautious_variances;
use super::tally::LevelStatistics;
use super::{Estimator, Stop};

/// The share of the squared tolerance that sampling may use. The bias gets the rest.
pub const SAMPLING_SHARE: f64 = 0.75;
/// Quasi-Monte Carlo may also use what the bias leaves of the rest, up to this share.
const QUASI_SAMPLING_SHARE: f64 = 0.9;
/// A standard error below this share of the bias gains nothing: it changes the RMSE by 3%.
const USEFUL_ERROR_PER_BIAS: f64 = 0.25;

/// Modelled. A level whose first samples take less is always added, as the safer way.
const DEAR_LEVEL_SECONDS: f64 = 5.0;

pub struct Assessment {
    pub estimate: f64,
    pub bias: Option<f64>,
    /// The part of the bias that more samples would not take away.
    pub evident_bias: f64,
    pub has_decayed: bool,
    /// Each level's cautious variance Vℓ and cost Cℓ, per sample.
    pub levels: Vec<(f64, f64)>,
    /// Σ Vℓ/Nℓ
    pub variance: f64,
    /// Whether an event that no sample has shown could change the estimate by more than itself.
    pub is_unseen: bool,
    /// (Σ √(Vℓ·Cℓ))²: the least work for an estimator of variance 1.
    pub unit_work: f64,
}

impl Assessment {
    pub fn unit_work(levels: &[(f64, f64)]) -> f64 {
        levels.iter().map(|(v, c)| (v * c).sqrt()).sum::<f64>().powi(2)
    }
}

impl Estimator {
    pub(super) fn assess(&self) -> Assessment {
        self.assess_target().unwrap_or_else(|| self.assess_mean(&self.statistics(0)))
    }

    pub(super) fn assess_mean(&self, statistics: &[LevelStatistics]) -> Assessment {
        let costs = self.usable().iter().map(|tally| self.cost(tally));
        let mut levels: Vec<(f64, f64)> =
            cautious_variances(statistics).into_iter().zip(costs).collect();
        let estimate: f64 = statistics.iter().map(|level| level.summary.mean).sum();
        let unseen = self.unseen_event_error(0, statistics);
        if let (Some((variance, _)), Some(coarsest)) = (levels.first_mut(), statistics.first()) {
            *variance = variance.max(unseen * unseen * coarsest.summary.count);
        }
        let counts = statistics.iter().map(|level| level.summary.count);
        let bias = self.bias(0, statistics);
        Assessment {
            estimate,
            is_unseen: estimate.abs() < unseen,
            bias: bias.map(|bias| bias.size),
            evident_bias: bias.map_or(f64::INFINITY, |bias| bias.evident),
            has_decayed: bias.is_some_and(|bias| bias.has_decayed),
            variance: levels.iter().zip(counts).map(|((v, _), n)| v / n).sum(),
            unit_work: Assessment::unit_work(&levels),
            levels,
        }
    }

    /// The absolute tolerance; zero if the run has none.
    pub(super) fn tolerance(&self, estimate: f64) -> f64 {
        match self.settings.stop {
            Stop::Rmse(tolerance) => tolerance,
            Stop::RelativeRmse(share) => share * estimate.abs(),
            Stop::Seconds(_) | Stop::Samples(_) => 0.0,
        }
    }

    /// Whether a level can be added, and is worth it. A bias that is only a little over its share
    /// is met more cheaply by sampling to a smaller variance than by the first samples of a dear
    /// level.
    pub(super) fn may_refine(&self, now: &Assessment, tolerance: f64) -> bool {
        if !self.can_add_level() {
            return false;
        }
        let (allowed, new_level) = (tolerance * tolerance, self.next_pilot_work());
        let left = allowed - now.bias.map_or(f64::INFINITY, |bias| bias * bias);
        let more_samples = now.unit_work * (1.0 / left - 1.0 / (SAMPLING_SHARE * allowed));
        let has_room =
            self.resolves(self.target_output()) && left >= (1.0 - SAMPLING_SHARE) * allowed;
        !(has_room && new_level > DEAR_LEVEL_SECONDS && more_samples < new_level)
    }

    /// Whether the error is split by cost. MLMC keeps to the textbook's fixed shares.
    pub(super) fn is_thrifty(&self) -> bool {
        self.is_quasi() && self.outline.random
    }

    /// Whether more samples are the cheaper answer to a bias that is over its share of this mean
    /// square error. They are if that is only the corrections' noise, which a new level would add
    /// to; and may be if the corrections have decayed. The bias may never take more than half.
    pub(super) fn prefers_samples(&self, now: &Assessment, squared_error: f64) -> bool {
        let is_modest = |bias: &f64| bias * bias <= now.variance.max(0.5 * squared_error);
        let Some(bias) = now.bias.filter(is_modest).filter(|_| self.is_thrifty()) else {
            return false;
        };
        let share = SAMPLING_SHARE * squared_error;
        // Each correction takes about the same √(V·C).
        let added = now.levels.last().map_or(0.0, |(v, c)| (v * c).sqrt());
        let with_level = (now.unit_work.sqrt() + added).powi(2) / share;
        now.evident_bias.powi(2) <= squared_error - share
            || (now.has_decayed && now.unit_work < with_level * (squared_error - bias * bias))
    }

    /// The mean square error that the bias is judged against: the tolerance's, or the one reached.
    pub(super) fn reached(now: &Assessment, tolerance: f64) -> f64 {
        (tolerance * tolerance).max(now.variance / SAMPLING_SHARE)
    }

    /// The variance at which sampling ends.
    pub(super) fn variance_goal(&self, now: &Assessment, tolerance: f64) -> f64 {
        let (allowed, bias) = (tolerance * tolerance, now.bias.unwrap_or(0.0));
        if bias > 0.0 && self.prefers_samples(now, Self::reached(now, tolerance)) {
            let in_proportion = allowed * now.variance / (now.variance + bias * bias);
            return in_proportion.max(allowed - bias * bias).min(QUASI_SAMPLING_SHARE * allowed);
        }
        if self.may_refine(now, tolerance) {
            return SAMPLING_SHARE * allowed;
        }
        // The bias stays, so sampling gets what it leaves; at worst the two swap their shares.
        let left = (allowed - bias * bias)
            .clamp((1.0 - SAMPLING_SHARE) * allowed, SAMPLING_SHARE * allowed);
        left.max((USEFUL_ERROR_PER_BIAS * bias).powi(2))
    }
}
