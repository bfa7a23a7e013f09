//! MODFLOW 6's Node Property Flow package: named arrays between BEGIN GRIDDATA and END GRIDDATA.

use super::array::{Array, Line, is_control, starts_with, words};
use super::{Reader, compare, compare_ratios};
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::numbers::is_no_data;
use crate::formats::import::raster::Pixels;
use crate::formats::import::source::at_line;
use crate::formats::import::{Account, ImportOptions};
use crate::input::shown;

pub fn read(lines: &[Line], reader: Reader, account: &mut Account) -> Result<Pixels> {
    let mark = |word: &str| {
        let is_mark = |line: &str| {
            starts_with(line, word)
                && words(line).nth(1).is_some_and(|name| starts_with(name, "GRIDDATA"))
        };
        lines.iter().position(|(_, line)| is_mark(line))
    };
    let no_k = || Error::input("this MODFLOW 6 file has no K; import the NPF package");
    let begin = mark("BEGIN").ok_or_else(no_k)?;
    let end = (mark("END").filter(|&end| end > begin))
        .ok_or_else(|| Error::input("END GRIDDATA is missing; the file may be cut short"))?;
    let is_name = |line: &str| {
        let first = words(line).next().unwrap_or("");
        first.starts_with(char::is_alphabetic) && !is_no_data(first) && !is_control(line, false)
    };
    let groups: Vec<&[Line]> = lines[begin + 1..end].chunk_by(|_, next| !is_name(next.1)).collect();
    // A later array of one name replaces an earlier one.
    let group = |name: &str| groups.iter().rposition(|group| starts_with(group[0].1, name));
    let arrays = |k: usize| match groups[k] {
        [_, rest @ ..] if rest.first().is_some_and(|(_, line)| is_control(line, false)) => {
            Ok(Array::split(rest, false))
        }
        named => Err(at_line(named[0].0, "must be followed by CONSTANT, INTERNAL or OPEN/CLOSE")),
    };
    let k = group("K").ok_or_else(no_k)?;
    account.read(format!("K of a MODFLOW 6 NPF package, from line {}", groups[k][0].0));
    let mut pixels = reader.layer_of(&arrays(k)?, account)?;
    let others = || lines[..begin].iter().chain(&lines[end + 1..]);
    // Up a section the permeability is K33, and ANGLE2 dips it.
    let is_section =
        reader.section(&Vec::from_iter(&arrays(k)?), &mut Account::default()).is_some();
    let (name, angle) = if is_section { ("K33", "ANGLE2") } else { ("K22", "ANGLE1") };
    let is_zero = |array: &Array| {
        let values = array.values(reader.load, &mut Account::default());
        values.is_ok_and(|values| values.all.iter().all(|&degrees| degrees == 0.0))
    };
    let is_turned =
        group(angle).is_some_and(|k| !arrays(k).is_ok_and(|all| all.iter().all(is_zero)));
    let (second, ratio_option) = (group(name).filter(|_| !is_turned), format!("{name}OVERK"));
    if let Some(second) = second {
        let shaped = ImportOptions { shape: Some(pixels.shape.into()), ..reader.options.clone() };
        let reader =
            if pixels.shape == [1, 1] { reader } else { Reader { options: &shaped, ..reader } };
        let along_y = reader.layer_of(&arrays(second)?, &mut Account::default())?;
        let is_ratio = others().any(|(_, line)| starts_with(line, &ratio_option));
        (if is_ratio { compare_ratios } else { compare })(&mut pixels, along_y, name, account);
    } else if group(name).is_some() {
        account.doubt(format!(
            "{name} was not used, since {angle} turns it. Give the anisotropy by hand."
        ));
    }
    let idle = ["BEGIN", "END", &ratio_option];
    let options = others().filter(|(_, line)| !idle.iter().any(|word| starts_with(line, word)));
    let rest = (0..groups.len()).filter(|&other| other != k && Some(other) != second);
    let label = |(line, content): &Line| {
        format!("{} (line {line})", shown(words(content).next().unwrap_or("")))
    };
    let unused = listed(options.chain(rest.map(|other| &groups[other][0])).map(label));
    if !unused.is_empty() {
        account.unused(unused);
    }
    Ok(pixels)
}
