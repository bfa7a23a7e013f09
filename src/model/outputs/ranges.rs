//! What the exact outputs lie between. A level's own values may ripple past that.

use crate::estimator::{Panel, UNBOUNDED};
use crate::model::SeepageModel;

use crate::model::Quantity;
use crate::transport::Interval;

impl SeepageModel {
    /// Zero, and every concentration that is put in.
    pub fn concentrations(&self) -> Interval {
        let setup = &self.problem.transport;
        let inlets = setup.boundary.values().map(|inlet| inlet.concentration);
        inlets
            .chain(self.problem.injected_concentrations())
            .fold(Interval::ZERO.including(setup.initial.peak()), Interval::including)
    }

    /// Any amount of pollutant, with the sign of the concentrations if they share one.
    fn amounts(&self) -> [f64; 2] {
        let Interval { low, high } = self.concentrations();
        [low, high].map(|end| if end == 0.0 { 0.0 } else { end * f64::INFINITY })
    }

    pub fn quantity_ranges(&self) -> Vec<[f64; 2]> {
        let setup = &self.problem.transport;
        let has_inlets = setup.boundary.values().any(|inlet| inlet.concentration != 0.0)
            || !self.problem.injected_concentrations().is_empty();
        let Interval { low, high } = self.concentrations();
        let range = |quantity: &Quantity| match quantity {
            Quantity::MassFraction if !has_inlets => [0.0, 1.0],
            Quantity::MassFraction if self.amounts() != UNBOUNDED => [0.0, f64::INFINITY],
            Quantity::Mass | Quantity::Outflow | Quantity::Decayed => self.amounts(),
            Quantity::Concentration { .. } | Quantity::PeakConcentration { .. } => [low, high],
            Quantity::ArrivalTime { .. }
            | Quantity::TravelTime { .. }
            | Quantity::CaptureArea { .. } => [0.0, f64::INFINITY],
            Quantity::CaptureChance { .. } => [0.0, 1.0],
            _ => UNBOUNDED,
        };
        self.question.quantities().map(range).collect()
    }

    pub fn curve_panel(&self) -> Panel {
        Panel { range: self.amounts(), is_field: true, ..Panel::row(self.curve_bins()) }
    }

    /// The curve of one of the scenario's sites.
    pub fn site_panel(&self, site: usize) -> Panel {
        let Interval { low, high } = self.concentrations();
        Panel { first: (1 + site) * self.curve_bins(), range: [low, high], ..self.curve_panel() }
    }

    /// The maps of the concentration, of exceedance and of capture.
    pub fn map_panels(&self) -> [Option<Panel>; 3] {
        let (outputs, sites) =
            (&self.question.outputs, self.site_panel(self.question.sites().len()));
        let mut first = sites.first;
        let mut next = |shape: Option<[usize; 2]>, range| {
            let panel = Panel { first, shape: shape?, range, is_field: true };
            first = panel.details().end;
            Some(panel)
        };
        [
            next(outputs.map, sites.range),
            next(outputs.exceedance_map.map(|map| map.pixels), [0.0, 1.0]),
            next(outputs.capture_map.map(|map| map.pixels), [0.0, 1.0]),
        ]
    }
}
