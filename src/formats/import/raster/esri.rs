//! ESRI ASCII grids: lines of a key and a value, then the rows from the top.

use super::pixels::{Pixels, Place, check_size};
use crate::error::{Error, Result};
use crate::formats::import::numbers::{check_commas, is_mark, number, number_or_nan};
use crate::formats::import::source::at_line;
use crate::formats::import::{Account, ImportOptions};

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
pub fn read(text: &str, options: &ImportOptions, account: &mut Account) -> Option<Result<Pixels>> {
    let key_of = |line: &str| {
        line.split_whitespace()
            .next()
            .and_then(|word| KEYS.iter().position(|key| word.eq_ignore_ascii_case(key)))
    };
    let lines = (1..).zip(text.lines());
    let keys = || lines.clone().take(20).map(|(_, line)| key_of(line));
    let start = keys()
        .any(|key| matches!(key, Some(0 | 1)))
        .then(|| keys().position(|key| key.is_some()))??;
    account.read("an ESRI ASCII grid");
    let titles = lines.clone().take(start).filter(|(_, line)| !line.trim().is_empty());
    account.unused_lines(titles.map(|(line, _)| line), "above the data");
    let mut lines = lines.skip(start).filter(|(_, line)| !line.trim().is_empty()).peekable();
    let mut header = [None; KEYS.len()];
    while let Some((key, (line, content))) = lines
        .next_if(|(_, line)| key_of(line).is_some())
        .and_then(|entry| Some((key_of(entry.1)?, entry)))
    {
        let mut words = content.split_whitespace();
        let word = words.nth(1).unwrap_or("");
        if header[key].is_some() || words.next().is_some_and(|next| number(next).is_ok()) {
            return Some(Err(at_line(line, format!("{} has more than one value", KEYS[key]))));
        }
        header[key] = match number(word) {
            Ok(value) => Some(value),
            // The mark for no data may itself be NaN.
            Err(_) if KEYS[key] == "nodata_value" => None,
            Err(why) => return Some(Err(at_line(line, format!("{} {why}", KEYS[key])))),
        };
    }
    let words =
        lines.flat_map(|(line, content)| content.split_whitespace().map(move |word| (line, word)));
    Some(options.choose_layer(1, account).and_then(|_| grid(header, words, options)))
}

fn grid<'a>(
    header: [Option<f64>; 10],
    words: impl Iterator<Item = (usize, &'a str)> + Clone,
    options: &ImportOptions,
) -> Result<Pixels> {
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
        let is_blank = |value: f64| no_data.is_some_and(|mark| is_mark(value, mark));
        let value = number_or_nan(word).and_then(|value| {
            options.measure.pixel(if is_blank(value) { f64::NAN } else { value })
        });
        value.map_err(|why| {
            Error::input(format!("line {line}, row {}, column {}: {why}", p / nx + 1, p % nx + 1))
        })
    };
    let values: Vec<f64> =
        words.clone().take(nx * ny + 1).enumerate().map(cell).collect::<Result<_>>()?;
    if values.len() != nx * ny {
        let (found, needed) = (words.count(), nx * ny);
        return Err(Error::input(format!(
            "the file has {found} values, but {nx} × {ny} pixels need {needed}"
        )));
    }
    let bounds = [[left, bottom], [left + nx as f64 * dx, bottom + ny as f64 * dy]];
    Ok(Pixels { place: Place::Bounds(bounds), ..Pixels::new(values, [nx, ny], false) })
}
