//! Joins surfaces that were meshed apart and never fused. Their common border would be a wall.

use crate::mesh::{Mesh, Point, Segment, cross, difference, dot};
use std::collections::{HashMap, HashSet};

/// As shares of an edge's length: a node so close is on the edge, and so close it nearly is.
const ON_EDGE: f64 = 1e-4;
const NEAR_EDGE: f64 = 0.1;
/// Nodes are sorted along this direction, which few borders are normal to.
const SWEEP: Point = [0.845, 0.535];
/// Pairs of a node and an edge that are worth comparing.
const MOST_PAIRS: usize = 50_000_000;

#[derive(Default)]
pub struct Seams {
    /// A vertex's twin with a lower number.
    twins: HashMap<u32, u32>,
    /// For an edge in its cell's direction, the other surfaces' vertices on it, in order.
    inner_nodes: HashMap<[u32; 2], Vec<u32>>,
    /// Edges with another surface's vertex just outside them.
    near_misses: Vec<([u32; 2], u32)>,
    /// A point where one surface meets itself.
    pub slit: Option<Point>,
}

fn ends(mesh: &Mesh, cell: usize, side: usize) -> [u32; 2] {
    [1, 2].map(|k| mesh.cells[cell][(side + k) % 3])
}

impl Seams {
    /// `None` if the borders are too crowded to compare.
    pub fn find(mesh: &Mesh) -> Option<Self> {
        let (parts, mut seams) = (mesh.parts(), Self::default());
        let at = |vertex: u32| mesh.vertices[vertex as usize];
        let edges = || {
            mesh.boundary.iter().map(|side| (ends(mesh, side.cell, side.side), parts[side.cell]))
        };
        let mut nodes: Vec<_> =
            edges().map(|([start, _], part)| (dot(at(start), SWEEP), start, part)).collect();
        nodes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut pairs, mut on_edges) = (0, Vec::new());
        for (edge, part) in edges() {
            let line = Segment(edge.map(at));
            let (squared, [from, to]) =
                (dot(line.step(), line.step()), line.0.map(|end| dot(end, SWEEP)));
            let margin = NEAR_EDGE * squared.sqrt();
            let [first, after] = [from.min(to) - margin, from.max(to) + margin]
                .map(|limit| nodes.partition_point(|node| node.0 < limit));
            pairs += after - first;
            if pairs > MOST_PAIRS {
                return None;
            }
            for &(_, node, other) in
                nodes[first..after].iter().filter(|node| !edge.contains(&node.1))
            {
                let offset = difference(at(node), line.0[0]);
                let [along, off] =
                    [dot, cross].map(|product| product(line.step(), offset) / squared);
                let end = [0.0, 1.0].iter().position(|end| (along - end).abs() <= ON_EDGE);
                match (off.abs(), end) {
                    _ if end.is_none() && !(0.0..1.0).contains(&along) => {}
                    (..=ON_EDGE, _) if other == part => seams.slit = Some(at(node)),
                    (..=ON_EDGE, Some(end)) => seams.merge(node, edge[end]),
                    (..=ON_EDGE, None) => on_edges.push((edge, along, node)),
                    (..=NEAR_EDGE, _) if other != part && off < 0.0 => {
                        seams.near_misses.push((edge, node))
                    }
                    _ => {}
                }
            }
        }
        on_edges.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        for (edge, _, node) in on_edges {
            let (edge, node) = (edge.map(|end| seams.vertex(end)), seams.vertex(node));
            let known = seams.inner_nodes.entry(edge).or_default();
            known.extend((!edge.contains(&node) && known.last() != Some(&node)).then_some(node));
        }
        Some(seams)
    }

    /// A point where the surfaces of the `joined` mesh are close but do not meet.
    pub fn gap(&self, joined: &Mesh) -> Option<Point> {
        let open: HashSet<[u32; 2]> =
            joined.boundary.iter().map(|side| ends(joined, side.cell, side.side)).collect();
        let starts: HashSet<u32> = open.iter().map(|edge| edge[0]).collect();
        let is_open = |(edge, node): &&([u32; 2], u32)| {
            open.contains(&edge.map(|end| self.vertex(end))) && starts.contains(&self.vertex(*node))
        };
        self.near_misses.iter().find(is_open).map(|&(_, node)| joined.vertices[node as usize])
    }

    /// Forgets the joins, and keeps what was noticed.
    pub fn leave_open(&mut self) {
        self.twins.clear();
        self.inner_nodes.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.twins.is_empty() && self.inner_nodes.is_empty()
    }

    fn merge(&mut self, a: u32, b: u32) {
        let (a, b) = (self.vertex(a), self.vertex(b));
        self.twins.extend((a != b).then_some((a.max(b), a.min(b))));
    }

    /// What a vertex has become.
    fn vertex(&self, vertex: u32) -> u32 {
        std::iter::successors(Some(vertex), |vertex| self.twins.get(vertex).copied())
            .last()
            .unwrap_or(vertex)
    }

    /// What an edge has become.
    pub fn pieces(&self, edge: [u32; 2]) -> Vec<[u32; 2]> {
        let [a, b] = edge.map(|end| self.vertex(end));
        let [a, b] = if self.inner_nodes.contains_key(&[b, a]) { [b, a] } else { [a, b] };
        let nodes =
            [&[a][..], self.inner_nodes.get(&[a, b]).map_or(&[][..], Vec::as_slice), &[b]].concat();
        nodes.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// What an anticlockwise triangle has become: a fan for each side with other nodes on it.
    pub fn triangles(&self, corners: [u32; 3]) -> Vec<[u32; 3]> {
        let corners = corners.map(|corner| self.vertex(corner));
        let mut triangles = vec![corners];
        for edge in (0..3).map(|k| [corners[k], corners[(k + 1) % 3]]) {
            let holder =
                triangles.iter().position(|triangle| edge.iter().all(|end| triangle.contains(end)));
            let Some(holder) = holder.filter(|_| self.inner_nodes.contains_key(&edge)) else {
                continue;
            };
            let apex =
                triangles.swap_remove(holder).into_iter().find(|corner| !edge.contains(corner));
            triangles.extend(self.pieces(edge).into_iter().map(|[a, b]| [a, b, apex.unwrap_or(a)]));
        }
        triangles
    }
}
