//! What the numerical tests share.

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::{Distribution, StandardNormal};
use std::ops::RangeInclusive;

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn normals(seed: u64, count: usize) -> Vec<f64> {
    StandardNormal.sample_iter(rng(seed)).take(count).collect()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!((actual - expected).abs() <= relative * expected.abs(), "{actual} is not {expected}");
}

/// Entry by entry, relative to the largest expected entry.
#[track_caller]
pub fn assert_all_close(actual: &[f64], expected: &[f64], relative: f64) {
    assert_eq!(actual.len(), expected.len());
    let scale = expected.iter().fold(0.0, |largest, value| value.abs().max(largest));
    for (k, (a, e)) in actual.iter().zip(expected).enumerate() {
        assert!((a - e).abs() <= relative * scale, "entry {k}: {a} is not {e}");
    }
}

/// Fits the slope of the errors on three successive halvings against theory, and caps the last
/// error, since a good slope alone does not show a right answer. A slope that is too steep shows
/// that the errors are not those of the method, or not yet asymptotic.
#[track_caller]
pub fn assert_order(what: &str, errors: [f64; 3], orders: RangeInclusive<f64>, cap: f64) {
    let slope = (errors[0] / errors[2]).log2() / 2.0;
    println!("{what}: order {slope:.2}, error {:.1e}", errors[2]);
    assert!(
        orders.contains(&slope),
        "{what}: order {slope:.2} is not in {orders:?}; errors {errors:?}"
    );
    assert!(errors[2] <= cap, "{what}: error {} exceeds {cap}", errors[2]);
}

/// Compares a committed file with what the code makes of it now. With `UPDATE` set it is rewritten.
#[track_caller]
pub fn assert_generated(file: &str, expected: &serde_json::Value) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    let text = format!("{expected:#}\n");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let is_current = std::fs::read_to_string(path).is_ok_and(|stored| stored == text);
    assert!(is_current, "{file} is out of date; run `UPDATE=1 cargo test schema`");
}
