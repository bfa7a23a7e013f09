//! PERMX from an Eclipse deck, after the edits that the simulator would make. A layer is a map with
//! j = 1 at the bottom, and a section has k = 1 at the top.

mod deck;
mod slice;
mod spacing;

use super::pixels::{Pixels, check_size, given_shape, layer_count};
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::numbers::permeability;
use crate::formats::import::source::Load;
use crate::formats::import::table::is_gslib;
use crate::formats::import::{Account, ImportOptions};
use crate::problem::Raster;
use deck::{EDITS, Keyword, without_comment};
use slice::{Slice, array_number, runs};

/// Of all layers together.
const MOST_CELLS: usize = 1 << 25;
const SHAPES: [&str; 2] = ["DIMENS", "SPECGRID"];
const SIZE_LISTS: [&str; 3] = ["DXV", "DYV", "DZV"];
const SECTIONS: [&str; 8] =
    ["ENDBOX", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"];
/// Up to ENDFIN, the keywords after these are for a refined patch.
const LOCAL_GRIDS: [&str; 4] = ["CARFIN", "RADFIN", "RADFIN4", "REFINE"];
/// These change the flow between cells, and no raster can hold that.
const REFUSED: [&str; 9] =
    ["MULTFLT", "MULTREGT", "TRANX", "TRANY", "TRANZ", "NNC", "EDITNNC", "RADIAL", "IMPORT"];

fn is_known(name: &str) -> bool {
    let lists =
        [&EDITS[..], &SHAPES, &SIZE_LISTS, &REFUSED, &["BOX", "ENDBOX", "INCLUDE", "COPYBOX"]];
    array_number(name).is_some() || lists.iter().any(|list| list.contains(&name))
}

/// `None` if the text is something else.
pub fn read(
    text: &str,
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Option<Result<Pixels>> {
    let shows_a_deck = |line: &str| {
        let mut words = without_comment(line).split_whitespace();
        let first = words.next().filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()));
        let telling = ["PERMX", "DIMENS", "SPECGRID", "INCLUDE", "EQUALS"];
        first.is_some_and(|first| telling.iter().any(|name| name.eq_ignore_ascii_case(first)))
            && words.next().is_none_or(|next| !next.starts_with(char::is_alphabetic))
    };
    // A GSLIB file may have a column called PERMX.
    let looked_at = if is_gslib(text) { 1 } else { usize::MAX };
    text.lines().take(looked_at).any(shows_a_deck).then(|| from_deck(text, load, options, account))
}

fn from_deck(
    text: &str,
    load: Load,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let (keywords, titles) = deck::read(text, load, is_known)?;
    let dimensions @ [nx, ny, nz] = dimensions(&keywords, options)?;
    account.read(format!("an Eclipse grid of {nx} × {ny} × {nz}"));
    account.unused_lines(titles, "above the data");
    // The grid's axes along x and y.
    let (axes, layers) = match dimensions {
        [_, 1, _] if nz > 1 && options.layer.is_none() => ([0, 2], 0..nz),
        [1, _, _] if nz > 1 && options.layer.is_none() => ([1, 2], 0..nz),
        _ => options.choose_layer(nz, account).map(|k| ([0, 1], k..k + 1))?,
    };
    let (shape, is_section) = (check_size(axes.map(|axis| dimensions[axis]))?, axes[1] == 2);
    let bottom_first = !is_section || options.bottom_first;
    account.read(if bottom_first { "rows from the bottom" } else { "a section from the top" });
    let mut slice = Slice::new(dimensions, layers);
    let mut unused = apply(&keywords, &mut slice, account)?;
    let letters = axes.map(|axis| ["X", "Y", "Z"][axis]);
    let [along_x, along_y] = letters.map(|letter| format!("PERM{letter}"));
    let main = if slice.get(&along_x).is_some() { &along_x[..] } else { "PERMX" };
    let values = active_values(&slice, main, shape)?;
    account.read(format!("the permeability from {main}"));
    for name in
        letters.iter().flat_map(|letter| [format!("MULT{letter}"), format!("MULT{letter}-")])
    {
        if slice.get(&name).is_some_and(|factors| factors.iter().any(|&factor| factor != 1.0)) {
            return Err(Error::input(format!(
                "{name} cannot be applied: a raster has no barriers between its pixels"
            )));
        }
    }
    let mut pixels = Pixels::new(values, shape, bottom_first);
    if let Some(values) = slice.get(&along_y) {
        pixels.compare_with(&Pixels::new(values.into(), shape, bottom_first), &along_y, account);
    }
    let names = letters.map(|letter| format!("D{letter}"));
    let mut sizes = [None, None];
    for (k, name) in names.iter().enumerate() {
        let mut cells = cell_sizes(&keywords, &slice, name, shape, k)?;
        cells.iter_mut().filter(|_| k == 1 && !bottom_first).for_each(|cells| cells.reverse());
        sizes[k] = cells.map(|cells| (&name[..], cells));
    }
    spacing::respace(&mut pixels, sizes, account)?;
    let is_used = |name: &str| {
        [main, &along_y, "ACTNUM"].contains(&name)
            || names.iter().any(|size| name.starts_with(size))
    };
    let lists =
        keywords.iter().map(|keyword| &keyword.name[..]).filter(|name| SIZE_LISTS.contains(name));
    let arrays = slice::ARRAYS.into_iter().filter(|name| slice.get(name).is_some());
    unused.extend(arrays.chain(lists).filter(|name| !is_used(name)).map(String::from));
    if !unused.is_empty() {
        account.unused(listed(unused.into_iter()));
    }
    if keywords.iter().any(|keyword| keyword.name == "ZCORN") {
        account.doubt("COORD and ZCORN were not used, so the cells are drawn as equal rectangles.");
    }
    Ok(pixels)
}

/// Without DIMENS, a list that fills the given shape once is a section.
fn dimensions(keywords: &[Keyword], options: &ImportOptions) -> Result<[usize; 3]> {
    let named = |names: &[&str]| keywords.iter().find(|keyword| names.contains(&&keyword.name[..]));
    if let Some(keyword) = named(&SHAPES) {
        let (_, items) = keyword.record(&mut keyword.words())?;
        let count =
            |k: usize| items.get(k).copied()??.parse::<usize>().ok().filter(|&count| count > 0);
        let (Some(nx), Some(ny), Some(nz)) = (count(0), count(1), count(2)) else {
            return Err(keyword.fault("needs three whole numbers from 1"));
        };
        let is_small = nx.saturating_mul(ny).saturating_mul(nz) <= MOST_CELLS;
        let too_large = || keyword.fault(format!("is beyond the limit of {MOST_CELLS} cells"));
        return is_small.then_some([nx, ny, nz]).ok_or_else(too_large);
    }
    let first = named(&["PERMX", "BOX"]).filter(|keyword| keyword.name == "PERMX");
    let first =
        first.ok_or_else(|| Error::input("the deck needs DIMENS, or PERMX for its whole grid"))?;
    let mut count = 0_usize;
    runs(first, |run, _| {
        count = count.saturating_add(run);
        if count <= MOST_CELLS {
            Ok(())
        } else {
            Err(format!("has more than the limit of {MOST_CELLS} values"))
        }
    })?;
    let [nx, ny] = given_shape(options)?.ok_or_else(|| {
        Error::in_field(
            "shape",
            format!("is needed, since the file has {count} values and no DIMENS"),
        )
    })?;
    Ok(match layer_count(count, [nx, ny])? {
        1 if options.layer.is_none() && !options.bottom_first => [nx, 1, ny],
        layers => [nx, ny, layers],
    })
}

/// Runs the keywords in their order, and returns those that were not used.
fn apply(keywords: &[Keyword], slice: &mut Slice, account: &mut Account) -> Result<Vec<String>> {
    let (mut unused, mut edits) = (Vec::new(), Vec::new());
    let mut is_local = false;
    for keyword in keywords {
        is_local =
            LOCAL_GRIDS.contains(&&keyword.name[..]) || (is_local && keyword.name != "ENDFIN");
        match &keyword.name[..] {
            _ if is_local => unused.push(format!("{} of a local grid", keyword.label())),
            "BOX" => slice.set_box(keyword)?,
            name if SECTIONS.contains(&name) => slice.end_box(),
            name if SHAPES.contains(&name) || SIZE_LISTS.contains(&name) => {}
            name if REFUSED.contains(&name) => {
                return Err(
                    keyword.fault("cannot be applied to a raster; remove it to go on without")
                );
            }
            name if EDITS.contains(&name) || name == "COPYBOX" => {
                let idle = slice.edit(keyword)?;
                unused.extend(idle.iter().map(|array| format!("{array} in {}", keyword.label())));
                edits.push(keyword.label());
            }
            name => match array_number(name) {
                Some(array) => slice.fill(array, keyword)?,
                None => unused.push(keyword.label()),
            },
        }
    }
    if !edits.is_empty() {
        account.read(format!("the edits {}", listed(edits.into_iter())));
    }
    Ok(unused)
}

/// A cell is inactive if ACTNUM or its porosity is 0.
fn active_values(slice: &Slice, name: &str, [nx, _]: [usize; 2]) -> Result<Vec<f64>> {
    let values = slice.get(name).ok_or_else(|| Error::input("the deck has no PERMX"))?;
    let flags: Vec<&[f64]> = ["ACTNUM", "PORO"].iter().filter_map(|name| slice.get(name)).collect();
    let cell = |(p, &value): (usize, &f64)| {
        match value {
            _ if flags.iter().any(|flags| flags[p] == 0.0) => Ok(Raster::NO_DATA),
            _ if value.is_nan() => Err("has no value, and the cell is active".into()),
            _ => permeability(value),
        }
        .map_err(|why| {
            Error::input(format!("{name}, row {}, column {}: {why}", p / nx + 1, p % nx + 1))
        })
    };
    values.iter().enumerate().map(cell).collect()
}

/// Along one `axis` of the slice, from DX or DXV and their kin.
fn cell_sizes(
    keywords: &[Keyword],
    slice: &Slice,
    name: &str,
    shape: [usize; 2],
    axis: usize,
) -> Result<Option<Vec<f64>>> {
    let (mut sizes, count) = (Vec::new(), shape[axis]);
    if let Some(cells) = slice.get(name) {
        sizes.resize(count, f64::NAN);
        for (p, &size) in cells.iter().enumerate().filter(|(_, size)| !size.is_nan()) {
            let known = &mut sizes[[p % shape[0], p / shape[0]][axis]];
            if (size / *known - 1.0).abs() > 1e-5 {
                return Err(Error::input(format!(
                    "{name} cannot be applied: the cells do not line up in rows and columns"
                )));
            }
            *known = size;
        }
        // A layer without sizes repeats the one above.
        for k in (1..count).filter(|_| axis == 1) {
            sizes[k] = if sizes[k].is_nan() { sizes[k - 1] } else { sizes[k] };
        }
    } else if let Some(list) = keywords.iter().rfind(|keyword| keyword.name == format!("{name}V")) {
        runs(list, |run, size| {
            sizes.extend(std::iter::repeat_n(
                size.unwrap_or(f64::NAN),
                run.min(count + 1 - sizes.len()),
            ));
            Ok(())
        })?;
        if sizes.len() != count {
            return Err(list.fault(format!("must have {count} values")));
        }
    } else {
        return Ok(None);
    }
    match sizes.iter().all(|size| (1e-12..1e12).contains(size)) {
        true => Ok(Some(sizes)),
        false => Err(Error::input(format!("{name} must be positive in every cell"))),
    }
}
