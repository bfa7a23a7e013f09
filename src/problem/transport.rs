//! The `transport` field.

use super::Distributed;
use super::stresses::{Named, Stress, inlet, plume};
use crate::input::{POSITIVE, Reader};
use crate::transport::{Initial, InletCondition, Scheme, Velocity};
use serde::Serialize;
use std::collections::BTreeMap;

pub const MAX_STEPS: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct TransportSetup {
    pub initial: Initial,
    /// What the water that enters through each boundary carries. Elsewhere it is clean.
    pub boundary: BTreeMap<String, InletCondition>,
    /// The share of the ground that holds water.
    pub porosity: f64,
    /// Multiplies it from place to place. A raster that is given as the porosity becomes this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub porosity_pattern: Option<Distributed>,
    /// Along and across the flow: α_L and α_T.
    #[serde(skip_serializing_if = "are_zero")]
    pub dispersivity: [f64; 2],
    /// The coefficient of molecular diffusion in the pore water.
    #[serde(skip_serializing_if = "is_zero")]
    pub diffusion: f64,
    /// By linear sorption; 1 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retardation: Option<f64>,
    /// The rate of first-order decay, dissolved and sorbed alike.
    #[serde(skip_serializing_if = "is_zero")]
    pub decay: f64,
    pub end_time: f64,
    /// The polynomial degree, 0 to 3.
    pub degree: usize,
    pub scheme: Scheme,
    /// Time steps on level 0. Each level doubles them.
    pub steps: usize,
    /// The mixed method's own velocity, or a piecewise linear one with the same fluxes.
    #[serde(skip_serializing_if = "Velocity::is_raviart_thomas")]
    pub velocity: Velocity,
    /// In random soil, saves time by not passing on the plume's faintest tails. No mass is lost.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cutoff: bool,
    /// Keeps the concentration within the bounds of its data.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub limiter: bool,
    /// With dispersion, takes fewer and longer steps of order five in place of the scheme's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub long_steps: bool,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

fn are_zero(values: &[f64; 2]) -> bool {
    *values == [0.0; 2]
}

impl TransportSetup {
    /// R·φ: the mass that a unit of ground holds at a unit concentration.
    pub fn capacity(&self) -> f64 {
        self.retardation.unwrap_or(1.0) * self.porosity
    }

    pub fn disperses(&self) -> bool {
        !are_zero(&self.dispersivity) || self.diffusion > 0.0
    }

    /// No explicit scheme is stable with dispersion.
    pub fn takes_long_steps(&self) -> bool {
        self.disperses() && (self.long_steps || self.scheme.is_explicit())
    }

    pub fn takes_substeps(&self) -> bool {
        self.scheme.is_explicit() && !self.disperses()
    }

    pub fn degree_in_use(&self) -> usize {
        if self.disperses() { 1 } else { self.degree }
    }

    /// The standard deviations along and across the flow that dispersion gives to pollutant which
    /// moves so far in so long.
    pub fn spread(&self, distance: f64, time: f64) -> [f64; 2] {
        let diffused = self.diffusion * time / self.retardation.unwrap_or(1.0);
        self.dispersivity.map(|alpha| (2.0 * (alpha * distance + diffused)).sqrt())
    }

    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&[
            "initial",
            "boundary",
            "porosity",
            "porosity_pattern",
            "end_time",
            "degree",
            "scheme",
            "steps",
            "velocity",
            "cutoff",
            "limiter",
            "dispersivity",
            "diffusion",
            "retardation",
            "decay",
            "long_steps",
        ]);
        let velocity = json
            .field("velocity")
            .or(None, |name| name.position_among(&["raviart-thomas", "smooth"]));
        let scheme = json
            .field("scheme")
            .or(None, |name| name.position_among(&["implicit-midpoint", "implicit-euler", "rk4"]));
        let rate = |key| json.field(key).or(0.0, |rate| rate.number(0.0..=1e30));
        let (given, pattern) = (json.field("porosity"), json.field("porosity_pattern"));
        let shares = || 1e-9..=1.0;
        let (porosity, porosity_pattern) = match given.is_given() {
            true => Distributed::read_scaled((&given, shares()), (&pattern, shares())),
            false => (1.0, pattern.optional(|pattern| Distributed::read(pattern, shares()))),
        };
        let mut setup = Self {
            dispersivity: json.field("dispersivity").or([0.0; 2], |pair| pair.pair(0.0..=1e12)),
            diffusion: rate("diffusion"),
            retardation: json.field("retardation").optional(|factor| factor.number(1.0..=1e12)),
            decay: rate("decay"),
            long_steps: false,
            initial: plume::read(&json.field("initial")),
            boundary: json.field("boundary").map(inlet::read),
            porosity,
            porosity_pattern,
            end_time: json.field("end_time").or(1.0, |time| time.number(POSITIVE)),
            degree: json.field("degree").or(1, |degree| degree.integer(0..=3) as usize),
            scheme: [Scheme::ImplicitMidpoint, Scheme::ImplicitEuler, Scheme::Rk4]
                [scheme.unwrap_or(0)],
            steps: json.field("steps").or(1, |steps| match steps.is_word("auto") {
                true => 1,
                false => steps.integer(1..=MAX_STEPS) as usize,
            }),
            velocity: [Velocity::RaviartThomas, Velocity::Smooth][velocity.unwrap_or(0)],
            cutoff: json.field("cutoff").or(false, |flag| flag.flag()),
            limiter: json.field("limiter").or(false, |flag| flag.flag()),
        };
        // Whoever names a scheme gets it.
        let is_usual = setup.disperses() && scheme.is_none();
        setup.long_steps = json.field("long_steps").or(is_usual, |flag| flag.flag());
        setup
    }

    pub fn stresses(&self) -> Vec<Box<dyn Stress + '_>> {
        let inlets = self.boundary.iter().map(|(name, inlet)| Box::new(Named(name, inlet)) as _);
        std::iter::once(Box::new(self.initial) as _).chain(inlets).collect()
    }
}
