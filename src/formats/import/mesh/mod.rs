//! From a Gmsh file's elements to a scenario's `domain`.

mod boundaries;
mod seams;

use super::Account;
use super::account::{counted, extent, listed, rounded};
use super::gmsh::Gmsh;
use crate::error::{Error, Result};
use crate::input::shown;
use crate::mesh::{Mesh, NamedEdges, Point, Triangle};
use crate::problem::MAX_TRIANGLES;
use boundaries::name_boundaries;
use seams::Seams;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};

type Regions = BTreeMap<String, Vec<usize>>;

pub fn to_domain(file: Gmsh, account: &mut Account) -> Result<Value> {
    account.read(&file.format);
    let axes = plane(&file, account)?;
    let (mut vertices, mut number_of) = (Vec::<Point>::new(), HashMap::new());
    let (mut triangles, mut tags, mut regions) = (Vec::new(), Vec::new(), Regions::new());
    // Version 2 repeats an element for each group that it is in.
    let mut seen = HashMap::new();
    for element in file.elements.iter().filter(|element| element.corners.len() > 2) {
        let number = |tag: &i64| {
            *number_of.entry(*tag).or_insert_with(|| {
                vertices.push(axes.map(|axis| file.nodes[tag][axis]));
                vertices.len() as u32 - 1
            })
        };
        let corners: Vec<u32> = element.corners.iter().map(number).collect();
        let cells = seen.entry(corners).or_insert_with_key(|corners| {
            let first = triangles.len();
            triangles.extend(split(corners, &vertices));
            tags.resize(triangles.len(), element.tag);
            first..triangles.len()
        });
        file.groups(element)
            .into_iter()
            .for_each(|name| regions.entry(name).or_default().extend(cells.clone()));
    }
    if !(1..=MAX_TRIANGLES).contains(&triangles.len()) {
        let hint = if triangles.is_empty() {
            "; Gmsh saves only elements that are in a physical group"
        } else {
            ""
        };
        return Err(Error::input(format!(
            "the mesh has {} triangles, and must have 1 to {MAX_TRIANGLES}{hint}",
            triangles.len()
        )));
    }
    let label = |cell: usize| format!("element {}", tags[cell]);
    let mut mesh = Mesh::from_triangles(vertices, triangles, &NamedEdges::new(), &label)
        .map_err(Error::input)?;
    let seams = join(&mut mesh, &mut regions, account);
    let boundaries = name_boundaries(&file, &mesh, &number_of, &seams, account);
    account.read(format!(
        "{} with {}",
        counted(mesh.cell_count(), "triangle"),
        extent(mesh.bounds())
    ));
    account_for_the_rest(
        &file,
        number_of.len(),
        [boundaries.keys().collect(), regions.keys().collect()],
        account,
    );
    Ok(json!({
        "kind": "mesh",
        "vertices": mesh.vertices,
        "triangles": mesh.cells,
        "boundaries": boundaries,
        "regions": regions
    }))
}

/// A quadrilateral is cut along the diagonal that leaves the larger small triangle, which is the
/// inner one if it is not convex.
fn split(corners: &[u32], vertices: &[Point]) -> Vec<[u32; 3]> {
    let &[a, b, c, d] = corners else { return vec![[corners[0], corners[1], corners[2]]] };
    let quality = |halves: [[u32; 3]; 2]| {
        halves
            .iter()
            .map(|half| Triangle(half.map(|vertex| vertices[vertex as usize])).area())
            .product::<f64>()
    };
    let (first, second) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
    (if quality(second) > 1.001 * quality(first) { second } else { first }).into()
}

/// The file's axes that become x and y.
fn plane(file: &Gmsh, account: &mut Account) -> Result<[usize; 2]> {
    let surfaces = file.elements.iter().filter(|element| element.corners.len() > 2);
    let nodes =
        || surfaces.clone().flat_map(|element| &element.corners).map(|tag| (tag, file.nodes[tag]));
    let Some((_, first)) = nodes().next() else { return Ok([0, 1]) };
    let reach =
        [0, 1, 2].map(|k| nodes().map(|(_, at)| (at[k] - first[k]).abs()).fold(0.0, f64::max));
    let tolerance = 1e-6 * reach[0].max(reach[1]).max(reach[2]);
    let (axes, name) = match reach.iter().rposition(|&reach| reach <= tolerance) {
        Some(2) => return Ok([0, 1]),
        Some(1) => ([0, 2], "x–z"),
        Some(_) => ([1, 2], "y–z"),
        None => {
            let tag = nodes()
                .find(|(_, at)| (at[2] - first[2]).abs() > tolerance)
                .map_or(0, |node| *node.0);
            return Err(Error::input(format!(
                "node {tag} has another z than the first; the mesh must lie in the x–y, x–z or \
                 y–z plane"
            )));
        }
    };
    account.read(format!("a section in the {name} plane, with z up as y"));
    Ok(axes)
}

/// Returns the seams that were closed.
fn join(mesh: &mut Mesh, regions: &mut Regions, account: &mut Account) -> Seams {
    const FUSE: &str = "Fuse the surfaces in Gmsh, with BooleanFragments or Coherence.";
    let place = |[x, y]: Point| format!("({}, {})", rounded(x, 7), rounded(y, 7));
    let part_count = |mesh: &Mesh| mesh.parts().into_iter().max().map_or(0, |last| last + 1);
    let (before, mut seams) = (part_count(mesh), Seams::find(mesh).unwrap_or_default());
    if let Some(at) = seams.slit.map(place) {
        account.doubt(format!(
            "The mesh has a slit at {at}, which is a wall. If it is not meant: {FUSE}"
        ));
    }
    let (mut cells, mut starts) = (Vec::new(), vec![0]);
    for &corners in mesh.cells.iter().filter(|_| !seams.is_empty()) {
        cells.extend(seams.triangles(corners));
        starts.push(cells.len());
    }
    match Mesh::from_triangles(mesh.vertices.clone(), cells, &NamedEdges::new(), &|_| String::new())
    {
        Ok(joined) if !seams.is_empty() && part_count(&joined) < before => {
            for cells in regions.values_mut() {
                *cells = cells.iter().flat_map(|&cell| starts[cell]..starts[cell + 1]).collect();
            }
            *mesh = joined;
            account.change(format!(
                "The mesh's {before} surfaces were not fused. They were joined where they touch."
            ));
        }
        _ => seams.leave_open(),
    }
    if let Some(at) = seams.gap(mesh).map(place) {
        account.doubt(format!(
            "Parts of the mesh only nearly touch at {at}, and no water passes there. {FUSE}"
        ));
    }
    if let parts @ 2.. = part_count(mesh) {
        account.doubt(format!(
            "The mesh has {parts} parts that at most touch, and no water passes between them. \
             {FUSE}"
        ));
    }
    seams
}

fn account_for_the_rest(
    file: &Gmsh,
    corners: usize,
    names: [Vec<&String>; 2],
    account: &mut Account,
) {
    let quoted =
        |names: &[&String]| listed(names.iter().map(|name| format!("\"{}\"", shown(name))));
    for (kind, names) in
        ["boundaries", "regions"].iter().zip(&names).filter(|(_, names)| !names.is_empty())
    {
        account.read(format!("the {kind} {}", quoted(names)));
    }
    if file.nodes.len() > corners {
        let why = if file.is_curved {
            ", since higher-order elements keep only their corners"
        } else {
            " in no triangle"
        };
        account.unused(format!("{}{why}", counted(file.nodes.len() - corners, "node")));
    }
    if file.points > 0 {
        account.unused(counted(file.points, "point element"));
    }
    if !file.skipped.is_empty() {
        account.unused(listed(file.skipped.iter().cloned()));
    }
    let mut lost: Vec<&String> = file.names().into_iter().collect();
    lost.retain(|name| names.iter().all(|names| names.binary_search(name).is_err()));
    if !lost.is_empty() {
        account.unused(format!("the physical names {}", quoted(&lost)));
    }
    if !lost.is_empty() && file.elements.iter().all(|element| file.groups(element).is_empty()) {
        account.doubt(
            "No element is in a physical group. Version 2.2 loses them with Mesh.SaveAll = 1; turn \
             that off, or save as version 4.1.",
        );
    }
}
