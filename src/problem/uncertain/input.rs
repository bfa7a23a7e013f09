//! The numbers of a problem that may have a law, found by their paths. None of them moves anything,
//! so all samples share a level's geometry.

use crate::flow::Condition;
use crate::input::{ANY, Dimension, POSITIVE};
use crate::problem::permeability::{LOG_MEAN, LOG_VARIANCE};
use crate::problem::stresses::exchange::{Exchange, Stage};
use crate::problem::{FlowSetup, Problem, Soil, TransportSetup};
use crate::transport::Initial;
use std::ops::RangeInclusive;

/// With `*` for a number in a list, or for a boundary's name.
pub const PATHS: [&str; 22] = [
    "permeability.log_mean",
    "permeability.log_variance",
    "permeability.value",
    "flow.source",
    "flow.boundary.*.head",
    "flow.boundary.*.inflow",
    "flow.boundary.*.conductance",
    "flow.wells.*.rate",
    "flow.wells.*.concentration",
    "flow.recharge.*.rate",
    "flow.recharge.*.concentration",
    "flow.exchanges.*.head",
    "flow.exchanges.*.conductance",
    "flow.exchanges.*.concentration",
    "transport.initial.value",
    "transport.boundary.*.concentration",
    "transport.porosity",
    "transport.dispersivity",
    "transport.dispersivity.*",
    "transport.diffusion",
    "transport.retardation",
    "transport.decay",
];

const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=1e30;

/// One input within a problem.
pub struct Input<'a> {
    /// The number that the path names, and then those that go along with it.
    pub numbers: Vec<&'a mut f64>,
    /// Whether those keep their distance from it, and not their ratio.
    pub is_height: bool,
    pub valid: RangeInclusive<f64>,
    pub dimension: Dimension,
}

fn one(number: &mut f64, valid: RangeInclusive<f64>, dimension: Dimension) -> Option<Input<'_>> {
    Some(Input { numbers: vec![number], is_height: false, valid, dimension })
}

fn concentration(number: &mut f64) -> Option<Input<'_>> {
    one(number, NOT_NEGATIVE, Dimension::Concentration)
}

impl<'a> Input<'a> {
    /// `None` if the problem has no such number. One that was left out is given its default.
    pub fn find(path: &str, problem: &'a mut Problem) -> Option<Self> {
        match (path.split_once('.')?, &mut problem.permeability.soil) {
            (("permeability", "log_mean"), Soil::Lognormal(soil)) => {
                one(&mut soil.log_mean, LOG_MEAN, Dimension::None)
            }
            (("permeability", "log_variance"), Soil::Lognormal(soil)) => {
                one(&mut soil.log_variance, LOG_VARIANCE, Dimension::None)
            }
            (("permeability", "value"), Soil::Constant { value }) => {
                one(value, POSITIVE, Dimension::Speed)
            }
            (("flow", rest), _) => of_flow(rest, &mut problem.flow),
            (("transport", rest), _) => of_transport(rest, &mut problem.transport),
            _ => None,
        }
    }

    /// From the numbers that it had `before`, so that no rounding passes from sample to sample.
    pub fn set(self, before: &[f64], value: f64) {
        for (place, (number, &old)) in self.numbers.into_iter().zip(before).enumerate() {
            *number = match self.is_height {
                true => value + (old - before[0]),
                false if place == 0 => value,
                false if before[0] == 0.0 => old,
                false => old * (value / before[0]),
            };
        }
    }

    pub fn values(&self) -> Vec<f64> {
        self.numbers.iter().map(|number| **number).collect()
    }
}

fn of_flow<'a>(path: &str, flow: &'a mut FlowSetup) -> Option<Input<'a>> {
    if path == "source" {
        return one(&mut flow.source, ANY, Dimension::Speed);
    }
    // A boundary's name may have dots.
    let (list, rest) = path.split_once('.')?;
    let (entry, key) = rest.rsplit_once('.')?;
    if list == "boundary" {
        let (inflow, conductance) = match flow.aquifer {
            Some(_) => (Dimension::None, Dimension::Speed),
            None => (Dimension::Speed, Dimension::Rate),
        };
        return match (flow.boundary.get_mut(entry)?, key) {
            (Condition::Head(head) | Condition::Leaky { head, .. }, "head") => {
                one(head, ANY, Dimension::Length)
            }
            (Condition::Inflow(rate), "inflow") => one(rate, ANY, inflow),
            (Condition::Leaky { conductance: own, .. }, "conductance") => {
                one(own, POSITIVE, conductance)
            }
            _ => None,
        };
    }
    let number: usize = entry.parse().ok()?;
    match (list, key) {
        ("wells", "rate") => {
            // What is planned for a well depends on whether it pumps.
            let rate = &mut flow.wells.get_mut(number)?.rate;
            let valid = match *rate {
                0.0 => ANY,
                ..0.0 => *ANY.start()..=0.0,
                _ => NOT_NEGATIVE,
            };
            one(rate, valid, Dimension::Discharge)
        }
        ("wells", "concentration") => {
            concentration(flow.wells.get_mut(number)?.concentration.get_or_insert(0.0))
        }
        ("recharge", "rate") => {
            // A leak that takes water is no leak.
            let area = flow.recharge.get_mut(number)?;
            let is_a_leak = area.rate > 0.0 && area.concentration > Some(0.0);
            one(&mut area.rate, if is_a_leak { NOT_NEGATIVE } else { ANY }, Dimension::Speed)
        }
        ("recharge", "concentration") => {
            concentration(flow.recharge.get_mut(number)?.concentration.get_or_insert(0.0))
        }
        ("exchanges", _) => of_exchange(&mut flow.exchanges, number, key),
        _ => None,
    }
}

fn heights(stage: &mut Stage) -> &mut [f64] {
    match stage {
        Stage::Level(height) => std::slice::from_mut(height),
        Stage::Along(heights) => heights,
    }
}

/// All entries of one name are one exchange, as the cells of a model's river are.
fn of_exchange<'a>(all: &'a mut [Exchange], number: usize, key: &str) -> Option<Input<'a>> {
    let (before, rest) = all.split_at_mut_checked(number)?;
    let (named, after) = rest.split_first_mut()?;
    let others = Vec::from_iter(before.iter_mut().chain(after).filter(|of| of.name == named.name));
    let (first, mut numbers) = match key {
        "conductance" => (
            one(named.conductance.as_mut()?, POSITIVE, Dimension::Rate)?,
            Vec::from_iter(others.into_iter().filter_map(|of| of.conductance.as_mut())),
        ),
        "concentration" => (
            concentration(named.concentration.get_or_insert(0.0))?,
            Vec::from_iter(others.into_iter().filter_map(|of| of.concentration.as_mut())),
        ),
        "head" => return Some(stage_of([named].into_iter().chain(others))),
        _ => return None,
    };
    numbers.splice(0..0, first.numbers);
    Some(Input { numbers, ..first })
}

/// A drain's floor goes along with its head. A river's stays, and the head must stay above it.
fn stage_of<'a>(entries: impl Iterator<Item = &'a mut Exchange>) -> Input<'a> {
    let (mut numbers, mut depth) = (Vec::new(), f64::INFINITY);
    for entry in entries {
        let is_drain = entry.floor.as_ref() == Some(&entry.head);
        if let Some(floor) = entry.floor.as_ref().filter(|_| !is_drain) {
            let depths = entry.heights(&entry.head).into_iter().zip(entry.heights(floor));
            depth = depths.fold(depth, |least, (head, floor)| least.min(head - floor));
        }
        numbers.extend(heights(&mut entry.head));
        numbers.extend(entry.floor.as_mut().filter(|_| is_drain).into_iter().flat_map(heights));
    }
    let lowest = numbers.first().map_or(0.0, |head| **head - depth).max(*ANY.start());
    Input { numbers, is_height: true, valid: lowest..=*ANY.end(), dimension: Dimension::Length }
}

fn of_transport<'a>(path: &str, setup: &'a mut TransportSetup) -> Option<Input<'a>> {
    let lengths = 0.0..=1e12;
    match path {
        "porosity" => one(&mut setup.porosity, 1e-9..=1.0, Dimension::None),
        "diffusion" => one(&mut setup.diffusion, NOT_NEGATIVE, Dimension::None),
        "retardation" => one(setup.retardation.get_or_insert(1.0), 1.0..=1e12, Dimension::None),
        "decay" => one(&mut setup.decay, NOT_NEGATIVE, Dimension::Rate),
        "dispersivity" => {
            let [along, across] = &mut setup.dispersivity;
            let mut input = one(along, lengths, Dimension::Length)?;
            input.numbers.push(across);
            Some(input)
        }
        "dispersivity.0" => one(&mut setup.dispersivity[0], lengths, Dimension::Length),
        "dispersivity.1" => one(&mut setup.dispersivity[1], lengths, Dimension::Length),
        "initial.value" => match &mut setup.initial {
            Initial::Clean => None,
            Initial::Box { value, .. }
            | Initial::CosineHat { value, .. }
            | Initial::Gaussian { value, .. } => concentration(value),
        },
        _ => {
            let name = path.strip_prefix("boundary.")?.strip_suffix(".concentration")?;
            concentration(&mut setup.boundary.get_mut(name)?.concentration)
        }
    }
}
