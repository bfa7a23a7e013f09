//! Which vertices are eliminated together, and where each cell's entries go.

use crate::linalg::dissection::Dissection;
use crate::mesh::Mesh;
use crate::simd::LANES;
use std::ops::Range;

/// Smaller fronts have fewer entries, but each has a fixed cost.
const LEAF_CELLS: usize = 32;
const LEAF_CELLS_ON_EDGES: usize = 8;

#[derive(Default)]
pub struct NodalPlan {
    /// The unknown at each corner of each cell. They are numbered in the order of elimination.
    /// After the cells come both ends of each cut: that end, the other one, and the unknown across.
    pub corners: Vec<[u32; 3]>,
    pub count: usize,
    /// Each comes after its two halves.
    pub(super) fronts: Vec<Front>,
    /// The unknowns on each front's border, and their rows in the front above.
    pub(super) borders: Vec<u32>,
    pub(super) rows_in_parent: Vec<u32>,
    /// The cells of each leaf, with the rows of their corners.
    pub(super) cells: Vec<(u32, [u32; 3])>,
    /// In groups of four numbers.
    pub(super) down_size: usize,
    pub(super) up_size: usize,
    pub(super) stack_size: usize,
}

/// A dense matrix, whose rows and columns are first its pivots and then its border.
pub(super) struct Front {
    pub pivots: Range<usize>,
    pub border: Range<usize>,
    pub cells: Range<usize>,
    pub halves: Option<[usize; 2]>,
    /// Where its block for the forward pass starts. That for the backward pass starts so far from
    /// the end, so that each pass reads its memory in order.
    pub down: usize,
    pub up: usize,
}

impl Front {
    pub fn size(&self) -> usize {
        self.pivots.len() + self.border.len()
    }

    /// The groups of four in a column.
    pub fn height(&self) -> usize {
        self.size().div_ceil(LANES)
    }
}

struct Planner<'a> {
    plan: NodalPlan,
    dissection: Dissection<'a>,
    cuts: &'a [(usize, usize)],
    leaf_cells: usize,
    /// For each vertex: its cells, those of them in the front at hand, its row there, its unknown.
    valences: Vec<u32>,
    seen: Vec<u32>,
    rows: Vec<u32>,
    unknowns: Vec<u32>,
    /// The cells seen of each vertex in `plan.borders`.
    border_counts: Vec<u32>,
}

impl NodalPlan {
    /// Cells share no unknown across the `cuts`: sorted cells and sides, each from both its cells.
    pub fn new(mesh: &Mesh, cuts: &[(usize, usize)]) -> Self {
        let (mut corners, vertices) = fans(mesh, cuts);
        for &(cell, side) in cuts {
            let (other, facing) = mesh.across[cell][side].get().unwrap_or((cell, side));
            let [start, end] = [1, 2].map(|k| corners[cell][(side + k) % 3]);
            // The cell across runs through the side the other way.
            let [at_start, at_end] = [2, 1].map(|k| corners[other][(facing + k) % 3]);
            corners.extend([[start, end, at_start], [end, start, at_end]]);
        }
        Self::of_nodes(mesh, (corners, vertices), cuts, LEAF_CELLS)
    }

    /// With an unknown on each edge. `corners` then has those of each cell's sides.
    pub fn on_edges(mesh: &Mesh) -> Self {
        Self::of_nodes(mesh, mesh.edges(), &[], LEAF_CELLS_ON_EDGES)
    }

    fn of_nodes(
        mesh: &Mesh,
        (corners, vertices): (Vec<[u32; 3]>, usize),
        cuts: &[(usize, usize)],
        leaf_cells: usize,
    ) -> Self {
        let mut valences = vec![0; vertices];
        corners.as_flattened().iter().for_each(|&vertex| valences[vertex as usize] += 1);
        let mut planner = Planner {
            plan: Self { corners, ..Self::default() },
            dissection: Dissection::new(mesh),
            cuts,
            leaf_cells,
            valences,
            seen: vec![0; vertices],
            rows: vec![0; vertices],
            unknowns: vec![0; vertices],
            border_counts: Vec::new(),
        };
        planner.add_front(0..mesh.cell_count());
        let Planner { mut plan, unknowns, .. } = planner;
        for vertex in plan.corners.as_flattened_mut().iter_mut().chain(&mut plan.borders) {
            *vertex = unknowns[*vertex as usize];
        }
        plan.stack_size = plan.stack_for(plan.fronts.len() - 1);
        plan
    }

    fn stack_for(&self, number: usize) -> usize {
        let front = &self.fronts[number];
        let below = front.halves.map_or(0, |[a, b]| self.stack_for(a).max(self.stack_for(b)));
        front.size() * front.height() + below
    }
}

impl Planner<'_> {
    /// A vertex is a pivot of the first front that holds all of its cells.
    fn add_front(&mut self, part: Range<usize>) -> usize {
        let halves = (part.len() > self.leaf_cells).then(|| {
            let middle = self.dissection.cut(part.clone()).0;
            [self.add_front(part.start..middle), self.add_front(middle..part.end)]
        });
        let Self { plan, dissection, cuts, valences, seen, rows, unknowns, border_counts, .. } =
            self;
        let with_cuts = |&cell: &u32| {
            let [first, end] = [cell, cell + 1].map(|cell| {
                let later = cuts.len() - cuts.partition_point(|cut| cut.0 < cell as usize);
                (plan.corners.len() - 2 * later) as u32
            });
            std::iter::once(cell).chain(first..end)
        };
        let cells = if halves.is_some() { &[] } else { dissection.cells(part) };
        let cells: Vec<u32> = cells.iter().flat_map(with_cuts).collect();
        let inherited = halves
            .map_or([0..0, 0..0], |halves| halves.map(|half| plan.fronts[half].border.clone()));
        let mut vertices = Vec::new();
        let mut see = |vertex: u32, count: u32| {
            if seen[vertex as usize] == 0 {
                vertices.push(vertex as usize);
            }
            seen[vertex as usize] += count;
        };
        cells
            .iter()
            .flat_map(|&cell| plan.corners[cell as usize])
            .for_each(|vertex| see(vertex, 1));
        inherited.iter().cloned().flatten().for_each(|k| see(plan.borders[k], border_counts[k]));

        let (first_pivot, first_border, first_cell) =
            (plan.count, plan.borders.len(), plan.cells.len());
        for &vertex in vertices.iter().filter(|&&vertex| seen[vertex] == valences[vertex]) {
            (rows[vertex], unknowns[vertex]) =
                ((plan.count - first_pivot) as u32, plan.count as u32);
            plan.count += 1;
        }
        for vertex in vertices {
            let count = std::mem::take(&mut seen[vertex]);
            if count < valences[vertex] {
                rows[vertex] =
                    (plan.count - first_pivot + plan.borders.len() - first_border) as u32;
                plan.borders.push(vertex as u32);
                border_counts.push(count);
            }
        }
        plan.rows_in_parent.resize(plan.borders.len(), 0);
        for k in inherited.into_iter().flatten() {
            plan.rows_in_parent[k] = rows[plan.borders[k] as usize];
        }
        for cell in cells {
            plan.cells
                .push((cell, plan.corners[cell as usize].map(|vertex| rows[vertex as usize])));
        }
        let (pivots, border) = (first_pivot..plan.count, first_border..plan.borders.len());
        plan.up_size += pivots.len().div_ceil(LANES) * border.len();
        let (cells, down, up) = (first_cell..plan.cells.len(), plan.down_size, plan.up_size);
        let front = Front { pivots, border, cells, halves, down, up };
        plan.down_size += front.height() * front.pivots.len();
        plan.fronts.push(front);
        plan.fronts.len() - 1
    }
}

/// Numbers the fans of cells that share a vertex and are joined by uncut sides. Cells that touch in
/// a point alone get an unknown each, since nothing passes through a point.
fn fans(mesh: &Mesh, cuts: &[(usize, usize)]) -> (Vec<[u32; 3]>, usize) {
    let joined = |cell: usize, side: usize| {
        mesh.across[cell][side].get().filter(|_| cuts.binary_search(&(cell, side)).is_err())
    };
    let (mut corners, mut count) = (vec![[u32::MAX; 3]; mesh.cell_count()], 0);
    for start in (0..3 * mesh.cell_count()).map(|k| (k / 3, k % 3)) {
        if corners[start.0][start.1] != u32::MAX {
            continue;
        }
        corners[start.0][start.1] = count;
        for turn in [1, 2] {
            let (mut cell, mut corner) = start;
            while let Some((next, facing)) = joined(cell, (corner + turn) % 3) {
                (cell, corner) = (next, (facing + turn) % 3);
                if std::mem::replace(&mut corners[cell][corner], count) == count {
                    break;
                }
            }
        }
        count += 1;
    }
    (corners, count as usize)
}
