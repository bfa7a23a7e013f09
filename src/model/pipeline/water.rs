//! An aquifer's water budget and its drying, as results give them.

use crate::estimator::DetailReport;
use crate::input::Dimension;
use crate::model::outputs::{Account, AccountKind, WaterBudget};
use crate::phrase::{Phrase, phrase};
use crate::problem::Problem;
use serde::Serialize;

/// A smaller share of all the water is what rounding and the solver leave.
const ROUNDING: f64 = 1e-10;

/// One row of a water budget, in volumes per time. Neither figure is negative but by its error.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct BudgetRow {
    /// That of the boundary or the exchange, or else the kind.
    pub name: String,
    /// What it is.
    pub kind: AccountKind,
    /// Into the aquifer.
    pub inflow: f64,
    /// Out of it.
    pub outflow: f64,
    /// The root mean square error of the inflow; `None` if it is unknown, as in one realisation.
    pub inflow_error: Option<f64>,
    /// That of the outflow.
    pub outflow_error: Option<f64>,
}

/// How often a water table has come down to the bottom. In one realisation each chance is 0 or 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Drying {
    /// The chance that some ground is dry.
    pub ground: f64,
    /// The mean share of the area that is.
    pub area: f64,
    /// For each of `flow.wells`, the chance that its rate has faded.
    pub wells: Vec<f64>,
    /// The largest root mean square error of these; `None` if it is unknown.
    pub error: Option<f64>,
}

/// Of each entry, if it is known.
pub fn errors_of(DetailReport { standard_error, bias, .. }: &DetailReport) -> Vec<f64> {
    let both = standard_error.iter().flatten().zip(bias.iter().flatten());
    both.map(|(sampling, bias)| sampling.hypot(*bias)).collect()
}

impl BudgetRow {
    /// From the entries of a [`WaterBudget`], with their errors or none.
    pub(crate) fn all(problem: &Problem, entries: &[f64], errors: &[f64]) -> Vec<Self> {
        let noise = ROUNDING * entries.iter().map(|water| water.abs()).sum::<f64>();
        let error = |k: usize| errors.get(k).map(|&error| if error < noise { 0.0 } else { error });
        let row = |(k, Account { name, kind })| Self {
            name,
            kind,
            inflow: entries[2 * k],
            outflow: entries[2 * k + 1],
            inflow_error: error(2 * k),
            outflow_error: error(2 * k + 1),
        };
        WaterBudget::of(problem).into_iter().flat_map(|of| of.0).enumerate().map(row).collect()
    }
}

impl Drying {
    /// From the entries of a `Dryness`, likewise.
    pub(crate) fn new(entries: &[f64], errors: &[f64]) -> Self {
        let shares = Vec::from_iter(entries.iter().map(|share| share.clamp(0.0, 1.0)));
        let error = errors.iter().copied().reduce(f64::max);
        Self { ground: shares[0], area: shares[1], wells: shares[2..].into(), error }
    }

    /// The wells that have faded, each with its number and its chance.
    fn faded(&self) -> impl Iterator<Item = (usize, f64)> {
        self.wells.iter().copied().enumerate().filter(|&(_, chance)| chance > 0.0)
    }

    /// A point's cone has no bottom, so each level would take less from it than the one before.
    pub(crate) fn faded_point(&self, problem: &Problem) -> Option<usize> {
        let is_point = |&k: &usize| {
            problem.flow.wells[k].size.is_none() && problem.flow.wells[k].radius.is_none()
        };
        self.faded().map(|(k, _)| k).find(is_point)
    }

    /// If the soil `is_random`, they say how often.
    pub(crate) fn warnings(&self, problem: &Problem, is_random: bool) -> Vec<Phrase> {
        let percent = |share: f64| format!("{:.1e}", 100.0 * share).parse().unwrap_or(100.0);
        let soils = |chance: f64| match (is_random, percent(chance), self.error.map(percent)) {
            (false, ..) => phrase!("the-one-soil", "this soil"),
            (_, share, Some(error)) if error > 0.0 => {
                phrase!("share-with-error", "{share}% ± {error}% of the soils", share, error)
            }
            (_, share, _) => phrase!("about-share-of-soils", "about {share}% of the soils", share),
        };
        let ground = (self.ground > 0.0).then(|| {
            phrase!(
                "dry-ground",
                "In {soils}, some ground falls dry: {area}% of the area on average.",
                soils = soils(self.ground),
                area = percent(self.area)
            )
        });
        let worst = self.faded().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(k, chance)| {
            phrase!(
                "dry-well",
                "In {soils}, flow.wells[{k}] falls dry and pumps less than its rate of {rate}. The \
                 water budget has what the wells really pump.",
                soils = soils(chance),
                k,
                rate = problem.units.amount(-problem.flow.wells[k].rate, Dimension::Discharge)
            )
        });
        let count = self.faded().count();
        let others = (count > 1).then(|| {
            phrase!("dry-wells", "In all, {count} wells fall dry, at least in some soils.", count)
        });
        let point = self.faded_point(problem).map(|k| {
            phrase!(
                "dry-point",
                "What flow.wells[{k}] still yields depends on the mesh, since it is a point. So \
                 the bias is unknown. Give the well a radius or a size.",
                k
            )
        });
        [ground, worst, others, point].into_iter().flatten().collect()
    }
}
