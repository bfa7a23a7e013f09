//! Reads typed values from JSON, and notes every problem with the path of its field.
//!
//! A read that fails returns a harmless stand-in, so that one pass finds all the problems. Serde's
//! derive would stop at the first, and loses the path inside a tagged object.

use crate::error::{Error, Result};
use serde_json::Value;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

const MAX_PROBLEMS: usize = 8;

pub const ANY: RangeInclusive<f64> = -1e30..=1e30;
pub const POSITIVE: RangeInclusive<f64> = 1e-30..=1e30;
pub const COORDINATE: RangeInclusive<f64> = -1e12..=1e12;
pub const LENGTH: RangeInclusive<f64> = 1e-12..=1e12;

#[derive(Default)]
pub struct Problems(RefCell<Vec<Error>>);

impl Problems {
    pub fn check(&self) -> Result<()> {
        self.0.take().into_iter().reduce(Error::and).map_or(Ok(()), Err)
    }
}

/// A place in the JSON, which may be empty.
pub struct Reader<'a> {
    value: Option<&'a Value>,
    /// The enclosing place, and the step from there.
    parent: Option<(&'a Reader<'a>, Step<'a>)>,
    problems: &'a Problems,
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

impl<'a> Reader<'a> {
    pub fn root(value: &'a Value, problems: &'a Problems) -> Self {
        Self { value: Some(value), parent: None, problems }
    }

    fn path(&self) -> String {
        match self.parent {
            None => "scenario".into(),
            Some((Reader { parent: None, .. }, Step::Key(key))) => shown(key),
            Some((parent, Step::Key(key))) => format!("{}.{}", parent.path(), shown(key)),
            Some((parent, Step::Index(index))) => format!("{}[{index}]", parent.path()),
        }
    }

    pub fn complain(&self, why: &dyn Display) {
        let mut problems = self.problems.0.borrow_mut();
        if problems.len() < MAX_PROBLEMS {
            problems.push(Error::in_field(&self.path(), why));
        }
    }

    fn expected(&self, what: &dyn Display) {
        let found = match self.value {
            None => return self.complain(&format_args!("is missing; it must be {what}")),
            Some(Value::Array(items)) => format!("a list of {}", items.len()),
            Some(Value::Object(_)) => "an object".into(),
            Some(Value::String(text)) => format!("\"{}\"", shown(text)),
            Some(scalar) => scalar.to_string(),
        };
        self.complain(&format_args!("must be {what}, not {found}"));
    }

    pub fn is_given(&self) -> bool {
        self.value.is_some()
    }

    pub fn field(&'a self, key: &'a str) -> Self {
        let value = self.value.and_then(|object| object.get(key));
        Self { value, parent: Some((self, Step::Key(key))), problems: self.problems }
    }

    /// Reads the value if it is given.
    pub fn optional<T>(&self, read: impl FnOnce(&Self) -> T) -> Option<T> {
        self.value.map(|_| read(self))
    }

    pub fn or<T>(&self, default: T, read: impl FnOnce(&Self) -> T) -> T {
        self.optional(read).unwrap_or(default)
    }

    /// Reads the value, or takes the preset's if there is one to `inherit`.
    pub fn inherited<T>(&self, inherit: bool, preset: T, read: impl FnOnce(&Self) -> T) -> T {
        if inherit { self.or(preset, read) } else { read(self) }
    }

    /// The fields of an object, or none if it is left out.
    fn entries(&'a self) -> Vec<(&'a str, Self)> {
        match self.value.map(Value::as_object) {
            Some(Some(object)) => {
                return object.keys().map(|key| (&key[..], self.field(key))).collect();
            }
            Some(None) => self.expected(&"an object"),
            None => {}
        }
        Vec::new()
    }

    /// An object whose keys are the user's own names; empty if it is left out.
    pub fn map<T>(&self, mut read: impl FnMut(&Reader) -> T) -> BTreeMap<String, T> {
        self.entries().iter().map(|(name, json)| (name.to_string(), read(json))).collect()
    }

    pub fn allow(&self, keys: &[&str]) {
        for (key, field) in self.entries().into_iter().filter(|(key, _)| !keys.contains(key)) {
            field.complain(&format_args!("unknown field {}", not_among(key, keys)));
        }
    }

    /// Which of the `kinds` an object is, by its `tag` field, with each kind's fields. Without a
    /// tag it is the first kind, and the flag says that it inherits the preset's values.
    pub fn kind(&self, tag: &str, kinds: &[(&'static str, &[&str])]) -> (&'static str, bool) {
        let (names, given): (Vec<&str>, _) =
            (kinds.iter().map(|kind| kind.0).collect(), self.field(tag));
        let Some(position) = given.or(Some(0), |given| given.position_among(&names)) else {
            return ("", true);
        };
        self.allow(&[&[tag], kinds[position].1].concat());
        (kinds[position].0, !given.is_given())
    }

    pub fn position_among(&self, names: &[&str]) -> Option<usize> {
        let Some(name) = self.value.and_then(Value::as_str) else {
            self.expected(&format_args!("one of {}", names.join(", ")));
            return None;
        };
        let position = names.iter().position(|known| *known == name);
        if position.is_none() {
            self.complain(&format_args!("there is no {}", not_among(name, names)));
        }
        position
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> f64 {
        self.value.and_then(Value::as_f64).filter(|x| range.contains(x)).unwrap_or_else(|| {
            let short = |x: &f64| {
                if *x == 0.0 || (1e-3..1e5).contains(&x.abs()) {
                    format!("{x}")
                } else {
                    format!("{x:e}")
                }
            };
            let sign = if *range.start() > 0.0 { "positive " } else { "" };
            self.expected(&format_args!(
                "a {sign}number from {} to {}",
                short(range.start()),
                short(range.end())
            ));
            1.0_f64.clamp(*range.start(), *range.end())
        })
    }

    /// Takes 4.0 and 1e3 too, as other programs write them.
    pub fn integer(&self, range: RangeInclusive<u64>) -> u64 {
        let whole = self.value.and_then(Value::as_f64).filter(|x| *x >= 0.0 && x.fract() == 0.0);
        whole.map(|x| x as u64).filter(|n| range.contains(n)).unwrap_or_else(|| {
            self.expected(&format_args!(
                "a whole number from {} to {}",
                range.start(),
                range.end()
            ));
            *range.start()
        })
    }

    pub fn flag(&self) -> bool {
        self.value.and_then(Value::as_bool).unwrap_or_else(|| {
            self.expected(&"true or false");
            false
        })
    }

    pub fn is_zero(&self) -> bool {
        self.value.and_then(Value::as_f64) == Some(0.0)
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.value.and_then(Value::as_str) == Some(word)
    }

    pub fn text(&self, max_chars: usize) -> String {
        let text =
            self.value.and_then(Value::as_str).filter(|text| text.chars().count() <= max_chars);
        text.map(String::from).unwrap_or_else(|| {
            self.expected(&format_args!("a text of at most {max_chars} characters"));
            String::new()
        })
    }

    pub fn is_null(&self) -> bool {
        self.value.is_some_and(Value::is_null)
    }

    pub fn is_object(&self) -> bool {
        self.value.is_some_and(Value::is_object)
    }

    pub fn is_list(&self) -> bool {
        self.value.is_some_and(Value::is_array)
    }

    pub fn list<T>(
        &self,
        lengths: RangeInclusive<usize>,
        mut read: impl FnMut(&Reader) -> T,
    ) -> Vec<T> {
        let item = |(index, value)| {
            read(&Reader {
                value: Some(value),
                parent: Some((self, Step::Index(index))),
                problems: self.problems,
            })
        };
        self.items(lengths).iter().enumerate().map(item).collect()
    }

    fn items(&self, lengths: RangeInclusive<usize>) -> &'a [Value] {
        match (self.value.and_then(Value::as_array), lengths.into_inner()) {
            (Some(items), (least, most)) if (least..=most).contains(&items.len()) => return items,
            (_, (least, most)) if least == most => {
                self.expected(&format_args!("a list of {least}"))
            }
            (_, (least, most)) => self.expected(&format_args!("a list of {least} to {most} items")),
        }
        &[]
    }

    pub fn array<T: Copy + Default, const N: usize>(
        &self,
        read: impl FnMut(&Reader) -> T,
    ) -> [T; N] {
        self.list(N..=N, read).try_into().unwrap_or([T::default(); N])
    }

    pub fn pair(&self, range: RangeInclusive<f64>) -> [f64; 2] {
        self.array(|item| item.number(range.clone()))
    }

    /// Two numbers in rising order.
    pub fn interval(&self, range: RangeInclusive<f64>) -> [f64; 2] {
        let before = self.problems.0.borrow().len();
        let [low, high] = self.pair(range);
        if low >= high && self.problems.0.borrow().len() == before {
            self.complain(&format_args!("must rise, but goes from {low} to {high}"));
        }
        [low, high]
    }
}

/// A user's word, made safe and short enough for a message.
pub fn shown(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    printable.take(60).chain(text.chars().nth(60).map(|_| '…')).collect()
}

/// Quotes an unknown name, with the known one that it resembles or else all of them.
pub fn not_among(name: &str, known: &[&str]) -> String {
    let name = shown(name);
    let distance = |other: &&&str| strsim::osa_distance(&name.to_ascii_lowercase(), other);
    match known
        .iter()
        .min_by_key(distance)
        .filter(|nearest| distance(nearest) <= (nearest.len() / 3).min(3))
    {
        Some(nearest) => format!("\"{name}\"; did you mean \"{nearest}\"?"),
        None => format!("\"{name}\"; the choices are {}", shown_list(known)),
    }
}

fn shown_list(names: &[&str]) -> String {
    if names.is_empty() {
        "none".into()
    } else {
        names.iter().take(20).map(|name| shown(name)).collect::<Vec<_>>().join(", ")
    }
}
