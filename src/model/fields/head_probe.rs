//! The head at a point, also where a well's cone is narrower than a cell.
//!
//! Near a well the head is −Q·ln r / 2πk plus a smooth rest. The mesh gets the rest right, and
//! misses the logarithm by an amount that depends on the cells alone. That defect is measured once,
//! in uniform soil, and added to each realisation with the k at the well. It is Peaceman's well
//! model, for any mesh and any place of the well in its cell.

use super::solved::Fields;
use crate::error::Result;
use crate::flow::{Condition, Demands, Flow, FlowPlan, FlowProblem, Functional, Tensor};
use crate::mesh::{Mesh, Point, difference, dot};
use crate::problem::{Problem, Well};
use std::f64::consts::TAU;

/// A point is clear of a wall or a boundary that is so many cells away.
pub const CLEAR_CELLS: f64 = 2.0;
/// Each well's defects cost a flow solve, so a point gets only those of the nearest.
pub const CORRECTED_WELLS: usize = 4;
/// For the mean over a well's rim.
const RIM_POINTS: usize = 16;

pub struct HeadProbe {
    at: Point,
    /// The head is the mean over these, each with the cells that meet there.
    points: Vec<(Point, Vec<usize>)>,
    cones: Vec<Cone>,
}

/// What the mesh misses of one well.
struct Cone {
    well: usize,
    /// With their shares of its water.
    cells: Vec<(usize, f64)>,
    /// The `defect` is that for k = 1 at this rate.
    stated_rate: f64,
    defect: f64,
}

/// The wells that pump, from the nearest to the farthest, each with its number.
pub fn wells_by_distance(wells: &[Well], at: Point) -> Vec<(usize, &Well)> {
    let mut wells: Vec<_> = wells.iter().enumerate().filter(|(_, well)| well.rate != 0.0).collect();
    wells.sort_by(|(_, a), (_, b)| a.distance_to(at).total_cmp(&b.distance_to(at)));
    wells
}

impl HeadProbe {
    /// The points share each well's solve.
    pub fn at_each(points: &[Point], problem: &Problem, mesh: &Mesh) -> Result<Vec<Self>> {
        let (wells, anisotropy) = (&problem.flow.wells, problem.permeability.tensor());
        let mut probes = Vec::from_iter(points.iter().map(|&at| Self::new(at, wells, mesh)));
        for (number, well) in wells.iter().enumerate() {
            let mut alone = None;
            for probe in &mut probes {
                let Some(k) = probe.cones.iter().position(|cone| cone.well == number) else {
                    continue;
                };
                let alone = match &mut alone {
                    Some(alone) => alone,
                    unsolved => unsolved.insert(LoneWell::solve(well, mesh, anisotropy)?),
                };
                (probe.cones[k].defect, probe.cones[k].cells) =
                    (alone.defect(probe, mesh), alone.cells.clone());
            }
        }
        Ok(probes)
    }

    /// Within a well's radius the head is the mean over its rim.
    fn new(at: Point, wells: &[Well], mesh: &Mesh) -> Self {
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
        let is_corrected = |(_, well): &(usize, &Well)| {
            mesh.distance_to_boundary(well.at) >= CLEAR_CELLS * mesh.cell_size_at(well.at)
                && well.distance_to(at) > 0.0
        };
        let nearest = wells_by_distance(wells, at).into_iter().take(CORRECTED_WELLS);
        let cones = nearest.filter(is_corrected).map(|(well, &Well { rate, .. })| Cone {
            well,
            cells: Vec::new(),
            stated_rate: rate,
            defect: 0.0,
        });
        Self { at, points, cones: cones.collect() }
    }

    pub fn measure(&self, fields: &Fields) -> f64 {
        let Fields { mesh, permeability: k, coefficients, flow, .. } = *fields;
        let cones = self.cones.iter().map(|cone| cone.depth(fields));
        self.on_mesh(flow, mesh, &coefficients.flow, k) + cones.sum::<f64>()
    }

    fn on_mesh(&self, flow: &Flow, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> f64 {
        mean(&self.points, |(at, cells)| {
            mean(cells, |&cell| flow.head(mesh, problem, k, cell, *at))
        })
    }

    /// Each cell and point, with its share in the mean.
    fn parts(&self) -> impl Iterator<Item = (usize, Point, f64)> {
        self.points.iter().flat_map(|(at, cells)| {
            cells.iter().map(|&cell| (cell, *at, 1.0 / (self.points.len() * cells.len()) as f64))
        })
    }

    /// The part that is linear in the multipliers. Side i has the shape 1 − 2·λᵢ, with the
    /// barycentric coordinate λᵢ of the corner opposite.
    pub fn functional(&self, mesh: &Mesh) -> Functional {
        let weights = |(cell, at, share): (usize, Point, f64)| {
            let [xi, eta] = mesh.triangle(cell).reference_coordinates(at);
            (cell, [1.0 - xi - eta, xi, eta].map(|lambda| share * (1.0 - 2.0 * lambda)))
        };
        Functional::Multipliers(self.parts().map(weights).collect())
    }

    /// The derivatives of the rest by ln k, cell by cell: the cells' own mounds, and the cones.
    pub fn local_derivatives(&self, fields: &Fields, mut add: impl FnMut(usize, f64)) {
        let k = fields.permeability;
        for (cell, _, share) in self.parts() {
            add(cell, -share * fields.coefficients.flow.mound(fields.mesh, cell) / k[cell]);
        }
        for cone in &self.cones {
            let slope = -cone.depth(fields) / cone.permeability(k);
            cone.cells.iter().for_each(|&(cell, share)| add(cell, slope * share * k[cell]));
        }
    }
}

impl Cone {
    fn permeability(&self, k: &[f64]) -> f64 {
        self.cells.iter().map(|&(cell, share)| share * k[cell]).sum()
    }

    fn depth(&self, fields: &Fields) -> f64 {
        self.defect * (fields.coefficients.well_rates[self.well] / self.stated_rate)
            / self.permeability(fields.permeability)
    }
}

/// One well in uniform soil, with Thiem's head on the whole boundary.
struct LoneWell<'a> {
    thiem: Thiem<'a>,
    cells: Vec<(usize, f64)>,
    problem: FlowProblem,
    k: Vec<f64>,
    flow: Flow,
}

impl<'a> LoneWell<'a> {
    fn solve(well: &'a Well, mesh: &Mesh, anisotropy: Tensor) -> Result<Self> {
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

    /// Thiem's head less the mesh's.
    fn defect(&self, probe: &HeadProbe, mesh: &Mesh) -> f64 {
        let exact = match self.thiem.well.radius_around(probe.at) {
            Some(radius) => self.thiem.on_rim(radius),
            None => mean(&probe.points, |&(at, _)| self.thiem.at(at)),
        };
        exact - probe.on_mesh(&self.flow, mesh, &self.problem, &self.k)
    }
}

struct Thiem<'a> {
    well: &'a Well,
    resistivity: Tensor,
    strength: f64,
}

impl Thiem<'_> {
    fn at(&self, point: Point) -> f64 {
        let arm = difference(point, self.well.at);
        self.strength * 0.5 * libm::log(dot(arm, self.resistivity.times(arm)))
    }

    /// In the soil's metric the rim is an ellipse, which acts as a circle of its mean half axis.
    fn on_rim(&self, radius: f64) -> f64 {
        let trace = self.resistivity.0[0][0] + self.resistivity.0[1][1];
        let axes = (trace + 2.0 * self.resistivity.determinant().sqrt()).sqrt();
        self.strength * libm::log(0.5 * radius * axes)
    }
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}
