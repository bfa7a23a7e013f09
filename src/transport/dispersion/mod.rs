//! Transport with dispersion, which sends pollutant upwind too and so breaks the sweep.
//!
//! The concentration is then continuous, and linear on each cell: a sixth of the unknowns. The
//! [weak form](weak_form) gives M·ρ' + A·ρ = b, and M + τ·A is factorised once for each flow. A
//! time step is an [expansion] in solves with it. Steps end where a window opens or closes, so b is
//! constant within each. Thin [walls] cut the mesh open.

mod expansion;
mod walls;
mod weak_form;

use super::inlet::open_share;
use super::{Advection, Interval, Record, Stepper, TransportProblem};
use crate::error::Result;
use crate::linalg::{NodalLu, NodalPlan, Sparse, combine, dot};
use crate::mesh::Mesh;
use expansion::{Expansion, MOST_TERMS};
use std::ops::Range;
use std::sync::Arc;
pub use walls::{Cut, Stretch};

/// The solves in a long step.
pub const LONG_STEP_SOLVES: usize = MOST_TERMS;
/// Times within this share of each other are the same.
const ROUNDING: f64 = 1e-12;

/// What all problems on one mesh share.
pub struct DispersionPlan {
    vertices: NodalPlan,
    cuts: Vec<Cut>,
    /// The pattern of M, and where each cell's entries are in it.
    pattern: Sparse,
    positions: Vec<[[u32; 3]; 3]>,
}

impl DispersionPlan {
    /// The `cuts` are sorted by cell and side.
    pub fn new(mesh: &Mesh, cuts: Vec<Cut>) -> Self {
        let vertices =
            NodalPlan::new(mesh, &Vec::from_iter(cuts.iter().map(|cut| (cut.cell, cut.side))));
        let pattern = pattern(&vertices);
        let positions = vertices
            .corners
            .iter()
            .map(|corners| {
                corners.map(|a| corners.map(|b| pattern.position(a as usize, b as usize) as u32))
            })
            .collect();
        Self { vertices, cuts, pattern, positions }
    }
}

/// What all flows of one problem share.
pub struct Dispersion {
    plan: Arc<DispersionPlan>,
    /// α_L and α_T.
    dispersivity: [f64; 2],
    /// φ·D_m, and each cell's factor on it; or none.
    diffusion: f64,
    storage: Vec<f64>,
    expansion: Expansion,
    tau: f64,
    /// The pore volume that each unknown stands for.
    volumes: Vec<f64>,
    /// The initial state, averaged to be continuous. It counts only very early in the first step.
    start: State,
    /// When windows open and close, and the end time.
    switches: Vec<f64>,
}

impl Dispersion {
    /// Takes so many `long_steps`, or else the steps of the problem's scheme.
    pub fn new(
        plan: &Arc<DispersionPlan>,
        problem: &TransportProblem,
        (dispersivity, diffusion): ([f64; 2], f64),
        storage: &[f64],
        long_steps: Option<usize>,
    ) -> Self {
        let (vertices, end_time) = (&plan.vertices, problem.steps as f64 * problem.time_step);
        let mut volumes = vec![0.0; vertices.count];
        for (corners, volume) in vertices.corners.iter().zip(&problem.pore_volumes) {
            corners.iter().for_each(|&unknown| volumes[unknown as usize] += volume / 3.0);
        }
        let mut start = vec![0.0; vertices.count + 2];
        for (node, (&unknown, value)) in
            vertices.corners.as_flattened().iter().zip(&problem.initial).enumerate()
        {
            start[unknown as usize] +=
                value * problem.pore_volumes[node / 3] / (3.0 * volumes[unknown as usize]);
        }
        let windows = problem.inlets.iter().map(|inlet| inlet.window);
        let mut switches = vec![end_time];
        for time in windows.chain(problem.injections.iter().map(|source| source.window)).flatten() {
            if time < end_time && !switches.contains(&time) {
                switches.push(time);
            }
        }
        let expansion =
            if long_steps.is_some() { Expansion::LONG } else { Expansion::of(problem.scheme) };
        let tau = end_time / long_steps.unwrap_or(problem.steps) as f64 / expansion.reach;
        Self {
            dispersivity,
            diffusion,
            storage: storage.into(),
            expansion,
            tau,
            plan: Arc::clone(plan),
            volumes,
            start,
            switches,
        }
    }

    /// φ·b·D_m
    #[inline]
    fn diffusion_in(&self, cell: usize) -> f64 {
        self.diffusion * self.storage.get(cell).unwrap_or(&1.0)
    }
}

/// A zero for each pair of unknowns that share a cell.
fn pattern(vertices: &NodalPlan) -> Sparse {
    let mut cells = Sparse::with_columns(vertices.count);
    vertices
        .corners
        .iter()
        .for_each(|corners| cells.push_row(corners.map(|unknown| (unknown as usize, 0.0))));
    cells.transposed().times(&cells)
}

/// The unknowns, and then the mass that has left and the mass that has decayed.
type State = Vec<f64>;

pub struct DispersiveSolver {
    shared: Arc<Dispersion>,
    mass: Sparse,
    /// M times the initial state, which need not be continuous.
    initial_load: Vec<f64>,
    factor: NodalLu,
    /// Mass leaves at the rate Σ water·ρ over these unknowns.
    drains: Vec<(usize, f64)>,
    /// The step at hand, and the steps since the data last jumped.
    during: [f64; 2],
    smooth_steps: usize,
    /// The state at its start, and the terms of its expansion.
    terms: Vec<State>,
    /// Each gauge's reading of each of those.
    readings: Vec<[f64; 1 + MOST_TERMS]>,
    /// τ·b
    load: State,
    scratch: State,
    booked_outflow: f64,
}

impl DispersiveSolver {
    pub fn new(shared: Arc<Dispersion>) -> Self {
        let zero = vec![0.0; shared.plan.vertices.count + 2];
        Self {
            mass: shared.plan.pattern.clone(),
            initial_load: vec![0.0; shared.plan.vertices.count],
            factor: NodalLu::default(),
            drains: Vec::new(),
            during: [0.0; 2],
            smooth_steps: 0,
            terms: vec![zero.clone(); 1 + shared.expansion.terms],
            readings: Vec::new(),
            load: zero.clone(),
            scratch: zero,
            booked_outflow: 0.0,
            shared,
        }
    }

    /// The weights of the terms at a time, once the steps have come that far.
    fn weights_at(&mut self, advection: Advection, time: f64) -> [f64; 1 + MOST_TERMS] {
        while time > self.during[1] * (1.0 + ROUNDING) {
            self.take_step(advection);
        }
        self.shared.expansion.weights((time - self.during[0]) / self.shared.tau)
    }

    /// Puts the state at a time into `scratch`.
    fn sum_terms(&mut self, advection: Advection, time: f64) {
        let weights = self.weights_at(advection, time);
        self.scratch.fill(0.0);
        for (term, weight) in self.terms.iter().zip(weights) {
            combine(1.0, &mut self.scratch, weight, term);
        }
    }

    fn take_step(&mut self, advection: Advection) {
        let (shared, start) = (Arc::clone(&self.shared), self.during[1]);
        if start > 0.0 {
            self.sum_terms(advection, start);
            std::mem::swap(&mut self.scratch, &mut self.terms[0]);
        }
        let later = shared.switches.iter().copied().filter(|&time| time > start);
        let switch = later.fold(f64::INFINITY, f64::min);
        let is_damped = self.smooth_steps < shared.expansion.damping_steps;
        let end = start + shared.tau * if is_damped { 1.0 } else { shared.expansion.reach };
        let is_last = end * (1.0 + ROUNDING) >= switch;
        self.during = [start, if is_last { switch } else { end }];
        if self.smooth_steps == 0 {
            self.assemble_load(advection);
        }
        self.smooth_steps = if is_last { 0 } else { self.smooth_steps + 1 };

        // With E for an Euler step: E(ρ), and then each term less E of itself. The load is a
        // constant, so it drops out of all but the first difference.
        for k in 0..shared.expansion.terms {
            let (known, next) = self.terms.split_at_mut(k + 1);
            let (from, next) = (&known[k], &mut next[0]);
            let (count, decay) = (shared.plan.vertices.count, advection.problem.decay);
            match (start, k) {
                (0.0, 0) => next[..count].copy_from_slice(&self.initial_load),
                _ => self.mass.apply(from, &mut next[..count]),
            }
            if k < 2 {
                combine(1.0, next, 1.0, &self.load);
            }
            self.factor.solve(&shared.plan.vertices, next);
            let left: f64 = self.drains.iter().map(|&(unknown, water)| water * next[unknown]).sum();
            let held = if decay > 0.0 { dot(&shared.volumes, &next[..count]) } else { 0.0 };
            next[count] = from[count] + shared.tau * left;
            next[count + 1] = from[count + 1] + shared.tau * decay * held;
            if k > 0 {
                combine(-1.0, next, 1.0, from);
            }
        }
        for (gauge, readings) in advection.problem.gauges.iter().zip(&mut self.readings) {
            for (term, reading) in self.terms.iter().zip(readings) {
                *reading = gauge
                    .read_with(&|cell, a| term[shared.plan.vertices.corners[cell][a] as usize]);
            }
        }
    }

    /// Where water enters, the total flux is that of the inlet's concentration.
    fn assemble_load(&mut self, advection: Advection) {
        let (vertices, tau) = (&self.shared.plan.vertices, &self.shared.tau);
        let Advection { mesh, problem, flux, .. } = advection;
        self.load.fill(0.0);
        for (side, inlet) in mesh.boundary.iter().zip(&problem.inlets) {
            let water = tau * (-flux[side.cell][side.side]).max(0.0) / 6.0;
            let [end, start] = inlet.trace(self.during);
            let unknown = |k: usize| vertices.corners[side.cell][(side.side + k) % 3] as usize;
            self.load[unknown(1)] += water * (2.0 * start + end);
            self.load[unknown(2)] += water * (start + 2.0 * end);
            if let Some(value) = inlet.held {
                let penalty = weak_form::penalty(advection, &self.shared, side.cell, side.side);
                let pull = tau * penalty * value * open_share(inlet.window, self.during);
                (1..3).for_each(|k| self.load[unknown(k)] += pull);
            }
        }
        for source in &problem.injections {
            let rise = tau * source.rate(self.during) / problem.pore_volumes[source.cell];
            let [mass, _] = weak_form::matrices(advection, &self.shared, source.cell, *tau);
            for (unknown, [a, b, c]) in vertices.corners[source.cell].into_iter().zip(mass) {
                self.load[unknown as usize] += rise * (a + b + c);
            }
        }
    }
}

impl Stepper for DispersiveSolver {
    fn adopt(&mut self, problem: &TransportProblem) {
        problem.dispersion.iter().for_each(|shared| self.shared = Arc::clone(shared));
    }

    fn prepare(&mut self, advection: Advection) -> Result<bool> {
        let (shared, Advection { mesh, problem, flux, .. }) = (&*self.shared, advection);
        let (entries, initial) = (self.mass.values_mut(), problem.initial.as_chunks::<3>().0);
        entries.fill(0.0);
        self.initial_load.fill(0.0);
        self.factor.factorise(&shared.plan.vertices, &mut |cell| {
            if let Some(end) = cell.checked_sub(mesh.cell_count()) {
                return shared.plan.cuts[end / 2].matrix(advection, shared);
            }
            let [mass, matrix] = weak_form::matrices(advection, shared, cell, shared.tau);
            for (&position, entry) in
                shared.plan.positions[cell].as_flattened().iter().zip(mass.as_flattened())
            {
                entries[position as usize] += entry;
            }
            let [u, v, w] = initial[cell];
            for (unknown, [a, b, c]) in shared.plan.vertices.corners[cell].into_iter().zip(mass) {
                self.initial_load[unknown as usize] += a * u + b * v + c * w;
            }
            matrix
        });
        self.drains.clear();
        for side in mesh.boundary.iter().filter(|side| flux[side.cell][side.side] > 0.0) {
            for corner in
                [1, 2].map(|k| shared.plan.vertices.corners[side.cell][(side.side + k) % 3])
            {
                self.drains.push((corner as usize, 0.5 * flux[side.cell][side.side]));
            }
        }
        for (side, _) in
            mesh.boundary.iter().zip(&problem.inlets).filter(|of| of.1.held == Some(0.0))
        {
            let penalty = weak_form::penalty(advection, shared, side.cell, side.side);
            let corners =
                [1, 2].map(|k| shared.plan.vertices.corners[side.cell][(side.side + k) % 3]);
            self.drains.extend(corners.map(|corner| (corner as usize, penalty)));
        }
        for (corners, &sink) in
            shared.plan.vertices.corners.iter().zip(&problem.sinks).filter(|(_, sink)| **sink > 0.0)
        {
            self.drains.extend(corners.map(|unknown| (unknown as usize, sink / 3.0)));
        }
        self.terms[0].copy_from_slice(&shared.start);
        self.readings.resize(problem.gauges.len(), [0.0; 1 + MOST_TERMS]);
        (self.during, self.smooth_steps, self.booked_outflow) = ([0.0; 2], 0, 0.0);
        Ok(true)
    }

    /// The limiter acts on what is shown, and not on the state that goes on.
    fn advance(
        &mut self,
        advection: Advection,
        steps: Range<usize>,
        rho: &mut [f64],
        record: &mut Record,
    ) -> Result<()> {
        let (shared, dt) = (Arc::clone(&self.shared), advection.problem.time_step);
        let (count, bounds) = (shared.plan.vertices.count, advection.problem.bounds);
        let bounds = bounds.map(|bounds| bounds.with_inflow(advection));
        for n in steps.clone() {
            let weights = self.weights_at(advection, (n as f64 + 0.5) * dt);
            for (terms, readings) in self.readings.iter().zip(&mut record.readings) {
                readings[n] = dot(terms, &weights);
                bounds.iter().for_each(|bounds| bounds.clip(&mut readings[n..=n]));
            }
            let weights = self.weights_at(advection, (n + 1) as f64 * dt);
            let outflow =
                self.terms.iter().zip(weights).map(|(term, weight)| weight * term[count]).sum();
            record.outflow[n] = outflow - std::mem::replace(&mut self.booked_outflow, outflow);
        }
        self.sum_terms(advection, steps.end as f64 * dt);
        record.decayed = self.scratch[count + 1];
        if let Some(bounds) = bounds {
            limit(bounds, &mut self.scratch[..count], &shared.volumes);
        }
        for (value, &unknown) in rho.iter_mut().zip(shared.plan.vertices.corners.as_flattened()) {
            *value = self.scratch[unknown as usize];
        }
        Ok(())
    }
}

/// Clips the values, and draws them towards a bound until they hold their old mass.
fn limit(bounds: Interval, values: &mut [f64], volumes: &[f64]) {
    let total: f64 = volumes.iter().sum();
    let shares: Vec<f64> = volumes.iter().map(|volume| volume / total).collect();
    let mean = dot(values, &shares);
    bounds.clip(values);
    bounds.move_mean(values, &shares, mean);
}
