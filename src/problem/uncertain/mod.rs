//! `uncertain`: inputs that have a law in place of their stated value. They are independent of each
//! other and of the soil, and each is a function of one standard normal.

mod counterpart;
mod input;
mod law;

#[cfg(target_arch = "wasm32")]
pub use input::PATHS;

use super::{Problem, Soil};
use crate::error::{Error, Result};
use crate::input::{Dimension, Reader, not_among, shown};
use input::Input;
use law::Law;
use serde::Serialize;
use std::collections::HashSet;

pub const MAX_UNCERTAIN: usize = 16;
/// A law must be valid within so many standard deviations, which hold all but 6 in 100,000 of it.
/// Where it is not valid further out, it is cut off there.
const VALID_REACH: f64 = 4.0;
/// No sample lies further out.
const FULL_REACH: f64 = 9.0;

/// An input with its law.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Uncertain {
    /// Its path with dots, such as `flow.wells.0.rate`.
    pub input: String,
    #[serde(flatten)]
    pub law: Law,
    /// In standard deviations: where the law is cut off.
    #[serde(skip)]
    reach: [f64; 2],
    #[serde(skip)]
    pub dimension: Dimension,
    /// The value whose place it takes.
    #[serde(skip)]
    pub stated: f64,
}

impl Uncertain {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&[&["input"][..], &law::KINDS].concat());
        let mut input = json.field("input").text(200);
        // Messages write a place in a list as [0].
        if !input.contains(".boundary.") {
            input = input.replace('[', ".").replace(']', "");
        }
        let reach = [-FULL_REACH, FULL_REACH];
        Self { input, law: Law::read(json), reach, dimension: Dimension::None, stated: 0.0 }
    }

    /// Its value for a standard normal.
    pub fn at(&self, z: f64) -> f64 {
        self.law.at(z.clamp(self.reach[0], self.reach[1]))
    }

    /// The median, unless that is 0, which would plan the problem without it.
    fn typical(&self) -> f64 {
        Some(self.at(0.0)).filter(|&median| median != 0.0).unwrap_or_else(|| self.at(0.1))
    }

    fn is_a_wells_rate(&self) -> bool {
        self.input.starts_with("flow.wells") && self.input.ends_with("rate")
    }

    /// A rate must be stated. If its law never comes near that, it may be another well's.
    pub fn overrules_a_rate(&self) -> bool {
        let [low, high] = [-VALID_REACH, VALID_REACH].map(|z| self.at(z));
        let (slack, stated) = (1e-3 * (high - low) + 1e-9 * high.abs(), self.stated);
        self.is_a_wells_rate() && stated != 0.0 && !(low - slack..=high + slack).contains(&stated)
    }

    pub fn is_of_the_soil(&self) -> bool {
        self.input.starts_with("permeability.")
    }

    /// Whether it can change a head or a discharge.
    pub fn moves_the_water(&self) -> bool {
        !(self.input.starts_with("transport.") || self.input.ends_with(".concentration"))
    }

    /// Finds it in the `problem`, and holds its law against the values that are valid there. The
    /// numbers that are `taken` have a law already. The error blames `field`.
    fn bind(
        &mut self,
        problem: &mut Problem,
        taken: &mut HashSet<usize>,
        field: &str,
    ) -> Result<()> {
        let (name, path) = (shown(&self.input), format!("{field}.input"));
        if let Some(why) = conflict_with_soil(&self.input, &problem.permeability.soil) {
            return Err(Error::in_field(&path, format!("{name} {why}")));
        }
        let Some(Input { numbers, valid, dimension, .. }) = Input::find(&self.input, problem)
        else {
            return Err(Error::in_field(&path, why_unknown(&self.input)));
        };
        if !numbers.iter().all(|number| taken.insert(std::ptr::from_ref(*number).addr())) {
            return Err(Error::in_field(&path, format!("{name} has a law already")));
        }
        self.stated = *numbers[0];
        let ends = [-VALID_REACH, VALID_REACH].map(|z| self.law.at(z));
        let stray = match self.law {
            Law::Uniform(ends) => ends.into_iter().find(|end| !valid.contains(end)),
            _ => ends.into_iter().find(|end| !valid.contains(end)),
        };
        if self.is_a_wells_rate() && (stray.is_some() || ends[0] * ends[1] < 0.0) {
            let why = format!("the law of {name} must keep the sign of the well's rate");
            return Err(Error::in_field(field, why + ", which is negative for pumping"));
        } else if let Some(stray) = stray {
            return Err(Error::in_field(field, self.why_invalid(stray, valid.into_inner())));
        }
        let reach =
            |z: f64| if valid.contains(&self.law.at(z)) { z } else { VALID_REACH.copysign(z) };
        (self.reach, self.dimension) = ([-FULL_REACH, FULL_REACH].map(reach), dimension);
        Ok(())
    }

    fn why_invalid(&self, stray: f64, (low, high): (f64, f64)) -> String {
        let short = |x: f64| format!("{x:.2e}").parse().unwrap_or(x);
        let bound = match stray < low {
            true if 0.0 < low && low < 1e-8 => "above 0".into(),
            true => format!("at least {}", low as f32),
            false => format!("at most {}", high as f32),
        };
        let (how, remedy) = match self.law {
            Law::Uniform(_) => ("", "Narrow the range"),
            _ => (" within four standard deviations", "Take a narrower law, or a uniform one"),
        };
        format!(
            "its law reaches {}{how}, but {} must be {bound}. {remedy}",
            short(stray) as f32,
            shown(&self.input)
        )
    }
}

fn why_unknown(input: &str) -> String {
    let fits = |pattern: &&str| match pattern.split_once('*') {
        Some((start, end)) => input.starts_with(start) && input.ends_with(end),
        None => *pattern == input,
    };
    match input::PATHS.iter().any(fits) {
        true => format!("this scenario has no {}; lists count from 0", shown(input)),
        false => format!("no law can be given to {}", not_among(input, &input::PATHS)),
    }
}

fn conflict_with_soil(input: &str, soil: &Soil) -> Option<&'static str> {
    let Soil::Lognormal(soil) = soil else { return None };
    let has_errors = soil.measurement_error > Some(0.0) || soil.covariance.nugget > Some(0.0);
    match input {
        "permeability.log_mean" | "permeability.log_variance" if !soil.regions.is_empty() => {
            Some("cannot have a law beside regions, which have statistics of their own")
        }
        "permeability.log_variance" if has_errors && !soil.boreholes.is_empty() => {
            Some("cannot have a law beside boreholes that have a nugget or a measurement_error")
        }
        _ => None,
    }
}

impl Problem {
    /// Checks the `uncertain` inputs against the rest, once that has been read without a fault.
    pub fn bind_uncertain(&mut self) -> Result<()> {
        if self.uncertain.is_empty() {
            return Ok(());
        }
        let (mut scratch, mut taken) = (self.clone(), HashSet::new());
        let faults = self.uncertain.iter_mut().enumerate().filter_map(|(k, input)| {
            input.bind(&mut scratch, &mut taken, &format!("uncertain[{k}]")).err()
        });
        faults.reduce(Error::and).map_or(Ok(()), Err)
    }

    /// With each uncertain input at a typical value. Levels and their guards are planned for this.
    pub fn typical(mut self) -> Self {
        for uncertain in self.uncertain.clone() {
            if let Some(input) = Input::find(&uncertain.input, &mut self) {
                let before = input.values();
                input.set(&before, uncertain.typical());
            }
        }
        self
    }
}

/// A typical problem that takes one sample's values after another.
#[derive(Clone)]
pub struct Varied {
    /// It has no uncertain inputs of its own.
    pub problem: Problem,
    /// Each with the numbers that it has in the typical problem.
    inputs: Vec<(Uncertain, Vec<f64>)>,
    /// Of the latest sample.
    pub values: Vec<f64>,
}

impl Varied {
    pub fn new(typical: &Problem) -> Self {
        let mut problem = typical.clone();
        let numbers = |of: Uncertain| {
            let before = Input::find(&of.input, &mut problem).map(|input| input.values());
            (of, before.unwrap_or_default())
        };
        let inputs = Vec::from_iter(typical.uncertain.iter().cloned().map(numbers));
        problem.uncertain.clear();
        Self { problem, values: vec![0.0; inputs.len()], inputs }
    }

    /// Takes a standard normal for each input. Those that are missing count as 0.
    pub fn take(&mut self, normals: &[f64]) {
        for (k, (uncertain, before)) in self.inputs.iter().enumerate() {
            self.values[k] = uncertain.at(normals.get(k).copied().unwrap_or(0.0));
            if let Some(input) = Input::find(&uncertain.input, &mut self.problem) {
                input.set(before, self.values[k]);
            }
        }
    }
}
