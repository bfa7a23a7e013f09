//! Values that no real aquifer has, and that are probably in another unit or were forgotten. Only
//! a scenario that names its units claims to be real.

use crate::input::Dimension;
use crate::model::inputs::Setting;
use crate::phrase::{Phrase, phrase};

/// In m/s: 0.1 m a day, which is three times the rain of the wettest places.
const MOST_RECHARGE: f64 = 0.1 / 86_400.0;
/// In m/s: that of clean gravel.
const MOST_CONDUCTIVITY: f64 = 0.1;

/// A warning for each. The porosity matters only if something `reads_speeds`.
pub fn implausible_inputs(setting: &Setting, reads_speeds: bool) -> Vec<Phrase> {
    let Setting { problem, mesh, soil, .. } = setting;
    let (units, flow) = (&problem.units, &problem.flow);
    let Some(to_si) = units.metres_per_second().filter(|_| flow.aquifer.is_some()) else {
        return Vec::new();
    };
    let speed = |value: f64| {
        units.amount(format!("{value:.1e}").parse().unwrap_or(value), Dimension::Speed)
    };
    let mut warnings = Vec::new();
    // A box may be a basin that is flooded on purpose.
    let everywhere = flow.recharge.iter().filter(|area| area.x.or(area.y).is_none());
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let rain = everywhere.fold(flow.source, |sum, area| {
        sum + area.rate * area.pattern.as_ref().map_or(1.0, |shares| mean(shares.on_cells(mesh)))
    });
    if rain * to_si > MOST_RECHARGE {
        warnings.push(phrase!(
            "implausible-recharge",
            "The recharge is {rain}, which is more than it rains anywhere. Check its unit.",
            rain = speed(rain)
        ));
    }
    let mut median = vec![0.0; mesh.cell_count()];
    soil.on_mesh(mesh, 0).0.permeability(None, &mut median);
    let typical = libm::exp(mean(median.into_iter().map(libm::log).collect()));
    if typical * to_si > MOST_CONDUCTIVITY {
        warnings.push(phrase!(
            "implausible-conductivity",
            "The conductivity is about {typical}, which is more than that of gravel. Check its \
             unit, and that log_mean is its natural logarithm.",
            typical = speed(typical)
        ));
    }
    if reads_speeds && problem.transport.porosity == 1.0 {
        warnings.push(phrase!(
            "implausible-porosity",
            "The porosity is 1, which is its default and is too high for an aquifer. Travel times \
             are proportional to it, so set transport.porosity."
        ));
    }
    warnings
}
