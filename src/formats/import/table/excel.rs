//! One sheet of an Excel workbook (.xlsx). Cells are streamed, so one far from the others costs no
//! memory before it is refused.

use super::headings::take_headings;
use super::{MAX_CELLS, Row, Table, too_many_cells};
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::numbers::check_commas;
use crate::formats::import::source::{at_line, measure, too_large};
use crate::formats::import::{Account, ImportOptions};
use crate::input::{MAX_BYTES, shown};
use calamine::{DataRef, Reader, Xlsx};
use std::io::Cursor;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// Of .xls, and of an encrypted workbook.
const OLD_MARK: &[u8] = b"\xd0\xcf\x11\xe0";
/// No number or name is longer, and one long text may be shared by every cell.
const MOST_CHARACTERS: usize = 100;

/// `None` if the file is something else.
pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Option<Result<Table>> {
    if bytes.starts_with(OLD_MARK) {
        let why = "this is an old .xls workbook, or one with a password; save it as plain .xlsx";
        return Some(Err(Error::input(why)));
    }
    bytes
        .starts_with(ZIP_MARK)
        .then(|| check_archive(bytes).and_then(|()| sheet(bytes, options, account)))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the workbook is damaged or cut short: {}", shown(&cause.to_string())))
}

/// The sizes that an archive states may be false, so its parts are unpacked and counted.
fn check_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(Error::input(
            "this archive is no .xlsx workbook; unpack it, or save its table as .xlsx or CSV",
        ));
    }
    let mut left = MAX_BYTES;
    for index in 0..archive.len() {
        let size = measure(archive.by_index(index).map_err(damaged)?, left).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(|| too_large("unpacked, the workbook is"))?;
    }
    Ok(())
}

fn sheet(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Table> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = book.sheet_names();
    let label = |k: usize| format!("{} (\"{}\")", k + 1, shown(&names[k]));
    let chosen = options.sheet.unwrap_or(1).wrapping_sub(1);
    let name = names.get(chosen).ok_or_else(|| {
        Error::in_field("sheet", format!("must be one of {}", listed((0..names.len()).map(label))))
    })?;
    account.read(format!("sheet {} of an Excel workbook", label(chosen)));
    let others = listed((0..names.len()).filter(|&k| k != chosen).map(label));
    if !others.is_empty() {
        account.unused(format!("sheet {others}"));
    }
    let mut rows = rows(&mut book, name, options)?;
    let header = take_headings(&mut rows, Vec::new(), false, account)?;
    Table::new(header, rows, false).map_err(|error| match &others[..] {
        "" => error,
        _ => Error::in_field("sheet", format!("{} has no numbers; try {others}", label(chosen))),
    })
}

/// From the first column that holds anything. A row's line is its number in the sheet.
fn rows(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, options: &ImportOptions) -> Result<Vec<Row>> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut cells, mut typed) = (Vec::<(usize, usize, String)>::new(), Vec::new());
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let cut = |text: &str| text.trim().chars().take(MOST_CHARACTERS).collect::<String>();
        let (text, is_typed) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), false),
            DataRef::Float(number) if number.abs() > 1e-6 => (number.to_string(), false),
            DataRef::Float(0.0) => ("0".into(), false),
            DataRef::Float(number) => (format!("{number:e}"), false),
            DataRef::String(text) => (cut(text), true),
            DataRef::SharedString(text) => (cut(text), true),
            DataRef::Bool(flag) => (flag.to_string(), false),
            DataRef::Error(error) => (error.to_string(), false),
            _ => ("#date".into(), false),
        };
        let (row, column) = cell.get_position();
        typed.extend((is_typed && !text.is_empty()).then_some(cells.len()));
        cells.extend((!text.is_empty()).then_some((row as usize + 1, column as usize, text)));
    }
    // Numbers that were typed as text may have commas of either meaning.
    check_commas(typed.iter().map(|&k| (cells[k].0, &cells[k].2[..])), options.decimal_comma)
        .map_err(|(line, why)| at_line(line, why))?;
    let first = cells.iter().map(|cell| cell.1).min().unwrap_or(0);
    let width = cells.iter().map(|cell| cell.1 - first).max().unwrap_or(0).saturating_add(1);
    let lines = cells.chunk_by(|a, b| a.0 == b.0);
    if lines.clone().count().saturating_mul(width) > MAX_CELLS {
        return Err(too_many_cells());
    }
    let row = |cells: &[(usize, usize, String)]| {
        let mut texts = vec![""; width];
        cells.iter().for_each(|(_, column, text)| texts[column - first] = text);
        Row { line: cells[0].0, cells: texts.into_iter().collect() }
    };
    Ok(lines.map(row).collect())
}
