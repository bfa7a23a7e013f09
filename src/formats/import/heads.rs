//! A table of x, y and measured head, perhaps with errors and names.

use super::account::{counted, extent, listed, rounded};
use super::raster::doubt_degrees;
use super::source::at_line;
use super::table::{Contents, HeadColumns, Row};
use super::{Account, ImportOptions};
use crate::error::{Error, Result};
use crate::input::{POSITIVE, shown};
use crate::mesh::{Bounds, Point};
use crate::problem::{MAX_MEASUREMENTS, MAX_NAME_CHARS, Measurement, Observable};

/// Readings at one place that differ by more errors than this do not measure the same thing.
const WIDEST_SCATTER: f64 = 6.0;
const DRY: [&str; 2] = ["dry", "trocken"];

/// All readings at one place.
pub struct Gauge {
    pub lines: Vec<usize>,
    pub at: Point,
    name: String,
    /// Each one's head and error.
    readings: Vec<[f64; 2]>,
}

impl Gauge {
    /// Readings at one place share most of their error, so their mean is no more exact than one.
    pub fn measurement(&self) -> Measurement {
        let count = self.readings.len() as f64;
        let [value, error] = [0, 1].map(|k| match &self.readings[..] {
            [first, rest @ ..] if rest.iter().all(|other| other[k] == first[k]) => first[k],
            all => all.iter().map(|reading| reading[k]).sum::<f64>() / count,
        });
        Measurement {
            observable: Observable::Head { at: self.at },
            value,
            error,
            name: self.name.clone(),
        }
    }

    fn is_scattered(&self) -> bool {
        let Measurement { value, error, .. } = self.measurement();
        self.readings.iter().any(|[head, _]| (head - value).abs() > 0.5 * WIDEST_SCATTER * error)
    }
}

pub fn read(bytes: &[u8], options: &ImportOptions, account: &mut Account) -> Result<Vec<Gauge>> {
    if let Some(error) = options.error.filter(|error| !POSITIVE.contains(error)) {
        return Err(Error::in_field("error", format!("must be above 0, not {error}")));
    }
    let table = Contents::of(bytes, options, account)?.into_table(options, account)?;
    table.check_rows_of_holes()?;
    let columns @ HeadColumns { values: [.., head], .. } = table.head_columns(options, account)?;
    let (mut gauges, mut defaults, mut cut) = (Vec::<Gauge>::new(), Vec::new(), Vec::new());
    let head_in = |row: &Row| match DRY.contains(&&row.cell(head).to_lowercase()[..]) {
        true => Ok(None),
        false => row.number_or_none(head),
    };
    let mut renamed = Vec::new();
    for (row, at, value) in table.holes(columns.values, &head_in, "blank, dry", account)? {
        let whole_name = columns.name.map_or("", |column| row.cell(column));
        let name = String::from_iter(shown(whole_name).chars().take(MAX_NAME_CHARS));
        let own = own_error(row, columns.error)?;
        defaults.extend(own.is_none().then_some(row.line));
        let error = own.or(options.error).ok_or_else(|| no_error(row, columns.error))?;
        if let Some(gauge) = gauges.iter_mut().find(|gauge| gauge.at == at) {
            gauge.readings.push([value, error]);
            gauge.lines.push(row.line);
            renamed.extend((name != gauge.name).then(|| row.line.to_string()));
            continue;
        } else if gauges.len() == MAX_MEASUREMENTS {
            let why = format!("there are more gauges than the limit of {MAX_MEASUREMENTS}");
            return Err(at_line(row.line, why));
        }
        cut.extend((whole_name.chars().count() > MAX_NAME_CHARS).then(|| row.line.to_string()));
        gauges.push(Gauge { lines: vec![row.line], at, name, readings: vec![[value, error]] });
    }
    match (options.error, columns.error) {
        (Some(_), _) if defaults.is_empty() => {
            account.unused("the error option, since each row has its own")
        }
        (Some(error), Some(_)) => account.change(format!(
            "Rows without an error were given {error}: line {}.",
            listed(defaults.iter().map(usize::to_string))
        )),
        (Some(error), None) => account.read(format!("an error of {error} for each")),
        (None, _) => {}
    }
    if !cut.is_empty() {
        account.change(format!(
            "Names were cut to {MAX_NAME_CHARS} characters: line {}.",
            listed(cut.into_iter())
        ));
    }
    if !renamed.is_empty() {
        account.doubt(format!(
            "Gauges of different names share a place, and became one: line {}. A flow in two \
             dimensions has one head there, so keep the gauge that is screened in this aquifer.",
            listed(renamed.into_iter())
        ));
    }
    describe(&gauges, account);
    Ok(gauges)
}

pub fn lines_of<'a>(gauges: impl Iterator<Item = &'a Gauge>) -> String {
    listed(gauges.flat_map(|gauge| &gauge.lines).map(usize::to_string))
}

fn own_error(row: &Row, column: Option<usize>) -> Result<Option<f64>> {
    let Some(column) = column else { return Ok(None) };
    match row.number_or_none(column)? {
        Some(error) if !POSITIVE.contains(&error) => {
            Err(row.fault(column, &format!("the error must be above 0, not {error}")))
        }
        error => Ok(error),
    }
}

fn no_error(row: &Row, column: Option<usize>) -> Error {
    let lack = match column {
        Some(_) => format!("line {} has none", row.line),
        None => "the table has no column of errors".into(),
    };
    Error::in_field(
        "error",
        format!(
            "this option is needed, since {lack}. Set it to the standard deviation of a reading, \
             in the heads' unit, as in --error 0.05"
        ),
    )
}

fn describe(gauges: &[Gauge], account: &mut Account) {
    let repeated = gauges.iter().filter(|gauge| gauge.readings.len() > 1).count();
    if repeated > 0 {
        account.change(format!(
            "Several readings at {} were averaged, since the flow is steady. The mean has the \
             error of one reading.",
            counted(repeated, "gauge")
        ));
    }
    let lines = lines_of(gauges.iter().filter(|gauge| gauge.is_scattered()));
    if !lines.is_empty() {
        account.doubt(format!(
            "Readings at one place differ by far more than their errors: line {lines}."
        ));
    }
    let bounds = Bounds::around(&Vec::from_iter(gauges.iter().map(|gauge| gauge.at)));
    let heads = || gauges.iter().map(|gauge| gauge.measurement().value);
    let [least, most] =
        [f64::min, f64::max].map(|pick| rounded(heads().reduce(pick).unwrap_or(0.0), 6));
    account.read(format!("{} with {}", counted(gauges.len(), "gauge"), extent(bounds)));
    account.read(format!("heads from {least} to {most}"));
    doubt_degrees(bounds, "give projected coordinates", account);
}
