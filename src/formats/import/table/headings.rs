//! Where a table's data begin, and which line above them names the columns.

use super::Row;
use super::columns::coordinates;
use crate::error::Result;
use crate::formats::import::Account;
use crate::formats::import::numbers::{is_no_data, parse};
use crate::formats::import::source::at_line;

/// The header is among so many first rows.
const MOST_HEADINGS: usize = 200;

/// Takes the titles and the header off the rows, and returns the header.
pub fn take_headings(
    rows: &mut Vec<Row>,
    comments: Vec<Row>,
    is_spaced: bool,
    account: &mut Account,
) -> Result<Vec<String>> {
    let typical = [rows.get(rows.len() / 2), rows.last()].into_iter().flatten();
    let Some(typical) = typical.max_by_key(|row| row.numbers()) else { return Ok(Vec::new()) };
    let (width, names) = (typical.filled_width(), |row: &Row| names(row, is_spaced));
    let numbers = typical.numbers();
    let is_header = |row: &Row| row.numbers() <= 1 && coordinates(&names(row)).is_some();
    let named = rows.iter().take(MOST_HEADINGS).position(is_header);
    let is_units = |row: &&Row| {
        row.cells
            .iter()
            .all(|cell| !is_value(cell) || cell.contains(['^', '/']) && !cell.starts_with('#'))
    };
    let mut count = match named {
        // A row of units may follow.
        Some(k) => k + 1 + rows[k + 1..].iter().take(2).take_while(is_units).count(),
        None => rows.iter().take_while(|row| is_heading(row, width)).count(),
    };
    if !is_spaced && rows.len() > count + 1 && counts_columns(&rows[count]) {
        let line = rows[count].line;
        account.doubt(format!("Line {line} counts 0, 1, 2, so it was taken as a header."));
        count += 1;
    }
    let headings: Vec<Row> = rows.drain(..count).collect();
    let start = rows.first().map_or(0, |row| row.line);
    let above = || headings.iter().chain(comments.iter().filter(|row| row.line < start));
    let fits =
        |row: &&Row| if is_spaced { names(row).len() == width } else { row.cells.len() >= width };
    let header = (above().rfind(|row| is_header(row) && (fits(row) || named.is_some())))
        .or_else(|| above().filter(fits).max_by_key(|row| row.line));
    let header_line = header.map(|row| row.line);
    let mut header = header.map(names).unwrap_or_default();
    if let Some(units) = named
        .and_then(|k| headings.get(k + 1))
        .map(names)
        .filter(|units| !is_spaced || units.len() == header.len())
    {
        let pairs = header.iter_mut().zip(units).filter(|(_, unit)| !unit.is_empty());
        pairs.for_each(|(name, unit)| *name = format!("{name} {unit}"));
    }
    // R and pandas give the rows' names no header.
    let is_named = |(row, k): (&Row, usize)| {
        row.width() == header.len() + 1
            && row.cell(0).parse().is_ok_and(|n: usize| n == k || n == k + 1)
    };
    if is_spaced && named.is_some() && rows.iter().zip(0..).all(is_named) {
        header.insert(0, String::new());
    }
    let widest = rows.iter().filter(|row| row.numbers() > 1).max_by_key(|row| row.filled_width());
    if let (Some(line), Some(row)) = (header_line, widest)
        && named.is_some()
        && (row.filled_width() > header.len() || (is_spaced && row.filled_width() < header.len()))
    {
        let (names, values) = (header.len(), row.filled_width());
        return Err(at_line(
            row.line,
            format!("has {values} values, but line {line} has {names} names"),
        ));
    }
    for (rows, why) in [(&headings, "above the data"), (&comments, "comments")] {
        let lines = rows.iter().map(|row| row.line).filter(|&line| Some(line) != header_line);
        account.unused_lines(lines, why);
    }
    if let Some(row) =
        comments.iter().find(|row| row.filled_width() == width && row.numbers() >= numbers.max(2))
    {
        account.doubt(format!("Line {} looks like data, but was left out as a comment.", row.line));
    }
    let has_factor = |cell: &str| {
        ["factor", "faktor", "multipl"].iter().any(|word| cell.to_lowercase().contains(word))
    };
    if let Some(row) = above().find(|row| named.is_none() && row.cells.iter().any(has_factor)) {
        account.doubt(format!("Line {} speaks of a factor, which was not applied.", row.line));
    }
    header_line.iter().for_each(|line| account.read(format!("a header on line {line}")));
    Ok(header)
}

/// Between blanks, a unit in brackets belongs to the name before it.
fn names(row: &Row, is_spaced: bool) -> Vec<String> {
    let mut names = Vec::<String>::new();
    for cell in &row.cells {
        let is_open =
            |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
        match names.last_mut() {
            Some(name) if is_spaced && (cell.starts_with(['(', '[']) || is_open(name)) => {
                *name = format!("{name} {cell}")
            }
            _ => names.push(cell.into()),
        }
    }
    names
}

/// A mistyped number and a spreadsheet's error count too.
fn is_value(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '−', '<', '>', '.']);
    parse(cell).is_some()
        || (digits.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_whitespace))
        || (cell.starts_with('#') && cell.len() > 1)
}

fn values(row: &Row) -> usize {
    row.cells.iter().filter(|cell| is_value(cell)).count()
}

/// A row as wide as the data with one bad cell is no heading, so that the cell is reported.
fn is_heading(row: &Row, width: usize) -> bool {
    let filled: Vec<&str> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
    let words = filled.iter().take_while(|cell| !is_value(cell) && !is_no_data(cell)).count();
    match values(row) {
        _ if words == 0 => false,
        0 => true,
        1 => row.filled_width() != width || words > 1,
        values => row.filled_width() != width && 2 * values <= filled.len(),
    }
}

/// As pandas heads a table whose columns have no names, perhaps after an empty corner.
fn counts_columns(row: &Row) -> bool {
    let corner = usize::from(row.cell(0).is_empty());
    let mut labels = row.cells.iter().skip(corner).zip(0_u32..);
    row.cells.len() >= 3 && labels.all(|(cell, k)| cell.parse() == Ok(k))
}
