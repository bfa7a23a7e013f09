//! A table of x, y and measured permeability.

use super::account::{counted, extent, range};
use super::raster::doubt_degrees;
use super::source::at_line;
use super::table::{Contents, Row};
use super::{Account, ImportOptions};
use crate::error::Result;
use crate::mesh::{Bounds, Point};
use crate::problem::{MAX_BOREHOLES, Raster};
use std::collections::HashMap;

pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Vec<[f64; 3]>> {
    let table = Contents::of(bytes, options, account)?.into_table(options, account)?;
    table.check_rows_of_holes()?;
    let columns @ [.., k] = table.point_columns(options, account)?;
    let value =
        |row: &Row| Ok(Some(row.value(k, options.measure)?).filter(|&k| k != Raster::NO_DATA));
    // For each hole its place, and the sum and number of its values.
    let (mut holes, mut numbers) = (Vec::<(Point, f64, u32)>::new(), HashMap::new());
    for (row, at, value) in table.holes(columns, &value, "blank, 0", account)? {
        let number = *numbers.entry(at.map(f64::to_bits)).or_insert(holes.len());
        if number == MAX_BOREHOLES {
            let why = format!("there are more boreholes than the limit of {MAX_BOREHOLES}");
            return Err(at_line(row.line, why));
        }
        holes.extend((number == holes.len()).then_some((at, 0.0, 0)));
        holes[number] = (at, holes[number].1 + value, holes[number].2 + 1);
    }
    let repeated = holes.iter().filter(|hole| hole.2 > 1).count();
    if repeated > 0 {
        account.change(format!(
            "Several depths or values in {} were averaged, by the unweighted arithmetic mean, as \
             for flow along layers.",
            counted(repeated, "hole")
        ));
    }
    let bounds = Bounds::around(&Vec::from_iter(holes.iter().map(|hole| hole.0)));
    let holes: Vec<[f64; 3]> =
        holes.into_iter().map(|([x, y], sum, count)| [x, y, sum / f64::from(count)]).collect();
    account.read(format!("{} with {}", counted(holes.len(), "borehole"), extent(bounds)));
    account.read(range(holes.iter().map(|hole| hole[2])));
    doubt_degrees(bounds, "give projected coordinates", account);
    Ok(holes)
}
