//! Plain data, as both languages have it.

use std::path::PathBuf;

use serde_json::Value as Json;
use shoal_engine::{Fault, Frame};

/// What a fault in a function's own arguments names in the place of a file.
const ARGUMENTS: &str = "the arguments";

/// An argument or an answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `NULL` or `None`.
    Null,
    /// True or false.
    Switch(bool),
    /// A count, a year or a seed.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// Text.
    Text(String),
    /// The contents of a file.
    Bytes(Vec<u8>),
    /// Values in order.
    List(Vec<Value>),
    /// Values by name.
    Table(Vec<(String, Value)>),
    /// A data frame.
    Frame(Frame),
}

pub(crate) fn bad_argument(name: &str, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
    Fault::new(ARGUMENTS, problem, remedy).at(format!("`{name}`"))
}

impl Value {
    pub(crate) fn table<const N: usize>(entries: [(&str, Self); N]) -> Self {
        Self::Table(entries.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    pub(crate) fn texts(texts: &[String]) -> Self {
        Self::List(texts.iter().cloned().map(Self::Text).collect())
    }

    pub(crate) fn entries(&self) -> &[(String, Self)] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }

    /// An entry that is absent is null.
    pub(crate) fn get(&self, name: &str) -> &Self {
        self.entries().iter().find(|(key, _)| key == name).map_or(&Self::Null, |(_, value)| value)
    }

    /// R cannot tell one value from a list of one.
    pub(crate) fn items(&self) -> &[Self] {
        match self {
            Self::Null => &[],
            Self::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Number(number) if number.is_finite() => Some(number),
            _ => None,
        }
    }

    /// The argument of this name, which is false if it is absent.
    pub(crate) fn switch(&self, name: &str) -> Result<bool, Fault> {
        match *self.get(name) {
            Self::Null => Ok(false),
            Self::Switch(is_on) => Ok(is_on),
            _ => Err(bad_argument(name, "this is neither true nor false", "give one of the two")),
        }
    }

    /// The argument of this name, as a whole number from 0 to `most`.
    pub(crate) fn count(&self, name: &str, most: u64) -> Result<Option<u64>, Fault> {
        let value = self.get(name);
        match value.as_number() {
            Some(number) if number.fract() == 0.0 && (0.0..=most as f64).contains(&number) => Ok(Some(number as u64)),
            None if *value == Self::Null => Ok(None),
            _ => Err(bad_argument(name, format!("this must be a whole number from 0 to {most}"), "or leave it out")),
        }
    }

    /// The argument of this name, which must be given.
    pub(crate) fn path(&self, name: &str) -> Result<PathBuf, Fault> {
        match self.get(name).as_text() {
            Some(text) if !text.is_empty() => Ok(text.into()),
            _ => Err(bad_argument(name, "this is not a path", "give one path, as text")),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&Json> for Value {
    fn from(json: &Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(is_on) => Self::Switch(*is_on),
            Json::Number(number) => match number.as_i64() {
                Some(integer) => Self::Integer(integer),
                None => Self::Number(number.as_f64().unwrap_or(f64::NAN)),
            },
            Json::String(text) => Self::Text(text.clone()),
            Json::Array(items) => Self::List(items.iter().map(Self::from).collect()),
            Json::Object(entries) => {
                Self::Table(entries.iter().map(|(name, value)| (name.clone(), value.into())).collect())
            }
        }
    }
}
