//! What the file of nearly every kind of quantity uses.

pub use super::measure::{Guard, Kind, Measure, Probe};
pub(crate) use crate::error::{Error, Result};
pub use crate::estimator::{LeastBias, NEVER, UNBOUNDED};
pub use crate::input::{COORDINATE, Dimension, POSITIVE, Reader};
pub use crate::mesh::{Mesh, Point};
pub use crate::model::inputs::{LevelPlan, Needs};
pub use crate::model::outputs::reads::Reads;
pub use crate::model::scales::Survey;
pub use crate::phrase::Phrase;
pub(crate) use crate::phrase::phrase;
pub use crate::problem::Problem;
pub use serde::Serialize;
