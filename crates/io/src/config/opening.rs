//! Opens the table that a section names with `file` or `data`.

use std::path::PathBuf;

use super::key::Key;
use super::keys::{file, index};
use super::kinds::{FilePath, Text};
use super::library::Location;
use super::record::InputFile;
use super::section::Section;
use crate::fault::quoted;
use crate::{Fault, ReadOptions, Table};

/// The keys that name one table.
#[derive(Clone, Copy)]
pub(super) struct TableKeys {
    file: Key<FilePath>,
    data: Key<Text>,
    sheet: Key<Text>,
}

impl TableKeys {
    pub const MAIN: Self = Self { file: file::FILE, data: file::DATA, sheet: file::SHEET };
    pub const ERRORS: Self = Self { file: index::SE_FILE, data: index::SE_DATA, sheet: index::SE_SHEET };
}

impl Section<'_> {
    pub fn names_table(&self, keys: TableKeys) -> bool {
        self.has(keys.file) || self.has(keys.data)
    }

    /// The section's own table, which is recorded as an input.
    pub fn open(&self) -> Option<Table> {
        let table = self.with_rows(self.open_as(TableKeys::MAIN)?)?;
        self.note_input(&table, table.how_read());
        Some(table)
    }

    /// The table that some keys name. In a batch, it may have no rows for the stock.
    pub fn open_as(&self, keys: TableKeys) -> Option<Table> {
        let mut options = ReadOptions { decimal: self.get(file::DECIMAL), ..ReadOptions::default() };
        if self.one_of(&[keys.file.name, keys.data.name]) == Some(keys.data.name) {
            let sources = &self.reader.sources;
            let name = self.get(keys.data)?;
            if let Err(fault) = sources.library.frame(&name) {
                return self.refuse(keys.data, fault.problem, fault.remedy);
            }
            return self.accept(sources.open(&Location::Frame(name), options));
        }

        options.sheet = self.get(keys.sheet);
        options.encoding = self.get(file::ENCODING);
        let path = self.get(keys.file.required("\"data.csv\""))?;
        self.open_file(keys.file.name, path, options)
    }

    /// The table in the file at a `path` that `key` gave.
    pub fn open_file(&self, key: &str, path: PathBuf, options: ReadOptions) -> Option<Table> {
        match self.reader.sources.open(&Location::File(path.clone()), options) {
            // A file that is not there is the config's fault.
            Err(fault) if !path.is_file() && fault.place.is_none() => {
                let remedy = "check the name; a path is relative to the config file";
                self.refuse(key, format!("{}: {}", fault.file, fault.problem), remedy)
            }
            opened => self.accept(opened),
        }
    }

    /// Refuses a table that has no rows for a batch's stock.
    pub fn with_rows(&self, table: Table) -> Option<Table> {
        match self.reader.sources.stock {
            Some(stock) if table.rows() == 0 => {
                let problem = format!("there are no rows for {}", quoted(stock.name));
                self.accept(Err(Fault::new(table.file(), problem, "add them, spelt as in the catch table")))
            }
            _ => Some(table),
        }
    }

    /// Whether two sections name the same sheet of the same file, or the same frame.
    pub fn shares_table_with(&self, other: &Section) -> bool {
        let keys = TableKeys::MAIN;
        let text = |section: &Section, key: &str| section.peek(key).and_then(|node| node.text());
        let (Some(own), Some(theirs)) = (text(self, keys.file.name), text(other, keys.file.name)) else {
            return self.has(keys.data) && text(self, keys.data.name) == text(other, keys.data.name);
        };

        let [own, theirs] = [own, theirs].map(|file| self.reader.document.folder.join(file.replace('\\', "/")));
        let is_same_file = own == theirs || same_file::is_same_file(own, theirs).unwrap_or(false);
        is_same_file && text(self, keys.sheet.name) == text(other, keys.sheet.name)
    }

    pub fn note_input(&self, table: &Table, read_as: String) {
        self.note_file(InputFile { file: table.file().to_owned(), read_as, sha256: table.sha256().to_owned() });
    }

    pub fn note_file(&self, input: InputFile) {
        let inputs = &mut self.reader.record.borrow_mut().inputs;
        if !inputs.contains(&input) {
            inputs.push(input);
        }
    }
}
