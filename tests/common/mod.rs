//! Running the `seepage` command.
#![allow(dead_code, reason = "each test file uses some of these")]

pub mod made_up;

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::{TempDir, tempdir};

/// Small files, each for one kind of fault.
pub const FAULTS: &str = "tests/inputs/faults";

pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seepage"));
    command.current_dir(folder).args(line.split(' '));
    command
}

pub fn folder_with(scenario: &[u8]) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("s.json"), scenario).unwrap();
    folder
}

pub fn parsed(output: Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// What a command prints as JSON, and its notes.
pub fn printed(folder: impl AsRef<Path>, line: &str) -> (Value, String) {
    let output = command(folder.as_ref(), line).arg("--json").output().unwrap();
    let notes = String::from_utf8_lossy(&output.stderr).into();
    (parsed(output), notes)
}

pub fn result(scenario: Value, line: &str) -> Value {
    parsed(
        command(folder_with(scenario.to_string().as_bytes()).path(), line)
            .arg("--json")
            .output()
            .unwrap(),
    )
}

#[track_caller]
pub fn assert_refused(folder: &Path, line: &str, status: i32, words: &str) {
    let output = command(folder, line).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && output.stdout.is_empty() && message.contains(words),
        "{line}: {message}"
    );
}

/// Other people's files are no part of the checkout. `npm test` runs their tests where they are.
pub fn public_data(name: &str) -> PathBuf {
    let folder = std::env::var("SEEPAGE_DATA").unwrap_or("../shared/data".into());
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)
}

#[track_caller]
pub fn assert_close(actual: &Value, expected: f64, relative: f64) {
    assert!(
        (actual.as_f64().unwrap() - expected).abs() <= relative * expected.abs(),
        "{actual} is not {expected}"
    );
}
