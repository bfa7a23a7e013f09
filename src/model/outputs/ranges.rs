//! What the exact outputs lie between. A level's own values may ripple past that.

use crate::estimator::{Panel, UNBOUNDED};
use crate::model::SeepageModel;

use crate::model::Quantity;
use crate::transport::Interval;

impl SeepageModel {
    pub fn quantity_ranges(&self) -> Vec<[f64; 2]> {
        let has_inlets = self.problem.entering_concentrations().iter().any(|&value| value != 0.0);
        let Interval { low, high } = self.problem.concentrations();
        let range = |quantity: &Quantity| match quantity {
            Quantity::MassFraction if !has_inlets => [0.0, 1.0],
            Quantity::MassFraction if self.problem.amounts() != UNBOUNDED => [0.0, f64::INFINITY],
            Quantity::Mass | Quantity::Outflow | Quantity::Decayed => self.problem.amounts(),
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
        Panel { range: self.problem.amounts(), is_field: true, ..Panel::row(self.curve_bins()) }
    }

    /// The curve of one of the scenario's sites.
    pub fn site_panel(&self, site: usize) -> Panel {
        let Interval { low, high } = self.problem.concentrations();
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
