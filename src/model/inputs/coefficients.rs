//! One sample's values of all but the permeability, on one level.

use super::aquifer::with_supplied;
use super::drainage::{Drainage, stored_volume, volumes};
use super::geometry::Geometry;
use crate::flow::{Flow, FlowProblem};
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
    pub flow: Arc<FlowProblem>,
    pub well_rates: Vec<f64>,
    /// These two are set if the outputs need them.
    pub transport: Option<TransportProblem>,
    pub drainage: Option<Drainage>,
    /// Zero without transport.
    pub initial_mass: f64,
    /// See [`Problem::least_concentration`].
    pub least_concentration: f64,
    /// Each cell's saturated thickness, times its factor on the porosity; or empty.
    pub storage: Vec<f64>,
    /// Only in an aquifer.
    pub supplies: Vec<Supply>,
    /// Set if all but the `flow` depends on that one's solution.
    unsettled: Option<Unsettled>,
}

struct Unsettled {
    setup: TransportSetup,
    loads: Loads,
    total_mass: Option<f64>,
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
            aquifer: geometry.aquifer.as_ref().map(|of| of.with_terms(mesh, &mut loads.supplies)),
        };
        let setup = &problem.transport;
        let is_read = needs.reads_speeds() || needs.supplies;
        let unsettled = (is_read && flow.nonlinear_aquifer().is_some()).then(|| Unsettled {
            setup: setup.clone(),
            loads: loads.clone(),
            total_mass,
        });
        Self {
            well_rates: problem.flow.wells.iter().map(|well| well.rate).collect(),
            least_concentration: problem.least_concentration(),
            unsettled,
            ..Self::of_water(geometry, (Arc::new(flow), &Flow::default()), setup, loads, total_mass)
        }
    }

    /// With the thicknesses and the rates of a solved `flow`; `None` if they are the stated ones.
    pub fn settled(&self, geometry: &Geometry, flow: &Flow) -> Option<Self> {
        let Unsettled { setup, loads, total_mass } = self.unsettled.as_ref()?;
        let loads = Loads {
            conditions: Vec::new(),
            supplies: with_supplied(&loads.supplies, &flow.supplied),
            inlets: loads.inlets.clone(),
            initial: loads.initial.clone(),
        };
        Some(Self {
            well_rates: self.well_rates.clone(),
            least_concentration: self.least_concentration,
            ..Self::of_water(geometry, (Arc::clone(&self.flow), flow), setup, loads, *total_mass)
        })
    }

    /// All that follows from where the water is, and how much is supplied.
    fn of_water(
        geometry: &Geometry,
        (flow, solved): (Arc<FlowProblem>, &Flow),
        setup: &TransportSetup,
        loads: Loads,
        total_mass: Option<f64>,
    ) -> Self {
        let Geometry { mesh, needs, porosities, .. } = geometry;
        let mut storage = porosities.clone();
        if flow.aquifer.is_some() {
            storage.resize(mesh.cell_count(), 1.0);
            storage
                .iter_mut()
                .enumerate()
                .for_each(|(cell, of)| *of *= solved.thickness(&flow, cell));
        }
        let drainage =
            needs.tracking.then(|| Drainage::new(mesh, setup.porosity, &storage, &loads.supplies));
        let supplies = if flow.aquifer.is_some() { loads.supplies.clone() } else { Vec::new() };
        let mut transport =
            needs.transport.then(|| transport_problem(geometry, setup, &storage, loads));
        let initial_mass =
            transport.as_ref().map_or(0.0, |transport| transport.mass(&transport.initial));
        if let Some(transport) = transport.as_mut().filter(|_| needs.cutoff) {
            let share = (CUTOFF_CELLS / mesh.cell_count() as f64).min(LARGEST_CUTOFF);
            let pores = setup.capacity() * stored_volume(mesh, &storage);
            transport.cutoff = share * total_mass.unwrap_or(initial_mass).abs() / pores;
        }
        Self {
            flow,
            well_rates: Vec::new(),
            transport,
            drainage,
            initial_mass,
            least_concentration: 0.0,
            storage,
            supplies,
            unsettled: None,
        }
    }

    /// The water that each cell gets; or empty.
    pub fn sources(&self, mesh: &Mesh) -> Vec<f64> {
        match self.flow.aquifer {
            Some(_) => water(&self.supplies, mesh, |rate| rate),
            None => self.flow.sources.clone(),
        }
    }
}

fn transport_problem(
    geometry: &Geometry,
    setup: &TransportSetup,
    storage: &[f64],
    loads: Loads,
) -> TransportProblem {
    let (mesh, steps) = (&geometry.mesh, setup.steps << geometry.level);
    let is_diluted = loads.add_water();
    let mut problem = TransportProblem {
        basis: geometry.basis.clone(),
        scheme: setup.scheme,
        steps,
        time_step: setup.end_time / steps as f64,
        pore_volumes: volumes(mesh, storage).map(|volume| setup.capacity() * volume).collect(),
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
        problem.limit(setup.initial.peak(), is_diluted);
    }
    if let Some(plan) = &geometry.dispersion {
        let law = (setup.dispersivity, setup.porosity * setup.diffusion);
        problem.dispersion =
            Some(Arc::new(Dispersion::new(plan, &problem, law, storage, geometry.long_steps)));
    }
    problem
}
