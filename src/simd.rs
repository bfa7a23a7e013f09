//! Picks the vector instructions at run time, so that a plain release build is fast everywhere.

/// Runs `body` compiled for the widest instructions that the processor has, with `simd` as their
/// token. Only code that is inlined into the body benefits.
macro_rules! vectorised {
    ($simd:pat => $body:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $body)
    };
}

pub(crate) use vectorised;

use fearless_simd::{f64x4, prelude::*};

/// The vectors that the solvers work on have lengths that are multiples of this.
pub const LANES: usize = 4;

/// One entry of each of eight vectors that go through the same arithmetic side by side.
pub type Bundle = [f64; BUNDLE];
pub const BUNDLE: usize = 8;

/// The first `count` groups of four.
#[inline(always)]
pub fn groups(values: &[f64], count: usize) -> &[[f64; LANES]] {
    &values.as_chunks().0[..count]
}

#[inline(always)]
pub fn groups_mut(values: &mut [f64], count: usize) -> &mut [[f64; LANES]] {
    &mut values.as_chunks_mut().0[..count]
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, group: &[f64; LANES]) -> f64x4<S> {
    f64x4::from_slice(simd, group)
}
