//! A multifrontal direct solver for an unsymmetric system on the vertices or the edges of a mesh,
//! made for many solves with one matrix.
//!
//! A front with the blocks P on its pivots, B on its border, and U and L between them keeps
//! P⁻¹ over −L·P⁻¹, and P⁻¹·U. So a solve is two dense products a front, with no triangular one.
//! Nothing is pivoted: the matrix must have a positive definite symmetric part, or a dominant
//! diagonal.

mod plan;

pub use plan::NodalPlan;

use crate::simd::{LANES, load, vectorised};
use fearless_simd::{f64x4, prelude::*};

type Group = [f64; LANES];

/// Entries die away exponentially upwind, and would reach the subnormal numbers, which take a
/// hundred times as long. Adding this and taking it off again makes them zero long before.
const FLUSH: f64 = 1e-120;

#[derive(Default)]
pub struct NodalLu {
    /// Each block is stored four rows at a time, in the order in which a product reads it.
    down: Vec<Group>,
    up: Vec<Group>,
    stack: Vec<Group>,
    /// A product, and what it was made of.
    product: Vec<Group>,
    gathered: Vec<f64>,
}

impl NodalLu {
    /// `of_cell` gives the part of the matrix for each of the plan's `corners`, by rows.
    pub fn factorise(&mut self, plan: &NodalPlan, of_cell: &mut dyn FnMut(usize) -> [[f64; 3]; 3]) {
        let largest = plan.fronts.iter().map(|front| front.height()).max().unwrap_or(0);
        self.down.resize(plan.down_size, [0.0; LANES]);
        self.up.resize(plan.up_size, [0.0; LANES]);
        self.product.resize(largest, [0.0; LANES]);
        self.gathered.resize(LANES * largest, 0.0);
        let mut stack = std::mem::take(&mut self.stack);
        stack.resize(plan.stack_size, [0.0; LANES]);
        self.condense(plan, plan.fronts.len() - 1, of_cell, &mut stack);
        self.stack = stack;
    }

    /// Leaves the front by columns at the start of `stack`, with B − L·P⁻¹·U in the place of B.
    fn condense(
        &mut self,
        plan: &NodalPlan,
        number: usize,
        of_cell: &mut dyn FnMut(usize) -> [[f64; 3]; 3],
        stack: &mut [Group],
    ) {
        let front = &plan.fronts[number];
        let (pivots, height) = (front.pivots.len(), front.height());
        let (columns, rest) = stack.split_at_mut(front.size() * height);
        columns.fill([0.0; LANES]);
        let (entries, stride) = (columns.as_flattened_mut(), LANES * height);
        for &(cell, rows) in &plan.cells[front.cells.clone()] {
            let matrix = of_cell(cell as usize);
            for (a, b) in [0, 1, 2].map(|a| [(a, 0), (a, 1), (a, 2)]).as_flattened() {
                entries[rows[*b] as usize * stride + rows[*a] as usize] += matrix[*a][*b];
            }
        }
        for &half in front.halves.iter().flatten() {
            self.condense(plan, half, of_cell, rest);
            let half = &plan.fronts[half];
            let (rows, skipped) = (&plan.rows_in_parent[half.border.clone()], half.pivots.len());
            for (k, &column) in rows.iter().enumerate() {
                let from = &rest[(skipped + k) * half.height()..].as_flattened()[skipped..];
                let to = &mut entries[column as usize * stride..];
                rows.iter().zip(from).for_each(|(&row, entry)| to[row as usize] += entry);
            }
        }
        if pivots == 0 {
            return;
        }
        let (panel, others) = columns.split_at_mut(pivots * height);
        let (down, up) = (&mut self.down[front.down..], &mut self.up[plan.up_size - front.up..]);
        let (product, border) = (&mut self.product[..height], front.border.len());
        vectorised!(simd => {
            exchange_pivots(simd, panel, product);
            for (k, column) in panel.chunks_exact(height).enumerate() {
                for (group, rows) in column.iter().enumerate() {
                    down[group * pivots + k] = *rows;
                }
            }
            for (k, column) in others.chunks_exact_mut(height).enumerate() {
                let coupling = &mut column.as_flattened_mut()[..pivots];
                multiply(simd, down, coupling, product);
                coupling.fill(0.0);
                for (group, rows) in column.iter_mut().zip(&*product) {
                    (load(simd, group) + load(simd, rows)).store_slice(group);
                }
                for group in 0..pivots.div_ceil(LANES) {
                    up[group * border + k] = product[group];
                }
            }
        });
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&mut self, plan: &NodalPlan, x: &mut [f64]) {
        let Self { down, up, product, gathered, .. } = self;
        vectorised!(simd => {
            for front in plan.fronts.iter().filter(|front| !front.pivots.is_empty()) {
                let (own, product) = (&mut x[front.pivots.clone()], &mut product[..front.height()]);
                multiply(simd, &down[front.down..], own, product);
                let (solved, passed_on) = product.as_flattened().split_at(own.len());
                own.copy_from_slice(solved);
                for (&unknown, value) in plan.borders[front.border.clone()].iter().zip(passed_on) {
                    x[unknown as usize] += value;
                }
            }
            for front in plan.fronts.iter().rev().filter(|front| !front.border.is_empty()) {
                let (border, pivots) = (&plan.borders[front.border.clone()], front.pivots.len());
                let gathered = &mut gathered[..border.len()];
                for (value, &unknown) in gathered.iter_mut().zip(border) {
                    *value = x[unknown as usize];
                }
                let up = &up[plan.up_size - front.up..];
                multiply(simd, up, gathered, &mut product[..pivots.div_ceil(LANES)]);
                let own = x[front.pivots.clone()].iter_mut();
                own.zip(product.as_flattened()).for_each(|(value, change)| *value -= change);
            }
        });
    }
}

/// Gauss and Jordan's exchange, which turns the columns of P over L into those of P⁻¹ over −L·P⁻¹.
#[inline(always)]
fn exchange_pivots<S: Simd>(simd: S, panel: &mut [Group], pivot: &mut [Group]) {
    let height = pivot.len();
    for k in 0..panel.len() / height {
        let own = &mut panel[k * height..][..height];
        let inverse = 1.0 / own.as_flattened()[k];
        for (scaled, group) in pivot.iter_mut().zip(own.iter_mut()) {
            (load(simd, group) * -inverse + FLUSH - FLUSH).store_slice(scaled);
            *group = [0.0; LANES];
        }
        (pivot.as_flattened_mut()[k], own.as_flattened_mut()[k]) = (inverse, 1.0);
        for column in panel.chunks_exact_mut(height) {
            let share = column[k / LANES][k % LANES] + FLUSH - FLUSH;
            for (group, pivot) in column.iter_mut().zip(&*pivot) {
                (load(simd, group) + load(simd, pivot) * share).store_slice(group);
            }
            column[k / LANES][k % LANES] = inverse * share;
        }
    }
}

/// y = A·x, in four partial sums that do not wait for each other.
#[inline(always)]
fn multiply<S: Simd>(simd: S, mut matrix: &[Group], x: &[f64], y: &mut [Group]) {
    let (fours, rest) = x.as_chunks::<4>();
    for y in y {
        let (rows, below) = matrix.split_at(x.len());
        let (blocks, last) = rows.as_chunks::<4>();
        let [mut a, mut b, mut c, mut d] = [f64x4::splat(simd, 0.0); 4];
        for (block, x) in blocks.iter().zip(fours) {
            a += load(simd, &block[0]) * x[0];
            b += load(simd, &block[1]) * x[1];
            c += load(simd, &block[2]) * x[2];
            d += load(simd, &block[3]) * x[3];
        }
        last.iter().zip(rest).for_each(|(column, &x)| a += load(simd, column) * x);
        ((a + b) + (c + d) + FLUSH - FLUSH).store_slice(y);
        matrix = below;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::tests::{crooked_square, unit_grid};
    use crate::mesh::{Mask, Mesh};
    use crate::testing::{assert_all_close, normals};
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn it_matches_a_dense_solve_and_parts_cells_that_touch_in_a_point() {
        let chessboard = Mask::from_fn([2, 2], |[i, j]| i == j);
        let touching = Mesh::on_pixels(unit_grid(2, 2), Some(chessboard)).on_level(3);
        let mut solver = NodalLu::default();
        for (mesh, count) in [
            (Mesh::rectangle(unit_grid(19, 13)), 20 * 14),
            (crooked_square().on_level(2), crooked_square().on_level(2).vertices.len()),
            (touching, 2 * 9 * 9),
            (Mesh::rectangle(unit_grid(1, 1)), 4),
        ] {
            let (plan, noise) = (NodalPlan::new(&mesh, &[]), normals(1, 9 * mesh.cell_count()));
            assert_eq!(plan.count, count);
            let entry = |cell: usize, a: usize, b: usize| {
                noise[9 * cell + 3 * a + b] + 6.0 * f64::from(a == b)
            };
            let mut of_cell = |cell| [0, 1, 2].map(|a| [0, 1, 2].map(|b| entry(cell, a, b)));
            let mut dense = DMatrix::<f64>::zeros(count, count);
            for (cell, corners) in plan.corners.iter().enumerate() {
                for (a, b) in (0..9).map(|k| (k / 3, k % 3)) {
                    dense[(corners[a] as usize, corners[b] as usize)] += entry(cell, a, b);
                }
            }
            let mut x = normals(2, count);
            let expected = dense.lu().solve(&DVector::from_vec(x.clone())).unwrap();
            solver.factorise(&plan, &mut of_cell);
            solver.solve(&plan, &mut x);
            assert_all_close(&x, expected.as_slice(), 1e-12);
        }
    }
}
