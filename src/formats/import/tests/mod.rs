mod damage;
mod eclipse;
mod heads;
mod modflow;
mod modflow6;
mod outlines;
mod saved;
mod tables;

use super::*;
use crate::testing::{assert_all_close, assert_close};
use serde_json::json;

const VALUES: [[f64; 4]; 2] = [[1.5, 0.002, 3.0, 3.0], [40.0, 5.25, 0.6, 7.0]];
const MATRIX: &str = "1.5,0.002,3,3\n40,5.25,0.6,7\n";
const POINTS: &str = "x,y,value\n11,21,40\n13,21,5.25\n15,21,0.6\n17,21,7\n17,23,3\n15,23,3\n13,\
                      23,0.002\n11,23,1.5\n";
const ESRI: &str = "NCOLS 4\nnrows 2\nxllcenter 11\nyllcorner 20\ncellsize 2\nNODATA_value \
                    -9999\n1.5 0.002 3\n3 40 5.25 0.6 7\n";
const ECLIPSE: &str = "-- PERMX 1 /\nDIMENS\n 4 1 2 /\nPERMX -- in mD\n1.5 2.0D-3 2*3\n40 5.25 \
                       0.6 7/ end\nPERMY\n8*1 /\n";
const HOLES: &str = "x,y,k\n0.25,0.5,2\n0.75,0.125,0.004\n";

/// A unit square: a clockwise triangle, another, and a quadrilateral, with gaps in the numbering.
const GMSH_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"in let\"\n2 \
                      5 \"clay\"\n$EndPhysicalNames\n$Nodes\n7\n10 0 0 0\n20 0.5 0 0\n30 1 0 \
                      0\n40 1 1 0\n50 0.5 1 0\n60 0 1 0\n99 9 9 0\n$EndNodes\n$Elements\n4\n1 1 2 \
                      1 7 10 60\n3 2 2 5 1 10 50 20\n4 2 2 5 1 10 50 60\n8 3 2 0 2 20 30 40 \
                      50\n$EndElements\n";
const GMSH_4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"in let\"\n2 \
                      5 \"clay\"\n$EndPhysicalNames\n$Entities\n0 1 2 0\n7 0 0 0 0 1 0 1 1 0\n1 0 \
                      0 0 1 1 0 1 5 0\n2 0 0 0 1 1 0 0 0\n$EndEntities\n$Nodes\n1 6 10 60\n2 1 0 \
                      6\n10 20 30 40 50 60\n0 0 0\n0.5 0 0\n1 0 0\n1 1 0\n0.5 1 0\n0 1 \
                      0\n$EndNodes\n$Elements\n3 4 1 8\n1 7 1 1\n1 10 60\n2 1 2 2\n3 10 50 20\n4 \
                      10 50 60\n2 2 3 1\n8 20 30 40 50\n$EndElements\n";

/// Turns sections into binary. Each letter says what one number is: an int, a size_t or a double.
fn binary(text: &str, big_endian: bool, sections: &[(&str, String)]) -> Vec<u8> {
    let ordered = |mut bytes: Vec<u8>| {
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    let (format, mut rest) = text.split_once(" 0 8\n").unwrap();
    let mut bytes =
        [format!("{format} 1 8\n").into_bytes(), ordered(vec![1, 0, 0, 0]), vec![b'\n']].concat();
    for (start, kinds) in sections {
        let (before, after) = rest.split_once(start).unwrap();
        let end = after.find("\n$End").unwrap();
        bytes.extend([before, start].concat().bytes());
        for (word, kind) in after[..end].split_whitespace().zip(kinds.chars()) {
            bytes.extend(ordered(match kind {
                'i' => word.parse::<i32>().unwrap().to_le_bytes().into(),
                's' => word.parse::<u64>().unwrap().to_le_bytes().into(),
                _ => word.parse::<f64>().unwrap().to_le_bytes().into(),
            }));
        }
        rest = &after[end..];
    }
    [bytes, rest.into()].concat()
}

fn meshes() -> Vec<Vec<u8>> {
    let in_runs = "$Elements\n4\n1 1 2 1 1 7 10 60 2 2 2 3 5 1 10 50 20 4 5 1 10 50 60 3 1 2 8 0 \
                   2 20 30 40 50\n$EndElements\n";
    let old = GMSH_2.split_once("$Elements").unwrap().0.to_owned() + in_runs;
    let old_sections = [("$Nodes\n7\n", "iddd".repeat(7)), ("$Elements\n4\n", "i".repeat(40))];
    let new_sections = [
        ("$Entities\n", format!("ssss{}iddddddss", "iddddddsis".repeat(2))),
        ("$Nodes\n", format!("ssssiiisssssss{}", "d".repeat(18))),
        ("$Elements\n", "ssss iiis sss iiis ssssssss iiis sssss".replace(' ', "")),
    ];
    let mut files = vec![
        GMSH_2.into(),
        GMSH_4.into(),
        GMSH_4.replace('\n', "\r\n").into(),
        GMSH_2.replace('\n', "\r").into(),
        utf16(GMSH_2),
    ];
    files.extend(
        [false, true]
            .into_iter()
            .flat_map(|big| [binary(&old, big, &old_sections), binary(GMSH_4, big, &new_sections)]),
    );
    files
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn npy(kind: &str, fortran: &str, shape: &str, data: impl Iterator<Item = u8>) -> Vec<u8> {
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes())
        .chain(header.bytes())
        .chain(data)
        .collect()
}

fn rasters() -> Vec<Vec<u8>> {
    let by_columns = (0..8).map(|p| VALUES[p % 2][p / 2]);
    let mut files = vec![
        npy("<f8", "False", "2, 4", VALUES.into_iter().flatten().flat_map(f64::to_le_bytes)),
        npy(">f8", "True", "2, 4, 1", by_columns.flat_map(f64::to_be_bytes)),
        utf16(MATRIX),
        b"B\xf6den 2\r\r1.5 .002 3 3\r40   5.25 0.6 7".to_vec(),
    ];
    let texts = [
        MATRIX,
        POINTS,
        ESRI,
        ECLIPSE,
        "\u{feff}Layer 37;;;\r\nA;B;C;D\r\n1,5;0,002;3;3\r\n;;;\r\n40;5,25;0,6;7;\r\n\r\n",
        "sep=;\n# made by hand\n1.5D+0;2.0d-3;3;3\n40;5.25;0.6;7\n",
        "1,5\t0,002\t3\t3\n40\t5,25\t0,6\t7\n",
        "1,5 0,002 3 3\n40 5,25 0,6 7\n",
        "\"1,5\",\"0,002\",\"3\",\"3\"\n\"40\",\"5,25\",\"0,6\",\"7\"\n",
        "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1.5,0.002,3,3\n\"2\",40,5.25,0.6,7\n",
        "row,a,b,c,d\n0,1.5,0.002,3,3\n1,40,5.25,0.6,7\n",
        "1.5, 0.002, 3, 3\n40, 5.25, 0.6, 7\n",
        POINTS.split_once('\n').unwrap().1,
    ];
    files.extend(texts.map(Vec::from));
    files
}

fn rain() -> Scenario {
    // The preset would scout its flow for each of thousands of files.
    Scenario::from_json(r#"{"version": 1}"#).unwrap()
}

fn plain() -> ImportOptions {
    ImportOptions::default()
}

fn shaped(nx: usize, ny: usize) -> ImportOptions {
    ImportOptions { shape: Some(vec![nx, ny]), ..plain() }
}

fn layer(number: usize) -> ImportOptions {
    ImportOptions { layer: Some(number), ..plain() }
}

/// A file that another program wrote.
fn saved(name: &str) -> Result<Vec<u8>> {
    let path =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs/saved").join(name);
    std::fs::read(path).map_err(|cause| Error::input(cause.to_string()))
}

fn put(
    scenario: &Scenario,
    bytes: &[u8],
    purpose: Purpose,
    options: &ImportOptions,
) -> Result<Imported> {
    import(scenario, bytes, &saved, Some(purpose), options)
}

/// What a file holds, and the account of it in one line.
fn read(bytes: &[u8], purpose: Purpose, options: &ImportOptions) -> Result<(Value, String)> {
    let mut account = Account::default();
    let value =
        match read_part(&unpacked(bytes, &mut account)?, &saved, purpose, options, &mut account)? {
            Part::Domain(domain) => domain,
            Part::Boreholes(holes) => json!(holes),
            Part::Raster(pixels) => json!(pixels.to_raster()),
            Part::Heads(gauges) => json!(gauges.len()),
        };
    Ok((value, account.lines().join(" ")))
}

fn part(bytes: &[u8], purpose: Purpose, options: &ImportOptions) -> Result<Value> {
    read(bytes, purpose, options).map(|(value, _)| value)
}

/// A raster's rows from the top, and that the account has the `words`.
#[track_caller]
fn assert_raster(file: impl AsRef<[u8]>, options: &ImportOptions, rows: &[&[f64]], words: &str) {
    let (raster, account) = read(file.as_ref(), Purpose::Raster, options).unwrap();
    assert_eq!(raster["values"], json!(rows), "{account}");
    assert!(account.contains(words), "{words}: {account}");
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, purpose: Purpose, options: &ImportOptions, words: &str) {
    let error = put(&rain(), file.as_ref(), purpose, options).map(|done| done.account).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains(words), "{words}: {error}");
}

#[test]
fn a_raster_reads_the_same_in_every_format_and_spelling() {
    for file in rasters() {
        let raster = part(&file, Purpose::Raster, &plain()).map(|raster| raster["values"].clone());
        assert_eq!(raster, Ok(json!(VALUES)), "{}", String::from_utf8_lossy(&file));
    }
    for file in [POINTS, ESRI] {
        assert_eq!(
            part(file.as_bytes(), Purpose::Raster, &plain()).unwrap()["bounds"],
            json!([[10.0, 20.0], [18.0, 24.0]])
        );
    }
    let listed: String = VALUES.iter().rev().flatten().map(|k| format!("1,{k},1\n")).collect();
    let options =
        ImportOptions { shape: Some(vec![4, 2]), column: Some(2), bottom_first: true, ..plain() };
    assert_eq!(
        part(listed.as_bytes(), Purpose::Raster, &options).unwrap()["values"],
        json!(VALUES)
    );
    let integers = npy("<i2", "False", "1, 2", [1, 0, 0, 1].into_iter());
    assert_eq!(
        part(&integers, Purpose::Raster, &plain()).unwrap()["values"],
        json!([[1.0, 256.0]])
    );
}

#[test]
fn boreholes_read_the_same_however_the_table_is_laid_out() {
    for file in [
        HOLES,
        "0.25 0.5 2\n0.75 0.125 4D-3",
        "Survey of 2024\n\nName;K (m²);NORTHING;Easting \
         [m];depth\nBH1;2;0,5;0,25;3\nBH2;0,004;0,125;0,75;4\n",
        "# x y k\n0.25 0.5 2\n0.75 0.125 0.004\n",
        "BH1,0.25,0.5,2\nBH2,0.75,0.125,0.004\n",
        "X,Y,Measured\nm,m,m2\n0.25,0.5,2\n0.75,0.125,0.004\n",
    ] {
        assert_eq!(
            part(file.as_bytes(), Purpose::Boreholes, &plain()),
            Ok(json!([[0.25, 0.5, 2.0], [0.75, 0.125, 0.004]])),
            "{file}"
        );
    }
}

#[test]
fn a_mesh_reads_the_same_in_every_version_and_encoding() {
    let domains: Vec<Value> =
        meshes().iter().map(|file| part(file, Purpose::Mesh, &plain()).unwrap()).collect();
    assert!(domains.iter().all(|domain| *domain == domains[0]));
    let names: Vec<&String> = domains[0]["boundaries"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["bottom", "in let", "right", "top"]);
    assert_eq!(
        (&domains[0]["regions"], domains[0]["vertices"].as_array().unwrap().len()),
        (&json!({"clay": [0, 1]}), 6)
    );

    // Two regions in series, with a boundary picked by position.
    let mut domain = domains[0].clone();
    domain["picks"] = json!([{"name": "out", "x": [0.9, 1.1]}]);
    let scenario = json!({
        "domain": domain,
        "permeability": {"log_variance": 0, "regions": {"clay": {"log_mean": 9.0_f64.ln()}}},
        "flow": {"boundary": {"in let": {"head": 1}, "out": {"head": 0}}, "tolerance": 1e-12},
    });
    assert_close(
        crate::solve(&Scenario::from_value(&scenario).unwrap(), 2, 0).unwrap().discharge["out"],
        1.8,
        1e-10,
    );
}

#[test]
fn each_fault_is_reported_with_its_place() {
    let edited = |text: &str, old: &str, new: &str| text.replacen(old, new, 1).into_bytes();
    for (purpose, file, words) in [
        (Purpose::Raster, edited(MATRIX, "5.25", "-1"), "line 2, column 2: -1 is not positive"),
        (
            Purpose::Raster,
            edited(MATRIX, "1.5", "l.5"),
            "line 1, column 1: \"l.5\" is not a number",
        ),
        (
            Purpose::Raster,
            edited(MATRIX, "40", "#DIV/0!"),
            "line 2, column 1: \"#DIV/0!\" is not a number",
        ),
        (Purpose::Raster, edited(MATRIX, "1.5", "####"), "line 1, column 1"),
        (Purpose::Raster, edited(MATRIX, "40", "\"1,200.5\""), "without thousands separators"),
        (Purpose::Raster, edited(MATRIX, ",7", ""), "line 2: has 3 values, but line 1 has 4"),
        (
            Purpose::Raster,
            b"1,234\t2\n5,678\t3\n".into(),
            "line 1: 1,234 may have a decimal comma or a thousands separator",
        ),
        (Purpose::Raster, b"1.234;2,5\n".into(), "thousands separators"),
        (Purpose::Raster, b"1,2,3\n4,5,6\n7,1,9\n9,9,9\n".into(), "give the shape 3 4"),
        (Purpose::Raster, edited(POINTS, "13,23", "11,23"), "line 9: repeats the point of line 8"),
        (Purpose::Raster, edited(ESRI, "nrows 2", "nrows 2000000000"), "limit of 4194304"),
        (
            Purpose::Raster,
            edited(ECLIPSE, "2*3", "99999999999*3"),
            "line 5: PERMX has more than the 8 values",
        ),
        (Purpose::Raster, edited(ECLIPSE, "2*3", "2*"), "PERMX, row 1, column 3: has no value"),
        (Purpose::Raster, edited(ECLIPSE, "DIMENS", "GRID"), "shape: is needed"),
        (Purpose::Raster, npy("<f8", "False", "99999, 99999", [].into_iter()), "limit of 4194304"),
        (
            Purpose::Raster,
            npy("<f4", "False", "1, 2", [1.0, -2.0_f32].into_iter().flat_map(f32::to_le_bytes)),
            "entry [0, 1]: -2 is not positive",
        ),
        (Purpose::Boreholes, edited(HOLES, "k", "log k"), "seems to hold logarithms"),
        (Purpose::Boreholes, edited(HOLES, "k", "K (log10 mD)"), "seems to hold logarithms"),
        (Purpose::Boreholes, edited(HOLES, "x,y", "lat,lon"), "give projected coordinates"),
        (Purpose::Mesh, edited(GMSH_2, "10 50 20", "10 51 20"), "line 22: element 3 uses node 51"),
        (Purpose::Mesh, edited(GMSH_2, "10 50 20", "10 30 20"), "element 3 has no area"),
        (Purpose::Mesh, edited(GMSH_2, "10 50 60", "10 20 60"), "element 3 and element 4 overlap"),
        (Purpose::Mesh, edited(GMSH_2, "8 3 2", "8 4 2"), "element 8 has type 4"),
        (Purpose::Mesh, edited(GMSH_2, "40 1 1 0", "40 1 1 3"), "node 40 has another z"),
        (
            Purpose::Mesh,
            edited(GMSH_4, "1 6 10", "1 6000000000 10"),
            "line 16: a count of 6000000000 is beyond the limit",
        ),
        (Purpose::Mesh, edited(GMSH_4, "4.1", "4"), "line 2: this version"),
    ] {
        assert_refused(file, purpose, &plain(), words);
    }
}

#[test]
fn a_column_with_an_unfamiliar_name_is_pointed_out() {
    let notes = |file: &str, purpose| {
        put(&rain(), file.as_bytes(), purpose, &plain()).unwrap().account.doubts.concat()
    };
    assert!(
        notes(&HOLES.replace('k', "Head (m)"), Purpose::Boreholes)
            .contains("Column 3 (\"Head (m)\")")
    );
    assert!(
        notes(&POINTS.replace("value", "depth"), Purpose::Raster).contains("Column 3 (\"depth\")")
    );
    assert!(!notes(HOLES, Purpose::Boreholes).contains("Column"));
}

#[test]
fn a_larger_copy_of_the_domain_keeps_its_answer() {
    for top in [json!({"head": 1}), json!({"inflow": 1})] {
        let scenario = json!({
            "permeability": {"kind": "constant", "value": 1},
            "flow": {"boundary": {"top": top, "bottom": {"head": 0}}},
            "transport": {"end_time": 0.9},
        });
        let small = Scenario::from_value(&scenario).unwrap();
        let tenfold = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\n1\n";
        let large = put(&small, tenfold, Purpose::Raster, &plain()).unwrap().scenario;
        let [before, after] =
            [small, large].map(|scenario| crate::solve(&scenario, 4, 0).unwrap().quantity);
        assert_close(after, before, 1e-6);
    }
}

#[test]
fn a_scenario_follows_a_placed_raster_and_says_so() {
    let Imported { scenario, account, .. } =
        put(&rain(), ESRI.as_bytes(), Purpose::Trend, &plain()).unwrap();
    let json = scenario.to_value();
    assert_eq!(
        json["domain"],
        json!({"kind": "rectangle", "size": [8.0, 4.0], "cells": [2, 1], "origin": [10.0, 20.0]})
    );
    assert_eq!(
        (&json["transport"]["initial"]["x"], &json["permeability"]["covariance"]["length"][0]),
        (&json!([12.5, 15.5]), &json!(0.6))
    );
    assert!(
        account.changes[0].contains("level 1 matches") && account.changes[1].contains("scaled")
    );

    // Without its random part, the trend is the raster.
    let mut calm = json.clone();
    calm["permeability"]["log_variance"] = 0.into();
    let raster = put(&rain(), ESRI.as_bytes(), Purpose::Raster, &plain()).unwrap().scenario;
    let quantities = [Scenario::from_value(&calm).unwrap(), raster]
        .map(|scenario| crate::solve(&scenario, 3, 0).unwrap().quantity);
    assert_all_close(&quantities[..1], &quantities[1..], 1e-12);
}

#[test]
fn a_row_order_that_the_file_overrules_is_noted() {
    let options = ImportOptions { bottom_first: true, ..plain() };
    for (text, is_placed) in [(MATRIX, false), (POINTS, true), (ESRI, true)] {
        let (raster, account) = read(text.as_bytes(), Purpose::Raster, &options).unwrap();
        assert_eq!(raster["values"][0], json!(VALUES[usize::from(!is_placed)]));
        assert_eq!(account.contains("bottom first"), is_placed);
    }
}
