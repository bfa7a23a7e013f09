//! The account that an import gives of a file.

use serde::Serialize;
use std::ops::RangeInclusive;

/// A longer list is cut short, with a count of the rest.
const MOST_LISTED: usize = 60;

#[derive(Debug, Default, Serialize)]
pub struct Account {
    /// The format, the shape, the extent, the range of values and the columns, as phrases.
    pub read: Vec<String>,
    /// Every line, column or keyword that was passed over, as phrases.
    pub unused: Vec<String>,
    /// What may have been misread, as sentences.
    pub doubts: Vec<String>,
    /// What else changed in the scenario, as sentences.
    pub changes: Vec<String>,
    /// The unit that the file gives its values, to be held against the scenario's.
    #[serde(skip)]
    pub unit: Option<String>,
    /// The code of the coordinate system that the file names.
    #[serde(skip)]
    pub epsg: Option<u16>,
}

impl Account {
    pub fn read(&mut self, what: impl Into<String>) {
        self.read.push(what.into());
    }

    pub fn unused(&mut self, what: impl Into<String>) {
        self.unused.push(what.into());
    }

    pub fn doubt(&mut self, sentence: impl Into<String>) {
        self.doubts.push(sentence.into());
    }

    pub fn change(&mut self, sentence: impl Into<String>) {
        self.changes.push(sentence.into());
    }

    pub fn append(&mut self, other: Self) {
        self.read.extend(other.read);
        self.unused.extend(other.unused);
        self.doubts.extend(other.doubts);
        self.changes.extend(other.changes);
    }

    /// The lines are in rising order.
    pub fn unused_lines(&mut self, lines: impl IntoIterator<Item = usize>, why: &str) {
        let mut runs = Vec::<RangeInclusive<usize>>::new();
        for line in lines {
            match runs.last_mut() {
                Some(run) if line <= run.end() + 1 => *run = *run.start()..=line,
                _ => runs.push(line..=line),
            }
        }
        let named = |run: &RangeInclusive<usize>| match (run.start(), run.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}–{last}"),
        };
        match &runs[..] {
            [] => {}
            [run] if run.start() == run.end() => {
                self.unused(format!("line {} ({why})", named(run)))
            }
            _ => self.unused(format!("lines {} ({why})", listed(runs.iter().map(named)))),
        }
    }

    /// As the command prints it.
    pub fn lines(&self) -> Vec<String> {
        let under = |title: &str, phrases: &[String]| {
            (!phrases.is_empty()).then(|| format!("{title}: {}.", phrases.join("; ")))
        };
        let lists = [under("Read", &self.read), under("Not used", &self.unused)];
        let doubts = self.doubts.iter().map(|doubt| format!("Check: {doubt}"));
        lists.into_iter().flatten().chain(doubts).chain(self.changes.iter().cloned()).collect()
    }
}

pub fn listed(mut items: impl Iterator<Item = String>) -> String {
    let first: Vec<String> = items.by_ref().take(MOST_LISTED).collect();
    match items.count() {
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    }
}

/// "1 hole" or "2 holes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To so many significant digits, with an exponent only if it is very small or large.
pub fn rounded(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e8).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// "x from 0 to 5 and y from 2 to 3"
pub fn extent(bounds: crate::mesh::Bounds) -> String {
    let [left, bottom, right, top] =
        [bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]].map(|x| rounded(x, 9));
    format!("x from {left} to {right} and y from {bottom} to {top}")
}

/// "values from 0.1 to 7"
pub fn range(values: impl Iterator<Item = f64>) -> String {
    let (least, most) = values.fold((f64::INFINITY, f64::MIN), |(a, b), k| (k.min(a), k.max(b)));
    format!("values from {} to {}", rounded(least, 4), rounded(most, 4))
}
