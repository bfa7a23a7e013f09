//! ESRI ASCII grids: lines of a key and a value, then the rows from the top.

use super::pixels::{check_size, from_list};
use crate::error::{Error, Result};
use crate::formats::import::numbers::{check_commas, number, permeability};
use crate::formats::import::{ImportOptions, at_line};
use crate::scenario::Raster;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// `None` if the text is something else.
pub fn read(text: &str, options: &ImportOptions) -> Option<Result<Raster>> {
    let key_of = |line: &str| {
        line.split_whitespace()
            .next()
            .and_then(|word| KEYS.iter().position(|key| word.eq_ignore_ascii_case(key)))
    };
    let lines = (1..).zip(text.lines());
    let start = lines.clone().take(20).position(|(_, line)| matches!(key_of(line), Some(0 | 1)))?;
    let mut lines = lines.skip(start).filter(|(_, line)| !line.trim().is_empty()).peekable();
    let mut header = [None; KEYS.len()];
    while let Some((key, (line, content))) = lines
        .next_if(|(_, line)| key_of(line).is_some())
        .and_then(|entry| Some((key_of(entry.1)?, entry)))
    {
        header[key] = match number(content.split_whitespace().nth(1).unwrap_or("")) {
            Ok(value) => Some(value),
            // The mark for no data may itself be NaN.
            Err(_) if KEYS[key] == "nodata_value" => None,
            Err(why) => return Some(Err(at_line(line, format!("{} {why}", KEYS[key])))),
        };
    }
    let words =
        lines.flat_map(|(line, content)| content.split_whitespace().map(move |word| (line, word)));
    Some(grid(header, words, options))
}

fn grid<'a>(
    header: [Option<f64>; 10],
    words: impl Iterator<Item = (usize, &'a str)> + Clone,
    options: &ImportOptions,
) -> Result<Raster> {
    let [columns, rows, left, bottom, x_centre, y_centre, size, dx, dy, no_data] = header;
    let needed = |value: Option<f64>, key: &str| {
        value.ok_or_else(|| Error::input(format!("the header has no usable {key}")))
    };
    let count = |value: Option<f64>, key| {
        needed(value.filter(|n| n.fract() == 0.0), key).map(|n| n as usize)
    };
    let [nx, ny] = check_size([count(columns, "ncols")?, count(rows, "nrows")?])?;
    let [dx, dy] =
        [dx, dy].map(|step| needed(step.or(size).filter(|&step| step > 0.0), "cellsize"));
    let (dx, dy) = (dx?, dy?);
    let left = needed(left.or(x_centre.map(|x| x - 0.5 * dx)), "xllcorner")?;
    let bottom = needed(bottom.or(y_centre.map(|y| y - 0.5 * dy)), "yllcorner")?;

    check_commas(words.clone(), options.decimal_comma).map_err(|(line, why)| at_line(line, why))?;
    let cell = |(p, (line, word)): (usize, (usize, &str))| {
        let value = number(word)
            .and_then(|value| permeability(if Some(value) == no_data { f64::NAN } else { value }));
        value.map_err(|why| {
            Error::input(format!("line {line}, row {}, column {}: {why}", p / nx + 1, p % nx + 1))
        })
    };
    let values: Vec<f64> = words.take(2 * nx * ny).enumerate().map(cell).collect::<Result<_>>()?;
    let bounds = [[left, bottom], [left + nx as f64 * dx, bottom + ny as f64 * dy]];
    Ok(Raster { bounds: Some(bounds), ..from_list(values, [nx, ny], false)? })
}
