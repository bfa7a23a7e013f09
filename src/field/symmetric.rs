//! An array on a periodic grid that is the same at (i, j) and (−i, −j), as a covariance and its
//! spectrum are. It is kept by its quarters.

use super::cut_off::CutOff;
use super::hartley::{Hartley, HartleyScratch};

pub struct Symmetric {
    pub size: [usize; 2],
    /// The entries (i, j) from 0 to size/2, row by row; then (i, −j), if those differ.
    pub quarters: Vec<Vec<f64>>,
}

impl Symmetric {
    /// The quarters share their borders, which take the mean of both.
    pub fn new(size: [usize; 2], mut quarters: Vec<Vec<f64>>) -> Self {
        if let [own, mirrored] = &mut quarters[..] {
            for p in (0..own.len()).filter(|&p| copies(size, p) < 4.0) {
                own[p] = 0.5 * (own[p] + mirrored[p]);
                mirrored[p] = own[p];
            }
        }
        Self { size, quarters }
    }

    /// Its Fourier transform, which is real.
    pub fn spectrum(&self) -> Self {
        let hartley = Hartley::new(self.size, self.size.map(|m| m / 2 + 1));
        let quarter = |mirror: usize| {
            let mut spectrum = vec![0.0; self.quarters[0].len()];
            let mut fill = |j: usize, row: &mut [f64]| {
                let j = if mirror == 0 { j } else { (self.size[1] - j) % self.size[1] };
                self.with_row(j, row, |out, entry| *out = entry)
            };
            hartley.transform(&mut fill, &mut HartleyScratch::default(), &mut spectrum);
            spectrum
        };
        Self::new(self.size, (0..self.quarters.len()).map(quarter).collect())
    }

    /// For an array of lags.
    pub fn cut_off(&self, cut_off: Option<CutOff>) -> Self {
        let [xs, ys] = self.size.map(|m| Vec::from_iter((0..=m / 2).map(|lag| lag as f64)));
        let mut quarters = self.quarters.clone();
        if let Some(cut_off) = cut_off {
            quarters.iter_mut().for_each(|quarter| cut_off.apply(quarter, [&xs, &ys]));
        }
        Self { size: self.size, quarters }
    }

    pub fn squared(&self) -> Self {
        let square = |quarter: &Vec<f64>| quarter.iter().map(|entry| entry * entry).collect();
        Self { size: self.size, quarters: self.quarters.iter().map(square).collect() }
    }

    /// The sum of the negative entries over the whole grid.
    pub fn negative_sum(&self) -> f64 {
        let entries = self.quarters.iter().flat_map(|quarter| quarter.iter().enumerate());
        entries.map(|(p, entry)| copies(self.size, p) * entry.min(0.0)).sum::<f64>()
            / self.quarters.len() as f64
    }

    /// The entry at an offset of at most half the grid.
    #[inline]
    pub fn at(&self, [i, j]: [isize; 2]) -> f64 {
        let quarter = self.quarter((i < 0) != (j < 0));
        quarter[j.unsigned_abs() * (self.size[0] / 2 + 1) + i.unsigned_abs()]
    }

    #[inline]
    fn quarter(&self, is_mirrored: bool) -> &[f64] {
        &self.quarters[if is_mirrored { self.quarters.len() - 1 } else { 0 }]
    }

    /// Pairs row `j` of the periodic grid with the entries there.
    #[inline]
    pub fn with_row(&self, j: usize, row: &mut [f64], f: impl Fn(&mut f64, f64)) {
        let (width, back) = (self.size[0] / 2 + 1, self.size[1] - j);
        let entries = |is_mirrored| &self.quarter(is_mirrored)[j.min(back) * width..][..width];
        let (rising, falling) = row.split_at_mut(width);
        rising.iter_mut().zip(entries(back < j)).for_each(|(out, &entry)| f(out, entry));
        falling
            .iter_mut()
            .zip(entries(back >= j)[..width - 1].iter().rev())
            .for_each(|(out, &entry)| f(out, entry));
    }
}

/// How often the entry at a place in a quarter is on the grid, if all quarters are the same.
fn copies(size: [usize; 2], place: usize) -> f64 {
    let last = size.map(|m| m / 2);
    let along = |k: usize, last: usize| if k == 0 || k == last { 1.0 } else { 2.0 };
    along(place % (last[0] + 1), last[0]) * along(place / (last[0] + 1), last[1])
}
