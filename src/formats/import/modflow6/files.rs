//! The files of a simulation: in a folder, or in a zip file.

use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::source::{Load, data_text, measure, too_large, unpacked};
use crate::formats::import::{Account, ImportOptions};
use crate::input::{MAX_BYTES, shown};
use std::cell::{Cell, RefCell};
use std::io::{Cursor, Read};
use zip::ZipArchive;

const SIMULATION: &str = "mfsim.nam";
/// Of all files together. One may be named many times.
const MOST_BYTES: usize = 4 * MAX_BYTES;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub struct Files<'a> {
    source: Source<'a>,
    /// That of the simulation's own file.
    pub first: String,
    /// All that are known to be there, from the simulation's folder.
    names: Vec<String>,
    seen: RefCell<Vec<String>>,
    bytes: Cell<usize>,
}

enum Source<'a> {
    Folder(&'a [u8], Load<'a>),
    /// With the simulation's folder in it.
    Zip(RefCell<Archive<'a>>, String),
}

fn names_in(archive: &Archive) -> Vec<String> {
    let names = (0..archive.len()).filter_map(|k| archive.name_for_index(k)?.ok());
    let is_own = |name: &String| !(name.ends_with('/') || name.starts_with("__MACOSX/"));
    names.map(|name| name.replace('\\', "/")).filter(is_own).collect()
}

fn is_simulation_file(path: &&String) -> bool {
    path.rsplit('/').next().is_some_and(|name| name.eq_ignore_ascii_case(SIMULATION))
}

/// Also for a model's own name file, so that the error can say which file to give.
pub fn is_simulation(bytes: &[u8]) -> bool {
    if bytes.starts_with(b"PK") {
        let archive = ZipArchive::new(Cursor::new(bytes));
        return archive.is_ok_and(|of| names_in(&of).iter().any(|name| is_simulation_file(&name)));
    }
    data_text(&bytes[..bytes.len().min(1 << 16) & !1]).to_ascii_uppercase().lines().any(|line| {
        let words = Vec::from_iter(line.split_whitespace().take(2));
        matches!(words[..], ["BEGIN", "TIMING" | "MODELS" | "PACKAGES"])
    })
}

impl<'a> Files<'a> {
    pub fn new(bytes: &'a [u8], load: Load<'a>, options: &ImportOptions) -> Result<Self> {
        let (source, first, names) = match ZipArchive::new(Cursor::new(bytes)) {
            Ok(archive) if bytes.starts_with(b"PK") => {
                let all = names_in(&archive);
                let found = Vec::from_iter(all.iter().filter(is_simulation_file));
                let [path] = found[..] else {
                    let paths = listed(found.iter().map(|path| shown(path)));
                    return Err(Error::input(format!(
                        "the zip file has several simulations: {paths}"
                    )));
                };
                let (folder, first) = path.split_at(path.len() - SIMULATION.len());
                let relative = |name: &String| match name.strip_prefix(folder) {
                    Some(name) => name.into(),
                    None => "../".repeat(folder.matches('/').count()) + name,
                };
                let names = all.iter().map(relative).collect();
                (Source::Zip(archive.into(), folder.into()), first.into(), names)
            }
            _ => (Source::Folder(bytes, load), options.name.clone(), options.beside.clone()),
        };
        let first = if first.is_empty() { SIMULATION.into() } else { first };
        Ok(Self { source, first, names, seen: RefCell::default(), bytes: Cell::new(0) })
    }

    /// Models from Windows have backslashes, and names in any case.
    fn resolve(&self, name: &str) -> String {
        let name = name.replace('\\', "/");
        let name = Vec::from_iter(name.split('/').filter(|part| *part != ".")).join("/");
        let alike = || self.names.iter().find(|known| known.eq_ignore_ascii_case(&name));
        let known = self.names.iter().find(|known| **known == name).or_else(alike);
        known.cloned().unwrap_or(name)
    }

    /// Notes that the account has this one already.
    pub fn mention(&self, name: &str) {
        self.seen.borrow_mut().push(self.resolve(name));
    }

    pub fn bytes(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.resolve(name);
        let bytes = match &self.source {
            Source::Folder(own, _) if path == self.first => own.to_vec(),
            Source::Folder(_, load) => load(&path)?,
            Source::Zip(archive, folder) => extract(&mut archive.borrow_mut(), folder, &path)?,
        };
        self.mention(name);
        self.bytes.set(self.bytes.get() + bytes.len());
        if self.bytes.get() > MOST_BYTES {
            let why = format!("the model's files exceed the limit of {} MiB", MOST_BYTES >> 20);
            return Err(Error::input(why));
        }
        Ok(bytes)
    }

    pub fn text(&self, name: &str) -> Result<String> {
        Ok(data_text(&unpacked(&self.bytes(name)?, &mut Account::default())?))
    }

    pub fn account_for_the_rest(&self, account: &mut Account) {
        let seen = self.seen.borrow();
        let rest = self.names.iter().filter(|name| !seen.contains(name));
        let rest = listed(rest.map(|name| shown(name)));
        if !rest.is_empty() {
            account.unused(format!("{rest} (no part of the model's input for this period)"));
        }
    }
}

fn extract(archive: &mut Archive, folder: &str, path: &str) -> Result<Vec<u8>> {
    let mut parts = Vec::from_iter(folder.split_terminator('/'));
    for part in path.split('/') {
        if part != ".." || parts.pop().is_none() {
            parts.push(part);
        }
    }
    let index = ["/", "\\"].iter().find_map(|slash| archive.index_for_name(&parts.join(slash)));
    let index = index.ok_or_else(|| Error::input("it is not in the zip file"))?;
    let damaged = |cause| Error::input(format!("the zip file is damaged or locked: {cause}"));
    let mut open = |read: &mut dyn FnMut(&mut dyn Read) -> std::io::Result<usize>| {
        read(&mut archive.by_index(index).map_err(|cause| damaged(cause.into()))?).map_err(damaged)
    };
    if open(&mut |file| measure(file, MAX_BYTES))? > MAX_BYTES {
        return Err(too_large("unpacked, it is"));
    }
    let mut bytes = Vec::new();
    open(&mut |file| file.read_to_end(&mut bytes))?;
    Ok(bytes)
}
