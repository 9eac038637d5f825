//! A config as it was typed, before any key is given a meaning.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;
use toml::de::DeTable;

use super::node::{Node, Origin, Value, convert_json, convert_table};
use super::syntax;
use crate::{Fault, Faults, InputPaths, limits, text};

/// The value that removes its key, on the command line and in a grid.
pub(super) const NO_VALUE: &str = "none";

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
            faults.push(Fault::new(name, message, syntax::remedy(typed, message)).at(format!("line {line}")));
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

    /// The nested values, as [`from_values`](Self::from_values) takes them.
    pub fn to_values(&self) -> Json {
        serde_json::json!(self.root.to_toml())
    }

    /// Whether a dotted key is there.
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// Whether any prior is a distribution, which a config that is only meant for `fit` seldom has.
    pub fn has_distributions(&self) -> bool {
        self.get("priors").is_some_and(|priors| {
            priors.entries().iter().any(|(_, prior)| matches!(prior.value, Value::Table(_) | Value::List(_)))
        })
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        key.split('.').try_fold(&self.root, |node, part| node.get(part))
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
        self.root.remove(key);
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
