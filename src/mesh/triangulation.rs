//! A mesh from lists of vertices and triangles, checked on the way.

use super::{Across, BoundarySide, Mesh, Point, Triangle};
use std::collections::{BTreeMap, HashMap};

/// For each boundary name, its edges as pairs of vertices.
pub type NamedEdges = BTreeMap<String, Vec<[u32; 2]>>;

impl Mesh {
    /// Triangles may run either way round. The error names the edge at fault, or the triangle
    /// as `label` calls it.
    pub fn from_triangles(
        vertices: Vec<Point>,
        mut cells: Vec<[u32; 3]>,
        named: &NamedEdges,
        label: &dyn Fn(usize) -> String,
    ) -> Result<Self, String> {
        for (cell, corners) in cells.iter_mut().enumerate() {
            orient(corners, &vertices).map_err(|why| format!("{} {why}", label(cell)))?;
        }
        let ends = |cell: usize, side: usize| [1, 2].map(|k| cells[cell][(side + k) % 3]);
        let sides = || (0..cells.len()).flat_map(|cell| (0..3).map(move |side| (cell, side)));

        let mut side_of_edge = HashMap::with_capacity(3 * cells.len());
        for (cell, side) in sides() {
            let [a, b] = ends(cell, side);
            if let Some((other, _)) = side_of_edge.insert([a, b], (cell, side)) {
                return Err(format!("{} and {} overlap", label(other), label(cell)));
            }
        }
        let mut across = vec![[Across::OUTSIDE; 3]; cells.len()];
        let mut boundary = Vec::new();
        for (cell, side) in sides() {
            let [a, b] = ends(cell, side);
            match side_of_edge.get(&[b, a]) {
                Some(&(other, facing)) => across[cell][side] = Across::neighbour(other, facing),
                None => boundary.push(BoundarySide { cell, side, name: None }),
            }
        }
        let boundary_names = named.keys().cloned().collect();
        let mut mesh =
            Self { vertices, cells, across, boundary, boundary_names, grid: None, mask: None };
        for (index, (name, edges)) in named.iter().enumerate() {
            for &[a, b] in edges {
                let edge = || format!("the edge from vertex {a} to {b} in \"{name}\"");
                let ((Some(&(cell, side)), None) | (None, Some(&(cell, side)))) =
                    (side_of_edge.get(&[a, b]), side_of_edge.get(&[b, a]))
                else {
                    return Err(format!("{} is not on the mesh's boundary", edge()));
                };
                let position = mesh.boundary_index(cell, side);
                if mesh.boundary[position].name.replace(index).is_some_and(|old| old != index) {
                    return Err(format!("{} belongs to another boundary too", edge()));
                }
            }
        }
        Ok(mesh)
    }

    /// For each cell, the number of the part that chains of neighbours join it to.
    pub fn parts(&self) -> Vec<usize> {
        let (mut parts, mut count) = (vec![None; self.cell_count()], 0);
        let mut pending = Vec::new();
        for start in 0..parts.len() {
            let is_new = parts[start].is_none();
            pending.push(start);
            while let Some(cell) = pending.pop() {
                if parts[cell].is_none() {
                    parts[cell] = Some(count);
                    pending.extend(self.across[cell].iter().filter_map(|side| Some(side.get()?.0)));
                }
            }
            count += usize::from(is_new);
        }
        parts.into_iter().flatten().collect()
    }

    /// A cell that no chain of neighbours joins to any of the `start` cells.
    pub fn cell_cut_off_from(&self, start: impl Iterator<Item = usize>) -> Option<usize> {
        let (parts, mut is_reached) = (self.parts(), vec![false; self.cell_count()]);
        start.for_each(|cell| is_reached[parts[cell]] = true);
        parts.iter().position(|&part| !is_reached[part])
    }
}

/// Turns a triangle anticlockwise, or says why it is no triangle.
fn orient(corners: &mut [u32; 3], vertices: &[Point]) -> Result<(), String> {
    if let Some(missing) = corners.iter().find(|&&vertex| vertex as usize >= vertices.len()) {
        return Err(format!("uses vertex {missing}, but there are only {}", vertices.len()));
    }
    let triangle = Triangle(corners.map(|vertex| vertices[vertex as usize]));
    let longest = (0..3).map(|side| triangle.side_length(side)).fold(0.0, f64::max);
    if triangle.area().abs() <= 1e-12 * longest * longest {
        return Err("has no area".into());
    }
    if triangle.area() < 0.0 {
        corners.swap(1, 2);
    }
    Ok(())
}
