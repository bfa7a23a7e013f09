//! Whether two problems can have the same soil, and what the levels must see of their difference.

use crate::estimator::WarningKind;
use crate::input::shown;
use crate::mesh::{Point, difference, length};
use crate::model::pipeline::SeepageModel;
use crate::model::scales::{Feature, Scope, allow_level, level_for};
use crate::phrase::{Phrase, phrase};
use crate::problem::uncertain::Uncertain;
use crate::problem::{Problem, Soil};

/// What is assumed of the soil, without the method.
fn prior_of(problem: &Problem) -> (Soil, Vec<&Uncertain>) {
    let mut soil = problem.permeability.soil.clone();
    if let Soil::Lognormal(soil) = &mut soil {
        soil.upscaling = false;
    }
    (soil, problem.uncertain.iter().filter(|input| input.is_of_the_soil()).collect())
}

/// They share the unit field, so the mean and the variance may differ unless data pin it. One in
/// which nothing is random goes with every soil of the other.
pub fn why_not_shared(members: [&SeepageModel; 2], offsets: [u32; 2]) -> Option<Phrase> {
    let [baseline, scenario] = members.map(SeepageModel::problem);
    // A scenario may leave the measurements out, unless that is all that sets it apart.
    let only_lacks_them =
        || *baseline == Problem { measurements: baseline.measurements.clone(), ..scenario.clone() };
    if baseline.measurements != scenario.measurements
        && (!scenario.measurements.is_empty() || only_lacks_them())
    {
        return Some(phrase!("other-measurements", "their measurements differ"));
    }
    if members.iter().any(|of| !of.setting.is_random()) {
        return None;
    } else if !baseline.measurements.is_empty() && prior_of(baseline) != prior_of(scenario) {
        return Some(phrase!(
            "other-statistics",
            "the measurements make other soils of their different statistics"
        ));
    }
    let fields = match members.map(|of| of.setting.soil.random.as_ref()) {
        [None, None] => return None,
        [Some(first), Some(second)] => [first, second],
        _ => return Some(phrase!("one-random-soil", "only one has a random soil")),
    };
    let [first, second] = fields;
    let holes = fields.map(|of| of.measurements.as_ref().map(|given| &given.all));
    if first.grid.refined(offsets[0]) != second.grid.refined(offsets[1]) {
        Some(phrase!("other-domains", "their domains or their cells differ"))
    } else if (first.covariance, first.kind) != (second.covariance, second.kind) {
        Some(phrase!("other-covariances", "their covariances or their generators differ"))
    } else if holes[0] != holes[1] {
        Some(phrase!("other-boreholes", "their boreholes, or the statistics around them, differ"))
    } else {
        None
    }
}

/// A law that only one has makes the difference scatter, and a law that both have hides any change
/// of the stated value.
pub fn doubts_on_laws(problems: [&Problem; 2]) -> Vec<(WarningKind, Phrase)> {
    let mut doubts = Vec::new();
    for (k, own) in problems.into_iter().enumerate().filter(|(_, of)| !of.uncertain.is_empty()) {
        let mut other = problems[1 - k].clone();
        for law in &own.uncertain {
            let Some(path) = own.counterpart(&law.input, &other) else { continue };
            let input = shown(&law.input);
            let is_there = other.stated(&path).is_some();
            match other.law_of(&path).map(|place| &other.uncertain[place]) {
                Some(theirs) if k == 1 && theirs.law == law.law && theirs.stated != law.stated => {
                    let doubt = phrase!(
                        "change-under-law",
                        "The change of {input} from {from} to {to} has no effect, since both \
                         scenarios have the same law in its place. Change the law.",
                        input,
                        from = theirs.stated,
                        to = law.stated
                    );
                    doubts.push((WarningKind::NoEffect, doubt));
                }
                None if is_there => {
                    let doubt = phrase!(
                        "one-sided-law",
                        "Only one of the two scenarios has a law for {input}. So that input's \
                         scatter is a part of their difference, and of the chances that it is \
                         lower or higher. If it is equally unknown in both, give both the law.",
                        input
                    );
                    doubts.push((WarningKind::OneSidedLaw, doubt));
                }
                _ => {}
            }
        }
    }
    doubts
}

/// The corners of each wall, and of each exchange.
fn lines(model: &SeepageModel) -> [Vec<Vec<Point>>; 2] {
    let (problem, domain) = (model.problem(), model.setting.mesh.bounds());
    let walls = problem.permeability.strokes.iter().map(|wall| wall.points.clone());
    [
        walls.collect(),
        problem.flow.exchanges.iter().map(|of| of.polygons(domain).concat()).collect(),
    ]
}

/// A thin line stands on the nearest sides of the cells. If it has moved by less than a cell, both
/// members may agree on every level, and their difference would pass for 0.
pub fn feature_of_shift(members: [&SeepageModel; 2], offset: u32) -> Option<Feature> {
    let ([before, after], mesh) = (members.map(lines), &members[1].setting.mesh);
    let level = |(old, new): (&Vec<Point>, &Vec<Point>)| {
        let shifts = old.iter().zip(new).map(|(&old, &new)| (length(difference(old, new)), new));
        let (shift, at) = shifts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (shift > 0.0 && old.len() == new.len())
            .then(|| level_for(shift, 1.0, mesh.cell_size_at(at)))
    };
    let kinds = before.iter().zip(&after).filter(|(old, new)| old.len() == new.len());
    // The furthest move has the largest effect.
    let level = kinds.flat_map(|(old, new)| old.iter().zip(new)).filter_map(level).min()?;
    let name = phrase!("shift", "the distance by which a wall or an exchange has moved");
    Some(Feature::new(Scope::All, name, level.saturating_sub(offset), allow_level()))
}
