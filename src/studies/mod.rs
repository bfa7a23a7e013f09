//! Companion studies from the source papers, built from the crate's parts.
//!
//! A study works in rounds of independent tasks. What it asks for next and what it reports are pure
//! functions of the outcomes so far, in task order. So rayon and a page's workers give the same
//! result, and a worker that dies loses nothing.

mod cache;
mod coarsening;
mod image;
mod multigrid;
mod native;
mod p1;
mod perturbed;
mod random_flux;
#[cfg(test)]
mod tests;
mod upscaling;

pub use {multigrid::preconditioner_contest, native::run_study};

use crate::error::{Error, Result};
use crate::formats::message::{decode, encode};
use crate::input::{Problems, Reader, not_among};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

/// Of the reports' format.
const VERSION: u64 = 1;

/// A setting's name, and what it means.
pub type Setting = (&'static str, &'static str);

/// Its serialised form is its settings, with every one spelt out.
trait Study: Serialize + Send + Sync + 'static {
    type Task: Serialize + DeserializeOwned;
    type Outcome: Serialize + DeserializeOwned;

    /// With `pictures`, the report also holds what a page draws.
    fn read(json: &Reader, pictures: bool) -> Self;
    /// What no single setting's range can say.
    fn check(&self) -> Result<()>;
    /// Called when every earlier task is done. No tasks means that the study is finished.
    fn next_round(&self, done: &[Self::Outcome]) -> Vec<Self::Task>;
    fn work(&self, task: Self::Task) -> Result<Self::Outcome>;
    /// An object. There is at least one outcome, but the last round may be incomplete.
    fn report(&self, done: &[Self::Outcome]) -> Value;
}

/// A study whose tasks and outcomes are bytes, so that they can pass between workers.
trait Encoded: Send + Sync {
    fn settings(&self) -> Value;
    fn next_round(&self, done: &[Vec<u8>]) -> Result<Vec<Vec<u8>>>;
    fn work(&self, task: &[u8]) -> Result<Vec<u8>>;
    fn report(&self, done: &[Vec<u8>]) -> Result<Value>;
}

fn decode_all<T: DeserializeOwned>(messages: &[Vec<u8>]) -> Result<Vec<T>> {
    messages.iter().map(|bytes| decode(bytes)).collect()
}

impl<S: Study> Encoded for S {
    fn settings(&self) -> Value {
        json!(self)
    }

    fn next_round(&self, done: &[Vec<u8>]) -> Result<Vec<Vec<u8>>> {
        Study::next_round(self, &decode_all(done)?).iter().map(encode).collect()
    }

    fn work(&self, task: &[u8]) -> Result<Vec<u8>> {
        encode(&Study::work(self, decode(task)?)?)
    }

    fn report(&self, done: &[Vec<u8>]) -> Result<Value> {
        Ok(if done.is_empty() { json!({}) } else { Study::report(self, &decode_all(done)?) })
    }
}

type Opener = fn(&Reader, &Problems, bool) -> Result<Box<dyn Encoded>>;

fn opener<S: Study>(
    json: &Reader,
    problems: &Problems,
    pictures: bool,
) -> Result<Box<dyn Encoded>> {
    let study = S::read(json, pictures);
    problems.check()?;
    study.check()?;
    Ok(Box::new(study))
}

/// One of the studies that there are.
pub struct StudyKind {
    /// As the command and the element take it.
    pub name: &'static str,
    /// One line for the command's help.
    pub about: &'static str,
    settings: &'static [&'static [Setting]],
    open: Opener,
}

/// Every study.
pub const STUDIES: [StudyKind; 4] = [
    StudyKind {
        name: "upscaling",
        about: "Coarsen a soil by each rule, and compare the flux",
        settings: &[coarsening::MEDIUM_SETTINGS],
        open: opener::<upscaling::Upscaling>,
    },
    StudyKind {
        name: "multigrid",
        about: "Race multigrid methods on the same realisations",
        settings: &[multigrid::SETTINGS, coarsening::MEDIUM_SETTINGS],
        open: opener::<multigrid::Race>,
    },
    StudyKind {
        name: "perturbed",
        about: "Bound a distribution function, for a coefficient with random jumps",
        settings: &[perturbed::SETTINGS],
        open: opener::<perturbed::Perturbed>,
    },
    StudyKind {
        name: "random-flux",
        about: "Compute and simulate the spread of heat from a random boundary flux",
        settings: &[random_flux::SETTINGS],
        open: opener::<random_flux::RandomFlux>,
    },
];

impl StudyKind {
    /// What can be set.
    pub fn settings(&self) -> impl Iterator<Item = Setting> {
        self.settings.iter().copied().flatten().copied()
    }
}

/// A study with valid settings.
pub struct OpenStudy {
    name: &'static str,
    study: Box<dyn Encoded>,
}

impl OpenStudy {
    /// `settings` is an object, which may leave out any of them.
    pub fn new(name: &str, settings: &Value, pictures: bool) -> Result<Self> {
        let Some(kind) = STUDIES.iter().find(|kind| kind.name == name) else {
            let choices = not_among(name, &STUDIES.map(|kind| kind.name));
            return Err(Error::in_field("study", format!("there is no {choices}")));
        };
        let problems = Problems::default();
        let json = Reader::root(settings, &problems);
        json.allow(&kind.settings().map(|(name, _)| name).collect::<Vec<_>>());
        Ok(Self { name: kind.name, study: (kind.open)(&json, &problems, pictures)? })
    }

    /// The tasks that follow the outcomes of all earlier ones; none if the study is finished.
    pub fn next_round(&self, done: &[Vec<u8>]) -> Result<Vec<Vec<u8>>> {
        self.study.next_round(done)
    }

    /// One task's outcome.
    pub fn work(&self, task: &[u8]) -> Result<Vec<u8>> {
        self.study.work(task)
    }

    /// What the outcomes so far show, with the settings that repeat it.
    pub fn report(&self, done: &[Vec<u8>]) -> Result<Value> {
        let mut report = self.study.report(done)?;
        report["version"] = VERSION.into();
        report["seepage"] = env!("CARGO_PKG_VERSION").into();
        report["study"] = self.name.into();
        report["settings"] = self.study.settings();
        Ok(report)
    }
}

/// Reads a choice among named values. The first is the default.
fn choice<T: Copy>(json: &Reader, options: &[(&'static str, T)]) -> (&'static str, T) {
    let names: Vec<&str> = options.iter().map(|option| option.0).collect();
    options[json.optional(|json| json.position_among(&names)).flatten().unwrap_or(0)]
}

fn seed(json: &Reader) -> u64 {
    json.field("seed").or(1, |seed| seed.integer(0..=crate::estimator::MAX_SEED))
}

/// The moments of some values.
fn summarise(values: impl Iterator<Item = f64>) -> crate::estimator::Summary {
    let mut moments = crate::estimator::Moments::default();
    values.for_each(|value| moments.add(value, 0.0));
    moments.summary(true)
}
