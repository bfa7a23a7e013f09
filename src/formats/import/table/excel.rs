//! One sheet of an Excel workbook (.xlsx). Cells are streamed, so one far from the others costs no
//! memory before it is refused.

use super::headings::take_headings;
use super::{MAX_CELLS, Row, Table, UNREADABLE, too_many_cells};
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::numbers::{check_commas, parse};
use crate::formats::import::source::{at_line, measure, too_large};
use crate::formats::import::{Account, ImportOptions};
use crate::input::{MAX_BYTES, shown};
use calamine::{DataRef, Dimensions, Reader, Sheet, SheetType, SheetVisible, Xlsx};
use std::io::Cursor;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// Of .xls, and of an encrypted workbook.
const OLD_MARK: &[u8] = b"\xd0\xcf\x11\xe0";
/// No number or name is longer, and one long text may be shared by every cell.
const MOST_CHARACTERS: usize = 100;
const MOST_MERGED_CELLS: usize = 100_000;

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
    let sheets = book.sheets_metadata().to_vec();
    let label = |k: usize| format!("{} (\"{}\")", k + 1, shown(&sheets[k].name));
    let has_cells = |sheet: &Sheet| sheet.typ == SheetType::WorkSheet;
    let is_in_view =
        |&k: &usize| has_cells(&sheets[k]) && sheets[k].visible == SheetVisible::Visible;
    let in_view: Vec<usize> = (0..sheets.len()).filter(is_in_view).collect();
    let chosen = options.sheet.map_or(in_view.first().copied(), |number| number.checked_sub(1));
    let chosen = chosen.filter(|&k| sheets.get(k).is_some_and(has_cells)).ok_or_else(|| {
        let with_cells = (0..sheets.len()).filter(|&k| has_cells(&sheets[k]));
        Error::in_field("sheet", format!("must be one of {}", listed(with_cells.map(label))))
    })?;
    account.read(format!("sheet {} of an Excel workbook", label(chosen)));
    let others = listed((0..sheets.len()).filter(|&k| k != chosen).map(label));
    if !others.is_empty() {
        account.unused(format!("sheet {others}"));
    }
    if options.sheet.is_none() && in_view.len() > 1 {
        account.doubt(format!(
            "Sheet {} was read, as the first of {} in view. To take another, give its number.",
            label(chosen),
            in_view.len()
        ));
    }
    let name = &sheets[chosen].name;
    let mut rows = rows(&mut book, name, options)?;
    let header = take_headings(&mut rows, Vec::new(), false, account)?;
    Table::new(header, rows, false).map_err(|error| match &others[..] {
        "" => error,
        _ => Error::in_field("sheet", format!("{} has no numbers; try {others}", label(chosen))),
    })
}

/// A cell's row from 1, its column from 0, and its text.
type Cell = (usize, usize, String);

/// Such as B2.
fn address(row: usize, column: usize) -> String {
    let places = std::iter::successors(Some(column), |&rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{row}", String::from_iter(letters.iter().rev()))
}

/// A number that is shown across merged cells is stored in the first alone. The others must not
/// pass for blanks.
fn mark_merged(cells: &mut Vec<Cell>, ranges: &[Dimensions]) -> Result<()> {
    cells.sort_by_key(|cell| (cell.0, cell.1));
    let stored = cells.len();
    for Dimensions { start, end } in ranges {
        let [first, last] = [start, end].map(|at| (at.0 as usize + 1, at.1 as usize));
        let anchor = cells[..stored].binary_search_by_key(&first, |cell| (cell.0, cell.1));
        if !anchor.is_ok_and(|k| parse(&cells[k].2).is_some()) {
            continue;
        }
        let (rows, columns) = (first.0..=last.0, first.1..=last.1);
        let size = rows.size_hint().0.saturating_mul(columns.size_hint().0);
        if size.saturating_add(cells.len() - stored) > MOST_MERGED_CELLS {
            return Err(Error::input("the sheet has too many merged cells; unmerge them"));
        }
        let places = rows.flat_map(|row| columns.clone().map(move |column| (row, column)));
        cells.extend(places.skip(1).map(|(row, column)| {
            let [own, first] = [address(row, column), address(first.0, first.1)];
            let why = format!("cell {own} is merged with {first}; unmerge them, and fill in each");
            (row, column, format!("{UNREADABLE}{why}"))
        }));
    }
    cells.sort_by_key(|cell| (cell.0, cell.1));
    Ok(())
}

/// From the first column that holds anything. A row's line is its number in the sheet.
fn rows(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, options: &ImportOptions) -> Result<Vec<Row>> {
    let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut cells, mut typed) = (Vec::<Cell>::new(), Vec::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let cut = |text: &str| text.trim().chars().take(MOST_CHARACTERS).collect::<String>();
        let (text, is_typed) = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                let why = "is a formula without a saved value; open and save the workbook";
                (format!("{UNREADABLE}cell {} {why}", address(row, column)), false)
            }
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
        typed.extend((is_typed && !text.is_empty()).then_some(cells.len()));
        cells.extend((!text.is_empty()).then_some((row, column, text)));
    }
    // Numbers that were typed as text may have commas of either meaning.
    check_commas(typed.iter().map(|&k| (cells[k].0, &cells[k].2[..])), options.decimal_comma)
        .map_err(|(line, why)| at_line(line, why))?;
    mark_merged(&mut cells, &merged)?;
    let first = cells.iter().map(|cell| cell.1).min().unwrap_or(0);
    let width = cells.iter().map(|cell| cell.1 - first).max().unwrap_or(0).saturating_add(1);
    let lines = cells.chunk_by(|a, b| a.0 == b.0);
    if lines.clone().count().saturating_mul(width) > MAX_CELLS {
        return Err(too_many_cells());
    }
    let row = |cells: &[Cell]| {
        let mut texts = vec![""; width];
        cells.iter().for_each(|(_, column, text)| texts[column - first] = text);
        Row { line: cells[0].0, cells: texts.into_iter().collect() }
    };
    Ok(lines.map(row).collect())
}
