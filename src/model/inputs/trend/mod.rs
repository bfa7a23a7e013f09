//! What is known about ln k beforehand: its mean from regions, a raster and strokes, and its σ.

mod cuts;
mod links;
mod pixels;
mod sight;
mod strokes;
#[cfg(test)]
mod tests;
mod upscaling;

use crate::error::Result;
use crate::flow::{Star, Tensor, five_point_grid};
use crate::mesh::{Mesh, Point, Triangle};
use crate::problem::{Problem, Soil, Stroke};
use links::link_factor;
pub use pixels::{Patch, Pixels};
pub use sight::Sight;
use strokes::Strokes;
use upscaling::{Upscaled, laminate, upscale};

pub struct Trend {
    pub pixels: Option<Pixels>,
    /// For each cell of level 0, or one value for all.
    means: Vec<f64>,
    pub deviations: Vec<f64>,
    strokes: Vec<Stroke>,
    anisotropy: Tensor,
    /// In place of that, for each cell of level 0; or empty.
    tensors: Vec<Tensor>,
}

/// The trend on one mesh.
pub struct CellTrends {
    /// The mean of ln k and its σ, for each cell or one value for all.
    pub means: Vec<f64>,
    pub deviations: Vec<f64>,
    /// κ/k for each cell; empty if the raster and the strokes are constant on every cell.
    pub tensors: Vec<Tensor>,
}

impl Trend {
    pub fn new(problem: &Problem, mesh: &Mesh) -> Result<Self> {
        let permeability = &problem.permeability;
        let pixels = permeability.raster().map(|raster| Pixels::new(raster, mesh.bounds()));
        let (mut means, mut deviations) = (vec![0.0], vec![0.0]);
        match &permeability.soil {
            Soil::Constant { value } => means[0] = libm::log(*value),
            Soil::Raster(_) => {}
            Soil::Lognormal(soil) => {
                let count = if soil.regions.is_empty() { 1 } else { mesh.cell_count() };
                (means, deviations) =
                    (vec![soil.log_mean; count], vec![soil.log_variance.sqrt(); count]);
                for (name, region) in &soil.regions {
                    for &cell in problem.domain.region(name, "permeability.regions")? {
                        (means[cell as usize], deviations[cell as usize]) =
                            (region.log_mean, region.log_variance.sqrt());
                    }
                }
            }
        }
        let (strokes, anisotropy) = (permeability.strokes.clone(), permeability.tensor());
        let mut tensors = Vec::new();
        for (cell, (size, tensor)) in permeability.triangles.iter().map(|of| of.split()).enumerate()
        {
            if cell == 0 {
                means.resize(mesh.cell_count(), means[0]);
            }
            means[cell] += libm::log(size);
            if let Some(tensor) = tensor {
                tensors.resize(mesh.cell_count(), anisotropy);
                tensors[cell] = tensor;
            }
        }
        Ok(Self { pixels, means, deviations, strokes, anisotropy, tensors })
    }

    /// The mean and σ at a point of level 0. Strokes are left out: they are painted over the soil
    /// that the boreholes measured. Outside the domain the nearest region and pixel count.
    pub fn at(&self, mesh: &Mesh, point: Point) -> [f64; 2] {
        let cell = if self.means.len() > 1 { mesh.nearest_cell(point) } else { 0 };
        let raster = self.pixels.as_ref().map_or(1.0, |pixels| pixels.get(pixels.place(point)));
        let [mean, deviation] = self.in_region(cell);
        [mean + libm::log(raster), deviation]
    }

    /// The mean and σ in a cell of level 0, before the raster.
    pub fn in_region(&self, cell: usize) -> [f64; 2] {
        [&self.means, &self.deviations].map(|values| values[cell % values.len()])
    }

    pub fn on_mesh(&self, mesh: &Mesh, level: u32) -> CellTrends {
        // The descendants of a cell are numbered in one run.
        let inherited = |values: &[f64], varies: bool| -> Vec<f64> {
            (0..if varies { mesh.cell_count() } else { 1 })
                .map(|cell| values[(cell >> (2 * level)) % values.len()])
                .collect()
        };
        let has_shapes = self.pixels.is_some() || !self.strokes.is_empty();
        let mut means = inherited(&self.means, has_shapes || self.means.len() > 1);
        let (strokes, mut tensors) = (Strokes::new(&self.strokes), Vec::new());
        let five_point = five_point_grid(mesh, self.anisotropy).is_some();
        for (cell, mean) in means.iter_mut().enumerate() {
            let own = self.tensors.get(cell >> (2 * level)).copied();
            let anisotropy = own.unwrap_or(self.anisotropy);
            let (k, tensor) = self.in_cell(mesh.triangle(cell), anisotropy, &strokes, five_point);
            *mean += libm::log(k);
            if let Some(tensor) = tensor.or(own) {
                tensors.resize(mesh.cell_count(), self.anisotropy);
                tensors[cell] = tensor;
            }
        }
        let deviations = inherited(&self.deviations, self.deviations.len() > 1);
        CellTrends { means, deviations, tensors }
    }

    /// The factor on k from the raster and the strokes; and κ/k, if they vary within the cell.
    fn in_cell(
        &self,
        triangle: Triangle,
        anisotropy: Tensor,
        strokes: &Strokes,
        five_point: bool,
    ) -> (f64, Option<Tensor>) {
        let (mut k, mut tensor, mut thin) = (1.0, None, None);
        match self.pixels.as_ref().map(|pixels| upscale(pixels, triangle, five_point)) {
            None => {}
            Some(Upscaled::Uniform(value)) => k = value,
            Some(Upscaled::Mixed { along, has_thin_features }) => {
                tensor = Some(laminate(along, anisotropy));
                thin = self.pixels.as_ref().filter(|_| has_thin_features);
            }
        }
        let paint = strokes.near(&triangle);
        if paint.is_some() || thin.is_some() {
            let star = Star::new(triangle, tensor.unwrap_or(anisotropy));
            let factors = star.factors(|side, link| {
                let of_pixels =
                    |pixels: &Pixels| link_factor(pixels.thin_means(side), pixels.thin_means(link));
                thin.map_or(1.0, of_pixels)
                    * paint.as_ref().map_or(1.0, |paint| paint.factor(side, link))
            });
            if tensor.is_none() && factors == [factors[0]; 3] {
                k *= factors[0];
            } else {
                tensor = Some(star.tensor(factors));
            }
        }
        // k takes the tensor's size, so that pictures and exports show what the solver uses.
        let Some(tensor) = tensor else { return (k, None) };
        let size = (tensor.determinant() / anisotropy.determinant()).sqrt();
        (k * size, Some(tensor.divided(size)))
    }
}
