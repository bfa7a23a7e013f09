//! What every kind of curve or map must say of itself.

use crate::error::Result;
use crate::model::fields::Fields;
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::problem::{Problem, Site};

/// Its place in a result.
#[derive(Clone, Copy)]
pub enum DetailKind {
    Breakthrough,
    Observation(Site),
    ConcentrationMap,
    ExceedanceMap,
    CaptureMap,
    SoilMap,
    HeadMap,
    Budget,
    Dryness,
}

/// The methods that a [quantity](crate::model::Quantity) has too mean the same.
pub trait Detail: Send + Sync {
    fn kind(&self) -> DetailKind;

    /// Its entries along x and y; a curve has one row.
    fn shape(&self) -> [usize; 2];

    fn reads(&self) -> Reads;

    fn demand(&self, needs: &mut Needs);

    fn probe(&self, plan: &LevelPlan) -> DetailProbe;

    fn range(&self, problem: &Problem) -> [f64; 2];

    fn features(&self, survey: &Survey) -> Vec<Feature>;

    /// The largest α that theory allows it, if that of a sum over the plume may be larger.
    fn fastest_rate(&self, _problem: &Problem) -> Option<f64> {
        None
    }
}

/// Writes one realisation's entries, a map's with their rows from the top.
pub type DetailProbe = Box<dyn Fn(&Fields, &mut [f64]) -> Result<()> + Send + Sync>;
