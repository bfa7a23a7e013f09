//! Uniform refinement: each triangle into four similar ones.

use super::{Across, BoundarySide, Mesh};

impl Mesh {
    /// Child `4c + k` keeps corner `k` of cell `c`; child `4c + 3` is the middle one. Side `i` of
    /// every child is parallel to side `i` of its parent.
    pub fn refined(&self) -> Self {
        let (edges, edge_count) = self.edges();
        let mut vertices = self.vertices.clone();
        vertices.resize(self.vertices.len() + edge_count, [0.0; 2]);
        let mut cells = Vec::with_capacity(4 * self.cell_count());
        let mut across = vec![[Across::OUTSIDE; 3]; 4 * self.cell_count()];
        for (cell, &[a, b, c]) in self.cells.iter().enumerate() {
            let middle = edges[cell].map(|edge| self.vertices.len() as u32 + edge);
            cells.extend([
                [a, middle[2], middle[1]],
                [middle[2], b, middle[0]],
                [middle[1], middle[0], c],
                middle,
            ]);
            for side in 0..3 {
                vertices[middle[side] as usize] = self.triangle(cell).midpoint(side);
                across[4 * cell + side][side] = Across::neighbour(4 * cell + 3, side);
                across[4 * cell + 3][side] = Across::neighbour(4 * cell + side, side);
                if let Some((other, other_side)) = self.across[cell][side].get() {
                    // The neighbour runs along the shared edge the other way.
                    let facing = children_along(other, other_side).into_iter().rev();
                    for (child, opposite) in children_along(cell, side).into_iter().zip(facing) {
                        across[child][side] = Across::neighbour(opposite, other_side);
                    }
                }
            }
        }
        let inherited = |(cell, side)| BoundarySide {
            cell,
            ..self.boundary[self.boundary_index(cell / 4, side)]
        };
        // Listed cell by cell and side by side, as a mesh's boundary is.
        let sides = (0..across.len()).flat_map(|cell| (0..3).map(move |side| (cell, side)));
        let boundary = sides
            .filter(|&(cell, side)| across[cell][side] == Across::OUTSIDE)
            .map(inherited)
            .collect();
        let boundary_names = self.boundary_names.clone();
        Self { vertices, cells, across, boundary, boundary_names, grid: None, mask: None }
    }

    /// The mesh after `level` refinements. A rectangle keeps its structured numbering.
    pub fn on_level(&self, level: u32) -> Self {
        match self.grid {
            Some(grid) => self.on_finer_pixels(grid, level),
            None => (0..level).fold(self.clone(), |mesh, _| mesh.refined()),
        }
    }
}

/// The children at the start and at the end of a cell's side.
fn children_along(cell: usize, side: usize) -> [usize; 2] {
    [4 * cell + (side + 1) % 3, 4 * cell + (side + 2) % 3]
}
