//! Adds a table's heads to a scenario's measurements.

use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::{counted, extent};
use crate::formats::import::heads::{Gauge, lines_of};
use crate::mesh::{Mesh, Point};
use crate::problem::{Measurement, Problem, check_inside};

/// Sources take a head beyond those of the boundaries, but seldom by so many times their spread.
const FURTHEST_HEAD: f64 = 5.0;

fn doubt_far_heads(problem: &Problem, gauges: &[Gauge], account: &mut Account) {
    let fixed = || problem.flow.given_heads();
    let [Some(low), Some(high)] = [f64::min, f64::max].map(|pick| fixed().reduce(pick)) else {
        return;
    };
    let head = |gauge: &Gauge| gauge.measurement().value;
    let mut heads = Vec::from_iter(gauges.iter().map(head));
    heads.sort_by(f64::total_cmp);
    // A fifth at each end is left out, since a typing error would hide itself.
    let trimmed = heads.len() / 5;
    let reach = FURTHEST_HEAD * (high - low).max(heads[heads.len() - 1 - trimmed] - heads[trimmed]);
    let is_far = |gauge: &&Gauge| !(low - reach..=high + reach).contains(&head(gauge));
    let lines = lines_of(gauges.iter().filter(is_far));
    if reach > 0.0 && !lines.is_empty() {
        account.doubt(format!(
            "Some heads are far from the boundaries' {low} to {high}: line {lines}. They may have \
             another datum or unit, or be depths to water."
        ));
    }
}

/// The domain stays where it is, since its boundaries' heads would not move with it.
pub fn with_gauges(
    problem: &Problem,
    mesh: &Mesh,
    gauges: &[Gauge],
    account: &mut Account,
) -> Result<Vec<Measurement>> {
    let is_outside = |at: Point| check_inside(mesh, at, "").is_err();
    let outside = Vec::from_iter(gauges.iter().filter(|gauge| is_outside(gauge.at)));
    if let Some(Gauge { at: [x, y], .. }) = outside.first() {
        let swapped = gauges.iter().filter(|gauge| is_outside([gauge.at[1], gauge.at[0]])).count();
        let remedy = match 2 * swapped < outside.len() {
            true => "With x and y swapped more would lie in it, so check which column is which.",
            false => "Take those rows out, or give the scenario the site's domain first.",
        };
        return Err(Error::input(format!(
            "line {}: outside the domain, which has {}; the first is at ({x}, {y}). {remedy}",
            lines_of(outside.iter().copied()),
            extent(mesh.bounds())
        )));
    }
    doubt_far_heads(problem, gauges, account);
    let mut all = problem.measurements.clone();
    all.retain(|old| gauges.iter().all(|gauge| old.point() != Some(gauge.at)));
    let replaced = problem.measurements.len() - all.len();
    if replaced > 0 {
        account.change(format!(
            "These replace {} at the same places.",
            counted(replaced, "measurement")
        ));
    }
    if !all.is_empty() {
        account.change(format!("They join {} from before.", counted(all.len(), "measurement")));
    }
    all.extend(gauges.iter().map(Gauge::measurement));
    Ok(all)
}
