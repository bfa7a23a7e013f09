//! The `outputs` field.

use super::quantity::{Quantity, read_well};
use crate::estimator::DistributionRequest;
use crate::input::{ANY, POSITIVE, Reader};
use serde::Serialize;

/// What else is estimated from the same samples.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Outputs {
    pub quantities: Vec<Quantity>,
    /// The number of time bins of the breakthrough curve and of each observation; 0 for none.
    pub breakthrough: usize,
    /// Pixels along x and y for the map of the final concentration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exceedance_map: Option<ExceedanceMap>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture_map: Option<CaptureMap>,
    /// Smooths the sampling noise out of the curve, the map and the distributions.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub smoothing: bool,
    #[serde(flatten)]
    pub distribution: DistributionRequest,
}

/// The chance that the concentration at the end time is over a limit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ExceedanceMap {
    pub limit: f64,
    /// Along x and y. Each stands for its centre.
    pub pixels: [usize; 2],
}

/// The chance that water reaches a well within a time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct CaptureMap {
    /// An entry of `flow.wells`, counted from 0.
    pub well: usize,
    pub time: f64,
    /// Along x and y. Each stands for its centre.
    pub pixels: [usize; 2],
}

fn read_pixels(json: &Reader) -> [usize; 2] {
    json.array(|pixels| pixels.integer(1..=256) as usize)
}

impl Outputs {
    pub fn has_a_map(&self) -> bool {
        self.map.is_some() || self.exceedance_map.is_some() || self.capture_map.is_some()
    }

    pub fn drop_maps(&mut self) {
        (self.map, self.exceedance_map, self.capture_map) = (None, None, None);
    }

    pub fn read(json: &Reader) -> Self {
        json.allow(&[
            "quantities",
            "breakthrough",
            "map",
            "exceedance_map",
            "capture_map",
            "smoothing",
            "quantiles",
            "thresholds",
        ]);
        let numbers = |list: &Reader, range: std::ops::RangeInclusive<f64>| {
            list.list(0..=100, |x| x.number(range.clone()))
        };
        let pixels = |map: &Reader| map.field("pixels").or([32; 2], read_pixels);
        Self {
            quantities: json
                .field("quantities")
                .or(Vec::new(), |list| list.list(0..=15, Quantity::read)),
            breakthrough: json.field("breakthrough").or(32, |bins| bins.integer(0..=1024) as usize),
            map: json.field("map").optional(read_pixels),
            exceedance_map: json.field("exceedance_map").optional(|map| {
                map.allow(&["limit", "pixels"]);
                ExceedanceMap { limit: map.field("limit").number(POSITIVE), pixels: pixels(map) }
            }),
            capture_map: json.field("capture_map").optional(|map| {
                map.allow(&["well", "time", "pixels"]);
                let (well, time) =
                    (read_well(&map.field("well")), map.field("time").number(POSITIVE));
                CaptureMap { well, time, pixels: pixels(map) }
            }),
            smoothing: json.field("smoothing").or(false, |flag| flag.flag()),
            distribution: DistributionRequest {
                quantiles: json
                    .field("quantiles")
                    .or(vec![0.05, 0.25, 0.5, 0.75, 0.95], |list| numbers(list, 1e-6..=0.999_999)),
                thresholds: json.field("thresholds").or(Vec::new(), |list| numbers(list, ANY)),
            },
        }
    }
}
