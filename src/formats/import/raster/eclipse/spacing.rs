//! Uneven cells as equal pixels: exactly if their sizes have a common measure, and otherwise with
//! their borders moved a little.

use crate::error::{Error, Result};
use crate::formats::import::account::rounded;
use crate::formats::import::raster::{Pixels, Place};
use crate::formats::import::{Account, MAX_PIXELS};

const MOST_ALONG: usize = 4096;
/// A cell's size may change by this share without a word, and by that with one.
const EXACT: f64 = 1e-5;
const WORST: f64 = 0.05;

/// `sizes` has each axis's keyword and its cells from the lower left, if the deck gives them.
pub fn respace(
    pixels: &mut Pixels,
    sizes: [Option<(&str, Vec<f64>)>; 2],
    account: &mut Account,
) -> Result<()> {
    if let [Some((_, across)), Some((_, up))] = &sizes {
        pixels.place = Place::Size([across, up].map(|sizes| sizes.iter().sum()));
    }
    let is_uneven = |sizes: &[f64]| sizes.iter().any(|size| (size / sizes[0] - 1.0).abs() > EXACT);
    let uneven = sizes.map(|axis| axis.filter(|(_, sizes)| is_uneven(sizes)));
    for (axis, (name, sizes)) in
        uneven.iter().enumerate().filter_map(|(k, axis)| Some((k, axis.as_ref()?)))
    {
        // The first axis leaves room for the second.
        let other = if axis == 0 && uneven[1].is_some() { MAX_PIXELS.isqrt() } else { 0 };
        let most = MOST_ALONG.min(MAX_PIXELS / other.max(pixels.shape[1 - axis]));
        let (borders, change) =
            best_borders(sizes, most).filter(|best| best.1 <= WORST).ok_or_else(|| {
                Error::input(format!("{name} is too uneven to be drawn in {most} equal pixels"))
            })?;
        let widths = borders.windows(2).map(|pair| pair[1] - pair[0]).enumerate();
        let cells: Vec<usize> =
            widths.flat_map(|(cell, width)| std::iter::repeat_n(cell, width)).collect();
        let old = pixels.shape;
        pixels.shape[axis] = cells.len();
        let value = |p: usize| {
            let mut place = [p % pixels.shape[0], p / pixels.shape[0]];
            place[axis] = cells[place[axis]];
            pixels.values[place[1] * old[0] + place[0]]
        };
        pixels.values = (0..pixels.shape[0] * pixels.shape[1]).map(value).collect();
        account.read(format!(
            "uneven {name}, with {} cells cut into {} pixels",
            old[axis],
            cells.len()
        ));
        if change > EXACT {
            account.doubt(format!(
                "That changed a cell's {name} by up to {}%.",
                rounded(100.0 * change, 2)
            ));
        }
    }
    Ok(())
}

/// The cells' borders in pixels, and the largest share by which a size changes: with the fewest
/// pixels that are exact, or else the least change.
fn best_borders(sizes: &[f64], most: usize) -> Option<(Vec<usize>, f64)> {
    let (total, mut best): (f64, Option<(Vec<usize>, f64)>) = (sizes.iter().sum(), None);
    for count in sizes.len()..=most {
        let pixel = total / count as f64;
        let ends = sizes.iter().scan(0.0, |end, size| {
            *end += size;
            Some((*end / pixel).round() as usize)
        });
        let borders: Vec<usize> = [0].into_iter().chain(ends).collect();
        let changes = borders.windows(2).zip(sizes);
        let change = changes
            .map(|(pair, size)| ((pair[1] - pair[0]) as f64 * pixel / size - 1.0).abs())
            .fold(0.0, f64::max);
        if change <= EXACT {
            return Some((borders, change));
        } else if best.as_ref().is_none_or(|best| change < best.1) {
            best = Some((borders, change));
        }
    }
    best
}
