//! The head at a point, also where a well's cone is narrower than a cell.
//!
//! Near a well the head is −Q·ln r / 2πk plus a smooth rest. The mesh gets the rest right, and
//! misses the logarithm by an amount that depends on the cells alone. That defect is measured once,
//! in uniform soil, and added to each realisation with the k at the well. It is Peaceman's well
//! model, for any mesh and any place of the well in its cell. In an aquifer all of this holds for
//! the discharge potential.

use super::solved::Fields;
use crate::error::Result;
use crate::flow::{Functional, side_shapes};
use crate::mesh::{Mesh, Point};
use crate::model::inputs::LoneWell;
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

/// The wells that have a cone, from the nearest to the farthest, each with its number.
pub fn wells_by_distance(wells: &[Well], at: Point) -> Vec<(usize, &Well)> {
    let mut wells: Vec<_> =
        wells.iter().enumerate().filter(|(_, well)| well.has_a_cone()).collect();
    wells.sort_by(|(_, a), (_, b)| a.distance_to(at).total_cmp(&b.distance_to(at)));
    wells
}

impl HeadProbe {
    /// The points share each well's solve.
    pub fn at_each(points: &[Point], problem: &Problem, mesh: &Mesh) -> Result<Vec<Self>> {
        let (wells, soil) = (&problem.flow.wells, &problem.permeability);
        let mut probes = Vec::from_iter(points.iter().map(|&at| Self::new(at, wells, mesh)));
        for (number, well) in wells.iter().enumerate() {
            let mut alone = None;
            for probe in &mut probes {
                let Some(k) = probe.cones.iter().position(|cone| cone.well == number) else {
                    continue;
                };
                let alone = match &mut alone {
                    Some(alone) => alone,
                    unsolved => unsolved.insert(LoneWell::solve(well, mesh, soil)?),
                };
                (probe.cones[k].defect, probe.cones[k].cells) =
                    (defect(alone, probe, mesh), alone.cells.clone());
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
        let (problem, cones) = (&fields.coefficients.flow, self.cones(fields));
        match problem.aquifer {
            None => self.mean_of(|cell, at| fields.head(cell, at)) + cones,
            Some(_) => {
                self.mean_of(|cell, at| problem.head_of(cell, fields.potential(cell, at) + cones))
            }
        }
    }

    /// What they add to the discharge potential.
    fn cones(&self, fields: &Fields) -> f64 {
        self.cones.iter().map(|cone| cone.depth(fields)).sum()
    }

    fn mean_of(&self, value: impl Fn(usize, Point) -> f64) -> f64 {
        mean(&self.points, |(at, cells)| mean(cells, |&cell| value(cell, *at)))
    }

    /// Each cell and point, with the head's derivative by the potential there.
    fn parts(&self, fields: &Fields) -> Vec<(usize, Point, f64)> {
        let (problem, cones, mut parts) =
            (&fields.coefficients.flow, self.cones(fields), Vec::new());
        for (at, cells) in &self.points {
            let share = 1.0 / (self.points.len() * cells.len()) as f64;
            let slope = |cell| problem.slope_of_head(cell, fields.potential(cell, *at) + cones);
            parts.extend(cells.iter().map(|&cell| (cell, *at, share * slope(cell))));
        }
        parts
    }

    /// The derivatives by the multipliers.
    pub fn functional(&self, fields: &Fields) -> Functional {
        let weights = |(cell, at, share): (usize, Point, f64)| {
            let shapes = side_shapes(fields.mesh.triangle(cell).reference_coordinates(at));
            let thicknesses = fields.flow.thickness_on_sides(&fields.coefficients.flow, cell);
            (cell, [0, 1, 2].map(|side| share * shapes[side] * thicknesses[side]))
        };
        Functional::Multipliers(self.parts(fields).into_iter().map(weights).collect())
    }

    /// The derivatives of the rest by ln k, cell by cell: the cells' own mounds, and the cones.
    pub fn local_derivatives(&self, fields: &Fields, mut add: impl FnMut(usize, f64)) {
        let Fields { mesh, permeability: k, coefficients, flow, .. } = *fields;
        let parts = self.parts(fields);
        for &(cell, _, share) in &parts {
            add(cell, -share * flow.mound(mesh, &coefficients.flow, cell) / k[cell]);
        }
        let whole = coefficients.flow.aquifer.as_ref().map(|_| parts.iter().map(|of| of.2).sum());
        for cone in &self.cones {
            let slope = -whole.unwrap_or(1.0) * cone.depth(fields) / cone.permeability(k);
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

/// Thiem's head less the mesh's.
fn defect(alone: &LoneWell, probe: &HeadProbe, mesh: &Mesh) -> f64 {
    let exact = match alone.thiem.well.radius_around(probe.at) {
        Some(radius) => alone.thiem.on_rim(radius),
        None => mean(&probe.points, |&(at, _)| alone.thiem.at(at)),
    };
    exact - probe.mean_of(|cell, at| alone.head(mesh, cell, at))
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}
