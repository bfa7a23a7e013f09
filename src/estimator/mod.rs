//! Monte Carlo estimators for any [`Model`]. Nothing here knows a PDE, a thread or a clock.
//!
//! Multilevel Monte Carlo estimates each term of E[Q_L] = E[Q_ℓ₀] + Σ E[Q_ℓ − Q_ℓ₋₁] by itself. The
//! [`Estimator`] is a state machine: it hands out [`Batch`]es, merges their results in index order,
//! and plans the next round once the last is complete. So a seed fixes the answer, whoever runs the
//! batches and in whatever order.

// Each module uses only those above it.
mod normal;

mod tilt;

mod draw;

mod distribution;

mod model;

mod settings;

mod report;

mod samples;

mod checkpoint;

mod estimands;

mod planning;

mod reporting;

mod machine;

mod check;
mod replay;

#[cfg(test)]
pub mod tests;
#[cfg(test)]
pub mod toy;

pub use check::{Check, CheckLevel, CheckReport, CheckSettings, Comparison};
pub use checkpoint::{CHECKPOINT_MARK, Checkpoint};
pub use distribution::{Distribution, DistributionRequest, Probability, Quantile};
pub use draw::{Draw, QUASI_DIMENSIONS, fresh_seed};
pub use machine::Estimator;
pub use model::{
    DetailsOutline, FAILED, LEAST_WEIGHT, LEVEL_COUNT, LeastBias, Model, NEVER, Outline, Panel,
    QuantityOutline, UNBOUNDED, centred_in_gap,
};
pub use normal::normal_quantile;
pub use report::{
    Chance, DetailReport, Event, LevelReport, Progress, QuantityReport, Rates, Report,
    TargetReport, WarningKind,
};
pub use samples::{Batch, BatchResult, DETAIL_BYTES, Moments, Outdated, Schedule, Summary};
pub use settings::{MAX_SEED, Method, NO_MAP, PROBABILITIES, Settings, Stop, Target};
pub use tilt::Tilt;
