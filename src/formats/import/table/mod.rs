//! Tables as spreadsheets, scripts and people save them.

mod columns;
mod excel;
mod gslib;
mod head_columns;
mod headings;
mod holes;
mod text;

use super::numbers::{Measure, number, number_or_nan, number_or_none, parse};
use super::source::{at_line, data_text};
use super::{Account, ImportOptions, MAX_PIXELS};
use crate::error::{Error, Result};
pub use columns::Role;
pub use gslib::{GridHeader, is_gslib};
pub use head_columns::HeadColumns;

/// Three columns for each pixel of the largest raster.
const MAX_CELLS: usize = 3 * MAX_PIXELS + 1000;

/// Starts the text of a cell that has no value to read, before the reason. Like a spreadsheet's own
/// errors, such a cell matters only where it is used.
const UNREADABLE: &str = "#\0";

pub struct Table {
    /// Empty if there is no header.
    header: Vec<String>,
    /// At least one.
    pub rows: Vec<Row>,
    pub width: usize,
    /// Whether blanks part the cells, so that none can be empty.
    pub is_spaced: bool,
    pub gslib: Option<GridHeader>,
}

pub struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    pub fn number(&self, column: usize) -> Result<f64> {
        number(self.cell(column)).map_err(|why| self.fault(column, &why))
    }

    pub fn value(&self, column: usize, measure: Measure) -> Result<f64> {
        let value = number_or_nan(self.cell(column)).and_then(|value| measure.pixel(value));
        value.map_err(|why| self.fault(column, &why))
    }

    /// `None` for a cell that is blank, or has a mark for no data.
    pub fn number_or_none(&self, column: usize) -> Result<Option<f64>> {
        number_or_none(self.cell(column)).map_err(|why| self.fault(column, &why))
    }

    pub fn fault(&self, column: usize, why: &str) -> Error {
        let why = self.cell(column).strip_prefix(UNREADABLE).unwrap_or(why);
        Error::input(format!("line {}, column {}: {why}", self.line, column + 1))
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn filled_width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| parse(cell).is_some()).count()
    }
}

fn too_many_cells() -> Error {
    Error::input(format!("the table has more than {MAX_CELLS} cells"))
}

/// Either a table in a binary format, or else the file's text.
pub enum Contents {
    Table(Table),
    Text(String),
}

impl Contents {
    pub fn of(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Self> {
        if let Some(table) = excel::read(bytes, options, account) {
            return table.map(Self::Table);
        }
        let text = data_text(bytes);
        if text.contains('\0') {
            return Err(Error::input(
                "this binary format is not read; save a table as CSV or .xlsx, and a raster also \
                 as GeoTIFF or .npy",
            ));
        }
        Ok(Self::Text(text))
    }

    pub fn into_table(self, options: &ImportOptions, account: &mut Account) -> Result<Table> {
        match self {
            Self::Table(table) => Ok(table),
            Self::Text(text) => gslib::read(&text, options, account)
                .unwrap_or_else(|| text::read(&text, options, account)),
        }
    }
}

impl Table {
    fn new(header: Vec<String>, rows: Vec<Row>, is_spaced: bool) -> Result<Self> {
        let width = (rows.iter().map(Row::filled_width).max())
            .ok_or_else(|| Error::input("the file has no rows of numbers"))?;
        Ok(Self { header, rows, width, is_spaced, gslib: None })
    }

    pub fn is_ragged(&self) -> bool {
        self.rows.iter().any(|row| row.cells.len() < self.width)
    }

    /// Refuses a row with fewer cells than the widest, if it `counts`.
    pub fn check_even(&self, counts: impl Fn(&Row) -> bool) -> Result<()> {
        let Some(short) = self.rows.iter().find(|row| row.cells.len() < self.width && counts(row))
        else {
            return Ok(());
        };
        let widest = self.rows.iter().find(|row| row.filled_width() == self.width);
        let (count, line) = (short.cells.len(), widest.map_or(0, |row| row.line));
        Err(at_line(short.line, format!("has {count} values, but line {line} has {}", self.width)))
    }
}
