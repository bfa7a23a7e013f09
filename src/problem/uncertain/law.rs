//! The law of an uncertain input, as a function of one standard normal.

use crate::input::{ANY, POSITIVE, Reader};
use serde::Serialize;

pub const KINDS: [&str; 3] = ["uniform", "normal", "lognormal"];

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
#[serde(rename_all = "kebab-case")]
pub enum Law {
    /// From the first number to the second.
    Uniform([f64; 2]),
    /// The mean and the standard deviation.
    Normal([f64; 2]),
    /// The median, and the standard deviation of the logarithm. A pumping rate's is negative.
    Lognormal([f64; 2]),
}

impl Law {
    /// From an entry of `uncertain`.
    pub fn read(entry: &Reader) -> Self {
        let given = Vec::from_iter(KINDS.into_iter().filter(|kind| entry.field(kind).is_given()));
        let [kind] = given[..] else {
            entry.complain(&"needs one law: uniform, normal or lognormal");
            return Self::Uniform([0.0, 1.0]);
        };
        let json = entry.field(kind);
        if kind == "uniform" {
            return Self::Uniform(json.interval(ANY));
        }
        let numbers @ [middle, spread] = json.pair(ANY);
        if !POSITIVE.contains(&spread) {
            json.complain(&"its second number is a standard deviation, and must be above 0");
        } else if kind == "lognormal" && middle == 0.0 {
            json.complain(&"its first number is the median, and must not be 0");
        }
        if kind == "normal" { Self::Normal(numbers) } else { Self::Lognormal(numbers) }
    }

    /// The quantile that is `z` standard deviations up in a normal law.
    pub fn at(self, z: f64) -> f64 {
        match self {
            Self::Uniform([low, high]) => {
                let share = 0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2);
                (low + share * (high - low)).min(high)
            }
            Self::Normal([mean, deviation]) => mean + deviation * z,
            Self::Lognormal([median, sigma]) => median * libm::exp(median.signum() * sigma * z),
        }
    }

    /// The mean and the standard deviation.
    pub fn moments(self) -> [f64; 2] {
        match self {
            Self::Uniform([low, high]) => [0.5 * (low + high), (high - low) / 12_f64.sqrt()],
            Self::Normal(moments) => moments,
            Self::Lognormal([median, sigma]) => {
                let mean = median * libm::exp(0.5 * sigma * sigma);
                [mean, mean.abs() * libm::expm1(sigma * sigma).sqrt()]
            }
        }
    }
}
