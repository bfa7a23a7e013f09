//! Parts of a valid scenario that cannot change its result, and so are probably mistakes.

use super::supplies::Supply;
use crate::flow::Condition;
use crate::mesh::Mesh;
use crate::scenario::{FlowSetup, Scenario, Soil, shown};
use crate::transport::{InletCondition, Scheme};

/// A warning for each. Only what holds in every realisation is reported.
pub fn idle_inputs(scenario: &Scenario, mesh: &Mesh, transports: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, condition) in scenario.transport.boundary.iter().filter(|_| transports) {
        if let Some(why) = why_nothing_enters(scenario, mesh, name, condition) {
            warnings.push(format!("transport.boundary.{} has no effect: {why}.", shown(name)));
        }
    }
    let setup = &scenario.transport;
    for Supply { name, rate, concentration, window, .. } in Supply::all(&scenario.flow, mesh) {
        let (field, why) = match (concentration, window) {
            (None, Some(_)) => ("window", "it times a concentration, and the flow is steady"),
            (Some(_), _) if rate <= 0.0 => ("concentration", "no water is added there"),
            (_, Some([opens, _])) if opens >= setup.end_time => {
                ("window", "it opens at or after the end time")
            }
            _ => continue,
        };
        warnings.push(format!("{name}.{field} has no effect: {why}."));
    }
    if transports && setup.disperses() {
        let mut ignore = |field: &str, why: &str| {
            warnings.push(format!("transport.{field} has no effect: with dispersion {why}."))
        };
        if setup.degree != 1 {
            ignore("degree", "the elements are linear");
        }
        if setup.takes_long_steps() && setup.scheme != Scheme::ImplicitMidpoint {
            ignore("scheme", "the long, implicit steps are taken in its place");
        }
    }
    for (k, stroke) in scenario.permeability.strokes.iter().enumerate() {
        if stroke.misses(mesh) {
            warnings.push(format!(
                "permeability.strokes[{k}] has no effect: it is outside the domain."
            ));
        }
    }
    let Soil::Lognormal(soil) = &scenario.permeability.soil else { return warnings };
    let (near, all) = (soil.boreholes_near(mesh.bounds()), soil.boreholes.len());
    if near.len() < all {
        let first = near.iter().zip(0..).take_while(|(number, k)| *number == k).count();
        warnings.push(format!(
            "permeability.boreholes[{first}] has no effect: it is too far outside the domain. That \
             holds for {} of the {all} boreholes.",
            all - near.len()
        ));
    }
    if soil.covariance.nugget > Some(0.0) && all == 0 {
        warnings.push(
            "permeability.covariance.nugget has no effect: it averages out in every cell, and \
             only boreholes see it."
                .into(),
        );
    }
    warnings
}

fn why_nothing_enters(
    scenario: &Scenario,
    mesh: &Mesh,
    name: &str,
    condition: &InletCondition,
) -> Option<&'static str> {
    let is_reached = condition.covered_sides(mesh, name).any(|(_, share)| share > 0.0);
    if !may_take_water(&scenario.flow, name) {
        Some("flow.boundary lets no water in there")
    } else if !is_reached {
        Some("its x and y miss that boundary")
    } else if condition.window.is_some_and(|[start, _]| start >= scenario.transport.end_time) {
        Some("its window opens at or after the end time")
    } else {
        None
    }
}

/// By the maximum principle, water enters at the lowest head only if something draws it in.
fn may_take_water(flow: &FlowSetup, name: &str) -> bool {
    match flow.boundary.get(name) {
        None => false,
        Some(&Condition::Inflow(density)) => density > 0.0,
        Some(&(Condition::Head(head) | Condition::Leaky { head, .. })) => {
            let draws = |other: &Condition| match *other {
                Condition::Head(other) | Condition::Leaky { head: other, .. } => other < head,
                Condition::Inflow(density) => density < 0.0,
            };
            flow.rates().iter().any(|&rate| rate < 0.0) || flow.boundary.values().any(draws)
        }
    }
}
