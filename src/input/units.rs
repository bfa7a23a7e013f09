//! The `units` field. Its names only label the numbers, and convert nothing.

use super::reader::{LENGTH, Reader};
use crate::phrase::{Phrase, phrase};
use serde::Serialize;

/// Those that a GeoTIFF can name.
pub const EPSG_CODES: std::ops::RangeInclusive<u64> = 1024..=32766;
const MAX_CHARS: usize = 20;
/// None of these means anything within a name in CSV, XML or NumPy's header.
const MARKS: &str = " /·*^%‰°.-()";

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Units {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub length: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub time: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub concentration: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geographic: Option<Geographic>,
    /// The EPSG code of the projected coordinate system, for maps that go to a GIS.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsg: Option<u16>,
    /// Whether masses and discharges are those of an aquifer.
    #[serde(skip)]
    pub has_thickness: bool,
}

/// Where on earth the coordinates lie, if they were projected from degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Geographic {
    /// The longitude and latitude of x = y = 0.
    pub origin: [f64; 2],
    /// Along x and y.
    pub metres_per_degree: [f64; 2],
}

impl Geographic {
    fn read(json: &Reader) -> Self {
        json.allow(&["origin", "metres_per_degree"]);
        Self {
            origin: json.field("origin").pair(-360.0..=360.0),
            metres_per_degree: json.field("metres_per_degree").pair(LENGTH),
        }
    }

    /// The longitude of an x, or on axis 1 the latitude of a y.
    #[cfg(feature = "files")]
    pub fn degrees(&self, axis: usize, metres: f64) -> f64 {
        self.origin[axis] + metres / self.metres_per_degree[axis]
    }
}

/// Without an aquifer, masses and discharges are per unit of thickness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dimension {
    None,
    /// A probability.
    Chance,
    Length,
    Area,
    Time,
    /// One over a time.
    Rate,
    Speed,
    Discharge,
    Concentration,
    Mass,
}

#[cfg(target_arch = "wasm32")]
impl Dimension {
    /// With L, T and C for length, time and concentration. V is a volume, which without an aquifer
    /// is per unit of thickness.
    pub fn symbol(self) -> String {
        let [length, time, concentration] = ["L", "T", "C"].map(String::from);
        let units = Units { length, time, concentration, has_thickness: true, ..Units::default() };
        units.of(self).replace("L³", "V")
    }
}

impl Units {
    pub fn read(json: &Reader) -> Self {
        json.allow(&["length", "time", "concentration", "geographic", "epsg"]);
        let name = |key| {
            let name = json.field(key).or(String::new(), |name| name.text(MAX_CHARS));
            let is_plain = |c: char| {
                c.is_ascii_alphanumeric() || MARKS.contains(c) || !(c.is_ascii() || c.is_control())
            };
            if !name.chars().all(is_plain) {
                json.field(key)
                    .complain(&format_args!("may hold letters, digits and the marks{MARKS}"));
            }
            name
        };
        Self {
            length: name("length"),
            time: name("time"),
            concentration: name("concentration"),
            geographic: json.field("geographic").optional(Geographic::read),
            epsg: json.field("epsg").optional(|code| code.integer(EPSG_CODES) as u16),
            has_thickness: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self { has_thickness: self.has_thickness, ..Self::default() }
    }

    /// Empty unless all of its parts have names.
    pub fn of(&self, dimension: Dimension) -> String {
        let Self { length, time, concentration, .. } = self;
        let power = if self.has_thickness { "³" } else { "²" };
        let parts: &[&str] = match dimension {
            Dimension::None | Dimension::Chance => &[],
            Dimension::Length => &[length],
            Dimension::Area => &[length, "²"],
            Dimension::Time => &[time],
            Dimension::Rate => &["1/", time],
            Dimension::Speed => &[length, "/", time],
            Dimension::Discharge => &[length, power, "/", time],
            Dimension::Concentration => &[concentration],
            Dimension::Mass => &[concentration, "·", length, power],
        };
        if parts.contains(&"") { String::new() } else { parts.concat() }
    }

    /// The unit of speed, if its parts have common names. It serves only to doubt a value.
    pub(crate) fn metres_per_second(&self) -> Option<f64> {
        let metres = match self.length.as_str() {
            "m" => 1.0,
            "cm" => 0.01,
            "ft" => 0.3048,
            _ => return None,
        };
        let seconds = match self.time.as_str() {
            "s" => 1.0,
            "min" => 60.0,
            "h" => 3600.0,
            "d" | "day" | "days" => 86_400.0,
            "a" | "y" | "yr" | "year" | "years" => 365.25 * 86_400.0,
            _ => return None,
        };
        Some(metres / seconds)
    }

    /// A number with its unit.
    pub(crate) fn amount(&self, value: f64, dimension: Dimension) -> Phrase {
        let unit = self.of(dimension);
        let unit = if unit.is_empty() { unit } else { format!(" {unit}") };
        phrase!("amount", "{value}{unit}", value, unit)
    }

    /// A column's name with its unit.
    pub fn heading(&self, name: &str, dimension: Dimension) -> String {
        let unit = self.of(dimension);
        if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }
    }
}
