//! From a Gmsh file's elements to a scenario's `domain`.

use super::gmsh::{Element, Gmsh};
use crate::error::{Error, Result};
use crate::mesh::{Mesh, NamedEdges, Point, Triangle};
use crate::scenario::{MAX_TRIANGLES, shown};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub fn to_domain(file: Gmsh, notes: &mut Vec<String>) -> Result<Value> {
    let (mut vertices, mut number_of) = (Vec::<Point>::new(), HashMap::new());
    let (mut triangles, mut tags, mut regions) =
        (Vec::new(), Vec::new(), BTreeMap::<String, Vec<usize>>::new());
    // Version 2 repeats an element for each group that it is in.
    let mut seen = HashMap::new();
    for element in file.elements.iter().filter(|element| element.corners.len() > 2) {
        let number = |tag: &i64| {
            *number_of.entry(*tag).or_insert_with(|| {
                vertices.push(file.nodes[tag].0);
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
    check_flat(&file, &vertices)?;
    let mesh = Mesh::from_triangles(vertices, triangles, &NamedEdges::new(), &|cell| {
        format!("element {}", tags[cell])
    })
    .map_err(Error::input)?;
    let boundaries = name_boundaries(&file, &mesh, &number_of, notes);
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

fn check_flat(file: &Gmsh, vertices: &[Point]) -> Result<()> {
    let size = crate::mesh::Bounds::around(vertices).size();
    let mut heights = file
        .elements
        .iter()
        .flat_map(|element| &element.corners)
        .map(|tag| (tag, file.nodes[tag].1));
    let level = heights.next().map_or(0.0, |(_, z)| z);
    match heights.find(|(_, z)| (z - level).abs() > 1e-6 * size[0].max(size[1])) {
        Some((tag, _)) => Err(Error::input(format!(
            "node {tag} has another z than the first; the mesh must lie in the x–y plane"
        ))),
        None => Ok(()),
    }
}

/// Physical names first. An edge without one is named after the side of the bounding box that it
/// lies on, unless that name is taken, and otherwise `other`.
fn name_boundaries(
    file: &Gmsh,
    mesh: &Mesh,
    number_of: &HashMap<i64, u32>,
    notes: &mut Vec<String>,
) -> NamedEdges {
    let edges =
        mesh.boundary.iter().map(|side| [1, 2].map(|k| mesh.cells[side.cell][(side.side + k) % 3]));
    let mut name_of: BTreeMap<[u32; 2], Option<String>> =
        edges.map(|[a, b]| ([a.min(b), a.max(b)], None)).collect();
    let mut remarks = BTreeSet::new();
    for line in file.elements.iter().filter(|element| element.corners.len() == 2) {
        let edge = |Element { corners, .. }: &Element| {
            let (a, b) = (*number_of.get(&corners[0])?, *number_of.get(&corners[1])?);
            Some([a.min(b), a.max(b)])
        };
        for name in file.groups(line) {
            match edge(line).and_then(|edge| name_of.get_mut(&edge)) {
                None => {
                    _ = remarks.insert(format!(
                        "The lines of \"{}\" that are not on the boundary are ignored.",
                        shown(&name)
                    ))
                }
                Some(Some(first)) if *first != name => {
                    _ = remarks.insert(format!(
                        "Edges in both \"{}\" and \"{}\" count as the first.",
                        shown(first),
                        shown(&name)
                    ))
                }
                Some(slot) => *slot = Some(name),
            }
        }
    }
    notes.extend(remarks.into_iter().take(10));

    let (bounds, taken): (_, BTreeSet<String>) =
        (mesh.bounds(), name_of.values().flatten().cloned().collect());
    let sides = [
        ("left", 0, bounds.min),
        ("right", 0, bounds.max),
        ("bottom", 1, bounds.min),
        ("top", 1, bounds.max),
    ];
    let mut named = NamedEdges::new();
    for (edge, name) in name_of {
        let lies_on = |&&(_, axis, corner): &&(&str, usize, Point)| {
            edge.iter().all(|&end| {
                (mesh.vertices[end as usize][axis] - corner[axis]).abs()
                    <= 1e-7 * bounds.size()[axis]
            })
        };
        let by_position = sides
            .iter()
            .find(lies_on)
            .map(|side| side.0)
            .into_iter()
            .chain(["other"])
            .find(|name| !taken.contains(*name));
        name.or(by_position.map(String::from))
            .into_iter()
            .for_each(|name| named.entry(name).or_default().push(edge));
    }
    named
}
