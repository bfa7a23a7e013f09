//! A multifrontal direct solver for a network on the edges of a mesh, in which each cell joins its
//! three edges by three conductances.
//!
//! The mesh is cut by [nested dissection](super::dissection). Each part eliminates its inner nodes
//! and hands the dense equations of its border to the part that it is a half of. All of that is
//! planned once, so a solve neither searches nor allocates.

mod bundles;
mod front;
mod plan;

pub use plan::FrontalPlan;

use crate::simd::{Bundle, LANES};
use front::{GROUND, Group, LOAD, NODES, eliminate, row_length, row_start, substitute};

#[derive(Default)]
pub struct FrontalScratch {
    stack: Vec<Group>,
    factor: Factor,
    values: Vec<f64>,
    bundles: Vec<Bundle>,
}

#[derive(Default)]
struct Factor {
    rows: Vec<Group>,
    inverse_diagonal: Vec<f64>,
}

pub struct Network<'a> {
    /// A cell's conductance i joins the two sides other than i.
    pub conductances: &'a [[f64; 3]],
    /// Each node's own conductance to the ground; or empty.
    pub ground: &'a [f64],
    pub load: &'a [f64],
}

impl FrontalPlan {
    /// Eliminates every node, and keeps the factor in `scratch`.
    pub fn factorise(&self, network: &Network, scratch: &mut FrontalScratch) {
        let FrontalScratch { stack, factor, .. } = scratch;
        stack.resize(self.stack_size, [0.0; LANES]);
        factor.rows.resize(self.factor_size, [0.0; LANES]);
        factor.inverse_diagonal.resize(self.node_count, 0.0);
        self.condense(self.fronts.len() - 1, network, stack, factor);
    }

    /// Finds the nodes' values above the ground.
    pub fn solve(&self, network: &Network, scratch: &mut FrontalScratch, x: &mut [f64]) {
        self.factorise(network, scratch);
        let FrontalScratch { stack, factor, values, .. } = scratch;
        for front in self.fronts.iter().rev() {
            let (border, own) = self.nodes[front.nodes.clone()].split_at(front.border);
            let known = &mut stack[..row_length(border.len())];
            known.fill([0.0; LANES]);
            known[0][LOAD] = 1.0;
            for (value, &node) in known.as_flattened_mut()[NODES..].iter_mut().zip(border) {
                *value = x[node as usize];
            }
            values.resize(values.len().max(own.len()), 0.0);
            let inverses = &factor.inverse_diagonal[front.pivots..][..own.len()];
            substitute(&factor.rows[front.factor..], border.len(), inverses, known, values);
            own.iter().zip(&*values).for_each(|(&node, &value)| x[node as usize] = value);
        }
    }

    /// Leaves the equations of a front's border at the start of `stack`.
    fn condense(&self, number: usize, network: &Network, stack: &mut [Group], factor: &mut Factor) {
        let (front, nodes) = (&self.fronts[number], &self.nodes[self.fronts[number].nodes.clone()]);
        let (groups, rest) = stack.split_at_mut(row_start(nodes.len() + 1));
        groups.fill([0.0; LANES]);
        let entries = groups.as_flattened_mut();
        for &(cell, places) in &self.cells[front.cells.clone()] {
            for (place, conductance) in places.into_iter().zip(network.conductances[cell as usize])
            {
                entries[usize::from(place)] += conductance;
            }
        }
        if front.descendants > 0 {
            for half in [number - 2 - self.fronts[number - 1].descendants, number - 1] {
                self.condense(half, network, rest, factor);
                let half = &self.fronts[half];
                extend_add(entries, rest, &self.rows_in_parent[half.nodes.start..][..half.border]);
            }
        }
        for (row, &node) in nodes.iter().enumerate().skip(front.border) {
            let (start, node) = (LANES * row_start(row), node as usize);
            entries[start + LOAD] += network.load[node];
            entries[start + GROUND] += network.ground.get(node).unwrap_or(&0.0);
        }
        let inverses = &mut factor.inverse_diagonal[front.pivots..][..nodes.len() - front.border];
        eliminate(groups, front.border, inverses);
        let eliminated = &groups[row_start(front.border)..row_start(nodes.len())];
        factor.rows[front.factor..][..eliminated.len()].copy_from_slice(eliminated);
    }
}

/// Adds a half's border equations to the given `rows` of its parent.
fn extend_add(parent: &mut [f64], mut half: &[Group], rows: &[u32]) {
    for (row, &target) in rows.iter().enumerate() {
        let (to_ground, to_nodes) =
            parent[LANES * row_start(target as usize)..].split_at_mut(NODES);
        let (from_ground, from_nodes) = half.as_flattened().split_at(NODES);
        to_ground.iter_mut().zip(from_ground).for_each(|(sum, entry)| *sum += entry);
        for (&column, entry) in rows[..row].iter().zip(from_nodes) {
            to_nodes[column as usize] += entry;
        }
        half = &half[row_length(row)..];
    }
}
