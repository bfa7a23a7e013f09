use super::*;
use crate::testing::{assert_close, rng};
use rand::RngExt;

pub fn unit_grid(nx: usize, ny: usize) -> Grid {
    Grid { bounds: Bounds { min: [0.0; 2], max: [1.0; 2] }, shape: [nx, ny] }
}

/// The unit square with its inner vertices shaken, so that many triangles are obtuse.
pub fn crooked_square() -> Mesh {
    let mut mesh = Mesh { grid: None, ..Mesh::rectangle(unit_grid(4, 4)) };
    let mut rng = rng(3);
    for vertex in mesh.vertices.iter_mut().filter(|v| v.iter().all(|&x| 0.0 < x && x < 1.0)) {
        *vertex = vertex.map(|x| x + rng.random_range(-0.07..0.07));
    }
    mesh
}

fn assert_conforming(mesh: &Mesh) {
    for (cell, triangle) in mesh.triangles().enumerate() {
        assert!(triangle.area() > 0.0);
        for side in 0..3 {
            let [start, end] = triangle.side(side);
            match mesh.across[cell][side].get() {
                Some((other, facing)) => {
                    assert_eq!(mesh.triangle(other).side(facing), [end, start])
                }
                None => {
                    let listed = mesh.boundary[mesh.boundary_index(cell, side)];
                    assert_eq!((listed.cell, listed.side), (cell, side));
                    let name = listed.name.unwrap();
                    assert_eq!([start[name / 2], end[name / 2]], [(name % 2) as f64; 2]);
                }
            }
        }
    }
    assert_close(mesh.triangles().map(|triangle| triangle.area()).sum(), 1.0, 1e-13);
    assert_eq!(mesh.vertices.len() + mesh.cell_count(), mesh.edges().1 + 1, "Euler's formula");
}

#[test]
fn every_level_is_conforming_and_keeps_its_boundary_names() {
    for level in 0..4 {
        assert_conforming(&Mesh::rectangle(unit_grid(3, 2)).on_level(level));
        assert_conforming(&crooked_square().on_level(level));
    }
}

#[test]
fn refining_a_rectangle_gives_the_finer_rectangle() {
    let centroids = |mesh: Mesh| {
        let scaled = |triangle: Triangle| triangle.centroid().map(|x| (x * 1e9).round() as i64);
        mesh.triangles().map(scaled).collect::<std::collections::BTreeSet<_>>()
    };
    let coarse = Mesh::rectangle(unit_grid(3, 2));
    assert_eq!(centroids(coarse.refined().refined()), centroids(coarse.on_level(2)));
}

#[test]
fn triangle_lists_may_run_either_way_and_faults_are_named() {
    let square = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let build = |cells: &[[u32; 3]], edge| {
        let named = NamedEdges::from([("inlet".into(), vec![edge])]);
        Mesh::from_triangles(square.clone(), cells.into(), &named, &|cell| {
            format!("triangle {cell}")
        })
    };
    let mesh = build(&[[0, 1, 2], [0, 3, 2]], [1, 0]).unwrap();
    assert!(mesh.triangles().all(|triangle| triangle.area() == 0.5));
    assert_eq!(mesh.boundary.iter().filter(|side| side.name == Some(0)).count(), 1);

    for (cells, edge, message) in [
        ([[0, 1, 2], [0, 2, 9]], [0, 1], "triangle 1 uses vertex 9"),
        ([[0, 1, 2], [0, 2, 2]], [0, 1], "triangle 1 has no area"),
        ([[0, 1, 2], [0, 1, 3]], [0, 1], "triangle 0 and triangle 1 overlap"),
        ([[0, 1, 2], [0, 2, 3]], [0, 2], "is not on the mesh's boundary"),
    ] {
        assert!(build(&cells, edge).unwrap_err().contains(message), "{message}");
    }
}

#[test]
fn overlaps_tile_each_cell_and_each_pixel() {
    let (mesh, grid) = (crooked_square(), unit_grid(7, 5));
    let mut covered = vec![0.0; grid.pixel_count()];
    for triangle in mesh.triangles() {
        assert_close(grid.overlaps(triangle).map(|(_, part)| part.share()).sum(), 1.0, 1e-13);
        for (pixel, part) in grid.overlaps(triangle) {
            covered[pixel] += part.share() * triangle.area();
        }
    }
    covered.iter().for_each(|&area| assert_close(area, 1.0 / 35.0, 1e-13));
}

#[test]
fn triangle_rules_are_exact_to_their_degree() {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    for degree in 0..10 {
        for (a, b) in (0..=degree).map(|a| (a, degree - a)) {
            let rule = TriangleRule::exact_to(degree).0;
            let mean = rule.iter().map(|([x, y], w)| w * x.powi(a as i32) * y.powi(b as i32)).sum();
            assert_close(mean, 2.0 * factorial(a) * factorial(b) / factorial(degree + 2), 1e-13);
        }
    }
}

/// A hole, a bay, and two pixels that touch only at a corner.
pub fn ragged(bounds: Bounds) -> Mesh {
    let rows = ["0101101", "1110111", "1011111", "1111100", "0111110"];
    let mask = Mask::from_fn([7, 5], |[i, j]| rows[4 - j].as_bytes()[i] == b'1');
    Mesh::on_pixels(Grid { bounds, shape: mask.shape }, Some(mask))
}

#[test]
fn an_outline_refines_as_its_triangles_do_and_keeps_picked_names() {
    let mut coarse = ragged(unit_grid(1, 1).bounds);
    coarse.boundary_names.push("river".into());
    coarse.boundary.iter_mut().step_by(3).for_each(|side| side.name = Some(5));
    let sides = |mesh: Mesh| {
        let rounded = |point: Point| point.map(|x| (x * 1e9).round() as i64);
        let mut sides = std::collections::BTreeSet::new();
        for (cell, side) in (0..mesh.cell_count()).flat_map(|c| (0..3).map(move |s| (c, s))) {
            let beyond = match mesh.across[cell][side].get() {
                Some((other, facing)) => Ok(mesh.triangle(other).side(facing).map(rounded)),
                None => Err(mesh.boundary[mesh.boundary_index(cell, side)].name),
            };
            sides.insert((mesh.triangle(cell).side(side).map(rounded), beyond));
        }
        (sides, mesh.vertices.len(), mesh.boundary_names)
    };
    assert_close(coarse.area(), 26.0 / 35.0, 1e-14);
    assert_eq!(sides(coarse.on_level(2)), sides(coarse.refined().refined()));
}
