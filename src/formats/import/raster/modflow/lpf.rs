//! MODFLOW-2005's Layer Property Flow package, and NWT's UPW: a line of settings, five flags for
//! each layer, and then each layer's unnamed arrays, of which HK is the first.

use super::array::{Array, Line, is_control, leading_numbers as numbers, words};
use super::{Reader, compare_ratios};
use crate::error::{Error, Result};
use crate::formats::import::Account;
use crate::formats::import::raster::Pixels;
use crate::formats::import::source::at_line;

pub struct Layer {
    is_convertible: bool,
    /// CHANI; if it is not positive, an array HANI follows HK.
    anisotropy: f64,
    rewets: bool,
}

/// The number of lines before the first array or parameter.
fn head_length(lines: &[Line]) -> Option<usize> {
    let ends = |(_, line): &Line| is_control(line, true) || numbers(line).is_empty();
    Some(1 + lines.get(1..)?.iter().position(ends)?)
}

/// `None` if the lines start something else.
pub fn layers(lines: &[Line]) -> Option<Vec<Layer>> {
    let [(_, settings), flags @ ..] = &lines[..head_length(lines)?] else { return None };
    let has_arrays = lines.iter().any(|(_, line)| is_control(line, false));
    let &[_, _, parameters, ..] = &numbers(settings)[..] else { return None };
    // Three settings for rewetting may follow the flags.
    let all: Vec<f64> = flags.iter().flat_map(|(_, line)| numbers(line)).collect();
    let count = all.len() / 5;
    let is_flag = |k: usize| k / count == 2 || (all[k].fract() == 0.0 && all[k].abs() < 100.0);
    let is_valid =
        flags.len() >= 5 && [0, 3].contains(&(all.len() % 5)) && (0..5 * count).all(is_flag);
    let follows = has_arrays || parameters > 0.0 || is_control(lines[flags.len() + 1].1, true);
    // With THICKSTRT a negative LAYTYP means a confined layer.
    let starts_thick = words(settings).any(|word| word.eq_ignore_ascii_case("THICKSTRT"));
    let layer = |k: usize| {
        let is_convertible = all[k] > 0.0 || (all[k] < 0.0 && !starts_thick);
        let rewets = is_convertible && all[4 * count + k] != 0.0;
        Layer { is_convertible, anisotropy: all[2 * count + k], rewets }
    };
    (is_valid && follows && parameters.fract() == 0.0).then(|| (0..count).map(layer).collect())
}

pub fn read(
    lines: &[Line],
    layers: &[Layer],
    reader: Reader,
    account: &mut Account,
) -> Result<Pixels> {
    let head = head_length(lines).unwrap_or(0);
    if numbers(lines[0].1)[2] != 0.0 {
        return Err(at_line(
            lines[0].0,
            "NPLPF is not 0, and parameters cannot be applied; save HK as an array",
        ));
    } else if !is_control(lines[head].1, true) {
        return Err(at_line(lines[head].0, "must be the control record of HK"));
    }
    let arrays = Array::split(&lines[head..], true);
    let of_each_layer = (0..layers.len()).map(|k| arrays.get(first_array(&arrays, layers, k)?));
    if let Some(rows) = of_each_layer.collect::<Option<Vec<&Array>>>()
        && let Some(pixels) = reader.section(&rows, account)
    {
        account.read("HK of a MODFLOW LPF package");
        account.doubt("VKA and the other arrays were not used. Give any anisotropy by hand.");
        return Ok(pixels);
    }
    let chosen = reader.options.choose_layer(layers.len(), account)?;
    let first = first_array(&arrays, layers, chosen).filter(|&first| first < arrays.len());
    let first = first.ok_or_else(|| {
        Error::input(format!(
            "the {} arrays do not show which is HK of layer {}: the file is cut short, or has \
             confining beds; write HK after its control records",
            arrays.len(),
            chosen + 1
        ))
    })?;
    account.read(format!("HK of a MODFLOW LPF package, from line {}", arrays[first].record.0));
    let mut pixels = reader.one_layer(&arrays[first], account)?;
    let (ratio, mut used) = (layers[chosen].anisotropy, first..=first);
    if ratio > 0.0 {
        compare_ratios(&mut pixels, Pixels::new(vec![ratio], [1, 1], false), "CHANI", account);
    } else if let Some(ratios) = arrays.get(first + 1) {
        let ratios = reader.one_layer(ratios, &mut Account::default())?;
        compare_ratios(&mut pixels, ratios, "HANI", account);
        used = first..=first + 1;
    }
    let others = arrays.iter().enumerate().filter(|(k, _)| !used.contains(k));
    account.unused_lines(others.flat_map(|(_, array)| array.line_numbers()), "other arrays");
    Ok(pixels)
}

/// Whether the model is transient, and has confining beds, is in another package. So the arrays are
/// counted, and failing that their labels are read.
fn first_array(arrays: &[Array], layers: &[Layer], chosen: usize) -> Option<usize> {
    let count = |layers: &[Layer], is_transient: bool| {
        let optional = |layer: &Layer| {
            [
                layer.anisotropy <= 0.0,
                is_transient,
                is_transient && layer.is_convertible,
                layer.rewets,
            ]
        };
        2 * layers.len() + layers.iter().flat_map(optional).filter(|&is_there| is_there).count()
    };
    let kind = [false, true].into_iter().find(|&kind| count(layers, kind) == arrays.len());
    let is_labelled = |k: &usize| {
        let record = arrays[*k].record.1.to_ascii_lowercase();
        record.split(|c: char| !c.is_alphabetic()).any(|word| word == "hk")
    };
    let labelled: Vec<usize> = (0..arrays.len()).filter(is_labelled).collect();
    kind.map(|kind| count(&layers[..chosen], kind))
        .or_else(|| (labelled.len() == layers.len()).then(|| labelled[chosen]))
        .or((chosen == 0).then_some(0))
}
