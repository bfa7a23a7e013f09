//! The θ-methods with the loops exchanged: cells outside, time inside.
//!
//! Without cycles a cell depends only on cells upwind, so it can run through a whole block of steps
//! while its matrices sit in registers. Its stage values are kept until the cells downwind have
//! read them. Steps before the plume arrives and after it has gone are skipped.
//!
//! A plume has long, faint tails. With a cutoff, what a cell would pass on below it stays in the
//! cell, so that far fewer steps are taken and no mass is lost.
#![expect(clippy::needless_range_loop, reason = "counted loops unroll, and iterators may not")]

mod column;
mod extras;
mod recurrence;
mod resolvent;

use super::element::Element;
use super::order::FlowOrder;
use super::scheme::ThetaMethod;
use super::{Advection, Inlet, NEGLIGIBLE, Record, Stepper, TransportProblem};
use crate::error::Result;
use crate::simd::vectorised;
use column::{Column, Padded, is_below, padded};
use fearless_simd::Simd;
use recurrence::{Input, Recurrence};
use resolvent::Resolvents;
use std::hint::select_unpredictable;
use std::ops::Range;

/// Steps in a block. This bounds the memory for histories.
const BLOCK: usize = 256;
/// What a cell keeps in one block may raise its concentration by so many cutoffs.
const MOST_KEPT: f64 = 10.0;
const NO_HISTORY: u32 = u32::MAX;

/// For N nodes a cell, E nodes a side, and V vectors to hold the N.
pub struct Sweep<const N: usize, const E: usize, const V: usize> {
    element: Element<N, E>,
    resolvents: Resolvents<N>,
    method: ThetaMethod,
    /// 1/θ, and θ·δt/φ|K| for each cell. Each cell's first step would wait for these divisions.
    inverse_theta: f64,
    tau_per_volume: Vec<f64>,
    order: FlowOrder,
    negligible: f64,
    /// For each cell, its entry in `histories`.
    history_of: Vec<u32>,
    /// Whether a cell has an inlet, or a neighbour with a history. Other clean cells are skipped.
    is_fed: Vec<bool>,
    /// Whether a cell has a source, decay or a gauge; or empty if none has.
    has_extras: Vec<bool>,
    histories: Vec<History<V>>,
    unused: Vec<u32>,
}

/// A cell's stage values through one block, over θ.
struct History<const V: usize> {
    values: Vec<Padded<V>>,
    /// Outside these steps the values are zero, whatever `values` holds.
    active: Range<usize>,
    readers: u8,
}

/// One side through which pollutant enters a cell.
#[derive(Clone, Copy, Default)]
struct Feed {
    history: u32,
    side: u8,
    /// The upwind cell's number for the side.
    facing: u8,
}

impl<const N: usize, const E: usize, const V: usize> Stepper for Sweep<N, E, V> {
    fn adopt(&mut self, problem: &TransportProblem) {
        let values = problem.initial.iter().map(|value| value.abs());
        let values =
            values.chain(problem.injections.iter().map(|source| source.concentration.abs()));
        let peak = values.chain(problem.inlets.iter().map(Inlet::peak)).fold(0.0, f64::max);
        self.negligible = problem.cutoff.max(NEGLIGIBLE * peak);
        for (ratio, volume) in self.tau_per_volume.iter_mut().zip(&problem.pore_volumes) {
            *ratio = self.method.theta * problem.time_step / volume;
        }
        self.has_extras = extras::cells_with_any(problem);
    }

    fn prepare(&mut self, advection: Advection) -> Result<bool> {
        Ok(advection.problem.bounds.is_none() && self.order.sort(advection))
    }

    fn advance(
        &mut self,
        advection: Advection,
        steps: Range<usize>,
        rho: &mut [f64],
        record: &mut Record,
    ) -> Result<()> {
        let rho = rho.as_chunks_mut().0;
        for first in steps.clone().step_by(BLOCK) {
            let block = first..steps.end.min(first + BLOCK);
            self.history_of.fill(NO_HISTORY);
            self.is_fed.fill(false);
            for side in advection.mesh.boundary.iter().take(advection.problem.inlets.len()) {
                self.is_fed[side.cell] = true;
            }
            advection.problem.injections.iter().for_each(|source| self.is_fed[source.cell] = true);
            vectorised!(simd => {
                for position in 0..rho.len() {
                    let cell = self.order.cells[position] as usize;
                    let is_clean = rho[cell].iter().fold(true, |all, &x| all & (x == 0.0));
                    if self.is_fed[cell] | !is_clean {
                        self.advance_cell(simd, advection, cell, &block, &mut rho[cell], record);
                    }
                }
            });
        }
        Ok(())
    }
}

impl<const N: usize, const E: usize, const V: usize> Sweep<N, E, V> {
    pub fn new(element: Element<N, E>, method: ThetaMethod, problem: &TransportProblem) -> Self {
        let cells = problem.pore_volumes.len();
        let mut sweep = Self {
            resolvents: Resolvents::new(&element),
            element,
            method,
            inverse_theta: 1.0 / method.theta,
            tau_per_volume: vec![0.0; cells],
            order: FlowOrder::default(),
            negligible: 0.0,
            history_of: vec![NO_HISTORY; cells],
            is_fed: vec![false; cells],
            has_extras: Vec::new(),
            histories: Vec::new(),
            unused: Vec::new(),
        };
        sweep.adopt(problem);
        sweep
    }

    #[inline(always)]
    fn advance_cell<S: Simd>(
        &mut self,
        simd: S,
        advection: Advection,
        cell: usize,
        block: &Range<usize>,
        rho: &mut [f64; N],
        record: &mut Record,
    ) {
        let (problem, steps, negligible) = (advection.problem, block.len(), self.negligible);
        let mut feeds = [Feed::default(); 3];
        let (feed_count, readers) = self.find_feeds(advection, cell, block.clone(), &mut feeds);
        let feeds = &feeds[..feed_count];
        let has_extras = self.has_extras.get(cell) == Some(&true);
        let has_source = has_extras && !problem.injections_in(cell).is_empty();
        let holds_pollutant = has_source | !is_below::<S, V>(simd, &padded(rho), negligible);
        if feeds.is_empty() && !holds_pollutant {
            return;
        }

        let mut active = self.align_feeds(feeds, holds_pollutant);
        let own = self.new_history(problem);
        let mut values = std::mem::take(&mut self.histories[own].values);
        let mut recurrence = Recurrence::new(
            simd,
            &self.resolvents,
            (self.inverse_theta, self.tau_per_volume[cell]),
            advection,
            cell,
            rho,
        );
        let input = |feed: Feed| Input {
            side: feed.side.into(),
            upwind: &self.histories[feed.history as usize].values[active.start..],
            nodes: self.element.side_nodes[usize::from(feed.facing)],
        };
        let stages = &mut values[active.clone()];
        match *feeds {
            [] => {}
            [a] => recurrence.feed(&self.element, [input(a)], stages),
            [a, b] => recurrence.feed(&self.element, [input(a), input(b)], stages),
            // Only a sink is fed from all sides.
            [a, b, c, ..] => recurrence.feed(&self.element, [input(a), input(b), input(c)], stages),
        }
        while active.end < steps && !recurrence.is_below(negligible) {
            recurrence.decay(&mut values[active.end]);
            active.end += 1;
        }
        *rho =
            if active.end == steps || problem.cutoff > 0.0 { recurrence.rho() } else { [0.0; N] };
        if has_source {
            values[std::mem::replace(&mut active.end, steps)..steps].fill([[0.0; 4]; V]);
            self.add_sources(advection, cell, block.start, &mut values[..steps], rho);
        }
        if has_extras {
            let stages = values[active.clone()].as_flattened().as_flattened();
            extras::book(
                problem,
                self.method.theta,
                cell,
                (block.start + active.start, stages),
                record,
            );
        }

        if let Some(weights) = self.element.drain(advection, cell) {
            let tau = self.method.theta * problem.time_step;
            let outflow = &mut record.outflow[block.clone()];
            for (left, y) in outflow[active.clone()].iter_mut().zip(&values[active.clone()]) {
                *left += tau * (0..N).map(|a| weights[a] * y[a / 4][a % 4]).sum::<f64>();
            }
        }
        if readers > 0 {
            active = self.trim(simd, advection, cell, &values, active, rho);
        }
        if readers > 0 && !active.is_empty() {
            self.history_of[cell] = own as u32;
            for across in advection.mesh.across[cell] {
                self.is_fed[across.get().map_or(cell, |(other, _)| other)] = true;
            }
        } else {
            self.unused.push(own as u32);
        }
        self.histories[own] = History { values, active, readers };
        for feed in feeds {
            let history = &mut self.histories[feed.history as usize];
            history.readers -= 1;
            if history.readers == 0 {
                self.unused.push(feed.history);
            }
        }
    }

    /// The steps that the cell's neighbours read: not the faint ones at either end. With a cutoff,
    /// the cell keeps what those would have carried.
    #[inline(always)]
    fn trim<S: Simd>(
        &self,
        simd: S,
        advection: Advection,
        cell: usize,
        values: &[Padded<V>],
        whole: Range<usize>,
        rho: &mut [f64; N],
    ) -> Range<usize> {
        let (mut active, mut tails) = (whole.clone(), Column::<S, V>::load(simd, &[[0.0; 4]; V]));
        while !active.is_empty() && is_below(simd, &values[active.start], self.negligible) {
            tails = tails.plus(Column::load(simd, &values[active.start]));
            active.start += 1;
        }
        while !active.is_empty() && is_below(simd, &values[active.end - 1], self.negligible) {
            active.end -= 1;
            tails = tails.plus(Column::load(simd, &values[active.end]));
        }
        let problem = advection.problem;
        if problem.cutoff > 0.0 && active != whole {
            let passed = self.element.passed_on(advection, cell, tails.entries());
            let rise = self.tau_per_volume[cell] * passed;
            // A fast channel carries much at a low concentration.
            if rise.abs() > MOST_KEPT * problem.cutoff {
                return whole;
            }
            rho.iter_mut().for_each(|value| *value += rise);
        }
        active
    }

    /// Lists the cell's feeds. Returns their number, and that of the cells that it feeds in turn.
    #[inline(always)]
    fn find_feeds(
        &mut self,
        advection: Advection,
        cell: usize,
        steps: Range<usize>,
        feeds: &mut [Feed; 3],
    ) -> (usize, u8) {
        let (mut count, mut readers) = (0, 0);
        for side in 0..3 {
            let flux = advection.flux[cell][side];
            let (history, facing) = match advection.mesh.across[cell][side].get() {
                Some((other, facing)) => {
                    readers += u8::from(flux > 0.0);
                    (select_unpredictable(flux < 0.0, self.history_of[other], NO_HISTORY), facing)
                }
                // Side 2 has the first nodes, where an inlet's history holds its trace.
                None => (self.inlet_history(advection, cell, side, steps.clone()), 2),
            };
            feeds[count] = Feed { history, side: side as u8, facing: facing as u8 };
            count += usize::from(history != NO_HISTORY);
        }
        (count, readers)
    }

    /// The steps from the cell's first activity to its last input. Feeds are padded with zeros.
    #[inline(always)]
    fn align_feeds(&mut self, feeds: &[Feed], holds_pollutant: bool) -> Range<usize> {
        let (mut start, mut end) = (if holds_pollutant { 0 } else { usize::MAX }, 0);
        for feed in feeds {
            let active = &self.histories[feed.history as usize].active;
            (start, end) = (start.min(active.start), end.max(active.end));
        }
        for feed in feeds {
            let History { values, active, .. } = &mut self.histories[feed.history as usize];
            if *active != (start..end) {
                values[start..active.start].fill([[0.0; 4]; V]);
                values[active.end..end].fill([[0.0; 4]; V]);
            }
        }
        start..end
    }

    #[inline(always)]
    fn new_history(&mut self, problem: &TransportProblem) -> usize {
        self.unused.pop().map(|index| index as usize).unwrap_or_else(|| {
            let values = vec![[[0.0; 4]; V]; BLOCK.min(problem.steps)];
            self.histories.push(History { values, active: 0..0, readers: 0 });
            self.histories.len() - 1
        })
    }

    /// Presents an inlet as the history of a cell outside.
    fn inlet_history(
        &mut self,
        advection: Advection,
        cell: usize,
        side: usize,
        steps: Range<usize>,
    ) -> u32 {
        let Some(inlet) = advection
            .inlet(cell, side)
            .filter(|inlet| advection.flux[cell][side] < 0.0 && inlet.peak() > 0.0)
        else {
            return NO_HISTORY;
        };
        let (index, dt) = (self.new_history(advection.problem), advection.problem.time_step);
        let history = &mut self.histories[index];
        (history.active, history.readers) = (0..steps.len(), 1);
        for (n, values) in steps.zip(&mut history.values) {
            let trace = inlet.trace::<E>([n as f64 * dt, (n + 1) as f64 * dt]);
            *values = padded(&trace.map(|value| value / self.method.theta));
        }
        index as u32
    }
}
