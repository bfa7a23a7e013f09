//! The physical problem: the domain, its soil, and what drives the water and the pollutant.

mod covariance;
mod domain;
mod flow;
mod permeability;
mod raster;
mod transport;

pub use domain::{Domain, MAX_TRIANGLES, boundary_number, check_inside};
pub use flow::{FlowSetup, Well};
pub use permeability::{Generator, Lognormal, MAX_BOREHOLES, Permeability, Soil, Stroke};
pub use raster::Raster;
pub use transport::{MAX_STEPS, TransportSetup};

use crate::error::Result;
use crate::input::{Reader, Units};
use crate::mesh::Mesh;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub units: Units,
    pub domain: Domain,
    pub permeability: Permeability,
    pub flow: FlowSetup,
    pub transport: TransportSetup,
}

impl Problem {
    /// From the top level of a scenario.
    pub fn read(root: &Reader) -> Self {
        Self {
            units: Units::read(&root.field("units")),
            domain: Domain::read(&root.field("domain")),
            permeability: Permeability::read(&root.field("permeability")),
            flow: FlowSetup::read(&root.field("flow")),
            transport: TransportSetup::read(&root.field("transport")),
        }
    }

    /// Against the domain's `mesh`. The transport's part is checked only if it is solved.
    pub fn check(&self, mesh: &Mesh, transports: bool) -> Result<()> {
        self.flow.check(mesh)?;
        self.permeability.check(&self.domain, mesh)?;
        if transports { self.transport.check(mesh) } else { Ok(()) }
    }

    /// The concentration that each well and each recharge adds, if it adds any.
    pub fn injected_concentrations(&self) -> Vec<f64> {
        let wells = self.flow.wells.iter().map(|well| (well.rate, well.concentration));
        let all =
            wells.chain(self.flow.recharge.iter().map(|area| (area.rate, area.concentration)));
        all.filter_map(|(rate, given)| given.filter(|&given| rate > 0.0 && given != 0.0)).collect()
    }
}
