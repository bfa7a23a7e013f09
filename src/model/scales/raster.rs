//! The scale of a raster: the first level whose cells hide nothing that matters.
//!
//! That is at the latest the level of its pixels. But beds are upscaled exactly, and a smooth
//! raster nearly so, however small their pixels are.

use super::feature::{Feature, Scope, allow_level_or, level_for};
use crate::mesh::{Bounds, Grid};
use crate::model::inputs::trend::{Patch, Pixels};
use crate::model::inputs::{Needs, Setting};
use crate::phrase::{Phrase, phrase};

/// The bounds on the cells' conductance, and on their resistance, may differ by this much in sum.
const TOTAL_GAP: f64 = 1.05;
/// A cell whose own bounds differ by this factor, and that holds a ridge or a trough of this
/// contrast, may hide a wall or a hole in one.
const LOCAL_GAP: f64 = 1.25;
const RIDGE_CONTRAST: f64 = 2.0;
/// Water at different speeds within a cell is carried at its mean speed. So the variance of k
/// within the cells may be only this share of its mean square, which leaves the speeds within 7%.
const SPEED_VARIANCE: f64 = 0.005;
/// A bed of this contrast is a wall to dispersion.
const WALL_CONTRAST: f64 = 5.0;

/// No run goes further.
const DEEPEST_SEARCH: u32 = 12;

pub fn features(setting: &Setting, needs: &Needs) -> Vec<Feature> {
    let Some(pixels) = &setting.soil.trend.pixels else { return Vec::new() };
    let (cell, pixel) = (setting.soil.spacing, pixels.grid.pixel_size());
    let of_pixels = (0..2)
        .filter(|&axis| pixels.grid.shape[axis] > 1)
        .map(|axis| level_for(pixel[axis], 1.0, cell[axis]))
        .max()
        .unwrap_or(0);
    let first_level = |hides_nothing: fn(&mut dyn Iterator<Item = Patch>) -> bool| {
        let bounds = setting.mesh.bounds();
        let passes = |&level: &u32| {
            hides_nothing(&mut patches(
                pixels,
                bounds,
                cell.map(|size| size / f64::from(1 << level)),
            ))
        };
        (0..of_pixels.min(DEEPEST_SEARCH)).find(passes).unwrap_or(of_pixels)
    };
    let name = if setting.problem.permeability.is_lognormal() {
        "permeability.trend"
    } else {
        "permeability.values"
    };
    let for_flow = feature(Scope::All, detail_of(name), first_level(keeps_the_flow));
    let for_transport = needs.reads_speeds().then(|| {
        let for_walls = if needs.transport && setting.problem.transport.disperses() {
            first_level(hides_no_wall)
        } else {
            0
        };
        let speeds = phrase!("raster-speeds", "the speeds within {name}", name);
        feature(Scope::Speeds, speeds, first_level(keeps_the_speeds).max(for_walls))
    });
    for_transport
        .filter(|feature| feature.level > for_flow.level)
        .into_iter()
        .chain([for_flow])
        .collect()
}

/// One level more than that which sees a raster gives a correction between two that both do.
pub fn feature(scope: Scope, what: Phrase, level: u32) -> Feature {
    Feature::new(
        scope,
        what,
        level + 1,
        allow_level_or(phrase!("fewer-pixels", "use fewer pixels")),
    )
}

pub fn detail_of(name: &str) -> Phrase {
    phrase!("raster-detail", "the detail of {name}", name)
}

/// The domain in boxes of a cell's size, or of a pixel's along an axis where that is larger.
fn patches(pixels: &Pixels, bounds: Bounds, cell: [f64; 2]) -> impl Iterator<Item = Patch<'_>> {
    let shape = [0, 1].map(|axis| {
        ((bounds.size()[axis] / cell[axis].max(pixels.grid.pixel_size()[axis])).round() as usize)
            .max(1)
    });
    let grid = Grid { bounds, shape };
    let boxes = (0..grid.pixel_count()).map(move |k| {
        let (i, j) = ((k % shape[0]) as f64, (k / shape[0]) as f64);
        pixels.patch(Bounds { min: grid.at([i, j]), max: grid.at([i + 1.0, j + 1.0]) })
    });
    boxes.filter(Patch::has_data)
}

fn keeps_the_flow(patches: &mut dyn Iterator<Item = Patch>) -> bool {
    // For each axis, the least and most conductance, and the least and most resistance.
    let mut sums = [[0.0; 4]; 2];
    for patch in patches {
        for (axis, sums) in sums.iter_mut().enumerate() {
            let [lower, upper] = patch.bounds(axis, |k| k);
            if upper > LOCAL_GAP * lower && patch.has_ridge(RIDGE_CONTRAST) {
                return false;
            }
            sums.iter_mut()
                .zip([lower, upper, 1.0 / upper, 1.0 / lower])
                .for_each(|(sum, term)| *sum += term);
        }
    }
    sums.as_flattened().chunks(2).all(|pair| pair[1] <= TOTAL_GAP * pair[0])
}

fn keeps_the_speeds(patches: &mut dyn Iterator<Item = Patch>) -> bool {
    let (mut squares, mut squared_means) = (0.0, 0.0);
    for patch in patches {
        squares += patch.values().map(|(share, k)| share * k * k).sum::<f64>();
        squared_means += patch.values().map(|(share, k)| share * k).sum::<f64>().powi(2);
    }
    squares - squared_means <= SPEED_VARIANCE * squares
}

fn hides_no_wall(mut patches: &mut dyn Iterator<Item = Patch>) -> bool {
    !(&mut patches).any(|patch| patch.has_ridge(WALL_CONTRAST))
}
