//! Monte Carlo estimators for any [`Model`]. Nothing here knows a PDE, a thread or a clock.
//!
//! Multilevel Monte Carlo estimates each term of E[Q_L] = E[Q_ℓ₀] + Σ E[Q_ℓ − Q_ℓ₋₁] by itself. The
//! [`Estimator`] is a state machine: it hands out [`Batch`]es, merges their results in index order,
//! and plans the next round once the last is complete. So a seed fixes the answer, whoever runs the
//! batches and in whatever order.

mod allocation;
mod assessment;
mod batch;
mod bias;
mod check;
mod details;
mod distribution;
mod draw;
mod groups;
mod indicators;
mod law;
mod model;
mod moments;
mod pilot;
mod planning;
mod replay;
mod report;
mod reporting;
mod settings;
mod shrinkage;
mod state;
mod statistics;
mod stored;
mod survey;
mod tally;
mod target;
#[cfg(test)]
pub mod tests;
mod time_budget;
#[cfg(test)]
mod toy;
mod waiting;
mod warnings;

pub use batch::{Batch, BatchResult, Schedule};
pub use check::{Check, CheckLevel, CheckReport, CheckSettings, Comparison};
pub use distribution::{Distribution, DistributionRequest, Probability, Quantile};
pub use draw::{Draw, QUASI_DIMENSIONS, fresh_seed, normal_quantile};
pub use model::{LEVEL_COUNT, DetailsOutline, LeastBias, Model, Outline, Panel, QuantityOutline, UNBOUNDED};
pub use moments::{Moments, Summary};
pub use report::{
    Chance, DetailReport, LevelReport, Progress, QuantityReport, Rates, Report, TargetReport,
};
pub use settings::{MAX_SEED, Method, Settings, Stop};
pub use state::{Estimator, Outdated, State};
pub use stored::{GroupsV3, StateV1};
pub use target::{NO_MAP, Target};
pub use waiting::NEVER;
pub use warnings::WarningKind;
