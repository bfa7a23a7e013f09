//! Lions's non-overlapping decomposition, with a truncated Neumann series for the local solves.
//!
//! Subdomain d solves (A + δK)·u = b + g, where A holds the Robin term λ(u, v) on its interfaces
//! and g is its neighbours' data. It then hands each neighbour 2λu − g. The series
//!
//! (A + δK)⁻¹ ≈ Σₚ (−δ)ᵖ·(A⁻¹K)ᵖ·A⁻¹, for p < P,
//!
//! has matrices that no sample changes. So A is factorised once, and their values on the interfaces
//! are stored. A sample only sums them and multiplies.

use super::subdomains::{Subdomain, Subdomains};
use crate::error::Result;
use crate::linalg::{Banded, combine, dot, gather};

/// One vertex of one interface, seen from one side. A cross point has a link for each interface,
/// which makes the limit the conforming solution.
#[derive(Clone, Copy)]
struct Link {
    /// The vertex's place in its subdomain.
    place: usize,
    /// λ times the vertex's share of the interface.
    weight: f64,
    /// The subdomain on the other side, and its number for the link.
    neighbour: usize,
    facing: usize,
}

struct LocalSolver {
    links: Vec<Link>,
    factor: Banded,
    load: Vec<f64>,
    /// For each p, the values at the links (rows) for a unit g at each link and for b (columns).
    series: Vec<Vec<f64>>,
}

pub struct Lions {
    pub subdomains: Subdomains,
    solvers: Vec<LocalSolver>,
}

pub struct Iterate {
    /// The mean of the subdomains' values at each vertex.
    pub u: Vec<f64>,
    /// What the truncation leaves of each subdomain's equations.
    pub truncation: Vec<Vec<f64>>,
}

impl Lions {
    /// Prepares `terms` terms for the right-hand side that `load` picks.
    pub fn new(
        subdomains: Subdomains,
        load: fn(&Subdomain) -> &Vec<f64>,
        terms: usize,
    ) -> Result<Self> {
        let solvers = subdomains.parts.iter().zip(links(&subdomains));
        let solvers = solvers.map(|(part, links)| LocalSolver::new(part, links, load(part), terms));
        Ok(Self { solvers: solvers.collect::<Result<_>>()?, subdomains })
    }

    /// At most `iterations` sweeps from g = 0; fewer if the interface values change by less than
    /// `tolerance` of their size.
    pub fn solve(&self, deltas: &[f64], iterations: usize, tolerance: f64) -> Iterate {
        let responses: Vec<Vec<f64>> = self
            .solvers
            .iter()
            .zip(deltas)
            .map(|(solver, &delta)| solver.response(delta))
            .collect();
        let zeros = || self.solvers.iter().map(|solver| vec![0.0; solver.links.len()]);
        let mut traces: Vec<Vec<f64>> = zeros().collect();
        // The last entry is the load's factor.
        let mut data: Vec<Vec<f64>> = zeros().map(|g| [g, vec![1.0]].concat()).collect();
        // The black subdomains of a chessboard go first, and the white ones use their new data.
        let (side, mut order) = (self.subdomains.side, Vec::from_iter(0..self.solvers.len()));
        order.sort_by_key(|d| (d % side + d / side) % 2);
        for _ in 0..iterations {
            let (mut change, mut size) = (0.0, 0.0);
            for &d in &order {
                let rows = responses[d].chunks(data[d].len());
                for (k, (link, row)) in self.solvers[d].links.iter().zip(rows).enumerate() {
                    let trace = dot(row, &data[d]);
                    data[link.neighbour][link.facing] = 2.0 * link.weight * trace - data[d][k];
                    change += (trace - std::mem::replace(&mut traces[d][k], trace)).powi(2);
                    size += trace * trace;
                }
            }
            if change < tolerance * tolerance * size {
                break;
            }
        }
        self.fill_in(deltas, &data)
    }

    fn fill_in(&self, deltas: &[f64], data: &[Vec<f64>]) -> Iterate {
        let count = self.subdomains.width().pow(2);
        let (mut u, mut owners, mut truncation) = (vec![0.0; count], vec![0.0; count], Vec::new());
        for (d, (solver, part)) in self.solvers.iter().zip(&self.subdomains.parts).enumerate() {
            let mut rest = solver.load.clone();
            solver.links.iter().zip(&data[d]).for_each(|(link, g)| rest[link.place] += g);
            for _ in &solver.series {
                solver.factor.solve(&mut rest);
                part.vertices.iter().zip(&rest).for_each(|(&vertex, term)| u[vertex] += term);
                rest = part.unit.product(&rest);
                rest.iter_mut().for_each(|value| *value *= -deltas[d]);
            }
            part.vertices.iter().for_each(|&vertex| owners[vertex] += 1.0);
            truncation.push(rest);
        }
        u.iter_mut().zip(owners).for_each(|(u, owners)| *u /= f64::max(owners, 1.0));
        Iterate { u, truncation }
    }
}

impl LocalSolver {
    fn new(part: &Subdomain, links: Vec<Link>, load: &[f64], terms: usize) -> Result<Self> {
        let robin = links.iter().map(|link| (link.place, link.place, link.weight));
        let factor = Banded::new(load.len(), part.base.entries().chain(robin))?;
        let (places, columns): (Vec<usize>, _) =
            (links.iter().map(|link| link.place).collect(), links.len() + 1);
        let mut series = vec![vec![0.0; links.len() * columns]; terms];
        for column in 0..columns {
            let unit = |&place| (0..load.len()).map(|k| f64::from(k == place)).collect();
            let mut term: Vec<f64> = places.get(column).map_or(load.into(), unit);
            for matrix in &mut series {
                factor.solve(&mut term);
                let entries = matrix.iter_mut().skip(column).step_by(columns);
                entries.zip(gather(&term, &places)).for_each(|(entry, value)| *entry = value);
                term = part.unit.product(&term);
            }
        }
        Ok(Self { links, factor, load: load.into(), series })
    }

    /// The sum of the series, by Horner's rule.
    fn response(&self, delta: f64) -> Vec<f64> {
        let mut sum = vec![0.0; self.series[0].len()];
        self.series.iter().rev().for_each(|matrix| combine(-delta, &mut sum, 1.0, matrix));
        sum
    }
}

/// Each subdomain's links. λ ∝ h^(−½) balances the damping of the smoothest and the roughest error.
fn links(subdomains: &Subdomains) -> Vec<Vec<Link>> {
    let Subdomains { parts, side, cells } = subdomains;
    let (width, squares) = (subdomains.width(), (side * cells) as f64);
    let (lambda, mut links) = (2.0 * squares.sqrt(), vec![Vec::new(); parts.len()]);
    for (d, axis) in (0..parts.len()).flat_map(|d| [(d, 0), (d, 1)]) {
        let corner = [d % side, d / side];
        if corner[axis] + 1 == *side {
            continue;
        }
        let pair = [d, d + [1, *side][axis]];
        for step in 0..=*cells {
            let [i, j] = [0, 1].map(|k| corner[k] * cells + if k == axis { *cells } else { step });
            let [Ok(here), Ok(there)] =
                pair.map(|d| parts[d].vertices.binary_search(&(j * width + i)))
            else {
                continue;
            };
            let weight = lambda / squares * if step % cells == 0 { 0.5 } else { 1.0 };
            let numbers = pair.map(|d| links[d].len());
            links[d].push(Link { place: here, weight, neighbour: pair[1], facing: numbers[1] });
            links[pair[1]].push(Link { place: there, weight, neighbour: d, facing: numbers[0] });
        }
    }
    links
}
