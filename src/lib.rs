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

// The studies' WebAssembly module links none of the main pipeline's pictures and workers.
#![cfg_attr(all(feature = "studies", target_arch = "wasm32"), allow(dead_code, unused_imports))]
// The unit tests are native; tests/ngsolve.rs also runs in WebAssembly.
#![cfg(not(all(test, target_arch = "wasm32")))]

// Each module uses only those above it.
mod error;
mod simd;

mod mesh;

mod linalg;

mod field;

mod flow;

mod transport;

mod estimator;

mod execution;

mod scenario;

mod model;

mod formats;

mod run;

#[cfg(feature = "cli")]
mod farm;

#[cfg(feature = "cli")]
mod umbridge;

#[cfg(feature = "studies")]
mod studies;

#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(test)]
mod testing;

pub use error::Error;
pub use estimator::{
    CheckLevel, CheckReport, CheckSettings, Comparison, DetailReport, Distribution, Draw,
    LevelReport, Method, Model, Probability, Progress, Quantile, QuantityReport, Rates, Report,
    Settings, Stop, WarningKind, fresh_seed,
};
pub use execution::Estimation;
pub use formats::result::{Breakthrough, ConcentrationMap, RunResult};
pub use model::{Feature, Solution};
pub use run::{Run, check, run, solve};
pub use scenario::Scenario;

/// What this crate's own command and benchmarks need. It is not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::execution::now;
    #[cfg(feature = "files")]
    pub use crate::formats::{
        export::{export_map, export_solution},
        import::{ImportOptions, Purpose, import, read_with_files},
    };
    pub use crate::model::{Profiler, StageSeconds, smoother_seconds};
    pub use crate::scenario::MAX_BYTES;
    #[cfg(all(feature = "studies", not(target_arch = "wasm32")))]
    pub use crate::studies::{OpenStudy, STUDIES, StudyKind, preconditioner_contest, run_study};
    #[cfg(feature = "cli")]
    pub use crate::{
        farm::{Dispatcher, TaskRunner},
        formats::checkpoint::MARK as CHECKPOINT_MARK,
        umbridge::{ModelServer, Reply},
    };
}
