//! The pixels in one cell, as one permeability along each axis.

use super::links::LineMeans;
use super::pixels::{Patch, Pixels, SLIVER};
use crate::flow::Tensor;
use crate::mesh::{Bounds, Triangle};

pub enum Upscaled {
    Uniform(f64),
    /// If `has_thin_features`, walls and seams are left out here, for the links to take.
    Mixed {
        along: [f64; 2],
        has_thin_features: bool,
    },
}

/// In a `five_point` system each leg's link stands for half a rectangle.
pub fn upscale(pixels: &Pixels, triangle: Triangle, five_point: bool) -> Upscaled {
    let hull = Bounds::around(&triangle.0);
    let patch = pixels.patch(hull);
    if !(0..2).any(|axis| patch.varies_along(axis, |k| k)) {
        return Upscaled::Uniform(pixels.get(pixels.place(triangle.centroid())));
    }
    let kind = |k: f64| pixels.thin_factor(k).total_cmp(&1.0);
    let is_oblique = (0..2).all(|axis| patch.varies_along(axis, kind));
    // A tensor keeps a wall on any mesh, but a seam only on the rectangles that it runs along.
    let has_thin_features =
        is_oblique || (!five_point && patch.values().any(|(_, k)| kind(k).is_gt()));
    let soil = |k: f64| if has_thin_features { k / pixels.thin_factor(k) } else { k };
    if five_point {
        let along =
            [0, 1].map(|axis| effective(&pixels.patch(half_box(triangle, hull, axis)), axis, soil));
        return Upscaled::Mixed { along, has_thin_features };
    }

    let mut parts: Vec<(f64, f64)> = pixels
        .grid
        .overlaps(triangle)
        .map(|(pixel, part)| (part.share(), pixels.values[pixel]))
        .collect();
    parts.retain(|&(share, _)| share > SLIVER * SLIVER);
    if parts.iter().all(|&(_, k)| k == parts[0].1) {
        return Upscaled::Uniform(parts[0].1);
    }
    // The box tells where between the harmonic and the arithmetic mean the effective value lies.
    let [own, boxed] = [parts, patch.values().collect()]
        .map(|parts| LineMeans::of(parts.into_iter().map(|(share, k)| (share, soil(k)))));
    let along = [0, 1].map(|axis| {
        let [position, range] = [effective(&patch, axis, soil), boxed.arithmetic]
            .map(|k| libm::log(k / boxed.harmonic));
        let exponent = if range > 0.0 { (position / range).clamp(0.0, 1.0) } else { 0.0 };
        own.harmonic * libm::pow(own.arithmetic / own.harmonic, exponent)
    });
    Upscaled::Mixed { along, has_thin_features }
}

/// Exact for beds along either axis, and for a chessboard.
fn effective(patch: &Patch, axis: usize, soil: impl Fn(f64) -> f64) -> f64 {
    let [lower, upper] = patch.bounds(axis, soil);
    (lower * upper).sqrt()
}

/// The half of a rectangle that touches the triangle's leg across an axis.
fn half_box(triangle: Triangle, mut hull: Bounds, axis: usize) -> Bounds {
    let middle = 0.5 * (hull.min[axis] + hull.max[axis]);
    *(if triangle.centroid()[axis] > middle { &mut hull.min[axis] } else { &mut hull.max[axis] }) =
        middle;
    hull
}

/// The tensor of beds with the soil's own `anisotropy`, which lie across the less permeable axis.
pub fn laminate(along: [f64; 2], Tensor(anisotropy): Tensor) -> Tensor {
    let (across, with) = if along[0] <= along[1] { (0, 1) } else { (1, 0) };
    let mut tensor = anisotropy.map(|row| row.map(|entry| along[across] * entry));
    let schur = anisotropy[with][with] - anisotropy[0][1].powi(2) / anisotropy[across][across];
    tensor[with][with] += (along[with] - along[across]) * schur;
    Tensor(tensor)
}
