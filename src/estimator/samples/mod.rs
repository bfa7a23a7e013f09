//! What has been drawn: batches, their sums level by level, and the form in which they are stored.

mod batch;
mod detail_sums;
mod groups;
mod moments;
mod sampling;
mod state;
mod stored;
mod tally;
mod weighted_moments;

pub use batch::{Batch, BatchResult, Schedule};
pub use detail_sums::DETAIL_BYTES;
pub use groups::GROUPS;
pub use moments::{Moments, Summary};
pub use sampling::{Sampling, USABLE_SAMPLES};
pub use state::{Outdated, Search, State, Verdict};
pub use stored::{Stored, put};
pub use tally::{KEPT_SAMPLES, LevelStatistics, QuantityTally, Tally};
