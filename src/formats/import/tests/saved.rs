//! Files that GDAL, openpyxl, NumPy, FloPy and Gmsh wrote; see tests/inputs/saved/make.py.

use super::*;

const FIRST: [&[f64]; 2] = [&[1.5, 0.25, 3.0, 3.0], &[40.0, 5.25, 0.5, 0.0]];
const SECOND: [&[f64]; 2] = [&[3.0, 0.5, 6.0, 6.0], &[80.0, 10.5, 1.0, 0.0]];
pub const LAYERED: [&str; 7] = [
    "bands.tif",
    "interleaved.tif",
    "pages.tif",
    "layers.npy",
    "layers.lpf",
    "layers.npf",
    "layers.npf.gz",
];
pub const MESHES: [&str; 6] = [
    "order-6.msh",
    "quads-order-3.msh",
    "parametric-2.msh",
    "parametric-2-binary.msh",
    "parametric-4.msh",
    "unfused.msh",
];

#[test]
fn each_layer_of_a_3d_array_can_be_chosen_and_one_must_be() {
    for file in LAYERED.map(|name| saved(name).unwrap()) {
        assert_raster(&file, &layer(1), &FIRST, "layer 1 of 2");
        assert_raster(&file, &layer(2), &SECOND, "the other layers");
        assert_refused(&file, Purpose::Raster, &plain(), "layer: the file has 2 layers");
        assert_refused(&file, Purpose::Raster, &layer(3), "choose one from 1 to 2");
    }
    assert_refused(MATRIX, Purpose::Raster, &layer(2), "layer: must be 1");
}

#[test]
fn a_geotiff_has_its_place_its_mark_for_no_data_and_its_scale() {
    let place = "x from 500010 to 500018 and y from 5600020 to 5600024";
    for name in ["lzw.tif", "scaled.tif"] {
        assert_raster(saved(name).unwrap(), &plain(), &FIRST, place);
    }
    // At 60° a degree of longitude has 55,800 m, and one of latitude 111,412 m.
    let raster = part(&saved("degrees.tif").unwrap(), Purpose::Raster, &plain()).unwrap();
    let size = [0, 1].map(|axis| raster["bounds"][1][axis].as_f64().unwrap());
    assert_all_close(&size, &[0.004 * 55_800.0, 0.002 * 111_412.0], 1e-5);
}

#[test]
fn cut_and_missing_tiles_are_read() {
    let value = |i: u32, j: u32| if i < 16 && j < 16 { 0.0 } else { f64::from(1 + (i * j) % 7) };
    let rows = Vec::from_iter((0..21).map(|j| Vec::from_iter((0..37).map(|i| value(i, j)))));
    assert_eq!(
        part(&saved("sparse.tif").unwrap(), Purpose::Raster, &plain()).unwrap()["values"],
        json!(rows)
    );
}

#[test]
fn a_workbook_gives_holes_from_one_sheet_and_a_raster_from_another() {
    let book = saved("book.xlsx").unwrap();
    let (holes, account) = read(&book, Purpose::Boreholes, &plain()).unwrap();
    assert_eq!(holes, json!([[0.25, 0.5, 2.0], [0.75, 0.125, 0.004]]));
    for unused in ["sheet 2 (\"Raster\")", "line 1 (above", "line 7 (no value", "line 8 (no num"] {
        assert!(account.contains(unused), "{account}");
    }
    let sheet = |number| ImportOptions { sheet: Some(number), ..plain() };
    assert_raster(&book, &sheet(2), &FIRST, "1 pixel with no data");
    assert_refused(&book, Purpose::Raster, &sheet(3), "sheet: must be one of 1 (\"Bohrungen\"), 2");
}

#[test]
fn sand_and_clay_are_in_series_however_gmsh_saved_them() {
    for name in MESHES {
        let scenario = json!({
            "domain": part(&saved(name).unwrap(), Purpose::Mesh, &plain()).unwrap(),
            "permeability": {"log_variance": 0, "regions": {"clay": {"log_mean": -(3.0_f64.ln())}}},
            "flow": {"boundary": {"left": {"head": 1}, "right": {"head": 0}}},
            "quantity": {"kind": "discharge", "boundary": "right"},
        });
        let solution = crate::solve(&Scenario::from_value(&scenario).unwrap(), 1, 0).unwrap();
        assert_close(solution.quantity, 0.25, 1e-10);
    }
}

#[test]
fn surfaces_that_do_not_quite_touch_and_slits_are_left_and_pointed_out() {
    let mesh = |nodes: &str, elements: &str| {
        let [nodes, elements] = [nodes, elements].map(|list| {
            let lines: Vec<String> =
                (1..).zip(list.split(',')).map(|(k, item)| format!("{k} {item}")).collect();
            format!("{}\n{}", lines.len(), lines.join("\n"))
        });
        let file = format!(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}\n$EndNodes\n$Elements\n\
             {elements}\n$EndElements\n"
        );
        read(file.as_bytes(), Purpose::Mesh, &plain()).unwrap().1
    };
    let apart = mesh("0 0 0,1 0 0,1 1 0,1.01 0.5 0,2 0 0,2 1 0", "2 0 1 2 3,2 0 4 5 6");
    assert!(apart.contains("nearly touch at (1.01, 0.5)") && apart.contains("2 parts"), "{apart}");
    let slit =
        mesh("0 0 0,1 0 0,0 1 0,-1 0 0,0 -1 0,1 0 0", "2 0 1 2 3,2 0 1 3 4,2 0 1 4 5,2 0 1 5 6");
    assert!(slit.contains("slit at (1, 0)") && !slit.contains("joined"), "{slit}");
}
