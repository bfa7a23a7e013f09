//! The fronts of a mesh and the places of all their entries, which no sample changes.

use super::front::{GROUND, NODES, row_start};
use crate::linalg::dissection::Dissection;
use crate::mesh::Mesh;
use crate::simd::LANES;
use std::ops::Range;

/// Parts of at most so many cells are not cut further.
const SMALLEST_PART: usize = 16;
const UNRANKED: u32 = u32::MAX;

/// The nodes that a part shares with the rest of the mesh, its border; then those that it
/// eliminates: the nodes on its cut, or all others if it has none.
pub struct Front {
    /// In [`FrontalPlan::nodes`] and [`FrontalPlan::rows_in_parent`].
    pub nodes: Range<usize>,
    pub border: usize,
    /// In [`FrontalPlan::cells`]; empty if the part is cut.
    pub cells: Range<usize>,
    /// The number of fronts that its two halves have between them. They come just before it.
    pub descendants: usize,
    /// Where its eliminated rows start in the factor, and their diagonals in turn.
    pub factor: usize,
    pub pivots: usize,
}

#[derive(Default)]
pub struct FrontalPlan {
    /// Each comes after its halves.
    pub(super) fronts: Vec<Front>,
    pub(super) nodes: Vec<u32>,
    pub(super) rows_in_parent: Vec<u32>,
    /// Each cell, with the places of its three conductances in its front.
    pub(super) cells: Vec<(u32, [u16; 3])>,
    /// In groups: all eliminated rows, and the fronts that are open at one time.
    pub(super) factor_size: usize,
    pub(super) stack_size: usize,
    pub(super) node_count: usize,
    /// The multiplications of one solve.
    pub work: f64,
}

struct Planner<'a> {
    plan: FrontalPlan,
    dissection: Dissection<'a>,
    slots: &'a [[u32; 3]],
    /// Nodes are eliminated from the highest rank down. Fronts list theirs by rank, so that a
    /// lower triangle stays one in the parent.
    ranks: Vec<u32>,
    by_rank: Vec<u32>,
}

impl FrontalPlan {
    /// `slots` has the node on each side of each cell. From `node_count` on they are the ground.
    pub fn new(mesh: &Mesh, slots: &[[u32; 3]], node_count: usize) -> Self {
        let mut planner = Planner {
            plan: Self::default(),
            dissection: Dissection::new(mesh),
            slots,
            ranks: vec![UNRANKED; node_count],
            by_rank: Vec::with_capacity(node_count),
        };
        planner.plan.stack_size = planner.add_part(0..mesh.cell_count()).1;
        planner.plan
    }
}

impl Planner<'_> {
    /// Returns the ranks of the part's border, and the stack that the part needs.
    fn add_part(&mut self, part: Range<usize>) -> (Vec<u64>, usize) {
        let (first_rank, first_front) = (self.by_rank.len() as u64, self.plan.fronts.len());
        let (mut ranks, mut halves, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        if part.len() <= SMALLEST_PART {
            cells.extend(self.dissection.cells(part));
            for node in cells.iter().flat_map(|&cell| self.slots[cell as usize]) {
                ranks.extend(self.rank(node));
            }
        } else {
            let (middle, sides) = self.dissection.cut(part.clone());
            sides.into_iter().for_each(|(cell, side)| _ = self.rank(self.slots[cell][side]));
            for half in [part.start..middle, middle..part.end] {
                let (border, stack) = self.add_part(half);
                ranks.extend(&border);
                halves.push((self.plan.fronts.len() - 1, border, stack));
            }
        }
        ranks.sort_unstable();
        ranks.dedup();
        let row = |rank: u64| ranks.partition_point(|&other| other < rank);

        let plan = &mut self.plan;
        for (half, border, _) in &halves {
            let rows = &mut plan.rows_in_parent[plan.fronts[*half].nodes.start..];
            rows.iter_mut().zip(border).for_each(|(place, &rank)| *place = row(rank) as u32);
        }
        for &cell in &cells {
            let rank = |node: u32| self.ranks.get(node as usize).map(|&rank| row(rank.into()));
            let rows = self.slots[cell as usize].map(rank);
            let places = [0, 1, 2].map(|i| place_of_link([rows[(i + 1) % 3], rows[(i + 2) % 3]]));
            plan.cells.push((cell, places));
        }
        let (size, border) = (ranks.len(), row(first_rank));
        plan.fronts.push(Front {
            nodes: plan.nodes.len()..plan.nodes.len() + size,
            border,
            cells: plan.cells.len() - cells.len()..plan.cells.len(),
            descendants: plan.fronts.len() - first_front,
            factor: plan.factor_size,
            pivots: plan.node_count,
        });
        plan.nodes.extend(ranks.iter().map(|&rank| self.by_rank[rank as usize]));
        plan.rows_in_parent.resize(plan.nodes.len(), 0);
        plan.factor_size += row_start(size) - row_start(border);
        plan.node_count += size - border;
        plan.work += ((size as f64).powi(3) - (border as f64).powi(3)) / 6.0;
        ranks.truncate(border);
        (ranks, row_start(size + 1) + halves.iter().map(|half| half.2).max().unwrap_or(0))
    }

    /// Gives a node the next rank, unless it has one or is the ground.
    fn rank(&mut self, node: u32) -> Option<u64> {
        let rank = self.ranks.get_mut(node as usize)?;
        if *rank == UNRANKED {
            *rank = self.by_rank.len() as u32;
            self.by_rank.push(node);
        }
        Some(u64::from(*rank))
    }
}

/// Where the conductance between two rows goes. `None` is the ground.
fn place_of_link([a, b]: [Option<usize>; 2]) -> u16 {
    let column = a.min(b).map_or(GROUND, |row| NODES + row);
    // From the ground to the ground, it goes past the end of the first row.
    a.max(b).map_or(NODES, |row| LANES * row_start(row) + column) as u16
}
