use super::*;

const ROWS: [&[f64]; 2] = [&[5.0, 0.0, 7.0], &[8.0, 9.0, 10.0]];
pub const GSLIB: &str =
    "K\n2 3 2 1 11 21 0.5 2 2 1\nfacies\nPERMX\n1 8\n1 9\n1 10\n2 5\n2 -999\n2 7\n";

fn holes(file: impl AsRef<[u8]>) -> (Value, String) {
    read(file.as_ref(), Purpose::Boreholes, &plain()).unwrap()
}

#[test]
fn northing_may_come_first_in_either_language_and_any_encoding() {
    for header in [
        "N;E;K",
        "UTM_N;UTM_E;Kf",
        "Y_coord;Xcoord;hydraulic conductivity",
        "Hochwert;Rechtswert;Durchlässigkeit",
        "X (Hochwert);Y (Rechtswert);kf-Wert [m/s]",
        "UTM32N_Y;UTM32N_X;Wert",
        "Nordwert;Ostwert;Permeabilität",
        "z;x;k",
    ] {
        let text = format!("{header};Porosity\r\n100;700,5;5;0,2\r\n");
        let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
        for file in [text.clone().into_bytes(), utf16(&text), latin] {
            assert_eq!(holes(file).0, json!([[700.5, 100.0, 5.0]]), "{header}");
        }
    }
    assert_eq!(holes("north (m) east [m] k (m / s)\n100 700 5\n").0, json!([[700.0, 100.0, 5.0]]));
    assert_eq!(
        holes("well,x,y,k\nA,700,100,5\nMittelwert:,700,100,9\n").0,
        json!([[700.0, 100.0, 5.0]])
    );
    let swapped = ImportOptions { northing_first: true, ..plain() };
    assert_eq!(part(b"100,700,5", Purpose::Boreholes, &swapped), Ok(json!([[700.0, 100.0, 5.0]])));
}

#[test]
fn a_bad_cell_in_the_first_row_is_never_taken_for_a_heading() {
    for bad in ["#REF!", "l00", "x", "1.2.3", "<5", "1 2 m", "#WERT!"] {
        for (header, name) in
            [("", ""), ("x,y,k\n", ""), ("", "B1,"), ("Survey\nname,x,y,k\n", "B1,")]
        {
            for column in 0..3 {
                let mut first = ["0.1", "0.2", "3"];
                first[column] = bad;
                let file = format!(
                    "{header}{name}{}\n{name}0.4,0.5,6\n{name}0.7,0.8,9\n",
                    first.join(",")
                );
                let place = format!("line {}, column ", 1 + header.lines().count());
                assert_refused(&file, Purpose::Boreholes, &plain(), &place);
                if name.is_empty() && header.is_empty() {
                    assert_refused(&file, Purpose::Raster, &plain(), &place);
                }
            }
        }
    }
}

#[test]
fn commas_and_points_that_could_mean_two_things_are_refused_or_pointed_out() {
    assert_refused(
        "x,y,k\n0,5,0,5,2\n",
        Purpose::Boreholes,
        &plain(),
        "line 2: has 5 values, but line 1 has 3",
    );
    assert_refused("x;y;k\n3.512.000;5.400.000;2\n", Purpose::Boreholes, &plain(), "thousands");
    assert!(holes("x;y;k\n512.000;1.400;2\n").1.contains("not as a thousands separator"));
    assert!(holes("x,y,k\n8.41,50.2,2\n8.43,50.1,3\n").1.contains("look like degrees"));
}

#[test]
fn no_data_and_labels_are_told_apart() {
    for (file, words) in [
        ("5,,7\n8,9,10\n", "1 pixel with no data"),
        ("5 NaN 7\n8 9 10\n", ""),
        ("5\t-9999\t7\n8\t9\t10\n", ""),
        ("0,1,2\n5,0,7\n8,9,10\n", "taken as a header"),
        (",1,2,3\n1,5,0,7\n2,8,9,10\n", "count the columns and rows"),
        ("y/x;11;13;15\n21;8;9;10\n23;5;-;7\n", "x from 10 to 16 and y from 20 to 24"),
        ("x y k\n11 21 8\n13 21 9\n15 21 10\n11 23 5\n15 23 7\n", "x from 10 to 16"),
        ("3 2 1\n1\nk\n8\n9\n10\n5\n0\n7\n", "GSLIB"),
        (GSLIB, "x from 10 to 16 and y from 20 to 24"),
        ("grid (3x2x1)\n1\nk\n8\n9\n10\n5\n-1e21\n7\n", "line 1 (the title)"),
    ] {
        assert_raster(file, &plain(), &ROWS, words);
    }
    assert_raster("1,2,\n3,4,\n", &shaped(3, 2), &[&[1.0, 2.0, 0.0], &[3.0, 4.0, 0.0]], "");
    assert_raster(
        "K, with a factor of 0.1\n1 2\n",
        &plain(),
        &[&[1.0, 2.0]],
        "which was not applied",
    );
    assert_raster("NA,NA\n1,2\n", &plain(), &[&[0.0, 0.0], &[1.0, 2.0]], "");
    assert_raster("1,9999\n1,2\n", &plain(), &[&[1.0, 9999.0], &[1.0, 2.0]], "If it marks no data");
    assert_raster(
        "0.0001 0.0000\n0.0002 0.0001\n",
        &plain(),
        &[&[1e-4, 0.0], &[2e-4, 1e-4]],
        "more digits",
    );
    let deep = "x,y,z,k\n0,0,5,1\n1,0,5,1\n0,1,5,1\n0,0,9,2\n1,0,9,3\n0,1,9,4\n";
    assert_raster(deep, &layer(2), &[&[4.0, 0.0], &[2.0, 3.0]], "the rows with 9 in column 3");
}

#[test]
fn holes_in_other_coordinates_move_a_preset_but_not_a_site() {
    let file = b"500100,5600900,2\n500900,5600100,3\n";
    let moved = put(&rain(), file, Purpose::Boreholes, &plain()).unwrap().scenario;
    assert_eq!(moved.to_value()["domain"]["origin"], json!([500_080.0, 5_600_080.0]));
    let error = put(&moved, b"5600900,500100,2\n", Purpose::Boreholes, &plain()).unwrap_err();
    assert!(error.to_string().contains("With x and y swapped"), "{error}");
    let far = put(&moved, b"500100,5600900,2\n0,0,1\n", Purpose::Boreholes, &plain()).unwrap();
    let [warning] = &crate::solve(&far.scenario, 2, 0).unwrap().warnings[..] else { panic!() };
    assert!(warning.starts_with("permeability.boreholes[1] has no effect"), "{warning}");
}

#[test]
fn the_right_column_is_found_and_rivals_and_units_are_pointed_out() {
    for (file, words) in [
        ("x,y,Conductivity (µS/cm),K (mg/L),Ksat\n7,1,500,3,2\n", "column 5"),
        ("POINT_Y;POINT_X;Leitfähigkeit;kf\n1;7;500;2\n", "and not 3 (\"Leitfähigkeit\")"),
        ("x,y,K_min,K_mean\n7,1,2,3\n", "and not 4 (\"K_mean\")"),
        ("x,y,K (1e-5 m/s)\n7,1,2\n", "The factor in the name of column 3"),
        ("x,y,K\nm,m,10^-5 m/s\n7,1,2\n", "The factor in the name of column 3"),
        ("x,y,K,Unit\n7,1,2,m/s\n7,1,2,m/d\n", "changes on line 3"),
        ("id,x,y,k\n#1,3,4,5\nB2,7,1,2\n", "Line 2 looks like data"),
        ("x,y,soil,\"K\n(m/s)\"\n7,1,\"sand,\n\nwet\",2\n3,4,clay,\n", "line 6 (no value"),
        ("x,y,pipe,k\n7,1,4\",2\n7,1,6\",2\n", "averaged"),
        ("\"y\" \"x\" \"k\"\n\"1\" 1 7 2\n", "x from column 3"),
    ] {
        let (found, account) = holes(file);
        assert!(found == json!([[7.0, 1.0, 2.0]]) && account.contains(words), "{file}: {account}");
    }
    assert!(!holes("x,y,Durchlässigkeit (kf-Wert)\n7,1,2\n").1.contains("Check"));
}

#[test]
fn rows_that_sum_up_are_told_from_wells_with_such_names() {
    let (found, account) = holes(
        "Name;x;y;k\nSD-12;1;1;1\nMax Farm;2;1;2\nB3;3;1;3\nMittelwert aller Brunnen;2;1;2\n\
         Std.-Abweichung;1;0;1\n",
    );
    assert_eq!(found, json!([[1.0, 1.0, 1.0], [2.0, 1.0, 2.0], [3.0, 1.0, 3.0]]));
    assert!(account.contains("left out: line 5") && account.contains("kept as holes: line 3"));
    let (found, account) = holes("k,x,y,note\n1e0,1,1,mean\n2,2,1,W2\n1.5,3,1,Average\n");
    assert_eq!(found, json!([[1.0, 1.0, 1.0], [2.0, 1.0, 2.0]]));
    assert!(account.contains("left out: line 4") && account.contains("kept as holes: line 2"));
}

#[test]
fn a_title_is_only_a_title() {
    for title in ["2024", "7 7 7", "site 12 (5x5x1)"] {
        let file = format!("{title}\n1\nk\n8\n9\n10\n5\n0\n7\n");
        assert_raster(&file, &shaped(3, 2), &ROWS, "GSLIB");
        assert_refused(&file, Purpose::Raster, &plain(), "shape: is needed");
    }
}
