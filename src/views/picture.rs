//! One realisation as images and lines, ready to draw.
#![allow(missing_docs, reason = "exported for the WebAssembly shell only")]

use super::streamlines::streamlines;
use crate::error::{Error, Result};
use crate::estimator::{LEVEL_COUNT, Model, Tilt};
use crate::mesh::{Grid, Mesh, Point};
use crate::model::{Extent, Pixel, Realisation, SeepageModel, if_it_comes, locate_pixels};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAX_PIXELS_ACROSS: usize = 1024;
const MAX_FRAMES: usize = 64;
/// The edges of a finer mesh would only grey the picture.
const MAX_CELLS_WITH_EDGES: usize = 70_000;
/// About one frame of the page.
const PAIR_SECONDS: f64 = 0.015;

#[derive(Clone, Debug, Deserialize)]
pub struct PictureRequest {
    pub level: u32,
    /// The soil is drawn on this level and averaged down, so that all levels up to it show the
    /// same.
    pub soil_level: u32,
    pub sample: u64,
    /// That of the run whose sample it is.
    pub tilt: Option<Arc<Tilt>>,
    /// Along the domain's longer side.
    pub pixels: usize,
    pub frames: usize,
    pub streamlines: usize,
}

/// Images have their rows from the top, and NaN outside the domain. Lines are in shares of the
/// bounding box from its top left, and each ends with a pair of NaNs.
#[derive(Serialize)]
pub struct Picture {
    pub shape: [usize; 2],
    pub bounds: [Point; 2],
    pub cells: usize,
    pub steps: usize,
    pub quantity: f64,
    /// With measurements: the soil's weight, and its misfit of each in units of the error.
    pub weight: Option<f64>,
    pub misfits: Vec<f64>,
    pub times: Vec<f64>,
    /// For each frame, the concentration that one unit in `plume` stands for.
    pub units: Vec<f64>,
    #[serde(skip)]
    pub log_permeability: Vec<f32>,
    #[serde(skip)]
    pub head: Vec<f32>,
    /// The standard deviation of ln k.
    #[serde(skip)]
    pub uncertainty: Vec<f32>,
    #[serde(skip)]
    pub plume: Vec<i16>,
    #[serde(skip)]
    pub streamlines: Vec<f32>,
    #[serde(skip)]
    pub edges: Vec<f32>,
    /// Each named boundary in turn, then the rest of the outline; `outline_ends` says where each
    /// ends.
    #[serde(skip)]
    pub outline: Vec<f32>,
    pub outline_ends: Vec<usize>,
    pub boundary_names: Vec<String>,
}

/// Draws a scenario's realisations, and keeps its level plans from one picture to the next.
pub struct Viewer {
    model: SeepageModel,
}

impl Viewer {
    /// The transport always runs, so that there is a plume to show.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Ok(Self { model: scenario.model_for(scenario.question.clone(), Extent::Plume)? })
    }

    /// With an `origin` that differs only in its correlation lengths, the soil is that one's
    /// sample, deformed. The two scenarios' own samples may be unrelated.
    pub fn picture(&self, request: &PictureRequest, origin: Option<&Self>) -> Result<Picture> {
        let model = &self.model;
        let soil_level = request.soil_level.max(request.level);
        model.memory.admit("level", soil_level, false)?;
        if !(1..=MAX_PIXELS_ACROSS).contains(&request.pixels) || request.streamlines > 1000 {
            return Err(Error::input(format!(
                "a picture has 1 to {MAX_PIXELS_ACROSS} pixels across, and at most 1000 \
                 streamlines"
            )));
        }
        if request.tilt.as_ref().is_some_and(|tilt| tilt.pattern.len() != model.covariates()) {
            return Err(Error::input("the tilt is that of another soil"));
        }
        let mut realisation = model.realisation(request.level)?;
        let mut sampler = model.field_sampler(soil_level);
        let mut take = |sample: u64| {
            if let Some(sampler) = &mut sampler {
                let draw = &mut model.draw(soil_level, sample).with_tilt(request.tilt.clone());
                match origin.and_then(|origin| origin.model.field_sampler(soil_level)) {
                    Some(origin) => {
                        sampler.deform(origin, draw, &mut model.draw(LEVEL_COUNT, sample))
                    }
                    None => _ = sampler.sample(draw),
                }
                (request.level..soil_level).for_each(|_| _ = sampler.coarsen());
            }
            realisation.take(sampler.as_ref())
        };
        take(request.sample).and_then(|()| self.paint(&mut realisation, request)).map_err(|error| {
            model.explain(error).in_sample(model.settings.seed, request.level, request.sample)
        })
    }

    /// The coarse and the fine value of the quantity in a moment's worth of samples from `first`
    /// on.
    pub fn pairs(&self, level: u32, first: u64) -> Result<Vec<[f64; 2]>> {
        let model = &self.model;
        let mut workspace = model.workspace(level, level > 0)?;
        let [mut fine, mut coarse] = [(); 2].map(|()| model.layout.zeros());
        let pair = |index| {
            model
                .sample(
                    level,
                    &mut model.draw(level, index),
                    &mut workspace,
                    &mut fine,
                    Some(&mut coarse),
                )
                .map_err(|error| error.in_sample(model.settings.seed, level, index))?;
            Ok([coarse[0], fine[0]].map(if_it_comes))
        };
        let count = (PAIR_SECONDS / model.duration(level)).clamp(1.0, 100.0) as u64;
        (first..first + count).map(pair).collect()
    }

    fn paint(&self, realisation: &mut Realisation, request: &PictureRequest) -> Result<Picture> {
        let model = &self.model;
        let plan = Arc::clone(&realisation.inputs.plan);
        let (mesh, bounds) = (&plan.geometry.mesh, plan.geometry.mesh.bounds());
        let problem = plan
            .stated
            .transport
            .as_ref()
            .ok_or_else(|| Error::failure("a picture needs the transport"))?;
        let longer = bounds.size()[0].max(bounds.size()[1]);
        let shape = bounds
            .size()
            .map(|size| ((request.pixels as f64 * size / longer).round() as usize).max(1));
        let pixels = locate_pixels(&Grid { bounds, shape }, mesh);
        realisation.solve_flow()?;

        let (nodes, area) = (problem.basis.len(), shape[0] * shape[1]);
        let weights: Vec<f32> = pixels
            .iter()
            .flat_map(|pixel| (0..nodes).map(|a| problem.basis.value(a, pixel.at) as f32))
            .collect();
        let (mut times, mut units, mut plume) = (Vec::new(), Vec::new(), Vec::new());
        realisation.solve_transport(
            request.frames.clamp(1, MAX_FRAMES).min(problem.steps),
            |step, nodal| {
                // Between its nodes a cubic can be a little over twice as large.
                let unit = 2.5 * nodal.iter().fold(1e-300, |peak, value| value.abs().max(peak))
                    / f64::from(i16::MAX);
                let scaled: Vec<f32> = nodal.iter().map(|value| (value / unit) as f32).collect();
                let start = plume.len();
                plume.resize(start + area, 0);
                for (pixel, weights) in pixels.iter().zip(weights.chunks_exact(nodes)) {
                    let value: f32 =
                        scaled[pixel.cell * nodes..].iter().zip(weights).map(|(v, w)| v * w).sum();
                    plume[start + pixel.index] = value as i16;
                }
                times.push(step as f64 * problem.time_step);
                units.push(unit);
            },
        )?;
        let mut outputs = model.layout.zeros();
        realisation.measure(&mut outputs)?;

        let image = |value: &dyn Fn(&Pixel) -> f64| {
            let mut image = vec![f32::NAN; area];
            pixels.iter().for_each(|pixel| image[pixel.index] = value(pixel) as f32);
            image
        };
        let flatten = |line: &[Point]| {
            let share = |&[x, y]: &Point| {
                [(x - bounds.min[0]) / bounds.size()[0], (bounds.max[1] - y) / bounds.size()[1]]
            };
            line.iter().flat_map(share).chain([f64::NAN; 2]).map(|x| x as f32).collect::<Vec<f32>>()
        };
        let fields = realisation.fields();
        let log_k: Vec<f64> = fields.permeability.iter().map(|&k| libm::log10(k)).collect();
        let (flow, uncertainty) =
            (fields.flow, model.setting.soil.uncertainty(mesh, &plan.geometry.soil));
        let corner_heads: Vec<[f64; 3]> = (0..mesh.cell_count())
            .map(|cell| mesh.triangle(cell).0.map(|at| fields.head(cell, at)))
            .collect();
        let (mut outline, mut outline_ends) = (Vec::new(), Vec::new());
        for name in (0..mesh.boundary_names.len()).map(Some).chain([None]) {
            for side in mesh.boundary.iter().filter(|side| side.name == name) {
                outline.extend(flatten(&mesh.triangle(side.cell).side(side.side)));
            }
            outline_ends.push(outline.len());
        }
        Ok(Picture {
            outline,
            outline_ends,
            boundary_names: mesh.boundary_names.clone(),
            shape,
            bounds: [bounds.min, bounds.max],
            cells: mesh.cell_count(),
            steps: problem.steps,
            quantity: if_it_comes(outputs[0]),
            weight: realisation.weight(),
            misfits: realisation.misfits().to_vec(),
            uncertainty: image(&|pixel| uncertainty[pixel.cell]),
            log_permeability: image(&|pixel| log_k[pixel.cell]),
            head: image(&|&Pixel { cell, at: [xi, eta], .. }| {
                let [a, b, c] = corner_heads[cell];
                a + xi * (b - a) + eta * (c - a)
            }),
            streamlines: streamlines(
                mesh,
                &flow.flux,
                &fields.coefficients.sources(mesh),
                request.streamlines,
            )
            .iter()
            .flat_map(|line| flatten(line))
            .collect(),
            edges: edges(mesh).flat_map(|edge| flatten(&edge)).collect(),
            times,
            units,
            plume,
        })
    }
}

fn edges(mesh: &Mesh) -> impl Iterator<Item = [Point; 2]> {
    let cells = if mesh.cell_count() <= MAX_CELLS_WITH_EDGES { mesh.cell_count() } else { 0 };
    let sides = (0..cells).flat_map(|cell| (0..3).map(move |side| (cell, side)));
    sides
        .filter(|&(cell, side)| mesh.across[cell][side].get().is_none_or(|(other, _)| other > cell))
        .map(|(cell, side)| mesh.triangle(cell).side(side))
}
