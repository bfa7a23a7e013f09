//! What the threads share of an aquifer on one mesh.

use super::condensed::CondensedPlan;
use super::jacobian::DirectPlan;
use super::{Aquifer, Law, Term};
use crate::flow::edges::unit_transmissibilities;
use crate::flow::{Condition, FlowProblem, five_point_grid};
use crate::mesh::Mesh;
use std::sync::{Arc, OnceLock};

/// It serves every problem with the same tensors, and fixed heads on the same edges.
pub struct AquiferPlan {
    /// The edge on each side of each cell.
    pub(super) edges: Vec<[u32; 3]>,
    pub(super) is_held: Vec<bool>,
    /// 4·cell + side for both sides of each edge. On the boundary the two are the same.
    sides: Vec<[u32; 2]>,
    /// Whether each cell is held all round.
    pub(super) is_drowned: Arc<[bool]>,
    /// As an [`EdgeSystem`](crate::flow::edges::EdgeSystem)'s, but zero in such a cell: what flows
    /// from one fixed head straight to the next is not the aquifer's water.
    pub(super) transmissibilities: Vec<[f64; 3]>,
    pub(super) condensed: Option<CondensedPlan>,
    direct: OnceLock<DirectPlan>,
    /// The multipliers from which every solve starts.
    pub(super) start: OnceLock<Vec<f64>>,
}

impl AquiferPlan {
    pub fn new(mesh: &Mesh, problem: &FlowProblem, aquifer: &Aquifer) -> Self {
        let (edges, count) = mesh.edges();
        let mut is_held = vec![false; count];
        for term in aquifer.terms.iter().copied().chain(side_terms(mesh, problem, aquifer)) {
            is_held[edges[term.cell][term.side] as usize] |= matches!(term.law, Law::Held(_));
        }
        let mut sides = vec![[0; 2]; count];
        for (cell, side) in (0..edges.len()).flat_map(|cell| (0..3).map(move |side| (cell, side))) {
            let both = [(cell, side), mesh.across[cell][side].get().unwrap_or((cell, side))];
            sides[edges[cell][side] as usize] = both.map(|(cell, side)| (4 * cell + side) as u32);
        }
        let all_held = |edges: &[u32; 3]| edges.iter().all(|&edge| is_held[edge as usize]);
        let is_drowned: Arc<[bool]> = edges.iter().map(all_held).collect();
        let of_cell = |(cell, &is_drowned): (usize, &bool)| {
            if is_drowned { [0.0; 3] } else { unit_transmissibilities(mesh, problem, cell) }
        };
        let transmissibilities = is_drowned.iter().enumerate().map(of_cell).collect();
        let condensed = five_point_grid(mesh, problem.anisotropy)
            .map(|grid| CondensedPlan::new(mesh, &grid, problem, (&edges, &is_held)));
        let (direct, start) = Default::default();
        Self { edges, is_held, sides, is_drowned, transmissibilities, condensed, direct, start }
    }

    /// The one or two cells that an edge lies on, each with its side.
    #[inline]
    pub(super) fn beside(&self, edge: usize) -> impl Iterator<Item = (usize, usize)> {
        let [first, second] = self.sides[edge].map(|side| side as usize);
        [first, second]
            .into_iter()
            .take(1 + usize::from(first != second))
            .map(|of| (of / 4, of % 4))
    }

    pub(super) fn direct(&self, mesh: &Mesh) -> &DirectPlan {
        self.direct.get_or_init(|| DirectPlan::new(mesh, &self.edges))
    }
}

/// The conditions on the sides that are not closed. An outflow from a water table fades as a
/// well's rate does.
pub fn side_terms<'a>(
    mesh: &'a Mesh,
    problem: &'a FlowProblem,
    aquifer: &'a Aquifer,
) -> impl Iterator<Item = Term> {
    let sides = mesh.boundary.iter().zip(&problem.conditions);
    sides.filter(|(_, condition)| **condition != Condition::Inflow(0.0)).flat_map(
        |(at, condition)| {
            let length = mesh.triangle(at.cell).side_length(at.side);
            let law = match *condition {
                Condition::Head(head) => Law::Held(head),
                Condition::Inflow(density) => Law::Given(density * length),
                Condition::Leaky { head, conductance } => {
                    Law::Bed { conductance: conductance * length, head, floor: f64::NEG_INFINITY }
                }
            };
            let shortfall = match law {
                Law::Given(water @ ..0.0) if !aquifer.layers[at.cell].is_confined() => {
                    Some(Law::Shortfall { rate: -water, cone: 0.0 })
                }
                _ => None,
            };
            let laws = [law.above(aquifer.datum)].into_iter().chain(shortfall);
            laws.map(|law| Term { cell: at.cell, side: at.side, law, outlet: at.name })
        },
    )
}
