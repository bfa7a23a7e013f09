//! Rain seeps through soil of unknown permeability and carries a pollutant along. Seepage estimates
//! how much is left, and how sure that is, by multilevel Monte Carlo.
//!
//! ```
//! use seepage::{Scenario, Stop};
//!
//! let scenario = Scenario::preset("rain")?.with_stop(Stop::Rmse(0.02))?;
//! let report = seepage::run(&scenario)?.report;
//! assert!(report.converged && (report.estimate - 0.314).abs() < 0.06);
//! # Ok::<(), seepage::Error>(())
//! ```
//!
//! The estimator also serves models of your own: implement [`Model`] and start an [`Estimation`].

// The unit tests are native; tests/ngsolve.rs also runs in WebAssembly.
#![cfg(not(all(test, target_arch = "wasm32")))]
// Some of the numerics serve only the files or the studies. A build with both finds what is unused.
#![cfg_attr(not(all(feature = "files", feature = "studies")), allow(dead_code, unused_imports))]

// Each module uses only those above it.
mod error;
mod phrase;
mod simd;

mod mesh;

mod linalg;

mod field;

mod flow;

mod transport;

mod estimator;

mod execution;

mod input;

mod problem;

mod model;

mod scenario;

mod views;

mod formats;

mod subject;

mod run;

mod farm;

mod umbridge;

#[cfg(feature = "studies")]
mod studies;

#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(test)]
mod testing;

pub use error::Error;
pub use estimator::{
    Chance, CheckLevel, CheckReport, CheckSettings, Comparison, DetailReport, Distribution, Draw,
    Event, LevelReport, Method, Model, Probability, Progress, Quantile, QuantityReport, Rates,
    Report, Settings, Stop, Target, TargetReport, WarningKind, fresh_seed,
};
pub use execution::Estimation;
pub use formats::comparison::Pairing;
pub use formats::fit::MeasurementFit;
pub use formats::inputs::{InputReport, SobolIndices};
pub use formats::result::{
    Breakthrough, ChanceMap, ConcentrationMap, GroundMap, Observation, RunResult,
};
pub use formats::worth::Worth;
pub use model::{AccountKind, BudgetRow, Drying, Feature, Solution};
pub use run::{Run, check, run, solve};
pub use scenario::Scenario;

/// What this crate's own shells and benchmarks need. It is not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::estimator::CHECKPOINT_MARK;
    pub use crate::execution::now;
    pub use crate::farm::{Dispatcher, TaskRunner};
    #[cfg(feature = "files")]
    pub use crate::formats::export::{export_maps, export_solution};
    #[cfg(feature = "files")]
    pub use crate::formats::import::{ImportOptions, Purpose, import, is_model, read_with_files};
    pub use crate::formats::result::{has_weight, unit_of_area};
    pub use crate::input::MAX_BYTES;
    pub use crate::model::DEVICE_MEBIBYTES;
    pub use crate::run::{estimator_of, scenario_of};
    pub use crate::scenario::{asks_for_more, with_value};
    #[cfg(feature = "studies")]
    pub use crate::studies::{OpenStudy, STUDIES, StudyKind, preconditioner_contest, run_study};
    pub use crate::umbridge::{ModelServer, Reply};
    pub use crate::views::{Misfits, Profiler, StageSeconds, Viewer, smoother_seconds};
}
