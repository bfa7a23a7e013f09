//! Gmsh's MSH format, versions 2.2 and 4.1, as text or in binary.
//!
//! Nothing is reserved from a count in the file, so a false count costs no memory.

mod cursor;

use super::source::data_text;
use crate::error::{Error, Result};
use crate::input::shown;
use crate::problem::MAX_TRIANGLES;
use cursor::Cursor;
use std::collections::{BTreeSet, HashMap};

/// Room for second-order elements, and for lines and points beside the triangles.
const MAX_ITEMS: usize = 4 * MAX_TRIANGLES;

/// For lines, triangles and quadrilaterals: each type up to order 10, with its number of nodes.
#[rustfmt::skip]
const TYPES: [&[(u8, u8)]; 3] = [
    &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7), (63, 8), (64, 9), (65, 10), (66, 11)],
    &[
        (2, 3), (9, 6), (21, 10), (23, 15), (25, 21), (42, 28), (43, 36), (44, 45), (45, 55),
        (46, 66), (20, 9), (22, 12), (24, 15), (52, 18), (53, 21), (54, 24), (55, 27), (56, 30),
    ],
    &[
        (3, 4), (10, 9), (36, 16), (37, 25), (38, 36), (47, 49), (48, 64), (49, 81), (50, 100),
        (51, 121), (16, 8), (39, 12), (40, 16), (41, 20), (57, 24), (58, 28), (59, 32), (60, 36),
        (61, 40),
    ],
];
const POINT: i64 = 15;

/// The parts of a file that a plane mesh needs.
#[derive(Default)]
pub struct Gmsh {
    /// Such as "Gmsh 4.1 as text".
    pub format: String,
    /// By tag.
    pub nodes: HashMap<i64, [f64; 3]>,
    pub elements: Vec<Element>,
    /// The number of point elements, and whether any element has nodes beside its corners.
    pub points: usize,
    pub is_curved: bool,
    /// The sections that were passed over.
    pub skipped: BTreeSet<String>,
    /// By dimension and tag.
    names: HashMap<(i64, i64), String>,
    groups_of_entity: HashMap<(i64, i64), Vec<i64>>,
}

/// A line, triangle or quadrilateral. Higher-order ones keep only their corners.
pub struct Element {
    pub tag: i64,
    pub corners: Vec<i64>,
    /// In version 2 its physical group, and in version 4 its entity.
    owner: i64,
}

impl Gmsh {
    /// The names of the physical groups that an element is in.
    pub fn groups(&self, element: &Element) -> Vec<String> {
        let (dimension, kind) =
            if element.corners.len() == 2 { (1, "boundary") } else { (2, "region") };
        let tags =
            self.groups_of_entity.get(&(dimension, element.owner)).map_or(&[][..], Vec::as_slice);
        // A tag's sign is the entity's orientation in the group.
        let tags: BTreeSet<i64> = tags.iter().map(|tag| tag.saturating_abs()).collect();
        let name =
            |tag| self.names.get(&(dimension, tag)).cloned().unwrap_or(format!("{kind}-{tag}"));
        tags.into_iter().map(name).collect()
    }

    /// The names of all physical groups, in order.
    pub fn names(&self) -> BTreeSet<&String> {
        self.names.values().collect()
    }
}

pub fn is_gmsh(bytes: &[u8]) -> bool {
    data_text(&bytes[..bytes.len().min(4096)]).contains("$MeshFormat")
}

pub fn read(bytes: &[u8]) -> Result<Gmsh> {
    // UTF-16, or the line endings of old Macs.
    let recoded = bytes.iter().take(4).any(|&byte| byte == 0) || !bytes.contains(&b'\n');
    let text = if recoded { data_text(bytes) } else { String::new() };
    let mut file = Cursor::new(if recoded { text.as_bytes() } else { bytes });
    file.skip_past("$MeshFormat")
        .map_err(|_| Error::input("this is not a Gmsh mesh: it has no $MeshFormat"))?;
    let modern = read_format(&mut file)?;
    let (version, encoding) =
        (if modern { 4.1 } else { 2.2 }, if file.binary { "in binary" } else { "as text" });
    let mut mesh = Gmsh { format: format!("Gmsh {version} {encoding}"), ..Gmsh::default() };
    loop {
        let word = file.word();
        if word.is_empty() || word == "\u{1a}" {
            return Ok(mesh);
        }
        let section = word
            .strip_prefix('$')
            .ok_or_else(|| file.fault("expected a section such as $Nodes"))?;
        file.rest_of_line();
        match (section, modern) {
            ("PhysicalNames", _) => read_names(&mut file, &mut mesh)?,
            ("Entities", true) => read_entities(&mut file, &mut mesh)?,
            ("PartitionedEntities", _) => {
                return Err(file.fault("the mesh is partitioned; save it whole"));
            }
            ("Nodes", true) => read_node_blocks(&mut file, &mut mesh)?,
            ("Nodes", false) => (0..count_line(&mut file)?)
                .try_for_each(|_| read_node(file.size()?, &mut file, &mut mesh))?,
            ("ParametricNodes", false) => (0..count_line(&mut file)?)
                .try_for_each(|_| read_parametric_node(&mut file, &mut mesh))?,
            ("Elements", true) => read_element_blocks(&mut file, &mut mesh)?,
            ("Elements", false) => read_element_list(&mut file, &mut mesh)?,
            _ => {
                file.skip_past(&format!("$End{section}"))?;
                mesh.skipped.insert(shown(word));
                continue;
            }
        }
        file.expect(&format!("$End{section}"))?;
    }
}

/// Returns whether the version is 4.1.
fn read_format(file: &mut Cursor) -> Result<bool> {
    let modern = match file.word() {
        "2" | "2.0" | "2.1" | "2.2" => false,
        "4.1" => true,
        _ => {
            return Err(file.fault(
                "this version of the format is not read; save the mesh as version 2.2 or 4.1",
            ));
        }
    };
    let (binary, size) = (file.text_integer()? == 1, file.text_integer()?);
    file.rest_of_line();
    if binary {
        if size != 8 && !(modern && size == 4) {
            return Err(file.fault("the data size must be 8"));
        }
        (file.binary, file.size_bytes) = (true, if modern { size as usize } else { 4 });
        // The number 1 follows, which shows the byte order.
        file.big_endian = file.integer()? != 1;
    }
    file.expect("$EndMeshFormat").map(|()| modern)
}

fn within_limit(file: &Cursor, count: i64) -> Result<i64> {
    match usize::try_from(count) {
        Ok(..=MAX_ITEMS) => Ok(count),
        _ => Err(file.fault(format!(
            "a count of {count} is beyond the limit of {MAX_ITEMS} nodes or elements"
        ))),
    }
}

fn count_line(file: &mut Cursor) -> Result<i64> {
    let count = file.text_integer().and_then(|count| within_limit(file, count));
    file.rest_of_line();
    count
}

fn read_names(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    for _ in 0..count_line(file)? {
        let key = (file.text_integer()?, file.text_integer()?);
        mesh.names.insert(key, file.rest_of_line().trim_matches('"').into());
    }
    Ok(())
}

fn read_entities(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    let counts = [file.size()?, file.size()?, file.size()?, file.size()?];
    let tags =
        |file: &mut Cursor| (0..file.size()?).map(|_| file.integer()).collect::<Result<Vec<i64>>>();
    for (dimension, count) in (0..).zip(counts) {
        for _ in 0..count {
            let tag = file.integer()?;
            file.skip_reals(if dimension == 0 { 3 } else { 6 })?;
            let groups = tags(file)?;
            if groups.len() > 64 {
                return Err(file.fault("an entity may be in at most 64 physical groups"));
            }
            mesh.groups_of_entity.insert((dimension, tag), groups);
            if dimension > 0 {
                tags(file)?;
            }
        }
    }
    Ok(())
}

fn read_node(tag: i64, file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    let [x, y, z] = [file.real()?, file.real()?, file.real()?];
    if ![x, y, z].iter().all(|coordinate| coordinate.abs() <= 1e12) {
        return Err(file.fault(format!("node {tag} has a coordinate beyond 1e12")));
    }
    within_limit(file, mesh.nodes.len() as i64)?;
    mesh.nodes
        .insert(tag, [x, y, z])
        .map_or(Ok(()), |_| Err(file.fault(format!("node {tag} is defined twice"))))
}

/// Version 2 adds the node's entity, and its coordinates on a curve or a surface.
fn read_parametric_node(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    read_node(file.size()?, file, mesh)?;
    let [dimension, _entity] = [file.integer()?, file.integer()?];
    file.skip_reals(dimension % 3)
}

/// The first line of a version 4 section; returns its number of blocks.
fn block_count(file: &mut Cursor) -> Result<i64> {
    let [blocks, total, _least_tag, _greatest_tag] =
        [file.size()?, file.size()?, file.size()?, file.size()?];
    within_limit(file, total).map(|_| blocks)
}

fn read_node_blocks(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    for _ in 0..block_count(file)? {
        let [dimension, _entity, parametric, count] =
            [file.integer()?, file.integer()?, file.integer()?, file.size()?];
        for tag in
            (0..within_limit(file, count)?).map(|_| file.size()).collect::<Result<Vec<i64>>>()?
        {
            read_node(tag, file, mesh)?;
            file.skip_reals(if parametric == 0 { 0 } else { dimension })?;
        }
    }
    Ok(())
}

fn read_element(kind: i64, tag: i64, owner: i64, file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    let of_shape = |(types, corners): (&[(u8, u8)], usize)| {
        types.iter().find(|known| i64::from(known.0) == kind).map(|known| (corners, known.1.into()))
    };
    let counts =
        TYPES.into_iter().zip(2..).find_map(of_shape).or((kind == POINT).then_some((1, 1)));
    let (corner_count, node_count) = counts.ok_or_else(|| {
        file.fault(format!(
            "element {tag} has type {kind}; only plane meshes of triangles and quadrilaterals are \
             read"
        ))
    })?;
    mesh.points += usize::from(kind == POINT);
    mesh.is_curved |= node_count > corner_count;
    let mut corners = (0..node_count).map(|_| file.size()).collect::<Result<Vec<i64>>>()?;
    corners.truncate(corner_count);
    if let Some(missing) = corners.iter().find(|node| !mesh.nodes.contains_key(node)) {
        return Err(file.fault(format!("element {tag} uses node {missing}, which is not defined")));
    }
    within_limit(file, mesh.elements.len() as i64)?;
    mesh.elements.extend((corner_count > 1).then_some(Element { tag, corners, owner }));
    Ok(())
}

fn read_element_blocks(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    for _ in 0..block_count(file)? {
        let [_dimension, entity, kind, count] =
            [file.integer()?, file.integer()?, file.integer()?, file.size()?];
        (0..count).try_for_each(|_| read_element(kind, file.size()?, entity, file, mesh))?;
    }
    Ok(())
}

/// Version 2. As text, each element gives its type and number of labels; in binary, runs share
/// them.
fn read_element_list(file: &mut Cursor, mesh: &mut Gmsh) -> Result<()> {
    let (mut kind, mut label_count, mut left_in_run) = (0, 0, 0);
    for _ in 0..count_line(file)? {
        if file.binary && left_in_run <= 0 {
            [kind, left_in_run, label_count] = [file.integer()?, file.integer()?, file.integer()?];
        }
        left_in_run -= 1;
        let tag = file.integer()?;
        if !file.binary {
            [kind, label_count] = [file.integer()?, file.integer()?];
        }
        let labels = (0..label_count).map(|_| file.integer()).collect::<Result<Vec<i64>>>()?;
        let group = labels.first().copied().unwrap_or(0);
        // Each physical group stands in for an entity of its own.
        for dimension in [1, 2].into_iter().filter(|_| group != 0) {
            mesh.groups_of_entity.entry((dimension, group)).or_insert_with(|| vec![group]);
        }
        read_element(kind, tag, group, file, mesh)?;
    }
    Ok(())
}
