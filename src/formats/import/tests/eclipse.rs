use super::*;

pub const BEDS: &str = "DIMENS\n2 1 3 /\nDX\n10 30 /\nDZV\n0.5 1.25 0.25 /\nPERMX\n2*8 2*1 2*4 /\n\
                        COPY\nPERMX PERMZ /\n/\nMULTIPLY\nPERMZ 0.1 /\n/\nTOPS\n2*900 /\n";

/// The values are those of OPM 2026.04; see tests/inputs/outside.py.
#[test]
fn edits_give_what_opms_parser_gives() {
    let deck = saved("edits.grdecl").unwrap();
    assert_raster(
        &deck,
        &layer(1),
        &[&[5.0, 6.0, 10.0, 10.5], &[1.0, 2.0, 3.0, 104.0]],
        "a size of 40 × 10",
    );
    assert_raster(
        &deck,
        &layer(2),
        &[&[0.0, 14.0, 7.5, 11.5], &[7.0, 3.0, 11.0, 110.0]],
        "TOPS (line 14)",
    );
}

#[test]
fn uneven_beds_conduct_as_theory_says_along_and_across() {
    let discharge = |deck: &str, from: &str, to: &str| {
        let scenario = json!({
            "version": 1,
            "flow": {"boundary": {from: {"head": 1}, to: {"head": 0}}, "tolerance": 1e-12},
            "quantity": {"kind": "discharge", "boundary": to},
        });
        let imported = put(
            &Scenario::from_value(&scenario).unwrap(),
            deck.as_bytes(),
            Purpose::Raster,
            &plain(),
        );
        crate::solve(&imported.unwrap().scenario, 2, 0).unwrap().quantity
    };
    // The second thickness has no common measure with the others.
    for (middle, tolerance) in [(1.25, 1e-9), (std::f64::consts::SQRT_2, 1e-4)] {
        let deck = BEDS.replace("1.25", &middle.to_string());
        assert_close(discharge(&deck, "left", "right"), (4.0 + middle + 1.0) / 40.0, tolerance);
        assert_close(
            discharge(&deck, "top", "bottom"),
            4.0 / (0.0625 + middle + 0.0625),
            tolerance,
        );
    }
}

#[test]
fn what_cannot_be_applied_is_refused_by_name() {
    for (more, words) in [
        ("MULTZ\n1 1 0 0 1 1 /", "MULTZ cannot be applied"),
        ("EQUALS\nMULTX 0.1 /\n/", "MULTX cannot be applied"),
        ("MULTFLT\n'F1' 0 /\n/", "line 17: MULTFLT cannot be applied"),
        ("OPERATE\nPERMX 6* MULTA PORO 2 1 /\n/", "line 18: OPERATE on PERMX cannot be applied"),
        ("MULTIREG\nPERMX 2 1 M /\n/", "MULTIREG on PERMX cannot"),
        ("MULTIPLY\nTRANX 2 /\n/", "MULTIPLY on TRANX cannot"),
        ("COPY\nSWAT PERMX /\n/", "COPY needs SWAT"),
        ("BOX\n1 3 1 1 1 1 /", "BOX has a box that is not within the grid of 2 × 1 × 3"),
        ("BOX\n1 1 1 1 1 2 /\nPERMX\n1 /", "PERMX has 1 values, but its grid or box has 2"),
        ("PERMX\n6*1 /\n2 /", "line 19: PERMX has ended, but data follow"),
        ("EQUALS\nPERMX 1 /", "EQUALS does not end with a slash"),
        ("DX\n1 2 3 4 5 6 /", "DX cannot be applied"),
        ("DZV\n1e-6 1 1 /", "DZ is too uneven"),
        ("INCLUDE\n'gone.inc' /", "INCLUDE: line 17 needs \"gone.inc\""),
    ] {
        assert_refused(format!("{BEDS}{more}\n"), Purpose::Raster, &plain(), words);
    }
    assert_refused(
        BEDS.replace("2 1 3", "9999 9999 9999"),
        Purpose::Raster,
        &layer(1),
        "beyond the limit",
    );
    let itself = |_: &str| Ok(b"INCLUDE\na /\nINCLUDE\na /\n".to_vec());
    let error = import(&rain(), &itself("").unwrap(), &itself, Some(Purpose::Raster), &plain())
        .unwrap_err();
    assert!(error.to_string().contains("may include itself"), "{error}");
}

#[test]
fn what_is_skipped_or_idle_changes_nothing_and_is_listed() {
    let deck = "PERMX\n1 2 /\nSKIP\nPERMX\n3 4 /\nENDSKIP\nEQUALS\nFIPNUM 2 /\n/\nNTG\n2*0.5 /\n\
                END\nPERMX\n5 6 /\n";
    for words in ["SKIP (line 3)", "FIPNUM in EQUALS (line 7)", "NTG", "END (line 12)"] {
        assert_raster(deck, &shaped(2, 1), &[&[1.0, 2.0]], words);
    }
}

#[test]
fn a_local_grid_leaves_the_global_one_alone_and_paths_are_followed() {
    let deck = "DIMENS\n4 2 2 /\nPATHS\n'INC' 'include' /\n/\nINCLUDE\n'$INC/permx.inc' /\nCARFIN\n\
                'L' 1 1 1 1 1 1 2 2 1 /\nEQUALS\nPERMX 5 /\n/\nENDFIN\nADD\nPERMX 1 /\n/\n";
    let rows: [&[f64]; 2] = [&[6.0, 7.0, 8.0, 9.0], &[2.0, 3.0, 4.0, 5.0]];
    assert_raster(deck, &layer(1), &rows, "EQUALS (line 10) of a local grid");
}
