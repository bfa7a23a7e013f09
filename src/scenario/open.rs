//! The choices of method that a scenario leaves open. They change how its problem is solved, and
//! never the problem.

use super::{Generator, Scenario, Soil};
use crate::estimator::{Method, Stop};
use crate::transport::Velocity;
use serde_json::Value;

/// More carry next to nothing, and each costs two passes over the noise.
const DIRECTIONS: u32 = 6;

/// A fact about how a scenario was written, which does not make it another scenario.
#[derive(Clone, Copy, Debug)]
pub struct Open {
    pub steps: bool,
    velocity: bool,
    cutoff: bool,
    pub method: bool,
    directions: bool,
    smoothing: bool,
}

impl PartialEq for Open {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Open {
    pub(super) fn in_json(json: &Value) -> Self {
        let lacks = |pointer| json.get("version").is_none() && json.pointer(pointer).is_none();
        Self {
            steps: lacks("/transport/steps") || json["transport"]["steps"] == "auto",
            // Whoever names the scheme gets the textbook's discrete problem.
            velocity: lacks("/transport/velocity") && lacks("/transport/scheme"),
            cutoff: lacks("/transport/cutoff") && lacks("/transport/scheme"),
            method: lacks("/estimator/method"),
            directions: lacks("/estimator/directions"),
            smoothing: lacks("/outputs/smoothing"),
        }
    }
}

impl Scenario {
    /// Takes today's defaults for all that is open but the steps, which need a model.
    pub(super) fn choose_defaults(&mut self) {
        if self.open.velocity {
            self.transport.velocity = Velocity::Smooth;
        }
        self.transport.cutoff |= self.open.cutoff;
        self.outputs.smoothing |= self.open.smoothing;
        let has_leading_modes = matches!(&self.permeability.soil,
            Soil::Lognormal(soil) if soil.generator == Generator::Circulant);
        // Counts that a user has fixed need not be whole point sets.
        if self.open.method && has_leading_modes && !matches!(self.estimator.stop, Stop::Samples(_))
        {
            self.estimator.method = Method::Mlqmc;
        }
        if self.open.directions && self.estimator.method == Method::Mlqmc {
            self.estimator.directions = DIRECTIONS;
        }
    }

    /// Takes what is open from a saved run, whatever would be chosen today.
    pub(crate) fn choose_like(&mut self, saved: &Self) {
        if self.open.steps {
            self.transport.steps = saved.transport.steps;
        }
        if self.open.velocity {
            self.transport.velocity = saved.transport.velocity;
        }
        if self.open.cutoff {
            self.transport.cutoff = saved.transport.cutoff;
        }
        if self.open.method && saved.estimator.method != Method::Mc {
            self.estimator.method = saved.estimator.method;
        }
        if self.open.directions {
            self.estimator.directions = saved.estimator.directions;
        }
        if self.open.smoothing {
            self.outputs.smoothing = saved.outputs.smoothing;
        }
    }
}
