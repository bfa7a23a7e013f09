//! Lagrange polynomials on the reference triangle, with equally spaced nodes.

use crate::mesh::{Point, TriangleRule};
use nalgebra::DMatrix;

#[derive(Clone)]
pub struct Basis {
    pub degree: usize,
    /// Each node's barycentric coordinates, times the degree.
    pub nodes: Vec<[usize; 3]>,
    /// The mean of each function over the cell.
    pub means: Vec<f64>,
    /// M⁻¹, where Mₐᵦ is the mean of ψₐ·ψᵦ.
    pub inverse_mass: DMatrix<f64>,
}

impl Basis {
    pub fn new(degree: usize) -> Self {
        let nodes =
            (0..=degree).flat_map(|c| (0..=degree - c).map(move |b| [degree - b - c, b, c]));
        let mut basis = Self {
            degree,
            nodes: nodes.collect(),
            means: Vec::new(),
            inverse_mass: DMatrix::zeros(0, 0),
        };
        let rule = TriangleRule::exact_to(2 * degree).0;
        let mean = |f: &dyn Fn(Point) -> f64| rule.iter().map(|&(at, w)| w * f(at)).sum::<f64>();
        let n = basis.len();
        let means = (0..n).map(|a| mean(&|at| basis.value(a, at))).collect();
        let mass =
            DMatrix::from_fn(n, n, |a, b| mean(&|at| basis.value(a, at) * basis.value(b, at)));
        (basis.means, basis.inverse_mass) = (means, inverse_of_mass(mass));
        basis
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The mean over the cell of the polynomial with these nodal values.
    #[inline]
    pub fn mean(&self, nodal: &[f64]) -> f64 {
        nodal.iter().zip(&self.means).map(|(value, mean)| value * mean).sum()
    }

    /// ψₐ at reference coordinates.
    pub fn value(&self, a: usize, at: Point) -> f64 {
        self.factors(a, at).iter().map(|factor| factor.0).product()
    }

    /// (x − xᵢ)·∇ψₐ for corner i. This is the same on every triangle.
    pub fn radial_derivative(&self, a: usize, corner: usize, at: Point) -> f64 {
        let (f, lambda) = (self.factors(a, at), barycentric(at));
        let partial = |k: usize| f[k].1 * f[(k + 1) % 3].0 * f[(k + 2) % 3].0;
        (0..3).map(|k| partial(k) * (lambda[k] - f64::from(k == corner))).sum()
    }

    /// The nodes on a side, from its start to its end. Their values fix the trace there.
    pub fn side_nodes(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..=self.degree).filter_map(move |along| {
            self.nodes.iter().position(|node| node[side] == 0 && node[(side + 2) % 3] == along)
        })
    }

    /// The reference coordinates of the point that is a share `t` along a side.
    pub fn on_side(side: usize, t: f64) -> Point {
        [[1.0 - t, t], [0.0, 1.0 - t], [t, 0.0]][side]
    }

    /// ψₐ is a product of one polynomial in each barycentric coordinate: their values and slopes.
    fn factors(&self, a: usize, at: Point) -> [(f64, f64); 3] {
        let (p, lambda) = (self.degree as f64, barycentric(at));
        [0, 1, 2].map(|k| {
            (0..self.nodes[a][k]).map(|m| m as f64).fold((1.0, 0.0), |(value, slope), m| {
                let factor = (p * lambda[k] - m) / (m + 1.0);
                (value * factor, slope * factor + value * p / (m + 1.0))
            })
        })
    }
}

pub fn barycentric([xi, eta]: Point) -> [f64; 3] {
    [1.0 - xi - eta, xi, eta]
}

pub fn inverse_of_mass(mass: DMatrix<f64>) -> DMatrix<f64> {
    mass.cholesky().expect("a mass matrix is positive definite").inverse()
}
