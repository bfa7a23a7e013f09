//! All of one level that no sample changes: its mesh, and where everything lies on it.

use super::aquifer::{AquiferGeometry, within_walls};
use super::long_steps::LongSteps;
use super::setting::{Needs, Setting};
use super::soil::SoilPlan;
use crate::flow::{Place, Tensor};
use crate::mesh::{Grid, Mesh, Point};
use crate::problem::stresses::Footprint;
use crate::problem::{Problem, Site};
use crate::transport::{Basis, DispersionPlan, Gauge, Recovery, Velocity};
use std::sync::Arc;

pub struct Geometry {
    pub level: u32,
    pub needs: Needs,
    pub mesh: Mesh,
    pub soil: SoilPlan,
    /// κ/k, and the same for each cell if it varies.
    pub anisotropy: Tensor,
    pub tensors: Arc<[Tensor]>,
    pub aquifer: Option<AquiferGeometry>,
    /// Each cell's factor on the porosity; or empty.
    pub porosities: Vec<f64>,
    /// Of each of the problem's stresses in turn.
    pub footprints: Vec<Footprint>,
    // The rest is for the transport.
    pub basis: Basis,
    pub gauges: Vec<Gauge>,
    pub recovery: Option<Arc<Recovery>>,
    pub dispersion: Option<Arc<DispersionPlan>>,
    pub long_steps: Option<usize>,
}

impl Geometry {
    pub fn new(setting: &Setting, needs: &Needs, level: u32) -> Self {
        let (problem, mesh) = (&setting.problem, setting.mesh.on_level(level));
        let (setup, (soil, tensors)) = (&problem.transport, setting.soil.on_mesh(&mesh, level));
        let upscaling = setting.soil.upscaling(level);
        let upscaled = |tensor: Tensor| upscaling.map_or(tensor, |by| tensor.stretched(by));
        let (basis, stresses) =
            (Basis::new(setup.degree_in_use()), problem.stresses(needs.transport));
        let jumps = |a: usize, b: usize| soil.jumps(a, b) || tensors.get(a) != tensors.get(b);
        let disperses = needs.transport && setup.disperses();
        let is_smooth = needs.transport && setup.velocity == Velocity::Smooth && !disperses;
        let (sight, footprints) = (
            setting.soil.trend.sight(),
            stresses.iter().map(|stress| stress.footprint(&mesh, &basis)),
        );
        Self {
            level,
            needs: needs.clone(),
            aquifer: AquiferGeometry::new(problem, &mesh, setting.thickness, &sight),
            porosities: setup.porosity_pattern.as_ref().map_or(Vec::new(), |of| of.on_cells(&mesh)),
            footprints: footprints
                .map(|footprint| within_walls(footprint, &mesh, &sight))
                .collect(),
            gauges: needs.sites.iter().map(|&site| gauge(site, problem, &mesh, &basis)).collect(),
            recovery: is_smooth.then(|| Arc::new(Recovery::new(&mesh, &jumps))),
            dispersion: disperses
                .then(|| Arc::new(DispersionPlan::new(&mesh, setting.soil.trend.cuts(&mesh)))),
            long_steps: LongSteps::of(setting).map(|steps| steps.on(level) as usize),
            anisotropy: upscaled(problem.permeability.tensor()),
            tensors: tensors.into_iter().map(upscaled).collect(),
            basis,
            soil,
            mesh,
        }
    }

    /// The number of the gauge at one of the sites that are needed.
    pub fn gauge_at(&self, site: Site) -> usize {
        self.needs.sites.iter().take_while(|&&other| other != site).count()
    }

    /// The pixels of a map of this shape.
    pub fn map_grid(&self, shape: [usize; 2]) -> Grid {
        self.needs.map_grid(&self.mesh, shape)
    }

    pub fn place_of(&self, point: Point) -> Place {
        Place::at(&self.mesh, self.mesh.nearest_cell(point), point)
    }
}

/// The mean of all that a well pumps, or else of the values in the cells that meet at the site.
fn gauge(site: Site, problem: &Problem, mesh: &Mesh, basis: &Basis) -> Gauge {
    let point = site.point(problem);
    if let Some(well) = site.well {
        let term = |(cell, share): (usize, f64)| {
            (cell, (0..basis.len()).map(|a| share * basis.means[a]).collect())
        };
        return Gauge(problem.flow.wells[well].shares(mesh).into_iter().map(term).collect());
    }
    let cells = mesh.cells_at(point);
    let term = |&cell: &usize| {
        let at = mesh.triangle(cell).reference_coordinates(point);
        (cell, (0..basis.len()).map(|a| basis.value(a, at) / cells.len() as f64).collect())
    };
    Gauge(cells.iter().map(term).collect())
}
