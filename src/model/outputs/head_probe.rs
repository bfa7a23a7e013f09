//! The head at a point, also where a well's cone is narrower than a cell.
//!
//! Near a well the head is −Q·ln r / 2πk plus a smooth rest. The mesh gets the rest right, and
//! misses the logarithm by an amount that depends on the cells alone. That defect is measured once,
//! in uniform soil, and added to each realisation with the k at the well. It is Peaceman's well
//! model, for any mesh and any place of the well in its cell.

use crate::error::Result;
use crate::flow::{Condition, Demands, Flow, FlowPlan, FlowProblem, Tensor};
use crate::mesh::{Mesh, Point, difference, dot};
use crate::problem::Well;
use std::f64::consts::TAU;

/// Each defect costs a flow solve, so only the nearest wells get one.
pub const CORRECTED_WELLS: usize = 4;
/// The defect is the cells' own only if the boundary is so many of them away.
pub const CLEAR_CELLS: f64 = 2.0;
/// For the mean over a well's rim.
const RIM_POINTS: usize = 16;

pub struct HeadProbe {
    at: Point,
    /// The head is the mean over these, each with the cells that meet there.
    points: Vec<(Point, Vec<usize>)>,
    /// The cells of each corrected well, and its defect for k = 1.
    defects: Vec<(Vec<usize>, f64)>,
}

/// The wells that pump, from the nearest to the farthest, each with its number.
pub fn wells_by_distance(wells: &[Well], at: Point) -> Vec<(usize, &Well)> {
    let mut wells: Vec<_> = wells.iter().enumerate().filter(|(_, well)| well.rate != 0.0).collect();
    wells.sort_by(|(_, a), (_, b)| a.distance_to(at).total_cmp(&b.distance_to(at)));
    wells
}

impl HeadProbe {
    /// Within a well's radius the head is the mean over its rim.
    pub fn new(at: Point, wells: &[Well], mesh: &Mesh, anisotropy: Tensor) -> Result<Self> {
        let rim = |well: &Well| {
            let radius = well.radius_around(at)?;
            let angles = (0..RIM_POINTS).map(|k| TAU * (k as f64 + 0.5) / RIM_POINTS as f64);
            Some(
                angles
                    .map(|a| [well.at[0] + radius * a.cos(), well.at[1] + radius * a.sin()])
                    .collect(),
            )
        };
        let points: Vec<Point> = wells.iter().find_map(rim).unwrap_or(vec![at]);
        let points = points.into_iter().map(|point| (point, mesh.cells_at(point))).collect();
        let mut probe = Self { at, points, defects: Vec::new() };
        for (_, well) in wells_by_distance(wells, at).into_iter().take(CORRECTED_WELLS) {
            let is_clear =
                mesh.distance_to_boundary(well.at) >= CLEAR_CELLS * mesh.cell_size_at(well.at);
            if is_clear && well.distance_to(at) > 0.0 {
                let cells = mesh.cells_at(well.at);
                let defect = probe.defect(well, &cells, mesh, anisotropy)?;
                probe.defects.push((cells, defect));
            }
        }
        Ok(probe)
    }

    pub fn measure(&self, flow: &Flow, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> f64 {
        let cones =
            self.defects.iter().map(|(cells, defect)| defect / mean(cells, |&cell| k[cell]));
        self.on_mesh(flow, mesh, problem, k) + cones.sum::<f64>()
    }

    fn on_mesh(&self, flow: &Flow, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> f64 {
        mean(&self.points, |(at, cells)| {
            mean(cells, |&cell| flow.head(mesh, problem, k, cell, *at))
        })
    }

    /// Thiem's head less the mesh's, for this well alone with Thiem's head on the whole boundary.
    fn defect(&self, well: &Well, cells: &[usize], mesh: &Mesh, anisotropy: Tensor) -> Result<f64> {
        let (resistivity, strength) =
            (anisotropy.inverse(), -well.rate / (TAU * anisotropy.determinant().sqrt()));
        let thiem = |point: Point| {
            let arm = difference(point, well.at);
            strength * 0.5 * libm::log(dot(arm, resistivity.times(arm)))
        };
        let exact = match well.radius_around(self.at) {
            // In the soil's metric the rim is an ellipse, which acts as a circle of its mean half
            // axis.
            Some(radius) => {
                let trace = resistivity.0[0][0] + resistivity.0[1][1];
                strength
                    * libm::log(
                        0.5 * radius * (trace + 2.0 * resistivity.determinant().sqrt()).sqrt(),
                    )
            }
            None => mean(&self.points, |&(at, _)| thiem(at)),
        };
        let midpoints =
            mesh.boundary.iter().map(|side| mesh.triangle(side.cell).midpoint(side.side));
        let mut problem = FlowProblem {
            conditions: midpoints.map(|point| Condition::Head(thiem(point))).collect(),
            sources: vec![0.0; mesh.cell_count()],
            anisotropy,
            tensors: Default::default(),
            tolerance: 1e-10,
            demands: Demands::default(),
        };
        cells.iter().for_each(|&cell| problem.sources[cell] = well.rate / cells.len() as f64);
        let (mut solver, k) =
            (FlowPlan::new(mesh, &problem).solver(mesh, &problem), vec![1.0; mesh.cell_count()]);
        solver.solve(mesh, &problem, &k)?;
        Ok(exact - self.on_mesh(&solver.flow, mesh, &problem, &k))
    }
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}

#[cfg(test)]
mod tests {
    use crate::model::tests::{model, square_mesh};
    use crate::testing::assert_order;
    use serde_json::json;
    use std::f64::consts::TAU;

    /// The head at a small distance from a unit sink at (x, y) in a rectangle held at 0, from the
    /// sine series of its Green's function with the logarithm summed in closed form.
    fn exact_head([x, y]: [f64; 2], [width, height]: [f64; 2], distance: f64) -> f64 {
        let wave = std::f64::consts::PI / width;
        let rest = (1..200).map(f64::from).map(|n| {
            let decay = |length: f64| 1.0 - (-2.0 * n * wave * length).exp();
            2.0 * (n * wave * x).sin().powi(2) / n
                * (decay(y) * decay(height - y) / decay(height) - 1.0)
        });
        -((2.0 * (wave * x).sin() / (wave * distance)).ln() + rest.sum::<f64>()) / TAU
    }

    #[test]
    fn the_head_in_and_beside_a_well_converges_with_order_two() {
        let sides = json!({
            "left": {"head": 0},
            "right": {"head": 0},
            "top": {"head": 0},
            "bottom": {"head": 0}
        });
        for (domain, [x, y], offset, stretch) in [
            (json!({}), [0.5, 0.5], 0.0, 1.0),
            (json!({}), [0.375, 0.5], 2e-5, 1.0),
            (square_mesh(), [0.5, 0.375], 0.0, 2.0),
        ] {
            let model = model(json!({
                "domain": domain,
                "permeability": {
                    "kind": "constant",
                    "value": 3,
                    "anisotropy": [[1, 0], [0, stretch * stretch]]
                },
                "flow": {
                    "boundary": sides,
                    "wells": [{"at": [x, y], "rate": -2, "radius": 1e-5}],
                    "tolerance": 1e-12
                },
                "quantity": {"kind": "head", "at": [x, y + offset]}
            }));
            // Squeezing y makes the soil isotropic, and the rim an ellipse.
            let distance = if offset > 0.0 { offset } else { 0.5e-5 * (1.0 + 1.0 / stretch) };
            let exact = 2.0 / (3.0 * stretch)
                * exact_head([x, y / stretch], [1.0, 1.0 / stretch], distance);
            let errors =
                [5, 6, 7].map(|level| (model.solve(level, 0).unwrap().quantity - exact).abs());
            assert_order("the head at a well", errors, 1.7..=2.3, 1e-5);
        }
    }
}
