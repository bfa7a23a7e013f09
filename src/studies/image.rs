//! Small pictures for a page.

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Image {
    shape: [usize; 2],
    /// The values that 00 and ff stand for.
    range: [f64; 2],
    /// Two hexadecimal digits a pixel, in rows from the top.
    pixels: String,
}

impl Image {
    /// `value` takes a column, and a row counted from the bottom.
    pub fn new(shape: [usize; 2], value: impl Fn(usize, usize) -> f64) -> Self {
        let places = (0..shape[1]).rev().flat_map(|j| (0..shape[0]).map(move |i| (i, j)));
        let values: Vec<f64> =
            places.map(|(i, j)| value(i, j)).map(|x| if x.is_finite() { x } else { 0.0 }).collect();
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(low, f64::max);
        let digits = values.iter().flat_map(|value| {
            let step = (255.0 * (value - low) / (high - low)).round() as u32;
            [step / 16, step % 16].map(|digit| char::from_digit(digit, 16).unwrap_or('f'))
        });
        Self { shape, range: [low, high], pixels: digits.collect() }
    }
}
