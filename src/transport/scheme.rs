//! The time schemes for ρ' = A·ρ + b.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    ImplicitMidpoint,
    ImplicitEuler,
    Rk4,
}

/// A family of schemes, with what tells its members apart. Each family has steppers of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeMethod {
    Theta(ThetaMethod),
    RungeKutta,
}

impl Scheme {
    pub fn method(self) -> TimeMethod {
        match self {
            Self::ImplicitMidpoint => TimeMethod::Theta(ThetaMethod { theta: 0.5 }),
            Self::ImplicitEuler => TimeMethod::Theta(ThetaMethod { theta: 1.0 }),
            Self::Rk4 => TimeMethod::RungeKutta,
        }
    }

    /// An explicit scheme cuts a step into as many substeps as its stability asks.
    pub fn is_explicit(self) -> bool {
        match self.method() {
            TimeMethod::Theta(_) => false,
            TimeMethod::RungeKutta => true,
        }
    }
}

/// One implicit stage, y = ρⁿ + θ·δt·(A·y + b), and then ρⁿ⁺¹ = ρⁿ + (y − ρⁿ)/θ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThetaMethod {
    /// How far into the step the stage lies. The method is A-stable from ½ on.
    pub theta: f64,
}
