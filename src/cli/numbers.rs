//! Numbers for people. www/languages/numbers.ts follows the same rule, and both are tested against
//! tests/printed-numbers.json.

use std::ops::Range;

/// Numbers of these sizes are written without an exponent.
const PLAIN: Range<f64> = 1e-4..1e6;

/// The power of ten of the last of so many significant digits, once the value is rounded to them.
fn last_place(value: f64, digits: i32) -> i32 {
    let place = value.abs().log10().floor() as i32 + 1 - digits;
    place + i32::from(in_units(value, place) >= 10_f64.powi(digits))
}

fn in_units(value: f64, place: i32) -> f64 {
    (value.abs() / 10_f64.powi(place)).round()
}

/// Rounded to a multiple of 10^`place`.
fn written(value: f64, place: i32, has_exponent: bool) -> String {
    let digits = format!("{:.0}", in_units(value, place));
    let sign = if value < 0.0 && digits != "0" { "-" } else { "" };
    let with_point = |digits: &str, decimals: usize| match digits.split_at(digits.len() - decimals)
    {
        (whole, "") => format!("{sign}{whole}"),
        (whole, rest) => format!("{sign}{whole}.{rest}"),
    };
    match usize::try_from(-place) {
        _ if digits == "0" && (has_exponent || place > 0) => digits,
        _ if has_exponent => {
            format!("{}e{}", with_point(&digits, digits.len() - 1), place + digits.len() as i32 - 1)
        }
        Ok(decimals) => with_point(&format!("{digits:0>0$}", decimals + 1), decimals),
        Err(_) => format!("{sign}{digits}{}", "0".repeat(place as usize)),
    }
}

/// So many significant digits, or a dash for what is not known.
pub fn figure(value: Option<f64>, digits: i32) -> String {
    match value {
        Some(x) if x.is_nan() => "never".into(),
        Some(x) if x.abs() < 1e-290 => "0".into(),
        Some(x) if x.is_finite() => written(x, last_place(x, digits), !PLAIN.contains(&x.abs())),
        _ => "-".into(),
    }
}

/// A value that ends where two digits of its error do.
pub fn rounded(value: f64, error: Option<f64>) -> String {
    let Some(error) = error.filter(|&error| error > 1e-290 && (error + value).is_finite()) else {
        return figure(Some(value), 7);
    };
    let place = last_place(error.max(1e-14 * value.abs()), 2);
    written(value, place, !PLAIN.contains(&value.abs().max(error)))
}

pub fn with_error(value: f64, error: Option<f64>) -> String {
    match error {
        Some(_) => format!("{} ± {}", rounded(value, error), figure(error, 2)),
        None => rounded(value, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_has_two_digits_and_its_value_ends_with_them() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/printed-numbers.json");
        let cases: Vec<(f64, f64, String)> =
            serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        for (value, error, text) in cases {
            assert_eq!(with_error(value, Some(error)), text);
        }
    }
}
