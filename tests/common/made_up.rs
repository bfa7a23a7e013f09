//! Files like those that users bring, made by rule so that every clone has them.

use std::f64::consts::TAU;

/// A whole number below `count` that looks unrelated to its neighbours'.
fn scrambled(i: usize, j: usize, count: u64) -> u64 {
    let key = (1000 * i + j + 1) as u64 * 48_271 % 2_147_483_647;
    key * key % 2_147_483_647 % count
}

/// Patches of permeability over seven decades, row by row with x running fastest.
pub fn patches([nx, ny]: [usize; 2], [width, height]: [usize; 2]) -> impl Iterator<Item = String> {
    (0..nx * ny)
        .map(move |p| format!("1e{}", scrambled(p % nx / width, p / nx / height, 8) as i64 - 3))
}

/// A ring between regular polygons of radius 0.1 and 0.5, called "inter" and "exter", in Gmsh's
/// format 2.2. Its inner nodes are displaced, and a third of its cells are quadrilaterals.
pub fn annulus(corners: usize, rings: usize) -> String {
    let node = |ring: usize, corner: usize| 1 + ring * corners + corner % corners;
    let (mut nodes, mut elements) = (Vec::new(), Vec::new());
    for (ring, k) in (0..=rings).flat_map(|ring| (0..corners).map(move |k| (ring, k))) {
        let shift = |salt: usize| match ring % rings {
            0 => 0.0,
            _ => 0.05 * scrambled(k, ring + salt, 9) as f64 - 0.2,
        };
        let radius = 0.1 * 5.0_f64.powf((ring as f64 + shift(0)) / rings as f64);
        let (sin, cos) = (TAU * (k as f64 + shift(100)) / corners as f64).sin_cos();
        nodes.push(format!("{} {} 0", radius * cos, radius * sin));

        let [a, b] = [node(ring, k), node(ring, k + 1)];
        let [c, d] = [node(ring + 1, k + 1), node(ring + 1, k)];
        // Each element: its type, two labels of which the first is its name's, and its nodes.
        if ring % rings == 0 {
            elements.push(format!("1 2 {} 1 {a} {b}", 1 + ring / rings));
        }
        match scrambled(k, ring, 3) {
            _ if ring == rings => {}
            0 => elements.push(format!("3 2 3 1 {a} {b} {c} {d}")),
            1 => elements.extend([format!("2 2 3 1 {a} {b} {c}"), format!("2 2 3 1 {a} {d} {c}")]),
            _ => elements.extend([format!("2 2 3 1 {a} {b} {d}"), format!("2 2 3 1 {b} {c} {d}")]),
        }
    }
    let section = |name: &str, lines: Vec<String>| {
        let body: String = (1..).zip(&lines).map(|(tag, line)| format!("{tag} {line}\n")).collect();
        format!("${name}\n{}\n{body}$End{name}\n", lines.len())
    };
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
         $PhysicalNames\n3\n1 1 \"inter\"\n1 2 \"exter\"\n2 3 \"all\"\n$EndPhysicalNames\n{}{}",
        section("Nodes", nodes),
        section("Elements", elements)
    )
}
