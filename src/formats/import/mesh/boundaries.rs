//! Names for the edges on a mesh's boundary.

use super::seams::Seams;
use crate::formats::import::Account;
use crate::formats::import::account::listed;
use crate::formats::import::gmsh::Gmsh;
use crate::input::shown;
use crate::mesh::{Mesh, NamedEdges, Point};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Physical names first. An edge without one is named after the side of the bounding box that it
/// lies on, unless that name is taken, and otherwise `other`.
pub fn name_boundaries(
    file: &Gmsh,
    mesh: &Mesh,
    number_of: &HashMap<i64, u32>,
    seams: &Seams,
    account: &mut Account,
) -> NamedEdges {
    let edges =
        mesh.boundary.iter().map(|side| [1, 2].map(|k| mesh.cells[side.cell][(side.side + k) % 3]));
    let mut name_of: BTreeMap<[u32; 2], Option<String>> =
        edges.map(|[a, b]| ([a.min(b), a.max(b)], None)).collect();
    let mut remarks = BTreeSet::new();
    for line in file.elements.iter().filter(|element| element.corners.len() == 2) {
        let ends = [0, 1].map(|end| number_of.get(&line.corners[end]).copied().unwrap_or(u32::MAX));
        let (pieces, names) = (seams.pieces(ends), file.groups(line));
        for (name, &[a, b]) in
            names.iter().flat_map(|name| pieces.iter().map(move |piece| (name.clone(), piece)))
        {
            match name_of.get_mut(&[a.min(b), a.max(b)]) {
                None => {
                    _ = remarks.insert(format!(
                        "the lines of \"{}\" that are not on the boundary",
                        shown(&name)
                    ))
                }
                Some(Some(first)) if *first != name => {
                    _ = remarks.insert(format!(
                        "the name \"{}\" for edges that are in \"{}\" too",
                        shown(&name),
                        shown(first)
                    ))
                }
                Some(slot) => *slot = Some(name),
            }
        }
    }
    if !remarks.is_empty() {
        account.unused(listed(remarks.into_iter()));
    }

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
