//! Nested dissection: a mesh's cells, halved again and again across as few edges as can be found.

use crate::mesh::{Bounds, Mesh, Point, dot};
use std::ops::Range;

/// The cells sorted in several ways. A cut splits a part at some place in one of these orders.
pub struct Dissection<'a> {
    mesh: &'a Mesh,
    /// A part fills the same range of each. The first is the mesh's own numbering, whose cuts
    /// follow the sides of the triangles that it was refined from.
    orders: Vec<Vec<u32>>,
    /// The latest pass over each cell, and last an entry for the outside.
    visits: Vec<u32>,
    passes: u32,
    spare: Vec<u32>,
}

impl<'a> Dissection<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let count = mesh.cell_count();
        // The diagonals of a typical cell, however stretched the mesh is.
        let sizes = mesh.triangles().map(|triangle| Bounds::around(&triangle.0).size());
        let [w, h] = sizes.fold([0.0; 2], |[w, h], size| [w + size[0], h + size[1]]);
        let centroids: Vec<Point> = mesh.triangles().map(|triangle| triangle.centroid()).collect();
        let mut orders = vec![(0..count as u32).collect()];
        orders.extend([[1.0, 0.0], [0.0, 1.0], [h, w], [h, -w]].map(|to| along(&centroids, to)));
        Self { mesh, orders, visits: vec![0; count + 1], passes: 0, spare: Vec::new() }
    }

    pub fn cells(&self, part: Range<usize>) -> &[u32] {
        &self.orders[0][part]
    }

    /// Cuts a part of at least four cells. Returns where its second half starts, and the sides of
    /// the first half's cells that lie on the cut.
    pub fn cut(&mut self, part: Range<usize>) -> (usize, Vec<(usize, usize)>) {
        self.mark(0, part.clone());
        let mut best = (f64::INFINITY, 0, 0);
        for order in 0..self.orders.len() {
            let (ratio, size) = self.best_cut(order, part.clone());
            if ratio < best.0 {
                best = (ratio, order, part.start + size);
            }
        }
        let (_, order, middle) = best;
        let (second, first) = (self.passes, self.mark(order, part.start..middle));
        let Self { mesh, orders, visits, spare, .. } = self;
        for order in orders.iter_mut() {
            let (cells, mut kept) = (&mut order[part.clone()], 0);
            spare.resize(cells.len(), 0);
            for k in 0..cells.len() {
                (cells[kept], spare[k - kept]) = (cells[k], cells[k]);
                kept += usize::from(visits[cells[k] as usize] == first);
            }
            cells[kept..].copy_from_slice(&spare[..part.end - middle]);
        }
        let mut sides = Vec::new();
        for &cell in &orders[0][part.start..middle] {
            for (side, across) in mesh.across[cell as usize].iter().enumerate() {
                if across.get().is_some_and(|(other, _)| visits[other] == second) {
                    sides.push((cell as usize, side));
                }
            }
        }
        (middle, sides)
    }

    fn mark(&mut self, order: usize, part: Range<usize>) -> u32 {
        self.passes += 1;
        self.orders[order][part].iter().for_each(|&cell| self.visits[cell as usize] = self.passes);
        self.passes
    }

    /// The least ratio of cut edges to the product of the halves' sizes, and the first half's size.
    /// Neither half is under a quarter of the part, which the pass before has marked.
    fn best_cut(&mut self, order: usize, part: Range<usize>) -> (f64, usize) {
        let (ahead, behind, outside) = (self.passes, self.passes + 1, self.mesh.cell_count());
        self.passes = behind;
        let (count, mut edges, mut best) = (part.len(), 0, (f64::INFINITY, 0));
        for (size, &cell) in (1..).zip(&self.orders[order][part]) {
            for across in self.mesh.across[cell as usize] {
                let visit = self.visits[across.get().map_or(outside, |(other, _)| other)];
                edges += i32::from(visit == ahead) - i32::from(visit == behind);
            }
            self.visits[cell as usize] = behind;
            let product = size as f64 * (count - size) as f64;
            if 4 * size.min(count - size) >= count && f64::from(edges) < best.0 * product {
                best = (f64::from(edges) / product, size);
            }
        }
        best
    }
}

/// The points' numbers, sorted along a direction.
fn along(points: &[Point], direction: Point) -> Vec<u32> {
    let heights = || points.iter().map(|&point| dot(point, direction));
    let low = heights().fold(f64::INFINITY, f64::min);
    let scale = f64::from(u32::MAX) / (heights().fold(low, f64::max) - low);
    let key = |(height, number): (f64, u64)| (((height - low) * scale) as u64) << 32 | number;
    let mut keys: Vec<u64> = heights().zip(0..).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}
