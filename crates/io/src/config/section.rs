//! One pass over a document, table by table. It collects every fault, and records every value and default.

use std::cell::RefCell;
use std::collections::HashSet;

use super::document::Document;
use super::library::Sources;
use super::node::{Node, Value};
use super::record::{Record, Setting};
use crate::{Fault, Faults};

/// Among more faults than this, repeats are not looked for, which would take time and change nothing that is shown.
const COMPARED_FAULTS: usize = 200;

/// What all the sections of one pass share. `pass` starts and finishes it.
pub(super) struct Reader<'a> {
    pub document: &'a Document,
    pub sources: Sources<'a>,
    pub faults: RefCell<Vec<Fault>>,
    /// The dotted keys whose values were taken whole.
    pub taken: RefCell<HashSet<String>>,
    /// The dotted keys of the tables that were looked into.
    pub entered: RefCell<HashSet<String>>,
    pub record: RefCell<Record>,
}

impl Reader<'_> {
    pub fn root(&self) -> Section<'_> {
        let root = &self.document.root;
        Section { reader: self, path: String::new(), node: Some(root), parent: root }
    }

    pub fn is_clean(&self) -> bool {
        self.faults.borrow().is_empty()
    }
}

/// One table of a document, which may be absent.
///
/// A method that gives `None` for a value that should be there has reported a fault, so callers may leave with `?`.
#[derive(Clone)]
pub(super) struct Section<'a> {
    pub reader: &'a Reader<'a>,
    /// Its dotted key, which is empty at the top.
    pub path: String,
    pub node: Option<&'a Node>,
    /// The nearest table that is there, for faults about what is missing.
    parent: &'a Node,
}

/// The name that stands for the table itself, in a fault that belongs to none of its keys.
pub(super) const WHOLE_TABLE: &str = "";

/// The dotted key of a `key` within the table at `path`.
pub(super) fn join(path: &str, key: &str) -> String {
    if path.is_empty() || key.is_empty() { format!("{path}{key}") } else { format!("{path}.{key}") }
}

impl<'a> Section<'a> {
    pub fn exists(&self) -> bool {
        self.node.is_some()
    }

    /// A key's value, without counting as having read it.
    pub fn peek(&self, key: impl AsRef<str>) -> Option<&'a Node> {
        self.node?.get(key.as_ref())
    }

    pub fn has(&self, key: impl AsRef<str>) -> bool {
        self.peek(key).is_some()
    }

    /// Whether a key is given as 0, which is harmless for an error that the model does not have.
    pub fn is_zero(&self, key: impl AsRef<str>) -> bool {
        self.peek(key).is_some_and(|node| node.number() == Some(0.0))
    }

    /// A key's value, which is recorded as read.
    pub fn take(&self, key: impl AsRef<str>) -> Option<&'a Node> {
        let key = key.as_ref();
        let node = self.peek(key)?;
        self.reader.taken.borrow_mut().insert(join(&self.path, key));
        self.record(key, node.to_toml(), false);
        Some(node)
    }

    /// Lets the keys of this table go unread.
    pub fn pass_over(&self) {
        self.reader.taken.borrow_mut().insert(self.path.clone());
    }

    /// Records what stands in for a key that is absent, and gives it back.
    pub fn default<T: Clone + Into<toml::Value>>(&self, key: impl AsRef<str>, value: T) -> T {
        if !self.has(&key) {
            self.record(key.as_ref(), value.clone().into(), true);
        }
        value
    }

    fn record(&self, key: &str, value: toml::Value, is_default: bool) {
        let key = join(&self.path, key);
        let settings = &mut self.reader.record.borrow_mut().settings;
        if !settings.iter().any(|setting| setting.key == key) {
            settings.push(Setting { key, value, is_default });
        }
    }

    pub fn warn(&self, warning: String) {
        let warnings = &mut self.reader.record.borrow_mut().warnings;
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn report(&self, faults: impl Into<Faults>) {
        let Faults(faults) = faults.into();
        let mut all = self.reader.faults.borrow_mut();
        for fault in faults {
            if all.len() > COMPARED_FAULTS || !all.contains(&fault) {
                all.push(fault);
            }
        }
    }

    /// The value, or `None` with its faults reported.
    pub fn accept<T>(&self, result: Result<T, impl Into<Faults>>) -> Option<T> {
        result.map_err(|faults| self.report(faults)).ok()
    }

    /// Reports a fault at a key's line, or at the table's if the key is absent.
    pub fn fail(&self, key: impl AsRef<str>, problem: impl Into<String>, remedy: impl Into<String>) {
        let node = self.peek(&key).or(self.node).unwrap_or(self.parent);
        self.report(node.fault(&join(&self.path, key.as_ref()), problem, remedy));
    }

    /// The same, for use with `?` and `return`.
    pub fn refuse<T>(&self, key: impl AsRef<str>, problem: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.fail(key, problem, remedy);
        None
    }

    /// The first of some keys that is given. More than one is a fault.
    pub fn one_of<'k>(&self, keys: &[&'k str]) -> Option<&'k str> {
        let given: Vec<&str> = keys.iter().copied().filter(|key| self.has(key)).collect();
        if let [first, second, ..] = given[..] {
            self.fail(second, format!("`{first}` and `{second}` set the same thing"), "keep one of them");
        }
        given.first().copied()
    }

    pub fn table(&self, key: impl AsRef<str>) -> Self {
        self.child(join(&self.path, key.as_ref()), self.peek(key))
    }

    /// One table, or each of a list of them.
    pub fn tables(&self, key: impl AsRef<str>) -> Vec<Self> {
        let Some(node) = self.peek(&key) else { return Vec::new() };
        let Value::List(items) = &node.value else { return vec![self.table(key)] };

        let path = join(&self.path, key.as_ref());
        self.reader.entered.borrow_mut().insert(path.clone());
        (1..).zip(items).map(|(number, item)| self.child(format!("{path}.{number}"), Some(item))).collect()
    }

    /// A table at the top of the config, from anywhere in it.
    pub fn top(&self, key: impl AsRef<str>) -> Self {
        self.reader.root().table(key)
    }

    fn child(&self, path: String, node: Option<&'a Node>) -> Self {
        self.reader.entered.borrow_mut().insert(path.clone());
        if let Some(node) = node.filter(|node| !matches!(node.value, Value::Table(_))) {
            let remedy = format!("write `[{path}]` with single brackets, and its keys below");
            self.report(node.fault(&path, "this must be one table", remedy));
        }
        Self { reader: self.reader, path, node, parent: self.node.unwrap_or(self.parent) }
    }
}

/// The values of all the items, unless one has a fault. Every item is read, so that each one's faults are reported.
pub(super) fn all<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    let items: Vec<Option<T>> = items.collect();
    items.into_iter().collect()
}
