//! From lines of text to rows of cells.

use super::headings::take_headings;
use super::{MAX_CELLS, Row, Table, too_many_cells};
use crate::error::{Error, Result};
use crate::formats::import::numbers::{check_commas, may_be_grouped, parse};
use crate::formats::import::source::at_line;
use crate::formats::import::{Account, ImportOptions};
use std::borrow::Cow;

/// In the quoted cells of one row.
const MOST_BREAKS: usize = 20;

pub fn read(text: &str, options: &ImportOptions, account: &mut Account) -> Result<Table> {
    let Lines { mut rows, comments, delimiter } = split(text, 0, options, account)?;
    let is_spaced = delimiter.is_none();
    account.read(match delimiter {
        Some(b',') => "a table with commas between its cells",
        Some(b';') => "a table with semicolons between its cells",
        Some(b'\t') => "a table with tabs between its cells",
        Some(_) => "a table with bars between its cells",
        None => "a table with blanks between its cells",
    });
    let header = take_headings(&mut rows, comments, is_spaced, account)?;
    check_spelling(&rows, delimiter, options, account)?;
    Table::new(header, rows, is_spaced)
}

pub struct Lines {
    pub rows: Vec<Row>,
    /// Without their marks.
    pub comments: Vec<Row>,
    /// `None` for blanks.
    pub delimiter: Option<u8>,
}

/// All but the first `skipped` lines.
pub fn split(
    text: &str,
    skipped: usize,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Lines> {
    let text = &*with_cells_on_one_line(text);
    let all =
        || (1..).zip(text.lines().map(|line| line.trim_matches([' ', '\u{a0}']))).skip(skipped);
    let is_content = |line: &str| {
        line.contains(char::is_alphanumeric)
            && !line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
    };
    let data = || all().map(|(_, line)| line).filter(|line| is_content(line) && !is_comment(line));
    // The last line may be a footer, and the middle one a header.
    let digits =
        |line: &&str| line.split(|c: char| !c.is_ascii_digit()).filter(|s| !s.is_empty()).count();
    let typical = [data().nth(data().count() / 2), data().last()].into_iter().flatten();
    let typical = typical.max_by_key(digits).ok_or_else(|| Error::input("the file has no data"))?;
    let delimiter = delimiter(typical, options.decimal_comma);
    let count = match delimiter {
        Some(mark) => text.bytes().filter(|&byte| byte == b'\n' || byte == mark).count(),
        None => text.split_whitespace().count(),
    };
    if count > MAX_CELLS {
        return Err(too_many_cells());
    }
    let (mut splitter, mut rows, mut comments) = (Splitter::new(delimiter), Vec::new(), Vec::new());
    for (line, content) in all().filter(|(_, line)| is_content(line)) {
        if is_comment(content) {
            let cells = splitter.split(content.trim_start_matches(['#', '%', '/', ' ']));
            comments.push(Row { line, cells });
        } else {
            rows.push(Row { line, cells: splitter.split(content) });
        }
    }
    let idle = all().filter(|(_, line)| !is_content(line) && !line.trim().is_empty());
    account.unused_lines(idle.map(|(line, _)| line), "no values");
    Ok(Lines { rows, comments, delimiter })
}

/// A quoted cell may hold line breaks. They move to the end of its row, so that later lines keep
/// their numbers. A stray quote must not swallow the file, so the cell has to end soon.
fn with_cells_on_one_line(text: &str) -> Cow<'_, str> {
    const MARKS: [char; 5] = [',', ';', '\t', '|', ' '];
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    let opens = |line: &str| {
        let last =
            line.split('"').enumerate().filter(|(k, part)| k % 2 == 0 && !part.is_empty()).last();
        is_odd(line) && last.is_none_or(|(_, before)| before.ends_with(MARKS))
    };
    let closes = |line: &str| {
        let (before, after) = line.split_once('"').unwrap_or_default();
        !before.ends_with(&MARKS[..4])
            && (after.is_empty() || after.starts_with(MARKS) || after.starts_with('"'))
    };
    if !text.contains('"') || !text.lines().any(opens) {
        return Cow::Borrowed(text);
    }
    let (mut joined, mut lines) = (String::new(), text.lines());
    while let Some(line) = lines.next() {
        let (mut row, mut breaks) = (line.to_owned(), 1);
        while let Some(more) =
            opens(&row).then(|| lines.clone().take(MOST_BREAKS).position(is_odd)).flatten()
            && lines.clone().nth(more).is_some_and(closes)
            && breaks < MOST_BREAKS
        {
            lines.by_ref().take(more + 1).for_each(|next| row.extend([" ", next]));
            breaks += more + 1;
        }
        joined.extend([row, "\n".repeat(breaks)]);
    }
    Cow::Owned(joined)
}

/// Commas and points in numbers must not be thousands separators.
pub fn check_spelling(
    rows: &[Row],
    delimiter: Option<u8>,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<()> {
    let words = || rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell)));
    let expects_commas = options.decimal_comma || delimiter == Some(b';');
    check_commas(words(), expects_commas).map_err(|(line, why)| at_line(line, why))?;
    let with =
        |mark: char| words().filter(move |(_, word)| word.contains(mark) && parse(word).is_some());
    if with(',').next().is_some() {
        account.read("decimal commas");
    } else if let Some((line, word)) = with('.').next()
        && delimiter != Some(b',')
        && with('.').all(|(_, word)| may_be_grouped(word, '.'))
    {
        if options.decimal_comma {
            return Err(at_line(line, format!("save {word} without thousands separators")));
        }
        account.doubt(format!(
            "The point in {word} on line {line} was read as a decimal point, not as a thousands \
             separator."
        ));
    }
    Ok(())
}

/// A spreadsheet's #DIV/0!, #N/A or ##### starts a row of data, which must not be skipped.
fn is_comment(line: &str) -> bool {
    if !["#", "%", "//"].iter().any(|mark| line.starts_with(mark)) {
        return false;
    }
    let first = line.split([',', ';', '\t', '|', ' ']).next().unwrap_or("");
    let overflowed = first.len() > 1
        && first.bytes().all(|byte| byte == b'#')
        && line[first.len()..].starts_with([',', ';', '\t']);
    !(first.ends_with(['!', '?']) || ["#N/A", "#NV"].contains(&first) || overflowed)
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
