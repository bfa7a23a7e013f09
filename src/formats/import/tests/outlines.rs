use super::*;

/// Each # is a pixel of 10 m with a permeability of 2, magnified so many times.
fn picture(rows: &[&str], times: usize) -> String {
    let value = |mark: char| if mark == '#' { "2 " } else { "-9999 " }.repeat(times);
    let lines =
        rows.iter().map(|row| (row.chars().map(value).collect::<String>() + "\n").repeat(times));
    let (nx, ny) = (times * rows[0].len(), times * rows.len());
    format!(
        "ncols {nx}\nnrows {ny}\nxllcorner 0\nyllcorner 0\ncellsize 10\n{}",
        lines.collect::<String>()
    )
}

fn into_flow_cell(file: &str, options: &ImportOptions) -> (Scenario, String) {
    let cell = Scenario::preset("flow-cell").unwrap();
    let Imported { scenario, account, .. } =
        put(&cell, file.as_bytes(), Purpose::Raster, options).unwrap();
    (scenario, account.lines().join(" "))
}

#[test]
fn margins_and_islands_are_cut_off_and_holes_are_counted() {
    let rows = ["#.........", "..#####...", "..#.###.#.", "..#####...", "......##.."];
    let (scenario, account) = into_flow_cell(&picture(&rows, 4), &plain());
    let domain = &scenario.to_value()["domain"];
    assert_eq!(domain["active"], json!(["111110", "101110", "111110", "000011"]));
    assert_eq!([&domain["origin"], &domain["size"]], [&json!([80.0, 0.0]), &json!([240.0, 160.0])]);
    for words in ["2 islands", "16 pixels at (325, 85)", "1 hole", "level 2 matches"] {
        assert!(account.contains(words), "{account}");
    }
}

#[test]
fn separate_channels_carry_their_water_and_a_dry_one_is_left_out() {
    let rows = ["######", "......", ".####.", "......", "######", "######"];
    let (scenario, account) = into_flow_cell(&picture(&rows, 1), &plain());
    assert!(account.contains("1 island") && account.contains("2 parts"), "{account}");
    assert_close(crate::solve(&scenario, 2, 0).unwrap().discharge["right"], 2.0 * 3.0 / 6.0, 1e-7);
}

#[test]
fn snapping_makes_a_ragged_outline_coarse_and_says_what_moved() {
    let rows = ["#.......", "###.....", "#######.", "########", "#####..."];
    let (scenario, account) =
        into_flow_cell(&picture(&rows, 1), &ImportOptions { snap: Some(2), ..plain() });
    assert_eq!(scenario.to_value()["domain"]["active"], json!(["1110", "1111"]));
    assert!(account.contains("2 pixels left the domain, and 6 joined"), "{account}");
    assert_refused(
        picture(&rows, 1),
        Purpose::Raster,
        &ImportOptions { snap: Some(3), ..plain() },
        "snap: must be",
    );
}

#[test]
fn a_scenario_with_no_data_in_its_domain_or_a_bad_outline_is_refused() {
    let with = |active: Value, values: Value| {
        let soil = json!({"kind": "raster", "values": values});
        let domain = json!({"cells": [2, 2], "active": active});
        let json = json!({"version": 1, "domain": domain, "permeability": soil});
        Scenario::from_value(&json).err().and_then(|error| error.field().map(String::from))
    };
    assert_eq!(with(json!(["01", "11"]), json!([[0, 1], [1, 1]])), None);
    for (active, values, field) in [
        (json!(["10", "11"]), json!([[0, 1], [1, 1]]), "permeability.values[0][0]"),
        (json!(["01", "11"]), json!([[0, 0, 1], [1, 1, 1]]), "permeability.values[0][1]"),
        (json!(["01", "01"]), json!([[1]]), "domain.active"),
        (json!(["00", "00"]), json!([[1]]), "domain.active"),
        (json!(["11"]), json!([[1]]), "domain.active"),
        (json!(["11", "é"]), json!([[1]]), "domain.active[1]"),
        (json!(["01", "10"]), json!([[1]]), "flow.boundary"),
    ] {
        assert_eq!(with(active, values).as_deref(), Some(field));
    }
}

#[test]
fn a_wall_is_no_hole_and_stills_the_water_until_snapping_removes_it() {
    let file = picture(&["#.####", "##.###", "###.##", "####.#"], 1);
    let (scenario, account) = into_flow_cell(&file, &plain());
    assert!(account.contains("no holes") && account.contains("2 parts"), "{account}");
    let error = crate::solve(&scenario, 2, 0).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("no water flows"), "{error}");
    let account = into_flow_cell(&file, &ImportOptions { snap: Some(2), ..plain() }).1;
    assert!(account.contains("had 2 parts and 0 holes, and now has 1"), "{account}");
}
