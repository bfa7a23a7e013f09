//! One sample's equations: on each edge that is not held, the water that gathers is zero.

use super::law::Response;
use super::plan::side_terms;
use super::{Aquifer, AquiferPlan, Law, Layer, Term};
use crate::flow::{Flow, FlowProblem};
use crate::mesh::Mesh;
use std::sync::Arc;

/// The share of the potentials that rounding alone can unbalance.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

pub struct Equations {
    pub plan: Arc<AquiferPlan>,
    pub layers: Arc<[Layer]>,
    pub conductances: Vec<[f64; 3]>,
    /// Those of the aquifer, and then those of the sides.
    pub terms: Vec<EdgeTerm>,
    /// Its share of the source of each cell beside an edge.
    pub loads: Vec<f64>,
    /// The last of the terms on each edge.
    last_terms: Vec<Option<u32>>,
    gross_source: f64,
    /// A throughflow below this is a trickle through dry ground, and is measured against this.
    least_flow: f64,
    /// For steps in a pseudo-time: each edge's storage per step, over its typical conductance.
    pub storage: f64,
}

pub struct EdgeTerm {
    pub term: Term,
    pub edge: usize,
    /// Of its cell.
    pub k: f64,
    /// See [`Law::at`].
    pub is_off: bool,
    /// The one before it on this edge.
    earlier: Option<u32>,
}

/// Sums over the edges that are not held, and the water that passes through the aquifer.
pub struct Imbalance {
    pub gross: f64,
    pub net: f64,
    pub throughflow: f64,
}

/// The water that leaves a cell through each side, without its source.
#[inline(always)]
pub fn conducted(t: &[f64; 3], [a, b, c]: [f64; 3]) -> [f64; 3] {
    let (ab, bc, ca) = (t[2] * (a - b), t[0] * (b - c), t[1] * (c - a));
    [ca - ab, ab - bc, bc - ca]
}

impl Equations {
    pub fn new(plan: Arc<AquiferPlan>) -> Self {
        let (conductances, loads) =
            (plan.transmissibilities.clone(), vec![0.0; plan.is_held.len()]);
        Self {
            layers: Arc::default(),
            conductances,
            terms: vec![],
            last_terms: vec![None; loads.len()],
            loads,
            gross_source: 0.0,
            least_flow: 0.0,
            storage: 0.0,
            plan,
        }
    }

    pub fn take(&mut self, mesh: &Mesh, (problem, aquifer): (&FlowProblem, &Aquifer), k: &[f64]) {
        let edges = &self.plan.edges;
        self.layers = Arc::clone(&aquifer.layers);
        let cells = self.conductances.iter_mut().zip(&self.plan.transmissibilities).zip(k);
        cells.for_each(|((own, unit), k)| *own = [k * unit[0], k * unit[1], k * unit[2]]);
        self.terms.drain(..).for_each(|of| self.last_terms[of.edge] = None);
        for term in aquifer.terms.iter().copied().chain(side_terms(mesh, problem, aquifer)) {
            let edge = edges[term.cell][term.side] as usize;
            let earlier = self.last_terms[edge].replace(self.terms.len() as u32);
            self.terms.push(EdgeTerm { term, edge, k: k[term.cell], is_off: false, earlier });
        }
        self.least_flow = k[0] * self.layers[0].shallow.powi(2);
        self.loads.fill(0.0);
        self.gross_source = 0.0;
        for (source, edges) in problem.sources.iter().zip(edges) {
            edges.iter().for_each(|&edge| self.loads[edge as usize] += source * (1.0 / 3.0));
            self.gross_source += source.abs();
        }
        for (cell, side, share) in aquifer.further_shares() {
            self.loads[edges[cell][side] as usize] += share * problem.source(cell);
        }
    }

    #[inline]
    pub fn terms_on(&self, edge: usize) -> impl Iterator<Item = &EdgeTerm> {
        let numbered = |number: Option<u32>| Some(&self.terms[number? as usize]);
        std::iter::successors(numbered(self.last_terms[edge]), move |of| numbered(of.earlier))
    }

    /// Switches off the faded rates that have turned round by more than this water in all. Returns
    /// whether there were any.
    pub fn switch_off(&mut self, lambda: &[f64], negligible: f64) -> bool {
        let negligible = negligible / self.terms.len() as f64;
        let mut has_switched = false;
        for k in 0..self.terms.len() {
            if let Law::Shortfall { rate, .. } = self.terms[k].term.law {
                let has_turned = self.response(&self.terms[k], lambda).water - rate > negligible;
                self.terms[k].is_off |= has_turned;
                has_switched |= has_turned;
            }
        }
        has_switched
    }

    /// Where several hold one edge, the last wins.
    pub fn hold(&self, lambda: &mut [f64]) {
        for EdgeTerm { term, edge, .. } in &self.terms {
            if let Law::Held(head) = term.law {
                lambda[*edge] = head;
            }
        }
    }

    #[inline]
    pub fn response(&self, of: &EdgeTerm, lambda: &[f64]) -> Response {
        self.response_at(of, lambda[of.edge])
    }

    #[inline]
    pub fn response_at(&self, of: &EdgeTerm, head: f64) -> Response {
        of.term.law.at(head, &self.layers[of.term.cell], (of.k, of.is_off))
    }

    /// aᵢᵢ
    #[inline]
    pub fn diagonal(&self, cell: usize, side: usize) -> f64 {
        let t = &self.conductances[cell];
        t[(side + 1) % 3] + t[(side + 2) % 3]
    }

    #[inline(always)]
    pub fn on_sides(&self, cell: usize, lambda: &[f64]) -> [f64; 3] {
        let [a, b, c] = self.plan.edges[cell];
        [lambda[a as usize], lambda[b as usize], lambda[c as usize]]
    }

    #[inline(always)]
    pub fn thicknesses(&self, cell: usize, lambda: &[f64]) -> [f64; 3] {
        let ([a, b, c], layer) = (self.on_sides(cell, lambda), &self.layers[cell]);
        [layer.thickness(a), layer.thickness(b), layer.thickness(c)]
    }

    #[inline(always)]
    pub fn potentials(&self, cell: usize, lambda: &[f64]) -> [f64; 3] {
        let ([a, b, c], layer) = (self.on_sides(cell, lambda), &self.layers[cell]);
        [layer.potential(a), layer.potential(b), layer.potential(c)]
    }

    /// The water that gathers on each edge, held or not. Returns the sum of all that is supplied,
    /// whatever its sign.
    fn gather(&self, lambda: &[f64], water: &mut [f64]) -> f64 {
        water.copy_from_slice(&self.loads);
        for (cell, (edges, t)) in self.plan.edges.iter().zip(&self.conductances).enumerate() {
            let [a, b, c] = conducted(t, self.potentials(cell, lambda));
            water[edges[0] as usize] += a;
            water[edges[1] as usize] += b;
            water[edges[2] as usize] += c;
        }
        self.terms.iter().fold(self.gross_source, |gross, of| {
            let own = self.response(of, lambda).water;
            water[of.edge] += own;
            gross + if matches!(of.term.law, Law::Shortfall { .. }) { -own } else { own.abs() }
        })
    }

    /// It is zero on the held edges.
    pub fn residual(&self, lambda: &[f64], residual: &mut [f64]) -> Imbalance {
        let mut supplied = self.gather(lambda, residual);
        for of in self.terms.iter().filter(|of| matches!(of.term.law, Law::Held(_))) {
            supplied += std::mem::take(&mut residual[of.edge]).abs();
        }
        // Several running sums, so that no addition waits for the one before.
        let (mut gross, mut net) = ([0.0; 8], [0.0; 8]);
        for some in residual.chunks(8) {
            for ((gross, net), water) in gross.iter_mut().zip(&mut net).zip(some) {
                (*gross, *net) = (*gross + water.abs(), *net + water);
            }
        }
        let throughflow = (0.5 * supplied).max(self.least_flow);
        Imbalance { gross: gross.iter().sum(), net: net.iter().sum(), throughflow }
    }

    /// The gross imbalance that the heads' last digits make.
    pub fn rounding(&self, lambda: &[f64]) -> f64 {
        let of_cell = |(cell, t): (usize, &[f64; 3])| {
            let (heads, b) = (self.on_sides(cell, lambda), self.thicknesses(cell, lambda));
            let size = |i: usize| b[i] * (heads[i].abs() + self.layers[cell].bottom.abs() + b[i]);
            (t[0].abs() + t[1].abs() + t[2].abs()) * (size(0) + size(1) + size(2))
        };
        let of_term = |of: &EdgeTerm| self.response(of, lambda).conductance * lambda[of.edge].abs();
        let cells = self.conductances.iter().enumerate().map(of_cell);
        ROUNDING * cells.chain(self.terms.iter().map(of_term)).sum::<f64>()
    }

    /// The terms' conductances on each edge. A bed above the water table keeps a trace of its own,
    /// since it may be all that anchors the heads.
    pub fn grounds(&self, lambda: &[f64], grounds: &mut [f64]) {
        const TRACE: f64 = 1e-9;
        grounds.fill(0.0);
        for (cell, edges) in self.plan.edges.iter().enumerate().take_while(|_| self.storage > 0.0) {
            let stored = self.storage * self.layers[cell].typical();
            (0..3).for_each(|side| {
                grounds[edges[side] as usize] += stored * self.diagonal(cell, side)
            });
        }
        for of in &self.terms {
            let least = match of.term.law {
                Law::Bed { conductance, .. } => {
                    TRACE
                        * conductance
                            .min(of.k * self.layers[of.term.cell].thickness(lambda[of.edge]))
                }
                _ => 0.0,
            };
            grounds[of.edge] += self.response(of, lambda).conductance.max(least);
        }
    }

    /// `water` is scratch.
    pub fn recover(
        &self,
        (mesh, problem, k): (&Mesh, &FlowProblem, &[f64]),
        lambda: &[f64],
        water: &mut [f64],
        flow: &mut Flow,
    ) {
        let inside = problem.aquifer.as_ref().map_or(0, |aquifer| aquifer.terms.len());
        self.gather(lambda, water);
        flow.supplied.clear();
        flow.supplied.extend(self.terms.iter().map(|of| self.response(of, lambda).water));
        for (of, supplied) in self.terms.iter().zip(&mut flow.supplied).rev() {
            if let Law::Held(_) = of.term.law {
                *supplied = -std::mem::take(&mut water[of.edge]);
            }
        }
        flow.potentials.resize(k.len(), [0.0; 3]);
        flow.thicknesses.resize(k.len(), [0.0; 3]);
        for (cell, t) in self.conductances.iter().enumerate() {
            let (potentials, third) = (self.potentials(cell, lambda), problem.source(cell) / 3.0);
            let [a, b, c] = conducted(t, potentials);
            flow.flux[cell] = [a + third, b + third, c + third];
            flow.potentials[cell] = potentials;
            flow.thicknesses[cell] = self.thicknesses(cell, lambda);
        }
        for (cell, side, share) in problem.aquifer.iter().flat_map(Aquifer::further_shares) {
            flow.flux[cell][side] += share * problem.source(cell);
        }
        mesh.boundary.iter().for_each(|at| flow.flux[at.cell][at.side] = 0.0);
        for (number, (of, water)) in self.terms.iter().zip(&flow.supplied).enumerate() {
            let Term { cell, side, .. } = of.term;
            if number >= inside {
                flow.flux[cell][side] -= water;
            } else if mesh.across[cell][side].get().is_some() {
                flow.flux[cell][side] += water;
            }
        }
        flow.supplied.truncate(inside);
        for (cell, sides) in mesh.across.iter().enumerate() {
            for (side, across) in sides.iter().enumerate() {
                if let Some((other, facing)) = across.get().filter(|&(other, _)| other < cell) {
                    let mean = 0.5 * (flow.flux[cell][side] - flow.flux[other][facing]);
                    (flow.flux[cell][side], flow.flux[other][facing]) = (mean, -mean);
                }
            }
        }
    }
}
