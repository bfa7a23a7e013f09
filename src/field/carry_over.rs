//! Noise for one periodic grid that gives nearly the same field on a grid of another size.
//!
//! A field is H·√Λ·ξ: the white noise w = H·ξ/√points in space, smoothed by a kernel about one
//! correlation length wide. The modes of two sizes have little in common, but their pixels do. So
//! w is kept in and around the domain, and made up where the other grid has none.

use super::hartley::{Hartley, HartleyScratch};

/// Orthogonal, and its own inverse.
fn between_space_and_modes(size: [usize; 2], noise: &mut [f64]) {
    let scale = (noise.len() as f64).sqrt().recip();
    let scaled = Vec::from_iter(noise.iter().map(|value| scale * value));
    let mut fill =
        |j: usize, row: &mut [f64]| row.copy_from_slice(&scaled[j * size[0]..][..size[0]]);
    Hartley::new(size, size).transform(&mut fill, &mut HartleyScratch::default(), noise);
}

/// `own` comes as independent white noise of the size `to`, and leaves as white noise that agrees
/// with `origin` around a domain of `shape` pixels. `origin` is used up.
pub fn carry_over(
    (origin, from): (&mut [f64], [usize; 2]),
    (own, to): (&mut [f64], [usize; 2]),
    shape: [usize; 2],
) {
    between_space_and_modes(from, origin);
    let common = [0, 1].map(|k| from[k].min(to[k]));
    // The domain starts at pixel 0, so the margin before it wraps around.
    let place = |pixel: [usize; 2], size: [usize; 2]| {
        let [i, j] = [0, 1].map(|k| (pixel[k] + size[k] - (common[k] - shape[k]) / 2) % size[k]);
        j * size[0] + i
    };
    for j in 0..common[1] {
        for i in 0..common[0] {
            own[place([i, j], to)] = origin[place([i, j], from)];
        }
    }
    between_space_and_modes(to, own);
}
