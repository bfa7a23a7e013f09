//! NPF: the conductivity, and where the layer is convertible.

use super::blocks::File;
use super::files::Files;
use super::grid::Discretisation;
use crate::error::{Error, Result};
use crate::flow::Tensor;
use crate::formats::import::Account;
use crate::formats::import::account::{listed, range};
use crate::input::{POSITIVE, shown};
use serde_json::{Value, json};

const ARRAYS: [&str; 8] = ["ICELLTYPE", "K", "K22", "K33", "ANGLE1", "ANGLE2", "ANGLE3", "WETDRY"];
/// They concern further layers, MODFLOW's own scheme, or its output.
const IDLE_OPTIONS: [&str; 9] = [
    "SAVE_SPECIFIC_DISCHARGE",
    "SAVE_SATURATION",
    "ALTERNATIVE_CELL_AVERAGING",
    "HIGHEST_CELL_SATURATION",
    "VARIABLECV",
    "PERCHED",
    "REWET",
    "XT3D",
    "K33OVERK",
];
/// Ratios of K22 to K that agree so well differ by the file's rounding alone.
const SAME_RATIO: f64 = 1e-5;

pub struct Properties {
    k: Vec<f64>,
    /// K22/K, and K's angle to the rows in degrees.
    ratios: Vec<f64>,
    angles: Vec<f64>,
    pub is_convertible: Vec<bool>,
    /// Confined cells that are as thick as their starting heads make them.
    is_thinner: Vec<bool>,
}

impl Properties {
    pub fn read(
        file: &File,
        files: &Files,
        grid: &Discretisation,
        account: &mut Account,
    ) -> Result<Self> {
        file.allow_blocks(&["OPTIONS", "GRIDDATA"])?;
        file.allow_options(&["K22OVERK", "THICKSTRT"], &IDLE_OPTIONS, account)?;
        let mut arrays = grid.arrays(&file.lines_of("GRIDDATA"), files, &ARRAYS)?;
        let (k, types) = (arrays.require("K")?, arrays.require("ICELLTYPE")?);
        grid.check("K", "positive", |cell| POSITIVE.contains(&k[cell]))?;
        let mut ratios = vec![1.0; k.len()];
        if let Some(along_y) = arrays.take("K22") {
            grid.check("K22", "positive", |cell| POSITIVE.contains(&along_y[cell]))?;
            let by = |cell: usize| if file.option("K22OVERK").is_some() { 1.0 } else { k[cell] };
            grid.active().for_each(|cell| ratios[cell] = along_y[cell] / by(cell));
        }
        for name in ["ANGLE2", "ANGLE3"] {
            if arrays.take(name).is_some_and(|all| grid.active().any(|cell| all[cell] != 0.0)) {
                return Err(Error::input(format!(
                    "{name} dips K out of the plane, and is not supported"
                )));
            }
        }
        let angles = arrays.take("ANGLE1").unwrap_or_else(|| vec![0.0; k.len()]);
        let is_tilted = grid.active().any(|cell| ratios[cell] != 1.0 && angles[cell] % 90.0 != 0.0);
        if is_tilted && file.option("XT3D").is_none() {
            account
                .doubt("ANGLE1 is taken in full here, and by MODFLOW only with the option XT3D.");
        }
        let keeps_start = file.option("THICKSTRT").is_some();
        let is_thinner = Vec::from_iter(types.iter().map(|&kind| keeps_start && kind < 0.0));
        let is_convertible =
            types.iter().zip(&is_thinner).map(|(&of, is)| of != 0.0 && !is).collect();
        let own = Self { k, ratios, angles, is_convertible, is_thinner };
        own.account_for(file, grid, account);
        let rest = listed(arrays.names());
        account
            .unused
            .extend((!rest.is_empty()).then(|| format!("{rest} in {}", shown(file.name))));
        Ok(own)
    }

    fn account_for(&self, file: &File, grid: &Discretisation, account: &mut Account) {
        let kind = match self.unconfined(grid).as_bool() {
            Some(true) => "unconfined",
            Some(false) => "confined",
            None => "unconfined in places",
        };
        let mut what = format!("K with {}", range(grid.active().map(|cell| self.k[cell])));
        if grid.active().any(|cell| self.ratios[cell] != 1.0) {
            what += &format!(", K22/K with {}", range(grid.active().map(|cell| self.ratios[cell])));
        }
        account.read(format!("{}: {what}, {kind}", shown(file.name)));
    }

    pub fn takes_starting_thickness(&self) -> bool {
        self.is_thinner.contains(&true)
    }

    pub fn lower_tops(&self, grid: &mut Discretisation, starting_heads: &[f64]) {
        for cell in (0..self.k.len()).filter(|&cell| self.is_thinner[cell]) {
            grid.top[cell] = grid.top[cell].min(starting_heads[cell]);
        }
    }

    pub fn unconfined(&self, grid: &Discretisation) -> Value {
        let shares =
            grid.distributed(&Vec::from_iter(self.is_convertible.iter().map(|&is| f64::from(is))));
        shares.as_f64().map_or(shares, |share| (share == 1.0).into())
    }

    /// κ/K, in axes that the rows are turned against by this angle.
    fn tensor(&self, cell: usize, angle: f64) -> Tensor {
        let (degrees, ratio) = (angle + self.angles[cell], self.ratios[cell]);
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let (sin, cos) =
            if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
        let (excess, shear) = (1.0 - ratio, (1.0 - ratio) * sin * cos);
        Tensor([[ratio + excess * cos * cos, shear], [shear, ratio + excess * sin * sin]])
    }

    /// Along the rows, or on axis 1 along the columns.
    pub fn along(&self, cell: usize, axis: usize) -> f64 {
        self.k[cell] * self.tensor(cell, 0.0).0[axis][axis]
    }

    /// κ/K, if it is the same in all cells.
    pub fn common_tensor(&self, grid: &Discretisation) -> Option<Tensor> {
        let mut tensors = grid.active().map(|cell| self.tensor(cell, grid.angle));
        let first = tensors.next()?;
        let least = SAME_RATIO * first.least_eigenvalue();
        let is_alike = |Tensor(own): Tensor| {
            own.as_flattened()
                .iter()
                .zip(first.0.as_flattened())
                .all(|(a, b)| (a - b).abs() <= least)
        };
        tensors.all(is_alike).then_some(first)
    }

    pub fn permeability(&self, grid: &Discretisation) -> Value {
        let common = self.common_tensor(grid);
        let factor = |cell: usize| match common {
            Some(_) => json!(self.k[cell]),
            None => json!(self.tensor(cell, grid.angle).divided(self.k[cell].recip())),
        };
        let mut soil = match grid.needs_a_mesh {
            true => json!({"kind": "constant", "value": 1, "triangles": grid.by_triangle(factor)}),
            false => {
                let values =
                    grid.raster(|cell| if grid.is_active[cell] { self.k[cell] } else { 0.0 });
                json!({"kind": "raster", "values": values})
            }
        };
        if let Some(tensor) = common.filter(|&tensor| tensor != Tensor::IDENTITY) {
            soil["anisotropy"] = json!(tensor);
        }
        soil
    }
}
