//! [Gradients by the permeability](crate::flow::adjoint), with the transpose of the exact Jacobian.

use super::equations::{Equations, conducted};
use super::jacobian::Jacobian;
use super::{Aquifer, AquiferPlan, Law};
use crate::flow::{Flow, FlowProblem, Functional};
use crate::mesh::Mesh;
use crate::simd::Bundle;
use std::sync::Arc;

pub struct AquiferAdjoint {
    equations: Equations,
    jacobian: Jacobian,
    dual: Vec<f64>,
}

impl AquiferAdjoint {
    pub fn new(plan: &Arc<AquiferPlan>) -> Self {
        let (equations, dual) = (Equations::new(Arc::clone(plan)), vec![0.0; plan.is_held.len()]);
        Self { equations, jacobian: Jacobian::default(), dual }
    }

    pub fn factorise(&mut self, mesh: &Mesh, of: (&FlowProblem, &Aquifer), k: &[f64], flow: &Flow) {
        self.equations.take(mesh, of, k);
        let plan = self.equations.plan.direct(mesh);
        self.jacobian.factorise(plan, &self.equations, &flow.multipliers, true);
    }

    /// Writes it into one `lane`.
    pub fn gradient(
        &mut self,
        (mesh, flow): (&Mesh, &Flow),
        functional: &Functional,
        (by_cell, lane): (&mut [Bundle], usize),
    ) {
        self.load(functional, &flow.multipliers);
        let Self { equations: of, jacobian, dual } = self;
        jacobian.solve(of.plan.direct(mesh), dual);
        for (cell, (gradient, t)) in by_cell.iter_mut().zip(&of.conductances).enumerate() {
            let ([a, b, c], [f, g, _]) =
                (of.on_sides(cell, dual), conducted(t, flow.potentials[cell]));
            gradient[lane] = (a - c) * f + (b - c) * g;
        }
        for term in &of.terms {
            let by_log_k = of.response(term, &flow.multipliers).by_log_k;
            by_cell[term.term.cell][lane] += dual[term.edge] * by_log_k;
        }
    }

    /// An outlet's discharge is the water that gathers on the edges which it holds, and that which
    /// its beds take. On those edges the dual is 1.
    fn load(&mut self, functional: &Functional, lambda: &[f64]) {
        let Self { equations: of, dual, .. } = self;
        let (edges, is_held) = (&of.plan.edges, &of.plan.is_held);
        dual.fill(0.0);
        match *functional {
            Functional::Multipliers(ref cells) => {
                for (cell, weights) in cells {
                    let sides = edges[*cell].iter().map(|&edge| edge as usize).zip(weights);
                    sides.filter(|of| !is_held[of.0]).for_each(|(edge, w)| dual[edge] += w);
                }
            }
            Functional::Discharge(outlet) => {
                for term in &of.terms {
                    let is_own = term.term.outlet == Some(outlet);
                    if let Law::Held(_) = term.term.law {
                        dual[term.edge] = f64::from(is_own);
                    } else if is_own && !is_held[term.edge] {
                        dual[term.edge] += of.response(term, lambda).conductance;
                    }
                }
            }
        }
    }
}
