//! Named arrays: constant, in the block, or in a file of text or of bytes.

use super::blocks::{Line, lines};
use super::files::Files;
use crate::error::{Error, Result};
use crate::input::shown;
use std::collections::BTreeMap;

/// The bytes before the values of a binary array, or of a record of heads.
pub const HEADER: usize = 52;

/// By their names in capitals.
pub struct Arrays(BTreeMap<String, Vec<f64>>);

impl Arrays {
    /// `length` gives that of each array that may stand in the `block`.
    pub fn read(
        block: &[Line],
        files: &Files,
        length: &dyn Fn(&str) -> Option<usize>,
    ) -> Result<Self> {
        let (mut arrays, mut rest) = (BTreeMap::new(), block.iter().copied());
        while let Some(title) = rest.next() {
            let name = title.key();
            let count = length(&name).ok_or_else(|| match title.number(title.word(0)) {
                Ok(_) => title.error("the array before it has too many values"),
                Err(_) => title.error(format!("the array {} is not read", shown(&name))),
            })?;
            let values = match rest.next() {
                _ if title.has("TIMEARRAYSERIES") || title.has("NETCDF") => {
                    Err(title.error("TIMEARRAYSERIES and NETCDF are not supported"))
                }
                Some(record) => read_array(record, &mut rest, files, count),
                None => Err(title.error("has no values")),
            };
            arrays.insert(name.clone(), values.map_err(|error| error.context(shown(&name)))?);
        }
        Ok(Self(arrays))
    }

    pub fn take(&mut self, name: &str) -> Option<Vec<f64>> {
        self.0.remove(name)
    }

    pub fn require(&mut self, name: &str) -> Result<Vec<f64>> {
        self.take(name).ok_or_else(|| Error::input(format!("the array {name} is missing")))
    }

    /// Later arrays replace earlier ones.
    pub fn update(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// Of those that have not been taken.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.0.keys().map(|name| shown(name))
    }
}

fn read_array<'a>(
    record: Line,
    rest: &mut dyn Iterator<Item = Line<'a>>,
    files: &Files,
    count: usize,
) -> Result<Vec<f64>> {
    let mut values = match &record.key()[..] {
        "CONSTANT" => return Ok(vec![record.number(record.word(1))?; count]),
        "INTERNAL" => read_text(rest, count)?,
        "OPEN/CLOSE" => {
            let name = record.word(1);
            read_external(name, record.has("(BINARY)"), files, count).map_err(|error| {
                error.context(format!("line {} needs {}", record.number, shown(name)))
            })?
        }
        _ => return Err(record.error("must start with CONSTANT, INTERNAL or OPEN/CLOSE")),
    };
    if let Some(place) = record.words().position(|word| word.eq_ignore_ascii_case("FACTOR")) {
        // MODFLOW takes a factor of 0 for none.
        let factor = Some(record.number(record.word(place + 1))?).filter(|&factor| factor != 0.0);
        values.iter_mut().for_each(|value| *value *= factor.unwrap_or(1.0));
    }
    Ok(values)
}

fn read_external(name: &str, is_binary: bool, files: &Files, count: usize) -> Result<Vec<f64>> {
    if is_binary {
        let bytes = files.bytes(name)?;
        return read_bytes(bytes.get(HEADER..).unwrap_or(&[]), count).ok_or_else(|| {
            Error::input(format!("its {} bytes are not a header and {count} numbers", bytes.len()))
        });
    }
    let text = files.text(name)?;
    let mut rest = lines(&text);
    let values = read_text(&mut rest, count)?;
    rest.next().map_or(Ok(values), |line| Err(line.error(format!("is beyond the {count} values"))))
}

/// Doubles, or whole numbers of four bytes.
pub fn read_bytes(bytes: &[u8], count: usize) -> Option<Vec<f64>> {
    let values = match bytes.len() {
        size if size == 8 * count => {
            Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes))
        }
        size if size == 4 * count => {
            bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word).into()).collect()
        }
        _ => return None,
    };
    values.iter().all(|value| value.is_finite()).then_some(values)
}

/// 3*0.5 is three of 0.5.
fn read_text<'a>(lines: &mut dyn Iterator<Item = Line<'a>>, count: usize) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    while values.len() < count {
        let short = format!("the array ends after {} of its {count} values", values.len());
        let line = lines.next().ok_or_else(|| Error::input(&short))?;
        if line.word(0).chars().all(|c| c.is_ascii_alphabetic() || c == '_')
            && line.word(1).is_empty()
        {
            return Err(line.error(format!("at \"{}\", {short}", shown(line.word(0)))));
        }
        for word in line.words() {
            let repeated =
                word.split_once('*').and_then(|(n, value)| Some((n.parse().ok()?, value)));
            let (times, value): (usize, _) = repeated.unwrap_or((1, word));
            if times > count - values.len() {
                return Err(line.error(format!("the array has more than its {count} values")));
            }
            values.extend(std::iter::repeat_n(line.number(value)?, times));
        }
    }
    Ok(values)
}
