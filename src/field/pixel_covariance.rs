//! The correlation between averages over two pixels.
//!
//! For pixels (i, j) apart it is ∬ Λ(u − i)·Λ(v − j)·C(u·h₁, v·h₂) du dv, with the hat function Λ.
//! Each unit square of the (u, v) plane is integrated once and shared by its four corners.

use super::Correlation;
use crate::mesh::{Bounds, Point, gauss_legendre};

/// The correlation at lags 0..=`last[0]` by 0..=`last[1]`, row by row.
pub fn pixel_correlations(correlation: &Correlation, pixel: Point, last: [usize; 2]) -> Vec<f64> {
    let integrator = Integrator::new(correlation, pixel);
    let mut lags = vec![0.0; (last[0] + 1) * (last[1] + 1)];
    for (j, i) in (0..=last[1]).flat_map(|j| (0..=last[0]).map(move |i| (j, i))) {
        let corner = [i as f64, j as f64];
        let mut moments = [0.0; 4];
        integrator.add(corner, Bounds { min: [0.0; 2], max: [1.0; 2] }, &mut moments);
        for (k, moment) in moments.into_iter().enumerate() {
            let (i, j) = (i + k % 2, j + k / 2);
            if i <= last[0] && j <= last[1] {
                // A lag on an axis also has the mirror images of this square.
                let mirrors = (1 + u8::from(i == 0)) * (1 + u8::from(j == 0));
                lags[j * (last[0] + 1) + i] += f64::from(mirrors) * moment;
            }
        }
    }
    lags
}

/// The correlation between the value at a point and the average over each pixel of a periodic grid,
/// row by row. The point is `at` so many pixels from the lower left.
pub fn point_correlations(
    correlation: &Correlation,
    pixel: Point,
    size: [usize; 2],
    at: Point,
) -> Vec<f64> {
    let integrator = Integrator::new(correlation, pixel);
    // The distances that a pixel spans along an axis, the nearer way round: one range on each side.
    let spans = |axis: usize, index: usize| {
        let period = size[axis] as f64;
        let centre = index as f64 + 0.5 - at[axis];
        let middle = (centre - period * (centre / period).round()).abs();
        [[(middle - 0.5).max(0.0), middle + 0.5], [0.0, 0.5 - middle]]
            .into_iter()
            .filter(|[near, far]| near < far)
    };
    let average = |p: usize| {
        let mut moments = [0.0; 4];
        for y in spans(1, p / size[0]) {
            for x in spans(0, p % size[0]) {
                integrator.add(
                    [x[0], y[0]],
                    Bounds { min: [0.0; 2], max: [x[1] - x[0], y[1] - y[0]] },
                    &mut moments,
                );
            }
        }
        moments.iter().sum()
    };
    (0..size[0] * size[1]).map(average).collect()
}

struct Integrator<'a> {
    correlation: &'a Correlation,
    /// A pixel's size in correlation lengths.
    scale: Point,
    rules: [Vec<(f64, f64)>; 4],
}

impl<'a> Integrator<'a> {
    fn new(correlation: &'a Correlation, pixel: Point) -> Self {
        let scale = [0, 1].map(|axis| pixel[axis] / correlation.length[axis]);
        Self { correlation, scale, rules: [2, 3, 4, 8].map(gauss_legendre) }
    }

    /// Adds the integrals of C times each corner's bilinear weight, over a part of the unit square
    /// at `corner`. Parts are halved until C is smooth on them; it has a cusp at the origin.
    fn add(&self, corner: Point, part: Bounds, moments: &mut [f64; 4]) {
        let scaled = |at: Point| [0, 1].map(|axis| (corner[axis] + at[axis]) * self.scale[axis]);
        let square = |[x, y]: Point| x * x + y * y;
        let distance = square(scaled(part.min)).sqrt();
        if distance >= self.correlation.range() {
            return;
        }
        let [width, height] = part.size();
        let extent = [width * self.scale[0], height * self.scale[1]];
        let long_axis = usize::from(extent[1] > extent[0]);
        // The extent against the distance over which C varies: r near the cusp, about 1 further
        // out.
        let roughness = extent[long_axis] / distance.min(1.0 + distance / 8.0);
        let area_in_lengths = extent[0] * extent[1];
        let too_small_to_matter =
            area_in_lengths < 1e-12 * (self.scale[0] * self.scale[1]).min(1.0);
        if roughness > 1.0 && !too_small_to_matter {
            let (mut first, mut second) = (part, part);
            first.max[long_axis] = 0.5 * (part.min[long_axis] + part.max[long_axis]);
            second.min[long_axis] = first.max[long_axis];
            self.add(corner, first, moments);
            return self.add(corner, second, moments);
        }
        let rule = &self.rules[[0.004, 0.04, 0.15].iter().filter(|&&at| roughness > at).count()];
        for &(t, wv) in rule {
            for &(s, wu) in rule {
                let (u, v) = (part.min[0] + s * width, part.min[1] + t * height);
                let c = self.correlation.at_squared(square(scaled([u, v])));
                let weighted = wu * wv * width * height * c;
                let hats = [(1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v];
                moments.iter_mut().zip(hats).for_each(|(moment, hat)| *moment += weighted * hat);
            }
        }
    }
}
