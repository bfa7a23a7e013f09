//! Fields for other tools: VTU for ParaView, and tables as NPY and CSV.

mod table;
mod vtu;

use super::result::RunResult;
use crate::error::{Error, Result};
use crate::model::{SeepageModel, Snapshot};
use crate::scenario::Scenario;

const MAX_FRAMES: usize = 1000;

/// Gives `save` each file's name and contents. The ending of `name` picks the format: `.vtu`,
/// `.npy` and `.csv` hold the end time, and `.pvd` lists a `.vtu` for time zero and each of
/// `frames` spans.
pub fn export_solution(
    scenario: &Scenario,
    level: u32,
    sample: u64,
    name: &str,
    frames: usize,
    save: &mut dyn FnMut(&str, &[u8]) -> Result<()>,
) -> Result<()> {
    let (stem, ending) = split(name, &["vtu", "pvd", "npy", "csv"])?;
    if !(1..=MAX_FRAMES).contains(&frames) {
        return Err(Error::in_field("frames", format!("must be from 1 to {MAX_FRAMES}")));
    }
    let (model, mut series) = (SeepageModel::new(scenario.clone())?, Vec::new());
    let mut write = |snapshot: Snapshot| match ending {
        "pvd" => {
            series.push((snapshot.time, format!("{stem}-{:04}.vtu", series.len())));
            save(&series[series.len() - 1].1, vtu::grid(&snapshot).as_bytes())
        }
        _ if snapshot.time == 0.0 && scenario.needs_transport() => Ok(()),
        "vtu" => save(name, vtu::grid(&snapshot).as_bytes()),
        _ => {
            let [x, y] = [0, 1].map(|axis| {
                snapshot
                    .mesh
                    .triangles()
                    .map(|triangle| triangle.centroid()[axis])
                    .collect::<Vec<f64>>()
            });
            let area: Vec<f64> =
                snapshot.mesh.triangles().map(|triangle| triangle.area()).collect();
            let fields = snapshot.columns.iter().map(|(name, values)| (*name, &values[..]));
            let columns: Vec<_> =
                [("x", &x[..]), ("y", &y), ("area", &area)].into_iter().chain(fields).collect();
            save(name, &table::write(ending, &[x.len()], &columns))
        }
    };
    model.snapshots(level, sample, if ending == "pvd" { frames } else { 1 }, &mut write)?;
    if ending == "pvd" { save(name, vtu::collection(&series).as_bytes()) } else { Ok(()) }
}

/// A run's concentration map as the contents of a `.npy` or `.csv` file, with rows from the top.
/// With no `result` yet, this only checks that the scenario and the name will do.
pub fn export_map(scenario: &Scenario, result: Option<&RunResult>, name: &str) -> Result<Vec<u8>> {
    let (_, ending) = split(name, &["npy", "csv"])?;
    if scenario.outputs.map.is_none() {
        return Err(Error::in_field(
            "outputs.map",
            "must be given for a run to have a map to write, as in \
             \"outputs\": {\"map\": [64, 64]}",
        ));
    }
    let Some(map) = result.and_then(|result| result.map.as_ref()) else { return Ok(Vec::new()) };
    let ([nx, ny], [min, max], values) = (map.shape, map.bounds, &map.concentration);
    let x: Vec<f64> = (0..nx * ny)
        .map(|p| min[0] + (max[0] - min[0]) * ((p % nx) as f64 + 0.5) / nx as f64)
        .collect();
    let y: Vec<f64> = (0..nx * ny)
        .map(|p| max[1] - (max[1] - min[1]) * ((p / nx) as f64 + 0.5) / ny as f64)
        .collect();
    let mut columns = vec![("x", &x[..]), ("y", &y), ("mean", &values.mean)];
    let spreads = [
        ("standard_error", &values.standard_error),
        ("bias", &values.bias),
        ("standard_deviation", &values.standard_deviation),
        ("standard_deviation_error", &values.standard_deviation_error),
    ];
    columns
        .extend(spreads.into_iter().filter_map(|(name, column)| Some((name, column.as_deref()?))));
    Ok(table::write(ending, &[ny, nx], &columns))
}

fn split<'a>(name: &'a str, endings: &[&'static str]) -> Result<(&'a str, &'static str)> {
    let known = |(stem, ending): (&'a str, &str)| {
        Some((stem, *endings.iter().find(|known| known.eq_ignore_ascii_case(ending))?))
    };
    name.rsplit_once('.')
        .and_then(known)
        .ok_or_else(|| Error::in_field("output", format!("must end in .{}", endings.join(" or ."))))
}
