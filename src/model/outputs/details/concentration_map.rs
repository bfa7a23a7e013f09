//! `outputs.map`: the concentration at the end time, averaged over each pixel.

use super::detail::{Detail, DetailKind, DetailProbe};
use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh, TriangleRule};
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::problem::Problem;
use crate::transport::Basis;

pub struct ConcentrationMap(pub [usize; 2]);

impl Detail for ConcentrationMap {
    fn kind(&self) -> DetailKind {
        DetailKind::ConcentrationMap
    }

    fn shape(&self) -> [usize; 2] {
        self.0
    }

    fn reads(&self) -> Reads {
        Reads::Amounts
    }

    fn demand(&self, needs: &mut Needs) {
        needs.pixel_means = true;
    }

    fn probe(&self, plan: &LevelPlan) -> DetailProbe {
        let mesh = &plan.geometry.mesh;
        let means = pixel_means(&plan.geometry.map_grid(self.0), mesh, &plan.geometry.basis);
        Box::new(move |fields, pixels| {
            means.apply(&fields.transport()?.1.concentration, pixels);
            Ok(())
        })
    }

    fn range(&self, problem: &Problem) -> [f64; 2] {
        problem.range_of_concentrations()
    }

    fn features(&self, _: &Survey) -> Vec<Feature> {
        Vec::new()
    }
}

/// Exact means over pixels. Ground outside the domain counts as clean.
fn pixel_means(grid: &Grid, mesh: &Mesh, basis: &Basis) -> Sparse {
    let (rule, [width, height], [nx, ny]) =
        (TriangleRule::exact_to(basis.degree), grid.pixel_size(), grid.shape);
    let (mut transposed, mut parts) = (Sparse::with_columns(grid.pixel_count()), Vec::new());
    for triangle in mesh.triangles() {
        parts.clear();
        parts.extend(grid.overlaps(triangle));
        for a in 0..basis.len() {
            transposed.push_row(parts.iter().map(|(pixel, part)| {
                let integral: f64 =
                    rule.on(part).map(|(at, weight)| weight * basis.value(a, at)).sum();
                (
                    (ny - 1 - pixel / nx) * nx + pixel % nx,
                    integral * triangle.area() / (width * height),
                )
            }));
        }
    }
    transposed.transposed()
}
