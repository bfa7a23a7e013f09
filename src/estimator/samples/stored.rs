//! A run's samples as checkpoints hold them.
//!
//! Postcard writes fields in order and without names, so these types are the format. They are
//! frozen: another layout gets types of its own, and these stay to read old files.

use super::groups::{Group, Groups};
use super::moments::Moments;
use super::state::State;
use super::tally::{QuantityTally, Tally};
use serde::{Deserialize, Serialize};

/// The layout in checkpoints of versions 1 to 3.
#[derive(Serialize, Deserialize)]
pub struct StateV1 {
    levels: Vec<LevelV1>,
    piloting: bool,
    surveyed_bias: Option<Vec<f64>>,
    /// Not used, since a resumed run judges its samples afresh.
    verdict: Option<VerdictV1>,
    seconds: f64,
}

#[derive(Serialize, Deserialize)]
struct LevelV1 {
    level: u32,
    paired: bool,
    samples: u64,
    target: u64,
    batch_size: u32,
    seconds: f64,
    quantities: Vec<QuantityV1>,
    details: Vec<MomentsV1>,
}

#[derive(Serialize, Deserialize)]
struct QuantityV1 {
    moments: MomentsV1,
    kept: Vec<[f64; 2]>,
    sums: [f64; 32],
}

#[derive(Serialize, Deserialize)]
struct MomentsV1 {
    origin: [f64; 2],
    mixed: [[f64; 3]; 3],
    higher: [f64; 2],
}

#[derive(Serialize, Deserialize)]
enum VerdictV1 {
    Met,
    BiasTooLarge,
    BiasUnknown,
    OutOfReach { core_hours: f64 },
    Unresolved,
}

/// Batches that are under way are forgotten, so they are run again.
impl From<&State> for StateV1 {
    fn from(state: &State) -> Self {
        let moments =
            |&Moments { origin, mixed, higher }: &Moments| MomentsV1 { origin, mixed, higher };
        let quantity = |tally: &QuantityTally| QuantityV1 {
            moments: moments(&tally.moments),
            kept: tally.kept.clone(),
            sums: tally.sums,
        };
        let level = |tally: &Tally| LevelV1 {
            level: tally.level,
            paired: tally.paired,
            samples: tally.samples,
            target: tally.target,
            batch_size: tally.batch_size,
            seconds: tally.seconds,
            quantities: tally.quantities.iter().map(quantity).collect(),
            details: tally.details.iter().map(moments).collect(),
        };
        Self {
            levels: state.tallies.iter().map(level).collect(),
            piloting: state.piloting,
            surveyed_bias: state.surveyed_bias.clone(),
            verdict: None,
            seconds: state.seconds,
        }
    }
}

impl From<StateV1> for State {
    fn from(stored: StateV1) -> Self {
        let moments = |MomentsV1 { origin, mixed, higher }| Moments { origin, mixed, higher };
        let quantity = |stored: QuantityV1| QuantityTally {
            moments: moments(stored.moments),
            kept: stored.kept,
            sums: stored.sums,
        };
        let tally = |stored: LevelV1| Tally {
            level: stored.level,
            paired: stored.paired,
            samples: stored.samples,
            target: stored.target,
            batch_size: stored.batch_size,
            seconds: stored.seconds,
            quantities: stored.quantities.into_iter().map(quantity).collect(),
            details: stored.details.into_iter().map(moments).collect(),
            groups: Groups::default(),
            in_flight: 0,
            early: Vec::new(),
        };
        Self {
            tallies: stored.levels.into_iter().map(tally).collect(),
            piloting: stored.piloting,
            surveyed_bias: stored.surveyed_bias,
            verdict: None,
            seconds: stored.seconds,
        }
    }
}

/// What version 3 adds for each level.
#[derive(Default, Serialize, Deserialize)]
pub struct GroupsV3(Vec<[GroupV3; 8]>);

#[derive(Serialize, Deserialize)]
struct GroupV3 {
    count: u64,
    sums: Vec<[f64; 3]>,
}

impl GroupsV3 {
    pub fn of(state: &State) -> Self {
        let group = |group: &Group| GroupV3 { count: group.count, sums: group.sums.clone() };
        Self(state.tallies.iter().map(|tally| tally.groups.0.each_ref().map(group)).collect())
    }

    pub fn put_into(self, mut state: State) -> State {
        for (tally, groups) in state.tallies.iter_mut().zip(self.0) {
            tally.groups = Groups(groups.map(|GroupV3 { count, sums }| Group { count, sums }));
        }
        state
    }
}
