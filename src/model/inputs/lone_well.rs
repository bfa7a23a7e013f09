//! One well in uniform soil, with Thiem's head on the whole boundary. It shows what the mesh misses
//! of a well's cone.

use crate::error::Result;
use crate::flow::{Condition, Demands, Flow, FlowPlan, FlowProblem, Tensor};
use crate::mesh::{Mesh, Point, difference, dot};
use crate::problem::{Permeability, Well};
use std::f64::consts::TAU;

pub struct LoneWell<'a> {
    pub thiem: Thiem<'a>,
    pub cells: Vec<(usize, f64)>,
    problem: FlowProblem,
    k: Vec<f64>,
    flow: Flow,
}

impl<'a> LoneWell<'a> {
    pub fn solve(well: &'a Well, mesh: &Mesh, soil: &Permeability) -> Result<Self> {
        let anisotropy = soil.tensor_in(mesh, mesh.nearest_cell(well.at));
        let strength = -well.rate / (TAU * anisotropy.determinant().sqrt());
        let thiem = Thiem { well, resistivity: anisotropy.inverse(), strength };
        let midpoints =
            mesh.boundary.iter().map(|side| mesh.triangle(side.cell).midpoint(side.side));
        let mut problem = FlowProblem {
            conditions: midpoints.map(|point| Condition::Head(thiem.at(point))).collect(),
            sources: vec![0.0; mesh.cell_count()],
            anisotropy,
            tensors: Default::default(),
            tolerance: 1e-10,
            demands: Demands::default(),
            aquifer: None,
        };
        let cells = mesh.shares_around(well.at);
        cells.iter().for_each(|&(cell, share)| problem.sources[cell] = share * well.rate);
        let (mut solver, k) =
            (FlowPlan::new(mesh, &problem).solver(mesh, &problem), vec![1.0; mesh.cell_count()]);
        solver.solve(mesh, &problem, &k)?;
        Ok(Self { thiem, cells, problem, k, flow: solver.flow })
    }

    pub fn head(&self, mesh: &Mesh, cell: usize, at: Point) -> f64 {
        self.flow.head(mesh, &self.problem, &self.k, cell, at)
    }

    /// By how much the multipliers of its cells miss the head at this `radius`.
    pub fn depth_of_cone(&self, mesh: &Mesh, radius: f64) -> f64 {
        let on_sides = |&(cell, share): &(usize, f64)| {
            let head = self.head(mesh, cell, mesh.triangle(cell).centroid());
            share * (head - self.problem.mound(mesh, cell))
        };
        self.cells.iter().map(on_sides).sum::<f64>() - self.thiem.on_rim(radius)
    }
}

pub struct Thiem<'a> {
    pub well: &'a Well,
    resistivity: Tensor,
    strength: f64,
}

impl Thiem<'_> {
    pub fn at(&self, point: Point) -> f64 {
        let arm = difference(point, self.well.at);
        self.strength * 0.5 * libm::log(dot(arm, self.resistivity.times(arm)))
    }

    /// In the soil's metric the rim is an ellipse, which acts as a circle of its mean half axis.
    pub fn on_rim(&self, radius: f64) -> f64 {
        let trace = self.resistivity.0[0][0] + self.resistivity.0[1][1];
        let axes = (trace + 2.0 * self.resistivity.determinant().sqrt()).sqrt();
        self.strength * libm::log(0.5 * radius * axes)
    }
}
