//! Orders the cells along the flow, which makes an implicit upwind step block triangular.

use super::Advection;
use crate::error::{Error, Result};

const MAX_SWEEPS: usize = 20_000;

/// Kahn's algorithm, for flows without cycles.
#[derive(Default)]
pub struct FlowOrder {
    /// Every cell comes after those that feed it.
    pub cells: Vec<u32>,
    waiting_for: Vec<u8>,
}

impl FlowOrder {
    /// Returns false if the flow has a cycle.
    pub fn sort(&mut self, Advection { mesh, flux, .. }: Advection) -> bool {
        let Self { cells: ready, waiting_for } = self;
        let count = flux.len();
        // One spare entry stands for the outside, which keeps the loops free of branches.
        waiting_for.resize(count + 1, 0);
        ready.resize(count + 1, 0);
        for (waiting, flux) in waiting_for.iter_mut().zip(flux) {
            *waiting = flux.iter().map(|&flux| u8::from(flux < 0.0)).sum();
        }
        for side in &mesh.boundary {
            waiting_for[side.cell] -= u8::from(flux[side.cell][side.side] < 0.0);
        }
        let mut last = 0;
        for (cell, &waiting) in waiting_for[..count].iter().enumerate() {
            ready[last] = cell as u32;
            last += usize::from(waiting == 0);
        }
        let mut first = 0;
        while first < last {
            let cell = ready[first] as usize;
            first += 1;
            for (across, flux) in mesh.across[cell].iter().zip(flux[cell]) {
                let other = across.get().map_or(count, |(other, _)| other);
                let feeds = (flux > 0.0) & (other != count);
                waiting_for[other] -= u8::from(feeds);
                ready[last] = other as u32;
                last += usize::from(feeds & (waiting_for[other] == 0));
            }
        }
        ready.truncate(last);
        last == count
    }
}

/// Tarjan's algorithm: the strongly connected components, each after those that feed it.
pub fn components(Advection { mesh, flux, .. }: Advection) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // The least discovery number that a cell can reach upstream, among unfinished cells.
    let mut lowest = vec![UNSEEN; flux.len()];
    let (mut components, mut unfinished, mut path) = (Vec::new(), Vec::new(), Vec::new());
    let mut discovered = 0;
    for root in 0..flux.len() {
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(cell) = entering.take() {
                discovered += 1;
                lowest[cell] = discovered;
                path.push((cell, 0, discovered, unfinished.len()));
                unfinished.push(cell);
            }
            let Some(&mut (cell, ref mut side, number, depth)) = path.last_mut() else { break };
            if *side < 3 {
                match mesh.across[cell][*side].get().filter(|_| flux[cell][*side] < 0.0) {
                    Some((upwind, _)) if lowest[upwind] == UNSEEN => entering = Some(upwind),
                    upwind => {
                        lowest[cell] =
                            lowest[cell].min(upwind.map_or(DONE, |(other, _)| lowest[other]));
                        *side += 1;
                    }
                }
                continue;
            }
            path.pop();
            if lowest[cell] == number {
                // The search ran upstream, so its reverse follows the flow.
                let component: Vec<usize> = unfinished.drain(depth..).rev().collect();
                component.iter().for_each(|&cell| lowest[cell] = DONE);
                components.push(component);
            }
        }
    }
    components
}

/// How much one sweep over a component has changed its values.
pub struct Change {
    largest: f64,
    size: f64,
}

impl Change {
    #[inline]
    pub fn replace<const N: usize>(&mut self, values: &mut [f64; N], new: [f64; N]) {
        for (old, new) in values.iter_mut().zip(new) {
            (self.largest, self.size) =
                (self.largest.max((new - *old).abs()), self.size.max(new.abs()));
            *old = new;
        }
    }
}

/// Sweeps a component of so many `cells` until it has converged. A single cell does so at once.
#[inline]
pub fn until_settled(cells: usize, mut sweep: impl FnMut(&mut Change)) -> Result<()> {
    let has_settled = (0..MAX_SWEEPS).any(|_| {
        let mut change = Change { largest: 0.0, size: 1e-280 };
        sweep(&mut change);
        cells == 1 || change.largest <= 1e-14 * change.size
    });
    has_settled.then_some(()).ok_or_else(|| {
        Error::failure(
            "transport around a cycle of the flow did not converge; raise transport.steps",
        )
    })
}
