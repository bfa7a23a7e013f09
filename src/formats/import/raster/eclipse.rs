//! Eclipse's PERMX keyword: values up to a slash, with `--` comments and `n*value` repeats.

use super::pixels::{Pixels, check_size, given_shape};
use crate::error::{Error, Result};
use crate::formats::import::numbers::{number, permeability};
use crate::formats::import::source::at_line;
use crate::formats::import::table::is_gslib;
use crate::formats::import::{Account, ImportOptions, MAX_PIXELS};

/// The words after a keyword at the start of a line, each with its line; the last is the slash.
fn record<'a>(
    text: &'a str,
    keyword: &str,
) -> Option<impl Iterator<Item = (usize, &'a str)> + use<'a>> {
    let lines = (1..).zip(text.lines().map(|line| line.split("--").next().unwrap_or("")));
    let starts = |line: &str| {
        line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    let start = lines.clone().position(|(_, line)| starts(line))?;
    let words = |(line, content): (usize, &'a str)| {
        let (data, slash) =
            content.split_once('/').map_or((content, None), |(data, _)| (data, Some("/")));
        data.split_whitespace().chain(slash).map(move |word| (line, word))
    };
    Some(lines.skip(start).flat_map(words).skip(1))
}

/// `None` if the text has no PERMX.
pub fn read(text: &str, options: &ImportOptions, account: &mut Account) -> Option<Result<Pixels>> {
    Some(values(record(text, "PERMX").filter(|_| !is_gslib(text))?).and_then(|values| {
        let (shape, areal) = match given_shape(options)? {
            Some(shape) => (shape, false),
            None => stated_shape(text, values.len())?,
        };
        Pixels::from_layers(values, shape, areal || options.bottom_first, options, account)
    }))
}

fn values<'a>(words: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for (line, word) in words {
        if word == "/" {
            return Ok(values);
        }
        let (count, value) = word.split_once('*').unwrap_or(("1", word));
        let count = count
            .parse::<usize>()
            .ok()
            .filter(|&count| count > 0)
            .ok_or_else(|| at_line(line, "a repeat count must be a whole number from 1"))?;
        if count > MAX_PIXELS - values.len() {
            return Err(at_line(
                line,
                format!("PERMX has more than the limit of {MAX_PIXELS} values"),
            ));
        }
        if value.contains(',') {
            return Err(at_line(
                line,
                "Eclipse data has blanks between values and decimal points, and no commas",
            ));
        }
        let value = number(value)
            .and_then(permeability)
            .map_err(|why| at_line(line, format!("value {}: {why}", values.len() + 1)))?;
        values.resize(values.len() + count, value);
    }
    Err(Error::input("PERMX does not end with a slash; the file may be cut short"))
}

/// The plane grid of DIMENS or SPECGRID, and whether it is a map, whose first row is the bottom.
/// Layers are counted from the top.
fn stated_shape(text: &str, count: usize) -> Result<([usize; 2], bool)> {
    let unknown = || {
        Error::in_field(
            "shape",
            format!("is needed, since the file has {count} values and no DIMENS"),
        )
    };
    let words = record(text, "DIMENS").or_else(|| record(text, "SPECGRID")).ok_or_else(unknown)?;
    match words.take(3).map_while(|(_, word)| word.parse().ok()).collect::<Vec<usize>>()[..] {
        [nx, ny, 1] => Ok((check_size([nx, ny])?, true)),
        [n, 1, layers] | [1, n, layers] => Ok((check_size([n, layers])?, false)),
        [nx, ny, nz] => Err(Error::input(format!(
            "the grid is {nx} × {ny} × {nz}, and Seepage needs one layer or one section"
        ))),
        _ => Err(unknown()),
    }
}
