//! Cell-centred multigrid for a [`FivePoint`] matrix: red–black Gauss–Seidel, points merged two by
//! two, and coarse transmissibilities as a coarse discretisation would have them.

use super::five_point::{BLACK, RED};
use super::{FivePoint, PreconditionedSystem};
use crate::simd::vectorised;
use fearless_simd::Simd;
use std::ops::Range;

const SWEEPS: usize = 2;

pub struct FivePointMultigrid {
    /// The finest matrix. Call [`Self::update`] after changing it.
    pub matrix: FivePoint,
    coarser: Vec<CoarseLevel>,
}

struct CoarseLevel {
    matrix: FivePoint,
    /// Along each axis, 1 if points were merged in pairs and 0 if not.
    shift: [usize; 2],
    /// For each red point of the finer level, the point here that holds it. The finer level's
    /// padding goes to index 0, which is padding too.
    parent: Vec<u32>,
    fine_residual: Vec<f64>,
    b: Vec<f64>,
    x: Vec<f64>,
    grounds: Vec<Ground>,
}

/// A point's conductance to a fixed value, and the typical transmissibility around it.
#[derive(Clone, Copy, Default)]
pub struct Ground {
    pub conductance: f64,
    pub transmissibility: f64,
}

impl FivePointMultigrid {
    /// `strength` is the typical transmissibility along each axis. While one axis is much the
    /// stronger only it is coarsened, since a point smoother leaves the error rough along the
    /// other.
    pub fn new(matrix: FivePoint, mut strength: [f64; 2]) -> Self {
        let mut coarser: Vec<CoarseLevel> = Vec::new();
        loop {
            let fine = coarser.last().map_or(&matrix, |level| &level.matrix);
            let dominated = |k: usize| fine.shape[1 - k] > 1 && strength[1 - k] > 2.0 * strength[k];
            let shift = [0, 1].map(|k| usize::from(fine.shape[k] > 1 && !dominated(k)));
            if shift == [0, 0] {
                return Self { matrix, coarser };
            }
            strength = [0, 1].map(|k| strength[k] / (1 << (2 * shift[k])) as f64);
            coarser.push(CoarseLevel::below(fine, shift));
        }
    }

    pub fn update(&mut self) {
        self.matrix.update_diagonal();
        let mut fine = &self.matrix;
        for level in &mut self.coarser {
            level.average_transmissibilities(fine);
            fine = &level.matrix;
        }
    }

    /// The same for a matrix whose points are grounded anywhere, and not only at its sides.
    pub fn update_with_grounds<'a>(&'a mut self, mut grounds: &'a [Ground]) {
        set_grounds(&mut self.matrix, grounds);
        let mut fine = &self.matrix;
        for level in &mut self.coarser {
            level.average_transmissibilities(fine);
            level.merge_grounds(fine, grounds);
            (fine, grounds) = (&level.matrix, &level.grounds);
        }
    }
}

fn set_grounds(matrix: &mut FivePoint, grounds: &[Ground]) {
    let [along_x, along_y] = &mut matrix.boundary_transmissibilities;
    along_x.iter_mut().zip(grounds).for_each(|(own, ground)| *own = ground.conductance);
    along_y.fill(0.0);
    matrix.update_diagonal();
}

impl CoarseLevel {
    fn below(fine: &FivePoint, shift: [usize; 2]) -> Self {
        let merged = |rows: &[Range<usize>]| {
            let filled = || rows.iter().filter(|row| !row.is_empty());
            let start = filled().map(|row| row.start >> shift[0]).min().unwrap_or(0);
            start..filled().map(|row| row.end.div_ceil(1 << shift[0])).max().unwrap_or(0)
        };
        let matrix = FivePoint::zero(
            [0, 1].map(|k| fine.shape[k].div_ceil(1 << shift[k])),
            fine.rows.chunks(1 << shift[1]).map(merged).collect(),
        );
        let mut parent = vec![0; fine.len() / 2];
        for (j, i) in (0..fine.shape[1]).flat_map(|j| (0..fine.shape[0]).map(move |i| (j, i))) {
            if let Some(red) = parent.get_mut(fine.index(i, j)) {
                *red = matrix.index(i >> shift[0], j >> shift[1]) as u32;
            }
        }
        let (b, x) = (vec![0.0; matrix.len()], vec![0.0; matrix.len()]);
        let fine_residual = vec![0.0; parent.len()];
        Self { fine_residual, matrix, shift, parent, b, x, grounds: Vec::new() }
    }

    /// What all the merged points have alike adds up, as a leaky layer does. The rest is a line or
    /// a side, and the way to it from the new centre adds the resistance 1/4T.
    fn merge_grounds(&mut self, fine: &FivePoint, grounds: &[Ground]) {
        let Self { matrix, shift, grounds: merged, .. } = self;
        merged.resize(matrix.len(), Ground::default());
        for (j, row) in matrix.rows.iter().enumerate() {
            for i in row.clone() {
                let span =
                    |k: usize, n: usize| n << shift[k]..((n + 1) << shift[k]).min(fine.shape[k]);
                let (mut count, mut sum, mut least, mut around) = (0.0, 0.0, f64::INFINITY, 0.0);
                for (i, j) in span(1, j).flat_map(|j| span(0, i).map(move |i| (i, j))) {
                    let Ground { conductance, transmissibility } = grounds[fine.index(i, j)];
                    (count, sum) = (count + 1.0, sum + conductance);
                    (least, around) = (least.min(conductance), transmissibility.max(around));
                }
                let rest = sum - count * least;
                let in_series = if rest > 0.0 { 1.0 / (1.0 / rest + 0.25 / around) } else { 0.0 };
                merged[matrix.index(i, j)] =
                    Ground { conductance: count * least + in_series, transmissibility: around };
            }
        }
        set_grounds(matrix, merged);
    }

    /// Transmissibilities side by side add up, and halve over twice the distance.
    fn average_transmissibilities(&mut self, fine: &FivePoint) {
        let (coarse, shift) = (&mut self.matrix, self.shift);
        coarse
            .transmissibilities
            .iter_mut()
            .chain(&mut coarse.boundary_transmissibilities)
            .for_each(|values| values.fill(0.0));
        let scale = shift.map(|shift| if shift == 1 { 0.5 } else { 1.0 });
        for (j, row) in fine.rows.iter().enumerate() {
            for i in row.clone() {
                let (from, to) = (fine.index(i, j), coarse.index(i >> shift[0], j >> shift[1]));
                for (axis, position) in [i, j].into_iter().enumerate() {
                    if position & shift[axis] == shift[axis] {
                        coarse.transmissibilities[axis][to] +=
                            scale[axis] * fine.transmissibilities[axis][from];
                    }
                    let outer = fine.boundary_transmissibilities[axis][from];
                    if outer != 0.0 {
                        coarse.boundary_transmissibilities[axis][to] += scale[axis] * outer;
                    }
                }
            }
        }
        coarse.update_diagonal();
    }
}

impl PreconditionedSystem for FivePointMultigrid {
    fn apply(&mut self, x: &[f64], y: &mut [f64]) {
        self.matrix.apply(x, y);
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        v_cycle(&self.matrix, &mut self.coarser, r, z);
    }
}

fn v_cycle(matrix: &FivePoint, coarser: &mut [CoarseLevel], b: &[f64], x: &mut [f64]) {
    vectorised!(simd => v_cycle_inlined(simd, matrix, coarser, b, x));
}

#[inline(always)]
fn v_cycle_inlined(
    simd: impl Simd,
    matrix: &FivePoint,
    coarser: &mut [CoarseLevel],
    b: &[f64],
    x: &mut [f64],
) {
    let (red, black) = matrix.colours(x);
    let Some((coarse, coarser)) = coarser.split_first_mut() else {
        // The coarsest level is one point, which happens to be red.
        return matrix.relax_red_from_zero(simd, 0..red.len(), b, red);
    };

    // Black equations hold after a sweep, and black values are the first to be overwritten, so
    // only red points take part in the transfers.
    coarse.b.fill(0.0);
    matrix.pipeline(
        2 * SWEEPS + 1,
        #[inline(always)]
        |pass, points| match pass {
            0 => matrix.relax_red_from_zero(simd, points, b, red),
            _ if pass == 2 * SWEEPS => {
                matrix.red_residual(simd, points.clone(), b, red, black, &mut coarse.fine_residual);
                for (&parent, r) in
                    coarse.parent[points.clone()].iter().zip(&coarse.fine_residual[points])
                {
                    coarse.b[parent as usize] += r;
                }
            }
            _ if pass % 2 == 1 => matrix.relax(simd, (BLACK, points), b, red, black),
            _ => matrix.relax(simd, (RED, points), b, black, red),
        },
    );
    v_cycle(&coarse.matrix, coarser, &coarse.b, &mut coarse.x);
    matrix.pipeline(
        2 * SWEEPS + 1,
        #[inline(always)]
        |pass, points| match pass {
            0 => {
                for (x, &parent) in red[points.clone()].iter_mut().zip(&coarse.parent[points]) {
                    *x += coarse.x[parent as usize];
                }
            }
            _ if pass % 2 == 1 => matrix.relax(simd, (BLACK, points), b, red, black),
            _ => matrix.relax(simd, (RED, points), b, black, red),
        },
    );
}
