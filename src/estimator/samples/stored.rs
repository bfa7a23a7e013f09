//! A run's samples as checkpoints hold them.
//!
//! Postcard writes fields in order and without names, so these types are the format. They are
//! frozen: another layout gets types of its own, and these stay to read old files.

use super::detail_sums::DetailSums;
use super::groups::{Group, Groups};
use super::moments::Moments;
use super::state::State;
use super::tally::{QuantityTally, Tally};
use super::weighted_moments::WeightedMoments;
use crate::estimator::{NEVER, Outline, Tilt};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How a waiting time that never comes is written.
const NEVER_V1: f64 = -1.0;

/// The parts, in the order in which versions have added them.
pub struct Stored {
    state: StateV1,
    groups: Vec<[GroupV3; 8]>,
    weights: Vec<WeightsV4>,
    tilt: Option<TiltV5>,
}

#[derive(Deserialize)]
struct StateV1 {
    levels: Vec<LevelV1>,
    piloting: bool,
    surveyed_bias: Option<Vec<f64>>,
    /// Not used, since a resumed run judges its samples afresh.
    _verdict: Option<VerdictV1>,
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

#[derive(Deserialize)]
struct GroupV3 {
    count: u64,
    sums: Vec<[f64; 3]>,
}

#[derive(Serialize, Deserialize)]
struct WeightsV4 {
    kept: Vec<[f64; 2]>,
    details: Vec<WeightedDetailV4>,
}

/// The pattern and the shift of a mixture.
type TiltV5 = (Vec<f64>, f64);

/// Its origin, count, sums and products.
type WeightedDetailV4 = (f64, f64, [f64; 3], [[f64; 3]; 3]);

fn replaced(pairs: &[[f64; 2]], old: f64, new: f64) -> Vec<[f64; 2]> {
    pairs.iter().map(|pair| pair.map(|value| if value == old { new } else { value })).collect()
}

impl LevelV1 {
    fn of(tally: &Tally) -> Self {
        let moments =
            |&Moments { origin, mixed, higher }: &Moments| MomentsV1 { origin, mixed, higher };
        let quantity = |tally: &QuantityTally| QuantityV1 {
            moments: moments(&tally.moments),
            kept: replaced(&tally.kept, NEVER, NEVER_V1),
            sums: tally.sums,
        };
        Self {
            level: tally.level,
            paired: tally.paired,
            samples: tally.samples,
            target: tally.target,
            batch_size: tally.batch_size,
            seconds: tally.seconds,
            quantities: tally.quantities.iter().map(quantity).collect(),
            details: tally.details.plain.iter().map(moments).collect(),
        }
    }
}

impl WeightsV4 {
    fn of(tally: &Tally) -> Self {
        let weighted = |of: &WeightedMoments| (of.origin, of.count, of.sums, of.products);
        Self {
            kept: tally.weights.clone(),
            details: tally.details.weighted.iter().map(weighted).collect(),
        }
    }
}

/// Appends a value's encoding.
pub fn put(value: &impl Serialize, bytes: &mut Vec<u8>) {
    *bytes = postcard::to_extend(value, std::mem::take(bytes)).expect("a vector takes any length");
}

fn put_each<T: Serialize>(tallies: &[Tally], part: fn(&Tally) -> T, bytes: &mut Vec<u8>) {
    put(&tallies.len(), bytes);
    tallies.iter().for_each(|tally| put(&part(tally), bytes));
}

impl Stored {
    pub const LATEST_VERSION: u32 = 5;

    /// Appends a state to `bytes`, and returns the earliest version that can hold it. Batches that
    /// are under way are forgotten, so they are run again.
    ///
    /// Postcard writes a list as its length and its entries, and a structure as its fields. So the
    /// levels are written one at a time, and large maps are never copied whole.
    pub fn write(state: &State, is_weighted: bool, bytes: &mut Vec<u8>) -> u32 {
        let State { tallies, piloting, surveyed_bias, tilt, seconds, .. } = state;
        bytes.reserve(tallies.iter().map(Tally::most_bytes).sum());
        put_each(tallies, LevelV1::of, bytes);
        put(&(piloting, surveyed_bias, None::<VerdictV1>, seconds), bytes);
        put(&tallies.len(), bytes);
        for Group { count, sums } in tallies.iter().flat_map(|tally| &tally.details.groups.0) {
            put(&(count, sums), bytes);
        }
        if !is_weighted {
            return 3;
        }
        put_each(tallies, WeightsV4::of, bytes);
        let Some(tilt) = tilt else { return 4 };
        put(&Some((&tilt.pattern, tilt.shift)), bytes);
        5
    }

    pub fn into_state(self, outline: &Outline) -> State {
        let moments = |MomentsV1 { origin, mixed, higher }| Moments { origin, mixed, higher };
        let quantity = |(k, stored): (usize, QuantityV1)| QuantityTally {
            moments: moments(stored.moments),
            kept: match outline.waiting_times.get(k) == Some(&true) {
                true => replaced(&stored.kept, NEVER_V1, NEVER),
                false => stored.kept,
            },
            sums: stored.sums,
        };
        let tally = |stored: LevelV1| Tally {
            level: stored.level,
            paired: stored.paired,
            samples: stored.samples,
            target: stored.target,
            batch_size: stored.batch_size,
            seconds: stored.seconds,
            quantities: stored.quantities.into_iter().enumerate().map(quantity).collect(),
            weights: Vec::new(),
            covariates: Vec::new(),
            details: DetailSums {
                plain: stored.details.into_iter().map(moments).collect(),
                weighted: Vec::new(),
                groups: Groups::default(),
            },
            in_flight: 0,
            early: Vec::new(),
        };
        let StateV1 { levels, piloting, surveyed_bias, seconds, .. } = self.state;
        let mut tallies: Vec<Tally> = levels.into_iter().map(tally).collect();
        for (tally, groups) in tallies.iter_mut().zip(self.groups) {
            tally.details.groups =
                Groups(groups.map(|GroupV3 { count, sums }| Group { count, sums }));
        }
        let weighted =
            |(origin, count, sums, products)| WeightedMoments { origin, count, sums, products };
        for (tally, WeightsV4 { kept, details }) in tallies.iter_mut().zip(self.weights) {
            tally.weights = kept;
            tally.details.weighted = details.into_iter().map(weighted).collect();
        }
        let tilt = self.tilt.map(|(pattern, shift)| Arc::new(Tilt { pattern, shift, mixed: true }));
        State { tallies, piloting, surveyed_bias, tilt, seconds, ..State::default() }
    }

    pub fn read(version: u32, mut bytes: &[u8]) -> postcard::Result<Self> {
        let state;
        (state, bytes) = postcard::take_from_bytes(bytes)?;
        let groups = take_if(version >= 3, &mut bytes)?;
        let weights = take_if(version >= 4, &mut bytes)?;
        Ok(Self { state, groups, weights, tilt: take_if(version >= 5, &mut bytes)? })
    }
}

fn take_if<'a, T: Deserialize<'a> + Default>(
    is_there: bool,
    bytes: &mut &'a [u8],
) -> postcard::Result<T> {
    let mut part = T::default();
    if is_there {
        (part, *bytes) = postcard::take_from_bytes(bytes)?;
    }
    Ok(part)
}
