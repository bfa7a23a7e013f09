//! The dense equations of one front, and their elimination.
//!
//! Row r says that node r's load flows away through its conductances: to the ground, and to the
//! other nodes. It holds the load, the conductance to the ground, and those to the nodes before r.
//! The diagonal is not stored but summed when it is needed, as by Grassmann, Taksar and Heyman. So
//! positive conductances are only ever added, and no contrast cancels any digits.

use crate::simd::{LANES, load, vectorised};
use fearless_simd::{f64x4, prelude::*};

pub type Group = [f64; LANES];

pub const LOAD: usize = 0;
pub const GROUND: usize = 1;
/// The column of node 0.
pub const NODES: usize = 2;

/// The groups of a row. What lies past its last column is never used.
#[inline(always)]
pub fn row_length(row: usize) -> usize {
    (row + NODES).div_ceil(LANES)
}

/// The groups of all rows before this one.
#[inline(always)]
pub fn row_start(row: usize) -> usize {
    let (whole, rest) = ((row + NODES - 1) / LANES, (row + NODES - 1) % LANES);
    (LANES / 2 * whole + rest) * (whole + 1) - 1
}

/// Eliminates the nodes from the last down to `border`, one for each of `inverse_diagonal`.
pub fn eliminate(front: &mut [Group], border: usize, inverse_diagonal: &mut [f64]) {
    let mut end = border + inverse_diagonal.len();
    vectorised!(simd => while end > border {
        let inverses = &mut inverse_diagonal[..end - border];
        end -= match inverses.len() {
            1 => eliminate_panel::<_, 1>(simd, front, end, inverses),
            2 | 3 => eliminate_panel::<_, 2>(simd, front, end, inverses),
            _ => eliminate_panel::<_, 4>(simd, front, end, inverses),
        };
    });
}

/// Eliminates the K nodes before `end` at once, so that each other row is written only once.
#[inline(always)]
fn eliminate_panel<S: Simd, const K: usize>(
    simd: S,
    front: &mut [Group],
    end: usize,
    inverse_diagonal: &mut [f64],
) -> usize {
    let (first, mut inverses) = (end - K, [0.0; K]);
    for k in (0..K).rev() {
        let (before, pivot) = front.split_at_mut(row_start(first + k));
        inverses[k] = 1.0 / diagonal(simd, pivot, first + k);
        for row in first..first + k {
            update(simd, &mut before[row_start(row)..], row, [pivot], [inverses[k]]);
        }
    }
    let (mut rest, panel) = front.split_at_mut(row_start(first));
    let mut pivots = [&*panel; K];
    for k in 0..K {
        pivots[k] = &panel[row_start(first + k) - row_start(first)..][..row_length(first)];
    }
    for row in 0..first {
        update(simd, rest, row, pivots, inverses);
        rest = &mut rest[row_length(row)..];
    }
    let count = inverse_diagonal.len();
    inverse_diagonal[count - K..].copy_from_slice(&inverses);
    K
}

/// The star–mesh transform: a row takes over its share of each pivot's load and conductances.
#[inline(always)]
fn update<S: Simd, const K: usize>(
    simd: S,
    entries: &mut [Group],
    row: usize,
    mut pivots: [&[Group]; K],
    mut shares: [f64; K],
) {
    let length = row_length(row);
    for k in 0..K {
        shares[k] *= pivots[k].as_flattened()[NODES + row];
        pivots[k] = &pivots[k][..length];
    }
    let entries = &mut entries[..length];
    for group in 0..length {
        let mut sum = load(simd, &entries[group]);
        for k in 0..K {
            sum += load(simd, &pivots[k][group]) * shares[k];
        }
        sum.store_slice(&mut entries[group]);
    }
}

/// The sum of a row's conductances.
#[inline(always)]
fn diagonal<S: Simd>(simd: S, entries: &[Group], row: usize) -> f64 {
    const USED: [Group; LANES] =
        [[1.0; 4], [1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 1.0, 1.0, 0.0]];
    let (mut sum, mut used) = (f64x4::splat(simd, 0.0), load(simd, &[0.0, 1.0, 1.0, 1.0]));
    let last = row_length(row) - 1;
    for group in &entries[..last] {
        sum += load(simd, group) * used;
        used = load(simd, &USED[0]);
    }
    total(sum + load(simd, &entries[last]) * used * load(simd, &USED[(row + NODES) % LANES]))
}

#[inline(always)]
fn total<S: Simd>(sums: f64x4<S>) -> f64 {
    let [a, b, c, d] = sums.into();
    (a + c) + (b + d)
}

/// Solves the eliminated `rows` for their nodes' values. `known` is laid out as a row: 1 for the
/// load, 0 for the ground, the border's values, and then zeros.
pub fn substitute(
    mut rows: &[Group],
    border: usize,
    inverse_diagonal: &[f64],
    known: &[Group],
    values: &mut [f64],
) {
    vectorised!(simd => for (k, inverse) in inverse_diagonal.iter().enumerate() {
        let mut sums = f64x4::splat(simd, 0.0);
        for (group, known) in rows.iter().zip(known) {
            sums += load(simd, group) * load(simd, known);
        }
        let earlier = rows.as_flattened()[NODES + border..].iter().zip(&values[..k]);
        values[k] = inverse * earlier.fold(total(sums), |sum, (entry, value)| sum + entry * value);
        rows = &rows[row_length(border + k)..];
    });
}
