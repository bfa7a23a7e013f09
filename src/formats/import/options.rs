//! What a user says about a file.

use super::Account;
use super::numbers::Measure;
use crate::error::{Error, Result};
use serde::Deserialize;

/// What a file is to be used as.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// A Gmsh mesh as level 0
    Mesh,
    /// A raster, or a MODFLOW 6 model's K, as the permeability itself
    Raster,
    /// A raster, or a MODFLOW 6 model's K, under the random field
    Trend,
    /// A table of x, y and measured permeability
    Boreholes,
    /// A table of x, y and measured head
    Heads,
    /// A raster of the aquifer's top
    Top,
    /// A raster of the aquifer's bottom
    Bottom,
    /// A raster of the porosity
    Porosity,
    /// A raster of the recharge
    Recharge,
}

impl Purpose {
    pub(super) fn is_of_a_layer(self) -> bool {
        matches!(self, Self::Top | Self::Bottom | Self::Porosity | Self::Recharge)
    }
}

/// What some files leave open.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub struct ImportOptions {
    /// The raster's pixels along x and y, for a file that only lists values
    #[cfg_attr(feature = "cli", arg(long, num_args = 2, value_names = ["NX", "NY"]))]
    pub shape: Option<Vec<usize>>,
    /// The width and height of a pixel, for a file that does not give them
    #[cfg_attr(feature = "cli", arg(long, num_args = 2, value_names = ["DX", "DY"]))]
    pub pixel_size: Option<Vec<f64>>,
    /// Which layer of a 3D array, or band of a GeoTIFF, counted from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub layer: Option<usize>,
    /// Which sheet of an Excel workbook, counted from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub sheet: Option<usize>,
    /// Which column of a table holds the permeability or the head, counted from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub column: Option<usize>,
    /// The standard deviation of a measured head's error, where the table gives none
    #[cfg_attr(feature = "cli", arg(long, value_name = "SIGMA", allow_negative_numbers = true))]
    pub error: Option<f64>,
    /// The raster's first row is its bottom
    #[cfg_attr(feature = "cli", arg(long))]
    pub bottom_first: bool,
    /// A table that does not name its coordinates has y before x
    #[cfg_attr(feature = "cli", arg(long))]
    pub northing_first: bool,
    /// Commas in numbers are decimal commas
    #[cfg_attr(feature = "cli", arg(long))]
    pub decimal_comma: bool,
    /// The raster's coordinates are longitude and latitude; project them to metres
    #[cfg_attr(feature = "cli", arg(long))]
    pub degrees: bool,
    /// Round a ragged outline to blocks of N × N pixels, which allows coarser levels
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub snap: Option<usize>,
    /// Take the mean, variance, correlation length and nugget from the boreholes
    #[cfg_attr(feature = "cli", arg(long))]
    pub fit: bool,
    /// With --fit: give the mean of ln κ the law that the fit finds for it
    #[cfg_attr(feature = "cli", arg(long, requires = "fit"))]
    pub uncertain_mean: bool,
    /// Which steady stress period of a MODFLOW 6 model, counted from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub period: Option<usize>,
    /// The EPSG code of the file's projected coordinates, for maps that go to a GIS
    #[cfg_attr(feature = "cli", arg(long, value_name = "CODE"))]
    pub epsg: Option<u16>,
    /// The paths of the files that came with it, from its own folder.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub beside: Vec<String>,
    /// It follows from the purpose.
    #[cfg_attr(feature = "cli", arg(skip))]
    #[serde(skip)]
    pub measure: Measure,
    /// The file's own name, by which its side files are found.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub name: String,
}

impl ImportOptions {
    /// The fields beside `file` in a scenario.
    pub(super) const IN_SCENARIOS: [&str; 10] = [
        "file",
        "shape",
        "layer",
        "sheet",
        "column",
        "error",
        "bottom_first",
        "northing_first",
        "decimal_comma",
        "degrees",
    ];

    /// Lists the options that are meant for another `purpose`. A whole model has none.
    pub(super) fn account_for_idle(&self, purpose: Option<Purpose>, account: &mut Account) {
        let is_raster =
            !matches!(purpose, None | Some(Purpose::Mesh | Purpose::Boreholes | Purpose::Heads));
        let for_rasters = [
            ("shape", self.shape.is_some()),
            ("pixel size", self.pixel_size.is_some()),
            ("layer", self.layer.is_some()),
            ("bottom first", self.bottom_first),
            ("degrees", self.degrees),
            ("snap", self.snap.is_some()),
        ];
        let idle = for_rasters.map(|(name, is_set)| (name, is_set && !is_raster)).into_iter();
        let can_fit = matches!(purpose, Some(Purpose::Boreholes | Purpose::Trend));
        let error = ("error", self.error.is_some() && purpose != Some(Purpose::Heads));
        let period = ("period", self.period.is_some() && purpose.is_some());
        for (name, _) in
            idle.chain([("fit", self.fit && !can_fit), error, period]).filter(|pair| pair.1)
        {
            account.unused(format!("the {name} option, which is not for this kind of file"));
        }
    }

    /// Which of a file's `count` layers to read, from 0.
    pub(super) fn choose_layer(&self, count: usize, account: &mut Account) -> Result<usize> {
        let layer = match (self.layer, count) {
            (None, 1) => 1,
            (Some(layer), _) if (1..=count).contains(&layer) => layer,
            (_, 1) => return Err(Error::in_field("layer", "must be 1, as the file has one layer")),
            _ => {
                let why = format!("the file has {count} layers; choose one from 1 to {count}");
                return Err(Error::in_field("layer", why));
            }
        };
        if count > 1 {
            account.read(format!("layer {layer} of {count}"));
            account.unused("the other layers");
        }
        Ok(layer - 1)
    }
}
