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
#[derive(Clone, Copy, Default)]
pub struct GridHeader {
    pub shape: Option<[usize; 2]>,
    pub bounds: Option<[Point; 2]>,
    /// The format leaves the title free, so numbers there may mean anything.
    pub is_from_title: bool,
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
    let grid = grid_header(title, &words.map_while(parse).collect::<Vec<f64>>());
    (names.len() == count && names.iter().all(is_name)).then_some((names, grid))
}

/// `None` if the text is something else.
pub fn read(text: &str, options: &ImportOptions, account: &mut Account) -> Option<Result<Table>> {
    let (names, grid) = head(text)?;
    account.read("a GSLIB or GeoEAS file");
    account.unused_lines([1], "the title");
    if text.lines().next().is_some_and(|title| parse(title.trim()).is_some()) {
        account.doubt(format!(
            "Lines 1 to {} were taken as a GSLIB header, and the number on line 1 as its title.",
            2 + names.len()
        ));
    }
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
/// columns. SGeMS ends the title with (100x130x1). Others make it 100 130 1, perhaps followed by a
/// cell's size and the lower left corner.
fn grid_header(title: &str, numbers: &[f64]) -> GridHeader {
    let in_title = title.rsplit('(').next().unwrap_or("").trim_end_matches(')');
    let in_title = in_title.split(['x', ' ', '\t']).filter(|word| !word.is_empty());
    let in_title: Vec<f64> = in_title.map_while(parse).collect();
    let (counts, corner_and_step, is_from_title) = match (numbers, &in_title[..]) {
        (&[nx, ny, nz, x, y, z, dx, dy, dz, ..], _) => {
            ([nx, ny, nz], Some([[x - 0.5 * dx, y - 0.5 * dy, z - 0.5 * dz], [dx, dy, dz]]), false)
        }
        (&[nx, ny, nz, ..], _) => ([nx, ny, nz], None, false),
        (_, &[nx, ny, nz]) => ([nx, ny, nz], None, true),
        (_, &[nx, ny, nz, dx, dy, dz]) => ([nx, ny, nz], Some([[0.0; 3], [dx, dy, dz]]), true),
        (_, &[nx, ny, nz, dx, dy, dz, x, y, z]) => {
            ([nx, ny, nz], Some([[x, y, z], [dx, dy, dz]]), true)
        }
        _ => return GridHeader::default(),
    };
    let up = if counts[1] == 1.0 && counts[2] > 1.0 { 2 } else { 1 };
    let frame = corner_and_step.filter(|[_, step]| step[0] > 0.0 && step[up] > 0.0);
    let corners = |[corner, step]: [[f64; 3]; 2]| {
        [0.0, 1.0].map(|far| [0, up].map(|axis| corner[axis] + far * counts[axis] * step[axis]))
    };
    let shape = Some([counts[0] as usize, counts[up] as usize]);
    GridHeader { shape, bounds: frame.map(corners), is_from_title }
}
