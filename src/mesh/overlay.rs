//! Polygons laid over a mesh: the cells that each meets, and its part in them.

use super::{Bounds, Grid, Mesh, Point, Triangle, cross, difference};

/// A part this much smaller than both its cell and its polygon is rounding.
const SLIVER: f64 = 1e-6;
const CELLS_A_BUCKET: usize = 8;

/// The cells of a mesh, sorted into the pixels of a grid.
pub struct Overlay<'a> {
    mesh: &'a Mesh,
    grid: Grid,
    buckets: Vec<Vec<u32>>,
}

/// A polygon's part in one cell.
#[derive(Clone, Copy)]
pub struct Piece {
    pub cell: usize,
    pub area: f64,
    /// Its centroid, in the cell's reference coordinates.
    pub at: Point,
}

impl Bounds {
    /// Anticlockwise.
    pub fn corners(&self) -> Vec<Point> {
        let Self { min, max } = *self;
        vec![min, [max[0], min[1]], max, [min[0], max[1]]]
    }
}

impl<'a> Overlay<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let across = (mesh.cell_count() / CELLS_A_BUCKET).isqrt().max(1);
        let grid = Grid { bounds: mesh.bounds(), shape: [across; 2] };
        let mut buckets = vec![Vec::new(); grid.pixel_count()];
        for (cell, triangle) in (0..).zip(mesh.triangles()) {
            grid.pixels_near(&triangle).for_each(|[i, j]| buckets[j * across + i].push(cell));
        }
        Self { mesh, grid, buckets }
    }

    /// The mesh's.
    pub fn bounds(&self) -> Bounds {
        self.grid.bounds
    }

    /// By cell. The polygon may run either way round, and need not be convex.
    pub fn pieces(&self, polygon: &[Point]) -> Vec<Piece> {
        let Bounds { min, max } = Bounds::around(polygon);
        let near = self.grid.pixels_near(&Triangle([min, max, max]));
        let near = near.flat_map(|[i, j]| &self.buckets[j * self.grid.shape[0] + i]);
        let mut cells = Vec::from_iter(near.map(|&cell| cell as usize));
        cells.sort_unstable();
        cells.dedup();
        Self::in_cells(self.mesh, cells, polygon)
    }

    /// The same for a single polygon, for which sorting the cells would not pay.
    pub fn scan(mesh: &Mesh, polygon: &[Point]) -> Vec<Piece> {
        let hull = Bounds::around(polygon);
        let is_near = |&cell: &usize| hull.meets(&Bounds::around(&mesh.triangle(cell).0));
        Self::in_cells(mesh, (0..mesh.cell_count()).filter(is_near).collect(), polygon)
    }

    fn in_cells(mesh: &Mesh, cells: Vec<usize>, polygon: &[Point]) -> Vec<Piece> {
        let whole = area_and_centroid(polygon).0;
        let piece = |cell: usize| {
            let triangle = mesh.triangle(cell);
            let local = polygon.iter().map(|&corner| triangle.reference_coordinates(corner));
            let heights: [fn(Point) -> f64; 3] = [|at| at[0], |at| at[1], |at| 1.0 - at[0] - at[1]];
            let (part, at) = area_and_centroid(&heights.into_iter().fold(local.collect(), cut));
            let area = 2.0 * part * triangle.area();
            (area > SLIVER * whole.min(triangle.area())).then_some(Piece { cell, area, at })
        };
        cells.into_iter().filter_map(piece).collect()
    }
}

/// Sutherland and Hodgman's cut, which keeps the part where a linear `height` is positive.
fn cut(polygon: Vec<Point>, height: fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&start, &end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (from, to) = (height(start), height(end));
        kept.extend((from > 0.0).then_some(start));
        if (from > 0.0) != (to > 0.0) {
            kept.push([0, 1].map(|k| start[k] + from / (from - to) * (end[k] - start[k])));
        }
    }
    kept
}

pub fn area_and_centroid(polygon: &[Point]) -> (f64, Point) {
    let Some((&first, rest)) = polygon.split_first() else { return (0.0, [0.0; 2]) };
    let (mut twice_area, mut moment) = (0.0, [0.0; 2]);
    for pair in rest.windows(2) {
        let [a, b] = [pair[0], pair[1]].map(|corner| difference(corner, first));
        twice_area += cross(a, b);
        (0..2).for_each(|k| moment[k] += cross(a, b) * (a[k] + b[k]) / 3.0);
    }
    (0.5 * twice_area.abs(), [0, 1].map(|k| first[k] + moment[k] / twice_area))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::tests::{crooked_square, unit_grid};
    use crate::testing::assert_all_close;

    #[test]
    fn the_pieces_of_a_hook_have_its_area_and_its_centroid() {
        let hook = [[0.1, 0.1], [0.1, 0.9], [0.3, 0.9], [0.3, 0.3], [0.9, 0.3], [0.9, 0.1]];
        for mesh in [Mesh::rectangle(unit_grid(1, 1)), crooked_square().on_level(3)] {
            let mut sums = [0.0; 3];
            for Piece { cell, area, at } in Overlay::new(&mesh).pieces(&hook) {
                let [x, y] = mesh.triangle(cell).at(at);
                sums = [sums[0] + area, sums[1] + area * x, sums[2] + area * y];
            }
            assert_all_close(&sums, &[0.28, 0.104, 0.104], 1e-6);
        }
    }
}
