//! The tables behind a config. Each is read once, however many jobs use it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use shoal_priors::JointPrior;

use super::section::{InputFile, Limit, Record, Section};
use crate::fault::quoted;
use crate::{Fault, Layout, ReadOptions, Series, Table, Yearly};

struct Shelved {
    table: Arc<Table>,
    /// Its rows by stock, once a batch has asked for them.
    stocks: OnceLock<HashMap<String, Arc<Table>>>,
}

type Opened = Result<Arc<Shelved>, Fault>;

/// Tables and life-history priors that have been read.
#[derive(Default)]
pub struct Library {
    tables: Mutex<HashMap<(PathBuf, ReadOptions), Opened>>,
    pub(super) priors: Mutex<HashMap<String, (JointPrior, Record)>>,
}

/// Where a config's tables come from.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub(super) library: &'a Library,
    /// The column that names the stock, and the stock whose rows are wanted.
    pub(super) stock: Option<(&'a str, &'a str)>,
    /// Tables that exist only in memory, by name.
    pub(super) generated: &'a [(String, Vec<u8>)],
}

impl<'a> Sources<'a> {
    /// Whole files, through a library.
    pub fn new(library: &'a Library) -> Self {
        Self { library, stock: None, generated: &[] }
    }

    fn open(&self, path: &Path, options: ReadOptions) -> Result<Arc<Table>, Fault> {
        if let Some((name, bytes)) = self.generated.iter().find(|(name, _)| path.ends_with(name)) {
            return Table::from_bytes(name, bytes, &options).map(Arc::new);
        }
        let read = |(path, options): &(PathBuf, ReadOptions)| {
            Table::read(path, options)
                .map(|table| Arc::new(Shelved { table: Arc::new(table), stocks: OnceLock::new() }))
        };
        let mut tables = self.library.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let shelved = tables.entry((path.to_owned(), options)).or_insert_with_key(read).clone()?;
        let Some((column, stock)) = self.stock.and_then(|(by, stock)| Some((shelved.table.find(by)?, stock))) else {
            return Ok(shelved.table.clone());
        };
        let stocks = shelved.stocks.get_or_init(|| {
            shelved.table.split_by(column).into_iter().map(|(name, rows)| (name, Arc::new(rows))).collect()
        });
        let missing = || {
            Fault::new(
                shelved.table.file(),
                format!("there are no rows for {}", quoted(stock)),
                "add them, spelt as in the catch table",
            )
        };
        stocks.get(stock).cloned().ok_or_else(missing)
    }
}

/// A yearly table, with the section that names it.
pub(super) struct YearlyFile<'a> {
    section: Section<'a>,
    pub yearly: Yearly,
    missing: Vec<f64>,
}

impl<'a> Section<'a> {
    /// The table that `file` names.
    pub fn open(&self) -> Option<Arc<Table>> {
        let table = self.open_as("file", "sheet")?;
        self.note_input(&table, table.how_read());
        Some(table)
    }

    pub fn open_as(&self, file: &str, sheet: &str) -> Option<Arc<Table>> {
        let decimal = self.has("decimal").then(|| self.word("decimal").chars().next()).flatten();
        let options = ReadOptions { sheet: self.text(sheet), decimal, encoding: self.text("encoding") };
        let path = self.require(file, "\"data.csv\"")?.path(file)?;
        let opened = self.reader.sources.open(&path, options);
        match opened {
            Err(fault) if !path.is_file() && fault.place.is_none() => self.refuse(
                file,
                format!("{}: {}", fault.file, fault.problem),
                "check the name; a path is relative to the config file",
            ),
            opened => self.accept(opened),
        }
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

    /// The yearly table that the given keys name.
    pub fn open_yearly(&self, file: &str, sheet: &str) -> Option<YearlyFile<'a>> {
        let [year_column, name_column, value_column] =
            ["year_column", "name_column", "value_column"].map(|key| self.text(key));
        let missing = self.numbers("missing", Limit::Any).unwrap_or_default();
        let table = self.open_as(file, sheet)?;
        let yearly = self.accept(Yearly::new(&table, &Layout { year_column, name_column, value_column }))?;
        self.note_input(&table, yearly.how_read());
        Some(YearlyFile { section: self.clone(), yearly, missing })
    }
}

impl YearlyFile<'_> {
    pub fn series(&self, name: &str) -> Option<Series> {
        self.section.accept(self.yearly.series(name, &self.missing))
    }

    /// The numeric columns, but for those that are taken and the one that names a batch's stocks.
    pub fn other_series(&self, taken: &[String]) -> Vec<String> {
        let by = self.section.reader.sources.stock.map(|stock| stock.0);
        let is_taken = |name: &String| {
            taken.iter().map(String::as_str).chain(by).any(|known| known.to_lowercase() == name.to_lowercase())
        };
        self.yearly.series_names().into_iter().filter(|name| !is_taken(name)).collect()
    }

    /// Whether the two are the same sheet of the same file.
    pub fn is_same(&self, other: &Section) -> bool {
        let text = |section: &Section, key| section.peek(key).and_then(|node| node.text());
        let folder = &other.reader.document.folder;
        let [own, theirs] = [&self.section, other]
            .map(|section| folder.join(text(section, "file").unwrap_or_default().replace('\\', "/")));
        (own == theirs || same_file::is_same_file(own, theirs).unwrap_or(false))
            && text(&self.section, "sheet") == text(other, "sheet")
    }

    pub fn fail_at(&self, cell: &crate::Cell, problem: impl Into<String>, remedy: impl Into<String>) {
        self.section.report(self.yearly.table().fault_at(cell.row, cell.column, problem, remedy));
    }

    /// The series' names in the outputs, which must be new among `known`.
    pub fn names(&self, series: &[Series], known: &[&str]) -> Option<Vec<String>> {
        let names =
            self.section.texts("names").unwrap_or_else(|| series.iter().map(|series| series.name.clone()).collect());
        if names.len() != series.len() {
            return self.section.refuse(
                "names",
                format!("there are {} names for {} columns", names.len(), series.len()),
                "give one for each column",
            );
        }
        if known.len() + names.len() > crate::limits::SERIES {
            return self.section.refuse(
                "columns",
                format!("there are more than {} series", crate::limits::SERIES),
                "name fewer, or sum them first",
            );
        }
        let repeats = |&(at, name): &(usize, &String)| {
            name == "all" || known.contains(&name.as_str()) || names[..at].contains(name)
        };
        match names.iter().enumerate().find(repeats) {
            Some((_, name)) => self.section.refuse(
                "columns",
                format!("the name {} is taken", quoted(name)),
                "use each column once, or rename series with `names = [...]`",
            ),
            None => Some(names),
        }
    }
}

/// A series' value at a time, and its cell if there is one.
pub(super) fn cell_at(series: &Series, time: f64) -> Option<&crate::Cell> {
    series.cells.binary_search_by(|cell| cell.time.total_cmp(&time)).ok().map(|at| &series.cells[at])
}
