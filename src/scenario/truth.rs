//! The `truth` field: a hidden soil, in which the page's reader drills for heads. No run reads it.

use crate::error::{Error, Result};
use crate::estimator::MAX_SEED;
use crate::input::{POSITIVE, Reader};
use crate::mesh::Mesh;
use crate::problem::{Permeability, Problem};
use serde::Serialize;

/// A hidden soil for the page, in which a gauge reads its own head.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Truth {
    /// The soil is sample 0 of this seed.
    pub seed: u64,
    /// The standard deviation of a reading's error.
    pub error: f64,
    /// Its law, which stays when the reader changes her prior. By default it is the scenario's.
    pub permeability: Permeability,
}

impl Truth {
    pub fn read(json: &Reader, prior: &Permeability) -> Self {
        json.allow(&["seed", "error", "permeability"]);
        let own = json.field("permeability").optional(Permeability::read);
        Self {
            seed: json.field("seed").or(1, |seed| seed.integer(0..=MAX_SEED)),
            error: json.field("error").number(POSITIVE),
            permeability: own.unwrap_or_else(|| prior.clone()),
        }
    }

    pub fn check(&self, problem: &Problem, mesh: &Mesh) -> Result<()> {
        let outcome = self.permeability.check(&problem.domain, mesh);
        outcome.map_err(|error| Error::in_field("truth", error))
    }
}
