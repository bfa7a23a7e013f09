//! Tables of numbers as spreadsheets, scripts and people save them.

use super::numbers::{check_commas, is_no_data, number, parse, permeability};
use super::{ImportOptions, MAX_PIXELS, at_line};
use crate::error::{Error, Result};
use crate::scenario::shown;

/// Three columns for each pixel of the largest raster.
const MAX_CELLS: usize = 3 * MAX_PIXELS + 1000;

pub struct Table {
    /// In lower case and without units; empty if there is no header.
    header: Vec<String>,
    pub rows: Vec<Row>,
    pub width: usize,
}

pub struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

impl Row {
    pub fn number(&self, column: usize) -> Result<f64> {
        number(&self.cells[column]).map_err(|why| self.fault(column, &why))
    }

    pub fn permeability(&self, column: usize) -> Result<f64> {
        permeability(self.number(column)?).map_err(|why| self.fault(column, &why))
    }

    fn fault(&self, column: usize, why: &str) -> Error {
        Error::input(format!("line {}, column {}: {why}", self.line, column + 1))
    }

    fn filled_width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    /// A title or a header starts with a word, and is not mostly numbers or not as wide as the
    /// data.
    fn is_preamble(&self, width: usize) -> bool {
        let is_value = |cell: &&str| {
            parse(cell).is_some()
                || is_no_data(cell)
                || cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(' ')
        };
        let filled = || self.cells.iter().filter(|cell| !cell.is_empty());
        let worded = filled().next().is_some_and(|first| !is_value(&first));
        worded
            && (2 * filled().filter(is_value).count() <= filled().count()
                || self.filled_width() != width)
    }
}

impl Table {
    pub fn read(text: &str, options: &ImportOptions) -> Result<Self> {
        let is_content = |(_, line): &(usize, &str)| {
            line.contains(char::is_alphanumeric) && !line.to_ascii_lowercase().starts_with("sep=")
        };
        let lines = || {
            (1..)
                .zip(text.lines().map(|line| line.trim_matches([' ', '\u{a0}'])))
                .filter(is_content)
        };
        let last = lines()
            .filter(|(_, line)| !is_comment(line))
            .last()
            .ok_or_else(|| Error::input("the file has no data"))?;
        let delimiter = delimiter(last.1, options.decimal_comma);
        if text.bytes().filter(|&byte| byte == b'\n' || Some(byte) == delimiter).count() > MAX_CELLS
        {
            return Err(Error::input(format!("the table has more than {MAX_CELLS} cells")));
        }
        let (mut splitter, mut rows, mut preamble) =
            (Splitter::new(delimiter), Vec::new(), Vec::new());
        let (width, mut cells) = (Row { line: 0, cells: splitter.split(last.1) }.filled_width(), 0);
        for (line, content) in lines() {
            let row = Row {
                line,
                cells: splitter.split(if is_comment(content) {
                    content.trim_start_matches(['#', '%', '/', ' '])
                } else {
                    content
                }),
            };
            cells += row.cells.len();
            if cells > MAX_CELLS {
                return Err(Error::input(format!("the table has more than {MAX_CELLS} cells")));
            } else if rows.is_empty() && (is_comment(content) || row.is_preamble(width)) {
                preamble.push(row);
            } else if !is_comment(content) {
                rows.push(row);
            }
        }
        let width = rows
            .iter()
            .map(Row::filled_width)
            .max()
            .ok_or_else(|| Error::input("the file has no rows of numbers"))?;
        let words = rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell)));
        check_commas(words, options.decimal_comma || delimiter == Some(b';'))
            .map_err(|(line, why)| at_line(line, why))?;
        if let Some(short) = rows.iter().find(|row| row.cells.len() < width) {
            let widest =
                rows.iter().find(|row| row.filled_width() == width).map_or(0, |row| row.line);
            return Err(at_line(
                short.line,
                format!("has {} values, but line {widest} has {width}", short.cells.len()),
            ));
        }
        let names =
            |row: &Row| row.cells.iter().take(width).map(column_name).collect::<Vec<String>>();
        let headers: Vec<Vec<String>> =
            preamble.iter().rev().filter(|row| row.filled_width() >= width).map(names).collect();
        // A row of units may stand between the names and the data.
        let header = headers
            .iter()
            .find(|names| position(names, X_NAMES).is_some())
            .or(headers.first())
            .cloned()
            .unwrap_or_default();
        Ok(Self { header, rows, width })
    }

    pub fn names_coordinates(&self) -> bool {
        position(&self.header, X_NAMES).is_some() && position(&self.header, Y_NAMES).is_some()
    }

    /// Whether the first column only counts the rows, as in a matrix saved by R.
    pub fn numbers_its_rows(&self) -> bool {
        let counts_from =
            |first: u32| (first..).zip(&self.rows).all(|(n, row)| row.number(0) == Ok(n.into()));
        position(&self.header, &["", "row", "index", "id"]) == Some(0)
            && (counts_from(0) || counts_from(1))
    }

    /// A remark for the user if the permeability comes from a column with an unfamiliar name.
    pub fn doubt_about(&self, column: usize) -> Option<String> {
        let name = self.header.get(column).filter(|name| !VALUE_NAMES.contains(&&name[..]))?;
        Some(format!(
            "Column {}, \"{}\", was read as the permeability. Check that it is.",
            column + 1,
            shown(name)
        ))
    }

    /// The columns that hold anything but text.
    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.width)
            .filter(|&column| self.rows.iter().any(|row| parse(&row.cells[column]).is_some()))
            .collect()
    }

    /// The columns of x, y and the permeability: by name, or else the only three with numbers.
    pub fn point_columns(&self, options: &ImportOptions) -> Result<[usize; 3]> {
        let numeric = self.numeric_columns();
        let [x, y] = match (
            position(&self.header, X_NAMES),
            position(&self.header, Y_NAMES),
            &numeric[..],
        ) {
            (Some(x), Some(y), _) => [x, y],
            _ if position(&self.header, &["lat", "latitude"]).is_some() => {
                return Err(Error::input(
                    "latitude and longitude are not lengths; give projected coordinates as x and y",
                ));
            }
            (None, None, &[x, y, _]) => [x, y],
            _ => {
                return Err(Error::input(
                    "the table needs a header that names x and y, or just three columns: x, y and \
                     permeability",
                ));
            }
        };
        let others: Vec<usize> =
            numeric.into_iter().filter(|column| ![x, y].contains(column)).collect();
        Ok([x, y, self.value_column(&others, options)?])
    }

    pub fn value_column(&self, candidates: &[usize], options: &ImportOptions) -> Result<usize> {
        let is_logarithm =
            |column: usize| self.header.get(column).is_some_and(|name| name == "log");
        match (options.column, position(&self.header, VALUE_NAMES), candidates) {
            (Some(column), ..) if (1..=self.width).contains(&column) => Ok(column - 1),
            (Some(_), ..) => {
                Err(Error::in_field("column", format!("must be from 1 to {}", self.width)))
            }
            (None, Some(column), _) => Ok(column),
            (None, None, &[column]) if is_logarithm(column) => Err(Error::input(format!(
                "column {} seems to hold logarithms; give the permeability itself",
                column + 1
            ))),
            (None, None, &[column]) => Ok(column),
            (None, None, []) => Err(Error::input("no column beside x and y holds numbers")),
            _ => Err(Error::in_field(
                "column",
                format!("{} columns could hold the permeability; say which", candidates.len()),
            )),
        }
    }
}

/// A spreadsheet's #DIV/0!, #N/A or ##### starts a row of data, which must not be skipped.
fn is_comment(line: &str) -> bool {
    let first = line.split([',', ';', '\t', '|', ' ']).next().unwrap_or("");
    let overflowed = first.len() > 1
        && first.bytes().all(|byte| byte == b'#')
        && line[first.len()..].starts_with([',', ';', '\t']);
    let spreadsheet_error =
        first.ends_with(['!', '?']) || ["#N/A", "#NV"].contains(&first) || overflowed;
    ["#", "%", "//"].iter().any(|mark| line.starts_with(mark)) && !spreadsheet_error
}

const X_NAMES: &[&str] = &["x", "east", "easting"];
const Y_NAMES: &[&str] = &["y", "north", "northing"];
const VALUE_NAMES: &[&str] =
    &["k", "kappa", "κ", "permeability", "perm", "permx", "kx", "value", "conductivity"];

fn position(header: &[String], names: &[&str]) -> Option<usize> {
    header.iter().position(|name| names.contains(&&name[..]))
}

/// "X (m)" and "x_m" are both "x", and "K (log10 mD)" is "log".
fn column_name(cell: &str) -> String {
    let cell = cell.to_lowercase();
    let mut words = cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_logarithm =
        |word: &str| word.starts_with("log") || word.starts_with("ln") || word == "pk";
    if words.clone().any(is_logarithm) { "log" } else { words.next().unwrap_or("") }.into()
}

/// What parts the cells of a line of data; `None` for blanks.
fn delimiter(line: &str, decimal_comma: bool) -> Option<u8> {
    let unquoted: String = line.split('"').step_by(2).collect::<Vec<_>>().join("0");
    // In "1,5 2,5" the commas belong to the numbers.
    let blanks_part_numbers = unquoted.split_whitespace().count() > 1
        && unquoted.split_whitespace().all(|word| parse(word).is_some() && !word.ends_with(','));
    [b';', b'\t', b'|', b','].into_iter().find(|&mark| {
        unquoted.contains(char::from(mark))
            && !(mark == b',' && (decimal_comma && !line.contains('"') || blanks_part_numbers))
    })
}

struct Splitter(Option<csv::Reader<std::io::Cursor<Vec<u8>>>>);

impl Splitter {
    fn new(delimiter: Option<u8>) -> Self {
        let reader = |mark| {
            csv::ReaderBuilder::new()
                .delimiter(mark)
                .has_headers(false)
                .flexible(true)
                .from_reader(Default::default())
        };
        Self(delimiter.map(reader))
    }

    /// Line by line, so that a stray quote cannot swallow the rest of the file.
    fn split(&mut self, line: &str) -> csv::StringRecord {
        let clean = |cell: &'_ str| cell.trim().trim_matches(['"', '\'']).trim().to_owned();
        let Some(reader) = &mut self.0 else { return line.split_whitespace().map(clean).collect() };
        *reader.get_mut() = std::io::Cursor::new(line.into());
        let mut record = csv::StringRecord::new();
        // Reading text from memory cannot fail.
        let _ = reader
            .seek_raw(std::io::SeekFrom::Start(0), csv::Position::new())
            .and_then(|()| reader.read_record(&mut record));
        record.iter().map(clean).collect()
    }
}
