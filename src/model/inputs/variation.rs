//! What the uncertain inputs change in one sample.
//!
//! With the mean μ + δ and the deviation s·σ in place of μ and σ, the soil is
//!
//! ln k = μ + δ + σ·(m + s·(z − m) − u·δ/σ).
//!
//! Here z is the unit field, m its mean given the boreholes, and u the same mean for boreholes that
//! all read 1. So every soil still honours them.

use super::setting::Setting;
use crate::problem::uncertain::Varied;
use crate::problem::{Problem, Soil};

/// What the threads share on one level.
pub struct VariationPlan {
    typical: Varied,
    pixels: usize,
    /// μ and σ
    statistics: [f64; 2],
    /// m and u
    kriged: Option<[Vec<f64>; 2]>,
    /// Whether anything but the soil varies.
    pub changes_coefficients: bool,
    pub total_mass: Option<f64>,
}

fn statistics_of(problem: &Problem) -> [f64; 2] {
    match &problem.permeability.soil {
        Soil::Lognormal(soil) => [soil.log_mean, soil.log_variance.sqrt()],
        Soil::Constant { value } => [libm::log(*value), 0.0],
        Soil::Raster(_) => [0.0; 2],
    }
}

impl VariationPlan {
    /// `None` without uncertain inputs.
    pub fn new(setting: &Setting, level: u32, total_mass: Option<f64>) -> Option<Self> {
        let (inputs, [nx, ny]) = (&setting.problem.uncertain, setting.pixels(level));
        let random = setting.soil.random.as_ref();
        (!inputs.is_empty()).then(|| Self {
            typical: Varied::new(&setting.problem),
            pixels: nx * ny,
            statistics: statistics_of(&setting.problem),
            kriged: random
                .filter(|_| inputs.iter().any(|input| input.is_of_the_soil()))
                .and_then(|random| random.kriged(level)),
            changes_coefficients: !inputs.iter().all(|input| input.is_of_the_soil()),
            total_mass,
        })
    }
}

/// One thread's latest sample.
pub struct Variation {
    pub inputs: Varied,
    /// δ and s
    pub shift: f64,
    pub stretch: f64,
    field: Vec<f64>,
}

impl Variation {
    pub fn new(plan: &VariationPlan) -> Self {
        Self { inputs: plan.typical.clone(), shift: 0.0, stretch: 1.0, field: Vec::new() }
    }

    /// Takes a sampler's values, and returns the field that stands for z.
    pub fn take<'a>(&'a mut self, plan: &VariationPlan, values: &'a [f64]) -> &'a [f64] {
        let (field, normals) = values.split_at(plan.pixels);
        self.inputs.take(normals);
        let ([mu, sigma], [mean, deviation]) =
            (plan.statistics, statistics_of(&self.inputs.problem));
        let (delta, s) = (mean - mu, if sigma > 0.0 { deviation / sigma } else { 1.0 });
        (self.shift, self.stretch) = (delta, s);
        self.field.clear();
        match &plan.kriged {
            None if s == 1.0 => return field,
            None => self.field.extend(field.iter().map(|z| s * z)),
            Some([means, ones]) => {
                let pixels = field.iter().zip(means).zip(ones);
                self.field.extend(pixels.map(|((z, m), u)| m + s * (z - m) - u * delta / sigma));
            }
        }
        &self.field
    }
}
