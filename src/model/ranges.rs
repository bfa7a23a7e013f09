//! What the exact outputs lie between. A level's own values may ripple past that.

use super::SeepageModel;
use crate::estimator::{Panel, UNBOUNDED};
use crate::scenario::Quantity;
use crate::transport::Interval;

impl SeepageModel {
    /// Zero, and every concentration that is put in.
    fn concentrations(&self) -> Interval {
        let setup = &self.scenario.transport;
        let inlets = setup.boundary.values().map(|inlet| inlet.concentration);
        inlets
            .chain(self.scenario.injected_concentrations())
            .fold(Interval::ZERO.including(setup.initial.peak()), Interval::including)
    }

    /// Any amount of pollutant, with the sign of the concentrations if they share one.
    fn amounts(&self) -> [f64; 2] {
        let Interval { low, high } = self.concentrations();
        [low, high].map(|end| if end == 0.0 { 0.0 } else { end * f64::INFINITY })
    }

    pub fn quantity_ranges(&self) -> Vec<[f64; 2]> {
        let setup = &self.scenario.transport;
        let has_inlets = setup.boundary.values().any(|inlet| inlet.concentration != 0.0)
            || !self.scenario.injected_concentrations().is_empty();
        let range = |quantity: &Quantity| match quantity {
            Quantity::MassFraction if !has_inlets => [0.0, 1.0],
            Quantity::MassFraction if self.amounts() != UNBOUNDED => [0.0, f64::INFINITY],
            Quantity::Mass | Quantity::Outflow => self.amounts(),
            _ => UNBOUNDED,
        };
        self.scenario.quantities().map(range).collect()
    }

    pub fn curve_panel(&self) -> Panel {
        Panel { range: self.amounts(), is_field: true, ..Panel::row(self.curve_bins()) }
    }

    pub fn map_panel(&self) -> Option<Panel> {
        let (shape, Interval { low, high }) = (self.scenario.outputs.map?, self.concentrations());
        Some(Panel { first: self.curve_bins(), shape, range: [low, high], is_field: true })
    }
}
