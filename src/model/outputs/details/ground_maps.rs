//! `outputs.soil_map` and `outputs.head_map`. A pixel whose centre is outside the domain is zero.

use super::detail::{Detail, DetailKind, DetailProbe};
use super::pixels::one_each;
use crate::estimator::UNBOUNDED;
use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh};
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::{Feature, Survey};
use crate::problem::Problem;

#[derive(Clone, Copy)]
pub enum Ground {
    /// The mean of ln k over the pixel's part in the domain.
    Soil,
    /// At the pixel's centre.
    Head,
}

pub struct GroundMap(pub Ground, pub [usize; 2]);

impl Detail for GroundMap {
    fn kind(&self) -> DetailKind {
        match self.0 {
            Ground::Soil => DetailKind::SoilMap,
            Ground::Head => DetailKind::HeadMap,
        }
    }

    fn shape(&self) -> [usize; 2] {
        self.1
    }

    fn reads(&self) -> Reads {
        Reads::Heads
    }

    /// A stricter flow solve would change the last digits of the other outputs.
    fn demand(&self, _: &mut Needs) {}

    fn probe(&self, plan: &LevelPlan) -> DetailProbe {
        let grid = &plan.geometry.map_grid(self.1);
        match self.0 {
            Ground::Soil => soil_probe(grid, &plan.geometry.mesh),
            Ground::Head => head_probe(grid, &plan.geometry.mesh),
        }
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        UNBOUNDED
    }

    fn features(&self, _: &Survey) -> Vec<Feature> {
        Vec::new()
    }

    /// A point's value in a rough soil is of first order at best.
    fn fastest_rate(&self, _: &Problem) -> Option<f64> {
        Some(1.0)
    }
}

fn head_probe(grid: &Grid, mesh: &Mesh) -> DetailProbe {
    let centres = one_each(grid, mesh).into_iter();
    let centres = Vec::from_iter(
        centres
            .map(|pixel| pixel.map(|pixel| (pixel.cell, mesh.triangle(pixel.cell).at(pixel.at)))),
    );
    Box::new(move |fields, pixels| {
        for (head, centre) in pixels.iter_mut().zip(&centres) {
            *head = centre.map_or(0.0, |(cell, at)| fields.head(cell, at));
        }
        Ok(())
    })
}

fn soil_probe(grid: &Grid, mesh: &Mesh) -> DetailProbe {
    let ([nx, ny], centres) = (grid.shape, one_each(grid, mesh));
    let mut areas = Sparse::with_columns(grid.pixel_count());
    for triangle in mesh.triangles() {
        let parts = grid.overlaps(triangle).map(|(pixel, part)| {
            ((ny - 1 - pixel / nx) * nx + pixel % nx, part.share() * triangle.area())
        });
        areas.push_row(parts.filter(|&(pixel, _)| centres[pixel].is_some()));
    }
    let (areas, mut shares) = (areas.transposed(), Sparse::with_columns(mesh.cell_count()));
    for pixel in 0..grid.pixel_count() {
        let covered: f64 = areas.row(pixel).map(|(_, area)| area).sum();
        shares.push_row(areas.row(pixel).map(|(cell, area)| (cell, area / covered)));
    }
    Box::new(move |fields, pixels| {
        shares.apply(&Vec::from_iter(fields.permeability.iter().map(|&k| libm::log(k))), pixels);
        Ok(())
    })
}
