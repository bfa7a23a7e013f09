//! MODFLOW 6's files: blocks of lines between BEGIN and END.

use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::account::listed;
use crate::formats::import::numbers::number;
use crate::formats::import::source::at_line;
use crate::input::shown;

/// Options that every package may have, and that only steer MODFLOW's output.
const OUTPUT_OPTIONS: [&str; 9] = [
    "PRINT_INPUT",
    "PRINT_FLOWS",
    "SAVE_FLOWS",
    "OBS6",
    "EXPORT_ARRAY_ASCII",
    "EXPORT_ARRAY_NETCDF",
    "NOGRB",
    "GRB6",
    "NCF6",
];

/// One that is neither empty nor a comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    text: &'a str,
}

pub struct Block<'a> {
    pub begin: Line<'a>,
    pub lines: Vec<Line<'a>>,
}

pub struct File<'a> {
    pub name: &'a str,
    blocks: Vec<Block<'a>>,
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let all = (1..).zip(text.lines()).map(|(number, text)| Line { number, text });
    all.filter(|line| line.words().next().is_some())
}

impl<'a> Line<'a> {
    /// Blanks and commas part them, quotes join them, and a comment ends them.
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        let (mut rest, parts) = (self.text, |c: char| c.is_whitespace() || c == ',');
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(parts);
            if rest.is_empty() || rest.starts_with(['#', '!']) || rest.starts_with("//") {
                return None;
            }
            let word;
            (word, rest) = match rest.strip_prefix(['\'', '"']) {
                Some(quoted) => quoted.split_once(&rest[..1]).unwrap_or((quoted, "")),
                None => rest.split_once(parts).unwrap_or((rest, "")),
            };
            Some(word)
        })
    }

    /// Empty if there is none.
    pub fn word(self, place: usize) -> &'a str {
        self.words().nth(place).unwrap_or("")
    }

    /// The first word, in capitals.
    pub fn key(self) -> String {
        self.word(0).to_ascii_uppercase()
    }

    pub fn has(self, wanted: &str) -> bool {
        self.words().any(|word| word.eq_ignore_ascii_case(wanted))
    }

    pub fn error(self, why: impl std::fmt::Display) -> Error {
        at_line(self.number, why)
    }

    pub fn number(self, word: &str) -> Result<f64> {
        match word {
            "" => Err(self.error("a number is missing")),
            _ => number(word).map_err(|why| self.error(why)),
        }
    }

    pub fn count(self, place: usize) -> Result<usize> {
        let word = self.word(place);
        word.parse().map_err(|_| self.error(format!("\"{}\" is not a whole number", shown(word))))
    }
}

impl<'a> File<'a> {
    pub fn parse(name: &'a str, text: &'a str) -> Result<Self> {
        let (mut blocks, mut open) = (Vec::new(), None::<Block>);
        for line in lines(text) {
            let is = |key: &str| line.word(0).eq_ignore_ascii_case(key);
            open = match open {
                None if is("BEGIN") => Some(Block { begin: line, lines: Vec::new() }),
                None => return Err(line.error("stands outside any block from BEGIN to END")),
                Some(block) if is("END") && block.is(line.word(1)) => {
                    blocks.push(block);
                    None
                }
                Some(block) if is("END") || is("BEGIN") => return Err(block.unclosed()),
                Some(mut block) => {
                    block.lines.push(line);
                    Some(block)
                }
            };
        }
        match open {
            Some(block) => Err(block.unclosed()),
            None if blocks.is_empty() => {
                Err(Error::input("the file has no block; it may be empty"))
            }
            None => Ok(Self { name, blocks }),
        }
    }

    pub fn allow_blocks(&self, names: &[&str]) -> Result<()> {
        let unknown = self.blocks.iter().find(|block| !names.iter().any(|name| block.is(name)));
        unknown.map_or(Ok(()), |Block { begin, .. }| {
            Err(begin.error(format!("the block {} is not read", shown(begin.word(1)))))
        })
    }

    pub fn lines_of(&self, block: &str) -> Vec<Line<'a>> {
        self.blocks.iter().filter(|own| own.is(block)).flat_map(|own| &own.lines).copied().collect()
    }

    /// The last line of a block that has this key.
    pub fn entry(&self, block: &str, key: &str) -> Option<Line<'a>> {
        self.lines_of(block).into_iter().rfind(|line| line.key() == key)
    }

    pub fn option(&self, key: &str) -> Option<Line<'a>> {
        self.entry("OPTIONS", key)
    }

    pub fn dimension(&self, key: &str) -> Result<usize> {
        let missing = || Error::input(format!("{key} is missing from the block DIMENSIONS"));
        self.entry("DIMENSIONS", key).ok_or_else(missing)?.count(1)
    }

    /// Refuses all options but those that are `read`, and those that change no flow: the `idle`
    /// ones and the output's. These go into the account.
    pub fn allow_options(&self, read: &[&str], idle: &[&str], account: &mut Account) -> Result<()> {
        let mut unused = Vec::new();
        for line in self.lines_of("OPTIONS") {
            let key = line.key();
            if idle.iter().chain(&OUTPUT_OPTIONS).any(|known| *known == key) {
                unused.push(key);
            } else if !read.contains(&&key[..]) {
                return Err(line.error(format!("the option {} is not supported", shown(&key))));
            }
        }
        if !unused.is_empty() {
            account.unused(format!("{} in {}", listed(unused.into_iter()), shown(self.name)));
        }
        Ok(())
    }

    /// The PERIOD blocks up to this one. A block holds until the next.
    pub fn periods_until(&self, period: usize) -> Result<Vec<&Block<'a>>> {
        let (mut blocks, mut last) = (Vec::new(), 0);
        for block in self.blocks.iter().filter(|block| block.is("PERIOD")) {
            let number = block.begin.count(2)?;
            if number <= std::mem::replace(&mut last, number) {
                return Err(block.begin.error("the periods must count up from 1"));
            }
            blocks.extend((number <= period).then_some(block));
        }
        Ok(blocks)
    }
}

impl Block<'_> {
    fn is(&self, name: &str) -> bool {
        self.begin.word(1).eq_ignore_ascii_case(name)
    }

    fn unclosed(&self) -> Error {
        let name = shown(self.begin.word(1));
        self.begin.error(format!("the block {name} has no END {name}; the file may be cut short"))
    }
}
