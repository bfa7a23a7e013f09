//! Numbers as people and their programs write them.

use crate::scenario::shown;

const NO_DATA: [&str; 11] = ["", "-", "--", "?", "*", "na", "n/a", "#n/a", "nan", "null", "none"];

pub fn is_no_data(word: &str) -> bool {
    NO_DATA.iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// Takes a decimal comma, a typographic minus and Fortran's 1.0D-3.
pub fn parse(word: &str) -> Option<f64> {
    let spelt = |c: char| match c {
        ',' => '.',
        'd' | 'D' => 'e',
        '−' => '-',
        other => other,
    };
    word.parse()
        .or_else(|_| word.chars().map(spelt).collect::<String>().parse())
        .ok()
        .filter(|x: &f64| x.is_finite())
}

/// The error says what is wrong with the word.
pub fn number(word: &str) -> Result<f64, String> {
    parse(word).ok_or_else(|| match word {
        _ if is_no_data(word) => "has no data; every cell needs a value".into(),
        _ if word.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ".,'".contains(c)) => {
            format!(
                "\"{}\" is not one number; save the file without thousands separators",
                shown(word)
            )
        }
        _ => format!("\"{}\" is not a number", shown(word)),
    })
}

pub fn permeability(value: f64) -> Result<f64, String> {
    match value {
        1e-30..=1e30 => Ok(value),
        _ if value.is_nan() => Err("has no data; every cell needs a value".into()),
        _ if value <= 0.0 => Err(format!(
            "{value} is not positive; if it marks no data, fill it in, and if it is a logarithm, \
             convert it"
        )),
        _ => Err(format!("{value:e} is not between 1e-30 and 1e30")),
    }
}

/// Makes sure that the commas within a file's numbers are decimal commas, and not thousands
/// separators. Unless that is `certain`, one number must show it. The error has a line and a
/// reason.
pub fn check_commas<'a>(
    words: impl Iterator<Item = (usize, &'a str)>,
    certain: bool,
) -> Result<(), (usize, String)> {
    let (mut comma, mut point, mut proven) = (None, None, certain);
    for (line, word) in words.filter(|(_, word)| word.contains([',', '.']) && parse(word).is_some())
    {
        let Some((whole, fraction)) = word.trim_start_matches(['-', '+', '−']).split_once(',')
        else {
            point = point.or(Some(word));
            continue;
        };
        comma = comma.or(Some((line, word)));
        proven |= fraction.len() != 3
            || whole.len() > 3
            || whole.is_empty()
            || whole.starts_with('0')
            || fraction.contains(['e', 'E']);
    }
    match (comma, point) {
        (Some((line, word)), Some(other)) => Err((
            line,
            format!(
                "{word} has a comma but {other} has a point; save the file without thousands \
                 separators"
            ),
        )),
        (Some((line, word)), None) if !proven => Err((
            line,
            format!(
                "{word} may have a decimal comma or a thousands separator; choose the decimal \
                 comma option, or remove the separators"
            ),
        )),
        _ => Ok(()),
    }
}
