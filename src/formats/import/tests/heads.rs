//! Tables of measured heads.

use super::*;

pub const HEADS: &str = "well,x,y,head,error\nP1,0.25,0.5,0,0.02\nP2,0.75,0.125,-0.4,0.05\n";

fn with_error(error: f64) -> ImportOptions {
    ImportOptions { error: Some(error), ..plain() }
}

fn gauges(text: &str, options: &ImportOptions) -> (Vec<[f64; 4]>, String) {
    let imported = put(&rain(), text.as_bytes(), Purpose::Heads, options).unwrap();
    let row = |of: &crate::problem::Measurement| {
        let [x, y] = of.point().unwrap();
        [x, y, of.value, of.error]
    };
    (
        imported.scenario.problem.measurements.iter().map(row).collect(),
        imported.account.lines().join("\n"),
    )
}

#[test]
fn english_and_german_tables_give_the_same_gauges() {
    let expected = [[0.25, 0.5, 0.0, 0.02], [0.75, 0.125, -0.4, 0.05]];
    for text in [
        HEADS,
        "Messstelle;Hochwert;Rechtswert;GOK [m];Grundwasserstand [m ü. NN];Messfehler [m]\n\
         GWM 1;0,5;0,25;3,1;0;0,02\nGWM 2;0,125;0,75;2,9;-0,4;0,05\nMittelwert;;;3;-0,2;\n",
        "id\tHead error (m)\tEasting\tNorthing\tDepth to water\tWater level (m)\n\
         7\t0.02\t0.25\t0.5\t3\t0\n8\t0.05\t0.75\t0.125\t3\t-0.4\n9\t0.1\t0.5\t0.5\t3\t-9999\n",
        "x y h sigma\n0.25 0.5 0 0.02\n0.75 0.125 -0.4 0.05\n",
    ] {
        let (found, account) = gauges(text, &plain());
        assert_eq!(found, expected, "{account}");
        assert!(!account.contains("Check:"), "{account}");
    }
}

#[test]
fn the_option_gives_the_errors_that_a_table_lacks() {
    assert_eq!(
        gauges("0.25,0.5,0.7\n0.5,0.5,0.6\n", &with_error(0.03)).0[1],
        [0.5, 0.5, 0.6, 0.03]
    );
    let (found, account) =
        gauges("x,y,head,sd\n0.2,0.5,0.7,0.01\n0.5,0.5,0.6,\n", &with_error(0.03));
    assert_eq!([found[0][3], found[1][3]], [0.01, 0.03]);
    assert!(account.contains("Rows without an error were given 0.03: line 3"), "{account}");
}

#[test]
fn readings_at_one_place_count_once() {
    let (found, account) = gauges("x,y,head\n0.5,0.5,0.25\n0.5,0.5,0.75\n", &with_error(0.03));
    assert_eq!(found, [[0.5, 0.5, 0.5, 0.03]]);
    assert!(
        account.contains("were averaged") && account.contains("differ by far more"),
        "{account}"
    );
    let once = put(&rain(), HEADS.as_bytes(), Purpose::Heads, &plain()).unwrap().scenario;
    assert_eq!(once.problem.measurements[1].name, "P2");
    assert_eq!(put(&once, HEADS.as_bytes(), Purpose::Heads, &plain()).unwrap().scenario, once);
}

#[test]
fn dry_wells_nests_and_heads_of_another_datum_are_pointed_out() {
    let text = "well,x,y,head\nA,0.1,0.5,0.5\nB,0.2,0.5,Dry\nC,0.3,0.5,0.6\nC deep,0.3,0.5,0.6\n\
                D,0.4,0.5,0.4\nE,0.5,0.5,0.3\nF,0.6,0.5,41\n";
    let (found, account) = gauges(text, &with_error(0.03));
    assert_eq!(found.len(), 5);
    for words in ["blank, dry", "became one: line 5.", "far from the boundaries' 0 to 0: line 8."] {
        assert!(account.contains(words), "{account}");
    }
}

#[test]
fn what_is_no_table_of_heads_is_refused_with_its_line_or_column() {
    let many: String = (0..201).map(|k| format!("{},0.5,1\n", f64::from(k) / 201.0)).collect();
    for (text, options, words) in [
        ("x,y,head\n0.5,0.5,1\n", plain(), "error: this option is needed"),
        ("x,y,head\n0.5,0.5,1\n", with_error(0.0), "error: must be above 0"),
        ("x,y,head,error\n0.5,0.5,1,0\n", plain(), "line 2, column 4: the error must be above 0"),
        ("x,y,head\n0.5,0.5,1\n0.5,7,1\n", with_error(0.1), "line 3: outside the domain"),
        ("x,y,head\n0.5,0.5,lost\n0.6,0.5,1\n", with_error(0.1), "line 2, column 3"),
        ("x;y;Abstich\n0,5;0,5;3,2\n", with_error(0.1), "seems to hold a depth"),
        ("x,y,ground,dip\n0.5,0.5,9,3\n", with_error(0.1), "seems to hold a depth"),
        ("x,y,head 2019,head 2020\n0.5,0.5,1,2\n", with_error(0.1), "could hold the head"),
        ("x,y,head (m),error (cm)\n0.5,0.5,1,2\n", plain(), "give both in one unit"),
        (&many, with_error(0.1), "line 201: there are more gauges"),
    ] {
        assert_refused(text, Purpose::Heads, &options, words);
    }
}
