//! The conforming P1 element: continuous piecewise linear functions, with one unknown a vertex.
//! Matrices come as entries, so that a sum of forms is a chain of them.

use crate::linalg::Entry;
use crate::mesh::{Mesh, Point, TriangleRule, dot};

fn element_entries(
    mesh: &Mesh,
    local: impl Fn(usize, usize, usize) -> f64 + Clone,
) -> impl Iterator<Item = Entry> + Clone {
    (0..9 * mesh.cell_count()).map(move |k| {
        let (cell, i, j) = (k / 9, k / 3 % 3, k % 3);
        (mesh.cells[cell][i] as usize, mesh.cells[cell][j] as usize, local(cell, i, j))
    })
}

/// (a∇u, ∇v), with `coefficient` taken at the centroids. On a cell ∇φᵢ = −nᵢ/2|K|, where nᵢ is the
/// normal of the opposite side and as long as it.
pub fn stiffness(
    mesh: &Mesh,
    coefficient: impl Fn(Point) -> f64 + Clone,
) -> impl Iterator<Item = Entry> + Clone {
    element_entries(mesh, move |cell, i, j| {
        let triangle = mesh.triangle(cell);
        coefficient(triangle.centroid()) * dot(triangle.normal(i), triangle.normal(j))
            / (4.0 * triangle.area())
    })
}

/// (u, v)
pub fn mass(mesh: &Mesh) -> impl Iterator<Item = Entry> + Clone {
    element_entries(mesh, |cell, i, j| mesh.triangle(cell).area() / if i == j { 6.0 } else { 12.0 })
}

/// ∫w·u·v over the boundary, where `weight` gives w by the boundary's name.
pub fn boundary_mass(mesh: &Mesh, weight: impl Fn(&str) -> f64) -> impl Iterator<Item = Entry> {
    mesh.boundary.iter().flat_map(move |side| {
        let [a, b] = [1, 2].map(|k| mesh.cells[side.cell][(side.side + k) % 3] as usize);
        let sixth = side.name.map_or(0.0, |name| weight(&mesh.boundary_names[name]))
            * mesh.triangle(side.cell).side_length(side.side)
            / 6.0;
        [(a, a, 2.0 * sixth), (a, b, sixth), (b, a, sixth), (b, b, 2.0 * sixth)]
    })
}

/// (f, v)
pub fn load(mesh: &Mesh, f: impl Fn(Point) -> f64) -> Vec<f64> {
    let (rule, mut load) = (TriangleRule::exact_to(4), vec![0.0; mesh.vertices.len()]);
    for (corners, triangle) in mesh.cells.iter().zip(mesh.triangles()) {
        for &([xi, eta], weight) in &rule.0 {
            let value = weight * triangle.area() * f(triangle.at([xi, eta]));
            for (&corner, hat) in corners.iter().zip([1.0 - xi - eta, xi, eta]) {
                load[corner as usize] += hat * value;
            }
        }
    }
    load
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{ConjugateGradients, Multigrid, Sparse};
    use crate::mesh::tests::crooked_square;
    use crate::testing::assert_order;
    use std::f64::consts::PI;

    /// The H¹ and L² errors for −div((2 − y)∇u) + u = f with u = cos πx·cos ky. The top has the
    /// Robin condition ∂u/∂n + k·tan k·u = 0, and the rest is closed.
    fn errors(mesh: &Mesh) -> [f64; 2] {
        let k = 1.2_f64;
        let u = |[x, y]: Point| (PI * x).cos() * (k * y).cos();
        let gradient = |[x, y]: Point| {
            [-PI * (PI * x).sin() * (k * y).cos(), -k * (PI * x).cos() * (k * y).sin()]
        };
        let f = |at: Point| ((2.0 - at[1]) * (PI * PI + k * k) + 1.0) * u(at) + gradient(at)[1];
        let robin = boundary_mass(mesh, |name| if name == "top" { k * k.tan() } else { 0.0 });
        let entries = stiffness(mesh, |[_, y]| 2.0 - y).chain(mass(mesh)).chain(robin);
        let mut system =
            Multigrid::new(Sparse::from_entries(mesh.vertices.len(), entries), None).unwrap();
        let (b, mut nodal) = (load(mesh, f), vec![0.0; mesh.vertices.len()]);
        ConjugateGradients::default().solve(&mut system, &b, &mut nodal, 1e-12, 100).unwrap();

        let mut squares = [0.0; 2];
        for (corners, triangle) in mesh.cells.iter().zip(mesh.triangles()) {
            let values = corners.map(|corner| nodal[corner as usize]);
            let slope = [0, 1].map(|axis| {
                (0..3).map(|i| -values[i] * triangle.normal(i)[axis]).sum::<f64>()
                    / (2.0 * triangle.area())
            });
            for &([xi, eta], weight) in &TriangleRule::exact_to(6).0 {
                let (at, weight) = (triangle.at([xi, eta]), weight * triangle.area());
                let miss = crate::mesh::difference(slope, gradient(at));
                let value = values[0] * (1.0 - xi - eta) + values[1] * xi + values[2] * eta;
                squares[0] += weight * dot(miss, miss);
                squares[1] += weight * (value - u(at)).powi(2);
            }
        }
        squares.map(f64::sqrt)
    }

    #[test]
    fn p1_has_order_1_in_h1_and_2_in_l2() {
        let errors = [2, 3, 4].map(|level| errors(&crooked_square().on_level(level)));
        assert_order("P1 in H¹", errors.map(|error| error[0]), 0.95..=1.05, 0.1);
        assert_order("P1 in L²", errors.map(|error| error[1]), 1.9..=2.1, 1e-3);
    }
}
