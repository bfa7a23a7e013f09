//! GSLIB's and GeoEAS's format: a title, the number of columns, a line for each one's name, and the
//! rows. A grid has x running fastest, from the lower left.

use super::Table;
use super::text::{Lines, check_spelling, split};
use crate::error::Result;
use crate::formats::import::numbers::{number_or_nan, parse};
use crate::formats::import::source::at_line;
use crate::formats::import::{Account, ImportOptions};
use crate::mesh::Point;

const MOST_COLUMNS: usize = 1000;

/// What the first two lines say of a grid.
#[derive(Default)]
pub struct GridHeader {
    pub shape: Option<[usize; 2]>,
    pub bounds: Option<[Point; 2]>,
}

pub fn is_gslib(text: &str) -> bool {
    head(text).is_some()
}

/// The columns' names, and the grid.
fn head(text: &str) -> Option<(Vec<String>, GridHeader)> {
    let mut lines = text.lines().map(|line| line.trim().trim_end_matches([',', ';']));
    let (title, counts) = (lines.next()?, lines.next().filter(|line| !line.contains('/'))?);
    let mut words = counts.split_whitespace();
    let count = words.next()?.parse().ok().filter(|count| (1..=MOST_COLUMNS).contains(count))?;
    let names: Vec<String> = lines.take(count).map(String::from).collect();
    let is_name = |name: &String| {
        let first = name.split([' ', '\t', ',', ';']).next().unwrap_or("");
        first.contains(char::is_alphabetic) && number_or_nan(first).is_err()
    };
    let is_row = parse(title).is_some();
    let grid = grid_header(title, &words.map_while(parse).collect::<Vec<f64>>());
    (names.len() == count && !is_row && names.iter().all(is_name)).then_some((names, grid))
}

/// `None` if the text is something else.
pub fn read(text: &str, options: &ImportOptions, account: &mut Account) -> Option<Result<Table>> {
    let (names, grid) = head(text)?;
    account.read("a GSLIB or GeoEAS file");
    account.unused_lines([1], "the title");
    Some(table(text, names, options, account).map(|table| Table { gslib: Some(grid), ..table }))
}

fn table(
    text: &str,
    names: Vec<String>,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Table> {
    let Lines { rows, comments, delimiter } = split(text, 2 + names.len(), options, account)?;
    account.unused_lines(comments.iter().map(|row| row.line), "comments");
    check_spelling(&rows, delimiter, options, account)?;
    if let Some(row) = rows.iter().find(|row| row.filled_width() != names.len()) {
        let (found, wanted) = (row.filled_width(), names.len());
        return Err(at_line(row.line, format!("has {found} values, but line 2 says {wanted}")));
    }
    Table::new(names, rows, delimiter.is_none())
}

/// GSLIB's programs put nx, ny, nz, the first cell's centre and a cell's size after the number of
/// columns. SGeMS puts (100x130x1) into the title, and others 100 130 1.
fn grid_header(title: &str, numbers: &[f64]) -> GridHeader {
    let in_title = title.rsplit('(').next().unwrap_or("").trim_end_matches(')').split(['x', ' ']);
    let in_title: Vec<f64> = in_title.filter(|count| !count.is_empty()).map_while(parse).collect();
    let ((&[nx, ny, nz, ..], _) | (_, &[nx, ny, nz])) = (numbers, &in_title[..]) else {
        return GridHeader::default();
    };
    let (counts, up) = ([nx, ny, nz], if ny == 1.0 && nz > 1.0 { 2 } else { 1 });
    let corner = |frame: &[f64], far: f64| {
        [0, up].map(|axis| frame[axis] + (far * counts[axis] - 0.5) * frame[3 + axis])
    };
    let frame = numbers.get(3..9).filter(|frame| frame[3] > 0.0 && frame[3 + up] > 0.0);
    GridHeader {
        shape: Some([nx as usize, counts[up] as usize]),
        bounds: frame.map(|frame| [corner(frame, 0.0), corner(frame, 1.0)]),
    }
}
