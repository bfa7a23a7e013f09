//! The system for the edge multipliers: its geometry, and apart from that one sample's loads.

use super::{Condition, FlowProblem};
use crate::linalg::FrontalPlan;
use crate::mesh::{Mesh, dot};

pub struct EdgeSystem {
    /// For each side of each cell, its multiplier's number: the unknowns, then the fixed heads.
    pub slots: Vec<[u32; 3]>,
    /// For each unknown, a cell and side that it lies on.
    pub owners: Vec<(u32, u8)>,
    pub fixed: Vec<FixedHead>,
    open: Vec<OpenSide>,
    /// For each cell and k = 1, the transmissibility −aⱼₖ between the two sides other than i.
    pub transmissibilities: Vec<[f64; 3]>,
    pub fronts: FrontalPlan,
}

pub struct FixedHead {
    pub cell: usize,
    pub side: usize,
    /// Its place in [`Mesh::boundary`].
    boundary: usize,
}

/// A side on the boundary whose head is unknown.
struct OpenSide {
    edge: usize,
    boundary: usize,
    length: f64,
}

#[derive(Default)]
pub struct EdgeLoads {
    pub datum: f64,
    /// The water that enters through each unknown's edge.
    pub inflow: Vec<f64>,
    /// Each unknown's conductance to a leaky side's own head; or empty if no side leaks.
    pub leaks: Vec<f64>,
}

impl EdgeSystem {
    /// Of the `problem`, it keeps only the tensors, and which sides have a fixed head.
    pub fn new(mesh: &Mesh, problem: &FlowProblem) -> Self {
        let mut slots = vec![[0; 3]; mesh.cell_count()];
        let (mut owners, mut open, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, side) in (0..mesh.cell_count()).flat_map(|cell| (0..3).map(move |i| (cell, i))) {
            match mesh.across[cell][side].get() {
                Some((other, facing)) if other < cell => {
                    slots[cell][side] = slots[other][facing];
                    continue;
                }
                Some(_) => {}
                None => {
                    let boundary = mesh.boundary_index(cell, side);
                    if let Condition::Head(_) = problem.conditions[boundary] {
                        fixed.push(FixedHead { cell, side, boundary });
                        continue;
                    }
                    let length = mesh.triangle(cell).side_length(side);
                    open.push(OpenSide { edge: owners.len(), boundary, length });
                }
            }
            slots[cell][side] = owners.len() as u32;
            owners.push((cell as u32, side as u8));
        }
        for (slot, edge) in (owners.len() as u32..).zip(&fixed) {
            slots[edge.cell][edge.side] = slot;
        }
        let of_cell = |cell: usize| unit_transmissibilities(mesh, problem, cell);
        let transmissibilities = (0..mesh.cell_count()).map(of_cell).collect();
        let fronts = FrontalPlan::new(mesh, &slots, owners.len());
        Self { slots, owners, fixed, open, transmissibilities, fronts }
    }

    /// For each cell's own k.
    pub fn scale_transmissibilities(&self, k: &[f64], scaled: &mut [[f64; 3]]) {
        let cells = scaled.iter_mut().zip(&self.transmissibilities).zip(k);
        cells.for_each(|((own, unit), k)| *own = unit.map(|unit| k * unit));
    }
}

impl EdgeLoads {
    /// Takes one sample's values. Writes the `fixed` heads above the datum, and the `load`: the
    /// inflow, with what leaks in at the datum and a third of the source of each cell beside.
    pub fn take(
        &mut self,
        system: &EdgeSystem,
        problem: &FlowProblem,
        load: &mut [f64],
        fixed: &mut [f64],
    ) {
        self.datum = problem.datum();
        self.inflow.resize(load.len(), 0.0);
        self.leaks.clear();
        load.fill(0.0);
        for &OpenSide { edge, boundary, length } in &system.open {
            (self.inflow[edge], load[edge]) = match problem.conditions[boundary] {
                Condition::Inflow(density) => (density * length, density * length),
                Condition::Leaky { head, conductance } => {
                    self.leaks.resize(load.len(), 0.0);
                    self.leaks[edge] = conductance * length;
                    (0.0, self.leaks[edge] * (head - self.datum))
                }
                Condition::Head(_) => unreachable!("the system was planned without this head"),
            };
        }
        for (value, side) in fixed.iter_mut().zip(&system.fixed) {
            let Condition::Head(head) = problem.conditions[side.boundary] else {
                unreachable!("the system was planned with a head here")
            };
            *value = head - self.datum;
        }
        for (source, slots) in problem.sources.iter().zip(&system.slots) {
            for &slot in slots {
                if let Some(load) = load.get_mut(slot as usize) {
                    *load += source / 3.0;
                }
            }
        }
    }

    #[inline]
    pub fn leak(&self, edge: usize) -> f64 {
        self.leaks.get(edge).copied().unwrap_or(0.0)
    }
}

/// A cell's entry in [`EdgeSystem::transmissibilities`].
pub fn unit_transmissibilities(mesh: &Mesh, problem: &FlowProblem, cell: usize) -> [f64; 3] {
    let (triangle, tensor) = (mesh.triangle(cell), problem.tensor(cell));
    let normal = |side: usize| triangle.normal(side % 3);
    [0, 1, 2].map(|i| -dot(tensor.times(normal(i + 1)), normal(i + 2)) / triangle.area())
}

/// The two other sides of a cell, each with the number of the transmissibility that leads there.
#[inline(always)]
pub fn links(side: usize) -> [(usize, usize); 2] {
    let (next, last) = ((side + 1) % 3, (side + 2) % 3);
    [(next, last), (last, next)]
}
