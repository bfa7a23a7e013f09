//! Solves for the edge multipliers on any mesh, and recovers the fluxes from them.
//!
//! All samples share one pattern, so a planned direct solve is several times as fast as multigrid.
//! Its work grows faster than the mesh, though, and on the largest ones multigrid goes first.

use super::auxiliary::{AuxiliaryMultigrid, assemble};
use super::edges::{EdgeLoads, EdgeSystem, FixedHead, links};
use super::{Flow, FlowProblem};
use crate::linalg::{FrontalScratch, Network};
use crate::mesh::Mesh;
use std::sync::Arc;

/// So many multiplications a cell take about as long as multigrid.
const MOST_DIRECT_WORK: f64 = 8000.0;

pub struct HybridSolver {
    system: Arc<EdgeSystem>,
    transmissibilities: Vec<[f64; 3]>,
    loads: EdgeLoads,
    load: Vec<f64>,
    /// The unknowns, then the fixed heads.
    multipliers: Vec<f64>,
    /// The water that gathers on each unknown's edge by error, in all that has been solved for.
    residual: Vec<f64>,
    direct: FrontalScratch,
    pub(super) multigrid: Option<AuxiliaryMultigrid>,
    /// Whether multigrid has failed on this realisation.
    has_stalled: bool,
}

impl HybridSolver {
    pub fn new(mesh: &Mesh, system: Arc<EdgeSystem>) -> Self {
        let is_dear = system.fronts.work > MOST_DIRECT_WORK * mesh.cell_count() as f64;
        let zeros = || vec![0.0; system.owners.len()];
        Self {
            transmissibilities: system.transmissibilities.clone(),
            loads: EdgeLoads::default(),
            load: zeros(),
            multipliers: vec![0.0; system.owners.len() + system.fixed.len()],
            residual: zeros(),
            direct: FrontalScratch::default(),
            multigrid: is_dear.then(|| AuxiliaryMultigrid::new(mesh, &system)),
            has_stalled: false,
            system,
        }
    }

    pub fn solve(&mut self, mesh: &Mesh, problem: &FlowProblem, k: &[f64], flow: &mut Flow) {
        let system = &*self.system;
        system.scale_transmissibilities(k, &mut self.transmissibilities);
        let heads = &mut self.multipliers[self.load.len()..];
        self.loads.take(system, problem, &mut self.load, heads);
        for (&FixedHead { cell, side, .. }, &head) in system.fixed.iter().zip(&*heads) {
            for (other, link) in links(side) {
                if let Some(load) = self.load.get_mut(system.slots[cell][other] as usize) {
                    *load += self.transmissibilities[cell][link] * head;
                }
            }
        }
        self.residual.copy_from_slice(&self.loads.inflow);
        self.has_stalled = false;
        flow.iterations = self.solve_for_load(mesh, problem.tolerance);
        self.recover(mesh, problem, true, flow);
    }

    /// The flow that carries the residual away.
    pub fn correction(&mut self, mesh: &Mesh, problem: &FlowProblem, tolerance: f64) -> Flow {
        let mut correction = Flow::zero(mesh.cell_count());
        self.load.copy_from_slice(&self.residual);
        correction.iterations = self.solve_for_load(mesh, tolerance);
        self.recover(mesh, problem, false, &mut correction);
        correction
    }

    /// Returns the iterations. A direct solve counts as one.
    fn solve_for_load(&mut self, mesh: &Mesh, tolerance: f64) -> u32 {
        let (unknowns, mut iterations) = (&mut self.multipliers[..self.load.len()], 0);
        if let Some(multigrid) = self.multigrid.as_mut().filter(|_| !self.has_stalled) {
            let matrix = assemble(mesh, &self.system, &self.loads, &self.transmissibilities);
            self.has_stalled = multigrid.solve(matrix, &self.load, unknowns, tolerance).is_err();
            iterations = multigrid.iteration.iterations;
            if !self.has_stalled {
                return iterations;
            }
        }
        let network = Network {
            conductances: &self.transmissibilities,
            ground: &self.loads.leaks,
            load: &self.load,
        };
        self.system.fronts.solve(&network, &mut self.direct, unknowns);
        iterations + 1
    }

    /// A correction is not `driven`: it has no sources, inflows or fixed heads of its own.
    fn recover(&mut self, mesh: &Mesh, problem: &FlowProblem, driven: bool, flow: &mut Flow) {
        let (system, given) = (&*self.system, |value: f64| if driven { value } else { 0.0 });
        let known =
            &self.multipliers[..if driven { self.multipliers.len() } else { self.load.len() }];
        for (cell, (slots, t)) in system.slots.iter().zip(&self.transmissibilities).enumerate() {
            let lambda = |side: usize| known.get(slots[side] as usize).copied().unwrap_or(0.0);
            let (a, b, c) = (lambda(0), lambda(1), lambda(2));
            flow.mean_multiplier[cell] = given(self.loads.datum) + (a + b + c) * (1.0 / 3.0);
            // The water that goes round the cell from each side to the next.
            let (ab, bc, ca) = (t[2] * (a - b), t[0] * (b - c), t[1] * (c - a));
            let source = given(problem.source(cell)) * (1.0 / 3.0);
            flow.flux[cell] = [source + (ca - ab), source + (ab - bc), source + (bc - ca)];
        }
        for (edge, &(cell, side)) in system.owners.iter().enumerate() {
            let (cell, side) = (cell as usize, side as usize);
            let own = flow.flux[cell][side];
            flow.flux[cell][side] = match mesh.across[cell][side].get() {
                Some((other, facing)) => {
                    let theirs = flow.flux[other][facing];
                    self.residual[edge] += own + theirs;
                    flow.flux[other][facing] = 0.5 * (theirs - own);
                    0.5 * (own - theirs)
                }
                // The bed's own law would lose its digits to a large conductance.
                None if self.loads.leak(edge) > 0.0 => own,
                None => {
                    self.residual[edge] += own;
                    -given(self.loads.inflow[edge])
                }
            };
        }
    }
}
