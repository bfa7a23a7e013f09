//! What an estimator needs from a model.

use super::{DistributionRequest, Draw};
use crate::error::Result;
use std::ops::{Range, RangeInclusive};

/// Levels are numbered below this.
pub const LEVEL_COUNT: u32 = 32;

/// A waiting time's value in a sample where it does not come.
pub const NEVER: f64 = f64::INFINITY;

/// The weight of a sample that its model could not make. Such samples are counted.
pub const FAILED: f64 = 0.0;
/// That of one whose weight is too small for the arithmetic.
pub const LEAST_WEIGHT: f64 = 1e-150;

/// A random quantity with a hierarchy of ever better, ever dearer approximations.
pub trait Model: Send + Sync + 'static {
    /// Scratch memory for one thread on one level; `()` if none is needed.
    type Workspace: Send;

    /// The levels among which the estimator may choose.
    fn levels(&self) -> RangeInclusive<u32>;

    /// The first level from which corrections shrink steadily. Below it they can be small by
    /// accident, so the bias test does not pass there.
    fn resolving_level(&self) -> u32 {
        0
    }

    /// Roughly the seconds for one evaluation on `level`. Samples are allocated by this and not by
    /// the clock, so that a seed fixes the result.
    fn cost(&self, level: u32) -> f64;

    /// Sets up `level`, and the level below it if `paired`. This is not timed.
    fn workspace(&self, level: u32, paired: bool) -> Result<Self::Workspace>;

    /// Writes the outputs on `level` to `fine`, and those on the level below to `coarse` if it is
    /// given. Both come from the same `draw`, and `coarse` must have exactly the law that `fine`
    /// has on that level.
    fn sample(
        &self,
        level: u32,
        draw: &mut Draw,
        workspace: &mut Self::Workspace,
        fine: &mut [f64],
        coarse: Option<&mut [f64]>,
    ) -> Result<()>;

    /// How many quantities the outputs start with. The tolerance applies to the first.
    fn quantities(&self) -> usize {
        1
    }

    /// How many further outputs follow, such as the points of a curve. Only their moments are kept.
    fn details(&self) -> usize {
        0
    }

    /// False if every draw gives the same outputs, so that one sample a level is enough.
    fn is_random(&self) -> bool {
        true
    }

    /// How many samples on `level` fit in memory at once.
    fn max_parallel(&self, _level: u32) -> usize {
        usize::MAX
    }

    // The rest is for this crate's own models, and is not part of the API.

    /// Like the cost, but with the work that must not steer the allocation.
    #[doc(hidden)]
    fn duration(&self, level: u32) -> f64 {
        self.cost(level)
    }

    /// How many batches' results fit in memory at once.
    #[doc(hidden)]
    fn max_batches(&self) -> u64 {
        u64::MAX
    }

    /// The finest level that a run could be allowed.
    #[doc(hidden)]
    fn last_level_that_fits(&self) -> u32 {
        LEVEL_COUNT - 1
    }

    /// The largest α that theory allows the first quantity, up to `level`.
    #[doc(hidden)]
    fn fastest_rate(&self, _level: u32) -> f64 {
        f64::INFINITY
    }

    /// Whether a quantity is the time of something that need not happen, and so may be [`NEVER`].
    #[doc(hidden)]
    fn is_waiting_time(&self, _quantity: usize) -> bool {
        false
    }

    /// Whether the outputs end with a weight w ≥ 0 of the sample on its level. Every expectation is
    /// then E[w·Q]/E[w], so the weights need no normalising.
    #[doc(hidden)]
    fn is_weighted(&self) -> bool {
        false
    }

    #[doc(hidden)]
    fn quantity_outline(&self, _quantity: usize) -> QuantityOutline {
        QuantityOutline {
            resolving_level: self.resolving_level(),
            least_bias: LeastBias::NONE,
            full_scale: 0.0,
            range: UNBOUNDED,
            gap: 0.0,
            is_yes_or_no: false,
            terms: None,
        }
    }

    #[doc(hidden)]
    fn details_outline(&self) -> DetailsOutline {
        let resolving_level = self.resolving_level();
        DetailsOutline {
            resolving_level,
            map: None,
            shares: None,
            has_correlations: false,
            smoothing: false,
            plain_work: 0.0,
        }
    }

    /// How many linear functions of its noise it can read, for the search for a rare event. A
    /// model that has any must let their sum [lean](Draw::lean) as a draw asks.
    #[doc(hidden)]
    fn covariates(&self) -> usize {
        0
    }

    /// Those of the last sample, which had no partner.
    #[doc(hidden)]
    fn read_covariates(&self, _workspace: &Self::Workspace, _covariates: &mut [f64]) {}

    /// The quantiles and thresholds that will be reported.
    #[doc(hidden)]
    fn distribution_request(&self) -> DistributionRequest {
        DistributionRequest::default()
    }
}

/// An error of one quantity that its corrections need not show. It halves with each level from 0.
#[derive(Clone, Copy)]
pub struct LeastBias {
    pub absolute: f64,
    /// A share of the quantity.
    pub relative: f64,
    /// What is too faint for the model, and quarters with each level. Samples that differ by far
    /// more show its effect in their corrections.
    pub faint: f64,
    /// A share of the quantity's standard deviation, and the α with which that share falls.
    pub of_spread: (f64, f64),
}

impl LeastBias {
    pub const NONE: Self = Self { absolute: 0.0, relative: 0.0, faint: 0.0, of_spread: (0.0, 1.0) };

    /// For levels that are counted from so many above 0.
    pub fn after(self, levels: u32) -> Self {
        let (h, (share, rate)) = (libm::exp2(-f64::from(levels)), self.of_spread);
        Self {
            absolute: h * self.absolute,
            relative: h * self.relative,
            faint: h * h * self.faint,
            of_spread: (share * libm::pow(h, rate), rate),
        }
    }

    /// For a quantity of this mean and variance.
    pub fn on(&self, level: u32, mean: f64, variance: f64) -> f64 {
        let h = libm::exp2(-f64::from(level));
        let faint = h * h * self.faint;
        let is_hidden = variance.sqrt() < 10.0 * faint;
        let (share, rate) = self.of_spread;
        (h * (self.absolute + self.relative * mean.abs()))
            .max(if is_hidden { faint } else { 0.0 })
            .max(share * libm::pow(h, rate) * variance.sqrt())
    }
}

pub const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Details that are the entries of a curve, or the pixels of a map by rows.
#[derive(Clone, Copy)]
pub struct Panel {
    pub first: usize,
    pub shape: [usize; 2],
    /// What the exact values lie between.
    pub range: [f64; 2],
    /// Whether neighbouring entries are alike, so that they may be smoothed.
    pub is_field: bool,
    /// Whether each is the chance of an event.
    pub is_chance: bool,
    /// The largest α that theory allows them, if the first quantity's may be larger.
    pub fastest_rate: Option<f64>,
}

impl Panel {
    pub fn row(details: usize) -> Self {
        Self {
            first: 0,
            shape: [details, 1],
            range: UNBOUNDED,
            is_field: false,
            is_chance: false,
            fastest_rate: None,
        }
    }

    pub fn details(&self) -> Range<usize> {
        self.first..self.first + self.shape[0] * self.shape[1]
    }
}

/// What a model knows of one quantity before any sample is drawn.
#[derive(Clone, Copy)]
pub struct QuantityOutline {
    /// The first level that shows every feature that it depends on.
    pub resolving_level: u32,
    pub least_bias: LeastBias,
    /// If it lies between zero and a known value, that value; or else zero.
    pub full_scale: f64,
    /// What its exact value lies between.
    pub range: [f64; 2],
    /// No exact value lies between zero and this.
    pub gap: f64,
    /// Whether it is 0 or 1 in each sample, or the difference of two such.
    pub is_yes_or_no: bool,
    /// If it is the difference of two other quantities, those. It has their unseen events.
    pub terms: Option<[usize; 2]>,
}

/// All limits within a `gap` above zero ask the same. A level answers that best for the middle one.
pub fn centred_in_gap(limit: f64, gap: f64) -> f64 {
    if (0.0..gap).contains(&limit) { 0.5 * gap } else { limit }
}

/// The same of the curves and maps.
#[derive(Clone, Copy)]
pub struct DetailsOutline {
    pub resolving_level: u32,
    /// The one that a tolerance may apply to.
    pub map: Option<Panel>,
    /// A whole V, and then N and N + V for each of its shares E[N]/E[V].
    pub shares: Option<Panel>,
    /// Whether some are products with the first quantity, for their correlations with it.
    pub has_correlations: bool,
    /// Whether the noise is smoothed out of curves, maps and distributions.
    pub smoothing: bool,
    /// The modelled seconds up to which quasi-Monte Carlo keeps the counts of plain sampling for
    /// their sake.
    pub plain_work: f64,
}

/// A model's answers to all that planning asks, so that an estimator need not hold the model.
#[derive(Clone)]
pub struct Outline {
    pub levels: RangeInclusive<u32>,
    pub last_level_that_fits: u32,
    pub max_batches: u64,
    pub quantities: Vec<QuantityOutline>,
    pub waiting_times: Vec<bool>,
    pub detail_count: usize,
    pub details: DetailsOutline,
    pub distribution: DistributionRequest,
    pub random: bool,
    pub weighted: bool,
    pub covariates: usize,
    /// These three are by level.
    pub fastest_rates: Vec<f64>,
    costs: Vec<f64>,
    durations: Vec<f64>,
}

impl Outline {
    pub fn of(model: &impl Model) -> Self {
        let by_level = |of: &dyn Fn(u32) -> f64| (0..LEVEL_COUNT).map(of).collect();
        let quantities = || 0..model.quantities();
        Self {
            levels: model.levels(),
            last_level_that_fits: model.last_level_that_fits(),
            max_batches: model.max_batches(),
            quantities: quantities().map(|k| model.quantity_outline(k)).collect(),
            waiting_times: quantities().map(|k| model.is_waiting_time(k)).collect(),
            detail_count: model.details(),
            details: model.details_outline(),
            distribution: model.distribution_request(),
            random: model.is_random(),
            weighted: model.is_weighted(),
            covariates: model.covariates(),
            fastest_rates: by_level(&|level| model.fastest_rate(level)),
            costs: by_level(&|level| model.cost(level).max(1e-9)),
            durations: by_level(&|level| model.duration(level).max(1e-9)),
        }
    }

    /// So that no sample is taken for the sake of a tail.
    pub fn without_tails(self) -> Self {
        Self { distribution: DistributionRequest::default(), covariates: 0, ..self }
    }

    /// The modelled seconds for one sample, by which samples are allocated.
    pub fn cost(&self, level: u32, paired: bool) -> f64 {
        with_partner(&self.costs, level, paired)
    }

    /// The modelled seconds for one sample, by which batches are sized and limits are kept.
    pub fn duration(&self, level: u32, paired: bool) -> f64 {
        with_partner(&self.durations, level, paired)
    }
}

fn with_partner(seconds: &[f64], level: u32, paired: bool) -> f64 {
    seconds[level as usize] + if paired { seconds[level as usize - 1] } else { 0.0 }
}
