//! A config as it was typed: a tree of values, each of which knows where it came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Fault, Faults, limits, text};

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
        self.entries().iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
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

    pub fn fault(&self, key: &str, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        let place =
            [self.origin.line.map(|line| format!("line {line}")), (!key.is_empty()).then(|| format!("`{key}`"))];
        let (fault, place) =
            (Fault::new(&*self.origin.source, problem, remedy), place.into_iter().flatten().collect::<Vec<_>>());
        if place.is_empty() { fault } else { fault.at(place.join(", ")) }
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
                "write the value as in a config, such as `{ dist = \"uniform\", min = 1, max = 2 }`",
            )),
            Err(_) => Ok(Self { value: Value::Text(text.trim().to_owned()), origin }),
        }
    }
}

pub(crate) fn number_to_toml(number: f64) -> toml::Value {
    if number.fract() == 0.0 && number.abs() < 1e15 { (number as i64).into() } else { number.into() }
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

fn convert_table(table: &DeTable, origin: &dyn Fn(usize) -> Origin) -> Value {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    Value::Table(entries.into_iter().map(|(key, value)| (key.get_ref().to_string(), convert(value, origin))).collect())
}

/// A config file, with any changes from the command line.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) root: Node,
    /// The folder that its paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) sha256: String,
}

impl Document {
    /// Reads a file.
    pub fn open(path: &Path) -> Result<Self, Faults> {
        let document = Self::parse(&path.display().to_string(), &limits::read_bytes(path)?)?;
        Ok(Self { folder: path.parent().unwrap_or(Path::new("")).to_owned(), ..document })
    }

    /// Reads the bytes of a file with the given name. Its paths are relative to the working folder.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Faults> {
        if bytes.len() > limits::CONFIG_BYTES {
            return Err(limits::exceeded(name, limits::CONFIG_BYTES, "bytes of config").into());
        }
        let (text, source): (_, Arc<str>) = (text::decode_text(name, bytes, None)?.text, name.into());
        let starts: Vec<usize> = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_at = |offset: usize| starts.partition_point(|&start| start <= offset);
        let (table, errors) = DeTable::parse_recoverable(&text);
        let mut located: Vec<(usize, &str)> =
            errors.iter().map(|error| (line_at(error.span().map_or(0, |span| span.start)), error.message())).collect();
        located.sort_by_key(|error| error.0);
        located.dedup_by_key(|error| error.0);
        if !located.is_empty() {
            let explain = |&(line, message): &(usize, &str)| {
                let typed = text[starts[line - 1]..].lines().next().unwrap_or_default();
                Fault::new(name, message, syntax_remedy(typed, message)).at(format!("line {line}"))
            };
            return Err(Faults(located.iter().map(explain).collect()));
        }
        let value =
            convert_table(table.get_ref(), &|offset| Origin { source: source.clone(), line: Some(line_at(offset)) });
        Ok(Self {
            root: Node { value, origin: Origin { source, line: None } },
            folder: PathBuf::new(),
            sha256: crate::sha256(bytes),
        })
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.root.origin.source
    }

    /// Whether a dotted key is there.
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// Whether any prior is a distribution, which a config that is only meant for `fit` seldom has.
    pub fn has_distributions(&self) -> bool {
        self.get("priors").is_some_and(|priors| {
            priors.entries().iter().any(|entry| matches!(entry.1.value, Value::Table(_) | Value::List(_)))
        })
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        key.split('.').try_fold(&self.root, |node, part| node.get(part))
    }

    /// Applies `KEY=VALUE`, as `--set` takes it.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Fault> {
        let source = format!("--set {assignment}");
        let (key, value) = assignment.split_once('=').ok_or_else(|| {
            Fault::new(&source, "there is no `=`", "write `--set KEY=VALUE`, such as `--set sampler.draws=5000`")
        })?;
        self.set(key.trim(), Node::from_text(value, &source)?)
    }

    /// Sets a dotted key. A number picks one of several tables, from 1: `index.2.weight`.
    pub(crate) fn set(&mut self, key: &str, new: Node) -> Result<(), Fault> {
        let parts: Vec<&str> = key.split('.').map(str::trim).collect();
        if parts.len() > limits::NESTING || parts.contains(&"") {
            return Err(new.fault(key, "this is not a key", "write a dotted key, such as `priors.r.median`"));
        }
        let mut node = &mut self.root;
        for (depth, &part) in parts.iter().enumerate() {
            let (above, number) = (parts[..depth].join("."), part.parse::<usize>().ok());
            if number == Some(1) && matches!(node.value, Value::Table(_)) {
                continue;
            }
            if number.is_none() && matches!(&node.value, Value::List(items) if items.len() == 1) {
                *node = node.items()[0].clone();
            }
            node = match &mut node.value {
                Value::Table(entries) => {
                    let at = entries.iter().position(|entry| entry.0 == part).unwrap_or(entries.len());
                    if at == entries.len() {
                        entries.push((
                            part.to_owned(),
                            Node { value: Value::Table(Vec::new()), origin: new.origin.clone() },
                        ));
                    }
                    &mut entries[at].1
                }
                Value::List(items) => {
                    let problem = format!("`{above}` has {} entries", items.len());
                    let item = number.and_then(|number| items.get_mut(number.checked_sub(1)?));
                    item.ok_or_else(|| new.fault(key, problem, format!("say which, counting from 1: `{above}.1`")))?
                }
                _ => {
                    return Err(new.fault(
                        key,
                        format!("`{above}` is one value, not a table"),
                        format!("set `{above}` as a whole"),
                    ));
                }
            };
        }
        *node = new;
        Ok(())
    }

    /// Removes a dotted key, if it is there.
    pub fn remove(&mut self, key: &str) {
        fn remove(node: &mut Node, key: &str) {
            match (&mut node.value, key.split_once('.')) {
                (Value::List(items), Some((number, rest))) if number.parse::<usize>().is_ok() => {
                    items
                        .iter_mut()
                        .zip(1..)
                        .filter(|(_, at)| number.parse() == Ok(*at))
                        .for_each(|(item, _)| remove(item, rest));
                }
                (Value::List(items), _) => items.iter_mut().for_each(|item| remove(item, key)),
                (Value::Table(entries), None) => entries.retain(|entry| entry.0 != key),
                (Value::Table(entries), Some((first, rest))) => {
                    entries.iter_mut().filter(|entry| entry.0 == first).for_each(|entry| remove(&mut entry.1, rest));
                }
                _ => {}
            }
        }
        remove(&mut self.root, key);
    }
}

/// The exact fix for the slips that people make, or else the general one.
fn syntax_remedy(line: &str, message: &str) -> String {
    let (line, value) =
        (line.trim(), line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or_default().trim()));
    let fixed = if line.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        line.replace(['“', '”', '„', '«', '»', '‘', '’'], "\"")
    } else if line.contains('\\') {
        line.replace("\\\\", "/").replace('\\', "/")
    } else if line.contains(['\u{a0}', '−', '–']) {
        line.replace('\u{a0}', " ").replace(['−', '–'], "-")
    } else if line.starts_with("```") {
        return "remove this line, which belongs to the page that the config was copied from".to_owned();
    } else if message.contains("duplicate") {
        return "give each key and table once; several `[[index]]` or `[[catch]]` tables take double brackets"
            .to_owned();
    } else if value.starts_with('.') && value.parse::<f64>().is_ok() {
        line.replacen(value, &format!("0{value}"), 1)
    } else if value.contains(',') && value.replacen(',', ".", 1).parse::<f64>().is_ok() {
        return format!(
            "write `{}` for a decimal point, or `{}` for thousands",
            value.replace(',', "."),
            value.replace(',', "")
        );
    } else if ["true", "false"].contains(&value.to_lowercase().as_str()) {
        line.replacen(value, &value.to_lowercase(), 1)
    } else if value.starts_with(char::is_alphabetic) && !value.contains('"') {
        line.replacen(value, &format!("\"{value}\""), 1)
    } else {
        return format!(
            "mend the TOML of {}: text goes in straight quotes, and numbers take a decimal point",
            crate::fault::quoted(line)
        );
    };
    format!("write `{}`", fixed.chars().take(200).collect::<String>())
}
