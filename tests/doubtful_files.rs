//! Files that are easily taken for something else, through the command.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod common;

use common::{FAULTS, assert_close, assert_refused, command, folder_with, printed};
use serde_json::{Value, json};
use std::fs;

fn imported(arguments: &str, purpose: &str) -> (Value, String) {
    printed(FAULTS, &format!("import flow-cell {arguments} --as {purpose}"))
}

#[test]
fn each_raster_has_its_values_and_any_guess_is_under_check() {
    let (grid, twenty) =
        (json!([[11.0, 12.0, 13.0], [21.0, 22.0, 23.0]]), json!(vec![[20.0; 3]; 2]));
    let section = json!([[1.0, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0], [9.0, 10.0, 11.0, 12.0]]);
    for (arguments, values, words) in [
        ("lpf-repeat-flags.lpf --shape 3 2 --layer 2", &twenty, "from line 9"),
        ("lpf-thickstrt.lpf --shape 3 2 --layer 2", &twenty, "from line 10"),
        ("npf-row-labels.npf --shape 3 2", &grid, "lines 6–7 (the words after the values)"),
        ("npf-angle-zero.npf --shape 3 2", &json!(vec![[10.0; 3]; 2]), "an anisotropy of 0.1"),
        ("subfolder/flow/m.npf --shape 3 2", &grid, "Check: The file of line 5 is not beside"),
        ("section.npf --shape 4 3", &section, "Check: One row and 3 layers"),
        ("section.npf --shape 4 1", &section, "Check: One row and 3 layers"),
        ("section.npf --shape 4 1 --layer 2", &json!([section[1]]), "layer 2 of 3"),
        ("web-mercator.tif", &grid, "on the ground the raster measures 185 × 123 metres"),
        ("min-is-white.tif", &grid, "EPSG:32632 in metres"),
        ("negative-scale-y.tif", &json!([grid[1], grid[0]]), "Check: The pixels' height"),
        ("nodata-infinite.tif", &json!([[0.0, 12.0, 13.0], grid[1]]), "1 pixel with no data"),
        ("sgems-blank.gslib", &json!([grid[1], [0.0, 12.0, 13.0]]), "1 pixel with no data"),
        ("shape-in-title.gslib", &json!([[4.0, 5.0, 6.0], [1.0, 2.0, 3.0]]), "x from 0 to 30"),
        ("shape-in-title.gslib --shape 6 1", &json!([[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]]), "stretched"),
    ] {
        let (scenario, notes) = imported(arguments, "raster");
        assert_eq!(scenario["permeability"]["values"], *values, "{arguments}");
        assert!(notes.contains(words), "{arguments}: {notes}");
    }
    let scaled = imported("scale-beside.tif", "raster").0;
    assert_close(&scaled["permeability"]["values"][1][2], 0.23, 1e-12);
}

#[test]
fn each_table_has_its_holes() {
    for (file, count, first, words) in [
        ("hidden-sheet-first.xlsx", 4, 1.5, "Read: sheet 2"),
        ("chart-first.xlsx", 4, 1.5, "Read: sheet 2"),
        ("summary-rows.csv", 3, 12.0, "Check: Rows labelled like a sum or a mean were left out"),
        ("local-holes.csv", 6, 12.0, "The domain moved to the boreholes"),
    ] {
        let (scenario, notes) = imported(file, "boreholes");
        let holes = scenario["permeability"]["boreholes"].as_array().unwrap();
        assert!(holes.len() == count && holes[0][2] == first && notes.contains(words), "{notes}");
    }
    let (scenario, notes) = imported("fit-drops-mean.csv --fit", "boreholes");
    assert_close(&scenario["permeability"]["log_mean"], 1.49, 0.005);
    assert!(scenario["permeability"]["log_variance"] == 1.0 && notes.contains("too few"));
}

#[test]
fn each_refusal_names_its_cause() {
    for (arguments, words) in [
        ("bcf-labelled.bcf --shape 3 2 --layer 1 --as raster", "a BCF package"),
        ("formula-unsaved.xlsx --as raster", "cell B2 is a formula without a saved value"),
        ("merged-cells.xlsx --as raster", "cell C2 is merged with B2"),
        ("blank-coordinates.csv --as boreholes", "are blank"),
    ] {
        assert_refused(FAULTS.as_ref(), &format!("import flow-cell {arguments}"), 2, words);
    }
}

#[test]
fn fields_on_a_raster_in_degrees_can_be_placed_on_earth() {
    let folder = folder_with(imported("degrees.tif", "raster").0.to_string().as_bytes());
    printed(&folder, "solve s.json --level 0 --output fields.csv");
    let table = fs::read_to_string(folder.path().join("fields.csv")).unwrap();
    assert!(table.starts_with("x,y,longitude,latitude,"), "{table}");
    // The cells' centroids lie evenly around the raster's middle.
    for (column, middle) in [(2, 10.0015), (3, 52.001)] {
        let value = |row: &str| row.split(',').nth(column).unwrap().parse::<f64>().unwrap();
        let values = Vec::from_iter(table.lines().skip(1).map(value));
        assert_close(&(values.iter().sum::<f64>() / values.len() as f64).into(), middle, 1e-9);
    }
}

#[test]
fn the_tutorials_files_give_the_same_soil_in_either_order() {
    let [trend, holes] = ["valley.asc --as trend", "holes.csv --as boreholes --fit"];
    let soil = |files: [&str; 2]| {
        let between = printed("www/site/tutorial", &format!("import start.json {}", files[0])).0;
        let folder = folder_with(between.to_string().as_bytes());
        let name = files[1].split(' ').next().unwrap();
        fs::copy(format!("www/site/tutorial/{name}"), folder.path().join(name)).unwrap();
        printed(&folder, &format!("import s.json {}", files[1])).0["permeability"].take()
    };
    let [usual, reversed] = [[trend, holes], [holes, trend]].map(soil);
    for field in ["/log_mean", "/log_variance", "/covariance/length/0"] {
        let expected = usual.pointer(field).unwrap().as_f64().unwrap();
        assert_close(reversed.pointer(field).unwrap(), expected, 1e-3);
    }
}

#[test]
fn a_site_gets_a_relative_target_and_a_word_on_another_unit() {
    let folder =
        folder_with(br#"{"units": {"time": "d", "length": "m"}, "quantity": {"kind": "mass"}}"#);
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("k.csv", "x,y,K (m/s)\n0,0,1\n100,0,2\n0,100,3\n100,100,4\n");
    let (scenario, notes) = printed(&folder, "import s.json k.csv --as raster");
    assert_eq!(scenario["estimator"]["relative_rmse"], 0.02);
    assert!(
        notes.contains("Check: The file gives the permeability in m/s, and the scenario in m/d")
    );
}

#[test]
fn an_output_that_cannot_be_written_fails_the_command_and_leaves_the_result() {
    let folder = folder_with(br#"{"outputs": {"map": [2, 2]}, "estimator": {"rmse": 0.1}}"#);
    fs::create_dir(folder.path().join("map.csv")).unwrap();
    let output = command(folder.path(), "run s.json --json --output map.csv").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("error: cannot write map.csv"));
    assert!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["estimate"].is_f64());
}

#[test]
fn only_the_temporary_files_of_dead_runs_are_cleared() {
    let folder = folder_with(br#"{"estimator": {"rmse": 0.1}}"#);
    let paths = [".seepage-dead00.tmp", ".seepage-alive0.tmp", ".seepage-config"]
        .map(|name| folder.path().join(name));
    paths.iter().for_each(|path| fs::write(path, "half").unwrap());
    let in_use = fs::File::open(&paths[1]).unwrap();
    in_use.lock().unwrap();
    printed(&folder, "run s.json --checkpoint c");
    assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
}
