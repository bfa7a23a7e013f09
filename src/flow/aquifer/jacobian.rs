//! The exact Jacobian J = Σ A·diag(b) of the equations, factorised.
//!
//! It is unsymmetric where two cells differ in their thickness at the edge between them.

use super::equations::Equations;
use crate::linalg::{NodalLu, NodalPlan};
use crate::mesh::Mesh;

pub struct DirectPlan {
    nodes: NodalPlan,
    /// Each edge's number in that plan.
    unknowns: Vec<u32>,
}

impl DirectPlan {
    pub fn new(mesh: &Mesh, edges: &[[u32; 3]]) -> Self {
        let nodes = NodalPlan::on_edges(mesh);
        let mut unknowns = vec![0; nodes.count];
        for (&edge, &unknown) in edges.as_flattened().iter().zip(nodes.corners.as_flattened()) {
            unknowns[edge as usize] = unknown;
        }
        Self { nodes, unknowns }
    }
}

#[derive(Default)]
pub struct Jacobian {
    factor: NodalLu,
    grounds: Vec<f64>,
    permuted: Vec<f64>,
}

impl Jacobian {
    /// Of J, or for the adjoint of Jᵀ. Either way the rows of held edges are the identity's.
    pub fn factorise(&mut self, plan: &DirectPlan, of: &Equations, lambda: &[f64], adjoint: bool) {
        let Self { factor, grounds, .. } = self;
        grounds.resize(lambda.len(), 0.0);
        of.grounds(lambda, grounds);
        factor.factorise(&plan.nodes, &mut |cell| {
            let (t, b) = (of.conductances[cell], of.thicknesses(cell, lambda));
            let a = [
                [t[1] + t[2], -t[2], -t[1]],
                [-t[2], t[0] + t[2], -t[0]],
                [-t[1], -t[0], t[0] + t[1]],
            ];
            let mut matrix = [[0.0; 3]; 3];
            for (i, row) in matrix.iter_mut().enumerate() {
                let edge = of.plan.edges[cell][i] as usize;
                let share = if of.plan.beside(edge).count() == 1 { 1.0 } else { 0.5 };
                if of.plan.is_held[edge] {
                    row[i] = share;
                } else {
                    (0..3).for_each(|j| row[j] = a[i][j] * b[if adjoint { i } else { j }]);
                    row[i] += share * grounds[edge];
                }
            }
            matrix
        });
    }

    /// Replaces a load by its solution.
    pub fn solve(&mut self, plan: &DirectPlan, x: &mut [f64]) {
        let Self { factor, permuted, .. } = self;
        permuted.resize(x.len(), 0.0);
        plan.unknowns.iter().zip(&*x).for_each(|(&unknown, &x)| permuted[unknown as usize] = x);
        factor.solve(&plan.nodes, permuted);
        plan.unknowns.iter().zip(x).for_each(|(&unknown, x)| *x = permuted[unknown as usize]);
    }
}
