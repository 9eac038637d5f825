//! Reads typed values from a document. It collects every fault, and records every value and default.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::PathBuf;

use serde::de::{DeserializeOwned, IntoDeserializer};

use super::document::{Document, Node, Value, number_to_toml};
use super::library::Sources;
use super::record::{InputFile, Record, Setting};
use super::schema::{choices, join, unknown_keys};
use crate::fault::{self, quoted};
use crate::{Fault, Faults};

/// The values that a number may take.
#[derive(Clone, Copy)]
pub(super) enum Limit {
    Any,
    Positive,
    NotNegative,
    /// Strictly between.
    Between(f64, f64),
    /// A whole number, from and to.
    Whole(i64, i64),
}

impl Limit {
    pub const YEAR: Self = Self::Whole(0, 10_000);

    pub fn count(least: usize, most: usize) -> Self {
        Self::Whole(least as i64, most as i64)
    }

    /// What a value should have been, if it is not allowed.
    pub fn refuses(self, x: f64) -> Option<String> {
        match self {
            Self::Positive if x <= 0.0 => Some("a number above 0".to_owned()),
            Self::NotNegative if x < 0.0 => Some("a number that is 0 or more".to_owned()),
            Self::Between(low, high) if x <= low || x >= high => Some(format!("a number between {low} and {high}")),
            Self::Whole(low, high) if x.fract() != 0.0 || x < low as f64 || x > high as f64 => {
                Some(format!("a whole number from {low} to {high}"))
            }
            _ => None,
        }
    }
}

pub(super) struct Reader<'a> {
    pub document: &'a Document,
    pub sources: Sources<'a>,
    faults: RefCell<Vec<Fault>>,
    used: RefCell<HashSet<String>>,
    pub record: RefCell<Record>,
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, sources: Sources<'a>) -> Self {
        let reader = Self {
            document,
            sources,
            faults: unknown_keys(&document.root).into(),
            used: RefCell::default(),
            record: RefCell::default(),
        };
        let (root, file) = (reader.root(), document.name().to_owned());
        let stem =
            std::path::Path::new(&file).file_stem().map(|stem| stem.to_string_lossy().into_owned()).unwrap_or_default();
        let (title, units) =
            (root.text("title").unwrap_or_else(|| root.default("title", stem)), root.text("units").unwrap_or_default());
        if let Some(version) = root
            .number("format_version", Limit::Positive)
            .filter(|&version| version > f64::from(crate::stored::FORMAT_VERSION))
        {
            root.fail(
                "format_version",
                format!("format {version} is newer than this program knows"),
                "install a newer shoal",
            );
        }
        let inputs =
            vec![InputFile { file: file.clone(), read_as: "config".to_owned(), sha256: document.sha256.clone() }];
        let settings = reader.record.take().settings;
        reader.record.replace(Record { file, title, units, settings, inputs, ..Record::default() });
        reader
    }

    pub fn root(&self) -> Section<'_> {
        Section { reader: self, path: String::new(), node: Some(&self.document.root), parent: &self.document.root }
    }

    pub fn is_clean(&self) -> bool {
        self.faults.borrow().is_empty()
    }

    /// Refuses each key of the given tables that nothing has read, since it would have no effect on `subject`.
    pub fn finish<T>(self, tables: &[&str], subject: &str, result: Option<T>) -> Result<(Record, T), Faults> {
        if self.is_clean() {
            for (key, node) in self.document.root.entries().iter().filter(|entry| tables.contains(&entry.0.as_str())) {
                self.refuse_unused(node, key, subject);
            }
        }
        match (self.faults.into_inner(), result) {
            (faults, Some(result)) if faults.is_empty() => Ok((self.record.into_inner(), result)),
            (faults, _) => Err(Faults(faults)),
        }
    }

    fn refuse_unused(&self, node: &Node, path: &str, subject: &str) {
        let used = self.used.borrow();
        if used.contains(path) {
            return;
        }
        if !used.contains(&format!("{path}.")) {
            let remedy = match path {
                "batch" | "simulate" | "study" => format!("use `shoal {path}` for this config"),
                _ => "remove it, or choose a model or method that uses it".to_owned(),
            };
            self.faults.borrow_mut().push(node.fault(path, format!("this has no effect on {subject}"), remedy));
        } else if let Value::List(items) = &node.value {
            items
                .iter()
                .zip(1..)
                .for_each(|(item, number)| self.refuse_unused(item, &format!("{path}.{number}"), subject));
        } else {
            node.entries().iter().for_each(|(key, child)| self.refuse_unused(child, &join(path, key), subject));
        }
    }
}

/// One table of a document, which may be absent.
#[derive(Clone)]
pub(super) struct Section<'a> {
    pub reader: &'a Reader<'a>,
    pub path: String,
    pub node: Option<&'a Node>,
    /// The nearest table that is there, for faults about what is missing.
    parent: &'a Node,
}

impl<'a> Section<'a> {
    pub fn exists(&self) -> bool {
        self.node.is_some()
    }

    /// A key's value, without counting as having read it.
    pub fn peek(&self, key: &str) -> Option<&'a Node> {
        self.node?.get(key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.peek(key).is_some()
    }

    /// A key's value, which is recorded as read.
    pub fn take(&self, key: &str) -> Option<&'a Node> {
        let node = self.peek(key)?;
        self.reader.used.borrow_mut().insert(join(&self.path, key));
        self.record(key, node.to_toml(), false);
        Some(node)
    }

    fn record(&self, key: &str, value: toml::Value, is_default: bool) {
        let (key, settings) = (join(&self.path, key), &mut self.reader.record.borrow_mut().settings);
        if !settings.iter().any(|setting| setting.key == key) {
            settings.push(Setting { key, value, is_default });
        }
    }

    /// Records a default, and gives it back.
    pub fn default<T: Clone + Into<toml::Value>>(&self, key: &str, value: T) -> T {
        if !self.has(key) {
            self.record(key, value.clone().into(), true);
        }
        value
    }

    pub fn report(&self, faults: impl Into<Faults>) {
        let mut all = self.reader.faults.borrow_mut();
        for fault in faults.into().0 {
            if all.len() > 200 || !all.contains(&fault) {
                all.push(fault);
            }
        }
    }

    /// The value, or `None` with its faults reported.
    pub fn accept<T>(&self, result: Result<T, impl Into<Faults>>) -> Option<T> {
        result.map_err(|faults| self.report(faults)).ok()
    }

    /// Reports a fault at a key, or at this table if the key is absent or empty.
    pub fn fail(&self, key: &str, problem: impl Into<String>, remedy: impl Into<String>) {
        let path = if key.is_empty() { self.path.clone() } else { join(&self.path, key) };
        self.report(self.peek(key).or(self.node).unwrap_or(self.parent).fault(&path, problem, remedy));
    }

    /// The same, for use with `?`.
    pub fn refuse<T>(&self, key: &str, problem: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.fail(key, problem, remedy);
        None
    }

    /// Reports a key that must be given and is not.
    pub fn require(&self, key: &str, example: &str) -> Option<&Self> {
        if self.has(key) {
            Some(self)
        } else {
            self.refuse(key, "this is missing", format!("add it, such as `{key} = {example}`"))
        }
    }

    /// The first of some keys that is given. More than one is a fault.
    pub fn one_of<'k>(&self, keys: &[&'k str]) -> Option<&'k str> {
        let given: Vec<&str> = keys.iter().copied().filter(|key| self.has(key)).collect();
        if let [first, second, ..] = given[..] {
            self.fail(second, format!("`{first}` and `{second}` set the same thing"), "keep one of them");
        }
        given.first().copied()
    }

    pub fn warn(&self, warning: String) {
        let warnings = &mut self.reader.record.borrow_mut().warnings;
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Lets the keys of this table go unread.
    pub fn pass_over(&self) {
        self.reader.used.borrow_mut().insert(self.path.clone());
    }

    fn child(&self, path: String, node: Option<&'a Node>) -> Self {
        self.reader.used.borrow_mut().insert(format!("{path}."));
        if let Some(node) = node.filter(|node| !matches!(node.value, Value::Table(_))) {
            self.report(node.fault(
                &path,
                "this must be one table",
                format!("write `[{path}]` with single brackets, and its keys below"),
            ));
        }
        Self { reader: self.reader, path, node, parent: self.node.unwrap_or(self.parent) }
    }

    pub fn table(&self, key: &str) -> Self {
        self.child(join(&self.path, key), self.peek(key))
    }

    /// One table or several.
    pub fn tables(&self, key: &str) -> Vec<Self> {
        match self.peek(key).map(|node| &node.value) {
            Some(Value::List(items)) => {
                self.reader.used.borrow_mut().insert(join(&self.path, &format!("{key}.")));
                items
                    .iter()
                    .zip(1..)
                    .map(|(item, number)| self.child(join(&self.path, &format!("{key}.{number}")), Some(item)))
                    .collect()
            }
            Some(_) => vec![self.table(key)],
            None => Vec::new(),
        }
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.take(key)?.text().or_else(|| self.refuse(key, "this must be text", "put it in quotes"))
    }

    pub fn texts(&self, key: &str) -> Option<Vec<String>> {
        let texts = self.take(key)?.items().iter().map(Node::text).collect::<Option<_>>();
        texts.or_else(|| {
            self.refuse(key, "this must be a list of names", format!("write it as `{key} = [\"first\", \"second\"]`"))
        })
    }

    /// A path, with either kind of slash, relative to the config.
    pub fn path(&self, key: &str) -> Option<PathBuf> {
        let text = self.text(key)?;
        if text.contains(char::is_control) {
            let typed = [('\n', "/n"), ('\t', "/t"), ('\r', "/r"), ('\u{8}', "/b"), ('\u{c}', "/f"), ('\u{1b}', "/e")];
            let fixed = typed.iter().fold(text, |text, (control, letters)| text.replace(*control, letters));
            return self.refuse(
                key,
                "a backslash in double quotes has become a control character",
                format!("write `{key} = \"{fixed}\"`"),
            );
        }
        Some(self.reader.document.folder.join(if cfg!(windows) { text } else { text.replace('\\', "/") }))
    }

    pub fn check_number(&self, key: &str, node: &Node, limit: Limit) -> Option<f64> {
        let wanted = node
            .number()
            .map_or(Some("a number, with a decimal point if any".to_owned()), |number| limit.refuses(number));
        match wanted {
            Some(wanted) => self.refuse(
                key,
                format!("{} is not allowed", quoted(&node.to_toml().to_string())),
                format!("give {wanted}"),
            ),
            None => node.number(),
        }
    }

    pub fn number(&self, key: &str, limit: Limit) -> Option<f64> {
        self.check_number(key, self.take(key)?, limit)
    }

    pub fn number_or(&self, key: &str, limit: Limit, default: f64) -> f64 {
        self.default(key, number_to_toml(default));
        self.number(key, limit).unwrap_or(default)
    }

    pub fn numbers(&self, key: &str, limit: Limit) -> Option<Vec<f64>> {
        self.take(key)?.items().iter().map(|item| self.check_number(key, item, limit)).collect()
    }

    pub fn switch(&self, key: &str) -> bool {
        match self.take(key).map(|node| &node.value) {
            None => self.default(key, false),
            Some(Value::Switch(on)) => *on,
            Some(Value::Text(text)) if text.to_lowercase().parse::<bool>().is_ok() => text.eq_ignore_ascii_case("true"),
            Some(_) => self.refuse(key, "this is a switch", "write `true` or `false`").unwrap_or(false),
        }
    }

    /// One of the key's words, in any letter case. The first word is the default.
    pub fn word(&self, key: &str) -> &'static str {
        let words = choices(&join(&self.path, key));
        let given = self.text(key).and_then(|text| {
            find_word(&text, words.iter().copied()).or_else(|| {
                self.refuse(
                    key,
                    format!("{} is not a choice here", quoted(&text)),
                    fault::choices(&text, "choices", words.iter().copied()),
                )
            })
        });
        given.unwrap_or_else(|| self.default(key, words[0]))
    }

    /// The same, as the enum whose variants the words name.
    pub fn choice<T: DeserializeOwned>(&self, key: &str) -> T {
        let word: serde::de::value::StrDeserializer<serde::de::value::Error> = self.word(key).into_deserializer();
        T::deserialize(word).expect("each word in the list of keys names a variant")
    }
}

/// The word that a text spells, whatever its letter case and separators.
pub(super) fn find_word(text: &str, mut words: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let plain = |text: &str| text.to_lowercase().replace(['_', '-', ' ', '–'], "");
    words.find(|word| plain(word) == plain(text))
}
