//! What can be estimated from the levels' samples, each with its sampling error and its bias.
//!
//! Whatever a tolerance can apply to is an [`Estimand`]. Planning knows it by that trait alone.

mod assessment;
mod bias;
mod borrowing;
mod details;
mod entry;
mod event;
mod heavy_weights;
mod indicators;
mod law;
mod map;
mod mean;
mod ratio;
mod scores;
mod shares;
mod shrinkage;
mod skew;
mod statistics;
mod tail;
mod weights;

pub use assessment::{Assessment, Estimand};
pub use bias::Pace;
pub use borrowing::FIRST_BORROWER;
pub use details::detail_report;
pub use event::Tail;
pub use law::{FEWEST_EVENTS, Law};
pub use mean::Mean;
pub use shares::{least_sure_share, stated_shares};
pub use statistics::{consistency, cost_rate, mean_rate, variance_rate};
pub use weights::{ENOUGH_EFFECTIVE, Weights, collapse};

use super::Target;
use super::samples::Sampling;
use map::MapNorm;
use tail::{ChanceOf, QuantileOf};

/// What the run's tolerance applies to.
pub fn target(run: &Sampling) -> Box<dyn Estimand + '_> {
    // Only the mean can be assessed before there are samples.
    let target = if run.usable().is_empty() { Target::Mean } else { run.settings.target };
    match (target, run.outline.details.map) {
        (Target::Quantile { probability }, _) => Box::new(QuantileOf { run, probability }),
        (Target::Exceedance { threshold }, _) => {
            Box::new(ChanceOf { run, threshold, is_above: true })
        }
        (Target::Shortfall { threshold }, _) => {
            Box::new(ChanceOf { run, threshold, is_above: false })
        }
        (Target::Map, Some(map)) => Box::new(MapNorm { run, map }),
        (Target::Mean, _) | (Target::Map, None) => Box::new(Mean::of(run, 0)),
    }
}
