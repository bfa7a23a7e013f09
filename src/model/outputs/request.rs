//! The `outputs` field.

use super::details::{
    CaptureMap, ConcentrationMap, Detail, ExceedanceMap, Ground, GroundMap, Window, reaches_beyond,
    read_pixels,
};
use super::quantities::Quantity;
use super::worth::WorthRequest;
use crate::estimator::{DistributionRequest, PROBABILITIES};
use crate::input::{ANY, Reader};
use crate::mesh::{Grid, Mesh};
use crate::problem::Problem;
use serde::Serialize;

/// What else is estimated from the same samples.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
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
    /// Pixels along x and y for the map of ln k.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub soil_map: Option<[usize; 2]>,
    /// The same for the map of the head.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_map: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worth: Option<WorthRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<Window>,
    /// Asks for the first quantity's Sobol' indices.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub sensitivity: bool,
    /// Smooths the sampling noise out of the curve, the map and the distributions.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub smoothing: bool,
    #[serde(flatten)]
    pub distribution: DistributionRequest,
}

impl Outputs {
    /// A tolerance on the map applies to the first.
    pub fn maps(&self) -> Vec<Box<dyn Detail>> {
        let maps: [Option<Box<dyn Detail>>; _] = [
            self.map.map(|pixels| Box::new(ConcentrationMap(pixels)) as _),
            self.exceedance_map.map(|map| Box::new(map) as _),
            self.capture_map.map(|map| Box::new(map) as _),
            self.soil_map.map(|pixels| Box::new(GroundMap(Ground::Soil, pixels)) as _),
            self.head_map.map(|pixels| Box::new(GroundMap(Ground::Head, pixels)) as _),
        ];
        maps.into_iter().flatten().collect()
    }

    pub fn has_a_map(&self) -> bool {
        !self.maps().is_empty()
    }

    /// Whether the window shows only a part of the ground that has some chance of exceedance, or
    /// else of capture, which always holds the well.
    pub fn window_cuts(
        &self,
        (problem, mesh): (&Problem, &Mesh),
        (grid, chances): (&Grid, &[f64]),
        is_capture: bool,
    ) -> bool {
        let well = self.capture_map.filter(|_| is_capture).map(|map| map.zone.well);
        self.window.is_some()
            && (well.is_some_and(|well| !grid.bounds.contains(problem.flow.wells[well].at))
                || reaches_beyond(grid, mesh, chances))
    }

    pub fn drop_maps(&mut self) {
        (self.map, self.exceedance_map, self.capture_map) = (None, None, None);
        (self.soil_map, self.head_map, self.worth) = (None, None, None);
    }

    pub fn read(json: &Reader) -> Self {
        json.allow(&[
            "quantities",
            "breakthrough",
            "map",
            "exceedance_map",
            "capture_map",
            "soil_map",
            "head_map",
            "worth",
            "window",
            "sensitivity",
            "smoothing",
            "quantiles",
            "thresholds",
        ]);
        let numbers = |list: &Reader, range: std::ops::RangeInclusive<f64>| {
            list.list(0..=100, |x| x.number(range.clone()))
        };
        Self {
            quantities: json
                .field("quantities")
                .or(Vec::new(), |list| list.list(0..=15, Quantity::read)),
            breakthrough: json.field("breakthrough").or(32, |bins| bins.integer(0..=1024) as usize),
            map: json.field("map").optional(read_pixels),
            exceedance_map: json.field("exceedance_map").optional(ExceedanceMap::read),
            capture_map: json.field("capture_map").optional(CaptureMap::read),
            soil_map: json.field("soil_map").optional(read_pixels),
            head_map: json.field("head_map").optional(read_pixels),
            worth: json.field("worth").optional(WorthRequest::read),
            window: json.field("window").optional(Window::read),
            sensitivity: json.field("sensitivity").or(false, |flag| flag.flag()),
            smoothing: json.field("smoothing").or(false, |flag| flag.flag()),
            distribution: DistributionRequest {
                quantiles: json
                    .field("quantiles")
                    .or(vec![0.05, 0.25, 0.5, 0.75, 0.95], |list| numbers(list, PROBABILITIES)),
                thresholds: json.field("thresholds").or(Vec::new(), |list| numbers(list, ANY)),
            },
        }
    }
}
