//! A raster of permeabilities, and its effective value in a box of pixels.

use super::links::LineMeans;
use crate::mesh::{Bounds, Grid, Point, Segment, length};
use crate::problem::Raster;

/// A box that reaches less than this share into a pixel does so by rounding alone.
pub const SLIVER: f64 = 1e-6;
/// Pixels are a wall or a seam if they are this many times below or above the median,
const OUTLIER_CONTRAST: f64 = 10.0;
/// and no more than this share of the raster is so.
const OUTLIER_SHARE: f64 = 0.1;

pub struct Pixels {
    pub grid: Grid,
    /// Row by row from the lower left. A pixel without data has the value of a nearest one with.
    pub values: Vec<f64>,
    has_data: Vec<bool>,
    median: f64,
    /// Walls and seams lie outside this range.
    ordinary: [f64; 2],
}

/// The pixels in a box: along each axis, their numbers and their shares of the box.
pub struct Patch<'a> {
    pixels: &'a Pixels,
    spans: [Vec<(usize, f64)>; 2],
}

impl Pixels {
    pub fn new(raster: &Raster, domain: Bounds) -> Self {
        let grid = raster.grid(domain);
        let mut values: Vec<f64> = raster.values.iter().rev().flatten().copied().collect();
        let has_data: Vec<bool> = values.iter().map(|&k| k != Raster::NO_DATA).collect();
        let mut ranked: Vec<f64> =
            values.iter().copied().filter(|&k| k != Raster::NO_DATA).collect();
        Grid::spread(grid.shape, &mut values);
        let mut quantile = |p: f64| {
            let rank = (p * ranked.len() as f64) as usize;
            *ranked.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        let median = quantile(0.5);
        let (low, high) = (median / OUTLIER_CONTRAST, median * OUTLIER_CONTRAST);
        let ordinary = [
            if quantile(OUTLIER_SHARE) >= low { low } else { 0.0 },
            if quantile(1.0 - OUTLIER_SHARE) <= high { high } else { f64::INFINITY },
        ];
        Self { grid, values, has_data, median, ordinary }
    }

    pub fn get(&self, [i, j]: [usize; 2]) -> f64 {
        self.values[j * self.grid.shape[0] + i]
    }

    pub fn has_data(&self, [i, j]: [usize; 2]) -> bool {
        self.has_data[j * self.grid.shape[0] + i]
    }

    /// The column and row at a point. One on a border belongs to the pixel after it, however it
    /// has been rounded.
    pub fn place(&self, point: Point) -> [usize; 2] {
        let steps = self.grid.steps_to(point);
        [0, 1].map(|axis| ((steps[axis] + SLIVER) as usize).min(self.grid.shape[axis] - 1))
    }

    /// A wall's or seam's factor on the median; 1 for an ordinary pixel.
    pub fn thin_factor(&self, k: f64) -> f64 {
        if (self.ordinary[0]..=self.ordinary[1]).contains(&k) { 1.0 } else { k / self.median }
    }

    /// Of [`Self::thin_factor`].
    pub fn thin_means(&self, line: Segment) -> LineMeans {
        let [start, end] = line.0.map(|point| self.grid.steps_to(point));
        let mut cuts = vec![0.0, 1.0];
        for (from, to) in start.into_iter().zip(end) {
            let borders =
                (from.min(to) + SLIVER).ceil() as usize..(from.max(to) - SLIVER).ceil() as usize;
            cuts.extend(borders.map(|border| (border as f64 - from) / (to - from)));
        }
        cuts.sort_unstable_by(f64::total_cmp);
        LineMeans::of(cuts.windows(2).map(|piece| {
            let k = self.get(self.place(line.at(0.5 * (piece[0] + piece[1]))));
            (piece[1] - piece[0], self.thin_factor(k))
        }))
    }

    /// To the nearest pixel that `counts`.
    pub fn distance_to(&self, point: Point, counts: impl Fn(f64) -> bool) -> f64 {
        let ([x, y], [width, height], nx) =
            (self.grid.steps_to(point), self.grid.pixel_size(), self.grid.shape[0]);
        let gap = |at: f64, pixel: usize| ((at - pixel as f64 - 0.5).abs() - 0.5).max(0.0);
        let pixels = (0..self.values.len()).filter(|&p| counts(self.values[p]));
        pixels
            .map(|p| length([width * gap(x, p % nx), height * gap(y, p / nx)]))
            .fold(f64::INFINITY, f64::min)
    }

    pub fn patch(&self, bounds: Bounds) -> Patch<'_> {
        let [start, end] = [bounds.min, bounds.max].map(|corner| self.grid.steps_to(corner));
        let spans = [0, 1].map(|axis| {
            let (from, to, count) = (start[axis], end[axis], self.grid.shape[axis]);
            let first = ((from + SLIVER) as usize).min(count - 1);
            let after = ((to - SLIVER).ceil() as usize).clamp(first + 1, count);
            let border = |k: usize| match k {
                _ if k == first => from,
                _ if k == after => to,
                _ => k as f64,
            };
            (first..after).map(|k| (k, (border(k + 1) - border(k)) / (to - from))).collect()
        });
        Patch { pixels: self, spans }
    }
}

impl Patch<'_> {
    pub fn has_data(&self) -> bool {
        let [columns, rows] = &self.spans;
        rows.iter().any(|&(j, _)| columns.iter().any(|&(i, _)| self.pixels.has_data([i, j])))
    }

    /// Each pixel's share and permeability.
    pub fn values(&self) -> impl Iterator<Item = (f64, f64)> {
        let [columns, rows] = &self.spans;
        rows.iter().flat_map(move |&(j, height)| {
            columns.iter().map(move |&(i, width)| (width * height, self.pixels.get([i, j])))
        })
    }

    fn get(&self, axis: usize, along: usize, across: usize) -> f64 {
        self.pixels.get(if axis == 0 { [along, across] } else { [across, along] })
    }

    /// Whether `kind` of a pixel ever changes along an axis.
    pub fn varies_along<T: PartialEq>(&self, axis: usize, kind: impl Fn(f64) -> T) -> bool {
        let (along, across) = (&self.spans[axis], &self.spans[1 - axis]);
        across.iter().any(|&(b, _)| {
            let first = kind(self.get(axis, along[0].0, b));
            along[1..].iter().any(|&(a, _)| kind(self.get(axis, a, b)) != first)
        })
    }

    /// Whether some row or column both rises and falls by this factor from a pixel to the next. The
    /// steps into and out of the box count too.
    pub fn has_ridge(&self, contrast: f64) -> bool {
        (0..2).any(|axis| {
            let (along, count) = (&self.spans[axis], self.pixels.grid.shape[axis]);
            let steps = along[0].0.max(1)..(along[along.len() - 1].0 + 2).min(count);
            self.spans[1 - axis].iter().any(|&(b, _)| {
                let mut ratios =
                    steps.clone().map(|a| self.get(axis, a, b) / self.get(axis, a - 1, b));
                ratios.clone().any(|ratio| ratio >= contrast)
                    && ratios.any(|ratio| ratio * contrast <= 1.0)
            })
        })
    }

    /// Cardwell and Parsons's bounds on the effective `soil` for flow along an axis: with the rows
    /// of pixels sealed from each other, and with free flow between them. They agree for beds.
    pub fn bounds(&self, axis: usize, soil: impl Fn(f64) -> f64) -> [f64; 2] {
        let (along, across) = (&self.spans[axis], &self.spans[1 - axis]);
        let k = |a: usize, b: usize| soil(self.get(axis, a, b));
        let in_series = |k: &dyn Fn(usize) -> f64| {
            1.0 / along.iter().map(|&(a, share)| share / k(a)).sum::<f64>()
        };
        let in_parallel =
            |k: &dyn Fn(usize) -> f64| across.iter().map(|&(b, share)| share * k(b)).sum::<f64>();
        [in_parallel(&|b| in_series(&|a| k(a, b))), in_series(&|a| in_parallel(&|b| k(a, b)))]
    }
}
