//! Rasters in tables: matrices, lists of values, or x, y, value.

use super::pixels::{Pixels, Place, check_size, given_shape, layer_count, wrapped_width};
use super::points::{self, Axis};
use crate::error::{Error, Result};
use crate::formats::import::numbers::{number_or_nan, parse};
use crate::formats::import::table::{GridHeader, Row, Table};
use crate::formats::import::{Account, ImportOptions};

/// Fortran programs wrap their rows at so many values.
pub const USUAL_WRAPS: [usize; 3] = [10, 15, 20];

pub fn read(table: &Table, options: &ImportOptions, account: &mut Account) -> Result<Pixels> {
    let (shape, rows) = (given_shape(options)?, &table.rows);
    let is_list = |[nx, ny]: [usize; 2]| match rows.len() {
        _ if table.is_ragged() => false,
        count if count == nx * ny => true,
        // Several layers of one column, or fewer layers wrapped over several.
        count => count.is_multiple_of(nx * ny) && (table.has_header() || options.column.is_some()),
    };
    match (shape, &table.gslib) {
        _ if table.names_coordinates() => points::read(table, options, account),
        (_, Some(header)) => gslib_grid(table, header, options, account),
        (Some(shape), _) if is_list(shape) => {
            list(table, shape, options.bottom_first, options, account)
        }
        _ if has_labels(table) && shape != Some([table.width, rows.len()]) => {
            labelled(table, options, account)
        }
        (None, _)
            if table.width == 3
                && rows.len() > 3
                && !table.is_ragged()
                && !table.numbers_its_rows() =>
        {
            points::read(table, options, account).map_err(|error| {
                error.context(format!(
                    "three columns without a header are read as x, y, value (for a matrix three \
                     wide give the shape 3 {}, and for a list of values its shape and column)",
                    rows.len()
                ))
            })
        }
        _ => matrix(table, shape, options, account),
    }
}

fn list(
    table: &Table,
    shape: [usize; 2],
    bottom_first: bool,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let column = table.value_column(&[], options, account)?;
    let values =
        table.rows.iter().map(|row| row.value(column, options.measure)).collect::<Result<_>>()?;
    account.read(if bottom_first { "rows from the bottom" } else { "rows from the top" });
    Pixels::from_layers(values, shape, bottom_first, options, account)
}

fn gslib_grid(
    table: &Table,
    header: &GridHeader,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let given = given_shape(options)?;
    let fits = |shape: [usize; 2]| {
        check_size(shape).is_ok_and(|shape| layer_count(table.rows.len(), shape).is_ok())
            && given.is_none_or(|given| given == shape)
    };
    let is_believed = !header.is_from_title || header.shape.is_some_and(fits);
    let header = if is_believed { *header } else { GridHeader::default() };
    if header.is_from_title && (given.is_none() || header.bounds.is_some()) {
        let what =
            if header.bounds.is_some() { ", then a pixel's size and any corner" } else { "" };
        account.doubt(format!("The numbers in the title were taken as the grid's shape{what}."));
    }
    let shape = header.shape.or(given).ok_or_else(|| {
        Error::in_field("shape", format!("is needed for this grid of {} values", table.rows.len()))
    })?;
    let pixels = list(table, check_size(shape)?, true, options, account)?;
    Ok(Pixels { place: header.bounds.map_or(Place::Unknown, Place::Bounds), ..pixels })
}

/// Its rows may be wrapped over several lines.
fn matrix(
    table: &Table,
    shape: Option<[usize; 2]>,
    options: &ImportOptions,
    account: &mut Account,
) -> Result<Pixels> {
    let (first, is_ragged) = (usize::from(table.numbers_its_rows()), table.is_ragged());
    // Only a given shape tells columns without data from separators at the ends of the lines.
    let is_whole = |&[nx, ny]: &[usize; 2]| {
        !table.is_spaced
            && ny == table.rows.len()
            && table.rows.iter().all(|row| row.width() >= first + nx)
    };
    let width = table.width.max(shape.filter(is_whole).map_or(0, |[nx, _]| first + nx));
    let columns = |row: &Row| first..if is_ragged { row.filled_width() } else { width };
    let lengths: Vec<usize> = table.rows.iter().map(|row| columns(row).len()).collect();
    let wrapped = |width: usize| [width, lengths.iter().sum::<usize>() / width];
    let shape = match shape.or(wrapped_width(&lengths).map(wrapped)) {
        Some(shape) => shape,
        None => {
            table.check_even(|_| true)?;
            let is_tall = (4..=20).contains(&lengths[0]) && lengths.len() >= 2 * lengths[0];
            if table.is_spaced && (is_tall || USUAL_WRAPS.contains(&lengths[0])) {
                account.doubt(format!(
                    "Each line of {} values was taken as a row. If rows are wrapped, give the \
                     shape.",
                    lengths[0]
                ));
            }
            [lengths[0], lengths.len()]
        }
    };
    if first == 1 {
        account.unused("column 1, which counts the rows");
    }
    account.read(if options.bottom_first { "rows from the bottom" } else { "rows from the top" });
    let values = table
        .rows
        .iter()
        .flat_map(|row| columns(row).map(|column| row.value(column, options.measure)));
    let shape = check_size(shape)?;
    Pixels::from_layers(
        values.collect::<Result<_>>()?,
        shape,
        options.bottom_first,
        options,
        account,
    )
}

/// The numbers along the top and down the left of a matrix.
fn labels(table: &Table) -> Option<[Vec<f64>; 2]> {
    let top = (1..table.width).map(|column| parse(table.rows[0].cell(column)));
    let left = table.rows[1..].iter().map(|row| parse(row.cell(0)));
    Some([top.collect::<Option<_>>()?, left.collect::<Option<_>>()?])
}

/// Whether the corner is no number, and the first row and column go in even steps.
fn has_labels(table: &Table) -> bool {
    let is_even = |labels: &Vec<f64>| {
        let axis = (labels.len() > 1).then(|| Axis::through(labels.clone()));
        axis.is_some_and(|axis| {
            let places = || labels.iter().map(|&label| axis.index(label));
            let rising = || (0..labels.len()).map(Some);
            places().eq(rising()) || places().eq(rising().rev())
        })
    };
    let corner = table.rows[0].cell(0);
    let is_word = number_or_nan(corner).is_err()
        && !corner.contains(|c: char| c.is_ascii_digit() || c == '#');
    let Some(labels) = labels(table).filter(|_| corner.is_empty() || is_word) else { return false };
    // Any two numbers go in even steps.
    let are_telling =
        |labels: &Vec<f64>| labels.len() > 2 || counts(labels) || corner.contains(['/', '\\']);
    labels.iter().all(|labels| is_even(labels) && are_telling(labels))
}

fn counts(labels: &[f64]) -> bool {
    labels.starts_with(&[0.0, 1.0]) || labels.starts_with(&[1.0, 2.0])
}

/// Labels that do not just count are the coordinates of the pixels' centres.
fn labelled(table: &Table, options: &ImportOptions, account: &mut Account) -> Result<Pixels> {
    table.check_even(|_| true)?;
    options.choose_layer(1, account)?;
    let [top, left] = labels(table).unwrap_or_default();
    let shape = check_size([top.len(), left.len()])?;
    let counts = counts(&top) && counts(&left);
    let column = |i: usize| if top[0] < top[1] { i + 1 } else { shape[0] - i };
    let rows = table.rows[1..].iter();
    let values = rows.flat_map(|row| (0..shape[0]).map(|i| row.value(column(i), options.measure)));
    let values = values.collect::<Result<_>>()?;
    let what = if counts { "count the columns and rows" } else { "give x and y" };
    account.doubt(format!(
        "Line {} and column 1 were taken to {what}. If they are values, give the shape.",
        table.rows[0].line
    ));
    if counts {
        return Ok(Pixels::new(values, shape, options.bottom_first));
    }
    let pixels = Pixels::new(values, shape, left[0] < left[1]);
    Ok(Pixels { place: Axis::place([&Axis::through(top), &Axis::through(left)]), ..pixels })
}
