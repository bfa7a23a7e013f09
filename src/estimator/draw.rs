//! The random numbers of one sample: a pure function of seed, level and index.

use super::normal::quick_normal_quantile;
use super::tilt::Tilt;
use crate::error::{Error, Result};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;
use std::sync::Arc;

/// Quasi-Monte Carlo deals its samples round this many independent randomisations.
pub const RANDOMISATIONS: usize = 32;
/// How many of a sample's normals can come from a low-discrepancy point.
pub const QUASI_DIMENSIONS: usize = sobol_burley::NUM_DIMENSIONS as usize;
/// The Sobol' tables end here; further points come from newly scrambled copies.
const POINTS_PER_SCRAMBLE: u64 = 1 << 16;

/// The source of one sample's independent standard normal numbers.
pub struct Draw {
    rng: Xoshiro256PlusPlus,
    /// The point's index and its scramble, until it has been used.
    point: Option<(u32, u32)>,
    tilt: Option<Arc<Tilt>>,
    /// What makes up for the tilt.
    weight: f64,
}

impl Draw {
    pub(crate) fn new(seed: u64, level: u32, index: u64, quasi: bool) -> Self {
        let (randomisation, point) = (index % RANDOMISATIONS as u64, index / RANDOMISATIONS as u64);
        let key = |stream: u64, last: u64| {
            [seed, u64::from(level), stream, last].into_iter().fold(0, mix)
        };
        let scramble = key(5 + randomisation, point / POINTS_PER_SCRAMBLE) as u32;
        let state = [1, 2, 3, 4].map(|word| key(word, index).to_le_bytes());
        Self {
            rng: Xoshiro256PlusPlus::from_seed(std::array::from_fn(|k| state[k / 8][k % 8])),
            point: quasi.then_some(((point % POINTS_PER_SCRAMBLE) as u32, scramble)),
            tilt: None,
            weight: 1.0,
        }
    }

    pub(crate) fn with_tilt(self, tilt: Option<Arc<Tilt>>) -> Self {
        Self { tilt, ..self }
    }

    /// The sum of covariates that is to [lean](Self::lean), if any.
    pub(crate) fn pattern(&self) -> Option<&[f64]> {
        self.tilt.as_deref().map(|tilt| &tilt.pattern[..])
    }

    /// The standardised value that this sum must take in place of a `normal`. Once a sample.
    pub(crate) fn lean(&mut self, normal: f64) -> f64 {
        let value;
        (value, self.weight) = self.tilt.as_ref().map_or((normal, 1.0), |tilt| tilt.apply(normal));
        value
    }

    pub(crate) fn weight(&self) -> f64 {
        self.weight
    }

    /// One pseudo-random normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        let mut one = [0.0];
        self.fill(&mut one);
        one[0]
    }

    /// Fills `normals` with pseudo-random ones.
    // The sampler is inlined into this loop only as long as it has no other caller.
    #[inline(never)]
    pub fn fill(&mut self, normals: &mut [f64]) {
        // A local copy stays in registers.
        let mut rng = self.rng.clone();
        normals.fill_with(|| rng.sample(StandardNormal));
        self.rng = rng;
    }

    /// Fills in the inputs that matter most, in falling order of importance. Under quasi-Monte
    /// Carlo, the first 256 of a sample's first call come from an Owen-scrambled Sobol' point.
    /// Otherwise this is [`Self::fill`].
    pub fn fill_leading(&mut self, normals: &mut [f64]) {
        let Some((index, scramble)) = self.point.take() else { return self.fill(normals) };
        let (leading, rest) = normals.split_at_mut(normals.len().min(QUASI_DIMENSIONS));
        for (set, normals) in leading.chunks_mut(4).enumerate() {
            for (normal, x) in
                normals.iter_mut().zip(sobol_burley::sample_4d(index, set as u32, scramble))
            {
                // The point has 23 bits. Random bits below them make it uniform on (0, 1).
                let jitter = (f64::from(self.rng.random::<u32>() >> 4) + 0.5) / (1u64 << 51) as f64;
                *normal = quick_normal_quantile(f64::from(x) + jitter);
            }
        }
        self.fill(rest);
    }
}

/// Absorbs a word into a hash with the SplitMix64 finaliser.
fn mix(hash: u64, word: u64) -> u64 {
    let z = (hash ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A seed from the system's entropy source, short enough to write down.
pub fn fresh_seed() -> Result<u64> {
    let bits =
        getrandom::u32().map_err(|cause| Error::failure(format!("no random seed: {cause}")))?;
    Ok(u64::from(bits))
}
