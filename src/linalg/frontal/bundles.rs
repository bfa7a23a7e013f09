//! Further loads on a network that is factorised, eight at a time.

use super::front::{NODES, row_start};
use super::plan::Front;
use super::{Factor, FrontalPlan, FrontalScratch};
use crate::simd::{BUNDLE, Bundle, vectorised};
use fearless_simd::{f64x8, prelude::*};

impl FrontalPlan {
    /// Replaces each node's loads by its values, with the factor that is in `scratch`.
    pub fn solve_bundle(&self, scratch: &mut FrontalScratch, x: &mut [Bundle]) {
        let FrontalScratch { factor, bundles: local, .. } = scratch;
        vectorised!(simd => for front in &self.fronts {
            let nodes = &self.nodes[front.nodes.clone()];
            // A load at a point reaches only the fronts around it.
            if nodes[front.border..].iter().any(|&node| x[node as usize] != [0.0; BUNDLE]) {
                gather(x, nodes, local);
                pass_loads_on(simd, front, factor, local);
                scatter(local, nodes, x);
            }
        });
        vectorised!(simd => for front in self.fronts.iter().rev() {
            let nodes = &self.nodes[front.nodes.clone()];
            gather(x, nodes, local);
            substitute(simd, front, factor, local);
            scatter(&local[front.border..], &nodes[front.border..], x);
        });
    }
}

#[inline(always)]
fn gather(x: &[Bundle], nodes: &[u32], local: &mut Vec<Bundle>) {
    local.clear();
    local.extend(nodes.iter().map(|&node| x[node as usize]));
}

#[inline(always)]
fn scatter(local: &[Bundle], nodes: &[u32], x: &mut [Bundle]) {
    nodes.iter().zip(local).for_each(|(&node, &value)| x[node as usize] = value);
}

/// A node's conductances to those before it when it was eliminated, and one over its diagonal.
#[inline(always)]
fn pivot<'a>(front: &Front, factor: &'a Factor, row: usize) -> (&'a [f64], f64) {
    let entries = &factor.rows[front.factor + row_start(row) - row_start(front.border)..];
    let inverse = factor.inverse_diagonal[front.pivots + row - front.border];
    (&entries.as_flattened()[NODES..][..row], inverse)
}

#[inline(always)]
fn pass_loads_on<S: Simd>(simd: S, front: &Front, factor: &Factor, loads: &mut [Bundle]) {
    for row in (front.border..loads.len()).rev() {
        let (conductances, inverse) = pivot(front, factor, row);
        let share = f64x8::from_slice(simd, &loads[row]) * inverse;
        for (load, &conductance) in loads.iter_mut().zip(conductances) {
            (f64x8::from_slice(simd, load) + share * conductance).store_slice(load);
        }
    }
}

/// The border comes with its values, and the other nodes with their loads.
#[inline(always)]
fn substitute<S: Simd>(simd: S, front: &Front, factor: &Factor, values: &mut [Bundle]) {
    for row in front.border..values.len() {
        let (conductances, inverse) = pivot(front, factor, row);
        let (pairs, last) = conductances.as_chunks::<2>();
        // Two running sums, so that no addition waits for the one before.
        let (mut even, mut odd) = (f64x8::from_slice(simd, &values[row]), f64x8::splat(simd, 0.0));
        for (known, pair) in values.as_chunks::<2>().0.iter().zip(pairs) {
            even += f64x8::from_slice(simd, &known[0]) * pair[0];
            odd += f64x8::from_slice(simd, &known[1]) * pair[1];
        }
        if let &[conductance] = last {
            odd += f64x8::from_slice(simd, &values[row - 1]) * conductance;
        }
        ((even + odd) * inverse).store_slice(&mut values[row]);
    }
}
