//! A file's bytes, unpacked and within the limit, and its text.

use super::Account;
use crate::error::{Error, Result};
use crate::formats::text::decode;
use crate::input::{MAX_BYTES, shown};
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::{self, Read};

/// Fetches a file that another one names.
pub type Load<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>>;

pub fn too_large(what: &str) -> Error {
    Error::input(format!("{what} larger than the limit of {} MiB", MAX_BYTES >> 20))
}

/// The size of what a stream holds, found without keeping any of it; at most `limit` + 1.
pub fn measure(stream: impl Read, limit: usize) -> io::Result<usize> {
    io::copy(&mut stream.take(limit as u64 + 1), &mut io::sink()).map(|size| size as usize)
}

pub fn unpacked<'a>(bytes: &'a [u8], account: &mut Account) -> Result<Cow<'a, [u8]>> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large("the file is"));
    } else if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(Cow::Borrowed(bytes));
    }
    let damaged = |cause| Error::input(format!("the gzip file is damaged or cut short: {cause}"));
    let size = measure(MultiGzDecoder::new(bytes), MAX_BYTES).map_err(damaged)?;
    if size > MAX_BYTES {
        return Err(too_large("unpacked, the file is"));
    }
    let mut plain = Vec::with_capacity(size);
    MultiGzDecoder::new(bytes).read_to_end(&mut plain).map_err(damaged)?;
    account.read("gzip");
    Ok(Cow::Owned(plain))
}

/// The text of a file that `line` of another one names.
pub fn named_text(load: Load, name: &str, line: usize) -> Result<String> {
    let text = |bytes: Vec<u8>| Ok(data_text(&unpacked(&bytes, &mut Account::default())?));
    load(&name.replace('\\', "/"))
        .and_then(text)
        .map_err(|error| error.context(format!("line {line} needs \"{}\"", shown(name))))
}

/// With plain newlines. What is not Unicode is taken as Latin-1: the numbers are ASCII in every
/// code page, and German headers come out right.
pub fn data_text(bytes: &[u8]) -> String {
    decode(bytes)
        .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect())
        .replace("\r\n", "\n")
        .replace(['\r'], "\n")
        .replace(['\u{1a}', '\u{feff}'], "")
}

/// An error at a line of a file.
pub fn at_line(line: usize, why: impl std::fmt::Display) -> Error {
    Error::input(format!("line {line}: {why}"))
}
