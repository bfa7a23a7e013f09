//! MODFLOW: arrays with their control records, alone or in an NPF, LPF or UPW package. Rows run
//! from the top, and an inactive cell has a conductivity of 0.

mod array;
mod lpf;
mod npf;

use super::pixels::{Pixels, check_size, given_shape, wrapped_width};
use super::tabular::USUAL_WRAPS;
use crate::error::{Error, Result};
use crate::formats::import::source::{Load, at_line};
use crate::formats::import::{Account, ImportOptions};
use array::{Array, Line, Values, content, is_comment, is_control, leading_numbers, starts_with};

/// A package's first array starts within so many lines.
const LONGEST_HEAD: usize = 500;
/// IBCFCB, HDRY, IWDFLG, WETFCT, IWETIT and IHDWET
const BCF_SETTINGS: usize = 6;

/// What reading an array needs.
#[derive(Clone, Copy)]
struct Reader<'a> {
    load: Load<'a>,
    options: &'a ImportOptions,
}

/// `None` if the text has no control record.
pub fn read(
    text: &str,
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Option<Result<Pixels>> {
    let head: Vec<Line> = content(text).take(LONGEST_HEAD).collect();
    let has_blocks = head.first().is_some_and(|(_, line)| starts_with(line, "BEGIN"));
    let layers = lpf::layers(&head);
    let first = head.iter().position(|(_, line)| is_control(line, false));
    if !has_blocks && layers.is_none() && first.is_none() {
        return None;
    }
    let (lines, reader) = (content(text).collect::<Vec<Line>>(), Reader { load, options });
    let comments = (1..).zip(text.lines()).filter(|(_, line)| is_comment(line));
    account.unused_lines(comments.map(|(line, _)| line), "comments");
    Some(match layers {
        _ if has_blocks => npf::read(&lines, reader, account),
        Some(layers) => lpf::read(&lines, &layers, reader, account),
        None => arrays_alone(lines.split_at(first?), reader, account),
    })
}

/// Each array is a layer.
fn arrays_alone(
    (titles, lines): (&[Line], &[Line]),
    reader: Reader,
    account: &mut Account,
) -> Result<Pixels> {
    // A package starts with its settings, which may have labels. A title has one number at most.
    let counts = titles.iter().map(|(line, title)| (*line, leading_numbers(title).len()));
    let numbered: Vec<(usize, usize)> = counts.filter(|&(_, count)| count > 0).collect();
    if let &[(line, count), ..] = &numbered[..]
        && (count > 1 || numbered.len() > 1)
    {
        let what = match count {
            BCF_SETTINGS => "starts a BCF package, which is not read: save its HY as an array",
            _ => "has numbers before the first array",
        };
        return Err(at_line(line, format!("{what}; of packages, NPF, LPF and UPW are read")));
    }
    account.read("a MODFLOW array");
    account.unused_lines(titles.iter().map(|title| title.0), "above the data");
    let arrays = Array::split(lines, false);
    if arrays.len() > 1 {
        account.doubt(format!(
            "The file is no known package, so each of its {} arrays was taken as the permeability \
             of a layer.",
            arrays.len()
        ));
    }
    reader.layer_of(&arrays, account)
}

impl Reader<'_> {
    /// Of an array for each layer, or of one for all.
    fn layer_of(self, arrays: &[Array], account: &mut Account) -> Result<Pixels> {
        if let [whole] = arrays {
            return self.pixels(whole, self.options, account);
        } else if let Some(pixels) = self.section(&Vec::from_iter(arrays), account) {
            return Ok(pixels);
        }
        self.one_layer(&arrays[self.options.choose_layer(arrays.len(), account)?], account)
    }

    /// A model of one row, with its layers as the rows of the raster. `None` unless the shape is
    /// given, no layer is chosen, and each of the `layers` holds one row.
    fn section(self, layers: &[&Array], account: &mut Account) -> Option<Pixels> {
        let [nx, ny] = given_shape(self.options).ok()??;
        if self.options.layer.is_some() || layers.len() < 2 || ![1, layers.len()].contains(&ny) {
            return None;
        }
        let (shape, mut own) = (check_size([nx, layers.len()]).ok()?, Account::default());
        let (mut all, mut shows_one_row) = (Vec::new(), ny == 1);
        for layer in layers {
            let values = layer.values(self.load, &mut own).ok()?;
            let is_constant = values.lines.is_empty();
            all.extend(match values.all.len() {
                _ if is_constant => values.all.repeat(nx),
                count if count == nx => values.all,
                _ => return None,
            });
            shows_one_row |= !is_constant;
        }
        shows_one_row.then(|| {
            account.append(own);
            account.doubt(format!(
                "One row and {} layers were read as a vertical section, with layers of equal \
                 thickness.",
                layers.len()
            ));
            Pixels::new(all, shape, false)
        })
    }

    fn one_layer(self, array: &Array, account: &mut Account) -> Result<Pixels> {
        self.pixels(array, &ImportOptions { layer: None, ..self.options.clone() }, account)
    }

    fn pixels(
        self,
        array: &Array,
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<Pixels> {
        let (values, shape) = (array.values(self.load, account)?, given_shape(options)?);
        if values.lines.is_empty() {
            let [nx, ny] = shape.unwrap_or([1, 1]);
            return Ok(Pixels::new(values.all.repeat(nx * ny), [nx, ny], false));
        }
        let shape = shape.map_or_else(|| shape_of(&values, account), Ok)?;
        Pixels::from_layers(values.all, shape, options.bottom_first, options, account)
    }
}

/// The shape is in another package, so only the lines can show it.
fn shape_of(Values { all, lines, wrap, .. }: &Values, account: &mut Account) -> Result<[usize; 2]> {
    let may_be_wrapped = wrap.map_or(USUAL_WRAPS.contains(&lines[0]), |wrap| wrap == lines[0]);
    let are_rows = lines.len() > 1 && lines[0] > 1 && lines.iter().all(|&count| count == lines[0]);
    let width = wrapped_width(lines).or((are_rows && !may_be_wrapped).then_some(lines[0]));
    let Some(width) = width else {
        let why = format!("is needed for these {} values: give NCOL and NROW", all.len());
        return Err(Error::in_field("shape", why));
    };
    account.doubt(format!(
        "The lines suggest one layer with rows of {width} values. If that is wrong, give NCOL and \
         NROW as the shape."
    ));
    check_size([width, all.len() / width])
}

/// A constant has one pixel unless the shape is given.
fn compare(pixels: &mut Pixels, mut along_y: Pixels, name: &str, account: &mut Account) {
    if let [constant] = along_y.values[..] {
        along_y.values = vec![constant; pixels.values.len()];
    }
    if along_y.values.len() == pixels.values.len() {
        pixels.compare_with(&along_y, name, account);
    } else {
        account.unused(format!("{name}, which has another shape"));
    }
}

/// The same for an array of ratios to the permeability along x.
fn compare_ratios(pixels: &mut Pixels, mut ratios: Pixels, name: &str, account: &mut Account) {
    if [1, pixels.values.len()].contains(&ratios.values.len()) {
        let products = pixels.values.iter().zip(ratios.values.iter().cycle());
        ratios.values = products.map(|(k, ratio)| k * ratio).collect();
    }
    compare(pixels, ratios, name, account);
}
