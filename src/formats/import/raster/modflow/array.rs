//! One MODFLOW array: its control record, and its values in free or fixed format.

use crate::error::{Error, Result};
use crate::formats::import::account::rounded;
use crate::formats::import::numbers::{is_no_data, number, number_or_nan, parse, permeability};
use crate::formats::import::source::{Load, at_line, named_text};
use crate::formats::import::{Account, MAX_PIXELS};
use crate::input::shown;
use crate::problem::Raster;

/// Of all layers together.
const MOST_VALUES: usize = 3 * MAX_PIXELS;
/// How many folders below the simulation's a package may lie.
const DEEPEST_PACKAGE: usize = 3;

pub type Line<'a> = (usize, &'a str);

/// All but comments and empty lines.
pub fn content(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_comment(line))
}

pub fn is_comment(line: &str) -> bool {
    ["#", "!", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
}

pub fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let line = line.split(['#', '!']).next().unwrap_or("");
    line.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

pub fn starts_with(line: &str, word: &str) -> bool {
    words(line).next().is_some_and(|first| first.eq_ignore_ascii_case(word))
}

/// The numbers that a line starts with. 2*0 is two zeros.
pub fn leading_numbers(line: &str) -> Vec<f64> {
    let repeated = |word: &str| {
        let (count, value) = word.split_once('*').unwrap_or(("1", word));
        Some(std::iter::repeat_n(parse(value)?, count.parse::<u16>().ok()?.into()))
    };
    words(line).map_while(repeated).flatten().take(u16::MAX.into()).collect()
}

/// Whether a line starts an array. In a `package`, a constant may come without a format.
pub fn is_control(line: &str, package: bool) -> bool {
    let is_named = ["CONSTANT", "INTERNAL", "EXTERNAL", "OPEN/CLOSE"];
    let has_values =
        |word: &&str| *word != "CONSTANT" || words(line).nth(1).and_then(parse).is_some();
    is_named.into_iter().filter(has_values).any(|word| starts_with(line, word))
        || fixed_record(line, package).is_some()
}

/// The unit and the factor of a record in the columns I10, F10.0, A20, I10.
fn fixed_record(line: &str, package: bool) -> Option<(i64, f64)> {
    let (unit, factor) = (line.get(..10)?.trim().parse().ok(), line.get(10..20.min(line.len()))?);
    let format = line.get(20..).unwrap_or("").trim_start();
    let is_constant = unit == Some(0) && line.chars().skip(20).take(20).all(|c| c == ' ');
    // A package's flags are whole numbers in the same columns.
    let is_real = package && factor.contains(['.', 'e', 'E']);
    if let (Some(unit), Some(factor)) = (unit, parse(factor.trim()))
        && (format.starts_with('(') || (is_constant && (is_real || !format.is_empty())))
    {
        return Some((unit, factor));
    }
    // The same, with the columns out of place.
    match words(line.split_once('(')?.0).collect::<Vec<_>>()[..] {
        [unit, factor] => Some((unit.parse().ok()?, parse(factor)?)),
        _ => None,
    }
}

pub struct Array<'a> {
    pub record: Line<'a>,
    pub body: &'a [Line<'a>],
}

pub struct Values {
    /// With the factor in them.
    pub all: Vec<f64>,
    /// How many stand on each line; empty for a constant.
    pub lines: Vec<usize>,
    /// How many the format puts on a full line.
    pub wrap: Option<usize>,
    /// The lines on which words follow the values.
    labelled: Vec<usize>,
}

/// Such as (10E12.4).
#[derive(Clone, Copy)]
struct Format {
    count: usize,
    width: usize,
    decimals: i32,
    /// 1P divides a number that has no exponent by ten.
    scale: i32,
}

impl<'a> Array<'a> {
    /// `lines` start with a control record.
    pub fn split(lines: &'a [Line<'a>], package: bool) -> Vec<Self> {
        let arrays = lines.chunk_by(|_, next| !is_control(next.1, package));
        arrays.map(|lines| Self { record: lines[0], body: &lines[1..] }).collect()
    }

    pub fn line_numbers(&self) -> std::ops::RangeInclusive<usize> {
        self.record.0..=self.body.last().unwrap_or(&self.record).0
    }

    pub fn values(&self, load: Load, account: &mut Account) -> Result<Values> {
        let (line, record) = self.record;
        let upper = record.split('#').next().unwrap_or("").to_ascii_uppercase();
        let fixed = fixed_record(record, true);
        let word = |k: usize| words(record.split('(').next().unwrap_or("")).nth(k).unwrap_or("");
        let as_number =
            |word: &str| number(word).map_err(|why| at_line(line, format!("the factor {why}")));
        if upper.contains("(BINARY)") || fixed.is_some_and(|(unit, _)| unit < 0) {
            return Err(at_line(line, "a binary array is not read; save it as text"));
        }
        let is_constant =
            starts_with(record, "CONSTANT") || fixed.is_some_and(|(unit, _)| unit == 0);
        let is_named = starts_with(record, "OPEN/CLOSE");
        if let Some((extra, _)) = self.body.first().filter(|_| is_constant || is_named) {
            return Err(at_line(
                *extra,
                format!("has values, but line {line} says that none follow"),
            ));
        } else if is_constant {
            let value = fixed.map_or_else(|| as_number(word(1)), |(_, value)| Ok(value))?;
            let all = vec![permeability(value).map_err(|why| at_line(line, why))?];
            return Ok(Values { all, lines: Vec::new(), wrap: None, labelled: Vec::new() });
        } else if self.body.is_empty() && !is_named {
            return Err(at_line(
                line,
                "the values are in another file, known only by its unit number; import that file",
            ));
        }
        let (name, rest) = if is_named { file_name(record) } else { ("", record) };
        let mut rest = words(rest.split('(').next().unwrap_or("")).skip(if is_named {
            0
        } else {
            1 + usize::from(starts_with(record, "EXTERNAL"))
        });
        let factor = match (fixed, rest.clone().next()) {
            (Some((_, factor)), _) => factor,
            (_, None) => 1.0,
            (_, Some(first)) if !["FACTOR", "IPRN"].iter().any(|key| starts_with(first, key)) => {
                as_number(first)?
            }
            _ => match rest.find(|word| starts_with(word, "FACTOR")) {
                Some(_) => as_number(rest.next().unwrap_or(""))?,
                None => 1.0,
            },
        };
        // MODFLOW takes a factor of 0 for none.
        let (factor, format) =
            (if factor == 0.0 { 1.0 } else { factor }, Format::in_record(&upper));
        if factor != 1.0 {
            account.read(format!("a factor of {} from line {line}", rounded(factor, 9)));
        }
        let values = if is_named {
            account.read(format!("values from \"{}\"", shown(name)));
            read_values(content(&external_text(load, name, line, account)?), factor, format)
                .map_err(|error| error.context(shown(name)))?
        } else {
            read_values(self.body.iter().copied(), factor, format)?
        };
        account.unused_lines(values.labelled.iter().copied(), "the words after the values");
        Ok(values)
    }
}

/// MODFLOW's paths start at the simulation's folder, which is the package's own or one above it.
fn external_text(load: Load, name: &str, line: usize, account: &mut Account) -> Result<String> {
    named_text(load, name, line).or_else(|error| {
        let paths = (1..=DEEPEST_PACKAGE).map(|depth| "../".repeat(depth) + name);
        let mut found = paths.filter_map(|path| Some((named_text(load, &path, line).ok()?, path)));
        let (text, path) = found.next().ok_or(error)?;
        account.doubt(format!(
            "The file of line {line} is not beside the package, so \"{}\" was read.",
            shown(&path)
        ));
        Ok(text)
    })
}

/// The name after OPEN/CLOSE, and what follows it.
fn file_name(record: &str) -> (&str, &str) {
    let rest = record
        .trim_start()
        .split_once(char::is_whitespace)
        .map_or("", |parts| parts.1.trim_start());
    match rest.strip_prefix(['\'', '"']) {
        Some(quoted) => quoted.split_once(['\'', '"']).unwrap_or((quoted, "")),
        None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
    }
}

fn read_values<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    factor: f64,
    format: Option<Format>,
) -> Result<Values> {
    // FloPy writes a whole row on a line, with this width.
    let wrap = format.map(|format| {
        if (format.width, format.decimals) == (15, 6) { usize::MAX } else { format.count }
    });
    // Files that people made often ignore the format that they state.
    let format = format.filter(|format| {
        lines.clone().all(|(_, line)| format.fields(without_label(line)).is_some())
    });
    let mut values = Values { all: Vec::new(), lines: Vec::new(), wrap, labelled: Vec::new() };
    for (line, whole) in lines {
        let content = without_label(whole);
        values.labelled.extend((content.len() < whole.len()).then_some(line));
        let start = values.all.len();
        let mut push = |count: usize, value: f64| {
            if count > MOST_VALUES - values.all.len() {
                return Err(format!("the array has more than the limit of {MOST_VALUES} values"));
            }
            // A mark for no data is known before the factor.
            let is_blank = permeability(value) == Ok(Raster::NO_DATA);
            let value = permeability(if is_blank { value } else { factor * value })?;
            values.all.extend(std::iter::repeat_n(value, count));
            Ok(())
        };
        match format.and_then(|format| format.fields(content)) {
            Some(fields) => fields.into_iter().try_for_each(|value| push(1, value)),
            None => free_fields(content, &mut push),
        }
        .map_err(|why| at_line(line, why))?;
        values.lines.push(values.all.len() - start);
    }
    if values.all.is_empty() { Err(Error::input("the array has no values")) } else { Ok(values) }
}

/// MODFLOW skips what follows a row's values. A word with a digit may be a typo, and stays.
fn without_label(line: &str) -> &str {
    let is_label = |word: &&str| {
        word.starts_with(char::is_alphabetic)
            && !word.contains(|c: char| c.is_ascii_digit())
            && !is_no_data(word)
    };
    let label = words(line).skip(1).find(is_label);
    label.map_or(line, |label| &line[..label.as_ptr().addr() - line.as_ptr().addr()])
}

/// Blanks or commas part them, and 3*0.5 is three of 0.5.
fn free_fields(
    line: &str,
    push: &mut dyn FnMut(usize, f64) -> Result<(), String>,
) -> Result<(), String> {
    let mut spaced = line.split_whitespace();
    if spaced.clone().nth(1).is_some() && spaced.any(|word| word.trim_matches(',').contains(',')) {
        return Err("MODFLOW's numbers have decimal points, and no commas".into());
    }
    words(line).try_for_each(|word| {
        let (count, value) = word.split_once('*').unwrap_or(("1", word));
        let count = count.parse().map_err(|_| format!("\"{}\" is not a number", shown(word)))?;
        push(count, number_or_nan(value)?)
    })
}

impl Format {
    fn in_record(record: &str) -> Option<Self> {
        let text = record.split_once('(')?.1.split(')').next()?.replace([' ', ',', '('], "");
        let (scale, text) = text.split_once('P').unwrap_or(("0", &text));
        let (count, field) = text.split_once(['F', 'E', 'G', 'D', 'I'])?;
        let field = field.trim_start_matches(['S', 'N']);
        let (width, decimals) = field.split_once('.').unwrap_or((field, "0"));
        Some(Self {
            count: if count.is_empty() { 1 } else { count.parse().ok()? },
            width: width.parse().ok().filter(|&width| width > 0)?,
            decimals: decimals.split('E').next()?.parse::<u8>().ok()?.into(),
            scale: scale.parse::<i8>().ok()?.into(),
        })
    }

    /// As Fortran reads them: a number without a point has the format's decimals.
    fn fields(&self, line: &str) -> Option<Vec<f64>> {
        let line = line.trim_end().as_bytes();
        let field = |field: &[u8]| {
            let word = str::from_utf8(field).ok()?.trim_start();
            let implied = if word.contains('.') { 0 } else { self.decimals };
            let scale = if word.contains(char::is_alphabetic) { 0 } else { self.scale };
            let value =
                if word.is_empty() { 0.0 } else { parse(word).filter(|_| !word.contains(','))? };
            Some(value / 10.0_f64.powi(implied + scale))
        };
        let fits = line.len().is_multiple_of(self.width) && line.len() / self.width <= self.count;
        fits.then(|| line.chunks(self.width).map(field).collect())?
    }
}
