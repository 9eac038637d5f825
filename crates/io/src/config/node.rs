//! The values of a config: a tree in which each knows where it came from.

use std::sync::Arc;

use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Fault;

/// Below this, a whole number is exact, and is spelt without a decimal point.
const LARGEST_WHOLE: f64 = 1e15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Number(f64),
    Switch(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

/// Where a value was given: a file or a flag, and a place in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    pub source: Arc<str>,
    pub line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub value: Value,
    pub origin: Origin,
}

impl Node {
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Value::Table(entries) = &self.value { entries } else { &[] }
    }

    /// The items of a list, or the node alone: one value may stand for a list of one.
    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    /// A finite number, which may be in quotes.
    pub fn number(&self) -> Option<f64> {
        let number = match &self.value {
            Value::Number(number) => Some(*number),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        number.filter(|number| number.is_finite())
    }

    /// Text. A number counts, as it may be the name of a column or a sheet.
    pub fn text(&self) -> Option<String> {
        match &self.value {
            Value::Text(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// This value, or the first within it, that a `--set` flag gave.
    pub fn part_from_flag(&self) -> Option<&Self> {
        if self.origin.source.starts_with("--set") {
            return Some(self);
        }
        self.entries().iter().find_map(|(_, inner)| inner.part_from_flag())
    }

    /// Removes a dotted key, and tells whether it was there.
    pub fn remove(&mut self, key: &str) -> bool {
        let (first, rest) = match key.split_once('.') {
            Some((first, rest)) => (first, Some(rest)),
            None => (key, None),
        };

        match (&mut self.value, first.parse::<usize>(), rest) {
            (Value::List(items), Ok(number), _) if !(1..=items.len()).contains(&number) => false,
            (Value::List(items), Ok(number), Some(rest)) => items[number - 1].remove(rest),
            (Value::List(items), Ok(number), None) => {
                items.remove(number - 1);
                true
            }
            (Value::List(items), Err(_), _) => {
                let mut was_there = false;
                for item in items {
                    was_there |= item.remove(key);
                }
                was_there
            }
            // One table stands for a list of one.
            (Value::Table(_), Ok(1), Some(rest)) => self.remove(rest),
            (Value::Table(entries), _, _) => {
                let Some(position) = entries.iter().position(|(name, _)| name == first) else { return false };
                let (_, inner) = &mut entries[position];
                match rest {
                    Some("1") if inner.items().len() == 1 => {}
                    Some(rest) => return inner.remove(rest),
                    None => {}
                }
                entries.remove(position);
                true
            }
            _ => false,
        }
    }

    pub fn fault(&self, key: &str, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        let fault = Fault::new(&*self.origin.source, problem, remedy);
        match (self.origin.line, key) {
            (None, "") => fault,
            (None, _) => fault.at(format!("`{key}`")),
            (Some(line), "") => fault.at(format!("line {line}")),
            (Some(line), _) => fault.at(format!("line {line}, `{key}`")),
        }
    }

    pub fn to_toml(&self) -> toml::Value {
        match &self.value {
            Value::Text(text) => text.clone().into(),
            Value::Number(number) => number_to_toml(*number),
            Value::Switch(on) => (*on).into(),
            Value::List(items) => toml::Value::Array(items.iter().map(Self::to_toml).collect()),
            Value::Table(entries) => {
                toml::Value::Table(entries.iter().map(|(key, node)| (key.clone(), node.to_toml())).collect())
            }
        }
    }

    /// Reads one TOML value. What is not one is taken as text, so that a shell needs no quotes within quotes.
    pub fn from_text(text: &str, source: &str) -> Result<Self, Fault> {
        let origin = Origin { source: source.into(), line: None };
        match DeValue::parse(text.trim()) {
            Ok(value) => Ok(convert(&value, &|_| origin.clone())),
            Err(error) if text.trim().starts_with(['{', '[', '"', '\'']) => Err(Fault::new(
                source,
                error.message(),
                "write the value as in a config, such as `{ dist = \"uniform\", min = 1, max = 2 }`; if the shell strips \
                 double quotes, use single ones within the value",
            )),
            Err(_) => Ok(Self { value: Value::Text(text.trim().to_owned()), origin }),
        }
    }
}

/// `None` for a null, which stands for a key that is not given.
pub(super) fn convert_json(json: &Json, origin: &Origin) -> Option<Node> {
    let value = match json {
        Json::Null => return None,
        Json::Bool(on) => Value::Switch(*on),
        Json::Number(number) => Value::Number(number.as_f64().unwrap_or(f64::NAN)),
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => {
            // A gap in a list must not shift the later items, so it stays as a number that every reader refuses.
            let gap = || Node { value: Value::Number(f64::NAN), origin: origin.clone() };
            Value::List(items.iter().map(|item| convert_json(item, origin).unwrap_or_else(gap)).collect())
        }
        Json::Object(entries) => {
            let entry = |(key, value): (&String, &Json)| Some((key.clone(), convert_json(value, origin)?));
            Value::Table(entries.iter().filter_map(entry).collect())
        }
    };
    Some(Node { value, origin: origin.clone() })
}

pub(crate) fn number_to_toml(number: f64) -> toml::Value {
    if number.fract() == 0.0 && number.abs() < LARGEST_WHOLE { (number as i64).into() } else { number.into() }
}

fn convert(value: &Spanned<DeValue>, origin: &dyn Fn(usize) -> Origin) -> Node {
    let converted = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(integer) => {
            Value::Number(i64::from_str_radix(integer.as_str(), integer.radix()).map_or(f64::NAN, |x| x as f64))
        }
        DeValue::Float(float) => Value::Number(float.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(on) => Value::Switch(*on),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|item| convert(item, origin)).collect()),
        DeValue::Table(table) => convert_table(table, origin),
    };
    Node { value: converted, origin: origin(value.span().start) }
}

pub(super) fn convert_table(table: &DeTable, origin: &dyn Fn(usize) -> Origin) -> Value {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    Value::Table(entries.into_iter().map(|(key, value)| (key.get_ref().to_string(), convert(value, origin))).collect())
}
