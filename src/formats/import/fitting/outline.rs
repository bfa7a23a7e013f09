//! The rectangle, and the outline in it, that a raster's pixels with data make.

use super::remove;
use crate::error::{Error, Result};
use crate::formats::import::account::{counted, listed, rounded};
use crate::formats::import::raster::{Pixels, Place};
use crate::formats::import::{Account, MAX_PIXELS};
use crate::mesh::{Bounds, Grid, Mask, RECTANGLE_SIDES};
use crate::problem::Raster;
use serde_json::{Value, json};

/// A part with less than this share of the largest one's pixels is an island.
const ISLAND_SHARE: f64 = 0.1;
/// With more cells on level 0, there is little room for further levels.
const MANY_CELLS: usize = 10_000;
/// Uneven cells that are cut into more pixels than this keep their own number on level 0.
const MANY_PIXELS: usize = 64;

/// Makes `json`'s rectangle fit the raster, which lies in `bounds`. Afterwards the raster has a
/// place only if it is larger than the domain.
pub fn fit_rectangle(
    json: &mut Value,
    pixels: &mut Pixels,
    bounds: Bounds,
    snap: Option<usize>,
    account: &mut Account,
) -> Result<()> {
    let mut grid = Grid { bounds, shape: pixels.shape };
    if let Some(block) = snap {
        grid = snap_outline(pixels, grid, block, account)?;
    }
    let mask = without_islands(with_data(pixels), &grid, &json["flow"]["boundary"], account);
    let [columns, rows] = mask.extent();
    let corners = [[columns.start, rows.start], [columns.end, rows.end]];
    let mask = Mask::from_fn([columns.len(), rows.len()], |[i, j]| {
        mask.get([columns.start + i, rows.start + j])
    });
    let is_cropped = mask.shape != grid.shape;
    let [min, max] = match is_cropped {
        true => corners.map(|corner| grid.at(corner.map(|k| k as f64))),
        false => [grid.bounds.min, grid.bounds.max],
    };
    pixels.place =
        if is_cropped { Place::Bounds([grid.bounds.min, grid.bounds.max]) } else { Place::Unknown };
    let domain = &mut json["domain"];
    if [min, max] != [super::rectangle(domain).min, super::rectangle(domain).max] {
        (domain["origin"], domain["size"]) = (json!(min), json!(Bounds { min, max }.size()));
    }

    // Some level then has one rectangle for each pixel.
    let (coarse, level) = coarsest(mask);
    let ([nx, ny], count) = (coarse.shape, coarse.count());
    if count == nx * ny {
        let is_recut =
            (0..2).any(|k| !is_cropped && pixels.shape[k] > pixels.cells[k].max(MANY_PIXELS));
        let [nx, ny] = if is_recut { pixels.cells } else { [nx, ny] };
        domain["cells"] = json!([nx, ny]);
        let matched = if is_recut {
            String::new()
        } else {
            format!(", so that level {level} matches the raster")
        };
        account.change(format!("Level 0 now has {nx} × {ny} rectangles{matched}."));
        if remove(domain, "active").is_some() {
            account.change("The old outline is gone, since this raster has data everywhere.");
        }
        return Ok(());
    }
    let row = |row: &[bool]| row.iter().map(|&active| if active { '1' } else { '0' }).collect();
    let rows: Vec<String> = coarse.active.chunks(nx).rev().map(row).collect();
    (domain["cells"], domain["active"]) = (json!([nx, ny]), json!(rows));
    account.change(format!(
        "The domain is the outline of {} with data, and has {}. Level 0 has {count} of {nx} × {ny} \
         rectangles, so that level {level} matches the raster. Edges off the four sides are called \
         \"other\".",
        counted(count << (2 * level), "pixel"),
        match holes(&coarse) {
            0 => "no holes".into(),
            count => counted(count, "hole"),
        }
    ));
    if count > MANY_CELLS {
        let block = ((4 * (count << (2 * level)) / MANY_CELLS).isqrt() + 1).next_power_of_two();
        account.doubt(format!(
            "The outline is so ragged that level 0 is large, and runs are slow. Snap it to blocks \
             of {block} pixels for coarser levels."
        ));
    }
    Ok(())
}

fn with_data(pixels: &Pixels) -> Mask {
    Mask {
        shape: pixels.shape,
        active: pixels.values.iter().map(|&k| k != Raster::NO_DATA).collect(),
    }
}

/// The coarsest mask with the same outline, and how many levels coarser it is.
fn coarsest(mut mask: Mask) -> (Mask, u32) {
    let mut level = 0;
    loop {
        let coarser =
            Mask::from_fn(mask.shape.map(|n| n / 2), |place| mask.get(place.map(|k| 2 * k)));
        if coarser.refined(1) != mask {
            return (mask, level);
        }
        (mask, level) = (coarser, level + 1);
    }
}

/// A block is in the domain if half of its pixels are. Those without data take the nearest value.
fn snap_outline(
    pixels: &mut Pixels,
    grid: Grid,
    block: usize,
    account: &mut Account,
) -> Result<Grid> {
    if !(block.is_power_of_two() && block <= grid.shape[0].min(grid.shape[1])) {
        return Err(Error::in_field("snap", "must be a power of two within the raster's shape"));
    }
    let (old, shape @ [nx, ny]) =
        (with_data(pixels), grid.shape.map(|n| n.next_multiple_of(block)));
    let blocks = Mask::from_fn(shape.map(|n| n / block), |[i, j]| {
        let inside =
            (0..block * block).filter(|k| old.get([i * block + k % block, j * block + k / block]));
        2 * inside.count() >= block * block
    });
    if blocks.count() == 0 || nx * ny > MAX_PIXELS {
        return Err(Error::in_field(
            "snap",
            "leaves no domain, or too many pixels; take smaller blocks",
        ));
    }
    let (new, place) = (blocks.refined(block.ilog2()), |p: usize| [p % nx, p / nx]);
    let value = |[i, j]: [usize; 2]| {
        if old.get([i, j]) { pixels.values[j * old.shape[0] + i] } else { Raster::NO_DATA }
    };
    let mut values: Vec<f64> = (0..nx * ny).map(place).map(value).collect();
    Grid::spread(shape, &mut values);
    values
        .iter_mut()
        .zip(&new.active)
        .filter(|pair| !pair.1)
        .for_each(|(k, _)| *k = Raster::NO_DATA);
    let only_in =
        |a: &Mask, b: &Mask| (0..nx * ny).map(place).filter(|&at| a.get(at) && !b.get(at)).count();
    account.change(format!(
        "The outline was snapped to blocks of {block} × {block} pixels: {} left the domain, and {} \
         joined it with the nearest value. The error of an estimate does not include that change.",
        counted(only_in(&old, &new), "pixel"),
        only_in(&new, &old)
    ));
    account.doubt(format!(
        "Walls and channels under {} pixels wide may be gone. The outline had {} and {}, and now \
         has {} and {}.",
        block / 2 + 1,
        counted(parts(&old).len(), "part"),
        counted(holes(&old), "hole"),
        parts(&blocks).len(),
        holes(&blocks)
    ));
    (pixels.values, pixels.shape, pixels.cells) = (values, shape, shape);
    Ok(Grid { bounds: Bounds { max: grid.at(shape.map(|n| n as f64)), ..grid.bounds }, shape })
}

/// The sets of active pixels that share sides, the largest first.
fn parts(mask: &Mask) -> Vec<Vec<usize>> {
    joined(mask, &|pixel| Grid::neighbours(mask.shape, pixel).collect())
}

fn joined(mask: &Mask, neighbours: &dyn Fn(usize) -> Vec<usize>) -> Vec<Vec<usize>> {
    let (mut is_open, mut parts) = (mask.active.clone(), Vec::new());
    for start in 0..is_open.len() {
        let mut part = Vec::from_iter(std::mem::take(&mut is_open[start]).then_some(start));
        let mut next = 0;
        while let Some(&pixel) = part.get(next) {
            part.extend(neighbours(pixel).into_iter().filter(|&p| std::mem::take(&mut is_open[p])));
            next += 1;
        }
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

/// The parts of the outside that do not reach the border. It also joins at corners, since the
/// domain does not.
fn holes(mask: &Mask) -> usize {
    let framed = |place: [usize; 2]| !mask.get(place.map(|k| k.wrapping_sub(1)));
    let outside = Mask::from_fn(mask.shape.map(|n| n + 2), framed);
    // Steps that wrap round a row's end stay within the frame.
    let (width, count) = (outside.shape[0], outside.active.len());
    let around = |pixel: usize| {
        let block = (0..9).map(|k| (pixel + k % 3 + k / 3 * width).wrapping_sub(width + 1));
        block.filter(|&other| other < count).collect()
    };
    joined(&outside, &around).len() - 1
}

/// Water flows only in a part that touches a head, so only large parts that do are kept.
fn without_islands(mask: Mask, grid: &Grid, conditions: &Value, account: &mut Account) -> Mask {
    let (parts, width) = (parts(&mask), mask.shape[0]);
    let of = |parts: &[&Vec<usize>]| {
        let mut active = vec![false; mask.active.len()];
        parts.iter().copied().flatten().for_each(|&pixel| active[pixel] = true);
        Mask { shape: mask.shape, active }
    };
    let is_large = |part: &&Vec<usize>| part.len() as f64 >= ISLAND_SHARE * parts[0].len() as f64;
    let mut kept: Vec<&Vec<usize>> = parts.iter().take_while(is_large).collect();
    let [columns, rows] = of(&kept).extent();
    let borders = [columns.start, columns.end - 1, rows.start, rows.end - 1];
    let has_head = |name: &str| conditions[name].get("head").is_some();
    let touches_a_head = |part: &&Vec<usize>| {
        let is_on =
            |side: usize| part.iter().any(|p| [p % width, p / width][side / 2] == borders[side]);
        has_head("other") || (0..4).any(|side| has_head(RECTANGLE_SIDES[side]) && is_on(side))
    };
    if touches_a_head(&kept[0]) {
        kept.retain(touches_a_head)
    } else {
        kept.truncate(1)
    }
    let kept_mask = of(&kept);
    let label = |part: &Vec<usize>| {
        let [x, y] = grid.at([part[0] % width, part[0] / width].map(|k| k as f64 + 0.5));
        format!("{} at ({}, {})", counted(part.len(), "pixel"), rounded(x, 7), rounded(y, 7))
    };
    if kept.len() < parts.len() {
        let islands = parts.iter().filter(|part| !kept_mask.active[part[0]]);
        let count = counted(parts.len() - kept.len(), "island");
        account.unused(format!(
            "{count} that no side joins to the rest: {}",
            listed(islands.map(label))
        ));
    }
    if kept.len() > 1 {
        account.doubt(format!(
            "The domain has {} parts, and no water passes between them.",
            kept.len()
        ));
    }
    kept_mask
}
