use super::*;

const ROWS: [&[f64]; 2] = [&[1.0, 2.0, 3.0], &[4.0, 0.0, 6.0]];
pub const ARRAYS: [&str; 9] = [
    "INTERNAL FACTOR 0.5 IPRN 0\n2 4 6\n8 0 12\n",
    "# K\nk\n  internal iprn 3 factor 5D-1\n2,4,6\n8,-999,12\n",
    "INTERNAL 0.5 (FREE) -1 HK\n2 4\n6\n8 1*0\n12\n",
    "INTERNAL 0 (10E12.4) -1\n1 2 3\n4 0 6\n",
    // The numbers touch, and the format supplies a decimal.
    "        11      0.01(6F4.1)                     -1\n100020003000\n400.    600.\n",
    "11 10.0 (1P10F5.0) 0\n   1.   2.   3.\n   4.   0.   6.\n",
    "INTERNAL\n1 2 3\n4 1e30 6\n",
    "BEGIN GRIDDATA\nK\nINTERNAL FACTOR 2\n.5 1 1.5\n2 0 3\nK33\nCONSTANT 1\nEND GRIDDATA\n",
    "53 -1E30 0\n0\n0\n1.0\n0\n0\nINTERNAL 1 (FREE) 0\n1 2 3\n4 0 6\n         0       0.1\n",
];

#[test]
fn an_array_reads_the_same_under_every_control_record() {
    for file in ARRAYS {
        assert_raster(file, &plain(), &ROWS, "MODFLOW");
        assert_raster(file, &shaped(3, 2), &ROWS, "3 × 2 pixels");
    }
    assert_raster("CONSTANT 2.5\n", &shaped(2, 1), &[&[2.5, 2.5]], "");
    assert_raster("1 2\n3\n4 0\n6\n", &plain(), &ROWS, "");
    assert_raster(
        "9 9 9 9\n9 9 1 2\n3 4 0 6\n",
        &ImportOptions { layer: Some(2), ..shaped(3, 2) },
        &ROWS,
        "",
    );
}

#[test]
fn a_package_gives_its_anisotropy_or_says_why_not() {
    for name in ["layers.lpf", "layers.npf"] {
        let options = ImportOptions { layer: Some(2), ..shaped(4, 2) };
        let scenario =
            put(&rain(), &saved(name).unwrap(), Purpose::Trend, &options).unwrap().scenario;
        assert_eq!(scenario.problem.permeability.tensor().0, [[1.0, 0.0], [0.0, 0.5]]);
    }
    let uneven = ARRAYS[7].replace("K33", "K22");
    assert_raster(&uneven, &plain(), &ROWS, "K22 was not used: it is from 0.167 to 1 times");
    assert_raster(ARRAYS[7], &plain(), &ROWS, "Not used: K33 (line 6)");
}

#[test]
fn what_cannot_be_read_is_named() {
    let wrapped =
        format!("INTERNAL 1 (10F4.0) 0\n{}", format!("{}\n", "  1.".repeat(10)).repeat(2));
    for (file, words) in [
        (&wrapped[..], "shape: is needed for these 20 values"),
        ("OPEN/CLOSE k.bin FACTOR 1 (BINARY)\n", "line 1: a binary array"),
        ("OPEN/CLOSE gone.txt\n", "line 1 needs \"gone.txt\""),
        ("EXTERNAL 50 1.0 (FREE) 0\n", "unit number"),
        ("INTERNAL FACTOR x\n1 2\n3 4\n", "line 1: the factor \"x\" is not a number"),
        ("INTERNAL\n1,5 2,5\n3,5 4,5\n", "line 2: MODFLOW's numbers have decimal points"),
        ("INTERNAL\n99999999999*1\n", "line 2: the array has more than the limit"),
        ("53 -1E30 2\n0\n0\n1.0\n0\n0\nHK_1 HK 1e-4 1\n1 NONE ALL\n", "NPLPF is not 0"),
        (&ARRAYS[7].replace("END GRIDDATA", ""), "END GRIDDATA is missing"),
        (&ARRAYS[7].replace("K\n", "SS\n"), "has no K"),
    ] {
        assert_refused(file, Purpose::Raster, &plain(), words);
    }
}
