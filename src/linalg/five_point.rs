//! A five-point matrix on a grid, stored for red–black sweeps that vectorise.
//!
//! The grid is padded with a ring of zeros to an odd row length, so that a point's colour is the
//! parity of its running index. Each colour is stored contiguously; a point's four neighbours then
//! lie at fixed offsets in the other colour's array, and a sweep is one flat loop. Points whose
//! equations are empty stay zero, and the loop skips long runs of them at the ends of the rows.

use super::Sparse;
use crate::simd::{LANES, groups, groups_mut, load, vectorised};
use fearless_simd::{f64x4, prelude::*};
use std::ops::Range;

pub const RED: usize = 0;
pub const BLACK: usize = 1;

/// Points of one colour in a strip of [`FivePoint::pipeline`]; a few strips fit the second cache.
const STRIP: usize = 1024;
/// Fewer idle points than this are quicker to sweep than to skip.
const LEAST_GAP: usize = 6 * LANES;

/// With the transmissibilities T, and over the four neighbours q,
///
/// (A·x)ₚ = T_boundary·xₚ + Σ T(p, q)·(xₚ − x_q).
pub struct FivePoint {
    pub shape: [usize; 2],
    /// In each row, the columns outside which all equations are empty.
    pub rows: Vec<Range<usize>>,
    /// The stretches of a colour's array that hold those, in whole vectors.
    runs: Vec<Range<usize>>,
    stride: usize,
    /// The length of one colour's array.
    half: usize,
    /// Along each axis, from a point to the next. Zero across the boundary.
    pub transmissibilities: [Vec<f64>; 2],
    /// To fixed values, through the boundaries normal to each axis.
    pub boundary_transmissibilities: [Vec<f64>; 2],
    diagonal: Vec<f64>,
    /// Zero in the padding, which keeps vectors zero there.
    inverse_diagonal: Vec<f64>,
}

impl FivePoint {
    pub fn zero(shape: [usize; 2], rows: Vec<Range<usize>>) -> Self {
        let stride = (shape[0] + 1) | 1;
        let half = ((stride * (shape[1] + 2)) / 2 + 4 + LANES).next_multiple_of(LANES);
        let zeros = || vec![0.0; 2 * half];
        let (transmissibilities, boundary_transmissibilities) =
            ([zeros(), zeros()], [zeros(), zeros()]);
        let mut matrix = Self {
            shape,
            rows,
            runs: Vec::new(),
            stride,
            half,
            transmissibilities,
            boundary_transmissibilities,
            diagonal: zeros(),
            inverse_diagonal: zeros(),
        };
        matrix.runs = matrix.find_runs();
        matrix
    }

    fn find_runs(&self) -> Vec<Range<usize>> {
        let (start, mut runs) = (self.span().start, Vec::<Range<usize>>::new());
        for (j, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            let [first, last] = [row.start, row.end - 1]
                .map(|i| start + (self.index(i, j) % self.half - start) / LANES * LANES);
            match runs.last_mut() {
                Some(run) if first < run.end + LEAST_GAP => run.end = last + LANES,
                _ => runs.push(first..last + LANES),
            }
        }
        runs
    }

    /// The length of a vector, padding included.
    pub fn len(&self) -> usize {
        2 * self.half
    }

    /// Where the point in column `i` and row `j` is stored.
    #[inline(always)]
    pub fn index(&self, i: usize, j: usize) -> usize {
        let running = (j + 1) * self.stride + i + 3;
        (running % 2) * self.half + running / 2
    }

    /// The stretch of one colour's array that holds all of the grid's points, in whole vectors.
    #[inline(always)]
    fn span(&self) -> Range<usize> {
        let start = self.stride / 2 + 2;
        start..start + (self.half - 2 * start) / LANES * LANES
    }

    /// The equations that are not empty, numbered row by row, and where each is stored here.
    pub fn to_sparse(&self) -> (Sparse, Vec<usize>) {
        let [nx, ny] = self.shape;
        let points = (0..ny).flat_map(|j| (0..nx).map(move |i| (i, j)));
        let points = points.filter(|&(i, j)| self.diagonal[self.index(i, j)] > 0.0);
        let places: Vec<usize> = points.clone().map(|(i, j)| self.index(i, j)).collect();
        let mut numbers = vec![None; self.len()];
        places.iter().enumerate().for_each(|(p, &place)| numbers[place] = Some(p));
        let mut sparse = Sparse::with_columns(places.len());
        for (p, ((i, j), &place)) in points.zip(&places).enumerate() {
            // Each neighbour, with the axis and the point that hold its transmissibility.
            let before = [(i > 0).then(|| (i - 1, j, 0)), (j > 0).then(|| (i, j - 1, 1))];
            let after =
                [(i + 1 < nx).then_some((i + 1, j, 0)), (j + 1 < ny).then_some((i, j + 1, 1))];
            let neighbours =
                before.into_iter().chain(after).flatten().filter_map(|(a, b, axis)| {
                    let owner = self.index(a.min(i), b.min(j));
                    Some((numbers[self.index(a, b)]?, -self.transmissibilities[axis][owner]))
                });
            sparse.push_row(neighbours.chain([(p, self.diagonal[place])]));
        }
        (sparse, places)
    }

    /// The red and the black half of a vector.
    #[inline(always)]
    pub fn colours<'a>(&self, vector: &'a mut [f64]) -> (&'a mut [f64], &'a mut [f64]) {
        vector.split_at_mut(self.half)
    }

    /// Derives the diagonal; call it after changing any transmissibility.
    pub fn update_diagonal(&mut self) {
        let mut diagonal = std::mem::take(&mut self.diagonal);
        self.inverse_diagonal.fill(1.0);
        for (colour, sums) in diagonal.chunks_mut(self.half).enumerate() {
            let outer = self
                .boundary_transmissibilities
                .each_ref()
                .map(|values| self.of_colour(colour, values));
            let ones = &self.inverse_diagonal;
            vectorised!(simd => for run in &self.runs {
                self.gather(
                    simd,
                    (colour, run.clone()),
                    ones,
                    outer,
                    sums,
                    #[inline(always)]
                    |[x, y], inner| x + y + inner,
                );
            });
        }
        for (inverse, &entry) in self.inverse_diagonal.iter_mut().zip(&diagonal) {
            *inverse = if entry > 0.0 { 1.0 / entry } else { 0.0 };
        }
        self.diagonal = diagonal;
    }

    #[inline(always)]
    fn of_colour<'a>(&self, colour: usize, vector: &'a [f64]) -> &'a [f64] {
        &vector[colour * self.half..][..self.half]
    }

    /// For the `points` of a colour, sets `out` to `combine(inputs, Σ T·neighbour)`.
    #[inline(always)]
    fn gather<S: Simd, const K: usize>(
        &self,
        simd: S,
        (colour, points): (usize, Range<usize>),
        other: &[f64],
        inputs: [&[f64]; K],
        out: &mut [f64],
        combine: impl Fn([f64x4<S>; K], f64x4<S>) -> f64x4<S>,
    ) {
        let (start, count) = (points.start, points.len() / LANES);
        let (east, north) = (start + colour, start + colour + self.stride / 2);
        let (west, south) = (east - 1, north - self.stride);
        let (own, theirs) = (colour * self.half + start, (1 - colour) * self.half);
        let [along_x, along_y] = &self.transmissibilities;
        let (to_east, to_west) =
            (groups(&along_x[own..], count), groups(&along_x[theirs + west..], count));
        let (to_north, to_south) =
            (groups(&along_y[own..], count), groups(&along_y[theirs + south..], count));
        let (east, west) = (groups(&other[east..], count), groups(&other[west..], count));
        let (north, south) = (groups(&other[north..], count), groups(&other[south..], count));
        let mut own_inputs = [east; K];
        for k in 0..K {
            own_inputs[k] = groups(&inputs[k][start..], count);
        }
        let out = groups_mut(&mut out[start..], count);
        for p in 0..count {
            let sum = (load(simd, &to_east[p]) * load(simd, &east[p])
                + load(simd, &to_west[p]) * load(simd, &west[p]))
                + (load(simd, &to_north[p]) * load(simd, &north[p])
                    + load(simd, &to_south[p]) * load(simd, &south[p]));
            let mut values = [sum; K];
            for k in 0..K {
                values[k] = load(simd, &own_inputs[k][p]);
            }
            combine(values, sum).store_slice(&mut out[p]);
        }
    }

    /// Makes several `passes` over the grid, each of which reads what the one before wrote.
    /// `pass(k, points)` does a stretch of pass k. A large grid is worked through in strips, with
    /// each pass a row behind the last, so that it is fetched from memory once for all of them.
    #[inline(always)]
    pub fn pipeline(&self, passes: usize, mut pass: impl FnMut(usize, Range<usize>)) {
        let (span, lag) = (self.span(), (self.stride / 2 + 1).next_multiple_of(LANES));
        let strip = if span.len() <= 4 * STRIP { span.len() + passes * lag } else { STRIP };
        for front in (span.start..span.end + passes * lag).step_by(strip) {
            for k in 0..passes {
                let behind =
                    |position: usize| position.saturating_sub(k * lag).clamp(span.start, span.end);
                let (start, end) = (behind(front), behind(front + strip));
                let ahead = &self.runs[self.runs.partition_point(|run| run.end <= start)..];
                for run in ahead.iter().take_while(|run| run.start < end) {
                    pass(k, run.start.max(start)..run.end.min(end));
                }
            }
        }
    }

    /// Solves the equations at some points of one colour for their values `x`.
    #[inline(always)]
    pub fn relax(
        &self,
        simd: impl Simd,
        at: (usize, Range<usize>),
        b: &[f64],
        other: &[f64],
        x: &mut [f64],
    ) {
        let inputs = [self.of_colour(at.0, b), self.of_colour(at.0, &self.inverse_diagonal)];
        self.gather(
            simd,
            at,
            other,
            inputs,
            x,
            #[inline(always)]
            |[b, inverse], sum| (b + sum) * inverse,
        );
    }

    /// [`Self::relax`] at red points, where the black values are zero.
    #[inline(always)]
    pub fn relax_red_from_zero(
        &self,
        simd: impl Simd,
        points: Range<usize>,
        b: &[f64],
        red: &mut [f64],
    ) {
        let (start, count) = (points.start, points.len() / LANES);
        let (b, inverse) =
            (groups(&b[start..], count), groups(&self.inverse_diagonal[start..], count));
        for (p, x) in groups_mut(&mut red[start..], count).iter_mut().enumerate() {
            (load(simd, &b[p]) * load(simd, &inverse[p])).store_slice(x);
        }
    }

    /// b − A·x at red points.
    #[inline(always)]
    pub fn red_residual(
        &self,
        simd: impl Simd,
        points: Range<usize>,
        b: &[f64],
        red: &[f64],
        black: &[f64],
        r: &mut [f64],
    ) {
        self.gather(
            simd,
            (RED, points),
            black,
            [b, &self.diagonal, red],
            r,
            #[inline(always)]
            |[b, d, x], sum| b + sum - d * x,
        );
    }

    /// y = A·x
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        vectorised!(simd => self.pipeline(2, #[inline(always)] |colour, points| {
            let inputs = [self.of_colour(colour, &self.diagonal), self.of_colour(colour, x)];
            let (other, y) = (self.of_colour(1 - colour, x), &mut y[colour * self.half..]);
            self.gather(
                simd,
                (colour, points),
                other,
                inputs,
                y,
                #[inline(always)]
                |[d, x], sum| d * x - sum,
            );
        }));
    }
}
