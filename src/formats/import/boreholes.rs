//! A table of x, y and measured permeability.

use super::account::{counted, extent, listed, range};
use super::numbers::is_no_data;
use super::raster::doubt_degrees;
use super::source::at_line;
use super::table::{Contents, Row};
use super::{Account, ImportOptions};
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Point};
use crate::problem::{MAX_BOREHOLES, Raster};
use std::collections::HashMap;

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

pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Vec<[f64; 3]>> {
    let table = Contents::of(bytes, options, account)?.into_table(options, account)?;
    let is_remark = |row: &Row| row.numbers() == 0 && row.filled_width() < table.width;
    table.check_even(|row| table.is_spaced && !is_remark(row))?;
    let [x, y, k] = table.point_columns(options, account)?;
    // For each hole its place, and the sum and number of its values.
    let (mut holes, mut numbers) = (Vec::<(Point, f64, u32)>::new(), HashMap::new());
    let [mut remarks, mut summaries, mut blanks, mut nowhere] = [(); 4].map(|()| Vec::new());
    let is_hole = |row: &&Row| row.numbers() > 1 && summary(row) == Summary::No;
    let last_hole = table.rows.iter().rfind(is_hole).map_or(usize::MAX, |row| row.line);
    let (mut guessed_out, mut guessed_in) = (Vec::new(), Vec::new());
    for row in &table.rows {
        if is_remark(row) && (table.is_spaced || is_no_data(row.cell(k))) {
            remarks.push(row.line);
            continue;
        }
        let (summary, is_below) = (summary(row), row.line > last_hole);
        if summary == Summary::Perhaps {
            (if is_below { &mut guessed_out } else { &mut guessed_in }).push(row.line.to_string());
        }
        if summary == Summary::Yes || (summary == Summary::Perhaps && is_below) {
            summaries.push(row.line);
            continue;
        }
        let value = row.permeability(k)?;
        if value == Raster::NO_DATA {
            blanks.push(row.line);
            continue;
        } else if [x, y].iter().all(|&column| is_no_data(row.cell(column))) {
            nowhere.push(row.line);
            continue;
        }
        // Adding 0 turns −0 into 0.
        let at = [row.number(x)? + 0.0, row.number(y)? + 0.0];
        let number = *numbers.entry(at.map(f64::to_bits)).or_insert(holes.len());
        if number == MAX_BOREHOLES {
            let why = format!("there are more boreholes than the limit of {MAX_BOREHOLES}");
            return Err(at_line(row.line, why));
        }
        holes.extend((number == holes.len()).then_some((at, 0.0, 0)));
        holes[number] = (at, holes[number].1 + value, holes[number].2 + 1);
    }
    if holes.is_empty() {
        let [x, y, k] = [x, y, k].map(|column| table.label(column));
        return Err(Error::input(match nowhere.is_empty() {
            true => format!("column {k} has no values"),
            false => {
                format!("x and y, in columns {x} and {y}, are blank in every row with a value")
            }
        }));
    }
    for (lines, fate) in [(guessed_out, "left out"), (guessed_in, "kept as holes")] {
        if !lines.is_empty() {
            let lines = listed(lines.into_iter());
            account.doubt(format!("Rows labelled like a sum or a mean were {fate}: line {lines}."));
        }
    }
    if !nowhere.is_empty() {
        account.doubt("Rows with a value but no coordinates were left out.");
    }
    account.unused_lines(remarks, "no numbers");
    account.unused_lines(summaries, "a sum or a mean");
    account.unused_lines(blanks, "no value: blank, 0 or a mark such as -999");
    account.unused_lines(nowhere, "no coordinates");
    let repeated = holes.iter().filter(|hole| hole.2 > 1).count();
    if repeated > 0 {
        account.change(format!(
            "Several depths or values in {} were averaged, by the unweighted arithmetic mean, as \
             for flow along layers.",
            counted(repeated, "hole")
        ));
    }
    let bounds = Bounds::around(&Vec::from_iter(holes.iter().map(|hole| hole.0)));
    let holes: Vec<[f64; 3]> =
        holes.into_iter().map(|([x, y], sum, count)| [x, y, sum / f64::from(count)]).collect();
    account.read(format!("{} with {}", counted(holes.len(), "borehole"), extent(bounds)));
    account.read(range(holes.iter().map(|hole| hole[2])));
    doubt_degrees(bounds, "give projected coordinates", account);
    Ok(holes)
}
