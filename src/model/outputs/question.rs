//! What is asked of a problem: one quantity, and further outputs from the same samples.

use super::quantity::{Quantity, Site, check_pumps};
use super::request::Outputs;
use crate::error::Result;
use crate::input::Reader;
use crate::mesh::Mesh;
use crate::problem::Problem;
use crate::problem::stresses::Entry;

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub quantity: Quantity,
    pub outputs: Outputs,
}

impl Question {
    /// From the top level of a scenario.
    pub fn read(root: &Reader) -> Self {
        let quantity = Quantity::read(&root.field("quantity"));
        Self { quantity, outputs: Outputs::read(&root.field("outputs")) }
    }

    /// The quantity that the tolerance applies to, then the further ones.
    pub fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        std::iter::once(&self.quantity).chain(&self.outputs.quantities)
    }

    pub fn needs_transport(&self) -> bool {
        self.quantities().any(Quantity::needs_transport)
            || self.outputs.map.is_some()
            || self.outputs.exceedance_map.is_some()
    }

    pub fn needs_tracking(&self) -> bool {
        self.quantities().any(Quantity::needs_tracking) || self.outputs.capture_map.is_some()
    }

    /// Each place where a quantity observes the concentration, once.
    pub fn sites(&self) -> Vec<Site> {
        let mut sites = Vec::new();
        for site in self.quantities().filter_map(Quantity::site) {
            if !sites.contains(&site) {
                sites.push(site);
            }
        }
        sites
    }

    /// Only the implicit sweep has one, and it is sized for the mass of a plume that is conserved.
    pub fn has_cutoff(&self, problem: &Problem) -> bool {
        let setup = &problem.transport;
        let is_swept = !(setup.limiter || setup.scheme.is_explicit() || setup.disperses());
        let is_observed = !self.sites().is_empty() || self.outputs.exceedance_map.is_some();
        setup.cutoff
            && is_swept
            && !is_observed
            && setup.decay == 0.0
            && problem.concentrations_by(&[Entry::Inside]).is_empty()
    }

    pub fn check(&self, problem: &Problem, mesh: &Mesh) -> Result<()> {
        for (k, quantity) in self.quantities().enumerate() {
            let path =
                k.checked_sub(1).map_or("quantity".into(), |k| format!("outputs.quantities[{k}]"));
            quantity.check(&path, mesh, problem)?;
        }
        let capture = self.outputs.capture_map;
        capture.map_or(Ok(()), |map| check_pumps(problem, map.well, "outputs.capture_map"))
    }
}
