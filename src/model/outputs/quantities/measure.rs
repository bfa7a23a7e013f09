//! What every kind of quantity must say of itself.
//!
//! Whatever guards the error bar has no default, so that a new kind cannot forget it.

use crate::error::Result;
use crate::estimator::LeastBias;
use crate::input::{Dimension, Reader};
use crate::mesh::Mesh;
use crate::model::fields::Fields;
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::phrase::Phrase;
use crate::problem::{Problem, Site};

/// How it stands in a scenario.
pub trait Kind {
    /// Its keys beside `kind`.
    const FIELDS: &[&str];
    const DIMENSION: Dimension;

    fn read(json: &Reader) -> Self;
}

pub trait Measure {
    /// Against the mesh of level 0. It stands at `path` in the scenario.
    fn check(&self, path: &str, problem: &Problem, mesh: &Mesh) -> Result<()>;

    /// Its name in words.
    fn label(&self, problem: &Problem) -> Phrase;

    fn reads(&self) -> Reads;

    /// Adds what else it needs, above all the flows that the solver must get right for it.
    fn demand(&self, mesh: &Mesh, needs: &mut Needs);

    /// Looks up its names and points, once a level.
    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe>;

    /// What its exact value lies between. A level's own values may ripple past that.
    fn range(&self, problem: &Problem) -> [f64; 2];

    fn guard(&self, survey: &Survey) -> Guard;

    /// For the time of something that need not happen: what it means that it does not. The probe
    /// may then give [`NEVER`](crate::estimator::NEVER).
    fn why_never(&self) -> Option<Phrase> {
        None
    }

    /// If it is a concentration, where. A threshold on it may then be a faint limit.
    fn concentration_site(&self) -> Option<Site> {
        None
    }

    /// What makes it infinite even in one realisation.
    fn singularity(&self, _problem: &Problem) -> Option<Feature> {
        None
    }

    /// Whether levels far below the resolving one may all give the same value. They then show no
    /// variance to move the pilot run up, and are left out.
    fn is_blind_on_coarse_levels(&self) -> bool {
        false
    }
}

/// Measures one realisation.
pub type Probe = Box<dyn Fn(&Fields) -> Result<f64> + Send + Sync>;

/// What the bias test must know, beyond the features of the fields that the quantity reads.
pub struct Guard {
    pub features: Vec<Feature>,
    /// The largest α that theory allows it.
    pub fastest_rate: f64,
    /// An error that can stay the same from level to level, so that corrections miss it.
    pub least_bias: LeastBias,
    /// Its value if all the pollutant, or all the water, came its way; zero if there is none. An
    /// estimate near zero or near this gets the error of an event that was never seen.
    pub full_scale: f64,
}
