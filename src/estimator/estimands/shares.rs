//! Shares S = E[N]/E[V] of one whole, such as Sobol' indices. Both means are sums over the levels.
//!
//! The details are V, and then N and N + V for each share. The error of that sum gives the
//! covariance which the linearised variable (N − S·V)/E[V] needs.

use super::assessment::{Assessment, ErrorShares};
use super::bias::tail_bias;
use super::details::{Terms, tail_factor};
use super::entry::Moment;
use super::shrinkage::Uncertain;
use crate::estimator::report::known;
use crate::estimator::samples::Sampling;
use crate::estimator::{NEVER, TargetReport};

/// Empty if the model has none, if the whole is nothing, or if the first quantity is a time that
/// does not always come.
fn shares(run: &Sampling) -> Vec<ErrorShares> {
    let mut kept = run.usable().iter().flat_map(|tally| &tally.quantities[0].kept);
    let panel = run.outline.details.shares.filter(|_| !kept.any(|pair| pair.contains(&NEVER)));
    let Some(panel) = panel else { return Vec::new() };
    let (terms, tail_factor) = (Terms::of(run, &panel, Moment::Mean), tail_factor(run, &panel));
    let whole = terms.sum(0).value;
    let share = |entry: usize| {
        let share = terms.sum(entry).value / whole;
        let squared_error = |level: &Vec<Uncertain>| {
            let [v, n, both] = [0, entry, entry + 1].map(|entry| level[entry].squared_error);
            (n - share * (both - n - v) + share * share * v).abs() / (whole * whole)
        };
        let corrections = terms.0[1..].iter().rev();
        let mut corrections = corrections.map(|of| (of[entry].value - share * of[0].value) / whole);
        let last = corrections.next().unwrap_or(0.0);
        let bias = tail_bias(tail_factor, corrections.next().unwrap_or(0.0), last);
        ErrorShares::new(run, share, known(bias), terms.0.iter().map(squared_error).collect())
    };
    (1..panel.details().len()).step_by(2).filter(|_| whole > 0.0).map(share).collect()
}

pub fn stated_shares(run: &Sampling) -> Vec<TargetReport> {
    shares(run).iter().map(ErrorShares::stated).collect::<Option<_>>().unwrap_or_default()
}

/// The one with the largest sampling error.
pub fn least_sure_share(run: &Sampling) -> Option<Assessment> {
    let each = shares(run).into_iter().map(|share| share.assess(run, 0, u64::MAX, 1.0));
    each.max_by(|a, b| a.variance.total_cmp(&b.variance))
}
