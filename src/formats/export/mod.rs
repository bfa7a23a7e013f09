//! Fields for other tools: VTU for ParaView, and tables as NPY and CSV.

mod table;
mod vtu;

use super::result::RunResult;
use crate::error::{Error, Result};
use crate::estimator::DetailReport;
use crate::input::{Dimension, Units};
use crate::scenario::Scenario;
use crate::views::Snapshot;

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
    let (model, mut series) = (scenario.model()?, Vec::new());
    let units = &scenario.problem.units;
    let mut write = |snapshot: Snapshot| match ending {
        "pvd" => {
            series.push((snapshot.time, format!("{stem}-{:04}.vtu", series.len())));
            save(&series[series.len() - 1].1, vtu::grid(&snapshot, units).as_bytes())
        }
        _ if snapshot.time == 0.0 && scenario.question.needs_transport() => Ok(()),
        "vtu" => save(name, vtu::grid(&snapshot, units).as_bytes()),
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
            let places = coordinates(units, [x, y]);
            let mut columns = borrowed(&places);
            columns.push((units.heading("area", Dimension::Area), &area));
            for (name, values) in snapshot.columns {
                columns.push((heading(units, name), values));
            }
            save(name, &table::write(ending, &[area.len()], &columns))
        }
    };
    model.snapshots(level, sample, if ending == "pvd" { frames } else { 1 }, &mut write)?;
    if ending == "pvd" { save(name, vtu::collection(&series).as_bytes()) } else { Ok(()) }
}

/// With longitude and latitude, if the scenario knows where it lies.
fn coordinates(units: &Units, axes: [Vec<f64>; 2]) -> Vec<(String, Vec<f64>)> {
    let in_degrees = units.geographic.iter().flat_map(|geographic| {
        let degrees =
            |axis: usize| axes[axis].iter().map(|&x| geographic.degrees(axis, x)).collect();
        [("longitude".into(), degrees(0)), ("latitude".into(), degrees(1))]
    });
    let (in_degrees, names) = (Vec::from_iter(in_degrees), ["x", "y"]);
    let names = names.map(|name| units.heading(name, Dimension::Length));
    names.into_iter().zip(axes).chain(in_degrees).collect()
}

fn borrowed(columns: &[(String, Vec<f64>)]) -> Vec<(String, &[f64])> {
    columns.iter().map(|(name, values)| (name.clone(), &values[..])).collect()
}

/// A snapshot's column with its unit.
fn heading(units: &Units, column: &str) -> String {
    let dimension = match column {
        "permeability" | "flux" | "flux_x" | "flux_y" => Dimension::Speed,
        "head" => Dimension::Length,
        "concentration" => Dimension::Concentration,
        _ => Dimension::None,
    };
    units.heading(column, dimension)
}

/// A run's maps as `.npy` or `.csv` files, with rows from the top. The first gets this `name`, and
/// any others have `-exceedance`, `-capture`, `-soil` or `-head` added. With no `result` yet,
/// this only checks that the scenario and the name will do.
pub fn export_maps(
    scenario: &Scenario,
    result: Option<&RunResult>,
    name: &str,
) -> Result<Vec<(String, Vec<u8>)>> {
    let (stem, ending) = split(name, &["npy", "csv"])?;
    if !scenario.question.outputs.has_a_map() {
        return Err(Error::in_field(
            "outputs.map",
            "must be given for a run to have a map to write, as in \
             \"outputs\": {\"map\": [64, 64]}",
        ));
    }
    let Some(result) = result else { return Ok(Vec::new()) };
    let mut files = Vec::new();
    let mut write = |kind: &str, place, values, inside: &[bool], dimension| {
        let name = if files.is_empty() { name.into() } else { format!("{stem}-{kind}.{ending}") };
        let units = &scenario.problem.units;
        files.push((name, map_table(ending, units, place, (values, inside), dimension)));
    };
    if let Some(map) = &result.map {
        write("", (map.shape, map.bounds), &map.concentration, &[], Dimension::Concentration);
    }
    for (kind, map) in [("exceedance", &result.exceedance_map), ("capture", &result.capture_map)] {
        let Some(map) = map else { continue };
        write(kind, (map.shape, map.bounds), &map.chance, &[], Dimension::None);
    }
    let ground = [
        ("soil", &result.soil_map, Dimension::None),
        ("head", &result.head_map, Dimension::Length),
    ];
    for (kind, map, dimension) in ground {
        let Some(map) = map else { continue };
        write(kind, (map.shape, map.bounds), &map.values, &map.inside, dimension);
    }
    Ok(files)
}

/// Where a pixel is not `inside`, a further column says so.
fn map_table(
    ending: &str,
    units: &Units,
    ([nx, ny], [min, max]): ([usize; 2], [[f64; 2]; 2]),
    (values, inside): (&DetailReport, &[bool]),
    dimension: Dimension,
) -> Vec<u8> {
    let x: Vec<f64> = (0..nx * ny)
        .map(|p| min[0] + (max[0] - min[0]) * ((p % nx) as f64 + 0.5) / nx as f64)
        .collect();
    let y: Vec<f64> = (0..nx * ny)
        .map(|p| max[1] - (max[1] - min[1]) * ((p / nx) as f64 + 0.5) / ny as f64)
        .collect();
    let places = coordinates(units, [x, y]);
    let mut columns = borrowed(&places);
    for (name, column) in [
        ("mean", Some(&values.mean)),
        ("standard_error", values.standard_error.as_ref()),
        ("bias", values.bias.as_ref()),
        ("standard_deviation", values.standard_deviation.as_ref()),
        ("standard_deviation_error", values.standard_deviation_error.as_ref()),
    ] {
        columns.extend(column.map(|column| (units.heading(name, dimension), &column[..])));
    }
    let is_inside = Vec::from_iter(inside.iter().map(|&inside| f64::from(inside)));
    columns.extend(inside.contains(&false).then(|| ("inside".into(), &is_inside[..])));
    table::write(ending, &[ny, nx], &columns)
}

fn split<'a>(name: &'a str, endings: &[&'static str]) -> Result<(&'a str, &'static str)> {
    let known = |(stem, ending): (&'a str, &str)| {
        Some((stem, *endings.iter().find(|known| known.eq_ignore_ascii_case(ending))?))
    };
    name.rsplit_once('.')
        .and_then(known)
        .ok_or_else(|| Error::in_field("output", format!("must end in .{}", endings.join(" or ."))))
}
