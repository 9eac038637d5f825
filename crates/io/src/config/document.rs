//! A config as it was typed: a tree of values, each of which knows where it came from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys::{self, Kind};
use crate::{Fault, Faults, InputPaths, limits, text};

/// The value that removes its key, on the command line and in a grid.
pub(super) const NO_VALUE: &str = "none";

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
                "write the value as in a config, such as `{ dist = \"uniform\", min = 1, max = 2 }`",
            )),
            Err(_) => Ok(Self { value: Value::Text(text.trim().to_owned()), origin }),
        }
    }
}

/// `None` for a null, which stands for a key that is not given.
fn convert_json(json: &Json, origin: &Origin) -> Option<Node> {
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
        let text = text::decode_text(name, bytes, None)?.text;
        let line_starts: Vec<usize> =
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_at = |offset: usize| line_starts.partition_point(|&start| start <= offset);

        // One slip often gives several errors in its line. The first is the cause.
        let (table, errors) = DeTable::parse_recoverable(&text);
        let mut first_errors = BTreeMap::new();
        for error in &errors {
            let line = line_at(error.span().map_or(0, |span| span.start));
            first_errors.entry(line).or_insert(error.message());
        }
        let mut faults = Vec::new();
        for (line, message) in first_errors {
            let typed = text[line_starts[line - 1]..].lines().next().unwrap_or_default();
            faults.push(Fault::new(name, message, syntax_remedy(typed, message)).at(format!("line {line}")));
        }
        if !faults.is_empty() {
            return Err(Faults(faults));
        }

        let source: Arc<str> = name.into();
        let origin_at = |offset| Origin { source: source.clone(), line: Some(line_at(offset)) };
        let value = convert_table(table.get_ref(), &origin_at);
        let root = Node { value, origin: Origin { source, line: None } };
        Ok(Self { root, folder: PathBuf::new(), sha256: crate::sha256(bytes) })
    }

    /// Takes nested values with the keys of a config, as a list of R or a dict of Python gives them. A null is a key
    /// that is not given. Paths are relative to the working folder.
    pub fn from_values(name: &str, values: &Json) -> Result<Self, Fault> {
        let origin = Origin { source: name.into(), line: None };
        match convert_json(values, &origin) {
            Some(root) if values.is_object() => {
                Ok(Self { root, folder: PathBuf::new(), sha256: crate::sha256(values.to_string().as_bytes()) })
            }
            _ => Err(not_a_table(name)),
        }
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.root.origin.source
    }

    /// The config's own file, and every file that one of its values names.
    pub fn paths(&self) -> InputPaths {
        let mut paths = InputPaths::default();
        paths.add(self.name());

        let mut unvisited = vec![&self.root];
        while let Some(node) = unvisited.pop() {
            match &node.value {
                Value::Text(text) => paths.add(self.folder.join(text.replace('\\', "/"))),
                Value::List(items) => unvisited.extend(items),
                Value::Table(entries) => unvisited.extend(entries.iter().map(|(_, child)| child)),
                Value::Number(_) | Value::Switch(_) => {}
            }
        }
        paths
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

    /// Applies `KEY=VALUE`, as `--set` takes it. A value of `none` removes the key.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Fault> {
        let source = format!("--set {assignment}");
        let (key, value) = assignment.split_once('=').ok_or_else(|| {
            Fault::new(&source, "there is no `=`", "write `--set KEY=VALUE`, such as `--set sampler.draws=5000`")
        })?;
        let key = key.trim();
        let node = Node::from_text(value, &source)?;
        if node.text().as_deref() != Some(NO_VALUE) {
            return self.set(key, node);
        }

        // A key that is absent anyway does no harm, but a mistyped one would leave the real one in force.
        let was_there = remove(&mut self.root, key);
        if was_there || is_known(key) {
            Ok(())
        } else {
            Err(node.fault(key, "there is no such key to remove", "check its spelling, and its capitals"))
        }
    }

    /// Lays nested values over the config. Tables are merged key by key, and a null removes its key. A distribution
    /// replaces the old one whole, since their keys may differ. `source` names the values in messages.
    pub fn merge(&mut self, source: &str, values: &Json) -> Result<(), Fault> {
        if !values.is_object() {
            return Err(not_a_table(source));
        }
        merge(&mut self.root, values, &Origin { source: source.into(), line: None });
        Ok(())
    }

    /// Sets a dotted key. A number picks one of several tables, from 1: `index.2.weight`.
    pub(crate) fn set(&mut self, key: &str, new: Node) -> Result<(), Fault> {
        let parts: Vec<&str> = key.split('.').map(str::trim).collect();
        if parts.len() > limits::NESTING || parts.contains(&"") {
            return Err(new.fault(key, "this is not a key", "write a dotted key, such as `priors.r.median`"));
        }

        let mut node = &mut self.root;
        for (depth, &part) in parts.iter().enumerate() {
            let above = parts[..depth].join(".");
            let number = part.parse::<usize>().ok();

            // One table and a list of one stand for each other.
            if number == Some(1) && matches!(node.value, Value::Table(_)) {
                continue;
            }
            if number.is_none() && matches!(&node.value, Value::List(items) if items.len() == 1) {
                *node = node.items()[0].clone();
            }

            node = match &mut node.value {
                Value::Table(entries) => entry_or_new_table(entries, part, &new.origin),
                Value::List(items) => {
                    let problem = format!("`{above}` has {} entries", items.len());
                    let item = number.and_then(|number| items.get_mut(number.checked_sub(1)?));
                    item.ok_or_else(|| new.fault(key, problem, format!("say which, counting from 1: `{above}.1`")))?
                }
                _ => {
                    let problem = format!("`{above}` is one value, not a table");
                    return Err(new.fault(key, problem, format!("set `{above}` as a whole")));
                }
            };
        }
        *node = new;
        Ok(())
    }

    /// Removes a dotted key, if it is there. A number picks one of several tables; with none, the key goes from each.
    pub fn remove(&mut self, key: &str) {
        remove(&mut self.root, key);
    }
}

fn not_a_table(name: &str) -> Fault {
    Fault::new(name, "a config is a table of named values", "give each value its key, as in the TOML file")
}

fn entry_or_new_table<'a>(entries: &'a mut Vec<(String, Node)>, key: &str, origin: &Origin) -> &'a mut Node {
    let position = entries.iter().position(|(name, _)| name == key).unwrap_or(entries.len());
    if position == entries.len() {
        entries.push((key.to_owned(), Node { value: Value::Table(Vec::new()), origin: origin.clone() }));
    }
    let (_, node) = &mut entries[position];
    node
}

fn merge(node: &mut Node, values: &Json, origin: &Origin) {
    if let (Value::Table(entries), Json::Object(new_entries)) = (&mut node.value, values)
        && !new_entries.contains_key("dist")
    {
        for (key, value) in new_entries {
            if value.is_null() {
                entries.retain(|(name, _)| name != key);
            } else {
                merge(entry_or_new_table(entries, key, origin), value, origin);
            }
        }
    } else if let Some(replacement) = convert_json(values, origin) {
        *node = replacement;
    }
}

/// Tells whether there was anything to remove.
fn remove(node: &mut Node, key: &str) -> bool {
    let (first, rest) = match key.split_once('.') {
        Some((first, rest)) => (first, Some(rest)),
        None => (key, None),
    };

    match (&mut node.value, first.parse::<usize>(), rest) {
        (Value::List(items), Ok(number), _) if !(1..=items.len()).contains(&number) => false,
        (Value::List(items), Ok(number), Some(rest)) => remove(&mut items[number - 1], rest),
        (Value::List(items), Ok(number), None) => {
            items.remove(number - 1);
            true
        }
        (Value::List(items), Err(_), _) => {
            let mut was_there = false;
            for item in items {
                was_there |= remove(item, key);
            }
            was_there
        }
        // One table stands for a list of one.
        (Value::Table(_), Ok(1), Some(rest)) => remove(node, rest),
        (Value::Table(entries), _, _) => {
            let Some(position) = entries.iter().position(|(name, _)| name == first) else { return false };
            let (_, inner) = &mut entries[position];
            match rest {
                Some("1") if inner.items().len() == 1 => {}
                Some(rest) => return remove(inner, rest),
                None => {}
            }
            entries.remove(position);
            true
        }
        _ => false,
    }
}

/// Whether a config may have this dotted key.
pub(super) fn is_known(key: &str) -> bool {
    let mut groups = keys::ROOT;
    for part in key.split('.').filter(|part| part.parse::<usize>().is_err()) {
        let Some((_, kind, _)) = groups.iter().copied().flatten().find(|(name, ..)| *name == part) else {
            return false;
        };
        groups = match *kind {
            Kind::Table(inner) | Kind::Tables(inner) => inner,
            _ => &[],
        };
    }
    true
}

/// The exact fix for the slips that people make, or else the general one.
fn syntax_remedy(line: &str, message: &str) -> String {
    let line = line.trim();
    let after_sign = line.split_once('=').map_or("", |(_, after)| after);
    let value = after_sign.split('#').next().unwrap_or_default().trim();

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
