//! Uncertain inputs, their Sobol' indices and the worth of data, as text for people.

use crate::numbers::{figure, rounded, with_error};
use crate::tables::table;
use seepage::{GroundMap, InputReport, SobolIndices};

/// What measurements have made of the laws.
pub fn posterior_inputs(inputs: &[InputReport]) -> String {
    let row = |of: &InputReport| {
        let unit = if of.unit.is_empty() { String::new() } else { format!(" [{}]", of.unit) };
        [
            of.input.escape_debug().to_string() + &unit,
            with_error(of.prior_mean, Some(of.prior_standard_deviation)),
            with_error(of.mean, of.standard_deviation),
            figure(of.mean_error, 2),
        ]
    };
    table(["input", "mean ± spread before", "after", "error of that mean"], inputs.iter().map(row))
}

pub fn indices(all: &[SobolIndices]) -> String {
    let share = |share: f64, error: Option<f64>| match error {
        Some(error) => format!("{share:.3} ± {error:.3}"),
        None => format!("{share:.2} ± unknown"),
    };
    let row = |of: &SobolIndices| {
        let input = of.input.escape_debug().to_string();
        [input, share(of.first_order, of.first_order_error), share(of.total, of.total_error)]
    };
    table(
        ["share of the variance", "alone (first order)", "with others (total)"],
        all.iter().map(row),
    )
}

pub fn best_place(
    reading: &str,
    GroundMap { shape: [nx, ny], bounds: [min, max], values, .. }: &GroundMap,
) -> String {
    let pixels = values.mean.iter().copied().enumerate();
    let (best, share) = pixels.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let places = [(best % nx) as f64 + 0.5, (ny - best / nx) as f64 - 0.5];
    let [x, y] = [0, 1].map(|k| {
        let pixel = (max[k] - min[k]) / [*nx, *ny][k] as f64;
        rounded(min[k] + places[k] * pixel, Some(pixel))
    });
    let error = values.standard_error.as_ref().zip(values.bias.as_ref());
    let error =
        error.map_or("unknown".into(), |(a, b)| format!("{:.1}%", 100.0 * a[best].hypot(b[best])));
    match share {
        0.0 => format!("One more {reading} would tell nothing."),
        _ => format!(
            "One more {reading} is worth most at ({x}, {y}), where it would cut the variance by \
             {:.1}% ± {error}.",
            100.0 * share
        ),
    }
}
