//! Reads the numbers of a Gmsh file, as text or in binary, and knows where it is.

use crate::error::{Error, Result};
use crate::formats::import::numbers::parse;
use crate::input::shown;

pub struct Cursor<'a> {
    bytes: &'a [u8],
    pub position: usize,
    pub binary: bool,
    pub big_endian: bool,
    /// The bytes in a count or tag: 4 in version 2, and the writer's `size_t` in version 4.
    pub size_bytes: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, binary: false, big_endian: false, size_bytes: 4 }
    }

    pub fn fault(&self, why: impl std::fmt::Display) -> Error {
        let line = 1 + self.bytes[..self.position].iter().filter(|&&byte| byte == b'\n').count();
        Error::input(if self.binary {
            format!("byte {}: {why}", self.position)
        } else {
            format!("line {line}: {why}")
        })
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let taken = &rest[..rest.iter().take_while(|&&byte| wanted(byte)).count()];
        self.position += taken.len();
        taken
    }

    /// The next word of text; empty at the end.
    pub fn word(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_whitespace());
        str::from_utf8(self.take_while(|byte| !byte.is_ascii_whitespace())).unwrap_or("\u{fffd}")
    }

    pub fn rest_of_line(&mut self) -> String {
        let line = self.take_while(|byte| byte != b'\n');
        self.position = self.bytes.len().min(self.position + 1);
        String::from_utf8_lossy(line).trim().into()
    }

    /// Goes past the next `mark`.
    pub fn skip_past(&mut self, mark: &str) -> Result<()> {
        let found = self.bytes[self.position..]
            .windows(mark.len())
            .position(|window| window == mark.as_bytes());
        self.position += found.ok_or_else(|| {
            self.fault(format!("{} is missing; the file may be cut short", shown(mark)))
        })? + mark.len();
        Ok(())
    }

    fn unexpected(&self, word: &str, wanted: &str) -> Error {
        self.fault(if word.is_empty() {
            "the file ends too early".into()
        } else {
            format!("expected {wanted}, found \"{}\"", shown(word))
        })
    }

    pub fn expect(&mut self, wanted: &str) -> Result<()> {
        let word = self.word();
        if word == wanted { Ok(()) } else { Err(self.unexpected(word, wanted)) }
    }

    /// A whole number that is text in every file.
    pub fn text_integer(&mut self) -> Result<i64> {
        let word = self.word();
        word.parse().map_err(|_| self.unexpected(word, "a whole number"))
    }

    fn bits(&mut self, count: usize) -> Result<u64> {
        let bytes = self
            .bytes
            .get(self.position..self.position + count)
            .ok_or_else(|| self.fault("the file ends too early"))?;
        self.position += count;
        Ok((0..count).fold(0, |bits, k| {
            (bits << 8) | u64::from(bytes[if self.big_endian { k } else { count - 1 - k }])
        }))
    }

    pub fn integer(&mut self) -> Result<i64> {
        if self.binary { Ok((self.bits(4)? as i32).into()) } else { self.text_integer() }
    }

    pub fn size(&mut self) -> Result<i64> {
        if self.binary { Ok(self.bits(self.size_bytes)? as i64) } else { self.text_integer() }
    }

    pub fn real(&mut self) -> Result<f64> {
        if self.binary {
            return self.bits(8).map(f64::from_bits);
        }
        let word = self.word();
        parse(word).ok_or_else(|| self.unexpected(word, "a number"))
    }

    pub fn skip_reals(&mut self, count: i64) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }
}
