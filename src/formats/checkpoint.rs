//! A paused run: an 8-byte mark, the format version and a CRC-32 of the rest (4 bytes each, little
//! endian), then the revision of the numerics, the scenario as JSON and the samples, encoded by
//! postcard. Version 1 has no revision, and its samples are of revision 1. Version 3 ends with the
//! details' sums by groups.

use crate::error::{Error, Result};
use crate::estimator::{GroupsV3, State, StateV1};
use crate::model::NUMERICS;
use crate::scenario::Scenario;
use serde_json::Value;

/// What a checkpoint starts with.
pub const MARK: &[u8; 8] = b"SEEPAGE\x1a";
const VERSION: u32 = 3;
static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// These change when a run ends and how it is reported, but no sample. The page reads the same
/// file.
const FREE_FIELDS: &str = include_str!("free-fields.txt");

pub struct Checkpoint {
    pub numerics: u32,
    pub scenario: Scenario,
    pub state: State,
}

pub fn write(scenario: &Scenario, state: &State) -> Vec<u8> {
    let parts = (NUMERICS, scenario.to_json(), StateV1::from(state), GroupsV3::of(state));
    let body = postcard::to_allocvec(&parts).expect("a vector takes any length");
    [&MARK[..], &VERSION.to_le_bytes(), &CRC.checksum(&body).to_le_bytes(), &body].concat()
}

pub fn read(bytes: &[u8]) -> Result<Checkpoint> {
    let damaged = || Error::input("the checkpoint is damaged");
    let rest = bytes
        .strip_prefix(MARK)
        .ok_or_else(|| Error::input("this is not a Seepage checkpoint, or it is damaged"))?;
    let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let (checksum, body) = rest.split_first_chunk().ok_or_else(damaged)?;
    let version = u32::from_le_bytes(*version);
    if !(1..=VERSION).contains(&version) {
        return Err(Error::input(format!(
            "the checkpoint has version {version}, and this Seepage reads up to version {VERSION}"
        )));
    }
    if u32::from_le_bytes(*checksum) != CRC.checksum(body) {
        return Err(damaged());
    }
    let (numerics, body) = match version {
        1 => (1, body),
        _ => postcard::take_from_bytes(body).map_err(|_| damaged())?,
    };
    let ((json, state), rest): ((&str, StateV1), _) =
        postcard::take_from_bytes(body).map_err(|_| damaged())?;
    let groups = match version {
        1 | 2 => GroupsV3::default(),
        _ => postcard::from_bytes(rest).map_err(|_| damaged())?,
    };
    Ok(Checkpoint {
        numerics,
        scenario: Scenario::from_json(json)?,
        state: groups.put_into(state.into()),
    })
}

impl Checkpoint {
    /// The scenario with which the run goes on, if the samples belong to it. What it leaves
    /// open is as it was saved.
    pub fn scenario_for(&self, mut wanted: Scenario) -> Result<Scenario> {
        wanted.choose_like(&self.scenario);
        match first_difference("", &self.scenario.to_value(), &wanted.to_value()) {
            Some(field) => Err(Error::input(format!(
                "the checkpoint is from another scenario: {field} differs"
            ))),
            None => Ok(wanted),
        }
    }
}

fn first_difference(path: &str, a: &Value, b: &Value) -> Option<String> {
    if a == b || FREE_FIELDS.lines().any(|free| free == path) {
        return None;
    }
    let (Some(first), Some(second)) = (a.as_object(), b.as_object()) else {
        return Some(path.into());
    };
    let dot = if path.is_empty() { "" } else { "." };
    first
        .keys()
        .chain(second.keys())
        .find_map(|key| first_difference(&format!("{path}{dot}{key}"), &a[key], &b[key]))
}
