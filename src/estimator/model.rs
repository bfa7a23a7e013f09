//! What an estimator needs from a model.

use super::Draw;
use crate::error::Result;
use std::ops::{Range, RangeInclusive};

/// Levels are numbered below this.
pub const LEVEL_COUNT: u32 = 32;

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
}

/// An error of one quantity that its corrections need not show. It halves with each level from 0.
#[derive(Clone, Copy, Default)]
pub struct LeastBias {
    pub absolute: f64,
    /// A share of the quantity.
    pub relative: f64,
    /// What is too faint for the model, and quarters with each level. Samples that differ by far
    /// more show its effect in their corrections.
    pub faint: f64,
}

impl LeastBias {
    /// For a quantity of this mean and variance.
    pub fn on(&self, level: u32, mean: f64, variance: f64) -> f64 {
        let h = libm::exp2(-f64::from(level));
        let faint = h * h * self.faint;
        let is_hidden = variance.sqrt() < 10.0 * faint;
        (h * (self.absolute + self.relative * mean.abs())).max(if is_hidden { faint } else { 0.0 })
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
}

impl Panel {
    pub fn row(details: usize) -> Self {
        Self { first: 0, shape: [details, 1], range: UNBOUNDED, is_field: false }
    }

    pub fn details(&self) -> Range<usize> {
        self.first..self.first + self.shape[0] * self.shape[1]
    }
}

/// The facts about a model that planning uses.
#[derive(Clone)]
pub struct Outline {
    pub levels: RangeInclusive<u32>,
    /// The first level that shows every feature: for each quantity, and then for the details.
    pub resolving_levels: Vec<u32>,
    /// What theory knows of α, on each level.
    pub fastest_rates: Vec<f64>,
    pub least_biases: Vec<LeastBias>,
    /// For each quantity that lies between zero and a known value, that value; or else zero.
    pub full_scales: Vec<f64>,
    /// What each quantity's exact value lies between.
    pub ranges: Vec<[f64; 2]>,
    /// Whether each quantity is a [waiting time](super::waiting).
    pub waiting_times: Vec<bool>,
    costs: Vec<f64>,
    /// Like the costs, but with the work that must not steer the allocation.
    pub durations: Vec<f64>,
    pub quantities: usize,
    pub details: usize,
    pub map: Option<Panel>,
    pub random: bool,
    /// Whether the noise is smoothed out of curves, maps and distributions.
    pub smoothing: bool,
    /// The modelled seconds up to which quasi-Monte Carlo keeps the counts of plain sampling.
    pub work_for_outputs: f64,
}

impl Outline {
    pub fn of(model: &impl Model) -> Self {
        let costs: Vec<f64> = (0..LEVEL_COUNT).map(|level| model.cost(level).max(1e-9)).collect();
        Self {
            levels: model.levels(),
            resolving_levels: vec![model.resolving_level(); model.quantities() + 1],
            fastest_rates: vec![f64::INFINITY; LEVEL_COUNT as usize],
            least_biases: vec![LeastBias::default(); model.quantities()],
            full_scales: vec![0.0; model.quantities()],
            ranges: vec![UNBOUNDED; model.quantities()],
            waiting_times: vec![false; model.quantities()],
            durations: costs.clone(),
            costs,
            quantities: model.quantities(),
            details: model.details(),
            map: None,
            random: model.is_random(),
            smoothing: false,
            work_for_outputs: 0.0,
        }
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
