//! The arrays of one layer or section of an Eclipse grid, as its keywords set and edit them.
//! Every edit works cell by cell, so the rest of the grid need not be kept.

use super::deck::Keyword;
use crate::error::Result;
use crate::formats::import::numbers::number;
use crate::input::shown;
use std::ops::Range;

/// The arrays that are followed.
pub const ARRAYS: [&str; 15] = [
    "PERMX", "PERMY", "PERMZ", "ACTNUM", "PORO", "DX", "DY", "DZ", "NTG", "MULTX", "MULTY",
    "MULTZ", "MULTX-", "MULTY-", "MULTZ-",
];
/// Cells that all keywords together may visit.
const MOST_WORK: usize = 1 << 28;

/// The cells along i, j and k, from 0.
type Extent = [Range<usize>; 3];

pub struct Slice {
    dimensions: [usize; 3],
    /// The layers that are kept: one, or all of a section.
    layers: Range<usize>,
    current_box: Extent,
    /// In the order of [`ARRAYS`]; empty until set, and NaN in a cell without a value.
    arrays: [Vec<f64>; ARRAYS.len()],
    work: usize,
}

pub fn array_number(name: &str) -> Option<usize> {
    ARRAYS.iter().position(|known| known.eq_ignore_ascii_case(name))
}

/// Each `n*value` up to the slash, with `None` for `n*`, which leaves cells as they are.
pub fn runs(
    keyword: &Keyword,
    mut take: impl FnMut(usize, Option<f64>) -> Result<(), String>,
) -> Result<()> {
    let mut words = keyword.words();
    while let Some((line, word)) = words.next() {
        if word == "/" {
            return keyword.expect_end(words);
        }
        let (count, value) = word.split_once('*').unwrap_or(("1", word));
        let count = count.parse::<usize>().ok().filter(|&count| count > 0);
        match (count, value) {
            (None, _) => Err("needs a repeat count that is a whole number from 1".into()),
            _ if value.contains(',') => Err("needs blanks between values, and no commas".into()),
            (Some(count), "") => take(count, None),
            (Some(count), _) => (number(value).map_err(|why| format!("has a fault: {why}")))
                .and_then(|value| take(count, Some(value))),
        }
        .map_err(|why| keyword.fault_at(line, why))?;
    }
    Err(keyword.unended())
}

impl Slice {
    pub fn new(dimensions: [usize; 3], layers: Range<usize>) -> Self {
        let current_box = dimensions.map(|count| 0..count);
        Self { dimensions, layers, current_box, arrays: Default::default(), work: 0 }
    }

    pub fn get(&self, name: &str) -> Option<&[f64]> {
        array_number(name).map(|array| &self.arrays[array][..]).filter(|values| !values.is_empty())
    }

    fn place(&self, [i, j, k]: [usize; 3]) -> usize {
        ((k - self.layers.start) * self.dimensions[1] + j) * self.dimensions[0] + i
    }

    /// Multipliers and the flags start at 1, and the rest without a value.
    fn prepare(&mut self, array: usize, cells: usize) -> Result<(), String> {
        let is_factor =
            ["ACTNUM", "NTG"].contains(&ARRAYS[array]) || ARRAYS[array].starts_with("MULT");
        let size = self.dimensions[0] * self.dimensions[1] * self.layers.len();
        self.arrays[array].resize(size, if is_factor { 1.0 } else { f64::NAN });
        self.work = self.work.saturating_add(cells);
        if self.work > MOST_WORK {
            Err(format!("takes the deck past its limit of {MOST_WORK} values"))
        } else {
            Ok(())
        }
    }

    pub fn end_box(&mut self) {
        self.current_box = self.dimensions.map(|count| 0..count);
    }

    pub fn set_box(&mut self, keyword: &Keyword) -> Result<()> {
        let mut words = keyword.words();
        let (line, items) = keyword.record(&mut words)?;
        let whole = self.dimensions.map(|count| 0..count);
        self.current_box =
            self.extent(&items, &whole).map_err(|why| keyword.fault_at(line, why))?;
        keyword.expect_end(words)
    }

    /// A box that is left out whole is the `previous` one, and a single limit the grid's.
    fn extent(&self, items: &[Option<&str>], previous: &Extent) -> Result<Extent, String> {
        let mut extent = previous.clone();
        for axis in (0..3).filter(|_| items.iter().any(Option::is_some)) {
            let limit = |end: usize, default: usize| {
                items
                    .get(2 * axis + end)
                    .copied()
                    .flatten()
                    .map_or(Some(default), |word| word.parse().ok())
            };
            let count = self.dimensions[axis];
            extent[axis] = match (limit(0, 1), limit(1, count)) {
                (Some(first @ 1..), Some(last))
                    if first <= last && last <= count && items.len() <= 6 =>
                {
                    first - 1..last
                }
                _ => {
                    let [nx, ny, nz] = self.dimensions;
                    return Err(format!(
                        "has a box that is not within the grid of {nx} × {ny} × {nz}"
                    ));
                }
            };
        }
        Ok(extent)
    }

    /// Fills the current box. Cell sizes may stop after a layer, and those below repeat it.
    pub fn fill(&mut self, array: usize, keyword: &Keyword) -> Result<()> {
        let [columns, rows, layers] = self.current_box.clone();
        let (area, is_size) = (columns.len() * rows.len(), ARRAYS[array].starts_with('D'));
        let (total, mut next) = (area * layers.len(), 0);
        self.prepare(array, total).map_err(|why| keyword.fault(why))?;
        runs(keyword, |count, value| {
            if count > total - next {
                return Err(format!("has more than the {total} values of its grid or box"));
            }
            for cell in (next..next + count).filter(|_| value.is_some()) {
                let k = layers.start + cell / area;
                let k = if is_size && layers.contains(&self.layers.start) {
                    k.max(self.layers.start)
                } else {
                    k
                };
                if self.layers.contains(&k) {
                    let (i, j) = (cell % columns.len(), cell % area / columns.len());
                    let place = self.place([columns.start + i, rows.start + j, k]);
                    self.arrays[array][place] = value.unwrap_or(f64::NAN);
                }
            }
            next += count;
            Ok(())
        })?;
        if next < total && !(is_size && next > 0 && next.is_multiple_of(area)) {
            return Err(
                keyword.fault(format!("has {next} values, but its grid or box has {total} cells"))
            );
        }
        Ok(())
    }

    /// Applies the records of EQUALS and its kin. Returns the arrays in them that are not followed.
    pub fn edit(&mut self, keyword: &Keyword) -> Result<Vec<String>> {
        let (mut words, mut extent, mut idle) =
            (keyword.words(), self.current_box.clone(), Vec::new());
        loop {
            let (line, items) = keyword.record(&mut words)?;
            let fault = |why: String| keyword.fault_at(line, why);
            let (first, second) = match items[..] {
                [] => return keyword.expect_end(words).map(|()| idle),
                [Some(first), second, ..] => (first, second.unwrap_or("")),
                _ => return Err(fault("has a record that lacks an array or a value".into())),
            };
            let target = if keyword.name.starts_with("COPY") { second } else { first };
            let is_plain = super::deck::EDITS[..6].contains(&&keyword.name[..]);
            if is_plain {
                extent = self.extent(&items[2..], &extent).map_err(fault)?;
            }
            match array_number(target) {
                None if !target.to_ascii_uppercase().starts_with("TRAN") => {
                    idle.push(shown(target))
                }
                Some(array) if is_plain => {
                    self.apply(&keyword.name, array, [first, second], &extent).map_err(fault)?
                }
                _ => {
                    return Err(fault(format!(
                        "on {} cannot be applied; save the edited PERMX",
                        shown(target)
                    )));
                }
            }
        }
    }

    fn apply(
        &mut self,
        edit: &str,
        array: usize,
        [first, second]: [&str; 2],
        extent: &Extent,
    ) -> Result<(), String> {
        let layers = extent[2].start.max(self.layers.start)..extent[2].end.min(self.layers.end);
        let had_values = !self.arrays[array].is_empty();
        self.prepare(array, extent[0].len() * extent[1].len() * layers.len())?;
        let (source, operand) = match edit {
            "COPY" => (array_number(first).filter(|&source| !self.arrays[source].is_empty()), 0.0),
            _ => {
                let is_set = had_values || edit == "EQUALS" || !self.arrays[array][0].is_nan();
                (
                    is_set.then_some(array),
                    number(second).map_err(|why| format!("has a fault: {why}"))?,
                )
            }
        };
        let source = source
            .ok_or_else(|| format!("needs {}, which is not set or not read", shown(first)))?;
        let operation: fn(f64, f64) -> f64 = match edit {
            "EQUALS" => |_, new| new,
            "MULTIPLY" => |old, factor| old * factor,
            "MINVALUE" => |old, least| if old < least { least } else { old },
            "MAXVALUE" => |old, most| if old > most { most } else { old },
            _ => |old, shift| old + shift,
        };
        for (j, k) in layers.flat_map(|k| extent[1].clone().map(move |j| (j, k))) {
            let row = self.place([0, j, k]);
            for place in row + extent[0].start..row + extent[0].end {
                self.arrays[array][place] = operation(self.arrays[source][place], operand);
            }
        }
        Ok(())
    }
}
