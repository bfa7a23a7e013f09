//! What is kept of the curves and maps: some sums for each of their entries.

use super::groups::{GROUPS, Groups};
use super::moments::Moments;
use super::weighted_moments::{WeightedMoments, weighted_powers};
use serde::{Deserialize, Serialize};

/// The most that one detail takes in a level's sums, in a batch's, or in a checkpoint.
pub const DETAIL_BYTES: usize = size_of::<WeightedMoments>() + GROUPS * size_of::<[f64; 3]>();

/// Each detail has one kind of moments, and the other list is empty.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DetailSums {
    pub plain: Vec<Moments>,
    pub weighted: Vec<WeightedMoments>,
    pub groups: Groups,
}

impl DetailSums {
    pub fn new(details: usize, is_weighted: bool) -> Self {
        let [plain, weighted] = if is_weighted { [0, details] } else { [details, 0] };
        Self {
            plain: vec![Moments::default(); plain],
            weighted: vec![WeightedMoments::default(); weighted],
            groups: Groups::default(),
        }
    }

    pub fn fits(&self, details: usize, is_weighted: bool) -> bool {
        let counts = [self.plain.len(), self.weighted.len()];
        counts == if is_weighted { [0, details] } else { [details, 0] }
    }

    /// Adds one sample, and also to the group of its `index` if that is given.
    pub fn add(
        &mut self,
        [fine, coarse]: [&[f64]; 2],
        weights: Option<[f64; 2]>,
        index: Option<u64>,
    ) {
        let pairs = || fine.iter().zip(coarse).map(|(&fine, &coarse)| [fine, coarse]);
        match weights {
            None => {
                self.plain.iter_mut().zip(pairs()).for_each(|(sums, [f, c])| sums.add(f, c));
                let terms = pairs().map(|[f, c]| [f - c, f + c, (f - c) * (f + c)]);
                if let Some(index) = index {
                    self.groups.add(index, terms);
                }
            }
            Some(weights) => {
                self.weighted
                    .iter_mut()
                    .zip(pairs())
                    .for_each(|(sums, pair)| sums.add(pair, weights));
                let terms = pairs().map(|pair| weighted_powers(pair, weights));
                if let Some(index) = index {
                    self.groups.add(index, terms);
                }
            }
        }
    }

    pub fn merge(&mut self, later: &Self) {
        self.plain.iter_mut().zip(&later.plain).for_each(|(sums, later)| sums.merge(later));
        self.weighted.iter_mut().zip(&later.weighted).for_each(|(sums, later)| sums.merge(later));
        self.groups.merge(&later.groups);
    }
}
