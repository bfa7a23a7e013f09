//! The problem's P1 matrices and loads, subdomain by subdomain.

use super::problem::Problem;
use crate::error::Result;
use crate::linalg::{Banded, Sparse, dot, gather, scatter};
use crate::mesh::{Bounds, Grid, Mesh};
use crate::studies::p1;

/// One subdomain, on those of its vertices that are inside the unit square.
pub struct Subdomain {
    /// Their numbers in the whole mesh, in rising order.
    pub vertices: Vec<usize>,
    /// (a∇u, ∇v), and (∇u, ∇v), which δ multiplies.
    pub base: Sparse,
    pub unit: Sparse,
    /// (f, v), and (ψ, v) for the quantity (ψ, u).
    pub source: Vec<f64>,
    pub observer: Vec<f64>,
}

/// Functions on the whole mesh hold a value for every vertex, row by row.
pub struct Subdomains {
    pub parts: Vec<Subdomain>,
    /// Subdomains along a side of the unit square, and squares along a side of a subdomain.
    pub side: usize,
    pub cells: usize,
}

impl Subdomains {
    pub fn new(problem: &Problem, cells: usize) -> Self {
        let (side, n) = (problem.side, problem.side * cells);
        let part = |number: usize| {
            let corner = [number % side, number / side];
            let [min, max] = [0, 1].map(|end| corner.map(|k| (k + end) as f64 / side as f64));
            let mesh = Mesh::rectangle(Grid { bounds: Bounds { min, max }, shape: [cells; 2] });
            let place = |k: usize| {
                [0, 1].map(|axis| corner[axis] * cells + [k % (cells + 1), k / (cells + 1)][axis])
            };
            let count = mesh.vertices.len();
            let free: Vec<usize> =
                (0..count).filter(|&k| place(k).iter().all(|at| (1..n).contains(at))).collect();
            let stiffness = |coefficient: &dyn Fn([f64; 2]) -> f64| {
                // The diagonals of right triangles couple nothing.
                let entries = p1::stiffness(&mesh, coefficient).filter(|entry| entry.2 != 0.0);
                Sparse::from_entries(count, entries).submatrix(&free, &free)
            };
            let weight =
                if number == problem.observed_subdomain() { (side * side) as f64 } else { 0.0 };
            Subdomain {
                vertices: free.iter().map(|&k| place(k)[1] * (n + 1) + place(k)[0]).collect(),
                base: stiffness(&|at| problem.coefficient(at)),
                unit: stiffness(&|_| 1.0),
                source: gather(&p1::load(&mesh, |at| problem.source(at)), &free),
                observer: gather(&p1::load(&mesh, |_| weight), &free),
            }
        };
        Self { parts: (0..side * side).map(part).collect(), side, cells }
    }

    /// Vertices along a side of the unit square.
    pub fn width(&self) -> usize {
        self.side * self.cells + 1
    }

    /// (ψ, u)
    pub fn quantity(&self, u: &[f64]) -> f64 {
        self.parts.iter().map(|part| dot(&part.observer, &gather(u, &part.vertices))).sum()
    }

    /// (f, φ) − ((a + δ)∇u, ∇φ)
    pub fn residual(&self, deltas: &[f64], u: &[f64], phi: &[f64]) -> f64 {
        let on_part = |(part, delta): (&Subdomain, &f64)| {
            let [u, phi] = [u, phi].map(|whole| gather(whole, &part.vertices));
            dot(&phi, &part.source)
                - dot(&phi, &part.base.product(&u))
                - delta * dot(&phi, &part.unit.product(&u))
        };
        self.parts.iter().zip(deltas).map(on_part).sum()
    }

    /// The plain way: one factorisation of the whole matrix for each sample.
    pub fn solve_directly(&self, deltas: &[f64]) -> Result<Vec<f64>> {
        let (width, inner) = (self.width(), self.width() - 2);
        let free: Vec<usize> =
            (0..inner * inner).map(|k| (k / inner + 1) * width + k % inner + 1).collect();
        let mut unknown = vec![0; width * width];
        free.iter().enumerate().for_each(|(k, &vertex)| unknown[vertex] = k);
        let (mut x, mut entries) = (vec![0.0; free.len()], Vec::new());
        for (part, delta) in self.parts.iter().zip(deltas) {
            let number = |k: usize| unknown[part.vertices[k]];
            part.source.iter().enumerate().for_each(|(k, value)| x[number(k)] += value);
            let both = part
                .base
                .entries()
                .chain(part.unit.entries().map(|(i, j, value)| (i, j, delta * value)));
            both.filter(|(i, j, _)| j <= i)
                .for_each(|(i, j, value)| entries.push((number(i), number(j), value)));
        }
        Banded::new(x.len(), entries.iter().copied())?.solve(&mut x);
        Ok(scatter(&x, &free, width * width))
    }
}
