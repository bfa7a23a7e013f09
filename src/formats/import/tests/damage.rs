//! Files that are cut, altered or far too large.

use super::*;
use crate::input::MAX_BYTES;
use crate::testing::rng;
use rand::RngExt;
use rayon::prelude::*;
use std::io::{Cursor, Read, Write};

/// Beginnings of the file, and copies with up to three bytes changed. `SEEPAGE_DAMAGE` sets how
/// many copies.
fn damaged(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let copies = std::env::var("SEEPAGE_DAMAGE").map_or(400, |count| count.parse().unwrap());
    let mut rng = rng(1);
    let altered = (0..copies).map(move |_| {
        let mut bytes = file.to_vec();
        for _ in 0..rng.random_range(1..4) {
            let (at, likely) = (rng.random_range(0..bytes.len()), b"0199-.,;*/ \n\"e$(Z\xff\x7f\0");
            match rng.random_range(0..4) {
                0 => bytes[at] = rng.random(),
                1 => bytes[at] = likely[rng.random_range(0..likely.len())],
                2 => bytes.insert(at, likely[rng.random_range(0..likely.len())]),
                _ => _ = bytes.remove(at),
            }
        }
        bytes
    });
    let lengths = (0..file.len()).step_by(1 + file.len() / 1000);
    lengths.map(|length| file[..length].to_vec()).chain(altered)
}

fn count_accepted(
    files: impl Iterator<Item = Vec<u8>>,
    purpose: Purpose,
    options: &ImportOptions,
) -> usize {
    let scenario = rain();
    let outcomes = files.map(|bytes| put(&scenario, &bytes, purpose, options));
    let is_fine =
        |outcome: &Result<Imported>| outcome.as_ref().err().is_none_or(Error::is_bad_input);
    outcomes.inspect(|outcome| assert!(is_fine(outcome), "{outcome:?}")).flatten().count()
}

#[test]
fn no_truncated_or_altered_file_makes_a_reader_panic() {
    let named = |names: &[&str]| Vec::from_iter(names.iter().map(|name| saved(name).unwrap()));
    let texts = |texts: &[&str]| Vec::from_iter(texts.iter().map(|&text| Vec::from(text)));
    let labelled = "y/x;11;13;15\n21;8;9;10\n23;5;-;7\n";
    let kinds = [
        (Purpose::Mesh, plain(), [meshes(), named(&super::saved::MESHES)].concat()),
        (
            Purpose::Trend,
            plain(),
            [rasters(), texts(&modflow::ARRAYS), texts(&[eclipse::BEDS, tables::GSLIB, labelled])]
                .concat(),
        ),
        (Purpose::Trend, plain(), named(&["lzw.tif", "scaled.tif", "degrees.tif", "sparse.tif"])),
        (
            Purpose::Trend,
            layer(2),
            named(&[&super::saved::LAYERED[..], &["edits.grdecl"]].concat()),
        ),
        (
            Purpose::Boreholes,
            plain(),
            [texts(&[HOLES, "wells\n3\nx\ny\nk\n0.5 0.5 1\n"]), named(&["book.xlsx"])].concat(),
        ),
        (Purpose::Heads, plain(), texts(&[heads::HEADS])),
    ];
    for (purpose, options, files) in kinds {
        let accepted: usize =
            files.par_iter().map(|file| count_accepted(damaged(file), purpose, &options)).sum();
        assert!(accepted > 20 * files.len(), "{accepted}");
    }
}

/// The workbook with another `part`.
fn workbook_with(part: &str, contents: &[u8], method: zip::CompressionMethod) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(saved("book.xlsx").unwrap())).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        if old.index_for_name(part) != Some(index) {
            new.raw_copy_file(old.by_index_raw(index).unwrap()).unwrap();
        }
    }
    new.start_file(part, zip::write::SimpleFileOptions::default().compression_method(method))
        .unwrap();
    new.write_all(contents).unwrap();
    new.finish().unwrap().into_inner()
}

fn workbook_part(part: &str) -> String {
    let (mut book, mut text) =
        (zip::ZipArchive::new(Cursor::new(saved("book.xlsx").unwrap())).unwrap(), String::new());
    book.by_name(part).unwrap().read_to_string(&mut text).unwrap();
    text
}

const SHEET: &str = "xl/worksheets/sheet1.xml";

/// A checksum hides damage from the parser, so here it is done before packing.
#[test]
fn no_damage_within_a_workbook_makes_its_reader_panic() {
    for part in [SHEET, "xl/workbook.xml"] {
        let text = workbook_part(part);
        let books = damaged(text.as_bytes())
            .map(|xml| workbook_with(part, &xml, zip::CompressionMethod::Stored));
        assert!(count_accepted(books, Purpose::Boreholes, &plain()) > 20);
    }
}

#[test]
fn small_files_that_claim_or_unpack_to_too_much_are_refused() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&vec![b'1'; 1 << 20]).unwrap();
    let bomb = packer.finish().unwrap().repeat(2000);
    assert_refused(bomb, Purpose::Raster, &plain(), "unpacked, the file is larger than the limit");
    let bomb = workbook_with(SHEET, &vec![b' '; MAX_BYTES], zip::CompressionMethod::Deflated);
    assert_refused(bomb, Purpose::Boreholes, &plain(), "unpacked, the workbook is larger");

    let far = |row: u32| format!("<row r=\"{row}\"><c r=\"XFD{row}\"><v>1</v></c></row>");
    let sheet = workbook_part(SHEET)
        .replace("</sheetData>", &((20..1000).map(far).collect::<String>() + "</sheetData>"));
    let wide = workbook_with(SHEET, sheet.as_bytes(), zip::CompressionMethod::Stored);
    assert_refused(wide, Purpose::Boreholes, &plain(), "the table has more than");

    let holes: String = (0..4001).map(|k| format!("{k},0,1\n")).collect();
    assert_refused(holes, Purpose::Boreholes, &plain(), "line 4001: there are more boreholes");
}

#[test]
fn no_damaged_file_of_a_model_makes_its_reader_panic() {
    let turned = ("d", "XORIGIN", "ANGROT 31\nXORIGIN");
    let barrier = "BEGIN PERIOD 1\n1 1 1 1 1 2 0.002\nEND PERIOD";
    let rain = "BEGIN OPTIONS\nREADASARRAYS\nEND OPTIONS\n\
                BEGIN PERIOD 1\nRECHARGE\nCONSTANT 1\nEND PERIOD";
    let more =
        [turned, ("m.nam", "WEL6", "HFB6 h\nRCH6 a\nWEL6"), ("h", "", barrier), ("a", "", rain)];
    for files in [modflow6::small(&[]), modflow6::small(&more)] {
        let accepted = files.par_iter().map(|(name, bytes)| {
            let outcomes = damaged(bytes).map(|bytes| {
                let mut files = files.clone();
                files.insert(name.clone(), bytes);
                modflow6::import_folder(&files, None, None)
            });
            let is_fine = |of: &Result<Imported>| of.as_ref().err().is_none_or(Error::is_bad_input);
            outcomes.inspect(|outcome| assert!(is_fine(outcome), "{outcome:?}")).flatten().count()
        });
        assert!(accepted.sum::<usize>() > 20);
    }
    let archive = modflow6::zipped(&modflow6::small(&[]));
    assert!(count_accepted(damaged(&archive), Purpose::Trend, &plain()) > 0);
}
