//! A sentence with its values kept apart, so that the page can say it in another language.
//!
//! The English is written where the phrase is made. The site's build collects each use of
//! [`phrase!`], and every other language must then have a text for its key.

use serde::{Serialize, Serializer};
use std::fmt::{self, Display};

/// `phrase!("key", "Level {level} leaves {bias:.1e}.", level, bias = 2.0 * last)`. A number may
/// have a precision, as in `format!`.
macro_rules! phrase {
    ($key:literal, $english:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::phrase::Phrase::new($key, $english)
            $(.with(stringify!($name), $crate::phrase::phrase!(@value $name $($value)?).into()))*
    };
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}
pub(crate) use phrase;

/// A text as a key and the values that fill it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Phrase {
    key: &'static str,
    #[serde(skip)]
    english: &'static str,
    #[serde(serialize_with = "as_map")]
    #[cfg_attr(test, schemars(with = "std::collections::BTreeMap<String, PhraseValue>"))]
    values: Vec<(&'static str, PhraseValue)>,
}

/// A text is a name from the scenario, which no language changes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum PhraseValue {
    Number(f64),
    Text(String),
    Phrase(Phrase),
}

fn as_map<S: Serializer>(values: &[(&str, PhraseValue)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(values.iter().map(|(name, value)| (name, value)))
}

impl Phrase {
    pub fn new(key: &'static str, english: &'static str) -> Self {
        Self { key, english, values: Vec::new() }
    }

    pub fn with(mut self, name: &'static str, value: PhraseValue) -> Self {
        self.values.push((name, value));
        self
    }
}

/// In English.
impl Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut rest = self.english;
        while let Some((before, after)) = rest.split_once('{') {
            let place;
            (place, rest) = after.split_once('}').unwrap_or((after, ""));
            let (name, form) = place.split_once(':').unwrap_or((place, ""));
            let value = self.values.iter().find(|(own, _)| *own == name).map(|(_, value)| value);
            let digits = form.as_bytes().get(1).map(|digit| usize::from(digit - b'0'));
            out.write_str(before)?;
            match (value, digits) {
                (Some(PhraseValue::Number(x)), Some(n)) if form.ends_with('e') => {
                    write!(out, "{x:.n$e}")
                }
                (Some(PhraseValue::Number(x)), Some(n)) => write!(out, "{x:.n$}"),
                (Some(PhraseValue::Number(x)), None) => write!(out, "{x}"),
                (Some(PhraseValue::Text(text)), _) => out.write_str(text),
                (Some(PhraseValue::Phrase(phrase)), _) => phrase.fmt(out),
                (None, _) => out.write_str(name),
            }?;
        }
        out.write_str(rest)
    }
}

/// Each in English.
pub fn in_english<'a>(phrases: impl IntoIterator<Item = &'a Phrase>) -> Vec<String> {
    phrases.into_iter().map(Phrase::to_string).collect()
}

macro_rules! value_from {
    ($($from:ty: $value:ident => $made:expr),*) => {$(
        impl From<$from> for PhraseValue {
            fn from($value: $from) -> Self {
                $made
            }
        }
    )*};
}
value_from! {
    f64: x => Self::Number(x),
    u32: n => Self::Number(n.into()),
    u64: n => Self::Number(n as f64),
    usize: n => Self::Number(n as f64),
    String: text => Self::Text(text),
    &String: text => Self::Text(text.clone()),
    &str: text => Self::Text(text.into()),
    Phrase: phrase => Self::Phrase(phrase),
    &Phrase: phrase => Self::Phrase(phrase.clone())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn a_phrase_reads_as_format_would_write_it_and_keeps_its_values_whole() {
        let (level, side) = (6_u32, phrase!("side", "side {name}", name = "{level}"));
        let doubt = phrase!("a", "{level}, {x:.1e} or {x:.2} on {side}.", level, x = 0.0125, side);
        assert_eq!(doubt.to_string(), format!("6, {0:.1e} or {0:.2} on side {{level}}.", 0.0125));
        let side = json!({"key": "side", "values": {"name": "{level}"}});
        let values = json!({"level": 6.0, "x": 0.0125, "side": side});
        assert_eq!(json!(doubt), json!({"key": "a", "values": values}));
    }
}
