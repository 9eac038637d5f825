//! The kinds of value that keys take. Each knows how it is read, how it is spelt, and its part of the JSON schema.

use std::fmt::Display;
use std::path::PathBuf;

use serde_json::{Value as Json, json};

use super::key::{Form, Group, Kind, keys_in};
use super::node::{Node, Value, number_to_toml};
use super::section::Section;
use crate::fault::{choices, quoted};

/// A title or a name.
#[derive(Clone, Copy)]
pub(super) struct Text;

impl Form for Text {
    fn schema(&self) -> Json {
        json!({ "type": "string" })
    }
}

impl Kind for Text {
    type Value = String;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<String> {
        node.text().or_else(|| section.refuse(name, "this must be text", "put it in quotes"))
    }

    fn spell(&self, value: &String) -> toml::Value {
        value.as_str().into()
    }
}

/// A path, with either kind of slash, relative to the config.
#[derive(Clone, Copy)]
pub(super) struct FilePath;

impl Form for FilePath {
    fn schema(&self) -> Json {
        Text.schema()
    }
}

impl Kind for FilePath {
    type Value = PathBuf;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<PathBuf> {
        /// What TOML makes of the backslashes in a Windows path, and what was meant.
        const ESCAPES: [(char, &str); 6] =
            [('\n', "/n"), ('\t', "/t"), ('\r', "/r"), ('\u{8}', "/b"), ('\u{c}', "/f"), ('\u{1b}', "/e")];

        let text = Text.read(section, name, node)?;
        if text.contains(char::is_control) {
            let meant = ESCAPES.iter().fold(text, |text, (control, letters)| text.replace(*control, letters));
            let problem = "a backslash in double quotes has become a control character";
            return section.refuse(name, problem, format!("write `{name} = \"{meant}\"`"));
        }
        let text = if cfg!(windows) { text } else { text.replace('\\', "/") };
        Some(section.reader.document.folder.join(text))
    }

    fn spell(&self, value: &PathBuf) -> toml::Value {
        value.display().to_string().into()
    }
}

/// True or false, which may be in quotes.
#[derive(Clone, Copy)]
pub(super) struct Switch;

impl Form for Switch {
    fn schema(&self) -> Json {
        json!({ "type": "boolean" })
    }
}

impl Kind for Switch {
    type Value = bool;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<bool> {
        let on = match &node.value {
            Value::Switch(on) => Some(*on),
            Value::Text(text) => text.to_lowercase().parse().ok(),
            Value::Number(_) | Value::List(_) | Value::Table(_) => None,
        };
        on.or_else(|| section.refuse(name, "this is a switch", "write `true` or `false`"))
    }

    fn spell(&self, value: &bool) -> toml::Value {
        (*value).into()
    }
}

/// A finite number within a limit.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Any,
    Positive,
    NotNegative,
    /// Without the ends.
    Between(f64, f64),
}

impl Number {
    /// A probability or a coverage.
    pub const SHARE: Self = Self::Between(0.0, 1.0);
    pub const CORRELATION: Self = Self::Between(-1.0, 1.0);

    /// What a value should have been, if it is not allowed.
    pub fn refuses(self, value: f64) -> Option<String> {
        match self {
            Self::Any => None,
            Self::Positive => (value <= 0.0).then(|| "a number above 0".to_owned()),
            Self::NotNegative => (value < 0.0).then(|| "a number that is 0 or more".to_owned()),
            Self::Between(low, high) => {
                (value <= low || value >= high).then(|| format!("a number between {low} and {high}"))
            }
        }
    }
}

impl Form for Number {
    fn schema(&self) -> Json {
        match self {
            Self::Any => json!({ "type": "number" }),
            Self::Positive => json!({ "type": "number", "exclusiveMinimum": 0 }),
            Self::NotNegative => json!({ "type": "number", "minimum": 0 }),
            Self::Between(low, high) => json!({ "type": "number", "exclusiveMinimum": low, "exclusiveMaximum": high }),
        }
    }
}

impl Kind for Number {
    type Value = f64;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<f64> {
        let Some(value) = node.number() else {
            return not_allowed(section, name, node, "a number, with a decimal point if any");
        };
        match self.refuses(value) {
            Some(wanted) => not_allowed(section, name, node, &wanted),
            None => Some(value),
        }
    }

    fn spell(&self, value: &f64) -> toml::Value {
        number_to_toml(*value)
    }
}

fn not_allowed<T>(section: &Section, name: &str, node: &Node, wanted: &str) -> Option<T> {
    section.refuse(name, format!("{} is not allowed", quoted(&node.to_toml().to_string())), format!("give {wanted}"))
}

/// A whole number, from the first to the second.
#[derive(Clone, Copy)]
pub(super) struct Whole<T>(pub T, pub T);

pub(super) type Count = Whole<usize>;
pub(super) type Year = Whole<i32>;

/// Wide enough for any year of the data or of a projection.
pub(super) const ANY_YEAR: Year = Whole(0, 10_000);

/// The types of whole numbers.
pub(super) trait Integer: Copy + Display + PartialOrd + TryFrom<i64> + TryInto<i64> + Into<Json> {}

impl Integer for usize {}
impl Integer for i32 {}
impl Integer for u64 {}

impl<T: Integer> Whole<T> {
    /// The number as a `T`, if it is whole and within the limit.
    pub fn admit(self, value: f64) -> Option<T> {
        if value.fract() != 0.0 {
            return None;
        }
        let Self(least, most) = self;
        let whole = T::try_from(value as i64).ok()?;
        (least..=most).contains(&whole).then_some(whole)
    }
}

impl<T: Integer> Form for Whole<T> {
    fn schema(&self) -> Json {
        let Self(least, most) = *self;
        json!({ "type": "integer", "minimum": least.into(), "maximum": most.into() })
    }
}

impl<T: Integer> Kind for Whole<T> {
    type Value = T;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<T> {
        let Self(least, most) = *self;
        let admitted = node.number().and_then(|value| self.admit(value));
        admitted.or_else(|| not_allowed(section, name, node, &format!("a whole number from {least} to {most}")))
    }

    fn spell(&self, value: &T) -> toml::Value {
        toml::Value::Integer((*value).try_into().unwrap_or(i64::MAX))
    }
}

/// One of some words, in any letter case, each of which stands for a value.
#[derive(Clone, Copy)]
pub(super) enum Choice<T: 'static> {
    Of(&'static [(&'static str, T)]),
    /// All the values of a type that knows its own words.
    Own(&'static [T], fn(T) -> &'static str),
}

impl<T: Copy + PartialEq> Choice<T> {
    fn pairs(self) -> Vec<(&'static str, T)> {
        match self {
            Self::Of(pairs) => pairs.to_vec(),
            Self::Own(all, word) => all.iter().map(|&value| (word(value), value)).collect(),
        }
    }

    pub fn words(self) -> Vec<&'static str> {
        self.pairs().into_iter().map(|(word, _)| word).collect()
    }

    /// The word for a value, which is empty if no config can choose it.
    pub fn word(self, value: T) -> &'static str {
        self.pairs().into_iter().find(|(_, own)| *own == value).map_or("", |(word, _)| word)
    }

    pub fn find(self, text: &str) -> Option<T> {
        self.pairs().into_iter().find(|(word, _)| spells(text, word)).map(|(_, value)| value)
    }
}

/// Whether a text is a word, whatever its letter case and separators.
pub(super) fn spells(text: &str, word: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace(['_', '-', ' ', '–'], "");
    plain(text) == plain(word)
}

impl<T: Copy + PartialEq> Form for Choice<T> {
    fn schema(&self) -> Json {
        json!({ "enum": self.words() })
    }
}

impl<T: Copy + PartialEq> Kind for Choice<T> {
    type Value = T;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<T> {
        let text = Text.read(section, name, node)?;
        self.find(&text).or_else(|| {
            let problem = format!("{} is not a choice here", quoted(&text));
            section.refuse(name, problem, choices(&text, "choices", self.words()))
        })
    }

    fn spell(&self, value: &T) -> toml::Value {
        self.word(*value).into()
    }
}

/// A list. One value may stand for a list of one.
#[derive(Clone, Copy)]
pub(super) struct List<K>(pub K);

impl<K: Form> Form for List<K> {
    fn schema(&self) -> Json {
        let Self(item) = self;
        json!({ "anyOf": [item.schema(), { "type": "array", "items": item.schema() }] })
    }

    fn groups(&self) -> &'static [Group] {
        let Self(item) = self;
        item.groups()
    }
}

impl<K: Kind> Kind for List<K> {
    type Value = Vec<K::Value>;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<Self::Value> {
        let Self(kind) = self;
        node.items().iter().map(|item| kind.read(section, name, item)).collect()
    }

    fn spell(&self, values: &Self::Value) -> toml::Value {
        let Self(kind) = self;
        toml::Value::Array(values.iter().map(|value| kind.spell(value)).collect())
    }
}

/// One catch for all years, or a list of one for each.
#[derive(Clone, Copy)]
pub(super) struct Catches;

impl Form for Catches {
    fn schema(&self) -> Json {
        List(Number::NotNegative).schema()
    }
}

impl Kind for Catches {
    type Value = Vec<f64>;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<Vec<f64>> {
        let catches = List(Number::NotNegative).read(section, name, node)?;
        if catches.is_empty() { not_allowed(section, name, node, "at least one catch") } else { Some(catches) }
    }

    fn spell(&self, catches: &Vec<f64>) -> toml::Value {
        match catches[..] {
            [constant] => number_to_toml(constant),
            _ => List(Number::NotNegative).spell(catches),
        }
    }
}

/// A table with the keys of these groups. It is read as a [`Section`] of its own.
#[derive(Clone, Copy)]
pub(super) struct Table(pub &'static [Group]);

impl Form for Table {
    fn schema(&self) -> Json {
        let properties: serde_json::Map<_, _> =
            keys_in(self.groups()).map(|key| (key.name().to_owned(), key.schema())).collect();
        json!({ "type": "object", "additionalProperties": false, "properties": properties })
    }

    fn groups(&self) -> &'static [Group] {
        let Self(groups) = self;
        groups
    }
}

/// A value of several forms. Its reader looks at it, and reads it as one of them with `Key::taking`.
#[derive(Clone, Copy)]
pub(super) struct Mixed;

impl Form for Mixed {
    fn schema(&self) -> Json {
        json!({})
    }
}
