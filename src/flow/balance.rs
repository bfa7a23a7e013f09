//! When a solve is good enough.
//!
//! A small relative residual is not enough. Behind a clay wall the flow can be 10⁻⁸ of the load,
//! and then the residual is all of it. But water that a cell gains or loses by error can change no
//! flux by more than itself, so the cells' imbalances bound the error of every flux. They are set
//! against the smallest flow that matters.

use super::{Flow, FlowProblem};
use crate::mesh::Mesh;

/// The share of a flow that may go missing. It is tightened or loosened with the solver's
/// tolerance, once that is too far from it.
const NET_SHARE: f64 = 1e-6;
const NET_SHARE_PER_TOLERANCE: [f64; 2] = [1e2, 1e4];
/// Imbalances of either sign mostly cancel within a few cells, so their sizes may sum to more.
const GROSS_PER_NET: f64 = 1e3;
/// The share of the cells' fluxes that rounding alone can unbalance.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What must be right beside the total flow through the domain.
#[derive(Clone, Default)]
pub struct Demands {
    /// The discharges through these boundaries.
    pub boundaries: Vec<usize>,
    /// The heads, even in the tightest soil.
    pub heads: bool,
    /// A flow as small as this, such as the one that just flushes the pores by the end time.
    pub least_flow: Option<f64>,
}

pub struct Balance {
    /// The larger of the net imbalance, and the gross one on the same scale.
    error: f64,
    /// The share of a flow that `error` may be.
    share: f64,
    throughflow: f64,
}

impl Balance {
    pub fn of(flow: &Flow, mesh: &Mesh, problem: &FlowProblem) -> Self {
        let (mut net, mut gross, mut fluxes) = (0.0, 0.0, 0.0);
        for (cell, [a, b, c]) in flow.flux.iter().enumerate() {
            let imbalance = a + b + c - problem.source(cell);
            (net, gross) = (net + imbalance, gross + imbalance.abs());
            fluxes += a.abs() + b.abs();
        }
        let sides = mesh.boundary.iter().map(|side| &flow.flux[side.cell][side.side]);
        let error =
            if gross <= ROUNDING * fluxes { 0.0 } else { net.abs().max(gross / GROSS_PER_NET) };
        let [least, most] = NET_SHARE_PER_TOLERANCE.map(|ratio| ratio * problem.tolerance);
        Self {
            error: if fluxes.is_finite() { error } else { f64::INFINITY },
            share: NET_SHARE.clamp(least, most),
            throughflow: 0.5 * sides.chain(&problem.sources).map(|water| water.abs()).sum::<f64>(),
        }
    }

    /// The factor by which the imbalances must still shrink; `None` if they are small enough.
    pub fn shortfall(
        &self,
        flow: &Flow,
        mesh: &Mesh,
        problem: &FlowProblem,
        k: &[f64],
    ) -> Option<f64> {
        let demands = &problem.demands;
        let through = |&name: &usize| {
            let sides = mesh.boundary.iter().filter(|side| side.name == Some(name));
            sides.map(|side| flow.flux[side.cell][side.side].abs()).sum::<f64>()
        };
        let flows = (demands.boundaries.iter().map(through))
            .chain(demands.least_flow)
            .chain(demands.heads.then(|| flow_in_tightest_soil(flow, problem, k)));
        // A closed boundary has no flow to get wrong.
        let least = flows.filter(|&water| water > 0.0).fold(self.throughflow, f64::min);
        (self.error > self.share * least).then(|| self.share * least / self.error)
    }

    /// The least that can be asked: that the total flow is right to a part in a thousand.
    pub fn is_usable(&self) -> bool {
        self.error.is_finite() && self.error <= self.share.max(1e-3) * self.throughflow
    }
}

/// The flow that the whole range of heads would drive through a square of the tightest soil.
fn flow_in_tightest_soil(flow: &Flow, problem: &FlowProblem, k: &[f64]) -> f64 {
    let (mut lowest, mut highest, mut tightest) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
    for (cell, &head) in flow.mean_multiplier.iter().enumerate() {
        (lowest, highest) = (lowest.min(head), highest.max(head));
        tightest = tightest.min(k[cell] * problem.tensor(cell).least_eigenvalue());
    }
    tightest * (highest - lowest)
}
