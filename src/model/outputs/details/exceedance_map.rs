//! `outputs.exceedance_map`

use super::detail::{Detail, DetailKind, DetailProbe};
use super::pixels::{Pixel, one_each, read_pixels_of};
use crate::estimator::centred_in_gap;
use crate::input::{POSITIVE, Reader};
use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh};
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::fronts::leading_edges;
use crate::model::scales::sites::outlines;
use crate::model::scales::slow::{MIXING_RATE, RIPPLE_RATE};
use crate::model::scales::{Feature, Survey};
use crate::problem::Problem;
use crate::transport::Basis;
use serde::Serialize;

/// The chance that the concentration at the end time is over a limit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ExceedanceMap {
    pub limit: f64,
    /// Along x and y. Each stands for its centre.
    pub pixels: [usize; 2],
}

impl ExceedanceMap {
    pub fn read(json: &Reader) -> Self {
        json.allow(&["limit", "pixels"]);
        Self { limit: json.field("limit").number(POSITIVE), pixels: read_pixels_of(json) }
    }
}

impl Detail for ExceedanceMap {
    fn kind(&self) -> DetailKind {
        DetailKind::ExceedanceMap
    }

    fn shape(&self) -> [usize; 2] {
        self.pixels
    }

    fn reads(&self) -> Reads {
        Reads::Concentration(None)
    }

    fn demand(&self, _: &mut Needs) {}

    fn probe(&self, plan: &LevelPlan) -> DetailProbe {
        let (values, limit) = (
            centre_values(
                &plan.geometry.map_grid(self.pixels),
                &plan.geometry.mesh,
                &plan.geometry.basis,
            ),
            self.limit,
        );
        Box::new(move |fields, pixels| {
            let nodal = &fields.transport()?.1.concentration;
            let limit = centred_in_gap(limit, fields.coefficients.least_concentration);
            for (row, pixel) in pixels.iter_mut().enumerate() {
                *pixel = f64::from(values.row_times(row, nodal) > limit);
            }
            Ok(())
        })
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn features(&self, survey: &Survey) -> Vec<Feature> {
        let limit = centred_in_gap(self.limit, survey.setting.problem.least_concentration());
        [outlines(survey), leading_edges(survey, limit, None)].concat()
    }

    fn fastest_rate(&self, problem: &Problem) -> Option<f64> {
        Some(if problem.transport.disperses() { MIXING_RATE } else { RIPPLE_RATE })
    }
}

/// From nodal values to the concentration at each pixel's centre.
fn centre_values(grid: &Grid, mesh: &Mesh, basis: &Basis) -> Sparse {
    let (nodes, mut row) = (basis.len(), Vec::new());
    let mut values = Sparse::with_columns(nodes * mesh.cell_count());
    for pixel in one_each(grid, mesh) {
        if let Some(Pixel { cell, at, .. }) = pixel {
            (0..nodes).for_each(|a| row.push((cell * nodes + a, basis.value(a, at))));
        }
        values.push_row(row.drain(..));
    }
    values
}
