//! How heads and discharges change with the permeability, by one adjoint solve each.
//!
//! The multipliers solve A(k)·λ = b, and a cell's part of −A·λ is its flux Fᵢ − s/3, which is
//! proportional to its k. So for an output cᵀλ, and with A·ψ = c,
//!
//! ∂(cᵀλ)/∂ln k = Σᵢ ψᵢ·(Fᵢ − s/3), over the cell's sides.
//!
//! For a discharge the same holds if ψ is the head that a unit rise of that boundary's own causes.
//! All outputs share one factorisation of A, whatever solver has found the flow.

use super::aquifer::{AquiferAdjoint, AquiferPlan};
use super::edges::{EdgeLoads, EdgeSystem, links};
use super::{Flow, FlowPlan, FlowProblem};
use crate::linalg::{FrontalScratch, Network};
use crate::mesh::Mesh;
use crate::simd::{BUNDLE, Bundle};
use std::array::from_fn;
use std::sync::Arc;

pub enum Functional {
    /// Some cells, each with the weight of the multiplier on each of its sides.
    Multipliers(Vec<(usize, [f64; 3])>),
    /// Through the [outlet](super::Term::outlet) of this number.
    Discharge(usize),
}

/// What the adjoint solvers of all threads share for one mesh.
pub enum AdjointPlan {
    Linear(Arc<EdgeSystem>),
    Aquifer(Arc<AquiferPlan>),
}

impl AdjointPlan {
    pub fn new(mesh: &Mesh, problem: &FlowProblem, forward: &FlowPlan) -> Self {
        match forward {
            FlowPlan::General(system) => Self::Linear(Arc::clone(system)),
            FlowPlan::Rectangle(_) => Self::Linear(Arc::new(EdgeSystem::new(mesh, problem))),
            FlowPlan::Aquifer(plan) => Self::Aquifer(Arc::clone(plan)),
        }
    }

    pub fn solver(&self) -> AdjointSolver {
        match self {
            Self::Linear(system) => AdjointSolver::Linear(Box::new(LinearAdjoint::new(system))),
            Self::Aquifer(plan) => AdjointSolver::Aquifer(Box::new(AquiferAdjoint::new(plan))),
        }
    }
}

pub enum AdjointSolver {
    Linear(Box<LinearAdjoint>),
    Aquifer(Box<AquiferAdjoint>),
}

impl AdjointSolver {
    /// For the `flow` in the soil `k`.
    pub fn factorise(&mut self, (mesh, problem, flow): (&Mesh, &FlowProblem, &Flow), k: &[f64]) {
        match self {
            Self::Linear(solver) => solver.factorise(problem, &problem.transmissivities(k)),
            Self::Aquifer(solver) => {
                problem.aquifer.iter().for_each(|of| solver.factorise(mesh, (problem, of), k, flow))
            }
        }
    }

    /// Of up to eight functionals by each cell's ln k, for the flow that is factorised.
    pub fn gradients<'a>(
        &mut self,
        solved @ (mesh, _, flow): (&Mesh, &FlowProblem, &Flow),
        functionals: impl Iterator<Item = &'a Functional>,
        by_cell: &mut [Bundle],
    ) {
        match self {
            Self::Linear(solver) => solver.gradients(solved, functionals, by_cell),
            Self::Aquifer(solver) => functionals
                .enumerate()
                .for_each(|(lane, of)| solver.gradient((mesh, flow), of, (by_cell, lane))),
        }
    }
}

pub struct LinearAdjoint {
    system: Arc<EdgeSystem>,
    transmissibilities: Vec<[f64; 3]>,
    loads: EdgeLoads,
    /// The forward problem's load and fixed heads.
    unused: Vec<f64>,
    direct: FrontalScratch,
    /// ψ on the unknown edges, and then on those with a fixed head.
    duals: Vec<Bundle>,
}

impl LinearAdjoint {
    fn new(system: &Arc<EdgeSystem>) -> Self {
        Self {
            transmissibilities: system.transmissibilities.clone(),
            loads: EdgeLoads::default(),
            unused: vec![0.0; system.owners.len() + system.fixed.len()],
            direct: FrontalScratch::default(),
            duals: vec![[0.0; BUNDLE]; system.owners.len() + system.fixed.len()],
            system: Arc::clone(system),
        }
    }

    fn factorise(&mut self, problem: &FlowProblem, k: &[f64]) {
        let system = &*self.system;
        system.scale_transmissibilities(k, &mut self.transmissibilities);
        let (load, heads) = self.unused.split_at_mut(system.owners.len());
        self.loads.take(system, problem, load, heads);
        let network =
            Network { conductances: &self.transmissibilities, ground: &self.loads.leaks, load };
        system.fronts.factorise(&network, &mut self.direct);
    }

    fn gradients<'a>(
        &mut self,
        (mesh, problem, flow): (&Mesh, &FlowProblem, &Flow),
        functionals: impl Iterator<Item = &'a Functional>,
        by_cell: &mut [Bundle],
    ) {
        self.duals.fill([0.0; BUNDLE]);
        functionals.enumerate().for_each(|(lane, of)| self.load(mesh, of, lane));
        let (system, unknowns) = (&*self.system, self.system.owners.len());
        system.fronts.solve_bundle(&mut self.direct, &mut self.duals[..unknowns]);
        for (cell, (gradient, slots)) in by_cell.iter_mut().zip(&system.slots).enumerate() {
            let [a, b, c] = slots.map(|slot| &self.duals[slot as usize]);
            let [f, g, _] = flow.flux[cell].map(|flux| flux - problem.source(cell) * (1.0 / 3.0));
            // The three terms Fᵢ − s/3 sum to zero, and differences lose fewer digits.
            *gradient = from_fn(|lane| (a[lane] - c[lane]) * f + (b[lane] - c[lane]) * g);
        }
    }

    fn load(&mut self, mesh: &Mesh, functional: &Functional, lane: usize) {
        let Self { system, duals, transmissibilities, loads, .. } = self;
        let (unknown, fixed) = duals.split_at_mut(system.owners.len());
        let mut add = |slot: u32, load: f64| {
            unknown.get_mut(slot as usize).into_iter().for_each(|dual| dual[lane] += load)
        };
        match functional {
            Functional::Multipliers(cells) => {
                for &(cell, weights) in cells {
                    (0..3).for_each(|side| add(system.slots[cell][side], weights[side]));
                }
            }
            Functional::Discharge(name) => {
                for edge in mesh.boundary.iter().filter(|edge| edge.name == Some(*name)) {
                    let slots = system.slots[edge.cell];
                    let Some(place) = (slots[edge.side] as usize).checked_sub(system.owners.len())
                    else {
                        add(slots[edge.side], loads.leak(slots[edge.side] as usize));
                        continue;
                    };
                    fixed[place][lane] = 1.0;
                    for (other, link) in links(edge.side) {
                        add(slots[other], transmissibilities[edge.cell][link]);
                    }
                }
            }
        }
    }
}
