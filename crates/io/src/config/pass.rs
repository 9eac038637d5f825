//! The start and the end of a pass over a config. No key is ever ignored: one that no command knows is refused at the
//! start, and one that nothing has read is refused at the end.

use std::cell::RefCell;
use std::path::Path;

use super::document::Document;
use super::keys::root;
use super::library::Sources;
use super::node::{Node, Value};
use super::record::{InputFile, Record};
use super::schema::{definition, unknown_keys};
use super::section::{Reader, join};
use crate::{Faults, stored};

impl<'a> Reader<'a> {
    /// Starts a pass, and reads the keys that every command has.
    pub fn new(document: &'a Document, sources: Sources<'a>) -> Self {
        let file = document.name().to_owned();
        let config = InputFile { file: file.clone(), read_as: "config".to_owned(), sha256: document.sha256.clone() };
        let reader = Self {
            document,
            sources,
            faults: RefCell::new(unknown_keys(&document.root)),
            taken: RefCell::default(),
            entered: RefCell::default(),
            record: RefCell::new(Record { file, inputs: vec![config], ..Record::default() }),
        };

        let top = reader.root();
        let stem = Path::new(document.name()).file_stem().unwrap_or_default().to_string_lossy();
        let title = top.get_or(root::TITLE, stem.into_owned());
        let units = top.get(root::UNITS).unwrap_or_default();
        let version = top.get_if(top.has(root::FORMAT_VERSION), root::FORMAT_VERSION);
        if version > stored::FORMAT_VERSION as usize {
            let problem = format!("format {version} is newer than this program knows");
            top.fail(root::FORMAT_VERSION, problem, "install a newer shoal");
        }

        reader.record.borrow_mut().title = title;
        reader.record.borrow_mut().units = units;
        reader
    }

    /// Refuses each key of the given `tables` that nothing has read, since it would have no effect on `subject`.
    pub fn finish<T>(self, tables: &[&str], subject: &str, result: Option<T>) -> Result<(Record, T), Faults> {
        // After a fault, keys are left unread that would have had an effect.
        if self.is_clean() {
            for (key, node) in self.document.root.entries() {
                if tables.contains(&key.as_str()) {
                    self.refuse_unread(node, key, subject);
                }
            }
        }

        let faults = self.faults.into_inner();
        match result {
            Some(result) if faults.is_empty() => Ok((self.record.into_inner(), result)),
            _ => Err(Faults(faults)),
        }
    }

    fn refuse_unread(&self, node: &Node, path: &str, subject: &str) {
        if self.taken.borrow().contains(path) {
            return;
        }
        if !self.entered.borrow().contains(path) {
            let fault = node.fault(path, format!("this has no effect on {subject}"), remedy_for_unread(path));
            self.faults.borrow_mut().push(fault);
            return;
        }

        if let Value::List(items) = &node.value {
            for (number, item) in (1..).zip(items) {
                self.refuse_unread(item, &format!("{path}.{number}"), subject);
            }
        }
        for (key, child) in node.entries() {
            self.refuse_unread(child, &join(path, key), subject);
        }
    }
}

fn remedy_for_unread(path: &str) -> String {
    if [root::BATCH.name, root::SIMULATE.name, root::STUDY.name].contains(&path) {
        return format!("use `shoal {path}` for this config");
    }
    // A key's help says which model it is for.
    let help = definition(path).map(|key| format!(" ({})", key.description().trim_end_matches('.')));
    format!("remove it, or choose a model or method that uses it{}", help.unwrap_or_default())
}
