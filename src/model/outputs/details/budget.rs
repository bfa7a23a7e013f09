//! Where an aquifer's water comes from and goes, and where it falls dry.

use super::detail::{Detail, DetailKind, DetailProbe};
use crate::estimator::UNBOUNDED;
use crate::model::fields::Fields;
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::problem::Problem;
use crate::problem::stresses::Origin;
use serde::Serialize;

/// A well that lacks this share of its rate has faded.
const FADED: f64 = 1e-6;

/// What adds water to the aquifer, or takes it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AccountKind {
    /// An entry of `flow.boundary`.
    Boundary,
    /// The entries of `flow.exchanges` that have one name.
    Exchange,
    /// All of `flow.wells`.
    Wells,
    /// All of `flow.recharge`, with `flow.source`.
    Recharge,
}

#[derive(Clone)]
pub struct Account {
    pub name: String,
    pub kind: AccountKind,
}

/// The inflow and then the outflow of each account.
#[derive(Clone)]
pub struct WaterBudget(pub Vec<Account>);

impl WaterBudget {
    /// Only an aquifer has one.
    pub fn of(Problem { flow, .. }: &Problem) -> Option<Self> {
        let account = |kind| move |name: &str| Account { name: name.into(), kind };
        let sides = flow.boundary.keys().map(String::as_str).map(account(AccountKind::Boundary));
        let exchanges = flow.exchanges_by_name().into_iter().map(|group| group.name);
        let wells = (!flow.wells.is_empty()).then_some("wells").map(account(AccountKind::Wells));
        let recharge = (flow.source != 0.0 || !flow.recharge.is_empty()).then_some("recharge");
        let all = (sides.chain(exchanges.map(account(AccountKind::Exchange))))
            .chain(wells)
            .chain(recharge.map(account(AccountKind::Recharge)));
        flow.has_an_aquifer().then(|| Self(all.collect()))
    }

    pub fn measure(&self, Fields { mesh, flow, coefficients, .. }: &Fields, entries: &mut [f64]) {
        let first = |kind| self.0.iter().take_while(|account| account.kind != kind).count();
        let firsts = [AccountKind::Exchange, AccountKind::Wells, AccountKind::Recharge].map(first);
        entries.fill(0.0);
        let mut book = |row: usize, water: f64| {
            entries[2 * row + usize::from(water < 0.0)] += water.abs();
        };
        let row_of = |name: &String| {
            self.0.iter().position(|of| of.kind == AccountKind::Boundary && of.name == *name)
        };
        let rows = Vec::from_iter(mesh.boundary_names.iter().map(row_of));
        for at in &mesh.boundary {
            let row = at.name.and_then(|name| rows[name]);
            row.into_iter().for_each(|row| book(row, -flow.flux[at.cell][at.side]));
        }
        for supply in &coefficients.supplies {
            let row = match supply.origin {
                Origin::Exchange(number) => firsts[0] + number,
                Origin::Well => firsts[1],
                Origin::Recharge => firsts[2],
            };
            supply.cells.iter().for_each(|&(_, water)| book(row, water));
        }
    }
}

/// Whether any ground is dry, the share of the area that is, and whether each well has faded.
#[derive(Clone, Copy)]
pub struct Dryness {
    wells: usize,
}

impl Dryness {
    /// Only a water table has any.
    pub fn of(Problem { flow, .. }: &Problem) -> Option<Self> {
        flow.has_a_water_table().then_some(Self { wells: flow.wells.len() })
    }

    pub fn measure(&self, Fields { mesh, flow, coefficients, .. }: &Fields, entries: &mut [f64]) {
        let layers = coefficients.flow.aquifer.iter().flat_map(|of| of.layers.iter().enumerate());
        let dry =
            layers.filter(|(cell, of)| flow.thickness(&coefficients.flow, *cell) < of.shallow);
        let area = dry.fold(0.0, |area, (cell, _)| area + mesh.triangle(cell).area());
        entries[0] = f64::from(area > 0.0);
        entries[1] = if area > 0.0 { area / mesh.area() } else { 0.0 };
        let wells = coefficients.supplies.iter().filter(|supply| supply.origin == Origin::Well);
        for ((entry, well), rate) in
            entries[2..].iter_mut().zip(wells).zip(&coefficients.well_rates)
        {
            let pumped: f64 = well.cells.iter().map(|(_, water)| water).sum();
            *entry = f64::from(pumped - rate > FADED * rate.abs());
        }
    }
}

/// Both are rows of figures on the flow.
macro_rules! row_of_figures {
    ($name:ident, $kind:ident, |$own:ident| $length:expr) => {
        impl Detail for $name {
            fn kind(&self) -> DetailKind {
                DetailKind::$kind
            }

            fn shape(&self) -> [usize; 2] {
                let $own = self;
                [$length, 1]
            }

            fn reads(&self) -> Reads {
                Reads::Heads
            }

            fn demand(&self, _: &mut Needs) {}

            fn probe(&self, _: &LevelPlan) -> DetailProbe {
                let own = self.to_owned();
                Box::new(move |fields, entries| {
                    own.measure(fields, entries);
                    Ok(())
                })
            }

            fn range(&self, _: &Problem) -> [f64; 2] {
                UNBOUNDED
            }

            fn features(&self, _: &Survey) -> Vec<Feature> {
                Vec::new()
            }

            /// Exchanges have edges, at which the flow is singular.
            fn fastest_rate(&self, _: &Problem) -> Option<f64> {
                Some(1.0)
            }
        }
    };
}

row_of_figures!(WaterBudget, Budget, |budget| 2 * budget.0.len());
row_of_figures!(Dryness, Dryness, |dryness| 2 + dryness.wells);
