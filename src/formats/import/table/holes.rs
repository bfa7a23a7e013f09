//! The rows of a table that each give a value at a place, apart from its remarks and its sums.

use super::{Row, Table};
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::listed;
use crate::formats::import::numbers::is_no_data;
use crate::mesh::Point;

/// A spreadsheet's last rows often sum up the others.
const SUMMARIES: &str = "total totals subtotal sum mean average avg median min max minimum maximum \
                         count std stdev stddev sd deviation variance range geomean summe gesamt \
                         mittel mittelwert durchschnitt anzahl abweichung standardabweichung stabw \
                         varianz spannweite ø";

/// How sure a row's label makes it that the row sums up others.
#[derive(PartialEq)]
enum Summary {
    No,
    /// "Average of all wells", but also "Max's farm".
    Perhaps,
    Yes,
}

fn summary(row: &Row) -> Summary {
    let mut cells = (0..row.width()).map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
    // The e of an exponent makes no word.
    let is_word = |cell: &str| cell.chars().any(|c| c.is_alphabetic() && !matches!(c, 'e' | 'E'));
    // Behind the numbers, a word may also be a remark on a real hole.
    let leads = cells.clone().next().is_some_and(is_word);
    let label = cells.find(|cell| is_word(cell)).unwrap_or("").to_lowercase();
    let words: Vec<&str> =
        label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words.iter().filter(|word| SUMMARIES.split(' ').any(|known| known == **word)).count() {
        0 => Summary::No,
        count if leads && count == words.len() => Summary::Yes,
        // A well's number, as in SD-12.
        _ if words.len() == 2 && words[1].starts_with(|c: char| c.is_ascii_digit()) => Summary::No,
        _ => Summary::Perhaps,
    }
}

impl Table {
    fn is_remark(&self, row: &Row) -> bool {
        row.numbers() == 0 && row.filled_width() < self.width
    }

    /// Between blanks, a row that is short of a cell has all later ones in the wrong column.
    pub fn check_rows_of_holes(&self) -> Result<()> {
        self.check_even(|row| self.is_spaced && !self.is_remark(row))
    }

    /// At least one, each with its place and its `value`. That is `None` for the cells that
    /// `no_value` describes, and for the usual marks.
    pub fn holes(
        &self,
        [x, y, column]: [usize; 3],
        value: &dyn Fn(&Row) -> Result<Option<f64>>,
        no_value: &str,
        account: &mut Account,
    ) -> Result<Vec<(&Row, Point, f64)>> {
        let [mut remarks, mut summaries, mut blanks, mut nowhere] = [(); 4].map(|()| Vec::new());
        let is_hole = |row: &&Row| row.numbers() > 1 && summary(row) == Summary::No;
        let last_hole = self.rows.iter().rfind(is_hole).map_or(usize::MAX, |row| row.line);
        let (mut holes, mut guessed_out, mut guessed_in) = (Vec::new(), Vec::new(), Vec::new());
        for row in &self.rows {
            if self.is_remark(row) && (self.is_spaced || is_no_data(row.cell(column))) {
                remarks.push(row.line);
                continue;
            }
            let (summary, is_below) = (summary(row), row.line > last_hole);
            if summary == Summary::Perhaps {
                (if is_below { &mut guessed_out } else { &mut guessed_in })
                    .push(row.line.to_string());
            }
            if summary == Summary::Yes || (summary == Summary::Perhaps && is_below) {
                summaries.push(row.line);
                continue;
            }
            match value(row)? {
                None => blanks.push(row.line),
                _ if [x, y].iter().all(|&axis| is_no_data(row.cell(axis))) => {
                    nowhere.push(row.line)
                }
                // Adding 0 turns −0 into 0.
                Some(value) => {
                    holes.push((row, [row.number(x)? + 0.0, row.number(y)? + 0.0], value))
                }
            }
        }
        if holes.is_empty() {
            let [x, y, column] = [x, y, column].map(|column| self.label(column));
            return Err(Error::input(match nowhere.is_empty() {
                true => format!("column {column} has no values"),
                false => {
                    format!("x and y, in columns {x} and {y}, are blank in every row with a value")
                }
            }));
        }
        for (lines, fate) in [(guessed_out, "left out"), (guessed_in, "kept as holes")] {
            if !lines.is_empty() {
                let lines = listed(lines.into_iter());
                account.doubt(format!(
                    "Rows labelled like a sum or a mean were {fate}: line {lines}."
                ));
            }
        }
        if !nowhere.is_empty() {
            account.doubt("Rows with a value but no coordinates were left out.");
        }
        account.unused_lines(remarks, "no numbers");
        account.unused_lines(summaries, "a sum or a mean");
        account.unused_lines(blanks, &format!("no value: {no_value} or a mark such as -999"));
        account.unused_lines(nowhere, "no coordinates");
        Ok(holes)
    }
}
