//! The random numbers of one sample: a pure function of seed, level and index.

use crate::error::{Error, Result};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;
use std::f64::consts::{SQRT_2, TAU};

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
        }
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

/// φ(z)
pub fn normal_density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / TAU.sqrt()
}

/// Φ(z)
pub fn normal_probability(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// Φ⁻¹(p): Abramowitz and Stegun's 26.2.23, corrected by the inverse's Taylor series.
pub fn normal_quantile(p: f64) -> f64 {
    let tail = p.min(1.0 - p);
    let t = (-2.0 * libm::log(tail)).sqrt();
    let x = t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    let step = (0.5 * libm::erfc(x / SQRT_2) - tail) * TAU.sqrt() * libm::exp(0.5 * x * x);
    (x + step * (1.0 + step * (0.5 * x + step * (1.0 + 2.0 * x * x) / 6.0))).copysign(p - 0.5)
}

/// The same to 1.2e-9, by Acklam's rational function in all but the tails.
#[inline]
pub(super) fn quick_normal_quantile(p: f64) -> f64 {
    const ABOVE: [f64; 6] = [
        -39.696_830_286_653_76,
        220.946_098_424_520_5,
        -275.928_510_446_968_7,
        138.357_751_867_269,
        -30.664_798_066_147_16,
        2.506_628_277_459_239,
    ];
    const BELOW: [f64; 6] = [
        -54.476_098_798_224_06,
        161.585_836_858_040_9,
        -155.698_979_859_886_6,
        66.801_311_887_719_72,
        -13.280_681_552_885_72,
        1.0,
    ];
    let q = p - 0.5;
    if q.abs() > 0.475_75 {
        return normal_quantile(p);
    }
    let polynomial = |terms: &[f64; 6]| terms.iter().fold(0.0, |sum, term| sum * (q * q) + term);
    q * polynomial(&ABOVE) / polynomial(&BELOW)
}

/// A seed from the system's entropy source, short enough to write down.
pub fn fresh_seed() -> Result<u64> {
    let bits =
        getrandom::u32().map_err(|cause| Error::failure(format!("no random seed: {cause}")))?;
    Ok(u64::from(bits))
}
