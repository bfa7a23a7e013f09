//! One sample's values of all but the permeability, on one level.

use super::geometry::Geometry;
use crate::flow::FlowProblem;
use crate::mesh::Mesh;
use crate::problem::stresses::{Loads, Supply, water};
use crate::problem::{Problem, TransportSetup};
use crate::transport::{Dispersion, TransportProblem};
use std::sync::Arc;

/// The cutoff is this over the number of cells, times the concentration of all the pollutant spread
/// over all the pores. So it shrinks as the scheme's own error does, and is far below it.
pub const CUTOFF_CELLS: f64 = 60.0;
const LARGEST_CUTOFF: f64 = 0.12;

pub struct Coefficients {
    pub flow: FlowProblem,
    pub well_rates: Vec<f64>,
    /// These two are set if the outputs need them.
    pub transport: Option<TransportProblem>,
    pub drainage: Option<Drainage>,
    /// Zero without transport.
    pub initial_mass: f64,
    /// See [`Problem::least_concentration`].
    pub least_concentration: f64,
}

/// What the paths of the water need beside the fluxes.
pub struct Drainage {
    pub porosity: f64,
    pub area: f64,
    /// For each cell, the rate at which wells pump it, and that at which other water is added;
    /// both at unit porosity, or empty.
    pub pumping: Vec<f64>,
    pub dilution: Vec<f64>,
    /// The cells of each well, with the water that it takes from them.
    pub wells: Vec<Vec<(usize, f64)>>,
}

impl Coefficients {
    /// The `problem` may differ from the planned one in any value that moves nothing: rates, heads,
    /// conductances, concentrations, porosity, sorption, decay and the size of the dispersion.
    /// The cutoff is sized for a `total_mass`, or else for the initial one.
    pub fn new(geometry: &Geometry, problem: &Problem, total_mass: Option<f64>) -> Self {
        let Geometry { mesh, needs, .. } = geometry;
        let mut loads = Loads::none(mesh);
        for (stress, footprint) in
            problem.stresses(needs.transport).iter().zip(&geometry.footprints)
        {
            stress.load(footprint, &mut loads);
        }
        let flow = FlowProblem {
            conditions: std::mem::take(&mut loads.conditions),
            sources: water(&loads.supplies, mesh, |rate| rate),
            anisotropy: geometry.anisotropy,
            tensors: Arc::clone(&geometry.tensors),
            tolerance: problem.flow.tolerance,
            demands: needs.demands.clone(),
            aquifer: None,
        };
        let setup = &problem.transport;
        let drainage = needs
            .tracking
            .then(|| Drainage::new(mesh, setup.porosity, &flow.sources, &loads.supplies));
        let mut transport = needs.transport.then(|| transport_problem(geometry, setup, loads));
        let initial_mass =
            transport.as_ref().map_or(0.0, |transport| transport.mass(&transport.initial));
        if let Some(transport) = transport.as_mut().filter(|_| needs.cutoff) {
            let share = (CUTOFF_CELLS / mesh.cell_count() as f64).min(LARGEST_CUTOFF);
            transport.cutoff =
                share * total_mass.unwrap_or(initial_mass).abs() / (setup.capacity() * mesh.area());
        }
        let well_rates = problem.flow.wells.iter().map(|well| well.rate).collect();
        Self {
            flow,
            well_rates,
            transport,
            drainage,
            initial_mass,
            least_concentration: problem.least_concentration(),
        }
    }
}

fn transport_problem(
    geometry: &Geometry,
    setup: &TransportSetup,
    loads: Loads,
) -> TransportProblem {
    let (mesh, steps) = (&geometry.mesh, setup.steps << geometry.level);
    let mut problem = TransportProblem {
        basis: geometry.basis.clone(),
        scheme: setup.scheme,
        steps,
        time_step: setup.end_time / steps as f64,
        pore_volumes: mesh.triangles().map(|cell| setup.capacity() * cell.area()).collect(),
        sinks: water(&loads.supplies, mesh, |rate| (-rate).max(0.0)),
        injections: loads.injections(),
        initial: loads.initial,
        inlets: loads.inlets,
        decay: setup.decay,
        gauges: geometry.gauges.clone(),
        dispersion: None,
        recovery: geometry.recovery.clone(),
        cutoff: 0.0,
        bounds: None,
    };
    if setup.limiter {
        problem.limit(setup.initial.peak(), loads.supplies.iter().any(|supply| supply.rate > 0.0));
    }
    if let Some(plan) = &geometry.dispersion {
        let law = (setup.dispersivity, setup.porosity * setup.diffusion);
        problem.dispersion =
            Some(Arc::new(Dispersion::new(plan, &problem, law, geometry.long_steps)));
    }
    problem
}

impl Drainage {
    fn new(mesh: &Mesh, porosity: f64, sources: &[f64], supplies: &[Supply]) -> Self {
        let wells = || supplies.iter().filter(|supply| supply.is_well);
        let mut pumping = water(wells(), mesh, |rate| (-rate).max(0.0));
        let mut dilution = sources.to_vec();
        for (cell, added) in dilution.iter_mut().enumerate() {
            let area = mesh.triangle(cell).area();
            *added = (*added + pumping.get(cell).unwrap_or(&0.0)) / area;
            pumping.get_mut(cell).into_iter().for_each(|pumped| *pumped /= area);
        }
        let taken =
            |well: &Supply| well.cells.iter().map(|&(cell, water)| (cell, -water)).collect();
        Self { porosity, area: mesh.area(), pumping, dilution, wells: wells().map(taken).collect() }
    }
}
