//! All measurements of a field. A few are kriged together, and many by their neighbourhoods.

use super::kriging::{CrossValidation, Kriging, Measurement};
use super::{Correlation, Neighbours};
use crate::mesh::{Grid, Point};

/// Up to so many condition every level exactly, at the price of a vector each.
pub const MOST_EXACT: usize = 200;
/// Further measurements hardly change a kriging variance.
const NEIGHBOURHOOD: usize = 12;
/// A point this share of the grid's size beyond its border is there by rounding alone.
const ROUNDING: f64 = 1e-6;

pub struct Measurements {
    pub all: Vec<Measurement>,
    /// If they are few.
    pub(super) kriging: Option<Kriging>,
    neighbours: Neighbours,
}

impl Measurements {
    pub fn new(correlation: &Correlation, all: Vec<Measurement>) -> Self {
        Self {
            kriging: (all.len() <= MOST_EXACT).then(|| Kriging::new(correlation, all.clone())),
            neighbours: Neighbours::new(all.iter().map(|m| correlation.ellipse.scaled(m.at))),
            all,
        }
    }

    pub fn are_many(&self) -> bool {
        self.kriging.is_none()
    }

    fn around(&self, correlation: &Correlation, at: Point) -> Kriging {
        let near =
            self.neighbours.nearest(correlation.ellipse.scaled(at), NEIGHBOURHOOD, usize::MAX);
        Kriging::new(correlation, near.into_iter().map(|k| self.all[k]).collect())
    }

    /// The kriging variance at a point.
    pub fn variance(&self, correlation: &Correlation, at: Point) -> f64 {
        match &self.kriging {
            Some(kriging) => kriging.variance(correlation, at),
            None => self.around(correlation, at).variance(correlation, at),
        }
    }

    pub fn cross_validation(&self, correlation: &Correlation) -> CrossValidation {
        if let Some(kriging) = &self.kriging {
            return kriging.cross_validation();
        }
        // Each is the first of its own neighbourhood.
        let score = |m: &Measurement| self.around(correlation, m.at).cross_validation().scores[0];
        let some = self.all.iter().step_by(self.all.len().div_ceil(MOST_EXACT));
        CrossValidation {
            scores: self.all.iter().map(score).collect(),
            ..Kriging::new(correlation, some.copied().collect()).cross_validation()
        }
    }

    /// The column and row of each, on a grid that goes on beyond its bounds.
    pub(super) fn pixels(&self, grid: &Grid) -> impl Iterator<Item = [isize; 2]> {
        self.all.iter().map(|measurement| {
            let steps = grid.steps_to(measurement.at);
            [0, 1].map(|k| {
                let count = grid.shape[k] as f64;
                let is_inside = (steps[k] / count - 0.5).abs() <= 0.5 + ROUNDING;
                (if is_inside { steps[k].clamp(0.0, count - 1.0) } else { steps[k] }).floor()
                    as isize
            })
        })
    }

    /// The first and the last pixel along each axis of a box around the grid and the measurements.
    pub(super) fn hull(&self, grid: &Grid) -> [[isize; 2]; 2] {
        [0, 1].map(|k| {
            let widened = |[low, high]: [isize; 2], pixel: [isize; 2]| {
                [pixel[k].min(low), pixel[k].max(high)]
            };
            self.pixels(grid).fold([0, grid.shape[k] as isize - 1], widened)
        })
    }

    /// The size of that box with even margins, which holds it on the next coarser level too.
    pub(super) fn window(&self, grid: &Grid) -> [usize; 2] {
        let hull = self.hull(grid);
        [0, 1].map(|k| {
            let margins = [-hull[k][0], hull[k][1] + 1 - grid.shape[k] as isize];
            grid.shape[k]
                + margins.iter().map(|&margin| (margin as usize).next_multiple_of(2)).sum::<usize>()
        })
    }

    /// The nearest of those that come before one.
    pub(super) fn predecessors(&self, correlation: &Correlation, number: usize) -> Vec<usize> {
        self.neighbours.nearest(
            correlation.ellipse.scaled(self.all[number].at),
            NEIGHBOURHOOD,
            number,
        )
    }
}
