//! Whole MODFLOW 6 models.

use super::*;
use std::collections::BTreeMap;
use std::io::Write;

pub type Folder = BTreeMap<String, Vec<u8>>;

/// Two rows of three cells of 100 × 50, with one that is not active.
const SMALL: [(&str, &str); 8] = [
    ("mfsim.nam", "BEGIN TIMING\nTDIS6 t\nEND TIMING\nBEGIN MODELS\nGWF6 m.nam m\nEND MODELS"),
    ("t", "begin options\ntime_units days\nend options\nbegin dimensions\nnper 1\nend dimensions"),
    ("m.nam", "BEGIN PACKAGES\nDIS6 d\nNPF6 n\nCHD6 c\nRIV6 r brook\nWEL6 w\nEND PACKAGES"),
    (
        "d",
        "BEGIN OPTIONS\nXORIGIN 7000\nEND OPTIONS\nBEGIN DIMENSIONS\nNLAY 1\nNROW 2\nNCOL 3\n\
         END DIMENSIONS\nBEGIN GRIDDATA\nDELR\nINTERNAL\n100 100 100\nDELC\nCONSTANT 50\nTOP\n\
         CONSTANT 9\nBOTM LAYERED\nINTERNAL FACTOR -2\n1 2 3 # north\n3*0.5\nIDOMAIN\nINTERNAL\n\
         1 1 0\n1 1 1\nEND GRIDDATA",
    ),
    ("n", "BEGIN GRIDDATA\nICELLTYPE\nCONSTANT 1\nK\nINTERNAL\n1 2 0 4 5 6\nEND GRIDDATA"),
    ("c", "BEGIN PERIOD 1\n1 2 3 5.0\nEND PERIOD"),
    ("r", "BEGIN OPTIONS\nEND OPTIONS\nBEGIN PERIOD 1\n1 1 1 7 500 6.5\n1 2 3 7 9 6\nEND PERIOD"),
    ("w", "BEGIN PERIOD 1\n1 2 2 -3\nEND PERIOD"),
];

/// Each edit replaces a text in a file, or with an empty one adds to it.
pub fn small(edits: &[(&str, &str, &str)]) -> Folder {
    let mut files = BTreeMap::from(SMALL.map(|(name, text)| (name, text.to_owned())));
    for &(name, old, new) in edits {
        let text = files.entry(name).or_default();
        assert!(text.contains(old), "{name} has no {old}");
        *text = if old.is_empty() { format!("{text}\n{new}") } else { text.replacen(old, new, 1) };
    }
    files.into_iter().map(|(name, text)| (name.into(), text.into())).collect()
}

pub fn import_folder(
    files: &Folder,
    purpose: Option<Purpose>,
    period: Option<usize>,
) -> Result<Imported> {
    let load = |name: &str| files.get(name).cloned().ok_or(Error::input("no such file"));
    let options = ImportOptions { beside: files.keys().cloned().collect(), period, ..plain() };
    import(&Scenario::preset("flow-cell")?, &files["mfsim.nam"], &load, purpose, &options)
}

fn json_of(files: &Folder) -> Value {
    import_folder(files, None, None).unwrap().scenario.to_value()
}

pub fn zipped(files: &Folder) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(format!("site/{name}"), zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn valley() -> Folder {
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs/valley"));
    let file = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
    };
    entries.unwrap().flatten().map(file).collect()
}

#[test]
fn the_valley_has_modflows_limit_and_the_account_has_every_file() {
    let mut files = valley();
    files.insert("notes/readme.txt".into(), b"a valley".into());
    let Imported { scenario, account, .. } = import_folder(&files, None, None).unwrap();
    let told = account.lines().join("\n");
    assert!(files.keys().all(|name| told.contains(name)), "{told}");

    let known: Value =
        serde_json::from_str(include_str!("../../../../tests/inputs/valley-heads.json")).unwrap();
    let limit = |by: &Value| 1.5 * by[2].as_f64().unwrap() - 0.5 * by[1].as_f64().unwrap();
    let (heads, mut json) = (known["heads"].as_array().unwrap(), scenario.to_value());
    json["outputs"]["quantities"] =
        heads.iter().map(|of| json!({"kind": "head", "at": of["at"]})).collect();
    json["estimator"] = json!({"method": "mc", "level": 3, "samples": 1});
    let result = crate::run(&Scenario::from_value(&json).unwrap()).unwrap();
    for (ours, theirs) in result.report.quantities[1..].iter().zip(heads) {
        assert!((ours.estimate - limit(&theirs["by_grid"])).abs() < 0.003, "{theirs}");
    }
    for (row, package) in result.budget.iter().zip(["CHD", "RIV", "DRN", "GHB", "WEL", "RCHA"]) {
        assert_close(row.inflow - row.outflow, limit(&known["net_inflow"][package]), 0.003);
    }
    let unpacked = import(
        &Scenario::preset("flow-cell").unwrap(),
        &zipped(&files),
        &|_| unreachable!(),
        None,
        &plain(),
    );
    let unpacked = unpacked.unwrap();
    assert_eq!((unpacked.scenario, unpacked.account.lines()), (scenario, account.lines()));
}

#[test]
fn cells_keep_their_places_and_stresses_their_areas() {
    let json = json_of(&small(&[]));
    assert_eq!(json["domain"]["active"], json!(["110", "111"]));
    assert_eq!(
        json["flow"]["aquifer"]["bottom"]["values"],
        json!([[-2.0, -4.0, null], [-1.0, -1.0, -1.0]])
    );
    let brook = json!({
        "name": "brook", "x": [7000.0, 7100.0], "y": [50.0, 100.0],
        "head": 7.0, "conductance": 0.1, "floor": 6.5
    });
    // MODFLOW ignores the river's second cell, whose head is fixed.
    assert_eq!(json["flow"]["exchanges"].as_array().unwrap()[1..], [brook]);
    assert_eq!(
        json["flow"]["wells"],
        json!([{"at": [7150.0, 25.0], "rate": -3.0, "size": [100.0, 50.0]}])
    );
    assert_eq!(json["units"]["time"], "d");
    let trend = import_folder(&small(&[]), Some(Purpose::Trend), None).unwrap().scenario.to_value();
    assert_eq!(trend["permeability"]["trend"]["values"], json["permeability"]["values"]);
}

#[test]
fn each_way_to_write_a_model_gives_the_same_scenario() {
    let external = ("n", "INTERNAL\n1 2 0 4 5 6", "OPEN/CLOSE 'Data\\my k.txt' FACTOR 2");
    let multiplied = "AUXILIARY salt times\nAUXMULTNAME times\nEND OPTIONS";
    let mut binary = small(&[
        ("w", "1 2 2 -3", "OPEN/CLOSE w.bin (BINARY)"),
        ("n", external.1, "OPEN/CLOSE k.bin (BINARY)"),
    ]);
    let doubles = |values: &[f64]| Vec::from_iter(values.iter().flat_map(|of| of.to_le_bytes()));
    let cell = [1_i32, 2, 2].map(i32::to_le_bytes).concat();
    binary.insert("w.bin".into(), [cell, doubles(&[-3.0])].concat());
    binary.insert("k.bin".into(), [vec![0; 52], doubles(&[1.0, 2.0, 0.0, 4.0, 5.0, 6.0])].concat());
    for files in [
        small(&[external, ("data/my k.txt", "", "0.5 1.0D0 0\r\n2,2.5,3")]),
        small(&[("w", "1 2 2 -3", "OPEN/CLOSE ./wells"), ("wells", "", "! a pump\n1,2,2,-3")]),
        small(&[
            ("r", "END OPTIONS", multiplied),
            ("r", "500 6.5", "125 6.5 1 4"),
            ("r", "9 6", "9 6 0 1"),
        ]),
        small(&[("w", "", "BEGIN PERIOD 2\n1 2 2 -8\nEND PERIOD"), ("t", "nper 1", "nper 2")]),
        binary,
    ] {
        assert_eq!(json_of(&files), json_of(&small(&[])));
    }
}

#[test]
fn a_later_period_keeps_what_it_does_not_replace() {
    let storage = "BEGIN PERIOD 2\nSTEADY-STATE\nEND PERIOD";
    let files = small(&[
        ("t", "nper 1", "nper 3"),
        ("m.nam", "WEL6", "STO6 s\nWEL6"),
        ("s", "", storage),
        ("w", "", "BEGIN PERIOD 3\nEND PERIOD"),
    ]);
    let wells = |period| Ok(import_folder(&files, None, period)?.scenario.problem.flow.wells.len());
    assert_eq!([Some(2), Some(3)].map(wells), [Ok(1), Ok(0)]);
    for refused in [None, Some(1)].map(wells) {
        let error: Error = refused.unwrap_err();
        assert!(
            error
                .to_string()
                .contains("TRANSIENT and cannot be read: 1. Choose a steady one: 2, 3")
        );
    }
}

#[test]
fn a_turned_grid_with_a_barrier_has_the_flow_of_a_straight_one() {
    let barrier = [
        ("m.nam", "WEL6", "HFB6 h\nWEL6"),
        ("h", "", "BEGIN PERIOD 1\n1 1 1 1 1 2 0.002\n1 2 2 1 2 1 0.002\nEND PERIOD"),
        ("n", "END", "K22\nINTERNAL FACTOR 0.3\n1 2 0 4 5 6\nEND"),
    ];
    let discharge = |edits: &[(&str, &str, &str)]| {
        let scenario = import_folder(&small(edits), None, None).unwrap().scenario;
        crate::solve(&scenario, 3, 0).unwrap().discharge["brook"]
    };
    let turned = [&barrier[..], &[("d", "XORIGIN", "ANGROT 131\nYORIGIN 5e6\nXORIGIN")]].concat();
    assert_close(discharge(&turned), discharge(&barrier), 1e-3);
    // The barrier alone would pass 0.002·100·8.6·2 = 3.4, of which the well takes 3.
    assert!((-3.6..-2.8).contains(&discharge(&barrier)) && discharge(&[]) < -10.0);
}

#[test]
fn what_would_change_the_flow_is_refused_by_name() {
    for (edit, expected) in [
        (("d", "NLAY 1", "NLAY 3"), "d: the model has 3 layers (NLAY)"),
        (("d", "NROW 2", "NROW 2000000"), "beyond the limit of 1000000"),
        (("m.nam", "DIS6", "DISV6"), "DISV6 (line 2)"),
        (("m.nam", "WEL6", "EVT6 e\nSFR6"), "EVT6 (line 6), SFR6 (line 7)"),
        (("mfsim.nam", "END MODELS", "GWT6 salt.nam s\nEND MODELS"), "line 6: GWT6 salt.nam"),
        (("r", "END OPTIONS", "TS6 FILEIN stage.ts\nEND OPTIONS"), "r: line 2: the option TS6"),
        (("r", "END OPTIONS", "MOVER\nEND OPTIONS"), "the option MOVER"),
        (("n", "END", "ANGLE2\nCONSTANT 5\nEND"), "ANGLE2 dips K"),
        (("n", "5 6", "5"), "n: K: the array ends after 5 of its 6 values"),
        (("n", "5 6", "5 6 7"), "n: K: line 6: the array has more"),
        (("n", "4 5", "0 5"), "K must be positive, and is not in row 2, column 1"),
        (
            ("d", "CONSTANT 9", "CONSTANT -3"),
            "TOP must be above BOTM, and is not in row 1, column 1",
        ),
        (("w", "1 2 2", "1 1 3"), "w: line 2: row 1, column 3 is not active"),
        (("w", "1 2 2", "2 2 2"), "layer 2, row 2, column 2 is not in the grid"),
        (("w", "-3", "summer"), "w: line 2: \"summer\" is not a number"),
        (("w", "\nEND PERIOD", ""), "has no END PERIOD; the file may be cut short"),
        (("r", "500 6.5", "500 7.5"), "the river's bottom is above its stage"),
        (("m.nam", "WEL6 w", "WEL6 gone"), "gone: no such file"),
    ] {
        let error = import_folder(&small(&[edit]), None, None).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn saved_heads_are_held_against_ours() {
    let control = "BEGIN OPTIONS\nHEAD FILEOUT m.hds\nEND OPTIONS";
    let level = [("r", "1 1 1 7", "1 1 1 5"), ("r", "6.5", "4"), ("w", "-3", "0")];
    let mut files =
        small(&[&level[..], &[("m.nam", "WEL6", "OC6 o\nWEL6"), ("o", "", control)]].concat());
    let whole = |numbers: &[i32]| Vec::from_iter(numbers.iter().flat_map(|of| of.to_le_bytes()));
    let heads = [5.0, 5.0, 1e30, 5.5, -1e30, 5.0_f64].map(f64::to_le_bytes).concat();
    files.insert("m.hds".into(), [whole(&[1, 1]), vec![0; 32], whole(&[3, 2, 1]), heads].concat());
    let told = import_folder(&files, None, None).unwrap().account.lines().join("\n");
    let expected = "in m.hds by 0.25 (root mean square), and at most by 0.5 in row 2, column 1";
    assert!(told.contains(expected) && told.contains("Dry cells in m.hds: 1"), "{told}");
    // Our heads are level, so no grid would have an error.
    assert!(told.contains("Check: On level 3") && !told.contains("its own grid"), "{told}");
}

#[test]
fn a_well_keeps_its_name_and_feet_are_held_against_the_coordinate_system() {
    let files = small(&[
        ("w", "BEGIN PERIOD", "BEGIN OPTIONS\nBOUNDNAMES\nEND OPTIONS\nBEGIN PERIOD"),
        ("w", "-3", "-3 'old mill'"),
        ("d", "XORIGIN", "LENGTH_UNITS FEET\nCRS EPSG:25832\nXORIGIN"),
    ]);
    let Imported { scenario, account, .. } = import_folder(&files, None, None).unwrap();
    assert_eq!(scenario.problem.flow.wells[0].name, "old mill");
    assert!(account.doubts.concat().contains("only if EPSG:25832 has that unit too"));
}

#[test]
fn a_raster_becomes_an_aquifers_bottom_or_its_recharge() {
    let site = import_folder(&small(&[]), None, None).unwrap().scenario;
    let with = |purpose, text: &str| put(&site, text.as_bytes(), purpose, &plain());
    let bottom = with(Purpose::Bottom, "1,-2,-9999\n3,0,0.5\n").unwrap().scenario.to_value();
    assert_eq!(
        bottom["flow"]["aquifer"]["bottom"]["values"],
        json!([[1.0, -2.0, null], [3.0, 0.0, 0.5]])
    );
    let points = "x,y,z\n7000,0,-1\n7900,0,0\n7000,900,-3\n7900,900,-4\n";
    let bottom = with(Purpose::Bottom, points).unwrap().scenario.to_value();
    assert_eq!(bottom["flow"]["aquifer"]["bottom"]["values"], json!([[-3.0, -4.0], [-1.0, 0.0]]));
    let deck = with(Purpose::Porosity, "DIMENS\n2 1 1 /\nPERMX\n0.1 0.2 /\n").unwrap_err();
    assert!(deck.to_string().contains("only give a permeability"), "{deck}");
    let rain = with(Purpose::Recharge, "0.002,0\n0.001,0.001\n").unwrap().scenario;
    assert_close(crate::solve(&rain, 1, 0).unwrap().budget[3].inflow, 30.0, 1e-12);
    assert!(
        with(Purpose::Bottom, "1,2,0\n3,40,1\n")
            .unwrap_err()
            .to_string()
            .contains("above the bottom")
    );
}
