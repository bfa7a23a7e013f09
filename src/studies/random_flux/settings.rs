//! The study's settings, with the two parameter sets of section 5.

use super::flux::{Flux, Law};
use super::moving_average::MovingAverage;
use super::plate::Plate;
use crate::error::{Error, Result};
use crate::input::Reader;
use crate::studies::{Setting, choice, seed};
use serde::Serialize;

pub const SETTINGS: &[Setting] = &[
    ("preset", "plate, or brake (in µm, µs and K). It sets the defaults below"),
    ("flux", "moving-average or on-off"),
    ("half_width", "R"),
    ("height", "H"),
    ("diffusivity", "λ"),
    ("robin_sides", "α on the two sides"),
    ("robin_far", "α opposite the surface"),
    ("time", "When the temperature is looked at"),
    ("correlation_time", "ε₁"),
    ("correlation_length", "ε₂"),
    ("amplitude", "A moving average's standard deviation, or the flux when it is on"),
    ("power", "A moving average is fitted to (1 − |s|/ε)^power along each axis"),
    ("order", "The moving average's order"),
    ("probability", "The chance that an on-off flux is on"),
    ("cells", "The rows of the mesh"),
    ("samples", "The number of simulations"),
    ("seed", "A whole number that fixes the simulations"),
];

/// The random numbers that one simulation may take.
const MAX_NOISE: f64 = 2e7;
/// The plate's size over the finest cell's. Beyond it, rounding spoils the slowest modes.
const MAX_GRADING: f64 = 1e4;

#[derive(Serialize)]
pub struct Settings {
    preset: &'static str,
    flux: &'static str,
    #[serde(flatten)]
    pub plate: Plate,
    pub time: f64,
    pub correlation_time: f64,
    pub correlation_length: f64,
    amplitude: f64,
    power: f64,
    order: usize,
    probability: f64,
    pub cells: usize,
    pub samples: u64,
    pub seed: u64,
}

impl Settings {
    pub fn read(json: &Reader) -> Self {
        let (preset, is_brake) =
            choice(&json.field("preset"), &[("plate", false), ("brake", true)]);
        let mut fluxes = [("moving-average", ()), ("on-off", ())];
        fluxes.rotate_left(is_brake.into());
        let from = |least: f64, name, usual: [f64; 2]| {
            json.field(name).or(usual[usize::from(is_brake)], |value| value.number(least..=1e12))
        };
        let positive = |name, usual| from(1e-12, name, usual);
        Self {
            preset,
            flux: choice(&json.field("flux"), &fluxes).0,
            plate: Plate {
                half_width: positive("half_width", [100.0, 48.0]),
                height: positive("height", [80.0, 25.3]),
                diffusivity: positive("diffusivity", [10.0, 12.78]),
                robin_sides: from(0.0, "robin_sides", [0.0; 2]),
                robin_far: from(0.0, "robin_far", [1.0, 2.821e-6]),
            },
            time: positive("time", [100.0, 34.1]),
            correlation_time: positive("correlation_time", [1.0, 5.0]),
            correlation_length: positive("correlation_length", [1.0, 5.0]),
            amplitude: positive("amplitude", [1.0, 1.525]),
            power: json.field("power").or(2.0, |power| power.number(1.5..=8.0)),
            order: json.field("order").or(5, |order| order.integer(1..=30)) as usize,
            probability: json.field("probability").or(0.5, |chance| chance.number(0.001..=0.999)),
            cells: json.field("cells").or(20, |cells| cells.integer(8..=32)) as usize,
            samples: json.field("samples").or(1000, |samples| samples.integer(16..=1_000_000)),
            seed: seed(json),
        }
    }

    /// The correlation that a moving average is asked for, at a lag in units of ε.
    pub fn correlation(&self, lag: f64) -> f64 {
        libm::pow((1.0 - lag.abs()).max(0.0), self.power)
    }

    /// How far heat spreads in one correlation time.
    fn diffusion_length(&self) -> f64 {
        (self.plate.diffusivity * self.correlation_time).sqrt()
    }

    /// Nearer the surface the temperature follows single patches of flux, so the expansion in ε
    /// fails.
    pub fn trusted_depth(&self) -> f64 {
        (3.0 * self.correlation_length).max(2.0 * self.diffusion_length())
    }

    pub fn finest_cell(&self) -> f64 {
        let penetration = (self.plate.diffusivity * self.time).sqrt();
        let feature = self.correlation_length.min(self.diffusion_length()).min(0.25 * penetration);
        15.0 * feature / self.cells as f64
    }

    pub fn flux(&self) -> Result<Flux> {
        let Self { plate: Plate { half_width, height, .. }, order, power, .. } = *self;
        let law = if self.flux == "on-off" {
            Law::OnOff(self.probability)
        } else {
            let unfit = format!(
                "no moving average of order {order} has the correlation of power {power}; change \
                 either"
            );
            let fit = MovingAverage::fit(order, |lag| self.correlation(lag), 2.0 / (power + 1.0));
            Law::MovingAverage(fit.ok_or_else(|| Error::in_field("order", unfit))?)
        };
        let flux = Flux {
            law,
            amplitude: self.amplitude,
            ranges: [self.correlation_time, self.correlation_length],
            extents: [[0.0, self.time], [-half_width, half_width]],
        };
        let counts = [0, 1].map(|axis| flux.noise_count(axis));
        if counts[0] * counts[1] > MAX_NOISE {
            let field =
                if counts[0] > counts[1] { "correlation_time" } else { "correlation_length" };
            let why = format!(
                "is too short for this time and half_width: a simulation would take {:.1e} random \
                 numbers, and the limit is {MAX_NOISE:e}",
                counts[0] * counts[1]
            );
            return Err(Error::in_field(field, why));
        }
        let (small, large) =
            (self.finest_cell().min(height).min(half_width), height.max(half_width));
        if large > MAX_GRADING * small {
            let field = if height > half_width { "height" } else { "half_width" };
            return Err(Error::in_field(
                field,
                format!(
                    "must be at most {MAX_GRADING} times the smallest length to resolve, which is \
                     {small:.2e}; that comes from the correlation lengths, the diffusivity and \
                     the time"
                ),
            ));
        }
        Ok(flux)
    }
}
