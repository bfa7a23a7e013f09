//! The system for the edge multipliers, as far as it does not depend on the sample.

use super::{Condition, FlowProblem};
use crate::linalg::FrontalPlan;
use crate::mesh::{Mesh, dot};

pub struct EdgeSystem {
    /// For each side of each cell, its multiplier's number: the unknowns, then the fixed heads.
    pub slots: Vec<[u32; 3]>,
    /// For each unknown, a cell and side that it lies on.
    pub owners: Vec<(u32, u8)>,
    pub fixed: Vec<FixedHead>,
    /// The water that enters through each unknown's edge.
    pub inflow: Vec<f64>,
    /// Each unknown's conductance to a leaky side's own head; or empty if no side leaks.
    pub leaks: Vec<f64>,
    /// The inflow, with what leaks in at the datum and a third of the source of each cell beside.
    pub load: Vec<f64>,
    /// For each cell and k = 1, the transmissibility −aⱼₖ between the two sides other than i.
    pub transmissibilities: Vec<[f64; 3]>,
    pub datum: f64,
    pub fronts: FrontalPlan,
}

pub struct FixedHead {
    pub cell: usize,
    pub side: usize,
    /// Above the datum.
    pub head: f64,
}

impl EdgeSystem {
    pub fn new(mesh: &Mesh, problem: &FlowProblem) -> Self {
        let (mut slots, datum) = (vec![[0; 3]; mesh.cell_count()], problem.datum());
        let (mut owners, mut inflow, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        let mut beds = Vec::new();
        for (cell, side) in (0..mesh.cell_count()).flat_map(|cell| (0..3).map(move |i| (cell, i))) {
            let entering = match mesh.across[cell][side].get() {
                Some((other, facing)) if other < cell => {
                    slots[cell][side] = slots[other][facing];
                    continue;
                }
                Some(_) => 0.0,
                None => match problem.conditions[mesh.boundary_index(cell, side)] {
                    Condition::Inflow(density) => density * mesh.triangle(cell).side_length(side),
                    Condition::Leaky { head, conductance } => {
                        let length = mesh.triangle(cell).side_length(side);
                        beds.push((owners.len(), conductance * length, head - datum));
                        0.0
                    }
                    Condition::Head(head) => {
                        fixed.push(FixedHead { cell, side, head: head - datum });
                        continue;
                    }
                },
            };
            slots[cell][side] = owners.len() as u32;
            owners.push((cell as u32, side as u8));
            inflow.push(entering);
        }
        for (slot, edge) in (owners.len() as u32..).zip(&fixed) {
            slots[edge.cell][edge.side] = slot;
        }
        let mut load = inflow.clone();
        let mut leaks = vec![0.0; if beds.is_empty() { 0 } else { owners.len() }];
        for (edge, conductance, head) in beds {
            (leaks[edge], load[edge]) = (conductance, conductance * head);
        }
        for (source, slots) in problem.sources.iter().zip(&slots) {
            for &slot in slots.iter().filter(|&&slot| (slot as usize) < owners.len()) {
                load[slot as usize] += source / 3.0;
            }
        }
        let of_cell = |cell: usize| {
            let (triangle, tensor) = (mesh.triangle(cell), problem.tensor(cell));
            let normal = |side: usize| triangle.normal(side % 3);
            [0, 1, 2].map(|i| -dot(tensor.times(normal(i + 1)), normal(i + 2)) / triangle.area())
        };
        let transmissibilities = (0..mesh.cell_count()).map(of_cell).collect();
        let fronts = FrontalPlan::new(mesh, &slots, owners.len());
        Self { slots, owners, fixed, inflow, leaks, load, transmissibilities, datum, fronts }
    }

    #[inline]
    pub fn leak(&self, edge: usize) -> f64 {
        self.leaks.get(edge).copied().unwrap_or(0.0)
    }
}

/// The two other sides of a cell, each with the number of the transmissibility that leads there.
#[inline(always)]
pub fn links(side: usize) -> [(usize, usize); 2] {
    let (next, last) = ((side + 1) % 3, (side + 2) % 3);
    [(next, last), (last, next)]
}
