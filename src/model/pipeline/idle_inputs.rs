//! Parts of a valid scenario that cannot change its result, and so are probably mistakes.

use crate::flow::Condition;
use crate::input::shown;
use crate::mesh::Mesh;
use crate::model::inputs::supplies::Supply;
use crate::phrase::{Phrase, phrase};
use crate::problem::{FlowSetup, Problem, Soil};
use crate::transport::{InletCondition, Scheme};

/// A warning for each. Only what holds in every realisation is reported.
pub fn idle_inputs(problem: &Problem, mesh: &Mesh, transports: bool) -> Vec<Phrase> {
    let mut warnings = Vec::new();
    let idle = |field: String, why: Phrase| {
        phrase!("no-effect", "{field} has no effect: {why}.", field, why)
    };
    for (name, condition) in problem.transport.boundary.iter().filter(|_| transports) {
        if let Some(why) = why_nothing_enters(problem, mesh, name, condition) {
            warnings.push(idle(format!("transport.boundary.{}", shown(name)), why));
        }
    }
    let setup = &problem.transport;
    for Supply { name, rate, concentration, window, .. } in Supply::all(&problem.flow, mesh) {
        let (field, why) = match (concentration, window) {
            (None, Some(_)) => (
                "window",
                phrase!(
                    "window-without-pollutant",
                    "it times a concentration, and the flow is steady"
                ),
            ),
            (Some(_), _) if rate <= 0.0 => {
                ("concentration", phrase!("no-water-added", "no water is added there"))
            }
            (_, Some([opens, _])) if opens >= setup.end_time => {
                ("window", phrase!("opens-late", "it opens at or after the end time"))
            }
            _ => continue,
        };
        warnings.push(idle(format!("{name}.{field}"), why));
    }
    if transports && setup.disperses() {
        if setup.degree != 1 {
            let why = phrase!("linear-elements", "with dispersion the elements are linear");
            warnings.push(idle("transport.degree".into(), why));
        }
        if setup.takes_long_steps() && setup.scheme != Scheme::ImplicitMidpoint {
            let why = phrase!(
                "long-steps",
                "with dispersion the long, implicit steps are taken in its place"
            );
            warnings.push(idle("transport.scheme".into(), why));
        }
    }
    for (k, stroke) in problem.permeability.strokes.iter().enumerate() {
        if stroke.misses(mesh) {
            let why = phrase!("outside", "it is outside the domain");
            warnings.push(idle(format!("permeability.strokes[{k}]"), why));
        }
    }
    let Soil::Lognormal(soil) = &problem.permeability.soil else { return warnings };
    let (near, all) = (soil.boreholes_near(mesh.bounds()), soil.boreholes.len());
    if near.len() < all {
        let first = near.iter().zip(0..).take_while(|(number, k)| *number == k).count();
        let why = phrase!(
            "far-outside",
            "it is too far outside the domain. That holds for {far} of the {all} boreholes",
            far = all - near.len(),
            all
        );
        warnings.push(idle(format!("permeability.boreholes[{first}]"), why));
    }
    if soil.covariance.nugget > Some(0.0) && all == 0 {
        let why = phrase!(
            "nugget-averages-out",
            "it averages out in every cell, and only boreholes see it"
        );
        warnings.push(idle("permeability.covariance.nugget".into(), why));
    }
    warnings
}

fn why_nothing_enters(
    problem: &Problem,
    mesh: &Mesh,
    name: &str,
    condition: &InletCondition,
) -> Option<Phrase> {
    let is_reached = condition.covered_sides(mesh, name).any(|(_, share)| share > 0.0);
    if !may_take_water(&problem.flow, name) {
        Some(phrase!("no-water-enters", "flow.boundary lets no water in there"))
    } else if !is_reached {
        Some(phrase!("misses-boundary", "its x and y miss that boundary"))
    } else if condition.window.is_some_and(|[start, _]| start >= problem.transport.end_time) {
        Some(phrase!("window-opens-late", "its window opens at or after the end time"))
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
