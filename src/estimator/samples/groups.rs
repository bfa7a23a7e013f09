//! The details' sums over a few independent groups of samples.
//!
//! The groups' differences are fields of pure noise, with the estimate's own covariance from pixel
//! to pixel. So they tell the error of anything that is made of the estimate by smoothing.

use serde::{Deserialize, Serialize};

/// It divides the number of randomisations, so the groups are independent under quasi-Monte Carlo.
pub const GROUPS: usize = 8;

/// Sample i belongs to group i mod [`GROUPS`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Groups(pub(super) [Group; GROUPS]);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Group {
    pub(super) count: u64,
    /// For each detail Σ d, Σ s and Σ d·s, with d = fine − coarse and s = fine + coarse.
    /// With weights, the sums of its [weighted powers](super::weighted_moments::weighted_powers).
    pub(super) sums: Vec<[f64; 3]>,
}

impl Group {
    fn add(&mut self, count: u64, terms: impl ExactSizeIterator<Item = [f64; 3]>) {
        self.count += count;
        self.sums.resize(self.sums.len().max(terms.len()), [0.0; 3]);
        for (sums, terms) in self.sums.iter_mut().zip(terms) {
            *sums = [sums[0] + terms[0], sums[1] + terms[1], sums[2] + terms[2]];
        }
    }
}

impl Groups {
    pub fn add(&mut self, index: u64, terms: impl ExactSizeIterator<Item = [f64; 3]>) {
        self.0[(index % GROUPS as u64) as usize].add(1, terms);
    }

    pub fn merge(&mut self, later: &Self) {
        for (group, later) in self.0.iter_mut().zip(&later.0) {
            group.add(later.count, later.sums.iter().copied());
        }
    }

    /// Whether they hold all of a level's samples, and none is empty.
    pub fn cover(&self, samples: u64, details: usize) -> bool {
        self.0.iter().map(|group| group.count).sum::<u64>() == samples
            && self.0.iter().all(|group| group.count > 0 && group.sums.len() == details)
    }

    /// Each group's part in the error of the mean of a linear function of one detail's terms. The
    /// parts' squares sum to the squared standard error.
    pub fn noise(&self, detail: usize, influence: impl Fn([f64; 3]) -> f64) -> [f64; GROUPS] {
        let count = self.0.iter().map(|group| group.count).sum::<u64>() as f64;
        let scale = (GROUPS as f64 / (GROUPS - 1) as f64).sqrt() / count;
        let sums = self.0.each_ref().map(|group| influence(group.sums[detail]));
        let mean = sums.iter().sum::<f64>() / count;
        std::array::from_fn(|g| scale * (sums[g] - self.0[g].count as f64 * mean))
    }
}
