//! Numbers as people and their programs write them.

use crate::input::shown;
use crate::problem::Raster;

const NO_DATA: [&str; 15] = [
    "", "-", "--", "?", "*", "na", "n/a", "#n/a", "#nv", "n.a.", "k.a.", "nan", "-nan", "null",
    "none",
];
/// What programs write for no data, besides 0 and huge numbers.
const MARKS: [f64; 11] = [
    -99.0,
    -999.0,
    -999.25,
    -999.99,
    -9999.0,
    -99999.0,
    -999_999.0,
    -9_999_999.0,
    -9_966_699.0,
    -32767.0,
    -32768.0,
];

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
        _ if is_no_data(word) => "has no data, and must be a number".into(),
        _ if word.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ".,'".contains(c)) => {
            format!(
                "\"{}\" is not one number; save the file without thousands separators",
                shown(word)
            )
        }
        _ => format!("\"{}\" is not a number", shown(word)),
    })
}

/// NaN for a word that means no data.
pub fn number_or_nan(word: &str) -> Result<f64, String> {
    number(word).or_else(|why| if is_no_data(word) { Ok(f64::NAN) } else { Err(why) })
}

/// Whether a value is a file's `mark` for no data. Either may have been rounded to single
/// precision, and a huge one to six digits.
pub fn is_mark(value: f64, mark: f64) -> bool {
    value as f32 == mark as f32 || (mark.abs() >= 1e10 && (value / mark - 1.0).abs() < 1e-5)
}

fn is_missing(value: f64) -> bool {
    let is_huge = value.is_finite() && !(-9.9999e19..9.9999e29).contains(&value);
    value.is_nan() || is_huge || MARKS.iter().any(|&mark| is_mark(value, mark))
}

/// `None` for a word or one of the usual marks that means no data.
pub fn number_or_none(word: &str) -> Result<Option<f64>, String> {
    Ok(Some(number_or_nan(word)?).filter(|&value| !is_missing(value)))
}

/// [`Raster::NO_DATA`] for NaN and the usual marks.
pub fn permeability(value: f64) -> Result<f64, String> {
    match value {
        1e-30..9.9999e29 => Ok(value),
        _ if value == 0.0 || is_missing(value) => Ok(Raster::NO_DATA),
        ..0.0 => Err(format!(
            "{value} is not positive; if it marks no data, write 0, and if it is a logarithm, \
             convert it"
        )),
        _ => Err(format!("{value:e} is not between 1e-30 and 1e30")),
    }
}

/// What a raster's numbers are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Measure {
    #[default]
    Permeability,
    /// Such as a height or a recharge, which may be 0 or negative.
    Signed,
}

impl Measure {
    /// What stands for no data.
    pub fn blank(self) -> f64 {
        if self == Self::Signed { f64::NAN } else { Raster::NO_DATA }
    }

    pub fn is_data(self, value: f64) -> bool {
        !(value.is_nan() || value == self.blank())
    }

    /// The blank for NaN and the usual marks.
    pub fn pixel(self, value: f64) -> Result<f64, String> {
        match self {
            Self::Permeability => permeability(value),
            Self::Signed if value.is_infinite() => Err(format!("{value} is not finite")),
            Self::Signed => Ok(if is_missing(value) { self.blank() } else { value }),
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Signed { "value" } else { "permeability" }
    }
}

/// Whether the three digits after a mark could be a group of thousands.
pub fn may_be_grouped(word: &str, mark: char) -> bool {
    word.trim_start_matches(['-', '+', '−']).split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && rest.bytes().all(|byte| byte.is_ascii_digit())
    })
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
        if word.contains(',') {
            comma = comma.or(Some((line, word)));
            proven |= !may_be_grouped(word, ',');
        } else {
            point = point.or(Some(word));
        }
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
