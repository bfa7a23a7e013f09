//! The posterior of one problem. Each level's part is made on first use, and then shared.

use super::conditioner::Conditioner;
use super::forward::{ForwardMap, ForwardPlan};
use super::linearisation::{Linearisation, Start};
use super::prior::Prior;
use super::tilt::balancing_tilt;
use crate::error::Result;
use crate::estimator::LEVEL_COUNT;
use crate::field::FieldLaw;
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, phrase};
use crate::problem::not_random;
use std::sync::{Arc, OnceLock};

/// Gauss–Newton steps from the prior's mean, and from the mode of the level below.
pub const COLD_STEPS: usize = 40;
const WARM_STEPS: usize = 4;
/// A coarser mesh fits the data by distorting its soil.
const CELLS_A_MEASUREMENT: usize = 16;
const FEWEST_CELLS: usize = 100;
/// Up to so many cells, a finer level than the first is quick enough for the diagnostics.
const QUICK_CELLS: usize = 10_000;

type ByLevel<T> = [OnceLock<Result<Arc<T>>>; LEVEL_COUNT as usize];

pub struct Posterior {
    pub(super) setting: Setting,
    plans: ByLevel<ForwardPlan>,
    linearisations: ByLevel<Linearisation>,
    prior_ranges: OnceLock<Result<Vec<[f64; 2]>>>,
    contradictions: [OnceLock<Vec<Phrase>>; LEVEL_COUNT as usize],
}

/// The first level that has the cells to fit the measurements.
pub fn first_level_to_fit(Setting { problem, mesh, .. }: &Setting) -> u32 {
    let cells = match problem.measurements.len() {
        0 => 0,
        count => (CELLS_A_MEASUREMENT * count).max(FEWEST_CELLS),
    };
    (0..).find(|level| mesh.cell_count() << (2 * level) >= cells).unwrap_or(0)
}

impl Posterior {
    /// `None` without measurements.
    pub fn new(setting: &Setting) -> Result<Option<Arc<Self>>> {
        if setting.problem.measurements.is_empty() {
            return Ok(None);
        } else if !setting.is_random() {
            return Err(not_random());
        }
        let (plans, linearisations, prior_ranges, contradictions) = Default::default();
        let setting = setting.clone();
        Ok(Some(Arc::new(Self { setting, plans, linearisations, prior_ranges, contradictions })))
    }

    pub(super) fn plan(&self, level: u32) -> Result<Arc<ForwardPlan>> {
        let plan = || ForwardPlan::new(&self.setting, level).map(Arc::new);
        self.plans[level as usize].get_or_init(plan).clone()
    }

    pub(super) fn law(&self, level: u32) -> Result<Prior<'_>> {
        let Setting { problem, soil, .. } = &self.setting;
        let embedding = soil.random.as_ref().map(|random| random.generator(level).embedding());
        let embedding = embedding.map(|of| of.ok_or_else(not_random)).transpose()?;
        let field = embedding.map(|of| FieldLaw::new(of, self.setting.pixels(level)));
        Ok(Prior::new(field, problem.uncertain.len()))
    }

    pub fn linearisation(&self, level: u32) -> Result<Arc<Linearisation>> {
        let find = || {
            let plan = self.plan(level)?;
            let first = first_level_to_fit(&self.setting);
            let coarser = (level > first).then(|| self.linearisation(level - 1)).transpose()?;
            let (start, steps) = match coarser.filter(|coarser| coarser.is_credible()) {
                Some(coarser) => (coarser.refined(plan.shape), WARM_STEPS),
                None => (Start::cold(&plan), COLD_STEPS),
            };
            let (map, law) = (&mut plan.whole_map(), &mut self.law(level)?);
            let linear = Linearisation::find(&plan, (map, law), start, steps)?;
            // A tilt costs a solve for each measurement. Finer levels have too few samples for it.
            if level > first + 1 || !linear.is_credible() {
                return Ok(Arc::new(linear));
            }
            let tilt = balancing_tilt(&plan, map, &linear)?;
            Linearisation::find(&plan, (map, law), linear.tilted(tilt), steps).map(Arc::new)
        };
        self.linearisations[level as usize].get_or_init(find).clone()
    }

    /// The coarsest on which the diagnostics are worked out.
    pub fn level_to_judge(&self) -> u32 {
        let (first, cells) = (first_level_to_fit(&self.setting), self.setting.mesh.cell_count());
        first + u32::from(cells << (2 * (first + 1)) <= QUICK_CELLS)
    }

    /// Of each measurement's misfit.
    pub fn prior_ranges(&self) -> Result<&[[f64; 2]]> {
        let ranges = self.prior_ranges.get_or_init(|| self.find_prior_ranges());
        ranges.as_deref().map_err(Clone::clone)
    }

    /// A check that cannot run does not pass.
    pub fn contradictions(&self, level: u32) -> &[Phrase] {
        self.contradictions[level as usize].get_or_init(|| {
            self.find_contradictions(level).unwrap_or_else(|cause| {
                vec![phrase!(
                    "readings-unchecked",
                    "The measurements could not be checked against the prior and each other: \
                     {cause}",
                    cause = cause.to_string()
                )]
            })
        })
    }

    /// For one thread.
    pub fn forward_map(&self, level: u32) -> Result<ForwardMap> {
        Ok(self.plan(level)?.whole_map())
    }

    /// Likewise.
    pub fn conditioner(&self, level: u32) -> Result<Conditioner> {
        let optimises = self.setting.problem.conditioning.optimises();
        let linearisation = optimises.then(|| self.linearisation(level)).transpose()?;
        Ok(Conditioner::new(&*self.plan(level)?, linearisation))
    }
}
