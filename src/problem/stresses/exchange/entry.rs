//! One entry of `flow.exchanges`, and its shape.

use crate::flow::Law;
use crate::input::{ANY, COORDINATE, Dimension, LENGTH, POSITIVE, Reader};
use crate::mesh::{Bounds, Point, Segment, area_and_centroid, cross, difference, dot, length};
use crate::problem::MAX_NAME_CHARS;
use crate::problem::stresses::stress::{Fields, allow, read_window};
use serde::Serialize;

pub const MAX_EXCHANGES: usize = 100_000;
const MAX_POINTS: usize = 2000;

pub const FIELDS: Fields = &[
    ("name", Dimension::None),
    ("x", Dimension::Length),
    ("y", Dimension::Length),
    ("points", Dimension::Length),
    ("width", Dimension::Length),
    ("polygon", Dimension::Length),
    ("head", Dimension::Length),
    ("conductance", Dimension::Rate),
    ("floor", Dimension::Length),
    ("concentration", Dimension::Concentration),
    ("window", Dimension::Time),
];

/// Water enters at conductance·(head − max(u, floor)) per area: in a box, along a line, or in a
/// polygon.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Exchange {
    /// Entries of one name have one discharge.
    pub name: String,
    /// The box's range of x; everywhere, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[f64; 2]>,
    /// Its range of y, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<[f64; 2]>,
    /// In place of a box: the centre line of a strip.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Point>,
    /// That strip's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// In place of a box: the corners of an area.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub polygon: Vec<Point>,
    pub head: Stage,
    /// Per area. Without it the head is fixed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance: Option<f64>,
    /// A river's is the bottom of its bed, and a drain's is its head.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<Stage>,
    /// Of the water that it adds; clean if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub concentration: Option<f64>,
    /// From when until when that water is polluted; always, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[f64; 2]>,
}

/// A height. Along a line it may be given for both ends, or for every point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Stage {
    Level(f64),
    Along(Vec<f64>),
}

pub fn read(json: &Reader) -> Exchange {
    allow(json, FIELDS);
    let extent = |axis| json.field(axis).optional(|extent| extent.interval(COORDINATE));
    let corners = |key, least| {
        json.field(key).or(Vec::new(), |all| all.list(least..=MAX_POINTS, |at| at.pair(COORDINATE)))
    };
    let (points, polygon) = (corners("points", 2), corners("polygon", 3));
    let is_line = json.field("points").is_given();
    let stage = |json: &Reader| match json.is_list() && is_line {
        true => {
            let heights = json.list(2..=MAX_POINTS, |height| height.number(ANY));
            if ![0, 2, points.len()].contains(&heights.len()) && !points.is_empty() {
                json.complain(&"must be one number, two for the ends, or one for each point");
            }
            Stage::Along(heights)
        }
        false => Stage::Level(json.number(ANY)),
    };
    let exchange = Exchange {
        name: json.field("name").text(MAX_NAME_CHARS),
        x: extent("x"),
        y: extent("y"),
        width: is_line.then(|| json.field("width").number(LENGTH)),
        head: stage(&json.field("head")),
        conductance: json.field("conductance").optional(|value| value.number(POSITIVE)),
        floor: json.field("floor").optional(stage),
        concentration: json.field("concentration").optional(|value| value.number(ANY)),
        window: read_window(json),
        points,
        polygon,
    };
    let is_box = exchange.x.or(exchange.y).is_some();
    if [is_box, is_line, !exchange.polygon.is_empty()].into_iter().filter(|&is| is).count() > 1 {
        json.complain(&"may have one shape: a box x and y, the points of a line, or a polygon");
    } else if !is_line && json.field("width").is_given() {
        json.field("width").complain(&"goes with the points of a line");
    } else if exchange.floor.is_some() && exchange.conductance.is_none() {
        json.field("floor").complain(&"needs a conductance, since the head is fixed without one");
    }
    exchange
}

impl Exchange {
    /// The box, within the `domain`'s own.
    fn bounds(&self, domain: Bounds) -> Bounds {
        let ranges = [self.x, self.y].map(|range| range.unwrap_or([f64::MIN, f64::MAX]));
        let clipped =
            |end: usize| [0, 1].map(|k| ranges[k][end].clamp(domain.min[k], domain.max[k]));
        Bounds { min: clipped(0), max: clipped(1) }
    }

    /// One for an area, and one for each segment of a line.
    pub fn polygons(&self, domain: Bounds) -> Vec<Vec<Point>> {
        let Some(width) = self.width else {
            let is_box = self.polygon.is_empty();
            return vec![if is_box { self.bounds(domain).corners() } else { self.polygon.clone() }];
        };
        let strip = |ends: &[Point]| {
            let [dx, dy] = difference(ends[1], ends[0]);
            let half = 0.5 * width / length([dx, dy]).max(f64::MIN_POSITIVE.sqrt());
            let corners = [(0, half), (1, half), (1, -half), (0, -half)];
            corners.map(|(end, by)| [ends[end][0] + by * dy, ends[end][1] - by * dx]).into()
        };
        self.points.windows(2).map(strip).collect()
    }

    pub fn is_everywhere(&self) -> bool {
        self.x.or(self.y).is_none() && self.points.is_empty() && self.polygon.is_empty()
    }

    /// Its width, and its length.
    pub fn extents(&self, domain: Bounds) -> [f64; 2] {
        let polygons = self.polygons(domain);
        let [width, height] = Bounds::around(&polygons.concat()).size();
        let across = || area_and_centroid(&polygons[0]).0 / width.max(height);
        [self.width.unwrap_or_else(across), width.max(height)]
    }

    /// To its edge, from outside or from within.
    pub fn distance_to(&self, domain: Bounds, point: Point) -> f64 {
        let to_edge = |corners: Vec<Point>| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides.map(|(&a, &b)| Segment([a, b]).distance_to(point)).fold(f64::INFINITY, f64::min)
        };
        self.polygons(domain).into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
    }

    /// How far along a line a point beside a `segment` is, counted in points.
    pub fn station(&self, segment: usize, point: Point) -> f64 {
        let Some(&[start, end]) = self.points.get(segment..segment + 2) else { return 0.0 };
        let step = difference(end, start);
        segment as f64 + (dot(difference(point, start), step) / dot(step, step)).clamp(0.0, 1.0)
    }

    /// At each point of a line, or else one for all.
    pub fn heights(&self, stage: &Stage) -> Vec<f64> {
        match *stage {
            Stage::Level(height) => vec![height; self.points.len().max(1)],
            Stage::Along(ref heights) if heights.len() == self.points.len() => heights.clone(),
            Stage::Along(ref ends) => {
                let mut ways = vec![0.0];
                for pair in self.points.windows(2) {
                    ways.push(ways[ways.len() - 1] + length(difference(pair[1], pair[0])));
                }
                let whole = ways[ways.len() - 1].max(f64::MIN_POSITIVE);
                ways.iter().map(|way| ends[0] + (ends[1] - ends[0]) * way / whole).collect()
            }
        }
    }

    /// The head and the floor at each of those.
    pub fn stages(&self) -> Vec<[f64; 2]> {
        let floors = self.heights(self.floor.as_ref().unwrap_or(&Stage::Level(f64::MIN)));
        self.heights(&self.head).into_iter().zip(floors).map(Into::into).collect()
    }

    /// For an `area` at a station, with the exchange's own `stages`.
    pub fn law(&self, stages: &[[f64; 2]], station: f64, area: f64) -> Law {
        let before = (station as usize).min(stages.len() - 1);
        let (from, to) = (stages[before], stages[(before + 1).min(stages.len() - 1)]);
        let [head, floor] = [0, 1].map(|k| from[k] + (station - before as f64) * (to[k] - from[k]));
        let bed = |conductance: f64| Law::Bed { conductance: conductance * area, head, floor };
        self.conductance.map_or(Law::Held(head), bed)
    }

    /// A drain never does.
    pub fn may_add_water(&self) -> bool {
        self.stages().iter().any(|[head, floor]| floor < head)
    }

    /// Two sides of the polygon that cross, by their first corners.
    pub fn crossing(&self) -> Option<[usize; 2]> {
        let (corners, count) = (&self.polygon, self.polygon.len());
        let parts = |line: usize, other: usize| {
            let step = difference(corners[(line + 1) % count], corners[line]);
            let side = |k: usize| cross(step, difference(corners[k % count], corners[line]));
            side(other) * side(other + 1) < 0.0
        };
        let mut pairs = (0..count).flat_map(|b| (0..b).map(move |a| [a, b]));
        pairs.find(|&[a, b]| parts(a, b) && parts(b, a))
    }
}
