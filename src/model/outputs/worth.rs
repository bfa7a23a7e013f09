//! `outputs.worth`: how far one more reading would cut the variance of the first quantity Q.
//!
//! A reading d with the error e explains, by the best linear prediction, the share
//!
//! Cov(Q, d)² / (Var Q · (Var d + e²)).
//!
//! So each sample gives Q, d at every pixel's centre, and their products. All are taken from
//! typical values, which keeps the products' scatter small.

use super::details::{Pixel, locate_pixels, read_pixels_of};
use crate::estimator::{NEVER, Panel};
use crate::input::{POSITIVE, Reader};
use crate::mesh::{Grid, Mesh, Point};
use crate::model::fields::Fields;
use serde::Serialize;
use std::sync::Arc;

/// Maps of what one more borehole, or one more measured head, would tell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct WorthRequest {
    /// Along x and y. Each stands for its centre.
    pub pixels: [usize; 2],
    /// The standard deviation of the new head's error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_error: Option<f64>,
}

impl WorthRequest {
    pub fn read(json: &Reader) -> Self {
        json.allow(&["pixels", "head_error"]);
        let head_error = json.field("head_error").optional(|error| error.number(POSITIVE));
        Self { pixels: read_pixels_of(json), head_error }
    }
}

/// They follow each other among the details.
#[derive(Clone, Copy)]
pub struct WorthPanels {
    pub quantity: Panel,
    /// Of ln k, and of the head.
    pub readings: [Panel; 2],
    pub products: [Panel; 2],
}

impl WorthPanels {
    pub fn new(first: usize, shape: [usize; 2]) -> Self {
        let map = |k: usize| Panel {
            first: first + 1 + k * shape[0] * shape[1],
            shape,
            is_field: true,
            // A point's value in a rough soil is of first order at best.
            fastest_rate: Some(1.0),
            ..Panel::row(0)
        };
        let quantity = Panel { first, ..Panel::row(1) };
        Self { quantity, readings: [0, 1].map(map), products: [2, 3].map(map) }
    }

    pub fn details(&self) -> std::ops::Range<usize> {
        self.quantity.first..self.products[1].details().end
    }
}

/// On one level.
pub struct WorthProbe {
    /// Each pixel's centre, and the cells that meet there.
    places: Vec<(Point, Vec<usize>)>,
    /// Of Q and of each reading. All levels have the same.
    typical: Arc<[f64]>,
}

impl WorthProbe {
    pub fn new(grid: &Grid, mesh: &Mesh, typical: Arc<[f64]>) -> Self {
        let mut places = vec![([0.0; 2], Vec::new()); grid.pixel_count()];
        for Pixel { index, cell, at } in locate_pixels(grid, mesh) {
            places[index].0 = mesh.triangle(cell).at(at);
            places[index].1.push(cell);
        }
        Self { places, typical }
    }

    /// Q, and then the readings.
    pub fn read<'a>(&'a self, quantity: f64, fields: &'a Fields) -> impl Iterator<Item = f64> + 'a {
        let log_k = |&cell: &usize| libm::log(fields.permeability[cell]);
        let soil = self.places.iter().map(move |(_, cells)| {
            cells.iter().map(log_k).sum::<f64>() / cells.len().max(1) as f64
        });
        let head = |(at, cells): &(Point, Vec<usize>)| {
            cells.first().map_or(0.0, |&cell| fields.head(cell, *at))
        };
        let heads = self.places.iter().map(head);
        [if quantity == NEVER { 0.0 } else { quantity }].into_iter().chain(soil).chain(heads)
    }

    pub fn measure(&self, quantity: f64, fields: &Fields, details: &mut [f64]) {
        let (values, products) = details.split_at_mut(1 + 2 * self.places.len());
        let typical = self.typical.iter().chain(std::iter::repeat(&0.0));
        for ((value, read), typical) in
            values.iter_mut().zip(self.read(quantity, fields)).zip(typical)
        {
            *value = read - typical;
        }
        products.iter_mut().zip(&values[1..]).for_each(|(product, d)| *product = values[0] * d);
    }
}
