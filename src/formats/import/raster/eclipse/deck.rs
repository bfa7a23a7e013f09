//! An Eclipse deck as a list of keywords, with its INCLUDE files in their places.

use crate::error::{Error, Result};
use crate::formats::import::source::{Load, named_text, too_large};
use crate::input::{MAX_BYTES, shown};

const DEEPEST_INCLUDE: usize = 10;
const MOST_KEYWORDS: usize = 100_000;
/// The edits, whose records start with the names of other keywords.
pub const EDITS: [&str; 12] = [
    "EQUALS", "MULTIPLY", "ADD", "COPY", "MINVALUE", "MAXVALUE", "OPERATE", "OPERATER", "EQUALREG",
    "MULTIREG", "ADDREG", "COPYREG",
];

pub struct Keyword {
    pub name: String,
    /// Empty for the file that was opened.
    file: String,
    line: usize,
    /// From after the name, without comments.
    body: String,
}

/// A word with its line. A record ends in the word `/`.
pub type Word<'a> = (usize, &'a str);

impl Keyword {
    /// "MULTIPLY (line 5 of grid.inc)"
    pub fn label(&self) -> String {
        format!("{} ({})", shown(&self.name), self.place(self.line))
    }

    fn place(&self, line: usize) -> String {
        match &self.file[..] {
            "" => format!("line {line}"),
            file => format!("line {line} of {}", shown(file)),
        }
    }

    pub fn fault_at(&self, line: usize, why: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {} {why}", self.place(line), shown(&self.name)))
    }

    pub fn fault(&self, why: impl std::fmt::Display) -> Error {
        self.fault_at(self.line, why)
    }

    pub fn unended(&self) -> Error {
        self.fault("does not end with a slash; the file may be cut short")
    }

    /// Without quotes. What follows a slash on its line is a comment.
    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        (self.line..).zip(self.body.lines()).flat_map(|(line, content)| {
            let (data, slash) =
                content.split_once('/').map_or((content, None), |(data, _)| (data, Some("/")));
            let words = data.split(|c: char| c.is_whitespace() || c == '\'' || c == '"');
            words.filter(|word| !word.is_empty()).chain(slash).map(move |word| (line, word))
        })
    }

    /// Refuses data that follow the end of a keyword, where a slash came too early.
    pub fn expect_end<'a>(&self, mut rest: impl Iterator<Item = Word<'a>>) -> Result<()> {
        let extra = rest.find(|(_, word)| *word != "/");
        extra.map_or(Ok(()), |(line, _)| Err(self.fault_at(line, "has ended, but data follow")))
    }

    /// The items of the next record, with `None` for a default.
    pub fn record<'a>(
        &self,
        words: &mut impl Iterator<Item = Word<'a>>,
    ) -> Result<(usize, Vec<Option<&'a str>>)> {
        let mut items = Vec::new();
        for (line, word) in words {
            if word == "/" {
                return Ok((line, items));
            }
            let (count, item) = word.split_once('*').unwrap_or(("1", word));
            let count = if count.is_empty() { Ok(1) } else { count.parse::<u8>() };
            let count = count.ok().filter(|_| items.len() < 20);
            let count =
                count.ok_or_else(|| self.fault_at(line, "has a record that is too long"))?;
            items.extend(std::iter::repeat_n((!item.is_empty()).then_some(item), count.into()));
        }
        Err(self.unended())
    }
}

pub fn without_comment(line: &str) -> &str {
    line.split("--").next().unwrap_or("")
}

/// With the lines that belong to no keyword.
pub fn read(
    text: &str,
    load: Load,
    is_known: fn(&str) -> bool,
) -> Result<(Vec<Keyword>, Vec<usize>)> {
    let mut deck =
        Deck { keywords: Vec::new(), titles: Vec::new(), bytes: text.len(), load, is_known };
    deck.add(text, "", 0)?;
    deck.keywords
        .truncate(1 + deck.keywords.iter().take_while(|keyword| keyword.name != "END").count());
    Ok((deck.keywords, deck.titles))
}

struct Deck<'a> {
    keywords: Vec<Keyword>,
    titles: Vec<usize>,
    bytes: usize,
    load: Load<'a>,
    is_known: fn(&str) -> bool,
}

impl Deck<'_> {
    fn add(&mut self, text: &str, file: &str, depth: usize) -> Result<()> {
        for keyword in
            self.split(text, file)?.into_iter().take_while(|keyword| keyword.name != "ENDINC")
        {
            if self.keywords.len() == MOST_KEYWORDS {
                return Err(keyword.fault(format!("is past the limit of {MOST_KEYWORDS} keywords")));
            } else if keyword.name != "INCLUDE" {
                self.keywords.push(keyword);
                continue;
            } else if depth == DEEPEST_INCLUDE {
                return Err(keyword.fault("is nested too deeply; a file may include itself"));
            }
            let body = keyword.body.trim_start();
            let name = match body.strip_prefix(['\'', '"']) {
                Some(quoted) => quoted.split(['\'', '"', '\n']).next(),
                None => body.split_whitespace().next().map(|name| name.trim_end_matches('/')),
            };
            let name = name
                .filter(|name| !name.is_empty())
                .ok_or_else(|| keyword.fault("names no file"))?;
            let name = &self.with_paths(name);
            let text = named_text(self.load, name, keyword.line)
                .map_err(|error| error.context("INCLUDE"))?;
            // Empty files count too, since files that include each other multiply.
            self.bytes += text.len().max(1 << 16);
            if self.bytes > MAX_BYTES {
                return Err(too_large("with its INCLUDE files, the deck is"));
            }
            self.add(&text, name, depth + 1)?;
        }
        Ok(())
    }

    /// With each $ALIAS that PATHS defines spelt out.
    fn with_paths(&self, name: &str) -> String {
        let lists =
            self.keywords.iter().filter(|keyword| name.starts_with('$') && keyword.name == "PATHS");
        let spelt = |record: &str| {
            let mut words = record.split_whitespace().map(|word| word.trim_matches(['\'', '"']));
            let rest = name[1..].strip_prefix(words.next()?)?.strip_prefix(['/', '\\'])?;
            Some(format!("{}/{rest}", words.next()?))
        };
        lists.flat_map(|list| list.body.lines()).find_map(spelt).unwrap_or(name.into())
    }

    /// A keyword is a word alone on its line, or a known one that starts a line. None stands within
    /// a record that is read.
    fn split(&mut self, text: &str, file: &str) -> Result<Vec<Keyword>> {
        let (mut keywords, mut is_open, mut is_skipping) = (Vec::<Keyword>::new(), false, false);
        for (line, content) in (1..).zip(text.lines().map(without_comment)) {
            let (first, rest) =
                content.trim().split_once(char::is_whitespace).unwrap_or((content.trim(), ""));
            let is_word = first.starts_with(|c: char| c.is_ascii_alphabetic())
                && first.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-+".contains(&byte));
            let name = if is_word { first.to_ascii_uppercase() } else { String::new() };
            let last = keywords.last().map_or("", |last| &last.name[..]);
            let in_edit = EDITS.contains(&last) || last == "COPYBOX";
            let starts = is_word && !is_open && (rest.is_empty() || (self.is_known)(&name));
            if (is_skipping && name == "ENDSKIP") || (starts && !is_skipping) {
                if keywords.len() == MOST_KEYWORDS {
                    return Err(Error::input(format!(
                        "the deck has more than {MOST_KEYWORDS} keywords"
                    )));
                }
                is_skipping = name == "SKIP";
                let has_records = EDITS.contains(&&name[..])
                    || ["COPYBOX", "INCLUDE", "TITLE"].contains(&&name[..]);
                is_open = has_records && !(name == "INCLUDE" && rest.contains('/'));
                keywords.push(Keyword { name, file: file.into(), line, body: format!("{rest}\n") });
                continue;
            }
            is_open &= match last {
                "TITLE" => first.is_empty(),
                // A slash alone ends an edit, unless it ends a record that began on the line
                // before.
                _ if in_edit => {
                    !(first.starts_with('/')
                        && keywords.last().is_some_and(Keyword::is_between_records))
                }
                _ => !content.contains('/'),
            };
            match keywords.last_mut() {
                Some(keyword) => keyword.body.extend([content, "\n"]),
                None => self.titles.extend((!first.is_empty() && file.is_empty()).then_some(line)),
            }
        }
        Ok(keywords)
    }
}

impl Keyword {
    fn is_between_records(&self) -> bool {
        self.body.trim_end().lines().next_back().is_none_or(|line| line.contains('/'))
    }
}
