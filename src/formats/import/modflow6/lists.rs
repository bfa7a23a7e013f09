//! A package's list for one period: in the block, or in a file of text or of bytes.

use super::blocks::{File, Line, lines};
use super::files::Files;
use super::grid::Discretisation;
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::listed;
use crate::input::shown;
use crate::problem::stresses::exchange::MAX_EXCHANGES;

/// Recharge may list every cell.
const MOST_ROWS: usize = 10 * MAX_EXCHANGES;

/// What the rows of a list hold, after their cells.
pub struct Columns {
    /// A barrier has two, and all else one.
    pub cells: usize,
    pub values: usize,
    /// The value that AUXMULTNAME multiplies.
    pub multiplied: usize,
}

pub struct Row {
    pub cells: [usize; 2],
    pub values: Vec<f64>,
    pub name: Option<String>,
}

/// The names of the auxiliary variables in capitals, and the place of the one that multiplies.
pub fn auxiliaries(file: &File, account: &mut Account) -> Result<(Vec<String>, Option<usize>)> {
    let options = file.lines_of("OPTIONS").into_iter();
    let named = options.filter(|line| ["AUXILIARY", "AUX"].contains(&&line.key()[..]));
    let names =
        Vec::from_iter(named.flat_map(|line| line.words().skip(1)).map(str::to_ascii_uppercase));
    let find = |line: Line| {
        let place = names.iter().position(|name| name.eq_ignore_ascii_case(line.word(1)));
        place.ok_or_else(|| line.error("AUXMULTNAME must be one of the AUXILIARY names"))
    };
    let multiplier = file.option("AUXMULTNAME").map(find).transpose()?;
    let others = (0..names.len()).filter(|&k| Some(k) != multiplier).map(|k| shown(&names[k]));
    if let Some(others) = Some(listed(others)).filter(|others| !others.is_empty()) {
        account.unused(format!("the auxiliary {others} in {}", shown(file.name)));
    }
    Ok((names, multiplier))
}

struct Reader<'a> {
    grid: &'a Discretisation,
    columns: &'a Columns,
    /// With the auxiliary ones.
    numbers: usize,
    has_names: bool,
    rows: Vec<Row>,
    /// The lines that have words beyond their columns.
    longer: usize,
}

pub fn read(
    (file, files): (&File, &Files),
    (grid, period): (&Discretisation, usize),
    columns: &Columns,
    account: &mut Account,
) -> Result<Vec<Row>> {
    file.allow_blocks(&["OPTIONS", "DIMENSIONS", "PERIOD"])?;
    let (names, multiplier) = auxiliaries(file, account)?;
    let (numbers, has_names) = (columns.values + names.len(), file.option("BOUNDNAMES").is_some());
    let mut reader = Reader { grid, columns, numbers, has_names, rows: Vec::new(), longer: 0 };
    for &line in file.periods_until(period)?.last().into_iter().flat_map(|block| &block.lines) {
        if line.key() != "OPEN/CLOSE" {
            reader.add_line(line)?;
            continue;
        }
        let name = line.word(1);
        let outcome = match line.has("(BINARY)") {
            true => files.bytes(name).and_then(|bytes| reader.add_bytes(&bytes)),
            false => {
                files.text(name).and_then(|of| lines(&of).try_for_each(|at| reader.add_line(at)))
            }
        };
        outcome
            .map_err(|why| why.context(format!("line {} needs {}", line.number, shown(name))))?;
    }
    if reader.longer > 0 {
        let (count, name) = (reader.longer, shown(file.name));
        account
            .unused(format!("the words after the last column, in {count} of the rows of {name}"));
    }
    for Row { values, .. } in &mut reader.rows {
        values[columns.multiplied] *= multiplier.map_or(1.0, |k| values[columns.values + k]);
    }
    Ok(reader.rows)
}

impl Reader<'_> {
    fn add_line(&mut self, line: Line) -> Result<()> {
        let (indices, words) = (3 * self.columns.cells, Vec::from_iter(line.words()));
        let Some((numbers, rest)) = words.split_at_checked(indices + self.numbers) else {
            let (found, needed) = (words.len(), indices + self.numbers);
            return Err(line.error(format!("has {found} entries, and needs {needed}")));
        };
        let numbers: Vec<f64> =
            numbers.iter().map(|word| line.number(word)).collect::<Result<_>>()?;
        self.longer += usize::from(rest.len() > usize::from(self.has_names));
        let name = rest.first().filter(|name| self.has_names && !name.trim().is_empty());
        self.add(&numbers, name.map(|name| name.trim().into())).map_err(|why| line.error(why))
    }

    /// Whole numbers of four bytes for the cells, and then doubles.
    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let (indices, size) = (12 * self.columns.cells, 12 * self.columns.cells + 8 * self.numbers);
        if !bytes.len().is_multiple_of(size) {
            return Err(Error::input(format!("its bytes are not rows of {size}")));
        }
        bytes.chunks(size).zip(1..).try_for_each(|(row, number)| {
            let cells =
                row[..indices].as_chunks().0.iter().map(|&of| i32::from_le_bytes(of).into());
            let values = row[indices..].as_chunks().0.iter().map(|&of| f64::from_le_bytes(of));
            let outcome = self.add(&Vec::from_iter(cells.chain(values)), None);
            outcome.map_err(|why| Error::input(format!("row {number}: {why}")))
        })
    }

    fn add(&mut self, numbers: &[f64], name: Option<String>) -> Result<(), String> {
        let Discretisation { rows, columns, is_active, .. } = self.grid;
        let ((places, values), mut cells) = (numbers.split_at(3 * self.columns.cells), [0; 2]);
        for (cell, &[layer, row, column]) in cells.iter_mut().zip(places.as_chunks().0) {
            let is_among =
                |at: f64, count: usize| at.fract() == 0.0 && (1.0..=count as f64).contains(&at);
            if !(layer == 1.0 && is_among(row, *rows) && is_among(column, *columns)) {
                return Err(format!(
                    "layer {layer}, row {row}, column {column} is not in the grid"
                ));
            }
            *cell = (row as usize - 1) * columns + column as usize - 1;
            if !is_active[*cell] {
                return Err(format!("row {row}, column {column} is not active"));
            }
        }
        if !values.iter().all(|value| value.abs() < 1e30) {
            return Err("a value is not a number below 1e30".into());
        } else if self.rows.len() == MOST_ROWS {
            return Err(format!("the list has more than the limit of {MOST_ROWS} rows"));
        }
        self.rows.push(Row { cells, values: values.into(), name });
        Ok(())
    }
}
